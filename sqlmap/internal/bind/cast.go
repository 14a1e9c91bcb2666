package bind

import (
	"cmp"
	"slices"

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
	to.Type = declare.Type(to, b.Dialect)
	if to.Type == types.UnknownType || to.Array {
		return b.postgresCast(operand, to, cast)
	}
	return must(cast(operand, to.Type))
}

var postgresTypes = map[string]types.Type{
	"oid": types.BigIntType, "xid": types.BigIntType, "name": types.TextType, "char": types.TextType,
	"int2vector": types.ArrayOf(types.SmallIntType), "oidvector": types.ArrayOf(types.BigIntType),
}

// postgresCast turns the name of an object into its number, and the number into its name.
func (b *exprBinder) postgresCast(operand expr.Expr, to syntax.TypeName, cast caster) expr.Expr {
	t, known := postgresTypes[to.Name]
	switch {
	case to.Array:
		if nested := b.build.KeepNested(operand); nested != nil {
			return nested
		}
		t = types.ArrayOf(cmp.Or(to.Type, t, types.TextType))
	case slices.Contains([]string{"regclass", "regtype", "regnamespace", "regrole", "regproc"}, to.Name):
		return b.calls.function(to.Name, operand)
	case !known:
		b.at(to)
		fail(sqlerr.UndefinedObject, "there is no type %s", to.Name)
	}
	return must(cast(operand, t))
}

// caster builds a CAST or a TRY_CAST.
type caster func(expr.Expr, types.Type) (expr.Expr, error)
