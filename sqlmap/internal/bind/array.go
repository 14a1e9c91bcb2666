package bind

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (b *exprBinder) array(node *syntax.Array, s *scope) expr.Expr {
	switch {
	case node.Nested:
		return must(b.build.Stack(b.exprs(node.Items, s)...))
	case node.Query == nil:
		return must(b.build.Array(b.exprs(node.Items, s)...))
	}
	r := b.queries.query(node.Query, s, wishes{})
	if len(r.columns) != 1 {
		fail(sqlerr.SyntaxError, "the query of ARRAY must have one column")
	}
	element := r.columns[0].value
	if !b.Dialect.StrictArrays {
		element = must(b.build.AsElement(element))
	}
	return b.collect(r.node, element, nil)
}

// collect returns an array with an element for each row of a subquery.
func (b *exprBinder) collect(rows logical.Node, element expr.Expr, order []expr.SortKey) expr.Expr {
	call := must(b.build.Aggregate(expr.ArrayAgg, []expr.Expr{element}))
	call.OrderBy = order
	collected := &logical.Aggregate{Input: rows, Calls: []logical.AggregateColumn{{Column: b.newColumn("array", call.DataType), Call: call}}}
	return must(b.build.Call("coalesce", b.subqueries.subquery(expr.Scalar, collected), &expr.Constant{Value: types.NewArray(), DataType: call.DataType}))
}

// againstArray binds ANY or ALL of an array. Text is read as the type of the left side.
func (b *exprBinder) againstArray(kind expr.SubqueryKind, op expr.CompareOp, left []expr.Expr, array syntax.Expr, s *scope) expr.Expr {
	if list, is := array.(*syntax.Array); is && list.Query == nil && !list.Nested && !b.stacks(list) {
		var tests []expr.Expr
		for _, item := range list.Items {
			check(b.build.Repeat(left...))
			tests = append(tests, b.predicates.not(kind == expr.All, b.predicates.compareRows(op, left, b.row(item, len(left), s))))
		}
		return b.predicates.not(kind == expr.All, expr.Disjoin(tests...))
	}
	if len(left) > 1 {
		left = []expr.Expr{b.recordOf(left)}
	}
	left[0] = must(b.build.AsElement(left[0]))
	elements, wanted := b.expr(array, s), left[0].Type().Unbounded()
	b.build.DescribeAsArrayOf(elements, left[0].Type())
	if elements.Type().Element().Kind.IsText() && wanted != types.UnknownType {
		elements = must(b.build.Cast(elements, types.ArrayOf(wanted)))
	}
	elements = must(b.build.AsArray(elements, cmp.Or(wanted, types.TextType)))
	return b.subqueries.againstQuery(kind, op, left, b.elementsOf(elements))
}

// stacks reports whether an ARRAY[...] of such makes an array with several dimensions.
func (b *exprBinder) stacks(list *syntax.Array) bool {
	return b.Dialect.StrictArrays && slices.ContainsFunc(list.Items, func(item syntax.Expr) bool {
		_, is := item.(*syntax.Array)
		return is
	})
}

// elementsOf returns the rows that ANY and ALL compare with.
func (b *exprBinder) elementsOf(array expr.Expr) logical.Node {
	return &logical.Generate{
		Title: "unnest", Rows: comparedElements, Args: []expr.Expr{array},
		Columns: []*expr.Column{b.newColumn("element", array.Type().Element())},
	}
}

func unnest(_ *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
	elements := args[0].Elements()
	for i := range elements {
		if !yield(elements[i : i+1]) {
			break
		}
	}
	return nil
}

// comparedElements is unnest for ANY and ALL, which are unknown of an array that is NULL.
func comparedElements(env *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
	if args[0].IsNull() {
		yield([]types.Value{types.Null})
		return nil
	}
	return unnest(env, args, yield)
}

func numberElements(_ *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
	for i, element := range args[0].Elements() {
		if !yield([]types.Value{element, types.NewInt(int64(i + 1))}) {
			break
		}
	}
	return nil
}
