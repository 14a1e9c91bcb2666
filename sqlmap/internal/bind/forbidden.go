package bind

import (
	"slices"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file warns of the expressions that Adabas D refuses, and that have one clear meaning here.

// isLong reports whether a column, which may be nil, is what Adabas D calls LONG.
func isLong(c *catalog.Column) bool { return c != nil && c.Field != nil && c.Type.IsLong() }

func (b *binding) objectToLong(used bool, c *column, where string) {
	if used && b.Dialect.WarnsOfForbidden && isLong(c.source) {
		b.object("the LONG column %s %s", c.name, where)
	}
}

func (b *binding) objectToLongOutputs(k *block) {
	if !b.Dialect.WarnsOfForbidden {
		return
	}
	for _, c := range k.outputs {
		b.objectToLong(k.Distinct, c, "with DISTINCT")
		b.objectToLong(slices.ContainsFunc(k.order, func(key expr.SortKey) bool { return key.Expr == c.value }), c, "in ORDER BY")
	}
}

func (b *binding) objectToLongValue(node syntax.Expr, c *catalog.Column) {
	if written, is := node.(*syntax.Literal); is && written.Kind != syntax.NullLiteral && isLong(c) {
		b.object("a constant for the LONG column %s, which takes a parameter", c.Name)
	}
}

func isPlainNumber(e expr.Expr) bool { return e.Type().Kind.IsExact() || e.Type().Kind.IsFloat() }

// objectToQuotedNumber checks one side of a comparison against what is written on the other.
func (b *binding) objectToQuotedNumber(value expr.Expr, other syntax.Expr) {
	if written, is := other.(*syntax.Literal); is && written.Kind == syntax.StringLiteral && isPlainNumber(value) {
		b.object("comparing a number with a string")
	}
}

// isBelow reports whether an expression is a constant number below a limit.
func isBelow(e expr.Expr, limit int64) bool {
	c, known := e.(*expr.Constant)
	return known && !c.Value.IsNull() && isPlainNumber(c) && types.Compare(c.Value, types.NewInt(limit)) < 0
}

// objectToArguments checks those of a scalar function, as far as they are constants.
func (b *binding) objectToArguments(name string, args []expr.Expr) {
	if !b.Dialect.WarnsOfForbidden {
		return
	}
	below := func(i int, limit int64) bool { return i < len(args) && isBelow(args[i], limit) }
	switch name {
	case "lfill", "rfill":
		b.objectToFill(args, 1)
	case "lpad", "rpad":
		b.objectToFill(args, 2)
		if below(1, 0) {
			b.object("a negative number of characters to add")
		}
	case "makedate":
		if below(1, 1) && !below(1, 0) {
			b.object("the day 0 in MAKEDATE")
		}
	case "substr":
		if below(1, 1) {
			b.object("a position below 1 in SUBSTR")
		}
	}
}

func (b *binding) objectToFill(args []expr.Expr, at int) {
	if at >= len(args) {
		return
	}
	c, known := args[at].(*expr.Constant)
	if known && (c.Value.IsNull() || c.Value.Kind().IsText() && utf8.RuneCountInString(c.Value.Text()) != 1) {
		b.object("filling with anything but one character")
	}
}
