package adabas

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/fdt"
)

// Value is one value of a field. Its methods convert it to a Go type, or fail
// with [ErrConversion]; a null value converts as the empty one does. The Value
// of a failed [Record.Get] gives that failure from every method.
type Value struct {
	field  *fdt.Field
	stored fdt.Value
	at     fdt.At
	null   bool
	zone   *time.Location
	err    error
}

// Err returns the reason why there is no value, if any.
func (v Value) Err() error { return v.err }

// IsNull reports whether the field has option NC and no value.
func (v Value) IsNull() bool { return v.null }

// IsEmpty reports whether the value is blanks or zero, or null.
func (v Value) IsEmpty() bool { return v.stored.IsEmpty() }

// At returns the PE occurrence and MU position of a value from a record.
func (v Value) At() fdt.At { return v.at }

// refuse returns the error of a value that cannot be had as the given kind.
func (v Value) refuse(kind string) error {
	switch {
	case v.err != nil:
		return v.err
	case v.field == nil:
		return failure(ErrConversion, "the zero Value belongs to no field")
	}
	return v.fail(fmt.Errorf("%w: format %s cannot be read as %s", fdt.ErrFormat, v.field.Format, kind))
}

func (v Value) fail(cause error) error { return fieldFailure(ErrConversion, v.field, cause) }

func (v Value) format() fdt.Format {
	if v.field == nil {
		return ""
	}
	return v.field.Format
}

// Text returns an A or W value without trailing blanks (option NB keeps them),
// or the bytes of a superdescriptor of format B.
func (v Value) Text() (string, error) {
	switch {
	case v.format().IsText():
		return string(v.stored), nil
	case v.field != nil && isJoined(v.field):
		joined, err := v.Bytes()
		return string(joined), err
	}
	return "", v.refuse("text")
}

// isJoined reports whether f's values are bytes of parents rather than a number.
func isJoined(f *fdt.Field) bool { return f.Kind == fdt.Super && f.Format == fdt.Binary }

// Bytes returns a copy of an A or W value, or a B value big-endian and in the
// field's standard length.
func (v Value) Bytes() ([]byte, error) {
	switch {
	case v.format().IsText():
		return bytes.Clone(v.stored), nil
	case v.format() == fdt.Binary:
		padded := make([]byte, max(v.field.Length, len(v.stored)))
		copy(padded[len(padded)-len(v.stored):], v.stored)
		return padded, nil
	}
	return nil, v.refuse("bytes")
}

// Int returns a number that is whole and fits 64 bits.
func (v Value) Int() (int64, error) {
	if n, fits := v.stored.Int64(); fits && v.format().IsSigned() && v.field.Scale == 0 {
		return n, nil
	}
	d, err := v.whole()
	if err != nil {
		return 0, err
	}
	if n := d.BigInt(); n.IsInt64() {
		return n.Int64(), nil
	}
	return 0, v.fail(fmt.Errorf("%w: %s does not fit an int64", fdt.ErrOutOfRange, d))
}

func (v Value) whole() (decimal.Decimal, error) {
	d, err := v.Decimal()
	if err == nil && !d.IsInteger() {
		err = v.fail(fmt.Errorf("%w: %s is not a whole number", fdt.ErrInexact, d))
	}
	return d, err
}

// Decimal returns a B, F, P or U number exactly, with the field's scale.
func (v Value) Decimal() (decimal.Decimal, error) {
	if !v.format().IsSigned() && v.format() != fdt.Binary {
		return decimal.Decimal{}, v.refuse("an exact number")
	}
	return v.field.Decimal(v.stored), nil
}

// Float returns a G number, or the floating-point number nearest to any other.
func (v Value) Float() (float64, error) {
	if v.format() == fdt.Float {
		return v.stored.Float64(v.field.Length), nil
	}
	d, err := v.Decimal()
	return d.InexactFloat64(), err
}

// Bool returns a Natural logical, or any other number that is 0 or 1.
func (v Value) Bool() (bool, error) {
	if v.format().IsText() && v.field.Natural == fdt.NaturalLogical {
		return len(v.stored) > 0 && v.stored[0] != 0, nil
	}
	n, err := v.Int()
	if err == nil && n != 0 && n != 1 {
		err = v.fail(fmt.Errorf("%w: %d is neither true nor false", fdt.ErrOutOfRange, n))
	}
	return n == 1, err
}

// Time returns the value of a date or time field: in the session's zone under
// option TZ, and otherwise as it is stored, labelled UTC. The empty value gives
// the zero Time, except under mask TIME, where it is midnight.
func (v Value) Time() (time.Time, error) {
	if v.field == nil {
		return time.Time{}, v.refuse("a time")
	}
	t, err := v.field.Time(v.stored)
	if v.zone != nil && v.field.Has(fdt.TZ) && !t.IsZero() {
		t = t.In(v.zone)
	}
	return t, v.fail(err)
}

// String shows the value: text as it is, numbers with their decimals, dates and
// times in ISO form, B values of more than 8 bytes in hexadecimal, and null as NULL.
func (v Value) String() string {
	f := v.field
	switch {
	case f == nil:
		return fmt.Sprintf("<%v>", v.refuse(""))
	case v.null:
		return "NULL"
	case f.Format.IsText():
		return string(v.stored)
	case f.Format == fdt.Float:
		return strconv.FormatFloat(v.stored.Float64(f.Length), 'g', -1, 8*f.Length)
	case v.isBytes():
		return hex.EncodeToString(v.stored)
	case f.Calendar() != "":
		if t, err := v.Time(); err == nil && !t.IsZero() {
			return t.Format(timeLayout(f))
		}
	}
	return f.Decimal(v.stored).StringFixed(int32(f.Scale))
}

func timeLayout(f *fdt.Field) string {
	switch mask := f.Calendar(); {
	case !mask.HasDate():
		return time.TimeOnly
	case !mask.HasTime():
		return time.DateOnly
	case f.Has(fdt.TZ):
		return time.RFC3339Nano
	}
	return "2006-01-02T15:04:05.999999"
}
