package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

// A WITH query or a view is inlined where it is read, so that the planner can
// treat it as it does a derived table. Each further read binds a new copy. A
// chain of queries that each read the last one twice would double with every
// link, so copies have a budget. Past it, all reads share one logical.Common.
const (
	smallQuery = 8   // tables of a query that is always copied
	maxCopied  = 100 // tables in all copies of larger ones
)

// reuse is what a statement knows about its named queries.
type reuse struct {
	tables  int // the items of FROM that have been bound
	copied  int
	commons int // how many have been numbered
	views   map[*catalog.View]*namedQuery
	// firstReads holds the nodes whose input other reads may come to share.
	firstReads []logical.Node
	// rounds holds the recursive queries whose step is being bound.
	rounds map[*logical.Common]bool
	// inRound gives, for a Common inside such a step, the recursions that it reads.
	inRound map[*logical.Common][]*logical.Common
}

// namedQuery is a WITH query or a view that has been bound once.
type namedQuery struct {
	name string
	bind func() *result
	// copiesDiffer tells that it must never be shared, since it is a volatile view.
	copiesDiffer bool

	bound          *result
	tables, height int
	inlined        bool
	// first is how the first read sees bound, if the query may yet be shared.
	first  *logical.Project
	shared *logical.Common
}

func (b *namedBinder) newNamedQuery(name string, bind func() *result) *namedQuery {
	q := &namedQuery{name: name, bind: bind}
	before := b.reuse.tables
	q.height = b.budget.measure(func() { q.bound = bind() })
	q.tables = b.reuse.tables - before
	return q
}

// read returns the rows of a named query for one more use.
func (b *namedBinder) read(q *namedQuery) *result {
	b.budget.reach(q.height)
	small := q.tables <= smallQuery || q.copiesDiffer
	switch {
	case q.shared != nil:
	case !q.inlined && small:
		q.inlined = true
		return q.bound.over(q.bound.node)
	case !q.inlined:
		q.inlined, q.first = true, &logical.Project{Input: q.bound.node}
		for _, c := range q.bound.node.Output() {
			q.first.Columns = append(q.first.Columns, logical.Definition{Column: b.newColumn(c.Name, c.DataType), Value: c})
		}
		b.reuse.firstReads = append(b.reuse.firstReads, q.first)
		return q.bound.over(q.first)
	case small:
		return q.bind()
	case b.reuse.copied+q.tables <= maxCopied:
		b.reuse.copied += q.tables
		return q.bind()
	default:
		b.share(q)
	}
	return q.bound.over(b.commonScan(q.shared))
}

// share makes all reads of a query, an earlier one too, read one Common.
func (b *namedBinder) share(q *namedQuery) {
	q.shared = b.newCommon(q.name, q.bound.node)
	b.reuse.complete(q.shared)
	if q.first == nil {
		return
	}
	rows := b.commonScan(q.shared)
	q.first.Input = rows
	for i, c := range rows.Columns {
		q.first.Columns[i].Value = c
	}
}

func (b *namedBinder) newCommon(name string, query logical.Node) *logical.Common {
	b.reuse.commons++
	return &logical.Common{ID: b.reuse.commons, Name: name, Query: query}
}

func (b *namedBinder) commonScan(c *logical.Common) *logical.CommonScan {
	rows := &logical.CommonScan{Common: c}
	for _, column := range c.Query.Output() {
		rows.Columns = append(rows.Columns, b.newColumn(column.Name, column.DataType))
	}
	return rows
}

// complete notes in a Common what its queries depend on.
func (u *reuse) complete(c *logical.Common) {
	queries := []logical.Node{c.Query}
	if c.Step != nil {
		queries = append(queries, c.Step)
	}
	rounds := u.roundsRead(queries...)
	if rounds != nil {
		u.inRound[c] = rounds
	}
	c.Outer = logical.Outer(queries...)
	c.Volatile = slices.ContainsFunc(queries, logical.HasVolatile)
	c.Correlated = len(c.Outer) > 0 || rounds != nil
}

// roundsRead returns the unfinished recursive queries whose last round the nodes read.
func (u *reuse) roundsRead(nodes ...logical.Node) (read []*logical.Common) {
	if len(u.rounds) == 0 {
		return nil
	}
	note := func(n logical.Node) {
		scan, is := n.(*logical.CommonScan)
		if !is {
			return
		}
		for _, c := range append(slices.Clip(u.inRound[scan.Common]), scan.Common) {
			if u.rounds[c] && !slices.Contains(read, c) {
				read = append(read, c)
			}
		}
	}
	for _, n := range nodes {
		logical.Walk(n, note, func(expr.Expr) {})
	}
	return read
}

// inStep runs work, which binds the step of a recursive query.
func (u *reuse) inStep(c *logical.Common, work func()) {
	if u.rounds == nil {
		u.rounds, u.inRound = map[*logical.Common]bool{}, map[*logical.Common][]*logical.Common{}
	}
	u.rounds[c] = true
	work()
	delete(u.rounds, c)
}

// readView returns the rows of a view for one more use.
func (b *namedBinder) readView(v *catalog.View) *result {
	q := b.reuse.views[v]
	if q == nil {
		q = b.newNamedQuery(v.Name, func() *result { return b.relations.viewQuery(v, wishes{position: true}) })
		q.copiesDiffer = q.tables > smallQuery && logical.HasVolatile(q.bound.node)
		if b.reuse.views == nil {
			b.reuse.views = map[*catalog.View]*namedQuery{}
		}
		b.reuse.views[v] = q
	}
	return b.read(q)
}

// over returns the result with another node, whose output matches by position.
func (r *result) over(node logical.Node) *result {
	output := node.Output()
	same := &result{node: node, origin: r.origin, position: output[len(r.columns):]}
	for i, c := range r.columns {
		same.columns = append(same.columns, new(*c))
		same.columns[i].value = output[i]
	}
	return same
}
