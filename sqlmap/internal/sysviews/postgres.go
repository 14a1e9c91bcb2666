package sysviews

import (
	_ "embed"
	"slices"
	"strconv"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

//go:embed information_schema.txt
var postgresHeadings string

// informationViews returns our own views and all that PostgreSQL has, with every
// column of those. Our own columns come first, and what nothing fills is NULL or empty.
func informationViews() []view {
	all, more := slices.Concat(standardViews(), adabasViews()), postgresViews()
	for _, heading := range catalog.ParseHeadings(postgresHeadings) {
		isMeant := func(v view) bool { return v.name == heading.Name }
		added := view{name: heading.Name, subjects: nothing}
		if at := slices.IndexFunc(more, isMeant); at >= 0 {
			added = more[at]
		}
		at := slices.IndexFunc(all, isMeant)
		if at < 0 {
			at, all = len(all), append(all, view{name: heading.Name, subjects: added.subjects})
		}
		for _, c := range heading.Columns {
			all[at].complete(c, added.columns)
		}
	}
	return all
}

// complete gives the view a column of that name and type.
func (v *view) complete(wanted *catalog.Column, offered []column) {
	isMeant := func(c column) bool { return c.name == wanted.Name }
	if at := slices.IndexFunc(v.columns, isMeant); at >= 0 {
		v.columns[at].dataType = wanted.Type
		return
	}
	read := func(subject) types.Value { return types.Null }
	if at := slices.IndexFunc(offered, isMeant); at >= 0 {
		read = offered[at].read
	}
	v.columns = append(v.columns, column{wanted.Name, wanted.Type, read})
}

var nothing = listing(one).where(func(subject) bool { return false })

// postgresViews returns what fills the views and columns that only PostgreSQL's
// heading brings. One that adds to a view of ours has no listing.
func postgresViews() []view {
	isUpdatable := func(s subject) bool { return s.table != nil || s.view != nil && s.view.Updatable }
	hierarchy := flag("with_hierarchy", func(s subject) bool { return s.grant.Privilege == catalog.Select })
	byName := func(s subject) bool { return s.grant.Grantee != catalog.Public }
	usages := sequences.then(grantsOn).where(func(s subject) bool { return s.grant.Privilege == catalog.Usage })
	usage := slices.Concat(parties, qualified("object", relationName), constant("object_type", "SEQUENCE"), privilege)
	return append(roleViews(),
		newView("tables", nil, constant("is_typed", "NO")),
		newView("columns", nil, moreOfDataType, identity,
			text("dtd_identifier", func(s subject) string { return strconv.Itoa(s.position) }),
			constant("is_self_referencing", "NO"), constant("is_generated", "NEVER"), flag("is_updatable", isUpdatable)),
		newView("views", nil, flag("is_insertable_into", isUpdatable),
			constant("is_trigger_updatable", "NO"), constant("is_trigger_deletable", "NO"), constant("is_trigger_insertable_into", "NO")),
		newView("table_constraints", nil, constant("enforced", "YES"),
			onlyIf(func(s subject) bool { return s.constraint.Kind == catalog.Unique }, constant("nulls_distinct", "YES"))),
		newView("table_privileges", nil, hierarchy),
		newView("role_table_grants", grantsOnTables.where(byName), parties, tableName, privilege, hierarchy),
		newView("role_column_grants", grantsOnColumns.where(byName), parties, tableName, columnName, privilege),
		newView("usage_privileges", usages, usage),
		newView("role_usage_grants", usages.where(byName), usage),
		newView("constraint_table_usage", constraints.where(func(s subject) bool { return s.constraint.Kind != catalog.Check }).
			then(listing(usedColumns).where(func(s subject) bool { return s.position == 1 })), tableName, constraintName),
		newView("sequences", sequences, qualified("sequence", relationName), sequenceType,
			counting("start_value", "increment", "maximum_value", "minimum_value", "cycle_option", func(s subject) *catalog.Sequence { return s.sequence })),
		newView("routines", views.where(func(s subject) bool { return s.view.External != "" }),
			qualified("specific", relationName), qualified("routine", relationName), constant("routine_type", "PROCEDURE"),
			constant("routine_body", "EXTERNAL"), text("external_name", func(s subject) string { return s.view.External })),
		newView("domains", domains, qualified("domain", func(s subject) catalog.QualifiedName { return s.domain.QualifiedName }),
			dataType, moreOfDataType, text("domain_default", func(s subject) string { return s.column.Default.Text })),
		newView("information_schema_catalog_name", one, constant("catalog_name", CatalogName)),
		newView("character_sets", one, constant("character_set_name", "UTF8"), constant("character_repertoire", "UCS"), constant("form_of_use", "UTF8")),
		newView("collations", one, constant("collation_catalog", CatalogName), constant("collation_schema", "pg_catalog"),
			constant("collation_name", "default"), constant("pad_attribute", "PAD SPACE")),
	)
}

func roleViews() []view {
	users := each(func(s subject) []*catalog.User { return s.catalog.Users() }, func(s *subject, u *catalog.User) { s.account = u })
	own := users.where(func(s subject) bool { return s.catalog.IsMember(s.user, s.account.Name) })
	memberships := own.then(each(func(s subject) []catalog.Membership { return s.account.MemberOf },
		func(s *subject, m catalog.Membership) { s.membership = m }))
	membership := slices.Concat(
		text("grantee", func(s subject) string { return s.account.Name }),
		text("role_name", func(s subject) string { return s.membership.Role }),
		flag("is_grantable", func(s subject) bool { return s.membership.Admin }))
	return []view{
		newView("enabled_roles", users.where(func(s subject) bool { return s.controls(s.account.Name) }),
			text("role_name", func(s subject) string { return s.account.Name })),
		newView("applicable_roles", memberships, membership),
		newView("administrable_role_authorizations", memberships.where(func(s subject) bool { return s.membership.Admin }), membership),
	}
}

var sequences = each(func(s subject) []*catalog.Sequence { return s.catalog.Sequences() },
	func(s *subject, sequence *catalog.Sequence) { s.relation, s.sequence = sequence, sequence },
).where(func(s subject) bool { return s.sees("") })

var sequenceType = slices.Concat(
	text("data_type", func(s subject) string { return s.sequence.Type.Postgres().Spelling }),
	number("numeric_precision", func(s subject) int { return binaryPrecision[s.sequence.Type.Kind] }),
	number("numeric_precision_radix", func(subject) int { return 2 }),
	number("numeric_scale", func(subject) int { return 0 }))

// counting returns the columns that say how a sequence counts.
func counting(start, increment, maximum, minimum, cycle string, of func(subject) *catalog.Sequence) []column {
	spelt := func(name string, read func(*catalog.Sequence) int64) []column {
		return text(name, func(s subject) string { return strconv.FormatInt(read(of(s)), 10) })
	}
	return slices.Concat(
		onlyIf(func(s subject) bool { return of(s) != nil },
			spelt(start, func(q *catalog.Sequence) int64 { return q.Start }),
			spelt(increment, func(q *catalog.Sequence) int64 { return q.Increment }),
			spelt(maximum, func(q *catalog.Sequence) int64 { return q.Max }),
			spelt(minimum, func(q *catalog.Sequence) int64 { return q.Min })),
		flag(cycle, func(s subject) bool { return of(s) != nil && of(s).Cycle }))
}

var identity = slices.Concat(
	flag("is_identity", func(s subject) bool { return s.column.Generated != "" }),
	text("identity_generation", func(s subject) string { return string(s.column.Generated) }),
	counting("identity_start", "identity_increment", "identity_maximum", "identity_minimum", "identity_cycle", func(s subject) *catalog.Sequence {
		if s.column.Generated == "" {
			return nil
		}
		return s.catalog.SequenceByID(s.column.Default.Sequence)
	}))
