package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var comparisons = map[string]expr.CompareOp{"=": expr.Eq, "<>": expr.Ne, "<": expr.Lt, "<=": expr.Le, ">": expr.Gt, ">=": expr.Ge}

// predicateBinder binds conditions.
type predicateBinder struct {
	*binding
	calls       *callBinder
	expressions *exprBinder
	modes       *modeBinder
	queries     *queryBinder
	subqueries  *subqueryBinder
}

// predicate binds the kinds of node that are conditions, and returns nil for the others.
func (b *predicateBinder) predicate(node syntax.Expr, s *scope) expr.Expr {
	switch node := node.(type) {
	case *syntax.Binary:
		b.limitOperator(node)
		if op, is := comparisons[node.Op]; is {
			return b.compare(op, node.Left, node.Right, s)
		}
	case *syntax.Logical:
		operands := make([]expr.Expr, len(node.Operands))
		for i, operand := range node.Operands {
			operands[i] = b.expressions.condition(operand, s)
		}
		if node.Or {
			return must(b.build.Or(operands...))
		}
		return must(b.build.And(operands...))
	case *syntax.Is:
		return b.is(node, s)
	case *syntax.IsDistinct:
		return b.not(node.Not, b.compare(expr.Distinct, node.Left, node.Right, s))
	case *syntax.Between:
		return b.not(node.Not, b.between(node, s))
	case *syntax.Like:
		return b.not(node.Not, b.modes.like(node, s))
	case *syntax.SoundsLike:
		left, right := b.calls.function("soundex", b.expressions.expr(node.Left, s)), b.calls.function("soundex", b.expressions.expr(node.Right, s))
		return b.not(node.Not, must(b.build.Compare(expr.Eq, left, right)))
	case *syntax.In:
		return b.not(node.Not, b.in(node, s))
	case *syntax.Quantified:
		return b.quantified(node, s)
	case *syntax.Exists:
		return b.subqueries.subquery(expr.Exists, b.queries.query(node.Query, s, wishes{}).node)
	}
	return nil
}

func (b *predicateBinder) not(negated bool, e expr.Expr) expr.Expr {
	if negated {
		return must(b.build.Not(e))
	}
	return e
}

func (b *predicateBinder) compare(op expr.CompareOp, left, right syntax.Expr, s *scope) expr.Expr {
	width := widthOf(left, right)
	first, second := b.expressions.row(left, width, s), b.modes.comparand(left, right, width, s)
	b.objectToQuotedNumber(first[0], right)
	b.objectToQuotedNumber(second[0], left)
	return b.compareRows(op, first, second)
}

func (b *predicateBinder) compareRows(op expr.CompareOp, left, right []expr.Expr) expr.Expr {
	switch {
	case len(left) != len(right):
		fail(sqlerr.SyntaxError, "a row of %d values cannot be compared with one of %d", len(left), len(right))
	case len(left) == 1:
		b.limitOperands(left[0], right[0])
		return must(b.build.Compare(op, left[0], right[0]))
	}
	return must(b.build.CompareRows(op, left, right))
}

func (b *predicateBinder) is(node *syntax.Is, s *scope) expr.Expr {
	switch node.Test {
	case "null":
		b.nullTested = node.Operand
		tests := b.expressions.row(node.Operand, 1, s)
		if _, listed := node.Operand.(*syntax.Row); !listed && tests[0].Type().Kind == types.Record {
			tests = b.fieldsOf(tests[0])
		}
		for i, e := range tests {
			tests[i] = b.build.IsNull(e, node.Not)
		}
		return must(b.build.And(tests...))
	case "unknown":
		return b.build.IsNull(b.expressions.condition(node.Operand, s), node.Not)
	}
	return b.not(node.Not, b.modes.truthTest(node, s))
}

func (b *predicateBinder) between(node *syntax.Between, s *scope) expr.Expr {
	width := widthOf(node.Operand, node.Low, node.High)
	operand, low, high := b.expressions.row(node.Operand, width, s), b.expressions.row(node.Low, width, s), b.expressions.row(node.High, width, s)
	within := func(low, high []expr.Expr) expr.Expr {
		if width == 1 {
			return must(b.build.Between(operand[0], low[0], high[0]))
		}
		check(b.build.Repeat(operand...))
		return must(b.build.And(b.compareRows(expr.Ge, operand, low), b.compareRows(expr.Le, operand, high)))
	}
	if node.Symmetric {
		check(b.build.Repeat(slices.Concat(operand, low, high)...))
		return must(b.build.Or(within(low, high), within(high, low)))
	}
	return within(low, high)
}

func (b *predicateBinder) in(node *syntax.In, s *scope) expr.Expr {
	left := b.expressions.row(node.Operand, 1, s)
	switch {
	case node.Query != nil:
		return b.subqueries.againstQuery(expr.Any, expr.Eq, left, b.queries.query(node.Query, s, wishes{}).node)
	case len(left) == 1:
		return must(b.build.InList(left[0], b.expressions.exprs(node.List, s)))
	}
	var tests []expr.Expr
	for _, item := range node.List {
		b.budget.poll()
		check(b.build.Repeat(left...))
		tests = append(tests, b.compareRows(expr.Eq, left, b.expressions.row(item, len(left), s)))
	}
	return expr.Disjoin(tests...)
}

func (b *predicateBinder) quantified(node *syntax.Quantified, s *scope) expr.Expr {
	kind := expr.Any
	if node.All {
		kind = expr.All
	}
	op, is := comparisons[node.Op]
	if !is {
		return b.expressions.againstPatterns(kind, node, s)
	}
	left := b.expressions.row(node.Left, 1, s)
	if one, is := node.Array.(*syntax.Literal); is && one.Kind == syntax.NumberLiteral { // a list of one
		return b.compareRows(op, left, []expr.Expr{b.literal(one)})
	}
	if node.Query == nil {
		return b.expressions.againstArray(kind, op, left, node.Array, s)
	}
	return b.subqueries.againstQuery(kind, op, left, b.queries.query(node.Query, s, wishes{}).node)
}
