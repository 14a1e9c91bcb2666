package sysviews

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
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

func adabasDRelationships(live Live) []view {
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
	for i, v := range all {
		if strings.HasPrefix(v.name, "usr_") {
			all[i] = v.andByName(absent("defowner defgroupname"))
		}
	}
	all = append(all, relationship("col_uses_col", queryViews.where(func(s subject) bool { return s.controls(s.view.Owner) }).then(origins(live)),
		tableColumn, "USES", objectEnd("", "tablename", usedName).within("COLUMN", "columnname", func(s subject) string { return s.use.Columns[0] })))
	for _, r := range adabasDRelations {
		if r.kind != "SNAPSHOT" {
			used := snapshotUses.where(func(s subject) bool { return kindOfUse(s) == r.kind })
			all = append(all, relationship("snp_uses_"+r.short, used, objectEnd("SNAPSHOT", "snapshotname", own), "USES", objectEnd(r.kind, r.column, usedName)))
		}
		if r.kind != "SYNONYM" {
			these := ownRelations.where(func(s subject) bool { return adabasDKind(s) == r.kind })
			all = append(all, relationship(r.short+"_cont_col", these.then(columnsOf), objectEnd(r.kind, r.column, own), "CONTAINS", tableColumn, position))
		}
		used := uses.where(func(s subject) bool { return !s.view.Synonym && kindOfUse(s) == r.kind })
		all = append(all, relationship("vie_uses_"+r.short, used, objectEnd("VIEW", "viewname", own), "USES",
			objectEnd(r.kind, r.column, usedName)))
	}
	return all
}

func usedName(s subject) catalog.QualifiedName { return s.use.QualifiedName }

// origins lists the columns of a view that pass on another, with that as their use.
func origins(live Live) listing {
	return each(func(s subject) []catalog.Use { return live.Origins(s.catalog, s.view) }, func(s *subject, use catalog.Use) {
		s.column, s.use = s.view.Columns[s.position-1], use
	}).where(func(s subject) bool { return s.use.Columns != nil })
}

// snapshotUses lists what the queries of the user's snapshots name.
var snapshotUses = tables.where(func(s subject) bool { return s.controls(s.head().Owner) }).
	then(each(namedBySnapshot, func(s *subject, use catalog.Use) { s.use = use }))

func namedBySnapshot(s subject) (used []catalog.Use) {
	note := s.catalog.Note(s.head().ID, catalog.Snapshot, "")
	if note == nil {
		return nil
	}
	mode, err := dialect.Lookup(note.Mode)
	if err != nil {
		return nil // REFRESH reports it
	}
	query, err := syntax.Parse(note.Text, mode)
	for i := 0; err == nil && i < len(query.Tables); i++ {
		name := s.catalog.WithPath(note.Path).Qualify(note.DefaultSchema, query.Tables[i].Schema, query.Tables[i].Name)
		if !slices.ContainsFunc(used, func(use catalog.Use) bool { return use.QualifiedName == name }) {
			used = append(used, catalog.Use{QualifiedName: name})
		}
	}
	return used
}

func kindOfUse(s subject) string {
	s.setRelation(s.catalog.Relation(s.use.QualifiedName))
	if s.table == nil && s.view == nil {
		return ""
	}
	return adabasDKind(s)
}
