// Package types defines SQL data: a Type, one Value of it, a Vector of many
// and a Batch of rows.
//
// Each Kind is one entry, in a file named after it, with its names, parsing,
// printing, order, keys, storage and wire forms. The other files hold what is
// common to all kinds. They look into a kind only to run the commonest loops
// without a call for each row.
//
// Text compares as if padded with blanks, and binary values as unsigned
// numbers. Compare, the hashes and the keys all agree on that.
package types

import (
	"cmp"
	"encoding/json"
	"fmt"
	"unique"

	"github.com/invertadb/inverta/internal/collation"
)

// Limits of declared types.
const (
	DefaultPrecision   = 27    // of a DECIMAL column declared without one
	MaxStoredPrecision = 29    // what a packed or unpacked field can hold
	MaxColumnPrecision = 90    // what a column can hold, with more than that as text
	MaxPrecision       = 1000  // of any computed decimal
	MaxCharLength      = 16381 // of CHAR
	MaxBinaryBits      = 1008
)

// Type is an SQL data type. Types are comparable with ==, and the zero Type is
// the unknown one.
type Type struct {
	Kind Kind
	// Natural marks a Date as NATURAL DATE and a Time as NATURAL TIME, which
	// differ from the plain types only in how they are stored.
	Natural bool
	// Filled marks a Binary or a Bytea as CHAR(n) BYTE: a string of bytes that zeros
	// fill on the right. See [ByteString].
	Filled bool
	// fraction is one more than the n of TIME(n) or TIMESTAMP(n), or 0.
	fraction uint8
	// element is the kind of an Array's elements, which the other fields describe.
	element Kind
	// fields describes a Record.
	fields fieldList
	alias  Alias
	// Length counts characters for CHAR and VARCHAR, and bits for BINARY and what is Filled.
	// Zero means no limit.
	Length int
	// Precision and Scale belong to decimals. Precision 0 makes a free
	// decimal, in which every value has a scale of its own: the type of
	// parameters and of quotients.
	Precision, Scale int
	// Collation orders a text in another way than by code point. It never
	// changes which texts are equal.
	Collation *collation.Order
}

// The types that take no arguments.
var (
	UnknownType     = Type{}
	BooleanType     = Type{Kind: Boolean}
	SmallIntType    = Type{Kind: SmallInt}
	IntegerType     = Type{Kind: Integer}
	BigIntType      = Type{Kind: BigInt}
	FreeDecimalType = Type{Kind: Decimal}
	RealType        = Type{Kind: Real}
	DoubleType      = Type{Kind: Double}
	TextType        = Type{Kind: Text}
	DateType        = Type{Kind: Date}
	TimeType        = Type{Kind: Time}
	TimestampType   = Type{Kind: Timestamp}
	TimestampTZType = Type{Kind: TimestampTZ}
	IntervalType    = Type{Kind: Interval}
	NaturalDateType = Type{Kind: Date, Natural: true}
	NaturalTimeType = Type{Kind: Time, Natural: true}
	ElapsedTimeType = Type{Kind: Elapsed}
)

// CharType returns CHAR(length).
func CharType(length int) Type { return Type{Kind: Char, Length: length} }

// VarCharType returns VARCHAR(length).
func VarCharType(length int) Type { return Type{Kind: VarChar, Length: length} }

// BinaryType returns BINARY(bits).
func BinaryType(bits int) Type { return Type{Kind: Binary, Length: bits} }

// DecimalType returns DECIMAL(precision, scale).
func DecimalType(precision, scale int) Type {
	return Type{Kind: Decimal, Precision: precision, Scale: scale}
}

// NumericType returns NUMERIC(precision, scale).
func NumericType(precision, scale int) Type {
	return Type{Kind: Numeric, Precision: precision, Scale: scale}
}

// IsFree reports whether t is a decimal without a fixed scale.
func (t Type) IsFree() bool { return t.Kind.IsDecimal() && t.Precision == 0 }

// IsStoredAsText reports whether t is a decimal whose columns no numeric field can hold.
func (t Type) IsStoredAsText() bool { return t.IsFree() || t.Precision > MaxStoredPrecision }

// Unbounded returns the widest type of t's family, which holds every value of
// t and sets no length, precision, scale or collation.
func (t Type) Unbounded() Type {
	if t.Kind == Array {
		return ArrayOf(t.Element().Unbounded())
	}
	return Type{Kind: cmp.Or(entries[t.Kind].widest, t.Kind), fields: t.fields}
}

// String returns t as it is written in SQL, without its collation.
func (t Type) String() string {
	digits, stated := t.Fraction()
	switch {
	case t.Kind == Array:
		return t.Element().String() + "[]"
	case t.Kind == Reg:
		return t.regName()
	case t.Filled && t.Length > 0:
		return fmt.Sprintf("CHAR(%d) BYTE", t.Bytes())
	case t.Natural:
		return "NATURAL " + t.Kind.String()
	case stated:
		return fmt.Sprintf("%s(%d)", t.Kind, digits)
	case t.Precision > 0:
		return fmt.Sprintf("%s(%d,%d)", t.Kind, t.Precision, t.Scale)
	case t.Length > 0:
		return fmt.Sprintf("%s(%d)", t.Kind, t.Length)
	}
	return t.Kind.String()
}

// storedType is a Type as the catalog keeps it.
type storedType struct {
	Kind    Kind
	Natural bool
	// Elapsed with the kind Time is ELAPSED TIME.
	Elapsed          bool `json:",omitempty"`
	Filled           bool `json:",omitempty"`
	Length           int
	Precision, Scale int
	Fraction         uint8           `json:",omitempty"`
	Element          Kind            `json:",omitempty"`
	Fields           json.RawMessage `json:",omitempty"`
	Collation        string          `json:",omitempty"`
	Alias            Alias           `json:",omitempty"`
}

// MarshalJSON returns the form in which the catalog keeps t.
func (t Type) MarshalJSON() ([]byte, error) {
	s := storedType{
		Kind: t.Kind, Natural: t.Natural, Filled: t.Filled, Length: t.Length, Precision: t.Precision, Scale: t.Scale,
		Fraction: t.fraction, Element: t.element, Fields: t.encodedFields(), Alias: t.alias,
	}
	if t.Kind == Elapsed {
		s.Kind, s.Elapsed = Time, true
	}
	if t.Collation != nil {
		s.Collation = t.Collation.String()
	}
	return json.Marshal(s)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (t *Type) UnmarshalJSON(data []byte) error {
	var s storedType
	err := json.Unmarshal(data, &s)
	if err != nil {
		return err
	}
	if s.Kind >= kindCount || s.Element >= kindCount || s.Element == Array || s.Fraction > MaxFraction+1 || s.Alias >= aliasCount {
		return fmt.Errorf("%s is no data type", data)
	}
	*t = Type{
		Kind: s.Kind, Natural: s.Natural, Filled: s.Filled, Length: s.Length, Precision: s.Precision, Scale: s.Scale,
		fraction: s.Fraction, element: s.Element, alias: s.Alias,
	}
	if s.Fields != nil {
		t.fields = unique.Make(string(s.Fields))
	}
	if s.Elapsed {
		t.Kind = Elapsed
	}
	if s.Collation != "" {
		t.Collation, err = collation.Lookup(s.Collation)
	}
	return err
}
