package bind

import (
	"math/big"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// exprBinder binds values: it is where the binding of any expression starts.
type exprBinder struct {
	*binding
	calls      *callBinder
	filters    *whereBinder
	generators *generatorBinder
	modes      *modeBinder
	predicates *predicateBinder
	queries    *queryBinder
	references *referenceBinder
	subqueries *subqueryBinder
}

// expr binds an expression. It keeps nil, as do condition and exprs.
func (b *exprBinder) expr(node syntax.Expr, s *scope) expr.Expr {
	if node == nil {
		return nil
	}
	before := b.at(node)
	b.budget.enter()
	e := b.predicates.predicate(node, s)
	if e == nil {
		e = b.value(node, s)
	} else {
		e = b.predicates.orCurrentUser(e, node, s)
	}
	b.budget.leave()
	b.pos = before
	return e
}

func (b *exprBinder) exprs(nodes []syntax.Expr, s *scope) []expr.Expr {
	list := make([]expr.Expr, len(nodes))
	for i, node := range nodes {
		list[i] = b.expr(node, s)
	}
	return list
}

func (b *exprBinder) condition(node syntax.Expr, s *scope) expr.Expr {
	if node == nil {
		return nil
	}
	before := b.at(node)
	e := b.searchByAddress(must(b.build.Condition(b.expr(node, s))))
	b.pos = before
	return e
}

func (b *exprBinder) value(node syntax.Expr, s *scope) expr.Expr {
	switch node := node.(type) {
	case *syntax.Literal:
		return b.literal(node)
	case *syntax.Param:
		return b.param(node)
	case *syntax.ColumnRef:
		c := b.references.column(node, s)
		b.objectToLong(node != b.nullTested, c, "in an expression")
		return c.value
	case *syntax.Seqno:
		return b.references.seqno(node.Table, node.Level, s)
	case *syntax.Unary:
		return b.unary(node.Op, b.expr(node.Operand, s))
	case *syntax.Binary:
		return b.binary(node, s)
	case *syntax.Shift:
		return b.shift(node, s)
	case *syntax.RowNumber:
		return b.calls.rowNumber(s)
	case *rescued:
		return expr.OrSpecialNull(b.expr(node.Expr, s))
	case *voided:
		return expr.SpecialNullAsNull(b.expr(node.Expr, s))
	case *unrescued:
		return expr.RefusingSpecialNull(b.expr(node.Expr, s))
	case *syntax.Collate:
		return must(b.build.Collate(b.expr(node.Operand, s), node.Collation.Name))
	case *syntax.Array:
		return b.array(node, s)
	case *syntax.Subscript:
		return b.subscript(node, s)
	case *syntax.FieldSelection:
		return b.field(node, s)
	case *syntax.Replacement:
		return b.replacement(node, s)
	case *gathered:
		return must(node.by.Prepare(&b.build, b.exprs(node.args, s)))
	case *syntax.Case:
		return b.caseExpr(node, s)
	case *syntax.Cast:
		return b.cast(node, s)
	case *syntax.Call:
		return b.call(node, s)
	case *syntax.Subquery:
		return b.subqueries.subquery(expr.Scalar, b.queries.query(node.Query, s, wishes{}).node)
	case *syntax.OuterMark:
		return b.filters.outerMark(node, s)
	case *syntax.DefaultValue:
		fail(sqlerr.SyntaxError, "DEFAULT can stand only for a whole value in INSERT or UPDATE")
	case *syntax.Row:
		return b.record(node, s)
	case *syntax.Star:
		if node.Table.Name != "" {
			return b.wholeRow(s.table(node.Table))
		}
		fail(sqlerr.SyntaxError, "a single value is needed here")
	}
	panic(failure{sqlerr.New(sqlerr.FeatureNotSupported, "this kind of expression cannot stand here")})
}

func (b *binding) literal(node *syntax.Literal) expr.Expr {
	switch node.Kind {
	case syntax.BooleanLiteral:
		return expr.NewConstant(types.NewBool(node.Text == "true"))
	case syntax.NumberLiteral:
		return expr.NewConstant(b.number(node.Text))
	case syntax.StringLiteral:
		return expr.NewLiteral(node.Text)
	case syntax.BinaryLiteral:
		bits, _ := new(big.Int).SetString("0"+node.Text, 2)
		return &expr.Constant{Value: types.NewBinary(bits.Bytes()), DataType: types.BinaryType(max(len(node.Text), 1))}
	}
	return expr.NewNull(types.UnknownType)
}

// number reads a numeric literal. In PostgreSQL one with an exponent is exact too.
func (b *binding) number(text string) types.Value {
	if b.Dialect.PostgresTypes && strings.ContainsAny(text, "eE") {
		return must(types.Parse(text, types.FreeDecimalType))
	}
	return must(types.ParseNumber(text))
}

func (b *exprBinder) param(node *syntax.Param) expr.Expr {
	if node.Indicator != nil {
		if b.header.Indicators == nil {
			b.header.Indicators = make(map[int]int)
		}
		b.header.Indicators[node.Index] = node.Indicator.Index
		must(b.build.Coerce(b.build.Param(node.Indicator.Index), types.IntegerType))
	}
	return b.build.Param(node.Index)
}

// call binds the calls that read more than the values of their arguments, and passes on the others.
func (b *exprBinder) call(node *syntax.Call, s *scope) expr.Expr {
	name := node.Name.Name
	isPlain := !node.Star && !node.Distinct && node.Filter == nil && node.OrderBy == nil && node.Over == nil
	switch g := expr.LookupGathering(name); {
	case b.isUserRegister(node):
		return b.userRegister()
	case g != nil:
		return b.calls.gathering(g, node, s)
	case isPlain && name == nestedRecordFunction:
		return b.nestedRecord(node, s)
	case isPlain && b.generators.findTableFunction(name) != nil:
		return b.generators.expandedValue(node, s)
	}
	return b.calls.call(node, s)
}

// binary binds an operator that is no comparison. After JSONB, # and a minus are one operator.
func (b *exprBinder) binary(node *syntax.Binary, s *scope) expr.Expr {
	left := b.expr(node.Left, s)
	if minus, is := node.Right.(*syntax.Unary); is && node.Op+minus.Op == "#-" && left.Type().Kind.IsJSON() {
		return must(b.build.Call("#-", left, b.expr(minus.Operand, s)))
	}
	if _, isLike := likeOperators[node.Op]; isLike {
		return b.match(node.Op, left, b.expr(node.Right, s))
	}
	return b.modes.operator(node.Op, left, b.expr(node.Right, s))
}

func (b *exprBinder) unary(op string, operand expr.Expr) expr.Expr {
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

func (b *exprBinder) shift(node *syntax.Shift, s *scope) expr.Expr {
	moment, amount := b.expr(node.Moment, s), b.expr(node.Amount, s)
	if node.Back {
		amount = must(b.build.Minus(amount))
	}
	return must(b.build.AddDuration(moment, amount, node.Unit))
}

func (b *exprBinder) caseExpr(node *syntax.Case, s *scope) expr.Expr {
	operand := b.expr(node.Operand, s)
	var whens, thens []expr.Expr
	for _, when := range node.Whens {
		whens, thens = append(whens, b.expr(when.Condition, s)), append(thens, b.expr(when.Result, s))
	}
	return must(b.build.Case(operand, whens, thens, b.expr(node.Else, s)))
}

// row binds a row, a subquery that stands for a row of some width, or one value.
func (b *exprBinder) row(node syntax.Expr, width int, s *scope) []expr.Expr {
	switch node := node.(type) {
	case *syntax.Row:
		return b.exprs(node.Items, s)
	case *syntax.Subquery:
		return b.subqueries.rowOfSubquery(node, width, s, false)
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

func (b *exprBinder) storedExpr(node syntax.Expr, s *scope, condition bool) expr.Expr {
	e := b.expr(node, s)
	if expr.HasSubquery(e) || expr.Contains(e, func(e expr.Expr) bool { _, is := e.(*expr.Param); return is }) {
		fail(sqlerr.FeatureNotSupported, "%s cannot have a subquery or a parameter", s.clause)
	}
	if condition {
		return must(b.build.Condition(e))
	}
	return e
}
