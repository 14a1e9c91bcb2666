package export

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/suspect"
)

// Target is what a form of export can hold in a column of text.
type Target struct {
	Zeros   bool // the character U+0000
	Escapes bool // bytes that are not UTF-8, as a cell in hexadecimal
}

// TextTreatment gets the text of a table that is not clean into an export: X'00'
// (low-values), and the bytes of fields with option NV. A column that the target
// cannot hold as text goes out as binary, so that nothing is lost.
type TextTreatment struct {
	table     *Table
	target    Target
	lowValues format.Treatment
	columns   []textColumn
}

type textColumn struct {
	index  int
	binary bool
	// What the last reading of the rows has met.
	zeros, unpadded, escaped int64
}

// TreatText changes the rows and columns of a table for a target. Finding the
// binary columns takes a pass over the rows, where there can be any.
func TreatText(t *Table, target Target, lowValues format.Treatment) (*TextTreatment, error) {
	x := &TextTreatment{table: t, target: target, lowValues: lowValues}
	for i, c := range t.Columns {
		if c.Kind.isText() {
			x.columns = append(x.columns, textColumn{index: i})
		}
	}
	if err := x.findBinary(); err != nil {
		return nil, err
	}
	open := t.Open
	t.Open = func(addressed bool) (Rows, error) {
		for i, c := range x.columns {
			x.columns[i] = textColumn{index: c.index, binary: c.binary}
		}
		rows, err := open(addressed)
		if err != nil {
			return nil, err
		}
		return &treatedRows{Rows: rows, treatment: x}, nil
	}
	return x, nil
}

func (x *TextTreatment) findBinary() error {
	zerosAsBinary := !x.target.Zeros && (x.lowValues == format.Keep || x.lowValues == format.Empty)
	holdsBytes := func(c textColumn) bool { return x.table.Columns[c.index].Bytes }
	if x.target.Escapes || !zerosAsBinary && !slices.ContainsFunc(x.columns, holdsBytes) {
		return nil
	}
	err := x.table.each(func(row Row) error {
		for i := range x.columns {
			c := &x.columns[i]
			value := x.unpadded(c, row.Values[c.index])
			hasZero := !x.target.Zeros && bytes.IndexByte(value, 0) >= 0
			c.binary = c.binary || hasZero && zerosAsBinary || holdsBytes(*c) && (hasZero || !utf8.Valid(value))
		}
		return nil
	})
	for _, c := range x.columns {
		if column := &x.table.Columns[c.index]; c.binary {
			column.Kind, column.Length = Binary, 0
		}
	}
	return err
}

// unpadded returns a value without the low-values that are to be left out.
func (x *TextTreatment) unpadded(c *textColumn, value []byte) []byte {
	column := &x.table.Columns[c.index]
	if x.lowValues != format.Empty || column.Bytes {
		return value
	}
	text := suspect.Unpadded(value)
	if len(text) == len(value) {
		return value
	}
	c.unpadded++
	if len(text) == 0 && !column.NotNull && !column.KeepsEmpty {
		return nil
	}
	return text
}

func (x *TextTreatment) treat(c *textColumn, value []byte) ([]byte, error) {
	value = x.unpadded(c, value)
	holdsBytes := x.table.Columns[c.index].Bytes
	switch {
	case value == nil:
	case c.binary:
		return hex.AppendEncode([]byte{}, value), nil
	case holdsBytes && !utf8.Valid(value):
		c.escaped++
		return document.AppendEscaped(nil, value), nil
	case holdsBytes:
		if _, escaped := document.Unescape(value); escaped && x.target.Escapes {
			return nil, errors.New("its text would be read back as the bytes that it spells; export to another format")
		}
	case bytes.IndexByte(value, 0) < 0:
	case x.lowValues == format.Reject:
		return nil, errors.New("the text has X'00' (low-values)")
	default:
		c.zeros++
	}
	return value, nil
}

// Warnings says what became of the text, once the rows have been written.
func (x *TextTreatment) Warnings() (warnings []string) {
	for _, c := range x.columns {
		name := fmt.Sprintf("column %s of %s", x.table.Columns[c.index].Name, x.table.Name)
		if c.binary {
			warnings = append(warnings, name+" is written as binary: it has bytes that text cannot hold there")
		}
		warnings = AppendCounted(warnings, name, c.unpadded, "X'00' (low-values) at the end of text was taken for padding")
		warnings = AppendCounted(warnings, name, c.zeros, "X'00' (low-values) was kept in the text; --low-values empty takes that at its end for padding")
		warnings = AppendCounted(warnings, name, c.escaped, `bytes that are not UTF-8 are written in hexadecimal after \x`)
	}
	return warnings
}

// AppendCounted appends a warning about some values of a column, if there are any.
func AppendCounted(warnings []string, column string, values int64, what string) []string {
	switch values {
	case 0:
		return warnings
	case 1:
		return append(warnings, fmt.Sprintf("%s, 1 value: %s", column, what))
	}
	return append(warnings, fmt.Sprintf("%s, %d values: %s", column, values, what))
}

type treatedRows struct {
	Rows
	treatment *TextTreatment
	number    int64
}

func (r *treatedRows) Next() (Row, error) {
	row, err := r.Rows.Next()
	if err != nil {
		return row, err
	}
	r.number++
	x := r.treatment
	for i := range x.columns {
		c := &x.columns[i]
		value, err := x.treat(c, row.Values[c.index])
		if err != nil {
			return row, x.table.valueError(row, r.number, c.index, err)
		}
		row.Values[c.index] = value
	}
	return row, nil
}
