package bind

import (
	"math/big"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var (
	arithmetic  = map[string]expr.ArithOp{"+": expr.Add, "-": expr.Sub, "*": expr.Mul, "/": expr.Div, "%": expr.Mod}
	comparisons = map[string]expr.CompareOp{"=": expr.Eq, "<>": expr.Ne, "<": expr.Lt, "<=": expr.Le, ">": expr.Gt, ">=": expr.Ge}
)

// expr binds an expression. It keeps nil, as do condition and exprs.
func (b *binder) expr(node syntax.Expr, s *scope) expr.Expr {
	if node == nil {
		return nil
	}
	before := b.at(node)
	b.budget.enter()
	e := b.predicate(node, s)
	if e == nil {
		e = b.value(node, s)
	}
	b.budget.leave()
	b.pos = before
	return e
}

func (b *binder) exprs(nodes []syntax.Expr, s *scope) []expr.Expr {
	list := make([]expr.Expr, len(nodes))
	for i, node := range nodes {
		list[i] = b.expr(node, s)
	}
	return list
}

func (b *binder) condition(node syntax.Expr, s *scope) expr.Expr {
	if node == nil {
		return nil
	}
	before := b.at(node)
	e := must(b.build.Condition(b.expr(node, s)))
	b.pos = before
	return e
}

func (b *binder) value(node syntax.Expr, s *scope) expr.Expr {
	switch node := node.(type) {
	case *syntax.Literal:
		return literal(node)
	case *syntax.Param:
		return b.param(node)
	case *syntax.ColumnRef:
		return b.column(node, s).value
	case *syntax.Seqno:
		return b.seqno(node.Table, node.Level, s)
	case *syntax.Unary:
		return b.unary(node.Op, b.expr(node.Operand, s))
	case *syntax.Binary:
		left, right := b.expr(node.Left, s), b.expr(node.Right, s)
		if op, is := arithmetic[node.Op]; is {
			return must(b.build.Arith(op, left, right))
		}
		return must(b.build.Call(node.Op, left, right))
	case *syntax.Case:
		return b.caseExpr(node, s)
	case *syntax.Cast:
		return b.cast(node, s)
	case *syntax.Call:
		return b.call(node, s)
	case *syntax.Subquery:
		return b.subquery(expr.Scalar, b.query(node.Query, s, wishes{}).node)
	case *syntax.OuterMark:
		return b.outerMark(node, s)
	case *syntax.DefaultValue:
		fail(sqlerr.SyntaxError, "DEFAULT can stand only for a whole value in INSERT or UPDATE")
	case *syntax.Row, *syntax.Star:
		fail(sqlerr.SyntaxError, "a single value is needed here")
	}
	return b.postgresValue(node, s)
}

func literal(node *syntax.Literal) expr.Expr {
	switch node.Kind {
	case syntax.BooleanLiteral:
		return expr.NewConstant(types.NewBool(node.Text == "true"))
	case syntax.NumberLiteral:
		return expr.NewConstant(must(types.ParseNumber(node.Text)))
	case syntax.StringLiteral:
		return expr.NewLiteral(node.Text)
	case syntax.BinaryLiteral:
		bits, _ := new(big.Int).SetString("0"+node.Text, 2)
		return &expr.Constant{Value: types.NewBinary(bits.Bytes()), DataType: types.BinaryType(max(len(node.Text), 1))}
	}
	return expr.NewNull(types.UnknownType)
}

func (b *binder) param(node *syntax.Param) expr.Expr {
	if node.Indicator != nil {
		if b.header.Indicators == nil {
			b.header.Indicators = make(map[int]int)
		}
		b.header.Indicators[node.Index] = node.Indicator.Index
		must(b.build.Coerce(b.build.Param(node.Indicator.Index), types.IntegerType))
	}
	return b.build.Param(node.Index)
}

func (b *binder) unary(op string, operand expr.Expr) expr.Expr {
	switch op {
	case "+":
		return must(b.build.Plus(operand))
	case "-":
		return must(b.build.Minus(operand))
	case "not":
		return must(b.build.Not(operand))
	}
	return must(b.build.Call(op, operand))
}

func (b *binder) caseExpr(node *syntax.Case, s *scope) expr.Expr {
	operand := b.expr(node.Operand, s)
	var whens, thens []expr.Expr
	for _, when := range node.Whens {
		whens, thens = append(whens, b.expr(when.Condition, s)), append(thens, b.expr(when.Result, s))
	}
	return must(b.build.Case(operand, whens, thens, b.expr(node.Else, s)))
}

func (b *binder) cast(node *syntax.Cast, s *scope) expr.Expr {
	operand := b.expr(node.Operand, s)
	cast := b.build.Cast
	if node.Try {
		cast = b.build.TryCast
	}
	if node.Type.Type == types.UnknownType || node.Type.Array {
		return b.postgresCast(operand, node.Type, cast)
	}
	return must(cast(operand, node.Type.Type))
}

func (b *binder) call(node *syntax.Call, s *scope) expr.Expr {
	name := node.Name.Name
	if node.Over != nil {
		return b.window(node, s)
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
	if b.findTableFunction(name) != nil {
		return b.expansion(node, s).Columns[0]
	}
	return b.function(name, b.exprs(node.Args, s)...)
}

func (b *binder) function(name string, args ...expr.Expr) expr.Expr {
	if b.Library != nil {
		if signatures := b.Library.Function(b.Catalog, name); signatures != nil {
			return must(b.build.CallOneOf(signatures, args))
		}
	}
	return must(b.build.Call(name, args...))
}

// row binds a row, a subquery that stands for a row of some width, or one value.
func (b *binder) row(node syntax.Expr, width int, s *scope) []expr.Expr {
	switch node := node.(type) {
	case *syntax.Row:
		return b.exprs(node.Items, s)
	case *syntax.Subquery:
		return b.rowOfSubquery(node, width, s, false)
	}
	return []expr.Expr{b.expr(node, s)}
}

func widthOf(nodes ...syntax.Expr) int {
	for _, node := range nodes {
		if row, is := node.(*syntax.Row); is {
			return len(row.Items)
		}
	}
	return 1
}
