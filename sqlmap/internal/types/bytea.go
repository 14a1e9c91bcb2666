package types

import (
	"database/sql/driver"
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// A BYTEA is a string of bytes, each of which counts. A BINARY is a number.

func byteaEntry() entry {
	return entry{
		name:       "BYTEA",
		spellings:  map[string]Type{"bytea": ByteaType},
		rep:        RepString,
		parse:      parseBytea,
		format:     func(v Value) string { return `\x` + hex.EncodeToString([]byte(v.s)) },
		compare:    func(a, b Value) int { return strings.Compare(a.s, b.s) },
		key:        appendBytesKey,
		field:      storedAs(fdt.Field{Format: fdt.Alpha, Options: fdt.LB}),
		shows:      func(_ Type, f *fdt.Field) bool { return f.Format == fdt.Alpha && f.Has(fdt.LB) && !f.Has(fdt.NV) },
		postgres:   PostgresType{17, "bytea", "bytea", -1, "U"},
		wireBinary: appendBytes,
		goValue:    func(_ Type, v Value) driver.Value { return []byte(v.s) },
	}
}

// ByteaType is BYTEA.
var ByteaType = Type{Kind: Bytea}

// NewBytea returns the BYTEA with the bytes of s.
func NewBytea(s string) Value { return Value{kind: Bytea, s: s} }

func appendBytes(dst []byte, _ Type, v Value) []byte { return append(dst, v.s...) }

// appendBytesKey ends the key with two zeros, and follows every other zero with a one.
func appendBytesKey(dst []byte, _ Type, v Value) []byte {
	dst = append(append(dst, keyZero), strings.ReplaceAll(v.s, "\x00", "\x00\x01")...)
	return append(dst, 0, 0)
}

// parseBytea reads hexadecimal digits after \x, and otherwise the escape form.
func parseBytea(text string, t Type) (Value, error) {
	if t.Filled {
		return parseByteString(text, ByteString(0))
	}
	if digits, isHex := strings.CutPrefix(text, `\x`); isHex {
		return ByteaOfHex(digits)
	}
	return ByteaOfEscapes(text)
}

// ByteaOfHex reads pairs of hexadecimal digits, with any white space between them.
func ByteaOfHex(digits string) (Value, error) {
	bytes := make([]byte, 0, len(digits)/2)
	for pairs := range strings.FieldsSeq(digits) {
		var err error
		if bytes, err = hex.AppendDecode(bytes, []byte(pairs)); err != nil {
			return Null, sqlerr.New(sqlerr.InvalidParameterValue, "%s is not hexadecimal", Excerpt(digits)).
				WithHint("write two hexadecimal digits for each byte")
		}
	}
	return NewBytea(string(bytes)), nil
}

// ByteaOfEscapes reads text in which \\ is a backslash, and \ooo a byte in octal.
func ByteaOfEscapes(text string) (Value, error) {
	const octalDigits = 3
	var bytes []byte
	for rest := text; ; {
		plain, escape, found := strings.Cut(rest, `\`)
		bytes = append(bytes, plain...)
		if !found {
			return NewBytea(string(bytes)), nil
		}
		if strings.HasPrefix(escape, `\`) {
			bytes, rest = append(bytes, '\\'), escape[1:]
			continue
		}
		b, err := strconv.ParseUint(escape[:min(octalDigits, len(escape))], 8, 8)
		if err != nil || len(escape) < octalDigits {
			return Null, invalidText(text, Bytea).WithHint(`follow a backslash with another, or with three octal digits`)
		}
		bytes, rest = append(bytes, byte(b)), escape[octalDigits:]
	}
}
