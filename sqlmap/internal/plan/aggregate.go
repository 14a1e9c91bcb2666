package plan

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

func (p *planner) buildAggregate(n *logical.Aggregate, want request) planned {
	// A condition on the groups alone drops whole groups, so it may come first.
	groups, results := setOf(n.Output()[:len(n.Groups)]), setOf(n.Output()[len(n.Groups):])
	onGroups, above := partition(want.where, func(e expr.Expr) bool {
		return len(n.Groups) > 0 && !results.hasAny(expr.Columns(e)) && treatsEqualsAlike(e, groups)
	})
	below, stays := substitutionOf(n.Groups).split(onGroups)
	above = append(stays, above...)

	need := want.need.reading(above...)
	read := mapped(n.Groups, valueOf)
	var calls []exec.AggregateColumn
	for _, c := range n.Calls {
		if need.has(c.Column.ID) {
			call := c.Call.Map(func(e expr.Expr) expr.Expr { read = append(read, e); return p.value(e) })
			calls = append(calls, exec.AggregateColumn{Column: c.Column, Call: call})
		}
	}
	inner := want.plain(columnSet{}.reading(read...))
	inner.where = below
	inner.asSet = all(calls, ignoresRepeats) && !slices.ContainsFunc(read, expr.IsVolatile)
	inner.fromLists = len(n.Groups) <= 1 && all(calls, mayComeFromLists)
	input := p.build(n.Input, inner)

	op := &exec.Aggregate{Input: input.op, Groups: mapped(n.Groups, p.define), Calls: calls}
	r := planned{op: op, rows: p.groups(mapped(n.Groups, valueOf), input.rows), cost: input.cost + input.rows*hashCost}
	if inner.fromLists {
		r = p.aggregateFromLists(op, input, r)
	}
	return p.filter(r, above)
}

func ignoresRepeats(c exec.AggregateColumn) bool {
	return c.Call.Distinct || slices.Contains([]expr.AggregateFunc{expr.Min, expr.Max, expr.BoolAnd, expr.BoolOr}, c.Call.Func)
}

// buildDistinct leaves out a DISTINCT whose consumer takes the rows as a set:
//
//	a IN (SELECT DISTINCT b FROM u)  →  a IN (SELECT b FROM u)
func (p *planner) buildDistinct(n *logical.Distinct, want request) planned {
	columns := n.Output()
	if want.asSet && all(columns, hasOneForm) {
		return p.build(n.Input, want)
	}
	own := setOf(columns)
	below, above := partition(want.where, func(e expr.Expr) bool { return treatsEqualsAlike(e, own) })
	inner := want.plain(nil)
	inner.where, inner.asSet, inner.fromLists = below, true, len(columns) == 1
	input := p.whole(n.Input, inner)
	keys := mapped(columns, func(c *expr.Column) expr.Expr { return c })
	r := planned{op: &exec.Distinct{Input: input.op}, rows: p.groups(keys, input.rows), cost: input.cost + input.rows*hashCost}
	if inner.fromLists {
		r = p.aggregateFromLists(&exec.Aggregate{Input: input.op, Groups: mapped(columns, passOn)}, input, r)
	}
	return p.filter(r, above)
}

// groups estimates how many different values the keys have in so many rows.
func (p *planner) groups(keys []expr.Expr, rows float64) float64 {
	groups := 1.0
	for _, key := range keys {
		values, known := p.distinctValues(key)
		if !known {
			values = 1 / equalityShare
		}
		groups = math.Min(groups*values, math.Max(rows, 1))
	}
	return groups
}
