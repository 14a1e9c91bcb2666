package types

import (
	"math"
	"strings"
	"unicode/utf8"
)

// Value is one SQL value. It is immutable, and the zero Value is NULL.
//
// A value knows its kind and, if it is a decimal, its scale, but no length: a
// CHAR(n) value is held without its padding, which Type.Format and Type.Pad
// supply. An accessor may be called only for the kinds it names.
type Value struct {
	kind  Kind
	nan   bool   // of a decimal
	scale int16  // of a decimal, or the number of dimensions of an array that has several
	extra int32  // the months of an interval, the offset of a zone, or the lower bound of an array
	n     int64  // an integer, a coefficient, float bits, the sign of a wide decimal, or a count of elements
	s     string // text, binary, the big-endian magnitude of a wide decimal, or encoded elements
}

// Null is the NULL of every type.
var Null Value

// NewBool returns a BOOLEAN.
func NewBool(b bool) Value {
	if b {
		return Value{kind: Boolean, n: 1}
	}
	return Value{kind: Boolean}
}

// NewInt returns a BIGINT.
func NewInt(n int64) Value { return Value{kind: BigInt, n: n} }

// NewFloat returns a DOUBLE PRECISION.
func NewFloat(f float64) Value { return Value{kind: Double, n: int64(math.Float64bits(f))} }

// NewReal returns a REAL.
func NewReal(f float32) Value { return Value{kind: Real, n: int64(math.Float64bits(float64(f)))} }

// NewText returns a TEXT.
func NewText(s string) Value { return Value{kind: Text, s: s} }

// NewBinary returns the BINARY with these big-endian bytes, which it copies.
func NewBinary(b []byte) Value {
	return Value{kind: Binary, s: strings.TrimLeft(string(b), "\x00")}
}

// FromInt returns the value of type t that Value.Int and Vector.Ints
// represent as n.
func FromInt(t Type, n int64) Value { return Value{kind: t.Kind, scale: int16(t.Scale), n: n} }

// FromString returns the value of type t that Value.Text and Vector.Strings
// represent as s.
func FromString(t Type, s string) Value { return Value{kind: t.Kind, s: s} }

// IsNull reports whether v is NULL.
func (v Value) IsNull() bool { return v.kind == Unknown }

// Kind returns the kind of v; that of NULL is Unknown.
func (v Value) Kind() Kind { return v.kind }

// Bool reports whether the boolean v is true. NULL is not.
func (v Value) Bool() bool { return v.n != 0 }

// Int returns an integer; 0 or 1 for a boolean; the coefficient of a decimal
// that is not wide; the days since 1970-01-01 of a date; the microseconds since
// midnight of a time, and since 1970-01-01 00:00 of a timestamp.
func (v Value) Int() int64 { return v.n }

// Float returns the float64 nearest to any number.
func (v Value) Float() float64 {
	if v.kind.IsFloat() {
		return math.Float64frombits(uint64(v.n))
	}
	return v.exactToFloat()
}

// Text returns a text, or the big-endian bytes of a binary value without
// leading zero bytes.
func (v Value) Text() string { return v.s }

// Type returns the narrowest usual type of v, as a literal would have it:
// INTEGER where that fits, and a decimal with just the digits needed.
func (v Value) Type() Type {
	switch {
	case v.kind.IsInteger() && v.n == int64(int32(v.n)):
		return IntegerType
	case v.kind.IsDecimal() && !v.nan:
		return DecimalType(max(v.Digits(), v.Scale(), 1), v.Scale())
	case v.kind.IsText():
		return TextType
	case v.kind == Record:
		return v.recordType()
	case v.kind == Array:
		return ArrayOf(Type{Kind: v.elementKind()})
	}
	return Type{Kind: v.kind}
}

// Size returns about how many bytes of memory v takes.
func (v Value) Size() int { return valueSize + len(v.s) }

const valueSize = 32

// Pad returns a text or binary value at the full length of t: a CHAR with its
// trailing blanks, a BINARY with its leading zero bytes (at least one byte).
func (t Type) Pad(s string) string {
	switch t.Kind {
	case Char:
		return s + strings.Repeat(" ", max(0, t.Length-utf8.RuneCountInString(s)))
	case Binary:
		return strings.Repeat("\x00", max(0, max(1, (t.Length+7)/8)-len(s))) + s
	}
	return s
}
