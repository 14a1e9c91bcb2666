package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// callBinder binds calls of scalar, aggregate and window functions.
type callBinder struct {
	*binding
	expressions *exprBinder
	generators  *generatorBinder
	queries     *queryBinder
}

func (b *callBinder) call(node *syntax.Call, s *scope) expr.Expr {
	name := node.Name.Name
	if node.Over != nil {
		return b.window(node, s)
	}
	if name == "grouping" {
		return b.grouping(node, s)
	}
	if f, is := expr.LookupAggregate(name); is {
		return b.aggregate(f, node, s)
	}
	if _, is := expr.LookupWindow(name); is {
		fail(sqlerr.WindowingError, "%s needs an OVER clause", name)
	}
	if node.Star || node.Distinct || node.Filter != nil || node.OrderBy != nil {
		fail(sqlerr.WrongObjectType, "%s is not an aggregate function", name)
	}
	if e := b.sequenceCall(node, s); e != nil {
		return e
	}
	if name == "sysdba" && b.namesUser(node.Args) { // all users have the same one
		return b.function(name)
	}
	args := b.expressions.exprs(node.Args, s)
	b.objectToArguments(name, args)
	if len(args) == 1 {
		if n := b.storedNumberOf(node.Args[0], s); n != nil && n.toNumber == name {
			return must(b.build.Cast(n.column, n.number))
		}
	}
	return b.function(name, args...)
}

// namesUser reports whether the arguments are the bare name of a user.
func (b *callBinder) namesUser(args []syntax.Expr) bool {
	if len(args) != 1 {
		return false
	}
	ref, is := args[0].(*syntax.ColumnRef)
	return is && b.Catalog.User(ref.Name) != nil
}

func (b *callBinder) function(name string, args ...expr.Expr) expr.Expr {
	if b.Library != nil {
		if signatures := b.Library.Function(b.Catalog, name); signatures != nil {
			return must(b.build.CallOneOf(signatures, args))
		}
	}
	return must(b.build.Call(name, args...))
}

var distinctExpression = dialect.Extension.Feature("DISTINCT before anything but a column")

// aggregateCall binds a call without placing it.
func (b *callBinder) aggregateCall(f expr.AggregateFunc, node *syntax.Call, s *scope) *expr.Aggregate {
	if node.Star != (len(node.Args) == 0) || node.Star && f != expr.Count {
		fail(sqlerr.UndefinedFunction, "%s needs an argument, and only COUNT takes *", node.Name.Name)
	}
	if node.Distinct {
		if _, plain := node.Args[0].(*syntax.ColumnRef); !plain {
			b.require(distinctExpression)
		}
	}
	call := must(b.build.Aggregate(f, b.expressions.exprs(node.Args, s)))
	call.Distinct, call.Filter, call.OrderBy = node.Distinct, b.expressions.condition(node.Filter, s), b.queries.sortKeys(node.OrderBy, s, nil)
	if b.Dialect.SortsDistinctValues && call.Distinct && call.OrderBy == nil && (f == expr.ArrayAgg || f == expr.StringAgg) {
		check(b.build.Repeat(call.Args[0]))
		call.OrderBy = []expr.SortKey{{Expr: call.Args[0]}}
	}
	return call
}

// aggregate gives a call to the innermost query whose columns it reads, but to
// none outside a WITH query that it reads.
func (b *callBinder) aggregate(f expr.AggregateFunc, node *syntax.Call, s *scope) expr.Expr {
	start := b.budget.nodes
	call := b.aggregateCall(f, node, s.in("another aggregate function"))
	owner, read := s, expr.Columns(call.Exprs()...)
	for at := s; at != nil && !at.hasCommonReadAfter(start); at = at.parent {
		if at.block != nil && slices.ContainsFunc(read, at.block.owns) {
			owner = at
			break
		}
	}
	switch {
	case owner.clause != "" || owner.block == nil:
		fail(sqlerr.GroupingError, "an aggregate function cannot stand in %s", owner.clause)
	case owner.block.readsResults(call.Exprs()...):
		fail(sqlerr.GroupingError, "an aggregate function cannot stand in another")
	}
	k := owner.block
	b.limitAggregate(node, read, k != s.block)
	if at := slices.IndexFunc(k.aggregates, func(a logical.AggregateColumn) bool { return a.Call.Equal(call) }); at >= 0 {
		return k.aggregates[at].Column
	}
	c := b.newColumn(call.String(), call.DataType)
	k.aggregates = append(k.aggregates, logical.AggregateColumn{Column: c, Call: call})
	return c
}
