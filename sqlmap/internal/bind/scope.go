package bind

import (
	"cmp"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// column is a name for a value.
type column struct {
	name       string
	value      expr.Expr
	notNull    bool
	unlabelled bool // the name was made up
	occurrence bool // it is SEQNO(1) or SEQNO(2) in the select list at hand

	// Where the value comes from, if it is a column of a relation.
	relation catalog.Relation
	source   *catalog.Column
	// guarded tells that reading it needs the privilege on source.
	guarded bool
}

// table is an item of FROM, under the name that qualifies its columns.
type table struct {
	name     string
	relation catalog.Relation // set if the name is the relation's own
	columns  []*column
	hidden   []*column        // those that * leaves out
	seqnos   []*expr.Column   // by level
	records  []logical.Record // those that its rows are made of, under a FOR UPDATE
	optional bool             // an outer join may find no row of it
	scalar   bool             // it is a function with one column, for which its name stands
}

// scope is the names that an expression can use.
type scope struct {
	parent  *scope
	tables  []*table
	columns []*column // without a qualifier, in the order of *
	labels  []*column // those of the select list, which count last
	commons map[string]*common

	block  *block // nil where no SELECT is at work
	clause string // set where aggregates are not allowed, for the message
}

// in returns the scope as a clause without aggregates sees it.
func (s *scope) in(clause string) *scope {
	restricted := *s
	restricted.clause = clause
	return &restricted
}

// rowScope has one row of a table, which anyone may read.
func (b *binding) rowScope(t *catalog.Table, rows *logical.Scan, clause string) *scope {
	item := b.tableOf(t, rows)
	for _, c := range item.columns {
		c.guarded = false
	}
	return &scope{tables: []*table{item}, columns: item.columns, clause: clause}
}

func (t *table) isNamed(name syntax.Name) bool {
	return t.name == name.Name && (name.Schema == "" || t.relation != nil && t.relation.Head().Schema == name.Schema)
}

func (s *scope) table(name syntax.Name) *table {
	var known []string
	for ; s != nil; s = s.parent {
		var found *table
		for _, t := range s.tables {
			known = append(known, t.name)
			if t.isNamed(name) {
				if found != nil {
					fail(sqlerr.AmbiguousAlias, "%s names more than one table", name)
				}
				found = t
			}
		}
		if found != nil {
			return found
		}
	}
	panic(failure{sqlerr.New(sqlerr.UndefinedTable, "there is no table %s in FROM", name).WithSuggestion(name.Name, known)})
}

// only returns the column with a name, or nil.
func only(columns []*column, name string) (found *column) {
	for _, c := range columns {
		if c.name != name {
			continue
		}
		if found != nil && !expr.Equal(found.value, c.value) {
			check(sqlerr.New(sqlerr.AmbiguousColumn, "column %s is ambiguous", syntax.QuoteName(name)).
				WithHint("put the name of its table before it"))
		}
		found = c
	}
	return found
}

func namesOf(columns []*column) (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

// find returns the column that a reference means, or nil and the names that it might have meant.
func (s *scope) find(ref *syntax.ColumnRef) (c *column, known []string) {
	if ref.Table.Name != "" {
		t := s.table(ref.Table)
		c = cmp.Or(only(t.columns, ref.Name), only(t.hidden, ref.Name))
		if c == nil {
			known = namesOf(t.columns)
		}
		return c, known
	}
	for at := s; at != nil; at = at.parent {
		c = only(at.columns, ref.Name)
		if c != nil {
			return c, nil
		}
	}
	for at := s; at != nil; at = at.parent {
		known = append(known, namesOf(at.columns)...)
	}
	return cmp.Or(only(s.labels, ref.Name), s.findHidden(ref.Name)), known
}

// findHidden returns the hidden column that a name without a table means, or nil.
func (s *scope) findHidden(name string) *column {
	for ; s != nil; s = s.parent {
		var hidden []*column
		for _, t := range s.tables {
			hidden = append(hidden, t.hidden...)
		}
		if c := only(hidden, name); c != nil {
			return c
		}
	}
	return nil
}
