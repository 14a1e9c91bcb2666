package sysviews

import (
	"iter"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
)

// Columns that several views have.
var (
	tableName  = qualified("table", relationName)
	columnName = text("column_name", func(s subject) string { return s.column.Name })
	position   = number("ordinal_position", func(s subject) int { return s.position })

	constraintName = qualified("constraint", func(s subject) catalog.QualifiedName {
		return catalog.QualifiedName{Schema: s.table.Schema, Name: s.constraint.Name}
	})
)

func relationName(s subject) catalog.QualifiedName { return s.head().QualifiedName }

// standardViews returns the views that the SQL standard defines.
func standardViews() []view {
	return slices.Concat(relationViews(), constraintViews(), privilegeViews())
}

func relationViews() []view {
	usage := slices.Concat(
		qualified("view", func(s subject) catalog.QualifiedName { return s.view.QualifiedName }),
		qualified("table", func(s subject) catalog.QualifiedName { return s.use.QualifiedName }))
	return []view{
		newView("schemata", schemas,
			constant("catalog_name", CatalogName),
			text("schema_name", func(s subject) string { return s.schema.Name }),
			text("schema_owner", func(s subject) string { return s.schema.Owner })),
		newView("tables", relations, tableName,
			text("table_type", tableType),
			flag("is_insertable_into", func(s subject) bool { return s.table != nil || s.view != nil && s.view.Updatable }),
			text("table_owner", func(s subject) string { return s.head().Owner }),
			ofTables(tableMapping)),
		newView("columns", relations.then(columnsOf), tableName, columnName, position,
			onlyIf(func(s subject) bool { return s.column.Generated == "" }, text("column_default", columnDefault)),
			flag("is_nullable", func(s subject) bool { return !s.column.NotNull }),
			dataType,
			ofTables(columnMapping)).byTable(),
		newView("views", views, tableName,
			text("view_definition", viewDefinition),
			text("check_option", checkOption),
			flag("is_updatable", func(s subject) bool { return s.view.Updatable })),
		newView("view_table_usage", uses, usage),
		newView("view_column_usage", uses.then(named(func(s subject) []string { return s.use.Columns })), usage, columnName),
	}
}

func tableType(s subject) string {
	if s.table != nil {
		return "BASE TABLE"
	}
	return "VIEW"
}

// viewDefinition is for the owner only, since it names what others may not see.
func viewDefinition(s subject) string {
	if !s.controls(s.view.Owner) {
		return ""
	}
	return s.view.Query.Text
}

func checkOption(s subject) string {
	switch {
	case s.view.LocalCheck:
		return "LOCAL"
	case s.view.CheckOption:
		return "CASCADED"
	}
	return "NONE"
}

func constraintViews() []view {
	ofKind := func(kinds ...catalog.ConstraintKind) listing {
		return constraints.where(func(s subject) bool { return slices.Contains(kinds, s.constraint.Kind) })
	}
	own := named(func(s subject) []string { return s.constraint.Columns })
	return []view{
		newView("table_constraints", constraints, constraintName, tableName,
			text("constraint_type", func(s subject) string { return string(s.constraint.Kind) }),
			flag("is_deferrable", func(s subject) bool { return s.constraint.Deferrable }),
			flag("initially_deferred", func(s subject) bool { return s.constraint.Deferred }),
			text("index_name", func(s subject) string { return s.constraint.Index })),
		newView("key_column_usage", ofKind(catalog.PrimaryKey, catalog.Unique, catalog.ForeignKey).then(own),
			constraintName, tableName, columnName, position,
			positive("position_in_unique_constraint", positionInKey)),
		newView("referential_constraints", ofKind(catalog.ForeignKey), constraintName,
			qualified("unique_constraint", referencedName),
			constant("match_option", "NONE"),
			text("update_rule", func(s subject) string { return string(s.constraint.OnUpdate) }),
			text("delete_rule", func(s subject) string { return string(s.constraint.OnDelete) }),
			flag("is_nested", func(s subject) bool { return s.constraint.Nested })),
		newView("check_constraints", ofKind(catalog.Check), constraintName,
			text("check_clause", func(s subject) string { return s.constraint.Condition.Text })),
		newView("constraint_column_usage", constraints.then(usedColumns), tableName, columnName, constraintName),
	}
}

// usedColumns lists the columns that a constraint uses: for a foreign key,
// those of the table it refers to.
func usedColumns(s subject) iter.Seq[subject] {
	names := s.constraint.Columns
	if s.constraint.Kind == catalog.ForeignKey {
		target, key := s.referencedKey()
		s.relation, names = target, s.constraint.ReferencedColumns
		if key == nil {
			names = nil
		}
	}
	return named(func(subject) []string { return names })(s)
}

func positionInKey(s subject) int {
	if _, key := s.referencedKey(); key != nil {
		return 1 + slices.Index(key.Columns, s.constraint.ReferencedColumns[s.position-1])
	}
	return 0
}

func referencedName(s subject) catalog.QualifiedName {
	if target, key := s.referencedKey(); key != nil {
		return catalog.QualifiedName{Schema: target.Schema, Name: key.Name}
	}
	return catalog.QualifiedName{}
}

// What the views of privileges share.
var (
	parties = slices.Concat(
		text("grantor", func(s subject) string { return s.grant.Grantor }),
		text("grantee", grantee))
	privilege = slices.Concat(
		text("privilege_type", func(s subject) string { return string(s.grant.Privilege) }),
		flag("is_grantable", func(s subject) bool { return s.grant.Grantable }))

	grantsOnTables  = grants.where(func(s subject) bool { return s.grant.Column == "" })
	grantsOnColumns = grants.then(columnsOf).where(func(s subject) bool {
		return s.grant.Privilege != catalog.Delete && s.grant.Covers(s.column.Name)
	})
)

func privilegeViews() []view {
	return []view{
		newView("table_privileges", grantsOnTables, parties, tableName, privilege),
		newView("column_privileges", grantsOnColumns, parties, tableName, columnName, privilege).byTable(),
	}
}

func grantee(s subject) string {
	if s.grant.Grantee == catalog.Public {
		return "PUBLIC"
	}
	return s.grant.Grantee
}
