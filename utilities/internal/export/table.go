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

	"github.com/invertadb/inverta/internal/columnar"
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
	TimestampTZ
	TimeTZ
	UUID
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
	// If addressed, further Exact columns have the address of each row, which is
	// its ISN and occurrence numbers, and the rows are in the order of that.
	Open func(addressed bool) (Rows, error)
}

// ForeignKey refers to a key of a table of the same export.
type ForeignKey struct {
	Columns    []string
	References *Table
	Key        []string
}

// Rows is the rows of a table. Those of different tables may be read at the same time.
type Rows interface {
	// Next returns one row or more, which are valid until the next call, or io.EOF.
	Next() (*columnar.Batch, error)
	Close() error
}

// each visits all rows of a table, in any order.
func (t *Table) each(visit func(*columnar.Batch) error) (err error) {
	rows, err := t.Open(false)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	return eachBatch(rows, visit)
}

func eachBatch(rows Rows, visit func(*columnar.Batch) error) error {
	for {
		b, err := rows.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(b)
		}
		if err != nil {
			return err
		}
	}
}

// cell is where a batch has a value.
type cell struct{ row, column int }

// valueError names a value by its row's primary key, or else by the row's number,
// given how many rows came before the batch.
func (t *Table) valueError(b *columnar.Batch, before int64, at cell, err error) error {
	var key []string
	for i, c := range t.Columns {
		if slices.Contains(t.PrimaryKey, c.Name) {
			key = append(key, fmt.Sprintf("%s %s", c.Name, b.Columns[i].AppendText(nil, at.row)))
		}
	}
	if key == nil {
		key = []string{fmt.Sprint("row ", before+int64(at.row)+1)}
	}
	return fmt.Errorf("table %s, %s: column %s: %w", t.Name, strings.Join(key, ", "), t.Columns[at.column].Name, err)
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
