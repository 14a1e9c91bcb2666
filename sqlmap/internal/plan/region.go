package plan

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

// region is a tree of joins and filters, flattened. Its rows are the product of
// its inner units, joined to each other unit by that unit's own conditions, and
// then filtered by where. Such joins may be done in any order that gives each
// condition its columns.
type region struct {
	*planner
	units []*unit
	where []expr.Expr
	// renames holds the columns that are only another name for one of a unit.
	renames []logical.Definition
}

// unit is an input of a region.
type unit struct {
	kind exec.JoinKind // Inner, Left, Semi or Anti
	on   []expr.Expr   // none if Inner
	// The rows come from the nest if there is one, and otherwise from the node.
	node logical.Node
	nest *nest

	columns columnSet
	outer   []expr.ColumnID // what node reads from outside itself
}

func (p *planner) buildRegion(node logical.Node, want request) planned {
	r := &region{planner: p, where: want.where}
	r.flatten(node)
	if slices.ContainsFunc(r.where, isNever) {
		return nothing(node.Output())
	}
	r.where = mapped(r.where, r.resolve)
	r.where = filtered(r.where, func(e expr.Expr) bool { return !r.unnestSubquery(e) })
	if !p.IgnoreDescriptors {
		r.decorrelateAggregates()
		r.eliminateSelfJoins()
	}

	var output []logical.Definition
	for _, c := range want.need.pick(node.Output()) {
		output = append(output, logical.Definition{Column: c, Value: r.resolve(c)})
	}
	want.need = columnSet{}.reading(mapped(output, valueOf)...)
	want.order = mapped(want.order, func(k expr.SortKey) expr.SortKey { return expr.SortKey{Expr: r.resolve(k.Expr), Order: k.Order} })
	volatile, stable := partition(r.where, expr.IsVolatile)
	want.where = stable
	result := p.filter(r.orderJoins(want.leaving(volatile)), volatile)
	if !all(output, passesOn) {
		result.op = &exec.Project{Input: result.op, Columns: mapped(output, p.define)}
	}
	return result
}

// mostFlattened is the number of units after which a region takes derived tables
// as they are, since ordering joins takes cubic time.
const mostFlattened = 64

// flatten adds a node to the region, and merges the views and derived tables in it:
//
//	FROM t JOIN (SELECT b FROM u JOIN v ON c = d) x ON a = b
//	→  FROM t, u, v WHERE c = d AND a = b
//
// The conditions of the nodes above it are there already, and those further down are
// put before them.
func (r *region) flatten(node logical.Node) {
	r.poll()
	switch n := node.(type) {
	case *logical.Filter:
		if !expr.IsVolatile(n.Condition) {
			r.where = slices.Concat(r.conjuncts(n.Condition), r.where)
			r.flatten(n.Input)
			return
		}
	case *logical.Project:
		if len(r.units) < mostFlattened && all(n.Columns, r.isRename) {
			r.renames = append(r.renames, filtered(n.Columns, func(d logical.Definition) bool { return !passesOn(d) })...)
			r.flatten(n.Input)
			return
		}
	case *logical.Join:
		if n.Kind == logical.Inner || n.Kind == logical.Left && r.rejectsNulls(n.Right) {
			r.where = slices.Concat(r.conjuncts(n.On), r.where)
			r.flatten(n.Left)
			r.flatten(n.Right)
			return
		}
		if n.Kind == logical.Left {
			r.flatten(n.Left)
			r.addUnit(exec.Left, n.Right, mapped(r.conjuncts(n.On), r.resolve))
			return
		}
	}
	r.addUnit(exec.Inner, node, nil)
}

func (r *region) isRename(d logical.Definition) bool {
	_, isColumn := d.Value.(*expr.Column)
	return passesOn(d) || isColumn && !r.correlated.has(d.Column.ID)
}

// rejectsNulls reports whether the region's conditions drop the rows in which an
// outer join has put NULLs for the node. That join can then be simplified:
//
//	t LEFT JOIN u ON a = b WHERE u.c > 0  →  t JOIN u ON a = b WHERE u.c > 0
func (r *region) rejectsNulls(node logical.Node) bool {
	columns := setOf(node.Output())
	return slices.ContainsFunc(r.where, func(e expr.Expr) bool { return rejectsNull(r.resolve(e), columns) })
}

// resolve returns e in terms of the units' own columns.
func (r *region) resolve(e expr.Expr) expr.Expr {
	if len(r.renames) == 0 {
		return e
	}
	return expr.Replace(e, func(e expr.Expr) expr.Expr {
		if c, ok := e.(*expr.Column); ok {
			r.poll()
			if i := slices.IndexFunc(r.renames, func(d logical.Definition) bool { return d.Column.ID == c.ID }); i >= 0 {
				return r.resolve(r.renames[i].Value)
			}
		}
		return nil
	})
}

func (r *region) addUnit(kind exec.JoinKind, node logical.Node, on []expr.Expr) {
	u := &unit{kind: kind, on: on, node: node, columns: setOf(node.Output())}
	if s, ok := node.(*logical.Scan); ok {
		u.nest = r.newNest(s)
	} else {
		u.outer = logical.Outer(node)
	}
	r.units = append(r.units, u)
}

// provides reports whether a unit has the column.
func (r *region) provides(id expr.ColumnID) bool {
	return slices.ContainsFunc(r.units, func(u *unit) bool { return u.columns.has(id) })
}

func (r *region) buildUnit(u *unit, want request) planned {
	if u.nest != nil {
		return r.read(u.nest, want)
	}
	return r.build(u.node, want)
}

// buildFullJoin plans a full join, which no other join may pass.
func (p *planner) buildFullJoin(n *logical.Join, want request) planned {
	above := &region{planner: p, where: want.where}
	switch {
	case above.rejectsNulls(n.Left):
		return p.buildRegion(&logical.Join{Kind: logical.Left, Left: n.Left, Right: n.Right, On: n.On}, want)
	case above.rejectsNulls(n.Right):
		return p.buildRegion(&logical.Join{Kind: logical.Left, Left: n.Right, Right: n.Left, On: n.On}, want)
	}
	need := want.need.reading(want.where...)
	inner := want.plain(need.reading(n.On))
	left, right := p.build(n.Left, inner), p.build(n.Right, inner)
	join := p.hashJoin(exec.Full, left.op, right.op, p.conjuncts(n.On), need)
	return p.filter(planned{op: join, rows: left.rows + right.rows, cost: left.cost + right.cost + hashJoinCost(join, left, right)}, want.where)
}
