package pgcatalog

import (
	"fmt"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Type is one of PostgreSQL's types.
type Type struct {
	OID      uint32
	Name     string // as in pg_type
	Spelling string // as format_type gives it
	Size     int16  // -1 if it varies
	Category string
	Ours     types.Type
}

// Types lists those that clients meet. The first for each of ours is the one that stands for it.
var Types = []Type{
	{16, "bool", "boolean", 1, "B", types.BooleanType},
	{17, "bytea", "bytea", -1, "U", types.BinaryType(0)},
	{20, "int8", "bigint", 8, "N", types.BigIntType},
	{21, "int2", "smallint", 2, "N", types.SmallIntType},
	{23, "int4", "integer", 4, "N", types.IntegerType},
	{25, "text", "text", -1, "S", types.TextType},
	{700, "float4", "real", 4, "N", types.RealType},
	{701, "float8", "double precision", 8, "N", types.DoubleType},
	{1042, "bpchar", "character", -1, "S", types.CharType(0)},
	{1043, "varchar", "character varying", -1, "S", types.VarCharType(0)},
	{1082, "date", "date", 4, "D", types.DateType},
	{1083, "time", "time without time zone", 8, "D", types.TimeType},
	{1114, "timestamp", "timestamp without time zone", 8, "D", types.TimestampType},
	{1186, "interval", "interval", 16, "T", types.IntervalType},
	{1700, "numeric", "numeric", -1, "N", types.FreeDecimalType},
	{19, "name", "name", 64, "S", types.TextType},
	{26, "oid", "oid", 4, "N", types.BigIntType},
	{1184, "timestamptz", "timestamp with time zone", 8, "D", types.TimestampType},
}

// TypeWithOID returns a type by its number, or nil.
func TypeWithOID(oid uint32) *Type {
	for i := range Types {
		if Types[i].OID == oid {
			return &Types[i]
		}
	}
	return nil
}

// headerSize is what PostgreSQL adds to each length in a type modifier.
const headerSize = 4

// TypeOf returns the type that stands for one of ours, with its modifier.
func TypeOf(t types.Type) (_ *Type, modifier int32) {
	kind, modifier := t.Outward(), -1
	switch {
	case kind == types.Unknown:
		kind = types.Text
	case kind.IsDecimal():
		if kind = types.Decimal; !t.IsFree() {
			modifier = int32(t.Precision<<16|t.Scale) + headerSize
		}
	case kind.IsText() && t.Length > 0:
		modifier = int32(t.Length) + headerSize
	}
	for i := range Types {
		if Types[i].Ours.Kind == kind {
			return &Types[i], modifier
		}
	}
	return TypeOf(types.TextType)
}

func (t *Type) format(modifier int64) string {
	switch modifier -= headerSize; {
	case modifier < 0:
		return t.Spelling
	case t.Ours.Kind.IsDecimal():
		return fmt.Sprintf("%s(%d,%d)", t.Spelling, modifier>>16, modifier&0xFFFF)
	}
	return fmt.Sprintf("%s(%d)", t.Spelling, modifier)
}
