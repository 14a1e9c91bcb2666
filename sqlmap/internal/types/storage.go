package types

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Field returns the format, length and meaning of the field that stores a
// column of type t.
func (t Type) Field() (fdt.Field, error) {
	if t.Kind == Array {
		f, err := t.Element().Field()
		f.Options = f.Options&^fdt.NB | fdt.MU
		return f, err
	}
	field := entries[t.Kind].field
	switch {
	case field == nil:
		return fdt.Field{}, sqlerr.New(sqlerr.FeatureNotSupported, "a column cannot have type %s", t)
	case t.Precision > MaxColumnPrecision:
		return fdt.Field{}, sqlerr.New(sqlerr.InvalidColumnDefinition, "a column holds at most %d digits, not %d", MaxColumnPrecision, t.Precision)
	}
	return field(t), nil
}

// Shows reports whether a column of type t can show the values of an elementary field.
func (t Type) Shows(f *fdt.Field) bool {
	if t.Kind == Array {
		return f.Has(fdt.MU) && t.Element().Shows(f)
	}
	if shows := entries[t.Kind].shows; shows != nil {
		return shows(t, f)
	}
	own, err := t.Field()
	return err == nil && f.Format == own.Format && f.Length == own.Length
}

// sortableField stores what no format of Adabas can, as text that sorts as the values do.
var sortableField = fdt.Field{Format: fdt.Alpha, Length: 100}

// storedAs returns the field function of a kind that is always stored alike.
func storedAs(f fdt.Field) func(Type) fdt.Field { return func(Type) fdt.Field { return f } }

// isPlainNumber reports whether f holds whole numbers of so many digits that are no dates.
func isPlainNumber(f *fdt.Field, digits int) bool {
	return f.Calendar() == "" && f.Format.IsSigned() && f.Scale == 0 && f.Digits() >= digits
}
