package format

import "errors"

// ValueOptions say what becomes of the values that programs leave in fields and
// that no one means. A load counts each kind in a warning.
type ValueOptions struct {
	// LowValues concerns X'00' in text, which is kept by default. [Empty] takes it
	// for padding where it ends a value. Fields with option NV hold any bytes.
	LowValues Treatment
	// BadDates concerns dates and times that no calendar has. By default a Natural
	// D or T field keeps its number, and any other field rejects it.
	BadDates Treatment
	// BadNumbers concerns the P and U fields of raw records that have nothing but
	// blanks or X'00'. They are rejected by default, and cannot be kept.
	BadNumbers Treatment
}

// Treatment is what becomes of a suspect value.
type Treatment string

// The treatments.
const (
	Keep   Treatment = "keep"
	Empty  Treatment = "empty"  // a number or date becomes zero, or null under option NC
	Reject Treatment = "reject" // its record is a bad one
)

// Check reports the first option with a value that it cannot have.
func (o ValueOptions) Check() error {
	if o.BadNumbers == Keep {
		return errors.New("blanks and X'00' are no number, so they cannot be kept; give --bad-numbers empty or reject")
	}
	return errors.Join(
		oneOf("treatment of low-values", o.LowValues, Keep, Empty, Reject),
		oneOf("treatment of bad dates", o.BadDates, Keep, Empty, Reject),
		oneOf("treatment of bad numbers", o.BadNumbers, Empty, Reject),
	)
}
