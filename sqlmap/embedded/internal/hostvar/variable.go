// Package hostvar converts between SQL values and the storage of C and COBOL variables.
package hostvar

import (
	"encoding/binary"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Kind is a way to store a value. Compiled programs hold these numbers and those
// of the flags, as does inverta_sql.h, so none may change.
type Kind uint8

// The kinds.
const (
	Fixed    Kind = 1  // text, padded with blanks
	String   Kind = 2  // text that ends with a zero byte
	Varying  Kind = 3  // a binary length of Digits bytes, and then text
	Bytes    Kind = 4  // a binary value, padded with zeros on the left
	Integer  Kind = 5  // two's complement, limited to Digits unless that is 0
	Float    Kind = 6  // IEEE 754
	Packed   Kind = 7  // two digits to a byte, and the sign last
	Zoned    Kind = 8  // a digit to a byte
	Boolean  Kind = 9  // a byte that is 0 or 1
	Area     Kind = 10 // an SQLDA, or a buffer that one describes
	Address  Kind = 11 // a pointer to an SQLDA
	Constant Kind = 12 // text that ends with a zero byte, in storage of unknown size
)

// Flags vary a kind.
type Flags uint8

// The flags.
const (
	Unsigned Flags = 1 << iota
	BigEndian
	SignLeading
	SignSeparate
)

// Type is how a variable stores its value.
type Type struct {
	Kind          Kind
	Flags         Flags
	Digits, Scale int
}

// Code returns the kind and the flags as the one number that programs pass.
func (t Type) Code() int { return int(t.Kind) | int(t.Flags)<<8 }

// TypeOf is the inverse of [Type.Code].
func TypeOf(code, digits, scale int) Type { return Type{Kind(code), Flags(code >> 8), digits, scale} }

// IsText reports whether the type holds characters.
func (t Type) IsText() bool {
	return t.Kind == Fixed || t.Kind == String || t.Kind == Varying || t.Kind == Constant
}

// IsExact reports whether the type holds exact numbers.
func (t Type) IsExact() bool { return t.Kind == Integer || t.Kind == Packed || t.Kind == Zoned }

func (t Type) has(flag Flags) bool { return t.Flags&flag != 0 }

// Variable is a program's storage for one value.
type Variable struct {
	Type
	Data []byte
}

// The states that only host variables give rise to.
const (
	NoIndicator        sqlerr.State = "22002"
	ErrorInAssignment  sqlerr.State = "22005"
	InvalidHostContent sqlerr.State = "22023"
)

var nativeIsBig = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// bits returns a binary integer of up to eight bytes, with its sign extended.
func (v Variable) bits() uint64 {
	var n uint64
	for i := range v.Data {
		n = n<<8 | uint64(v.Data[v.position(i)])
	}
	if unused := 64 - 8*len(v.Data); !v.has(Unsigned) {
		n = uint64(int64(n<<unused) >> unused)
	}
	return n
}

func (v Variable) setBits(n uint64) {
	for i := len(v.Data) - 1; i >= 0; i-- {
		v.Data[v.position(i)] = byte(n)
		n >>= 8
	}
}

// position returns where a byte of a binary integer lies, counted from the most significant.
func (v Variable) position(i int) int {
	if v.has(BigEndian) || nativeIsBig {
		return i
	}
	return len(v.Data) - 1 - i
}

// parts returns the length and the room for text of a varying variable.
func (v Variable) parts() (length Variable, text []byte) {
	return Variable{Type{Kind: Integer, Flags: v.Flags}, v.Data[:v.Digits]}, v.Data[v.Digits:]
}

// Check fails if the storage cannot be of the type. No other method may then be called.
func (v Variable) Check() error {
	size, fits := len(v.Data), true
	switch v.Kind {
	case Constant, Area, Address:
	case Fixed, Bytes, String, Boolean:
		fits = size > 0
	case Packed:
		fits = size > 0 && (v.Digits == 0 || size == v.Digits/2+1)
	case Zoned:
		fits = v.digitRoom() > 0 && (v.Digits == 0 || v.digitRoom() == v.Digits)
	case Varying:
		fits = v.Digits > 0 && v.Digits <= min(size, 8)
	case Integer:
		fits = size > 0 && size <= 8
	case Float:
		fits = size == 4 || size == 8
	default:
		fits = false
	}
	if !fits {
		return sqlerr.New(InvalidHostContent, "its type does not go with its length of %d bytes", size)
	}
	return nil
}
