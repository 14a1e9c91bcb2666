package bind

import (
	"cmp"

	"github.com/invertadb/inverta/sqlmap/internal/declare"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (b *exprBinder) cast(node *syntax.Cast, s *scope) expr.Expr {
	operand := b.expr(node.Operand, s)
	cast := b.build.Cast
	if node.Try {
		cast = b.build.TryCast
		if n := b.storedNumberOf(node.Operand, s); n != nil {
			operand = must(b.build.Call(n.toValue, n.column))
		}
	}
	to := node.Type
	if e := b.enumCast(operand, to); e != nil {
		return e
	}
	operand = b.build.Unlabelled(operand)
	if e := b.systemCast(operand, to, cast); e != nil {
		return e
	}
	if to.Digits > 0 {
		b.build.Warn(sqlerr.New(sqlerr.Warning, "the precision %d of a FLOAT has no effect in a cast", to.Digits).At(to.Pos()))
	}
	to.Type = declare.Type(to, b.Dialect)
	if to.Type == types.UnknownType || to.Array {
		return b.postgresCast(operand, to, cast)
	}
	return must(cast(operand, to.Type))
}

// postgresCast binds a cast to an array, and refuses a type that is not known.
func (b *exprBinder) postgresCast(operand expr.Expr, to syntax.TypeName, cast caster) expr.Expr {
	if !to.Array {
		b.at(to)
		if b.Catalog.Domain(b.Schema, to.Schema, to.Name) != nil {
			check(sqlerr.New(sqlerr.FeatureNotSupported, "a cast to the domain %s is not supported", to.Name).WithHint("cast to its base type"))
		}
		fail(sqlerr.UndefinedObject, "there is no type %s", to.Name)
	}
	if !to.Type.Kind.IsJSON() { // whose objects only look like arrays
		if nested := b.build.KeepNested(operand); nested != nil {
			return nested
		}
	}
	return must(cast(operand, types.ArrayOf(cmp.Or(to.Type, types.TextType))))
}

// caster builds a CAST or a TRY_CAST.
type caster func(expr.Expr, types.Type) (expr.Expr, error)
