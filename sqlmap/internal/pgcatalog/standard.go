package pgcatalog

import (
	"cmp"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// typeFacts returns the functions of information_schema that take a type and its
// modifier. Each is NULL for the types that it does not apply to.
func typeFacts() library {
	fact := func(read func(t *pgType, modifier int64) (n int64, applies bool)) []signature {
		return define("nn", types.IntegerType, func(c *call) types.Value {
			if t := builtins().byOID[uint32(c.args[0].Int())]; t != nil {
				if n, applies := read(t, c.args[1].Int()); applies {
					return number(n)
				}
			}
			return types.Null
		})
	}
	bits := map[string]int64{"int2": 16, "int4": 32, "int8": 64, "float4": 24, "float8": 53}
	return library{
		"_pg_char_max_length": fact(func(t *pgType, modifier int64) (int64, bool) {
			return modifier - headerSize, t.category == "S" && modifier >= headerSize
		}),
		"_pg_char_octet_length": fact(func(t *pgType, modifier int64) (int64, bool) {
			const longest = 1 << 30
			return cmp.Or(utf8.UTFMax*max(modifier-headerSize, 0), longest), t.category == "S" && t.size < 0
		}),
		"_pg_numeric_precision": fact(func(t *pgType, modifier int64) (int64, bool) {
			if t.name == "numeric" {
				return (modifier - headerSize) >> 16, modifier >= 0
			}
			return bits[t.name], bits[t.name] > 0
		}),
		"_pg_numeric_precision_radix": fact(func(t *pgType, _ int64) (int64, bool) {
			if t.name == "numeric" {
				return 10, true
			}
			return 2, bits[t.name] > 0
		}),
		"_pg_numeric_scale": fact(func(t *pgType, modifier int64) (int64, bool) {
			if t.name == "numeric" {
				return (modifier - headerSize) & 0xFFFF, modifier >= 0
			}
			return 0, t.name == "int2" || t.name == "int4" || t.name == "int8"
		}),
		"_pg_datetime_precision": fact(func(t *pgType, modifier int64) (int64, bool) {
			if t.name == "date" {
				return 0, true
			}
			return min(modifier&0xFFFF, types.MaxFraction), t.category == "D" || t.category == "T"
		}),
	}
}
