// Package mapping converts between the stored values of a field and the SQL
// values of a column that shows it. The catalog has decided that the two fit.
package mapping

import (
	"cmp"
	"errors"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Codec converts the values of one column. It is safe for concurrent use.
type Codec struct {
	column
	form        form
	emptyIsNull bool
}

// column is a field and the type as which it is shown.
type column struct {
	field *fdt.Field
	t     types.Type
}

// notOurs refuses a text that a program has put into a field whose form only SQL knows.
func (c *column) notOurs(text string) error {
	return sqlerr.New(sqlerr.InvalidTextRepresentation, "field %s holds %s, which is not how a value of type %s is stored",
		c.field, types.Excerpt(text), c.t).WithHint("write to this field through SQL")
}

// form is a way in which SQL values are stored. It never sees NULL.
type form interface {
	// decode does not keep v.
	decode(v fdt.Value) (types.Value, error)
	// encode appends the stored form of a value that fits the column's type. The
	// warning says what the field has no room for.
	encode(dst []byte, v types.Value) (_ []byte, warning *sqlerr.Error, err error)
	// floor returns the greatest stored value that does not read as more than v,
	// which has any comparable type.
	floor(v types.Value) (fdt.Value, place)
}

// New returns the codec for a column of type t on an elementary field. With
// emptyIsNull the field's empty value reads as NULL.
func New(f *fdt.Field, t types.Type, emptyIsNull bool) *Codec {
	c := &Codec{column: column{f, t}, emptyIsNull: emptyIsNull}
	switch shown := &c.column; {
	case t.IsStoredAsText() && f.Format.IsText():
		c.form = freeDecimalForm{shown}
	case t.Kind.IsExact() && f.Format == fdt.Binary:
		c.form = unsignedForm{shown}
	case t.Kind.IsExact():
		c.form = signedForm{shown}
	case t.Kind.IsFloat():
		c.form = floatForm{shown}
	case t.Kind == types.Boolean:
		c.form = boolForm{}
	case t.Kind.IsJSON():
		c.form = jsonForm{textForm{shown}}
	case t.Kind.IsText():
		c.form = textForm{shown}
	case t.Kind.IsDateTime():
		c.form = newMomentForm(shown)
	case t.Kind == types.Interval || t.Kind == types.TimeTZ:
		c.form = speltForm{shown}
	case t.Kind == types.Bytea:
		c.form = hexForm{shown}
	case t.Kind == types.Inet:
		c.form = inetForm{hexForm{shown}}
	case t.Kind == types.UUID:
		c.form = uuidForm{}
	default:
		c.form = bytesForm{shown}
	}
	return c
}

// IsNull reports whether a stored value reads as NULL. Present is what the
// readers of fdt.Compressed report.
func (c *Codec) IsNull(v fdt.Value, present bool) bool {
	return len(v) == 0 && (c.emptyIsNull || !present && c.field.Has(fdt.NC))
}

// Decode is Append for a single value, which it does not keep.
func (c *Codec) Decode(v fdt.Value, present bool) (types.Value, error) {
	if c.IsNull(v, present) {
		return types.Null, nil
	}
	return c.form.decode(v)
}

// Append adds stored values to a vector of the column's type. A nil value is one
// that is not present. The values must never change, since texts point into them.
// It fails only for a value that the type does not have, and returns its index.
func (c *Codec) Append(dst *types.Vector, values []fdt.Value) (bad int, err error) {
	first := dst.Len()
	dst.Resize(first + len(values))
	if !c.decodeAll(dst, first, values) {
		for i, v := range values {
			value, err := c.Decode(v, v != nil)
			if err != nil {
				return i, err
			}
			dst.Set(first+i, value)
		}
		return 0, nil
	}
	if c.emptyIsNull || c.field.Has(fdt.NC) {
		for i, v := range values {
			if v == nil || len(v) == 0 && c.emptyIsNull {
				dst.SetNull(first + i)
			}
		}
	}
	return 0, nil
}

// decodeAll fills the cells of the commonest forms in one loop, without regard to
// NULLs. It reports false if the values must be decoded one at a time.
func (c *Codec) decodeAll(dst *types.Vector, first int, values []fdt.Value) bool {
	switch form := c.form.(type) {
	case textForm:
		shareStrings(dst.Strings[first:], values, form.trims())
	case bytesForm:
		shareStrings(dst.Strings[first:], values, false)
	case floatForm:
		for i, v := range values {
			dst.Floats[first+i] = v.Float64(c.field.Length)
		}
	case signedForm:
		return dst.Rep() == types.RepInt && decodeInts(dst.Ints[first:], values)
	default:
		return false
	}
	return true
}

// Encode fits a value that is not NULL to the column by the given rules, and
// appends its stored form to dst. Any warning says what was rounded or cut.
// Neither it nor an error names the column.
func (c *Codec) Encode(dst []byte, v types.Value, rules expr.Conversion) (_ []byte, warning *sqlerr.Error, err error) {
	t := c.t
	if t.Kind.IsText() && t.Length == 0 {
		t.Length = c.field.Capacity()
	}
	fitted, warning, err := expr.ConvertNoting(v, t, rules)
	if err != nil {
		return dst, nil, err
	}
	stored, cut, err := c.form.encode(dst, fitted)
	if err != nil {
		return dst, nil, err
	}
	if err := c.field.Check(stored[len(dst):]); err != nil {
		state := sqlerr.NumericOutOfRange
		if errors.Is(err, fdt.ErrBadTime) || c.t.Kind.IsDateTime() {
			state = sqlerr.DatetimeOverflow
		}
		return dst, nil, sqlerr.New(state, "field %s cannot hold %s: %v", c.field, v, err)
	}
	return stored, cmp.Or(warning, cut), nil
}
