package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// common is a query of a WITH clause, as a scope knows it.
type common struct {
	// namedQuery is nil while the first rows of a recursive query are being bound.
	*namedQuery
	reads int
	// lastRead is how many nodes had been bound by the last read.
	lastRead int
	// inner holds the shared queries of the WITH clause inside a recursive one.
	inner []*logical.Common
}

func (s *scope) common(name syntax.Name) *common {
	for ; s != nil && name.Schema == ""; s = s.parent {
		if c := s.commons[name.Name]; c != nil {
			return c
		}
	}
	return nil
}

// hasCommonReadAfter reports whether the scope itself has a WITH query that was read
// after some number of nodes had been bound.
func (s *scope) hasCommonReadAfter(nodes int) bool {
	for _, c := range s.commons {
		if c.lastRead > nodes {
			return true
		}
	}
	return false
}

func (s *scope) withCommon(name string, c *common) *scope {
	return &scope{parent: s, commons: map[string]*common{name: c}}
}

// namedBinder binds WITH queries, and decides which of them and of the views are shared.
type namedBinder struct {
	*binding
	changes   *changeBinder
	queries   *queryBinder
	relations *relationBinder
}

// with returns the scope in which all queries of a WITH clause are known. The
// clause may be nil.
func (b *namedBinder) with(clause *syntax.With, outer *scope) *scope {
	if clause == nil {
		return outer
	}
	for i, named := range clause.Queries {
		b.at(named)
		if slices.ContainsFunc(clause.Queries[:i], func(q *syntax.NamedQuery) bool { return q.Name == named.Name }) {
			fail(sqlerr.DuplicateAlias, "WITH has %s twice", named.Name)
		}
		if named.Change != nil {
			outer = outer.withCommon(named.Name, b.defineChange(named, clause, outer))
		} else {
			outer = outer.withCommon(named.Name, b.define(named, outer, clause.Recursive))
		}
	}
	return outer
}

// sharedQueries returns those queries of a clause, which may be nil, that are not inlined.
func (s *scope) sharedQueries(clause *syntax.With) (shared []*logical.Common) {
	if clause == nil {
		return nil
	}
	for _, named := range clause.Queries {
		c := s.common(syntax.Name{Name: named.Name})
		shared = append(shared, c.inner...)
		if c.shared != nil {
			shared = append(shared, c.shared)
		}
	}
	return shared
}

// provideCommons puts the shared queries of a clause around node.
func (s *scope) provideCommons(clause *syntax.With, node logical.Node) logical.Node {
	for _, c := range slices.Backward(s.sharedQueries(clause)) {
		node = &logical.With{Common: c, Input: node}
	}
	return node
}

func (b *namedBinder) define(named *syntax.NamedQuery, outer *scope, recursive bool) *common {
	if recursive {
		if c := b.defineRecursive(named, outer, nil); c != nil {
			return c
		}
		outer = outer.withCommon(named.Name, &common{})
	}
	q := b.newNamedQuery(named.Name, func() *result {
		r := b.queries.query(named.Query, outer, wishes{})
		r.columns = renamed(r.columns, named.Name, named.Columns)
		return r
	})
	if named.Materialized || logical.HasVolatile(q.bound.node) {
		b.share(q)
	}
	return &common{namedQuery: q}
}

// defineRecursive returns nil for a query that does not name itself after all.
// The columns at the positions in asTexts hold texts, although they start as something else.
func (b *namedBinder) defineRecursive(named *syntax.NamedQuery, outer *scope, asTexts []int) *common {
	query := named.Query
	union, is := query.Body.(*syntax.SetOperation)
	if !is || union.Op != syntax.Union {
		return nil
	}
	self := &common{}
	var inner *scope
	var start, step *result
	var want []types.Type
	height := b.budget.measure(func() {
		inner = b.with(query.With, outer.withCommon(named.Name, self))
		start = b.queries.body(union.Left, inner, wishes{untyped: true})
		want = recursiveTypes(start.types())
		for _, i := range asTexts {
			want[i] = types.TextType
		}
		rows := b.newCommon(named.Name, b.queries.conform(start, want))
		rows.All = union.All
		columns := columnsFor(rows.Query.Output())
		for i, c := range renamed(start.columns, named.Name, named.Columns) {
			columns[i].name = c.name
		}
		self.namedQuery = &namedQuery{name: named.Name, bound: &result{node: rows.Query, columns: columns}, shared: rows}
		b.reuse.inStep(rows, func() { step = b.queries.body(union.Right, inner, wishes{untyped: true}) })
	})
	b.at(union)
	switch {
	case self.reads == 0:
		return nil
	case self.reads > 1 || len(query.OrderBy) > 0 || query.Limit != nil || query.Offset != nil:
		fail(sqlerr.InvalidRecursion, "the recursive query %s must name itself once, and have no ORDER BY or LIMIT", named.Name)
	case query.Lock.Mode == syntax.ForUpdate:
		b.at(query.Lock)
		fail(sqlerr.FeatureNotSupported, "the recursive query %s cannot have FOR UPDATE; lock the rows that it finds in another query", named.Name)
	}
	checkSameWidth(union, start, step)
	if more := b.turningIntoTexts(want, step); more != nil {
		return b.defineRecursive(named, outer, append(asTexts, more...))
	}
	self.shared.Step = b.queries.conform(step, want)
	self.height, self.inner = height, inner.sharedQueries(query.With)
	b.reuse.complete(self.shared)
	return self
}

// turningIntoTexts returns the columns that start as arrays or as "char", and that later rounds make texts of.
func (b *namedBinder) turningIntoTexts(start []types.Type, step *result) (positions []int) {
	for i, t := range start {
		later := step.columns[i].value
		if t.Kind == types.Array && later.Type().Kind.IsText() && b.build.MeetAsTexts(expr.NewNull(t), later) {
			positions = append(positions, i)
		}
		if t == types.Letter.Type() && later.Type() != t {
			positions = append(positions, i)
		}
	}
	return positions
}

// recursiveTypes returns types with room for what later rounds add to the first rows.
func recursiveTypes(first []types.Type) []types.Type {
	for i, t := range first {
		if t == types.Letter.Type() { // clients tell it from a text
			continue
		}
		first[i] = widened(t)
		if t.Kind.IsInteger() {
			first[i] = types.BigIntType
		}
	}
	return first
}

func (b *namedBinder) commonSource(name string, c *common) *source {
	if c.namedQuery == nil {
		fail(sqlerr.InvalidRecursion, "%s can name itself only after the UNION that follows its first rows", name)
	}
	if c.bound == nil {
		fail(sqlerr.FeatureNotSupported, "the WITH query %s has no RETURNING, and so no rows to read", name)
	}
	c.reads++
	c.lastRead = b.budget.nodes
	r := b.read(c.namedQuery)
	return sourceOf(r.node, &table{name: name, columns: r.columns}, nil)
}
