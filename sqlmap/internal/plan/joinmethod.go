package plan

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// extend joins an input to a chain, by hashing or by look-ups, whichever costs less:
//
//	one row JOIN a large table on its key  →  a look-up
//	many rows JOIN many rows               →  a hash join
func (r *region) extend(c chain, in *input, need columnSet) chain {
	r.poll()
	on := in.links
	after, later := c.applicable(c.links, in)
	if in.kind == exec.Inner {
		on, after = after, nil
	}
	joined := chain{
		has:    c.has.with(exec.Layout(in.alone.op.Output())...),
		fixed:  c.fixed && in.fixed,
		listed: c.listed || listsInOrder(in.node),
		inputs: filtered(c.inputs, func(other *input) bool { return other != in }),
		links:  later,
	}
	// The join passes on what the consumer and the later joins read.
	var read []expr.ColumnID
	pending := slices.Concat(after, later)
	for _, other := range joined.inputs {
		pending, read = append(pending, other.links...), append(read, other.lateral...)
	}
	for _, l := range pending {
		read = append(read, l.columns...)
	}
	need = need.with(read...)

	conditions, rows := mapped(on, conditionOf), r.joinedRows(c, in, on)
	if len(in.lateral) == 0 {
		joined.planned = r.byHash(c, in, on, need)
	}
	mayPay := c.sorted || c.cost+c.rows*reopenCost < joined.cost
	if len(in.lateral) > 0 || mayPay && len(on) > 0 && r.canLookUp(in) && !slices.ContainsFunc(conditions, expr.IsVolatile) {
		if lookup := r.byLookup(c, in, conditions, need); joined.op == nil || c.sorted || lookup.cost < joined.cost {
			joined.planned = lookup
		}
	}
	joined.rows, joined.cost = rows, joined.cost+rows*testCost
	joined.planned = r.filter(joined.planned, mapped(after, conditionOf))
	return joined
}

// canLookUp reports whether an input is simple enough to be planned once more,
// with the join's conditions. Without a bound, nested joins would take
// exponential time to plan.
func (r *region) canLookUp(in *input) bool {
	const mostNodes = 8
	if in.nest != nil || r.IgnoreDescriptors {
		return !r.IgnoreDescriptors
	}
	nodes := 0
	logical.Walk(in.node, func(logical.Node) { nodes++ }, func(e expr.Expr) {
		if !exec.Shareable(e) {
			nodes += mostNodes
		}
	})
	return nodes <= mostNodes && !logical.IsVolatile(in.node) && !listsWholeView(in.node)
}

func (r *region) byLookup(c chain, in *input, on []expr.Expr, need columnSet) planned {
	right := in.alone
	if r.canLookUp(in) && !slices.ContainsFunc(on, expr.IsVolatile) {
		want := in.want
		want.where, want.need, want.repeated = slices.Concat(want.where, on), need, true
		right = r.buildUnit(in.unit, want)
	} else {
		right = r.filter(right, on)
	}
	outer := c.has.among(slices.Concat(expr.Columns(on...), in.lateral))
	slices.Sort(outer)
	join := &exec.LookupJoin{Kind: in.kind, Left: c.op, Right: right.op, Outer: slices.Compact(outer)}
	join.Columns = need.pick(join.Output())
	return c.below(join, reopenCost+right.cost)
}

// mirrored gives each kind of join for exchanged sides.
var mirrored = map[exec.JoinKind]exec.JoinKind{exec.Inner: exec.Inner, exec.Left: exec.Right, exec.Semi: exec.RightSemi, exec.Anti: exec.RightAnti}

// smallTable is a number of rows that a hash join holds without trouble.
const smallTable = 100_000

func (r *region) byHash(c chain, in *input, on []link, need columnSet) planned {
	left, right, kind, conditions := c.planned, in.alone, in.kind, mapped(on, conditionOf)
	// The table holds the smaller side, unless one can be kept from run to run.
	swap := left.rows < right.rows && (c.fixed || !in.fixed || !in.want.repeated)
	if kind == exec.Semi || kind == exec.Anti {
		swap = swap && right.rows > types.BatchSize && !r.IgnoreDescriptors && all(conditions, isHarmless)
	}
	// Tools expect the rows of information_schema in the order of its listing, without ORDER BY.
	// So such a view passes through the join, if the other side is small enough to hold.
	switch listed := listsInOrder(in.node); {
	case c.listed && !listed && right.rows < smallTable:
		swap = false
	case listed && !c.listed && left.rows < smallTable && kind == exec.Inner:
		swap = true
	}
	if swap {
		left, right, kind = right, left, mirrored[kind]
	}
	join := r.hashJoin(kind, left.op, right.op, conditions, need)
	join.Invariant = !swap && in.fixed && !c.fixed
	passing := r.passKeys(join, right.rows)
	if swap && left.rows > 0 {
		// The keys spare the input the work for the rows that have no match.
		share := min(c.rows*r.matches(c, in, on)/left.rows, 1)
		if cost := left.cost*share + passCost + passing; cost < left.cost {
			left.rows, left.cost = left.rows*share, cost
		}
	}
	return planned{op: join, cost: left.cost + right.cost + hashJoinCost(join, left, right)}
}

func (p *planner) hashJoin(kind exec.JoinKind, left, right exec.Operator, on []expr.Expr, need columnSet) *exec.HashJoin {
	join := &exec.HashJoin{Kind: kind, Left: left, Right: right}
	built := setOf(right.Output())
	var rest []expr.Expr
	for _, e := range on {
		if own, other, ok := keyOf(e, built); ok && !expr.HasSubquery(own) {
			join.LeftKeys, join.RightKeys = append(join.LeftKeys, p.value(other)), append(join.RightKeys, own)
		} else {
			rest = append(rest, e)
		}
	}
	join.Condition, join.Columns = p.condition(rest), need.pick(join.Output())
	return join
}

func hashJoinCost(join *exec.HashJoin, left, right planned) float64 {
	if len(join.LeftKeys) == 0 {
		return left.rows * right.rows * testCost
	}
	return (left.rows + 3*right.rows) * hashCost
}
