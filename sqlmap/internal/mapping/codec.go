// Package mapping converts between the stored values of a field and the SQL
// values of a column that shows it. The catalog has decided that the two fit.
package mapping

import (
	"math/bits"
	"unsafe"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Codec converts the values of one column. It is safe for concurrent use.
type Codec struct {
	field       *fdt.Field
	t           types.Type
	form        form
	emptyIsNull bool
	// calendar stands in for a field of dates or times. It has the same mask and
	// room for any value, so that comparisons can reach beyond the field's range.
	calendar *fdt.Field
}

// form is the way in which stored values become SQL values.
type form uint8

const (
	exactForm   form = iota // the unscaled number is the coefficient
	bytesForm               // text and binary, as stored
	trimmedForm             // a CHAR whose field keeps trailing blanks
	floatForm
	boolForm     // anything but the empty value is true
	calendarForm // a date, time or timestamp under a mask
	clockForm    // the time of day in Natural's T format, whatever the date
	elapsedForm  // HHHHMMSS
)

const (
	microsPerTenth = types.MicrosPerSecond / 10
	tenthsPerDay   = types.MicrosPerDay / microsPerTenth
)

// New returns the codec for a column of type t on an elementary field. With
// emptyIsNull the field's empty value reads as NULL.
func New(f *fdt.Field, t types.Type, emptyIsNull bool) *Codec {
	c := &Codec{field: f, t: t, form: bytesForm, emptyIsNull: emptyIsNull}
	mask := f.Calendar()
	switch {
	case t.Kind.IsExact():
		c.form = exactForm
	case t.Kind.IsFloat():
		c.form = floatForm
	case t.Kind == types.Boolean:
		c.form = boolForm
	case t.Kind == types.Char && f.Has(fdt.NB):
		c.form = trimmedForm
	case t.Elapsed:
		c.form = elapsedForm
	case t.Kind == types.Time && mask != fdt.MaskTime:
		c.form = clockForm
	case t.Kind.IsDateTime():
		if mask == "" {
			mask = fdt.MaskNatDate
		}
		c.form, c.calendar = calendarForm, calendarField(mask)
	}
	return c
}

func calendarField(mask fdt.Mask) *fdt.Field {
	return &fdt.Field{Format: fdt.Packed, Length: fdt.Packed.MaxLength(), Mask: mask}
}

// IsNull reports whether a stored value reads as NULL. Present is what the
// readers of fdt.Compressed report.
func (c *Codec) IsNull(v fdt.Value, present bool) bool {
	return len(v) == 0 && (c.emptyIsNull || !present && c.field.Has(fdt.NC))
}

// Append adds stored values to a vector of the column's type. A nil value is one
// that is not present. The values must never change, since texts point into them.
// It fails only for a number that is no date or time, and returns its index.
func (c *Codec) Append(dst *types.Vector, values []fdt.Value) (bad int, err error) {
	first := dst.Len()
	dst.Resize(first + len(values))
	switch {
	case c.form == bytesForm || c.form == trimmedForm:
		for i, v := range values {
			if c.form == trimmedForm {
				v = fdt.TrimBlanks(v)
			}
			dst.Strings[first+i] = unsafe.String(unsafe.SliceData(v), len(v))
		}
	case c.form == floatForm:
		for i, v := range values {
			dst.Floats[first+i] = v.Float64(c.field.Length)
		}
	case c.form == exactForm && dst.Rep() == types.RepInt && decodeInts(dst.Ints[first:], values):
	default:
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

// decodeInts reports false if a number does not fit an int64.
func decodeInts(dst []int64, values []fdt.Value) bool {
	fits := true
	for i := 0; i < len(values) && fits; i++ {
		dst[i], fits = values[i].Int64()
	}
	return fits
}

// Decode is Append for a single value, which it does not keep.
func (c *Codec) Decode(v fdt.Value, present bool) (types.Value, error) {
	switch {
	case c.IsNull(v, present):
		return types.Null, nil
	case c.form == exactForm:
		if n, fits := v.Int64(); fits {
			return types.FromInt(c.t, n), nil
		}
		return types.NewBigScaled(v.BigInt(), c.t.Scale), nil
	case c.t.Kind == types.Binary:
		return types.NewBinary(v), nil
	case c.form == bytesForm:
		return types.NewText(string(v)), nil
	case c.form == trimmedForm:
		return types.NewText(string(fdt.TrimBlanks(v))), nil
	case c.t.Kind == types.Real:
		return types.NewReal(float32(v.Float64(c.field.Length))), nil
	case c.form == floatForm:
		return types.NewFloat(v.Float64(c.field.Length)), nil
	case c.form == boolForm:
		return types.NewBool(!v.IsEmpty()), nil
	}
	if c.field.Format == fdt.Binary && len(v) > 0 && v[0] >= 0x80 {
		v = append(fdt.Value{0}, v...) // so that it reads as a positive number
	}
	if value, ok := c.dateTime(v); ok {
		return value, nil
	}
	return types.Null, sqlerr.New(sqlerr.DatetimeOverflow, "field %s holds %s, which is not a valid %s", c.field, v.BigInt(), c.t).
		WithHint("correct the record, or describe the field as a number")
}

var dateTimeField = calendarField(fdt.MaskDateTime)

// dateTime decodes the signed number of a date, time or timestamp, without allocating.
func (c *Codec) dateTime(v fdt.Value) (_ types.Value, valid bool) {
	n, fits := v.Int64()
	if c.form == clockForm {
		return types.NewTime(n % tenthsPerDay * microsPerTenth), fits && n >= 0
	}
	if c.form == elapsedForm {
		hours, minutes, seconds := n/1e4, n/100%100, n%100
		micros := (hours*3600 + minutes*60 + seconds) * types.MicrosPerSecond
		return types.NewTime(micros), fits && n >= 0 && n < 1e8 && minutes < 60 && seconds < 60
	}
	field, micros := c.calendar, uint64(0)
	switch field.Mask {
	case fdt.MaskNatDate:
		days := n - fdt.NaturalEpoch
		return types.NewDate(days), fits && days >= types.MinDate && days <= types.MaxDate
	case fdt.MaskTimestamp: // up to 20 digits, of which the last 6 are split off
		if len(v) == 0 || len(v) > 9 || v[0] >= 0x80 {
			return types.Null, false
		}
		var high, low, seconds uint64
		for _, b := range v {
			high, low = low>>56, low<<8|uint64(b)
		}
		seconds, micros = bits.Div64(high, low, uint64(types.MicrosPerSecond))
		var buffer [8]byte
		field, v = dateTimeField, fdt.AppendInt(buffer[:0], int64(seconds))
	}
	t, err := field.Time(v)
	moment := t.UnixMicro() + int64(micros)
	days, timeOfDay := types.SplitDays(moment)
	switch c.t.Kind {
	case types.Time:
		return types.NewTime(timeOfDay), err == nil
	case types.Date:
		return types.NewDate(days), err == nil && !v.IsEmpty()
	}
	return types.NewTimestamp(moment), err == nil && !v.IsEmpty()
}
