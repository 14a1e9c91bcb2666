package types

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// ByteString returns CHAR(n) BYTE, or with 0 the type of such strings of any length.
//
// All values of a length are filled to that length. So a BINARY, which is a number, orders
// them as strings, and holds them if it can. Longer ones are a BYTEA.
func ByteString(n int) Type {
	if n == 0 || 8*n > MaxBinaryBits {
		return Type{Kind: Bytea, Filled: true, Length: 8 * n}
	}
	return Type{Kind: Binary, Filled: true, Length: 8 * n}
}

// Bytes returns the length of a BINARY or a byte string in bytes.
func (t Type) Bytes() int { return (t.Length + 7) / 8 }

// FillBytes returns some bytes as a value of ByteString(n). Zeros at their end do not count.
func FillBytes(bytes string, n int) (Value, error) {
	bytes = strings.TrimRight(bytes, "\x00")
	if n == 0 {
		return NewBytea(bytes), nil
	}
	if len(bytes) > n {
		return Null, sqlerr.New(sqlerr.StringTruncation, "%d bytes are too many for %s", len(bytes), ByteString(n))
	}
	bytes += strings.Repeat("\x00", n-len(bytes))
	if ByteString(n).Kind == Binary {
		return NewBinary([]byte(bytes)), nil
	}
	return NewBytea(bytes), nil
}

// parseByteString reads hexadecimal digits.
func parseByteString(text string, t Type) (Value, error) {
	digits := strings.TrimPrefix(strings.TrimPrefix(strings.TrimSpace(text), `\x`), "0x")
	v, err := ByteaOfHex(strings.Repeat("0", len(digits)%2) + digits)
	if err != nil {
		return Null, err
	}
	return FillBytes(v.s, t.Bytes())
}

// IsLong reports whether t is a text or a string of bytes without a limit, which Adabas D calls LONG.
func (t Type) IsLong() bool { return t.Kind == Text || t.Kind == Bytea && !t.Filled }
