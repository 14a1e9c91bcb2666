// Package export writes SQL tables for other systems to read: as Parquet, as
// CSV, or as a script for PostgreSQL, each with a manifest for reconciliation.
package export

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// Kind is a column's type without its length, precision or scale.
type Kind int

// The kinds. The numeric ones stand together.
const (
	Text Kind = iota
	Char
	Binary
	Boolean
	SmallInt
	Integer
	BigInt
	Decimal
	Real
	Double
	Date
	Time
	Timestamp
	Interval
)

func (k Kind) isExact() bool { return k >= SmallInt && k <= Decimal }
func (k Kind) isFloat() bool { return k == Real || k == Double }
func (k Kind) isText() bool  { return k == Text || k == Char }

// Column is a column of a Table.
type Column struct {
	Name    string
	Kind    Kind
	Type    string // as SQL writes it
	Length  int    // in characters or, for Binary, bytes; 0 is no limit
	NotNull bool
	// Precision is 0 for a Decimal whose values each have their own scale.
	Precision, Scale int
	// Placing marks a column of a subtable that only says where its row stands
	// in the parent. Nesting makes it needless.
	Placing bool
	// Bytes marks text that need not be UTF-8: that of a field with option NV.
	Bytes bool
	// KeepsEmpty marks a column in which empty text is not NULL, though it has NULL.
	KeepsEmpty bool
}

// Table is a table or the result of a query.
type Table struct {
	Name        string
	Columns     []Column
	PrimaryKey  []string
	Unique      [][]string
	Indexes     [][]string
	ForeignKeys []ForeignKey
	// Parent is the table in whose rows those of a subtable stand, or nil.
	Parent *Table
	// Open starts reading the rows. All calls see the same state of the store.
	// If addressed, the rows are in the order of their Address.
	Open func(addressed bool) (Rows, error)
}

// ForeignKey refers to a key of a table of the same export.
type ForeignKey struct {
	Columns    []string
	References *Table
	Key        []string
}

// Row is a row's values as text: numbers in decimal digits, true or false, ISO
// dates and times, binary values in hexadecimal. Null is a nil value.
type Row struct {
	Values [][]byte
	// Address is the ISN and the occurrence numbers, if they were asked for.
	Address []int64
}

// Rows is the rows of a table.
type Rows interface {
	// Next returns a row that is valid until the next call, or io.EOF.
	Next() (Row, error)
	Close() error
}

// each visits all rows of a table, in any order.
func (t *Table) each(visit func(Row) error) (err error) {
	rows, err := t.Open(false)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for {
		row, err := rows.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(row)
		}
		if err != nil {
			return err
		}
	}
}

// valueError names a value by its row's primary key, or else the row's number.
func (t *Table) valueError(row Row, number int64, column int, err error) error {
	var key []string
	for i, c := range t.Columns {
		if slices.Contains(t.PrimaryKey, c.Name) {
			key = append(key, fmt.Sprintf("%s %s", c.Name, row.Values[i]))
		}
	}
	if key == nil {
		key = []string{fmt.Sprint("row ", number)}
	}
	return fmt.Errorf("table %s, %s: column %s: %w", t.Name, strings.Join(key, ", "), t.Columns[column].Name, err)
}

// names hands out names that differ from each other in more than letter case,
// as file systems and Parquet readers need.
type names map[string]bool

func (n names) claim(name string) string {
	free := name
	for i := 2; n[strings.ToLower(free)]; i++ {
		free = name + "_" + strconv.Itoa(i)
	}
	n[strings.ToLower(free)] = true
	return free
}
