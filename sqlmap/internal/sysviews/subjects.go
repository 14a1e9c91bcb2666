package sysviews

import (
	"iter"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// subject is what one row tells of. The listings that made it have each set
// their own fields; the others are zero.
type subject struct {
	catalog *catalog.Catalog
	user    string // who asks
	mode    *dialect.Dialect
	home    string // the default schema of who asks
	wanted  string // unless empty, relations of other names may be left out

	observer catalog.Observer // nil outside a session

	account    *catalog.User
	membership catalog.Membership
	database   *catalog.Database
	schema     *catalog.Schema
	statement  *catalog.Statement
	tablespace *catalog.Tablespace
	attribute  catalog.Attribute

	relation   catalog.Relation
	table      *catalog.Table    // the relation, if it is one
	view       *catalog.View     // likewise
	sequence   *catalog.Sequence // likewise
	use        catalog.Use
	grant      catalog.Grant
	constraint *catalog.Constraint
	index      *catalog.Index
	key        catalog.ProcedureKey // for which index stands
	part       catalog.IndexPart
	column     *catalog.Column
	position   int // of the column, index part or field, from 1

	file  *nucleus.File
	field *fdt.Field

	domain *catalog.Domain
	module *catalog.AccessModule
	area   catalog.Area
	fact   Fact
	row    catalog.NamedRow

	// For the tables that measure files: the store, and the place for the first error.
	state   *nucleus.View
	failure *error
}

// listing returns the subjects within one: the tables of the catalog, the
// columns of a table.
type listing func(subject) iter.Seq[subject]

// then lists what inner finds within each subject of l.
func (l listing) then(inner listing) listing {
	return func(s subject) iter.Seq[subject] {
		return func(yield func(subject) bool) {
			for outer := range l(s) {
				for found := range inner(outer) {
					if !yield(found) {
						return
					}
				}
			}
		}
	}
}

func (l listing) where(keep func(subject) bool) listing {
	return func(s subject) iter.Seq[subject] {
		return func(yield func(subject) bool) {
			l(s)(func(found subject) bool { return !keep(found) || yield(found) })
		}
	}
}

// and lists what l finds, and then what other does.
func (l listing) and(other listing) listing {
	return func(s subject) iter.Seq[subject] {
		return slices.Values(slices.AppendSeq(slices.Collect(l(s)), other(s)))
	}
}

// isEmpty reports whether l finds nothing within a subject.
func (l listing) isEmpty(s subject) bool {
	for range l(s) {
		return false
	}
	return true
}

// each lists the items of a subject; set notes one of them in a copy of it.
func each[T any](items func(subject) []T, set func(*subject, T)) listing {
	return func(within subject) iter.Seq[subject] {
		return func(yield func(subject) bool) {
			s := within
			for i, item := range items(s) {
				s.position = i + 1
				set(&s, item)
				if !yield(s) {
					return
				}
			}
		}
	}
}

func (s *subject) setRelation(r catalog.Relation) {
	s.relation = r
	s.table, _ = r.(*catalog.Table)
	s.view, _ = r.(*catalog.View)
}

func (s subject) head() *catalog.Heading { return s.relation.Head() }

func (s subject) controls(owner string) bool { return s.catalog.Controls(s.user, owner) }

func (s subject) sees(column string) bool { return s.catalog.Visible(s.user, s.relation, column) }

// seesAll reports whether the user has some privilege on each of the columns.
func (s subject) seesAll(columns []string) bool {
	return !slices.ContainsFunc(columns, func(name string) bool { return !s.sees(name) })
}

// Listings within the catalog.
var (
	accounts = each(func(s subject) []*catalog.User { return s.catalog.Users() },
		func(s *subject, u *catalog.User) { s.account = u },
	).where(func(s subject) bool { return s.controls(s.account.Name) })

	databases = each(func(s subject) []*catalog.Database { return s.catalog.Databases() },
		func(s *subject, d *catalog.Database) { s.database = d })

	schemas = each(func(s subject) []*catalog.Schema { return s.catalog.Schemas() },
		func(s *subject, schema *catalog.Schema) { s.schema = schema },
	).where(func(s subject) bool {
		return s.controls(s.schema.Owner) ||
			!relations.where(func(r subject) bool { return r.head().Schema == s.schema.Name }).isEmpty(s)
	})

	statements = each(func(s subject) []*catalog.Statement { return s.catalog.Statements() },
		func(s *subject, statement *catalog.Statement) { s.statement = statement },
	).where(func(s subject) bool { return s.controls(s.statement.Owner) })

	tablespaces = each(func(s subject) []*catalog.Tablespace { return s.catalog.Tablespaces() },
		func(s *subject, space *catalog.Tablespace) { s.tablespace = space },
	).where(func(s subject) bool { return s.controls(s.catalog.Schema(s.tablespace.Schema).Owner) })

	files = each(func(s subject) []*nucleus.File { return s.catalog.Files() },
		func(s *subject, f *nucleus.File) { s.file = f })

	relations = each(func(s subject) []catalog.Relation { return s.catalog.AllRelations() },
		(*subject).setRelation,
	).where(func(s subject) bool {
		return (s.wanted == "" || types.CompareText(s.wanted, s.head().Name) == 0) && s.sees("")
	})

	tables = relations.where(func(s subject) bool { return s.table != nil })
	views  = relations.where(func(s subject) bool { return s.view != nil })

	constraints = tables.then(each(func(s subject) []*catalog.Constraint { return s.table.Constraints },
		func(s *subject, k *catalog.Constraint) { s.constraint = k },
	)).where(func(s subject) bool {
		ofIndex := s.constraint.OfIndex || s.constraint.Implied // to PostgreSQL that is no constraint
		return s.seesAll(s.constraint.Columns) && (!ofIndex || s.mode != dialect.Postgres)
	})

	indexes = tables.then(each(func(s subject) []*catalog.Index { return s.table.Indexes },
		func(s *subject, x *catalog.Index) { s.index = x },
	)).where(func(s subject) bool { return s.seesAll(s.index.ColumnNames()) })

	uses = views.where(func(s subject) bool { return s.controls(s.view.Owner) }).
		then(each(func(s subject) []catalog.Use { return s.view.Uses },
			func(s *subject, use catalog.Use) { s.use = use }))

	grants = relations.then(grantsOn)
)

// grantsOn lists the grants on a relation that concern the user.
var grantsOn = each(grantsOf, func(s *subject, g catalog.Grant) { s.grant = g }).where(func(s subject) bool {
	return s.controls(s.head().Owner) || s.grant.Grantor == s.user || s.catalog.Gives(s.grant, s.user, s.grant.Privilege)
})

// columnsOf lists the columns of a relation that the user may know of.
var columnsOf = each(func(s subject) []*catalog.Column { return s.head().Columns },
	func(s *subject, c *catalog.Column) { s.column = c },
).where(func(s subject) bool { return s.sees(s.column.Name) })

// named lists columns by their names alone.
func named(names func(subject) []string) listing {
	return each(names, func(s *subject, name string) { s.column = &catalog.Column{Name: name} })
}

// grantsOf returns the grants on a relation, after those that its owner needs none for.
func grantsOf(s subject) []catalog.Grant {
	var all []catalog.Grant
	owner := s.head().Owner
	for _, p := range catalog.PrivilegesOn(s.relation) {
		if s.table != nil || s.sequence != nil || s.view != nil && s.view.Offers(p) {
			all = append(all, catalog.Grant{
				Grantor: owner, Grantee: owner, Privilege: p, Grantable: s.catalog.MayGrant(owner, p, s.relation, ""),
			})
		}
	}
	return append(all, s.catalog.Grants(s.relation)...)
}

// referencedKey returns the table and key that a foreign key refers to, or nil
// if they are gone or the user may not know of them.
func (s subject) referencedKey() (*catalog.Table, *catalog.Constraint) {
	target, err := s.catalog.Referenced(s.constraint)
	s.relation = target
	if err != nil || !s.seesAll(s.constraint.ReferencedColumns) {
		return nil, nil
	}
	return target, target.Key(s.constraint.ReferencedColumns)
}
