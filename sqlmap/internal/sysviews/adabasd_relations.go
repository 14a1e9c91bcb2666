package sysviews

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
)

// end is one end of a relationship between two objects: their type, and the
// columns that name one, without the prefix DEF or REF.
type end struct {
	kind    string
	columns []column
}

func (e end) prefixed(prefix string) []column {
	columns := slices.Concat(constant("objtype", e.kind), e.columns)
	for i := range columns {
		columns[i].name = prefix + columns[i].name
	}
	return columns
}

func (e end) within(kind, name string, read func(subject) string) end {
	return end{kind, slices.Concat(e.columns, shown(name, read))}
}

func objectEnd(kind, name string, read func(subject) catalog.QualifiedName) end {
	owner := end{columns: shown("owner", func(s subject) string { return read(s).Schema })}
	return owner.within(kind, name, func(s subject) string { return read(s).Name })
}

func userEnd(read func(subject) string) end {
	return end{}.within("USER", "username", read)
}

func relationship(name string, subjects listing, from end, verb string, to end, more ...[]column) view {
	return newView(name, subjects, from.prefixed("def"), constant("reltype", verb), to.prefixed("ref"), slices.Concat(more...)).andByName(absent(whenCreated))
}

// The kinds of relation, as the names of tables and of columns have them.
var adabasDRelations = []struct{ short, kind, column string }{
	{"tab", "TABLE", "tablename"}, {"vie", "VIEW", "viewname"}, {"snp", "SNAPSHOT", "snapshotname"}, {"syn", "SYNONYM", "synonymname"},
}

func adabasDRelationships() []view {
	own := func(s subject) catalog.QualifiedName { return s.head().QualifiedName }
	table := objectEnd("TABLE", "tablename", own)
	tableColumn := table.within("COLUMN", "columnname", nameOfColumn)
	foreignKey := table.within("FOREIGNKEY", "fkeyname", keyName)
	parent := objectEnd("TABLE", "tablename", func(s subject) catalog.QualifiedName { return s.constraint.References })
	position := number("pos", positionOf)
	grantee := userEnd(func(s subject) string { return s.grant.Grantee })
	privilege := text("privileges", func(s subject) string {
		return string(s.grant.Privilege[:3]) + map[bool]string{true: "+"}[s.grant.Grantable]
	})
	all := []view{
		relationship("ind_uses_col", indexColumns, table.within("INDEX", "indexname", indexName), "USES",
			table.within("COLUMN", "columnname", func(s subject) string { return s.part.Column }),
			uniqueType, position, either("sort", "DESC", "ASC", func(s subject) bool { return s.part.Descending })),
		relationship("col_refs_dom", ownRelations.then(columnsOf).where(func(s subject) bool { return domainOf(s).Name != "" }),
			tableColumn, "REFERS", objectEnd("DOMAIN", "domainname", domainOf)),
		relationship("tab_uses_con", checkRules, table, "USES", table.within("CONSTRAINT", "constraintname", keyName)),
		relationship("fok_refs_tab", references, foreignKey, "REFERS", parent),
		relationship("fok_uses_col", keyColumns, foreignKey, "USES", tableColumn),
		relationship("fkc_refs_col", keyColumns, tableColumn.within("FOREIGNKEYCOLUMN", "fkeyname", keyName), "REFERS",
			parent.within("COLUMN", "columnname", func(s subject) string { return s.constraint.ReferencedColumns[s.position-1] }), deleteRule),
		relationship("syn_refs_tab", synonyms, objectEnd("SYNONYM", "synonymname", own), "REFERS",
			objectEnd("TABLE", "tablename", func(s subject) catalog.QualifiedName { return s.view.Uses[0].QualifiedName })),
		relationship("usr_owns_dom", domains, userEnd(func(s subject) string { return s.domain.Owner }), "OWNS",
			objectEnd("DOMAIN", "domainname", func(s subject) catalog.QualifiedName { return s.domain.QualifiedName })),
		relationship("usr_owns_usr", knownUsers.where(func(s subject) bool { return s.account.Name != catalog.DBA }),
			userEnd(creatorOf), "OWNS", userEnd(func(s subject) string { return s.account.Name })),
		relationship("usr_uses_tab", grants.where(func(s subject) bool { return s.grant.Column == "" }), grantee, "USES", table, privilege),
		relationship("usr_uses_col", grants.then(columnsOf).where(func(s subject) bool { return s.grant.Column == "" || s.grant.Column == s.column.Name }),
			grantee, "USES", tableColumn, privilege),
	}
	for _, r := range adabasDRelations {
		if r.kind != "SYNONYM" {
			these := ownRelations.where(func(s subject) bool { return adabasDKind(s) == r.kind })
			all = append(all, relationship(r.short+"_cont_col", these.then(columnsOf), objectEnd(r.kind, r.column, own), "CONTAINS", tableColumn, position))
		}
		used := uses.where(func(s subject) bool { return !s.view.Synonym && kindOfUse(s) == r.kind })
		all = append(all, relationship("vie_uses_"+r.short, used, objectEnd("VIEW", "viewname", own), "USES",
			objectEnd(r.kind, r.column, func(s subject) catalog.QualifiedName { return s.use.QualifiedName })))
	}
	return all
}

func kindOfUse(s subject) string {
	s.setRelation(s.catalog.Relation(s.use.QualifiedName))
	if s.table == nil && s.view == nil {
		return ""
	}
	return adabasDKind(s)
}
