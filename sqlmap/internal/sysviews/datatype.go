package sysviews

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// kinds describes each kind of type as PostgreSQL's information schema does,
// which is what tools look for. Bits is the precision of a binary number.
var kinds = map[types.Kind]struct {
	name, udt string
	bits      int
}{
	types.Boolean:   {name: "boolean", udt: "bool"},
	types.SmallInt:  {"smallint", "int2", 16},
	types.Integer:   {"integer", "int4", 32},
	types.BigInt:    {"bigint", "int8", 64},
	types.Numeric:   {name: "numeric", udt: "numeric"},
	types.Decimal:   {name: "numeric", udt: "numeric"},
	types.Real:      {"real", "float4", 24},
	types.Double:    {"double precision", "float8", 53},
	types.Char:      {name: "character", udt: "bpchar"},
	types.VarChar:   {name: "character varying", udt: "varchar"},
	types.Text:      {name: "text", udt: "text"},
	types.Binary:    {name: "bytea", udt: "bytea"},
	types.Date:      {name: "date", udt: "date"},
	types.Time:      {name: "time without time zone", udt: "time"},
	types.Timestamp: {name: "timestamp without time zone", udt: "timestamp"},
	types.Interval:  {name: "interval", udt: "interval"},
}

// dataType is the columns that describe the type of a column.
var dataType = slices.Concat(
	text("data_type", func(s subject) string { return kinds[s.column.Type.Outward()].name }),
	positive("character_maximum_length", func(s subject) int { return s.column.Type.Length }),
	positive("numeric_precision", func(s subject) int {
		return s.column.Type.Precision + kinds[s.column.Type.Kind].bits
	}),
	optional("numeric_precision_radix", func(s subject) (int, bool) {
		if s.column.Type.Kind.IsDecimal() {
			return 10, true
		}
		return 2, s.column.Type.Kind.IsNumber()
	}),
	optional("numeric_scale", func(s subject) (int, bool) {
		t := s.column.Type
		return t.Scale, t.Kind.IsExact() && !t.IsFree()
	}),
	text("udt_name", func(s subject) string { return kinds[s.column.Type.Outward()].udt }),
	text("declared_type", func(s subject) string {
		if s.table != nil {
			return s.column.TypeName()
		}
		return s.column.Type.String()
	}))
