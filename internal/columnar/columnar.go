// Package columnar carries the rows of a query out of package sqlmap a column at
// a time, for those of our packages that take many.
package columnar

import "slices"

// Form says how a [Vector] holds its values.
type Form uint8

// The forms. Any value can be held as its text, and a column may have different
// forms in different batches.
const (
	Spelt    Form = iota // Texts, as sqlmap.Result.Text gives them
	Exact                // Ints: numbers without their decimal point
	Booleans             // Ints: 0 or 1
	Dates                // Ints: days since 1970-01-01
	Times                // Ints: microseconds since midnight
	Moments              // Ints: microseconds since 1970-01-01 00:00
	Reals                // Floats that a float32 holds
	Doubles              // Floats
)

// Vector is the values of a column in some rows. Only the slice that its form
// names is in use, and has a zero or an empty text where the value is null.
type Vector struct {
	Form  Form
	Scale int // the decimals of Exact numbers

	Nulls  []bool // for each row
	Texts  []string
	Ints   []int64
	Floats []float64
}

// Reset gives the vector a form and so many rows, all of them null.
func (v *Vector) Reset(form Form, rows int) {
	v.Form, v.Scale = form, 0
	v.Nulls = zeroed(v.Nulls, rows)
	for i := range v.Nulls {
		v.Nulls[i] = true
	}
	v.Texts, v.Ints, v.Floats = v.Texts[:0], v.Ints[:0], v.Floats[:0]
	switch form {
	case Spelt:
		v.Texts = zeroed(v.Texts, rows)
	case Reals, Doubles:
		v.Floats = zeroed(v.Floats, rows)
	default:
		v.Ints = zeroed(v.Ints, rows)
	}
}

func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// SetText gives a row of a Spelt vector a value.
func (v *Vector) SetText(row int, text string) { v.Texts[row], v.Nulls[row] = text, false }

// Batch is some rows. It shares no slice with their source, so its holder may change it.
type Batch struct {
	Len     int
	Columns []Vector
}

// Result is a *sqlmap.Result.
type Result interface {
	Next() bool
	Err() error
}

// Read replaces the rows of a batch by the next ones of a result; at the end
// there are none. Package sqlmap sets it, since a method would be public for good.
var Read func(from Result, into *Batch) error
