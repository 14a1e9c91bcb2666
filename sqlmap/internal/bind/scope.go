package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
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
	seqnos   []*expr.Column   // by level
	records  []logical.Record // those that its rows are made of, under a FOR UPDATE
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
func rowScope(t *catalog.Table, rows *logical.Scan, clause string) *scope {
	item := tableOf(t, rows)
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
			if known = append(known, t.name); t.isNamed(name) {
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
		columns := s.table(ref.Table).columns
		if c = only(columns, ref.Name); c == nil {
			known = namesOf(columns)
		}
		return c, known
	}
	for at := s; at != nil; at = at.parent {
		if c = only(at.columns, ref.Name); c != nil {
			return c, nil
		}
	}
	for at := s; at != nil; at = at.parent {
		known = append(known, namesOf(at.columns)...)
	}
	return only(s.labels, ref.Name), known
}

func (b *binder) column(ref *syntax.ColumnRef, s *scope) *column {
	c, known := s.find(ref)
	switch {
	case c != nil:
		return b.use(c)
	case ref.Name == "seqno":
		return &column{name: "seqno", value: b.seqno(ref.Table, 0, s), notNull: true, unlabelled: true}
	}
	name := syntax.QuoteName(ref.Name)
	if ref.Table.Name != "" {
		name = ref.Table.String() + "." + name
	}
	panic(failure{b.withColumnHint(sqlerr.New(sqlerr.UndefinedColumn, "there is no column %s", name), ref.Name, known, s)})
}

// use checks that a column may be read, and notes that it is.
func (b *binder) use(c *column) *column {
	if c.guarded {
		check(b.Catalog.Require(b.User, catalog.Select, c.relation, c.source.Name))
		b.noteUse(c.relation, c.source.Name)
	}
	return c
}

func (b *binder) noteUse(r catalog.Relation, column string) {
	if b.depth > 0 {
		return
	}
	name := r.Head().QualifiedName
	at := slices.IndexFunc(b.uses, func(u catalog.Use) bool { return u.QualifiedName == name })
	if at < 0 {
		at, b.uses = len(b.uses), append(b.uses, catalog.Use{QualifiedName: name})
	}
	if use := &b.uses[at]; column != "" && !slices.Contains(use.Columns, column) {
		use.Columns = append(use.Columns, column)
	}
}

var seqnoRegister = dialect.Extension.Feature("SEQNO")

func (b *binder) seqno(name syntax.Name, level int, s *scope) expr.Expr {
	b.require(seqnoRegister)
	var t *table
	if name.Name != "" {
		t = s.table(name)
	}
	for ; t == nil && s != nil; s = s.parent {
		if len(s.tables) > 1 {
			check(sqlerr.New(sqlerr.AmbiguousColumn, "SEQNO is ambiguous").WithHint("put the name of its table before it"))
		} else if len(s.tables) == 1 {
			t = s.tables[0]
		}
	}
	switch {
	case t == nil:
		fail(sqlerr.UndefinedColumn, "SEQNO needs a table")
	case len(t.seqnos) == 0:
		fail(sqlerr.UndefinedColumn, "%s has no SEQNO, since its rows are not those of one table", t.name)
	case level < 0 || level >= len(t.seqnos):
		fail(sqlerr.UndefinedColumn, "%s has level %d, and so no SEQNO(%d)", t.name, len(t.seqnos)-1, level)
	}
	if len(t.columns) > 0 && t.columns[0].guarded {
		check(b.Catalog.Require(b.User, catalog.Select, t.columns[0].relation, ""))
	}
	return t.seqnos[level]
}
