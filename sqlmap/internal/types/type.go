// Package types defines SQL data: a Type, one Value of it, a Vector of many
// and a Batch of rows, with their order, hashes, keys and text forms.
//
// Text compares as if padded with blanks, and binary values as unsigned
// numbers. Compare, the hashes and the keys all agree on that.
package types

import "fmt"

// Kind is a type without its length, precision or scale.
type Kind uint8

// The kinds. The numeric ones are in the order of their promotion.
const (
	Unknown Kind = iota // NULL, an untyped literal or a parameter not yet inferred
	Boolean
	SmallInt
	Integer
	BigInt
	Numeric // stored unpacked; otherwise the same as Decimal
	Decimal
	Real
	Double
	Char
	VarChar
	Text
	Binary
	Date
	Time
	Timestamp
	Interval
)

var kindNames = [...]string{
	Unknown: "UNKNOWN", Boolean: "BOOLEAN", SmallInt: "SMALLINT", Integer: "INTEGER", BigInt: "BIGINT",
	Numeric: "NUMERIC", Decimal: "DECIMAL", Real: "REAL", Double: "DOUBLE PRECISION",
	Char: "CHAR", VarChar: "VARCHAR", Text: "TEXT", Binary: "BINARY",
	Date: "DATE", Time: "TIME", Timestamp: "TIMESTAMP", Interval: "INTERVAL",
}

func (k Kind) String() string { return kindNames[k] }

// IsInteger reports whether k is SMALLINT, INTEGER or BIGINT.
func (k Kind) IsInteger() bool { return k >= SmallInt && k <= BigInt }

// IsDecimal reports whether k is DECIMAL or NUMERIC.
func (k Kind) IsDecimal() bool { return k == Decimal || k == Numeric }

// IsExact reports whether k is an integer or a decimal.
func (k Kind) IsExact() bool { return k >= SmallInt && k <= Decimal }

// IsFloat reports whether k is REAL or DOUBLE PRECISION.
func (k Kind) IsFloat() bool { return k == Real || k == Double }

// IsNumber reports whether k is exact or floating.
func (k Kind) IsNumber() bool { return k >= SmallInt && k <= Double }

// IsText reports whether k is CHAR, VARCHAR or TEXT.
func (k Kind) IsText() bool { return k >= Char && k <= Text }

// IsDateTime reports whether k is DATE, TIME or TIMESTAMP.
func (k Kind) IsDateTime() bool { return k >= Date && k <= Timestamp }

// Limits of declared types.
const (
	DefaultPrecision   = 27    // of a DECIMAL column declared without one
	MaxStoredPrecision = 29    // what a packed or unpacked field can hold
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
	// Elapsed marks a Time as ELAPSED TIME, which goes on past a day, to MaxElapsed.
	Elapsed bool `json:",omitempty"`
	// Coarse is how many of the six digits after the point a time lacks: 6 for TIMESTAMP(0).
	Coarse uint8 `json:",omitempty"`
	// Length counts characters for CHAR and VARCHAR and bits for BINARY.
	// Zero means no limit.
	Length int
	// Precision and Scale belong to decimals. Precision 0 makes a free
	// decimal, in which every value has a scale of its own: the type of
	// parameters and of quotients.
	Precision, Scale int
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
	IntervalType    = Type{Kind: Interval}
	NaturalDateType = Type{Kind: Date, Natural: true}
	NaturalTimeType = Type{Kind: Time, Natural: true}
	ElapsedTimeType = Type{Kind: Time, Elapsed: true}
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

// Outward returns the kind that t has for other systems, whose times end with the day.
func (t Type) Outward() Kind {
	if t.Elapsed {
		return Interval
	}
	return t.Kind
}

// IsFree reports whether t is a decimal without a fixed scale.
func (t Type) IsFree() bool { return t.Kind.IsDecimal() && t.Precision == 0 }

// Unbounded returns the widest type of t's family, which holds every value of
// t and sets no length, precision or scale.
func (t Type) Unbounded() Type {
	switch {
	case t.Kind.IsInteger():
		return BigIntType
	case t.Kind.IsDecimal():
		return FreeDecimalType
	case t.Kind.IsText():
		return TextType
	}
	return Type{Kind: t.Kind, Elapsed: t.Elapsed}
}

// String returns t as it is written in SQL.
func (t Type) String() string {
	switch {
	case t.Natural:
		return "NATURAL " + t.Kind.String()
	case t.Elapsed:
		return "ELAPSED TIME"
	case t.Precision > 0:
		return fmt.Sprintf("%s(%d,%d)", t.Kind, t.Precision, t.Scale)
	case t.Length > 0:
		return fmt.Sprintf("%s(%d)", t.Kind, t.Length)
	}
	return t.Kind.String()
}
