package sysviews

import (
	"cmp"
	"slices"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// binaryPrecision gives the bits of the numbers that are not decimal.
var binaryPrecision = map[types.Kind]int{types.SmallInt: 16, types.Integer: 32, types.BigInt: 64, types.Real: 24, types.Double: 53}

// dataType is the columns that describe the type of a column as PostgreSQL's
// information schema does, which is what tools look for.
var dataType = slices.Concat(
	text("data_type", dataTypeName),
	positive("character_maximum_length", func(s subject) int { return s.column.Type.Length }),
	positive("numeric_precision", func(s subject) int {
		return s.column.Type.Precision + binaryPrecision[s.column.Type.Kind]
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
	text("udt_name", func(s subject) string { return udtOf(s).Name }),
	text("declared_type", func(s subject) string {
		if s.table != nil {
			return s.column.TypeName()
		}
		return s.column.Type.String()
	}))

// moreOfDataType is the rest of what PostgreSQL says of a type.
var moreOfDataType = slices.Concat(
	optional("character_octet_length", func(s subject) (int, bool) {
		const longest = 1 << 30
		return cmp.Or(utf8.UTFMax*s.column.Type.Length, longest), s.column.Type.Kind.IsText()
	}),
	optional("datetime_precision", func(s subject) (int, bool) {
		t := s.column.Type
		if t.Kind == types.Date {
			return 0, true
		}
		if digits, stated := t.Fraction(); stated {
			return digits, true
		}
		return types.MaxFraction, t.Kind.IsDateTime() || t.Kind == types.Interval
	}),
	constant("udt_catalog", CatalogName),
	text("udt_schema", func(s subject) string { return udtOf(s).Schema }))

func udtOf(s subject) catalog.QualifiedName {
	switch enum := s.catalog.EnumOf(s.column); {
	case enum != nil && s.column.Type.Kind == types.Array:
		return catalog.QualifiedName{Schema: enum.Schema, Name: "_" + enum.Name}
	case enum != nil:
		return enum.QualifiedName
	}
	return catalog.QualifiedName{Schema: "pg_catalog", Name: s.column.Type.Postgres().Name}
}

// dataTypeName is one word for all arrays, and one for all enumerated types. udt_name tells them apart.
func dataTypeName(s subject) string {
	if s.column.Type.Postgres().Category == "A" {
		return "ARRAY"
	}
	if s.catalog.EnumOf(s.column) != nil {
		return "USER-DEFINED"
	}
	return s.column.Type.Postgres().Spelling
}

// columnDefault leaves out the schema of a sequence that needs none.
func columnDefault(s subject) string {
	drawn := s.catalog.SequenceByID(s.column.Default.Sequence)
	if drawn != nil && s.catalog.Qualify(s.home, "", drawn.Name) == drawn.QualifiedName {
		return "nextval(" + syntax.QuoteString(syntax.QuoteName(drawn.Name)) + "::regclass)"
	}
	return s.column.Default.SQL()
}
