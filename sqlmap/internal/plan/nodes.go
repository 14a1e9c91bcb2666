package plan

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// build plans a node. The plan's output may have more columns than are needed,
// in any order.
func (p *planner) build(node logical.Node, want request) planned {
	p.poll()
	if slices.ContainsFunc(want.where, isNever) {
		return nothing(node.Output())
	}
	switch n := node.(type) {
	case *logical.Filter:
		return p.buildFilter(n, want)
	case *logical.Scan:
		return p.buildRegion(n, want)
	case *logical.Join:
		if n.Kind == logical.Full {
			return p.buildFullJoin(n, want)
		}
		return p.buildRegion(n, want)
	case *logical.Project:
		return p.buildProject(n, want)
	case *logical.Aggregate:
		return p.buildAggregate(n, want)
	case *logical.Distinct:
		return p.buildDistinct(n, want)
	case *logical.Window:
		return p.buildWindow(n, want)
	case *logical.Sort:
		return p.buildSort(n, want)
	case *logical.Limit:
		return p.filter(p.buildLimit(n, want), want.where)
	case *logical.Lock:
		return p.buildLock(n, want)
	case *logical.SetOperation:
		return p.buildSetOperation(n, want)
	case *logical.With:
		return p.buildWith(n, want)
	}
	return p.filter(p.buildLeaf(node), want.where)
}

// whole is build with exactly the node's output.
func (p *planner) whole(node logical.Node, want request) planned {
	columns := node.Output()
	want.need = setOf(columns)
	return shaped(p.build(node, want), columns)
}

// shaped returns the plan with exactly the given columns, which it has.
func shaped(r planned, columns []*expr.Column) planned {
	if !slices.Equal(exec.Layout(r.op.Output()), exec.Layout(columns)) {
		r.op = &exec.Project{Input: r.op, Columns: mapped(columns, passOn)}
	}
	return r
}

func passOn(c *expr.Column) exec.Definition { return exec.Definition{Column: c, Value: c} }

func nothing(columns []*expr.Column) planned {
	return planned{op: &exec.Values{Columns: columns}, sorted: true}
}

// filter applies conditions that nothing below could.
func (p *planner) filter(input planned, conditions []expr.Expr) planned {
	condition := p.condition(conditions)
	if condition == nil {
		return input
	}
	r := input.below(&exec.Filter{Input: input.op, Condition: condition}, testCost)
	r.rows *= p.selectivity(conditions)
	return r
}

// leaving returns the request for an input whose rows the given conditions will
// then thin out.
func (r request) leaving(conditions []expr.Expr) request {
	if len(conditions) > 0 {
		r.need, r.limit, r.fromLists = r.need.reading(conditions...), nil, false
		r.asSet = r.asSet && !slices.ContainsFunc(conditions, expr.IsVolatile)
	}
	return r
}

func (p *planner) buildFilter(n *logical.Filter, want request) planned {
	volatile, stable := partition(p.conjuncts(n.Condition), expr.IsVolatile)
	want.where = slices.Concat(stable, want.where)
	want = want.leaving(volatile)
	if slices.ContainsFunc(want.where, isJoinable) {
		return p.filter(p.buildRegion(n.Input, want), volatile)
	}
	return p.filter(p.build(n.Input, want), volatile)
}

func substitutionOf(definitions []logical.Definition) substitution {
	s := substitution{}
	for _, d := range definitions {
		s[d.Column.ID] = d.Value
	}
	return s
}

func valueOf(d logical.Definition) expr.Expr { return d.Value }

func passesOn(d logical.Definition) bool {
	c, ok := d.Value.(*expr.Column)
	return ok && c.ID == d.Column.ID
}

func (p *planner) define(d logical.Definition) exec.Definition {
	if same, ok := d.Value.(*expr.Column); ok {
		p.origins[d.Column.ID] = p.origins[same.ID]
	}
	return exec.Definition{Column: d.Column, Value: p.value(d.Value)}
}

func (p *planner) buildProject(n *logical.Project, want request) planned {
	values := substitutionOf(n.Columns)
	below, above := values.split(want.where)
	want = want.leaving(above)
	needed := filtered(n.Columns, func(d logical.Definition) bool { return want.need.has(d.Column.ID) })
	computed := mapped(needed, valueOf)

	inner := want
	inner.where, inner.need = p.conjuncts(expr.Conjoin(below...)), columnSet{}.reading(computed...)
	inner.asSet = want.asSet && !slices.ContainsFunc(computed, expr.IsVolatile)
	if inner.order = values.keys(want.order); len(inner.order) < len(want.order) {
		inner.limit = nil
	}
	r := p.build(n.Input, inner)
	r.sorted = r.sorted && len(inner.order) > 0
	if !all(needed, passesOn) {
		r = r.below(&exec.Project{Input: r.op, Columns: mapped(needed, p.define)}, testCost)
	}
	return p.filter(r, above)
}

func sortExprs(keys []expr.SortKey) []expr.Expr {
	return mapped(keys, func(k expr.SortKey) expr.Expr { return k.Expr })
}

func (p *planner) sortKeys(keys []expr.SortKey) []expr.SortKey {
	return mapped(keys, func(k expr.SortKey) expr.SortKey { return expr.SortKey{Expr: p.value(k.Expr), Order: k.Order} })
}

func (p *planner) buildSort(n *logical.Sort, want request) planned {
	if len(want.order) > 0 {
		want.limit = nil // it counts in the consumer's order
	}
	want.order, want.need, want.fromLists = n.Keys, want.need.reading(sortExprs(n.Keys)...), false
	r := p.build(n.Input, want)
	switch limit := want.limit; {
	case r.sorted:
	case limit != nil && limit.Count != nil:
		top := &exec.TopN{Input: r.op, Keys: p.sortKeys(n.Keys), Count: p.value(limit.Count), Offset: p.value(limit.Offset)}
		r = r.below(top, rankCost)
		r.limited = true
	default:
		r = r.below(&exec.Sort{Input: r.op, Keys: p.sortKeys(n.Keys)}, sortCost)
	}
	r.sorted = false // in the consumer's order, that is
	return r
}

func (p *planner) buildLimit(n *logical.Limit, want request) planned {
	inner := want.plain(want.need.reading(want.where...))
	if isStable(n.Count) && isStable(n.Offset) {
		inner.limit = n // operators below may compute it for themselves
	}
	r := p.build(n.Input, inner)
	if !r.limited {
		r.op = &exec.Limit{Input: r.op, Count: p.value(n.Count), Offset: p.value(n.Offset)}
	}
	return planned{op: r.op, rows: math.Min(r.rows, inner.wantedRows()), cost: r.cost}
}

func isStable(e expr.Expr) bool { return e == nil || !expr.IsVolatile(e) }

func (p *planner) buildWindow(n *logical.Window, want request) planned {
	// Only a condition that keeps or drops whole partitions may come first.
	var partitioning columnSet
	for _, e := range n.Partition {
		if c, ok := e.(*expr.Column); ok {
			partitioning = partitioning.with(c.ID)
		}
	}
	own := setOf(n.Output())
	below, above := partition(want.where, func(e expr.Expr) bool {
		return partitioning.hasAll(own.among(expr.Columns(e))) && treatsEqualsAlike(e, own)
	})

	read := slices.Concat(above, n.Partition, sortExprs(n.Order))
	window := &exec.Window{Partition: p.values(n.Partition), Order: p.sortKeys(n.Order)}
	for _, c := range n.Calls {
		call := c.Call.Map(func(e expr.Expr) expr.Expr { read = append(read, e); return p.value(e) })
		window.Calls = append(window.Calls, exec.WindowColumn{Column: c.Column, Call: call})
	}
	inner := want.plain(want.need.reading(read...))
	inner.where = below
	input := p.build(n.Input, inner)
	window.Input = input.op
	return p.filter(planned{op: window, rows: input.rows, cost: input.cost + input.rows*sortCost}, above)
}

func (p *planner) buildSetOperation(n *logical.SetOperation, want request) planned {
	pushed, above := want.where, []expr.Expr(nil)
	if !n.All || n.Kind != logical.Union {
		own := setOf(n.Columns)
		pushed, above = partition(want.where, func(e expr.Expr) bool { return treatsEqualsAlike(e, own) })
	}
	side := func(node logical.Node) planned {
		values := substitution{}
		for i, c := range node.Output() {
			values[n.Columns[i].ID] = c
		}
		inner := want.plain(nil)
		inner.asSet = !n.All || want.asSet && n.Kind == logical.Union
		var stays []expr.Expr
		inner.where, stays = values.split(pushed)
		above = append(above, without(stays, above)...)
		if !n.All {
			node = keepingDuplicates(node)
		}
		return p.whole(node, inner)
	}
	left, right := side(n.Left), side(n.Right)
	r := planned{rows: left.rows + right.rows, cost: left.cost + right.cost}
	if n.Kind != logical.Union {
		r = r.below(&exec.Intersect{Except: n.Kind == logical.Except, All: n.All, Left: left.op, Right: right.op, Columns: n.Columns}, hashCost)
		r.rows = left.rows
		return p.filter(r, above)
	}
	r.op = &exec.UnionAll{Inputs: slices.Concat(branches(left.op), branches(right.op)), Columns: n.Columns}
	if !n.All && !(want.asSet && all(n.Columns, hasOneForm)) {
		r = r.below(&exec.Distinct{Input: r.op}, hashCost)
	}
	return p.filter(r, above)
}

// keepingDuplicates turns a chain of UNIONs into one of UNION ALL, for a consumer
// that drops duplicates itself.
func keepingDuplicates(node logical.Node) logical.Node {
	union, is := node.(*logical.SetOperation)
	if !is || union.Kind != logical.Union || union.All {
		return node
	}
	return &logical.SetOperation{All: true, Left: keepingDuplicates(union.Left), Right: keepingDuplicates(union.Right), Columns: union.Columns}
}

func branches(op exec.Operator) []exec.Operator {
	if union, ok := op.(*exec.UnionAll); ok {
		return union.Inputs
	}
	return []exec.Operator{op}
}

func (p *planner) buildWith(n *logical.With, want request) planned {
	common := p.common(n.Common)
	r := p.build(n.Input, want)
	r.op = &exec.With{Common: common, Input: r.op}
	return r
}

// common plans a Common, once.
func (p *planner) common(c *logical.Common) *exec.Common {
	if common := p.commons[c]; common != nil {
		return common
	}
	common := &exec.Common{ID: c.ID, Name: c.Name, All: c.All, Correlated: c.Correlated}
	p.commons[c] = common
	p.pin(c.Query)
	common.Query = p.whole(c.Query, request{repeated: c.Correlated}).op
	if c.Step != nil {
		p.pin(c.Step)
		common.Step = p.whole(c.Step, request{repeated: true}).op
	}
	return common
}

// buildLock holds only the rows that the consumer will read: its conditions come
// first, and its limit ends the holding.
func (p *planner) buildLock(n *logical.Lock, want request) planned {
	lock := &exec.Lock{}
	inner := want
	inner.asSet, inner.fromLists = false, false
	for _, record := range n.Records {
		lock.Records = append(lock.Records, exec.RecordColumn{Table: record.Table.Name, File: record.Table.File, ISN: record.ISN})
		inner.need = inner.need.with(record.ISN.ID)
	}
	switch {
	case n.NoWait:
		lock.Wait = exec.NoWait
	case n.SkipLocked:
		// The rows that are skipped do not count, so the input cannot know where to end.
		lock.Wait, inner.limit = exec.SkipLocked, nil
	}
	r := p.build(n.Input, inner)
	if limit := want.limit; limit != nil && (len(want.order) == 0 || r.sorted) {
		lock.Count, lock.Offset = p.value(limit.Count), p.value(limit.Offset)
	}
	lock.Input = r.op
	return r.below(lock, fetchCost)
}

// guessedRows stands for the size of a table that cannot be known in advance.
const guessedRows = 100

func (p *planner) buildLeaf(node logical.Node) planned {
	r := planned{rows: guessedRows}
	switch n := node.(type) {
	case *logical.Values:
		r.op, r.rows = &exec.Values{Columns: n.Columns, Rows: mapped(n.Rows, p.values)}, float64(len(n.Rows))
	case *logical.CommonScan:
		r.op = &exec.CommonScan{Common: p.common(n.Common), Columns: n.Columns}
	case *logical.Generate:
		r.op = &exec.Generate{
			Title: n.Title, Columns: n.Columns, Args: p.values(n.Args),
			Rows: func(run *exec.Run, args []types.Value, yield func([]types.Value) bool) error {
				return n.Rows(run.Env, args, yield)
			},
		}
	}
	r.cost = r.rows * fetchCost
	return r
}
