package fdt

import "math"

// Limits of a file's definition and of its records.
const (
	MaxLevel       = 7
	MaxOccurrences = 65534 // of an MU field or a PE group
	MaxLongAlpha   = 16381 // characters in an LA field
	MaxLargeObject = math.MaxInt32 - 4
)

// Kind tells stored fields from the definitions derived from them.
type Kind string

// The kinds of definition.
const (
	Stored    Kind = ""          // a field or a group
	Sub       Kind = "sub"       // a slice of one field; without DE, a subfield
	Super     Kind = "super"     // slices of several fields; without DE, a superfield
	Phonetic  Kind = "phonetic"  // the sound of a text field
	Collation Kind = "collation" // the sort key of a text field in a locale
	Hyper     Kind = "hyper"     // values computed by a registered function
	Reference Kind = "reference" // a referential constraint; it has no values
)

// Field is one definition of a table: a field, a group, a derived descriptor
// or a constraint.
//
// The Fields of a [Table] are shared and must not be changed. To alter a
// table, change a copy of its [Table.Definitions] and pass it to [New].
type Field struct {
	Kind    Kind    `json:"kind,omitempty"`
	Level   int     `json:"level,omitempty"`  // 1 to 7; 0 unless Stored
	Name    string  `json:"name"`             // the two-character short name
	Length  int     `json:"length,omitempty"` // standard length in bytes; 0 is variable
	Format  Format  `json:"format,omitempty"` // none for a group
	Options Options `json:"options,omitempty"`
	Occurs  int     `json:"occurs,omitempty"` // n of MU(n) or PE(n): raw records hold n occurrences and no count
	Mask    Mask    `json:"mask,omitempty"`   // DT=E(mask)
	System  System  `json:"system,omitempty"` // SY=kind

	// What a DDM adds.
	LongName string   `json:"longName,omitempty"`
	Aliases  []string `json:"aliases,omitempty"` // further long names
	Scale    int      `json:"scale,omitempty"`   // digits after the decimal point
	Natural  Natural  `json:"natural,omitempty"`
	Remark   string   `json:"remark,omitempty"` // or else the heading of its column in reports

	// What the derived kinds add.
	Parts      []Part      `json:"parts,omitempty"`      // the parents; the foreign key of a Reference
	Exit       int         `json:"exit,omitempty"`       // number of a Hyper or Collation exit
	Locale     string      `json:"locale,omitempty"`     // Collation: as in "de@collation=phonebook"
	Strength   string      `json:"strength,omitempty"`   // Collation: PRIMARY to IDENTICAL
	Attributes []string    `json:"attributes,omitempty"` // Collation: further attributes, as written
	Constraint *Constraint `json:"constraint,omitempty"`

	slot     int
	group    *Field
	periodic *Field
	children []*Field
	members  []*Field
}

// Part is a parent of a derived definition.
type Part struct {
	Name string `json:"name"` // the parent's short name
	// From and To are the first and last position of a Sub or Super slice,
	// counted from 1: characters from the left in text, bytes from the right
	// in numbers.
	From int `json:"from,omitempty"`
	To   int `json:"to,omitempty"`

	field *Field
}

// Field returns the parent. In a Reference it may be a derived descriptor.
func (p Part) Field() *Field { return p.field }

// Constraint is the primary side of a referential constraint.
type Constraint struct {
	File     int    `json:"file"` // number of the primary file, in the same database
	Key      string `json:"key"`  // short name of its primary key
	OnDelete Action `json:"onDelete,omitempty"`
	OnUpdate Action `json:"onUpdate,omitempty"`
}

// Action is what a change of a primary key does to the records that refer to it.
type Action string

// The referential actions.
const (
	NoAction Action = ""
	Cascade  Action = "cascade"
	SetNull  Action = "set null"
)

// Has reports whether the field has any of the given options.
func (f *Field) Has(o Options) bool { return f.Options&o != 0 }

// IsGroup reports whether f is a plain or periodic group.
func (f *Field) IsGroup() bool { return f.Kind == Stored && f.Format == "" }

// IsElementary reports whether f is a field with stored values.
func (f *Field) IsElementary() bool { return f.Kind == Stored && f.Format != "" }

// Group returns the group that f stands directly in, or nil.
func (f *Field) Group() *Field { return f.group }

// Periodic returns the PE group that f stands in at any depth, or for a
// derived definition the one its parents stand in, or nil.
func (f *Field) Periodic() *Field { return f.periodic }

// Children returns the fields and groups directly in a group.
func (f *Field) Children() []*Field { return f.children }

// Members returns the elementary fields in a group, at any depth.
func (f *Field) Members() []*Field { return f.members }

// Slot returns the place of an elementary field or PE group in a compressed
// record, or of a PE member in an occurrence. Slots ascend in definition order
// and stay the same when fields are added at the end. Other definitions give -1.
func (f *Field) Slot() int { return f.slot }

// Label returns the long name where there is one, else the short name.
func (f *Field) Label() string {
	if f.LongName != "" {
		return f.LongName
	}
	return f.Name
}

// String names the field for messages, as in "SALARY (AS)".
func (f *Field) String() string {
	if f.LongName == "" || f.LongName == f.Name {
		return f.Name
	}
	return f.LongName + " (" + f.Name + ")"
}

// Capacity returns the length of the longest value: the standard length, or
// for a variable-length field the limit of its format. Text counts characters,
// so that a value from a single-byte code page always fits; the other formats
// count bytes.
func (f *Field) Capacity() int {
	switch {
	case f.Has(LB):
		return MaxLargeObject
	case f.Has(LA):
		return MaxLongAlpha
	case f.Length > 0:
		return f.Length
	}
	return f.Format.MaxLength()
}

// Digits returns how many decimal digits the longest value of an F, P or U
// field has, and 0 for the other formats.
func (f *Field) Digits() int {
	n := f.Capacity()
	switch f.Format {
	case Packed:
		return 2*n - 1
	case Unpacked:
		return n
	case Fixed:
		return int(float64(8*n-1)*math.Log10(2)) + 1
	}
	return 0
}

// Calendar returns the mask by which the field's numbers are dates or times,
// from its DT option or its Natural format, or "" if they are not.
func (f *Field) Calendar() Mask {
	switch {
	case f.Mask != "":
		return f.Mask
	case f.Natural == NaturalDate:
		return MaskNatDate
	case f.Natural == NaturalTime:
		return MaskNatTime
	}
	return ""
}
