package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// source is a FROM clause or a part of one.
type source struct {
	node    logical.Node
	tables  []*table
	columns []*column
	origin  *logical.Origin // set if the rows are those of one table
}

func sourceOf(node logical.Node, t *table, origin *logical.Origin) *source {
	return &source{node, []*table{t}, t.columns, origin}
}

// scope returns the names of the source, in front of those of parent.
func (f *source) scope(parent *scope) *scope {
	if f == nil {
		return parent
	}
	return &scope{parent: parent, tables: f.tables, columns: f.columns}
}

// fromBinder binds the items and joins of FROM.
type fromBinder struct {
	*binding
	expressions *exprBinder
	generators  *generatorBinder
	named       *namedBinder
	queries     *queryBinder
	relations   *relationBinder
}

// from joins the items of FROM to left, which may be nil, as may lock.
func (b *fromBinder) from(left *source, items []syntax.TableExpr, outer *scope, lock *lockWish) *source {
	for _, item := range items {
		right := b.tableExpr(item, outer, left.scope(outer), lock)
		if left == nil {
			left = right
		} else {
			left = b.pair(left, right, logical.Inner)
		}
	}
	if left == nil {
		return &source{node: &logical.Values{Rows: [][]expr.Expr{{}}}}
	}
	return left
}

// tableExpr binds an item of FROM. Lateral is outer with the items to its left.
func (b *fromBinder) tableExpr(item syntax.TableExpr, outer, lateral *scope, lock *lockWish) (f *source) {
	before := b.at(item)
	b.budget.enter()
	b.reuse.tables++
	var alias syntax.Alias
	switch item := item.(type) {
	case *syntax.Table:
		f, alias = b.namedTable(item, outer, lock), item.Alias
		if item.Sample != nil {
			b.sample(f, item, outer)
		}
	case *syntax.Derived:
		if item.Lateral {
			outer = lateral
		}
		r := b.queries.query(item.Query, outer, wishes{lock: lock})
		f, alias = sourceOf(r.node, &table{columns: r.columns, records: r.records}, nil), item.Alias
	case *syntax.TableFunction:
		f, alias = b.generators.tableFunction(item, lateral), item.Alias
	case *syntax.Join:
		f, alias = b.join(item, outer, lateral, lock), item.Alias
	}
	b.rename(f, alias)
	b.budget.leave()
	b.pos = before
	return f
}

func (b *fromBinder) rename(f *source, alias syntax.Alias) {
	if alias.Name == "" {
		return
	}
	t := &table{name: alias.Name, columns: renamed(f.columns, alias.Name, alias.Columns)}
	if len(f.tables) == 1 {
		t.scalar = f.tables[0].scalar
		t.seqnos, t.hidden = f.tables[0].seqnos, f.tables[0].hidden
	}
	for _, part := range f.tables {
		t.records = append(t.records, part.records...)
	}
	f.tables, f.columns = []*table{t}, t.columns
}

func renamed(columns []*column, table string, names []syntax.Ident) []*column {
	if len(names) > len(columns) {
		fail(sqlerr.InvalidColumnReference, "%s has %d columns, but %d are named", table, len(columns), len(names))
	}
	columns = slices.Clone(columns)
	for i, name := range names {
		columns[i] = new(*columns[i])
		columns[i].name, columns[i].unlabelled = name.Name, false
	}
	return columns
}

func (b *fromBinder) namedTable(item *syntax.Table, outer *scope, lock *lockWish) *source {
	if c := outer.common(item.Name); c != nil {
		return b.named.commonSource(item.Name.Name, c)
	}
	f := b.relations.relationSource(b.relation(item.Name), item.Alias.Name, lock)
	f.tables[0].name = item.Name.Name // which may be a synonym
	return f
}

// sample keeps a share of the rows of a table.
func (b *fromBinder) sample(f *source, item *syntax.Table, outer *scope) {
	t, sample := f.tables[0], item.Sample
	b.at(sample)
	if t.stored() == nil {
		fail(sqlerr.FeatureNotSupported, "TABLESAMPLE needs a stored table, which %s is not", item.Name.Name)
	}
	number := func(node syntax.Expr) expr.Expr {
		e := b.expressions.expr(node, &scope{parent: outer, clause: "TABLESAMPLE"})
		return must(b.build.Coerce(e, types.DoubleType))
	}
	var seed expr.Expr
	if sample.Seed != nil {
		seed = number(sample.Seed)
	}
	place := t.seqnos
	if sample.WholeRecords {
		place = place[:1]
	}
	f.node, f.origin = filtered(f.node, expr.InSample(number(sample.Percent), seed, place)), nil
}

// pair joins two sources without a condition.
func (b *fromBinder) pair(left, right *source, kind logical.JoinKind) *source {
	if len(left.tables)+len(right.tables) > maxJoined {
		fail(sqlerr.StatementTooComplex, "FROM joins more than %d tables", maxJoined)
	}
	for _, t := range right.tables {
		clash := func(other *table) bool {
			return t.name != "" && other.name == t.name && (t.relation == nil || other.relation == nil || t.relation == other.relation)
		}
		if slices.ContainsFunc(left.tables, clash) {
			check(sqlerr.New(sqlerr.DuplicateAlias, "FROM has %s twice", t.name).WithHint("give one a correlation name"))
		}
	}
	return &source{
		node:    &logical.Join{Kind: kind, Left: left.node, Right: right.node},
		tables:  slices.Concat(left.tables, right.tables),
		columns: slices.Concat(left.columns, right.columns),
	}
}

func (f *source) allowNulls() {
	for _, t := range f.tables {
		t.optional = true
		for _, c := range t.columns {
			c.notNull = false
		}
	}
	for _, c := range f.columns {
		c.notNull = false
	}
}

func (b *fromBinder) join(item *syntax.Join, outer, lateral *scope, lock *lockWish) *source {
	left := b.tableExpr(item.Left, outer, lateral, lock)
	if item.Kind == syntax.InnerJoin || item.Kind == syntax.LeftJoin {
		lateral = left.scope(lateral)
	}
	right := b.tableExpr(item.Right, outer, lateral, lock)
	f := b.pair(left, right, logical.Inner)
	node := f.node.(*logical.Join)
	switch item.Kind {
	case syntax.LeftJoin:
		node.Kind = logical.Left
		right.allowNulls()
	case syntax.RightJoin:
		node.Kind, node.Left, node.Right = logical.Left, right.node, left.node
		left.allowNulls()
	case syntax.FullJoin:
		node.Kind = logical.Full
		f.allowNulls()
	}
	if item.On != nil {
		node.On = b.expressions.condition(item.On, f.scope(outer).in("ON"))
	}
	shared := item.Using
	for _, c := range left.columns {
		b.budget.poll()
		if item.Natural && only(right.columns, c.name) != nil {
			shared = append(shared, syntax.Ident{At: item.At, Name: c.name})
		}
	}
	var merged []*column
	for _, name := range shared {
		b.at(name)
		b.budget.poll()
		l, r := only(left.columns, name.Name), only(right.columns, name.Name)
		if l == nil || r == nil || only(merged, name.Name) != nil {
			fail(sqlerr.UndefinedColumn, "USING must name %s once, and both sides of the join must have it", name.Name)
		}
		node.On = expr.Conjoin(node.On, must(b.build.Compare(expr.Eq, b.use(l).value, b.use(r).value)))
		f.columns = slices.DeleteFunc(f.columns, func(c *column) bool { return c == l || c == r })
		merged = append(merged, b.merge(item.Kind, l, r))
	}
	f.columns = append(merged, f.columns...)
	b.relations.passInJoin(node)
	return f
}

// merge returns the one column that stands for both of a join with USING.
func (b *fromBinder) merge(kind syntax.JoinKind, left, right *column) *column {
	switch kind {
	case syntax.RightJoin:
		return right
	case syntax.FullJoin:
		return &column{name: left.name, value: must(b.build.Call("coalesce", left.value, right.value))}
	}
	return left
}

func columnsFor(outputs []*expr.Column) []*column {
	columns := make([]*column, len(outputs))
	for i, c := range outputs {
		columns[i] = &column{name: c.Name, value: c}
	}
	return columns
}
