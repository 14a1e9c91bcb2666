package write

import (
	"fmt"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/mapping"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// field is a column that the rows of its table store themselves: neither a
// SEQNO nor one that repeats a column of an ancestor.
type field struct {
	*catalog.Column
	codec  *mapping.Codec
	arrays *mapping.ArrayCodec // takes the place of codec in an array column
}

func isField(t *catalog.Table, c *catalog.Column) bool { return !c.IsSeqno() && c.Level == t.Level }

func newField(c *catalog.Column) field {
	f := field{Column: c, codec: scan.CodecOf(c)}
	if c.IsArray() {
		f.arrays = scan.ArrayCodecOf(c)
	}
	return f
}

// at returns where the row at a place keeps the column's value.
func (f field) at(row fdt.At) fdt.At {
	if f.Rotated.PE > 0 {
		row.PE = f.Rotated.PE
	}
	if f.Rotated.MU > 0 {
		row.MU = f.Rotated.MU
	}
	return row
}

// closesGaps reports whether storing drops the field's empty values, so that
// later ones move down.
func (f field) closesGaps() bool { return f.Field.Has(fdt.MU) && f.Suppressed() && !f.IsArray() }

// listsOf returns the parallel MU fields of a table.
func listsOf(t *catalog.Table) []field {
	var lists []field
	for _, c := range t.Columns {
		if isField(t, c) && c.IsList() {
			lists = append(lists, newField(c))
		}
	}
	return lists
}

// rowsIn returns how many rows parallel MU fields make in a PE occurrence.
func rowsIn(record fdt.Compressed, lists []field, pe int) int {
	longest := 0
	for _, f := range lists {
		values := record.List(f.Field, f.at(fdt.At{PE: pe}).PE)
		longest = max(longest, values.Len())
	}
	return longest
}

func occurrences(record fdt.Compressed, group *fdt.Field) int {
	list := record.List(group, 0)
	return list.Len()
}

// editor writes the values of rows into one record at a time.
type editor struct {
	table   *catalog.Table
	dialect *dialect.Dialect
	rules   expr.Conversion
	// inserting is set for INSERT, to which the Adabas SQL Server manual gives rules of its own.
	inserting bool

	record *fdt.Record
	stored []byte // what the record's new values point into
}

func newEditor(t *catalog.Table, d *dialect.Dialect) *editor {
	return &editor{table: t, dialect: d, rules: expr.AssignmentRules(d), record: t.File.Table.NewRecord()}
}

// open starts on a copy of a record; nil is a new one.
func (e *editor) open(record fdt.Compressed) error {
	e.stored = e.stored[:0]
	if record == nil {
		e.record.Reset()
		return nil
	}
	if err := e.record.Decompress(record); err != nil {
		return sqlerr.Wrap(sqlerr.DataCorrupted, err)
	}
	return nil
}

// set gives a column of a row a value, which may be NULL.
func (e *editor) set(env *expr.Env, f field, row fdt.At, v types.Value) error {
	switch {
	case f.Field.System != "":
		if v.IsNull() && e.inserting {
			return nil
		}
		return e.refuse(f.Column, sqlerr.GeneratedAlways, "it is a system field, which only the database sets")
	case v.IsNull() && f.NotNull:
		return e.notNull(f.Column)
	case f.IsArray():
		return e.setArray(env, f, row, v)
	case v.IsNull() && f.Field.Has(fdt.NC):
		e.record.SetNull(f.Field)
		return nil
	case v.IsNull():
		e.clear(f, row)
		return nil
	}
	start := len(e.stored)
	stored, warning, err := f.codec.Encode(e.stored, v, e.rules)
	if err != nil {
		return e.within(f.Column, sqlerr.From(err))
	}
	e.stored = stored
	if warning != nil {
		env.Warn(e.within(f.Column, warning))
	}
	if len(stored) == start {
		if err := e.admitEmpty(env, f, v); err != nil {
			return err
		}
	}
	e.record.Set(f.Field, f.at(row), stored[start:len(stored):len(stored)])
	return nil
}

// admitEmpty applies the rules for a zero or blank value that a field does not keep.
func (e *editor) admitEmpty(env *expr.Env, f field, v types.Value) error {
	dropped := f.Suppressed() && (e.inserting || f.closesGaps() || f.IsRotated())
	switch {
	case e.dialect.RefuseSuppressedValue && (f.EmptyIsNull || dropped):
		return e.refuse(f.Column, sqlerr.DataException, "%s cannot be stored, since the field's empty value stands for no value", v.SQL()).
			WithHint("use NULL or the default, or SET SQLMODE %s", dialect.Inverta.Name)
	case f.EmptyIsNull:
		env.Warn(e.refuse(f.Column, sqlerr.Warning, "%s is stored as the empty value, which reads as NULL", v.SQL()))
	}
	return nil
}

// clear gives a column of a row the empty value. It adds no occurrence for a
// rotated column, since one that is missing reads as empty already.
func (e *editor) clear(f field, row fdt.At) {
	if f.IsArray() {
		e.storeArray(f, row, nil, nil)
		return
	}
	at := f.at(row)
	if f.IsRotated() && !f.IsList() && e.record.Value(f.Field, at).IsEmpty() {
		return
	}
	e.record.Set(f.Field, at, nil)
}

// checkGap makes sure that a row's value stays where it was put when the record
// is stored. It is called once all values are set. Since a stored list has no
// gap, a new one always touches a value that was set.
func (e *editor) checkGap(f field, row fdt.At) error {
	if !f.closesGaps() {
		return nil
	}
	at := f.at(row)
	values := e.record.Values(f.Field, at.PE)
	for i := max(at.MU-1, 1); i <= at.MU && i < len(values); i++ {
		if values[i-1].IsEmpty() && !values[i].IsEmpty() {
			return e.refuse(f.Column, sqlerr.DataException,
				"value %d of MU field %s would be empty, and null suppression would move the later ones down", i, f.Field).
				WithHint("only the last values of such a field can be NULL, zero or blank")
		}
	}
	return nil
}

// convert fits a value to a column that is compared rather than stored.
func (e *editor) convert(env *expr.Env, c *catalog.Column, v types.Value) (types.Value, error) {
	v, err := expr.Convert(env, v, c.Type, e.rules)
	if err != nil {
		return v, e.within(c, sqlerr.From(err))
	}
	return v, nil
}

func (e *editor) notNull(c *catalog.Column) error {
	return e.table.BlameColumn(c.Name, sqlerr.New(sqlerr.NotNullViolation, "column %q of %s is NOT NULL, and needs a value", c.Name, e.table.Name))
}

func (e *editor) refuse(c *catalog.Column, state sqlerr.State, format string, args ...any) *sqlerr.Error {
	return e.within(c, sqlerr.New(state, format, args...))
}

// within names the column that an error or warning concerns.
func (e *editor) within(c *catalog.Column, cause *sqlerr.Error) *sqlerr.Error {
	named := e.table.BlameColumn(c.Name, cause)
	named.Message = fmt.Sprintf("column %q of %s: %s", c.Name, e.table.Name, cause.Message)
	return named
}

func emptyRow(t *catalog.Table) error {
	return sqlerr.New(sqlerr.DataException, "the row of %s would be all empty, and null suppression does not keep such an occurrence", t.Name).
		WithHint("give one of its columns a value that is not NULL, zero or blank")
}
