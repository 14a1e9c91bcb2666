package sysviews

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var idmsTypeCodes = map[types.Kind]int{
	types.Char: 1, types.Numeric: 2, types.Decimal: 3, types.Integer: 4, types.SmallInt: 5, types.Real: 7, types.Double: 8,
	types.Date: 9, types.Time: 9, types.Timestamp: 9, types.VarChar: 12, types.Text: 12, types.BigInt: 130, types.Binary: 135,
}

func yesNo(name string, read func(subject) bool) []column { return either(name, "Y", "N", read) }

// idmsKind returns T for a table, V for a view, and R or P for a procedure of one row or of many.
func idmsKind(r catalog.Relation) string {
	switch v, is := r.(*catalog.View); {
	case !is:
		return "T"
	case v.External == "":
		return "V"
	case v.ManyRows:
		return "P"
	}
	return "R"
}

func idmsViews() []view {
	schema, table, sequence := shown("schema", schemaOf), shown("table", nameOf), number("sequence", positionOf)
	ofTable := func(count func(subject, *catalog.Table) int) func(subject) int {
		return func(s subject) int {
			if s.table == nil {
				return 0
			}
			return count(s, s.table)
		}
	}
	part := slices.Concat(sequence, number("number", func(s subject) int { return s.head().ColumnIndex(s.part.Column) + 1 }),
		shown("column", func(s subject) string { return s.part.Column }), either("sortorder", "D", "A", func(s subject) bool { return s.part.Descending }))
	// The index of a linked constraint has its columns, and then those of its order.
	orderKeys := references.then(each(func(s subject) []catalog.IndexPart {
		if link := s.table.Index(syntax.LinkName(s.constraint.Name)); link != nil {
			return link.Parts[min(len(s.constraint.Columns), len(link.Parts)):]
		}
		return nil
	}, func(s *subject, p catalog.IndexPart) { s.part = p }))
	texts := checkRules.and(queryViews.where(func(s subject) bool { return s.controls(s.view.Owner) }))
	modules := each(func(s subject) []*catalog.AccessModule { return s.catalog.AccessModules() }, func(s *subject, m *catalog.AccessModule) { s.module = m }).
		where(func(s subject) bool { return s.controls(s.module.Owner) })
	return []view{
		newView("schema", schemas.where(func(s subject) bool { return !s.schema.System }),
			shown("name", func(s subject) string { return s.schema.Name }), shown("cuser", func(s subject) string { return s.schema.Owner })),
		newView("table", ownRelations, schema, shown("name", nameOf), text("type", func(s subject) string { return idmsKind(s.relation) }),
			yesNo("updatable", func(s subject) bool { return s.table != nil || s.view.Updatable }),
			yesNo("checkopt", func(s subject) bool { return s.view != nil && s.view.CheckOption }),
			shown("cuser", func(s subject) string { return s.head().Owner }),
			number("numcols", func(s subject) int { return len(s.head().Columns) }),
			number("numindexes", ofTable(func(_ subject, t *catalog.Table) int { return len(t.Indexes) })),
			number("numreferenced", ofTable(func(s subject, t *catalog.Table) int { return len(s.catalog.Referrers(t)) }))),
		newView("column", ownRelations.then(columnsOf), shown("name", nameOfColumn), number("number", positionOf), schema, table,
			text("type", func(s subject) string { return s.column.Type.Kind.Listed().String() }),
			positive("typecode", func(s subject) int { return idmsTypeCodes[s.column.Type.Kind.Listed()] }),
			number("precision", func(s subject) int { return s.column.Type.Precision }), number("scale", func(s subject) int { return s.column.Type.Scale }),
			yesNo("nulls", func(s subject) bool { return !s.column.NotNull }), yesNo("default", func(s subject) bool { return s.column.Default.SQL() != "" })),
		newView("index", indexes, shown("name", indexName), schema, table, number("numcolumns", func(s subject) int { return len(s.index.Parts) }),
			yesNo("unique", func(s subject) bool { return s.index.Unique })),
		newView("indexkey", indexColumns, shown("name", indexName), schema, table, part),
		newView("constraint", references, schema, shown("name", keyName),
			shown("refschema", func(s subject) string { return s.constraint.References.Schema }), shown("reftable", func(s subject) string { return s.constraint.References.Name }),
			shown("tabschema", schemaOf), table, number("numcolumns", func(s subject) int { return len(s.constraint.Columns) }),
			either("type", "L", "U", func(s subject) bool { return s.table.Index(syntax.LinkName(s.constraint.Name)) != nil })),
		newView("constkey", keyColumns, schema, shown("name", keyName), sequence,
			shown("refcolumn", func(s subject) string { return s.constraint.ReferencedColumns[s.position-1] }),
			number("number", func(s subject) int { return s.head().ColumnIndex(s.column.Name) + 1 }), shown("column", nameOfColumn)),
		newView("orderkey", orderKeys, schema, shown("constraint", keyName), part),
		newView("viewdep", uses, schema, shown("name", nameOf), sequence,
			shown("refschema", func(s subject) string { return s.use.Schema }), shown("reftable", func(s subject) string { return s.use.Name }),
			text("reftype", func(s subject) string { return idmsKind(s.catalog.Relation(s.use.QualifiedName)) })),
		newView("syntax", texts, schema, table, either("type", "V", "C", func(s subject) bool { return s.view != nil }),
			text("syntax", func(s subject) string {
				if s.view != nil {
					return s.view.Query.Text
				}
				return s.constraint.Condition.Text
			})),
		newView("am", modules, shown("name", func(s subject) string { return s.module.Name }),
			number("version", func(s subject) int { return s.module.Version }), shown("schema", func(s subject) string { return s.module.Schema })),
	}
}
