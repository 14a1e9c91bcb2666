package plan

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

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

// buildFilter starts predicate pushdown: it hands its conditions to its input.
//
//	Filter(a = 1, Join(t, u))  →  Join(Filter(a = 1, t), u)
//
// A volatile one stays, since it must be tested once for each row that it has here.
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

// buildProject does projection pushdown, and passes conditions and the order through:
//
//	SELECT x FROM (SELECT a + 1 AS x, f(b) AS y FROM t) d WHERE x = 2
//	→  SELECT a + 1 FROM t WHERE a + 1 = 2
func (p *planner) buildProject(n *logical.Project, want request) planned {
	values := substitutionOf(n.Columns)
	below, above := values.split(want.where)
	want = want.leaving(above)
	needed := filtered(n.Columns, func(d logical.Definition) bool { return want.need.has(d.Column.ID) })
	computed := mapped(needed, valueOf)

	inner := want
	inner.where, inner.need = p.conjuncts(expr.Conjoin(below...)), columnSet{}.reading(computed...)
	inner.asSet = want.asSet && !slices.ContainsFunc(computed, expr.IsVolatile)
	inner.order = values.keys(want.order)
	if len(inner.order) < len(want.order) {
		inner.limit = nil
	}
	r := p.build(n.Input, inner)
	r.sorted = r.sorted && len(inner.order) > 0
	if !all(needed, passesOn) {
		r = r.below(&exec.Project{Input: r.op, Columns: mapped(needed, p.define)}, testCost)
	}
	return p.filter(r, above)
}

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
