package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// A procedure's parameters are also its columns, and an equality with one of them
// passes a value:
//
//	FROM t, upto WHERE last = t.k   reads as   FROM t, upto(last = t.k) WHERE last = t.k
//
// The equality stays, so the rows that come back are still tested. It also reaches
// a procedure in a join or a view, unless that groups, limits or unites its rows.

// passing says how a parameter has got its value.
type passing uint8

const (
	byDefault passing = iota
	byArgument
	byCondition
)

// invocation is one use of a procedure in a statement.
type invocation struct {
	procedure *catalog.View
	passed    []passing // for each parameter
	// equalities holds those that have been offered to it.
	equalities []*expr.Compare
}

// passArguments gives the procedures in some items of FROM the values that a condition
// demands of their parameters. It returns the items in the order in which they must be
// joined for that, or nil if there is no procedure.
func (b *relationBinder) passArguments(items []logical.Node, condition expr.Expr) []logical.Node {
	if len(b.invocations) == 0 || condition == nil || !slices.ContainsFunc(items, b.reachesProcedure) {
		return nil
	}
	items = b.proceduresLast(items)
	for i, item := range items {
		b.passTo(item, condition, items[i:])
	}
	return items
}

// passInJoin gives a procedure on one side of a join the values that its condition demands.
func (b *relationBinder) passInJoin(join *logical.Join) {
	switch join.Kind {
	case logical.Inner:
		if sides := b.passArguments([]logical.Node{join.Left, join.Right}, join.On); sides != nil {
			join.Left, join.Right = sides[0], sides[1]
		}
	case logical.Left:
		b.passArguments([]logical.Node{join.Right}, join.On)
	}
}

// reachable returns the inputs of a node that a condition on its rows may restrict.
func (b *relationBinder) reachable(node logical.Node) []logical.Node {
	b.budget.poll()
	switch node := node.(type) {
	case *logical.Filter:
		return []logical.Node{node.Input}
	case *logical.Sort:
		return []logical.Node{node.Input}
	case *logical.Project:
		if !slices.Contains(b.reuse.firstReads, logical.Node(node)) {
			return []logical.Node{node.Input}
		}
	case *logical.Join:
		if node.Kind != logical.Full {
			return []logical.Node{node.Left, node.Right}
		}
	}
	return nil
}

func (b *relationBinder) reachesProcedure(node logical.Node) bool {
	rows, is := node.(*logical.Generate)
	return is && b.invocations[rows] != nil || slices.ContainsFunc(b.reachable(node), b.reachesProcedure)
}

// proceduresLast moves the items with procedures behind the others, unless one of those reads them.
func (b *relationBinder) proceduresLast(items []logical.Node) []logical.Node {
	var procedures, others []logical.Node
	for _, item := range items {
		if b.reachesProcedure(item) {
			procedures = append(procedures, item)
		} else {
			others = append(others, item)
		}
	}
	if givesAny(procedures, logical.Outer(others...)) {
		return items
	}
	return append(others, procedures...)
}

// passTo serves one item. A value may not read the items that are yet to be joined, of which that is the first.
func (b *relationBinder) passTo(item logical.Node, condition expr.Expr, unjoined []logical.Node) {
	for _, term := range expr.Conjuncts(condition) {
		test, is := term.(*expr.Compare)
		if !is || test.Op != expr.Eq {
			continue
		}
		for _, sides := range [][2]expr.Expr{{test.Left, test.Right}, {test.Right, test.Left}} {
			rows, i := b.parameterOf(item, unwidened(sides[0]))
			if value := sides[1]; rows != nil && b.invocations[rows].passed[i] == byDefault && !givesAny(unjoined, expr.Columns(value)) {
				b.invocations[rows].equalities = append(b.invocations[rows].equalities, test)
				b.pass(rows, i, value)
			}
		}
	}
}

// pass gives a parameter the value that a condition demands, if the condition's author may call the procedure.
// Otherwise whoever may read a view could get any rows out of the procedure under it.
func (b *relationBinder) pass(rows *logical.Generate, parameter int, value expr.Expr) {
	call := b.invocations[rows]
	if !b.Catalog.Allowed(b.User, catalog.Select, call.procedure, "") {
		b.build.Warn(sqlerr.New(sqlerr.Warning, "a condition passes no value to the procedure under a view, since user %s has no SELECT privilege on that procedure", b.User))
		return
	}
	check(b.build.Repeat(value))
	rows.Args[parameter], call.passed[parameter] = value, byCondition
}

// unwidened returns one side of a comparison as it was before that made a wider number of it.
func unwidened(side expr.Expr) expr.Expr {
	if cast, is := side.(*expr.Cast); is && cast.DataType.Kind.IsNumber() && cast.Arg.Type().Kind.IsNumber() {
		return cast.Arg
	}
	return side
}

// parameterOf returns the call and the position of the parameter that a column of a node stands for, or nil.
func (b *relationBinder) parameterOf(node logical.Node, column expr.Expr) (*logical.Generate, int) {
	isColumn := func(c *expr.Column) bool { return column == expr.Expr(c) }
	switch node := node.(type) {
	case *logical.Generate:
		if i := slices.IndexFunc(node.Columns, isColumn); i >= 0 && b.invocations[node] != nil {
			return node, i
		}
	case *logical.Project:
		i := slices.IndexFunc(node.Output(), isColumn)
		if i < 0 {
			return nil, 0
		}
		column = node.Columns[i].Value
	}
	for _, input := range b.reachable(node) {
		if rows, i := b.parameterOf(input, column); rows != nil {
			return rows, i
		}
	}
	return nil, 0
}

// givesAny reports whether one of the columns comes from one of the items.
func givesAny(items []logical.Node, columns []expr.ColumnID) bool {
	return slices.ContainsFunc(items, func(item logical.Node) bool {
		return slices.ContainsFunc(item.Output(), func(c *expr.Column) bool { return slices.Contains(columns, c.ID) })
	})
}
