package plan

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// asJoin returns the subquery of a condition that is EXISTS, NOT EXISTS or IN,
// with the kind of join that has the same effect. NOT IN has none, because one
// NULL among its values decides it.
func asJoin(e expr.Expr) (*expr.Subquery, exec.JoinKind) {
	kind := exec.Semi
	if not, ok := e.(*expr.Not); ok {
		e, kind = not.Arg, exec.Anti
	}
	sub, ok := e.(*expr.Subquery)
	if !ok || sub.Kind != expr.Exists && (sub.Kind != expr.Any || sub.Op != expr.Eq || kind != exec.Semi) {
		return nil, kind
	}
	if expr.IsVolatile(sub) || logical.IsVolatile(sub.Query) {
		return nil, kind // a join could run it more often, or on fewer rows
	}
	return sub, kind
}

func isJoinable(e expr.Expr) bool {
	sub, _ := asJoin(e)
	return sub != nil
}

// unnestSubquery makes a unit of the condition's subquery, if an equality joins
// that to the region, and reports whether it did:
//
//	FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.b = t.a)  →  t SEMI JOIN u ON u.b = t.a
func (r *region) unnestSubquery(e expr.Expr) bool {
	sub, kind := asJoin(e)
	if sub == nil || r.IgnoreDescriptors {
		return false
	}
	r.poll()
	node, on, results := r.pullUpPredicates(sub.Query)
	for i, left := range sub.Left {
		if !types.KeyCompatible(left.Type(), results[i].Type()) {
			return false
		}
		on = append(on, &expr.Compare{Op: expr.Eq, Left: left, Right: results[i]})
	}
	own := setOf(node.Output())
	isJoinKey := func(e expr.Expr) bool {
		_, other, ok := keyOf(e, own)
		return ok && slices.ContainsFunc(expr.Columns(other), r.provides)
	}
	if !slices.ContainsFunc(on, isJoinKey) || slices.ContainsFunc(logical.Outer(node), r.provides) {
		return false
	}
	r.addUnit(kind, node, on)
	return true
}

// pullUpPredicates takes the conditions and the results off the top of a query whose
// rows count as a set, so that what is left reads no outer column:
//
//	SELECT b + 1 FROM u WHERE c = t.c  →  the rows u, the condition c = t.c, the result b + 1
func (p *planner) pullUpPredicates(node logical.Node) (rest logical.Node, where, results []expr.Expr) {
	results = mapped(node.Output(), func(c *expr.Column) expr.Expr { return c })
	for {
		switch n := node.(type) {
		case *logical.Distinct:
			own := setOf(n.Output())
			if !all(slices.Concat(where, results), func(e expr.Expr) bool { return comparesEqualsAlike(e, own) }) {
				return node, where, results
			}
			node = n.Input
		case *logical.Sort:
			node = n.Input
		case *logical.Filter:
			node, where = n.Input, slices.Concat(p.conjuncts(n.Condition), where)
		case *logical.Project:
			moved, stuck := substitutionOf(n.Columns).split(slices.Concat(where, results))
			if len(stuck) > 0 {
				return node, where, results
			}
			node, where, results = n.Input, slices.Clip(moved[:len(where)]), moved[len(where):]
		default:
			return node, where, results
		}
	}
}

// keyOf splits an equality into a side that reads some of the given columns and
// no other, and a side that reads none of them.
func keyOf(e expr.Expr, columns columnSet) (own, other expr.Expr, ok bool) {
	own, other, ok = equated(e)
	if !ok || expr.IsVolatile(e) || !types.KeyCompatible(own.Type(), other.Type()) {
		return nil, nil, false
	}
	if columns.hasAny(expr.Columns(other)) {
		own, other = other, own
	}
	read := expr.Columns(own)
	return own, other, len(read) > 0 && columns.hasAll(read) && !columns.hasAny(expr.Columns(other))
}
