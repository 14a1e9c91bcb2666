package plan

import (
	"math"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

func sortExprs(keys []expr.SortKey) []expr.Expr {
	return mapped(keys, func(k expr.SortKey) expr.Expr { return k.Expr })
}

func (p *planner) sortKeys(keys []expr.SortKey) []expr.SortKey {
	return mapped(keys, func(k expr.SortKey) expr.SortKey { return expr.SortKey{Expr: p.value(k.Expr), Order: k.Order} })
}

// buildSort offers its keys to the input as an interesting order, and is left out if
// that has it. Under a limit it becomes a top-N sort:
//
//	Limit(3, Sort(a, t))  →  Top(3, a, t)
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

// buildLimit starts limit pushdown. No condition passes a limit.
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
