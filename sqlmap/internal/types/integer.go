package types

import (
	"database/sql/driver"
	"strconv"

	"github.com/invertadb/inverta/fdt"
)

func smallIntEntry() entry {
	return integerKind("SMALLINT", map[string]Type{"smallint": SmallIntType, "int2": SmallIntType},
		4, 4, PostgresType{21, "int2", "smallint", 2, "N"})
}

func integerEntry() entry {
	return integerKind("INTEGER", map[string]Type{"integer": IntegerType, "int": IntegerType, "int4": IntegerType},
		4, 9, PostgresType{23, "int4", "integer", 4, "N"})
}

func bigIntEntry() entry {
	return integerKind("BIGINT", map[string]Type{"bigint": BigIntType, "int8": BigIntType},
		8, MaxInt64Digits, PostgresType{20, "int8", "bigint", 8, "N"})
}

// integerKind describes integers that are stored in so many bytes, and that
// include every number of so many digits.
func integerKind(name string, spellings map[string]Type, bytes, digits int, postgres PostgresType) entry {
	format := func(v Value) string { return strconv.FormatInt(v.n, 10) }
	return entry{
		name:      name,
		spellings: spellings,
		widest:    BigInt,
		rep:       RepInt,
		parse: func(text string, t Type) (Value, error) {
			n, err := strconv.ParseInt(text, 10, 64)
			return NewInt(n), numberError(err, text, t.Kind)
		},
		format:  format,
		literal: format,
		compare: compareNumbers,
		field:   storedAs(fdt.Field{Format: fdt.Fixed, Length: bytes}),
		shows: func(_ Type, f *fdt.Field) bool {
			switch f.Format {
			case fdt.Binary:
				return true
			case fdt.Fixed:
				return f.Scale == 0 && f.Length <= bytes
			}
			return f.Format.IsSigned() && f.Scale == 0 && f.Digits() <= digits
		},
		postgres: postgres,
		wireText: func(dst []byte, _ Type, v Value) []byte { return strconv.AppendInt(dst, v.n, 10) },
		wireBinary: func(dst []byte, _ Type, v Value) []byte {
			for shift := 8 * (postgres.Size - 1); shift >= 0; shift -= 8 {
				dst = append(dst, byte(v.n>>shift))
			}
			return dst
		},
		goValue: func(_ Type, v Value) driver.Value { return v.n },
	}
}

// Holds reports whether n is in the range of the integer kind k.
func (k Kind) Holds(n int64) bool {
	switch k {
	case SmallInt:
		return n == int64(int16(n))
	case Integer:
		return n == int64(int32(n))
	}
	return true
}
