package bind

import (
	"fmt"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file gives expressions and results the meanings in which modes differ.

var arithmetic = map[string]expr.ArithOp{"+": expr.Add, "-": expr.Sub, "*": expr.Mul, "/": expr.Div, "%": expr.Mod}

// modeBinder binds what means different things in different modes.
type modeBinder struct {
	*binding
	expressions *exprBinder
	references  *referenceBinder
	targets     *targetBinder
}

// operator returns an infix operator that is no comparison.
func (b *modeBinder) operator(symbol string, left, right expr.Expr) expr.Expr {
	switch op, computes := arithmetic[symbol]; {
	case computes && op != expr.Mod && b.Dialect.DecimalArithmetic:
		return must(b.build.DecimalArith(op, left, right))
	case computes:
		b.limitOperands(left, right)
		return must(b.build.Arith(op, left, right))
	case symbol == "div":
		return must(b.build.WholeQuotient(left, right))
	case symbol == "mod":
		return must(b.build.WholeRemainder(left, right))
	case symbol == "&" && b.Dialect.AmpersandJoins:
		symbol = "||"
	}
	if symbol == "||" && (isPlainNumber(left) || isPlainNumber(right)) {
		b.object("joining a number to a text")
	}
	return must(b.build.Call(symbol, left, right))
}

// like binds a LIKE, apart from its NOT.
func (b *modeBinder) like(node *syntax.Like, s *scope) expr.Expr {
	operand, pattern, escape := b.expressions.expr(node.Operand, s), b.expressions.expr(node.Pattern, s), b.expressions.expr(node.Escape, s)
	b.limitLike(node, s)
	if b.Dialect.ExtendedLike && !node.IgnoreCase && !node.Symbolic {
		return must(b.build.ExtendedLike(operand, pattern, escape))
	}
	return must(b.build.Like(operand, pattern, escape, node.IgnoreCase))
}

// truthTest binds IS TRUE or IS FALSE, apart from its NOT.
func (b *modeBinder) truthTest(node *syntax.Is, s *scope) expr.Expr {
	truth := expr.True
	if node.Test == "false" {
		truth = expr.False
	}
	if b.Dialect.UnknownTruth {
		return must(b.build.Compare(expr.Eq, b.expressions.expr(node.Operand, s), truth))
	}
	return must(b.build.Compare(expr.NotDistinct, b.expressions.condition(node.Operand, s), truth))
}

// numberLabels returns a select list in which each computed column has a label,
// if the mode numbers those.
func (b *modeBinder) numberLabels(items []syntax.SelectItem) []syntax.SelectItem {
	if !b.Dialect.NumberedLabels {
		return items
	}
	items = slices.Clone(items)
	computed := 0
	for i, item := range items {
		if item.Alias.Name != "" {
			continue
		}
		switch item.Expr.(type) {
		case *syntax.ColumnRef, *syntax.Star:
		case *syntax.RowNumber:
			items[i].Alias.Name = "rowno"
		default:
			computed++
			items[i].Alias.Name = fmt.Sprint("expression", computed)
		}
	}
	return items
}

// comparand binds the right side of a comparison, where DEFAULT stands for that
// of the column on the left.
func (b *modeBinder) comparand(left, right syntax.Expr, width int, s *scope) []expr.Expr {
	ref, named := left.(*syntax.ColumnRef)
	if _, is := right.(*syntax.DefaultValue); !is || !named {
		return b.expressions.row(right, width, s)
	}
	c := b.references.column(ref, s).source
	if c == nil || c.Default.Text == "" {
		fail(sqlerr.InvalidColumnReference, "column %s has no default to compare with", ref.Name)
	}
	return []expr.Expr{b.targets.storedDefault(c)}
}

// unrounded returns the value of a NOROUND for a column, and nil for any other node.
func (b *modeBinder) unrounded(node syntax.Expr, c *catalog.Column, s *scope) expr.Expr {
	call, is := node.(*syntax.Call)
	if !is || call.Name.Name != "noround" || len(call.Args) != 1 {
		return nil
	}
	return b.build.Exactly(must(b.build.Assignable(b.expressions.expr(call.Args[0], s), c.Type, c.Name)), c.Type)
}

// asShown gives a result the names and the date formats of the mode.
func (b *modeBinder) asShown(r *result) {
	if b.options.Internal || b.Dialect.TimeFormat == "" {
		return
	}
	project := keeping(r.node, r.node.Output()).(*logical.Project)
	for i, c := range r.columns {
		c.name = b.Dialect.Shown(c.name)
		if d := &project.Columns[i]; d.Value.Type().Kind.IsDateTime() {
			d.Column, d.Value = b.newColumn(c.name, types.TextType), must(b.build.Call("char", d.Value))
			c.value, r.node = d.Column, project
		}
	}
}
