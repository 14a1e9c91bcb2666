package fdt

import (
	"fmt"
	"strings"
)

// Format is the data format of a field, named by its Adabas letter.
type Format string

// The formats. A group has none.
const (
	Alpha    Format = "A" // text
	Wide     Format = "W" // Unicode text
	Binary   Format = "B" // unsigned binary
	Fixed    Format = "F" // signed binary
	Float    Format = "G" // floating point
	Packed   Format = "P" // packed decimal
	Unpacked Format = "U" // zoned decimal
)

// IsText reports whether the format is A or W.
func (f Format) IsText() bool { return f == Alpha || f == Wide }

// IsSigned reports whether the format is F, P or U, which share one stored form.
func (f Format) IsSigned() bool { return f == Fixed || f == Packed || f == Unpacked }

// MaxLength returns the greatest standard length of the format in bytes, or 0
// if f is not a format.
func (f Format) MaxLength() int {
	switch f {
	case Alpha, Wide:
		return 253
	case Binary:
		return 126
	case Fixed, Float:
		return 8
	case Packed:
		return 15
	case Unpacked:
		return 29
	}
	return 0
}

// Options is a set of field options.
type Options uint32

// The options, by their Adabas names.
const (
	DE Options = 1 << iota // has an inverted list
	UQ                     // no two records share a value
	XI                     // UQ leaves the PE occurrence out of the comparison
	NU                     // empty values are neither stored nor indexed
	FI                     // fixed storage: values never exceed the standard length
	NC                     // may be null, which is distinct from empty
	NN                     // with NC: null is refused
	MU                     // holds a list of values
	PE                     // a periodic group
	LA                     // long text, up to 16,381 bytes
	LB                     // large object
	NB                     // trailing blanks are kept
	NV                     // no character set conversion
	HF                     // binary values are always big-endian outside
	TR                     // an over-long descriptor value is cut in the list
	TZ                     // stored as UTC, shown in the session's zone
	CR                     // with a system field: set on insert only
	HE                     // collation keys are supplied ready-made
)

var optionNames = [...]string{
	"DE", "UQ", "XI", "NU", "FI", "NC", "NN", "MU", "PE",
	"LA", "LB", "NB", "NV", "HF", "TR", "TZ", "CR", "HE",
}

// ParseOption returns the option with the given name, in any letter case.
func ParseOption(name string) (Options, bool) {
	if strings.EqualFold(name, "L4") {
		return LB, true
	}
	for i, known := range optionNames {
		if strings.EqualFold(name, known) {
			return 1 << i, true
		}
	}
	return 0, false
}

// String lists the options with commas between them, as in "DE,UQ".
func (o Options) String() string {
	var names []string
	for i, name := range optionNames {
		if o&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ",")
}

// MarshalText writes the options as String does.
func (o Options) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (o *Options) UnmarshalText(text []byte) error {
	*o = 0
	for name := range strings.FieldsFuncSeq(string(text), func(r rune) bool { return r == ',' || r == ' ' }) {
		option, ok := ParseOption(name)
		if !ok {
			return fmt.Errorf("unknown field option %q", name)
		}
		*o |= option
	}
	return nil
}

// System says what the database writes into a system field (option SY).
type System string

// The kinds of system field.
const (
	SystemTime        System = "TIME"
	SystemSessionID   System = "SESSIONID"
	SystemOpUser      System = "OPUSER"
	SystemSessionUser System = "SESSIONUSER"
	SystemJobName     System = "JOBNAME"
)

// Natural is a Natural format that gives a number a meaning the FDT lacks.
// It comes from a DDM.
type Natural string

// The Natural formats that say more than the Adabas format does.
const (
	NaturalDate    Natural = "D" // days, as the mask NATDATE
	NaturalTime    Natural = "T" // tenths of a second, as the mask NATTIME
	NaturalLogical Natural = "L" // one byte: 0 is false, 1 is true
	NaturalNumber  Natural = "N" // of a B field: its bytes are a number, and no string of bits
)
