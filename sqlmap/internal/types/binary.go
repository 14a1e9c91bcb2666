package types

import (
	"cmp"
	"database/sql/driver"
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/big"
	"strings"

	"github.com/invertadb/inverta/fdt"
)

func binaryEntry() entry {
	return entry{
		name:      "BINARY",
		spellings: map[string]Type{"binary": BinaryType(MaxBinaryBits), "bin": BinaryType(MaxBinaryBits)},
		rep:       RepString,
		parse:     parseBinary,
		format:    func(v Value) string { return strings.ToUpper(hex.EncodeToString([]byte(BinaryType(0).Pad(v.s)))) },
		literal:   func(v Value) string { return "H'" + v.String() + "'" },
		compare:   func(a, b Value) int { return compareMagnitudes(a.s, b.s) },
		key:       func(dst []byte, _ Type, v Value) []byte { return appendMagnitudeKey(dst, v.s) },
		field:     func(t Type) fdt.Field { return fdt.Field{Format: fdt.Binary, Length: (t.Length + 7) / 8} },
		shows:     func(t Type, f *fdt.Field) bool { return f.Format == fdt.Binary && (t.Length+7)/8 == f.Capacity() },
		postgres:  PostgresType{17, "bytea", "bytea", -1, "U"},
		wireText: func(dst []byte, t Type, v Value) []byte {
			return hex.AppendEncode(append(dst, `\x`...), []byte(t.Pad(v.s)))
		},
		wireBinary: func(dst []byte, t Type, v Value) []byte { return append(dst, t.Pad(v.s)...) },
		goValue:    func(t Type, v Value) driver.Value { return []byte(t.Pad(v.s)) },
	}
}

// AsNumber returns the narrowest of INTEGER, BIGINT and DECIMAL that holds every
// value of the binary type t.
func (t Type) AsNumber() Type {
	switch {
	case t.Length == 0:
		return FreeDecimalType
	case t.Length < 32:
		return IntegerType
	case t.Length < 64:
		return BigIntType
	}
	return DecimalType(int(float64(t.Length)*math.Log10(2))+1, 0)
}

// Unsigned returns the decimal whose coefficient has these big-endian bytes.
func Unsigned(bytes []byte, scale int) Value {
	var word [8]byte
	if len(bytes) >= len(word) {
		return NewBigScaled(new(big.Int).SetBytes(bytes), scale)
	}
	copy(word[len(word)-len(bytes):], bytes)
	return NewScaled(int64(binary.BigEndian.Uint64(word[:])), scale)
}

func parseBinary(text string, t Type) (Value, error) {
	if t.Filled {
		return parseByteString(text, t)
	}
	digits := strings.TrimPrefix(strings.TrimPrefix(text, `\x`), "0x")
	b, err := hex.DecodeString(strings.Repeat("0", len(digits)%2) + digits)
	if err != nil {
		return Null, invalidText(text, Binary).WithHint("write hexadecimal digits")
	}
	return NewBinary(b), nil
}

// compareMagnitudes orders big-endian numbers that have no leading zeros.
func compareMagnitudes(a, b string) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b))
}

func appendMagnitudeKey(dst []byte, magnitude string) []byte {
	return append(appendIntKey(dst, int64(len(magnitude))), magnitude...)
}
