package plan

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

func (p *planner) buildSetOperation(n *logical.SetOperation, want request) planned {
	pushed, above := want.where, []expr.Expr(nil)
	if !n.All || n.Kind != logical.Union {
		own := setOf(n.Columns)
		pushed, above = partition(want.where, func(e expr.Expr) bool { return treatsEqualsAlike(e, own) })
	}
	if !p.mayCopy(pushed) {
		pushed, above = nil, slices.Clip(want.where)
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
			node = flattenUnions(node)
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
	if !n.All && (!want.asSet || !all(n.Columns, hasOneForm)) {
		r = r.below(&exec.Distinct{Input: r.op}, hashCost)
	}
	return p.filter(r, above)
}

// maxCopied bounds the nodes of the conditions that go into both sides of set
// operations, which would otherwise grow as conditions times branches.
const maxCopied = 1_000_000

func (p *planner) mayCopy(conditions []expr.Expr) bool {
	if p.copied > maxCopied {
		return false
	}
	for _, e := range conditions {
		p.copied += size(e)
	}
	return true
}

// flattenUnions turns a chain of UNIONs into one of UNION ALL, for a consumer that
// drops duplicates itself:
//
//	(a UNION b) UNION c  →  Distinct(a UNION ALL b UNION ALL c)
func flattenUnions(node logical.Node) logical.Node {
	union, is := node.(*logical.SetOperation)
	if !is || union.Kind != logical.Union || union.All {
		return node
	}
	return &logical.SetOperation{All: true, Left: flattenUnions(union.Left), Right: flattenUnions(union.Right), Columns: union.Columns}
}

func branches(op exec.Operator) []exec.Operator {
	if union, ok := op.(*exec.UnionAll); ok {
		return union.Inputs
	}
	return []exec.Operator{op}
}
