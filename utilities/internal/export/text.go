package export

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/internal/columnar"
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
	err := x.table.each(func(b *columnar.Batch) error {
		for i := range x.columns {
			c := &x.columns[i]
			for _, text := range b.Columns[c.index].Texts {
				text = x.unpadded(c, text)
				badZero := !x.target.Zeros && hasZero(text)
				c.binary = c.binary || badZero && zerosAsBinary || holdsBytes(*c) && (badZero || !utf8.ValidString(text))
			}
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

func hasZero(text string) bool { return strings.IndexByte(text, 0) >= 0 }

// unpadded returns a text without the low-values that are to be left out.
func (x *TextTreatment) unpadded(c *textColumn, text string) string {
	if x.lowValues != format.Empty || x.table.Columns[c.index].Bytes {
		return text
	}
	return text[:len(suspect.Unpadded([]byte(text)))]
}

// treat changes the value of a row, which is not null.
func (x *TextTreatment) treat(c *textColumn, v *columnar.Vector, row int) error {
	column, text := &x.table.Columns[c.index], x.unpadded(c, v.Texts[row])
	if len(text) < len(v.Texts[row]) {
		c.unpadded++
		v.Nulls[row] = text == "" && !column.NotNull && !column.KeepsEmpty
	}
	switch {
	case c.binary:
		text = hex.EncodeToString([]byte(text))
	case column.Bytes && !utf8.ValidString(text):
		c.escaped++
		text = string(document.AppendEscaped(nil, []byte(text)))
	case column.Bytes:
		if _, escaped := document.Unescape([]byte(text)); escaped && x.target.Escapes {
			return errors.New("its text would be read back as the bytes that it spells; export to another format")
		}
	case !hasZero(text):
	case x.lowValues == format.Reject:
		return errors.New("the text has X'00' (low-values)")
	default:
		c.zeros++
	}
	v.Texts[row] = text
	return nil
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
	before    int64 // the rows of earlier batches
}

func (r *treatedRows) Next() (*columnar.Batch, error) {
	b, err := r.Rows.Next()
	if err != nil {
		return nil, err
	}
	x := r.treatment
	for i := range x.columns {
		c := &x.columns[i]
		v, plain := &b.Columns[c.index], !c.binary && !x.table.Columns[c.index].Bytes
		for row, text := range v.Texts {
			if v.Nulls[row] || plain && !hasZero(text) {
				continue
			}
			if err := x.treat(c, v, row); err != nil {
				return nil, x.table.valueError(b, r.before, cell{row, c.index}, err)
			}
		}
	}
	r.before += int64(b.Len)
	return b, nil
}
