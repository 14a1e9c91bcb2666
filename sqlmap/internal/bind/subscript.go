package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (b *exprBinder) subscript(node *syntax.Subscript, s *scope) expr.Expr {
	operand := b.expr(node.Operand, s)
	switch {
	case operand.Type() == types.JSONBType:
		return must(b.build.JSONSubscript(operand, b.jsonPath(node, s)))
	case operand.Type() == types.Name.Type() && len(node.Brackets) == 1 && !isSlice(node):
		return b.letterOfName(operand, b.indexes(node, s)[0])
	}
	operand = must(b.build.AsArray(operand, presumedElement(node.Operand)))
	if isSlice(node) {
		return must(b.build.Slice(operand, b.bounds(node, s)))
	}
	indexes := b.indexes(node, s)
	if operand.Type().Element().Kind.IsText() && !b.Dialect.StrictArrays {
		return must(b.build.SubscriptOfTexts(operand, indexes))
	}
	return must(b.build.Subscript(operand, indexes...))
}

// replacement binds the value of a column after an assignment to a part of it.
func (b *exprBinder) replacement(node *syntax.Replacement, s *scope) expr.Expr {
	whole, value := b.expr(node.Part.Operand, s), b.expr(node.Value, s)
	switch {
	case whole.Type() == types.JSONBType:
		return must(b.build.WithMember(whole, value, b.jsonPath(node.Part, s)))
	case whole.Type().Kind != types.Array:
		fail(sqlerr.DatatypeMismatch, "%s takes no subscripts", whole.Type())
	case isSlice(node.Part):
		return must(b.build.WithSlice(whole, value, b.bounds(node.Part, s)))
	}
	return must(b.build.WithElement(whole, value, b.indexes(node.Part, s)...))
}

// presumedElement reads a column of text as an array of numbers, and other text as one of texts.
func presumedElement(operand syntax.Expr) types.Type {
	if _, named := operand.(*syntax.ColumnRef); named {
		return types.BigIntType
	}
	return types.TextType
}

func (b *exprBinder) jsonPath(node *syntax.Subscript, s *scope) []expr.Expr {
	if isSlice(node) {
		fail(sqlerr.DatatypeMismatch, "JSONB has no slices")
	}
	return b.indexes(node, s)
}

func isSlice(node *syntax.Subscript) bool {
	return slices.ContainsFunc(node.Brackets, func(b syntax.Bracket) bool { return b.Slice })
}

func (b *exprBinder) indexes(node *syntax.Subscript, s *scope) (indexes []expr.Expr) {
	for _, bracket := range node.Brackets {
		indexes = append(indexes, b.expr(bracket.High, s))
	}
	return indexes
}

// bounds binds a slice, in which [n] stands for [:n].
func (b *exprBinder) bounds(node *syntax.Subscript, s *scope) (bounds []expr.Bounds) {
	for _, bracket := range node.Brackets {
		bounds = append(bounds, expr.Bounds{Low: b.expr(bracket.Low, s), High: b.expr(bracket.High, s)})
	}
	return bounds
}
