package bind

import (
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// informationDomains has the types that the domains of information_schema stand for.
var informationDomains = map[string]types.Type{
	"sql_identifier":  types.Name.Type(),
	"character_data":  types.VarCharType(0),
	"yes_or_no":       types.VarCharType(3),
	"cardinal_number": types.IntegerType,
	"time_stamp":      types.TimestampTZType,
}

// systemType returns the type of PostgreSQL's catalog that a cast names, or its
// elements if it names an array. For any other name it returns the unknown type.
func systemType(name syntax.TypeName) types.Type {
	switch alias := types.AliasNamed(name.Name); {
	case name.Name == "char" && name.Quoted && !name.Sized:
		return types.Letter.Type()
	case name.Type.Kind != types.Unknown:
		return types.UnknownType
	case alias == types.LSN: // nothing here checks such a value
		return types.UnknownType
	case alias != types.NoAlias:
		return alias.Type()
	}
	return informationDomains[name.Name]
}

// systemCast binds a cast to a type of the catalog, or returns nil for another.
func (b *exprBinder) systemCast(operand expr.Expr, to syntax.TypeName, cast caster) expr.Expr {
	t := systemType(to)
	switch {
	case t.Kind == types.Unknown, to.Array && t.Kind == types.Array:
		return nil
	case t.Kind == types.Reg && to.Array:
		return b.calls.function("_"+to.Name, must(b.build.AsArray(operand, types.TextType)))
	case t.Kind == types.Reg: // the function of that name looks the object up
		return b.calls.function(to.Name, operand)
	case to.Array:
		t = types.ArrayOf(t)
	}
	return must(cast(operand, t))
}

// letterOfName binds name[index], which counts the letters from 0.
func (b *exprBinder) letterOfName(name, index expr.Expr) expr.Expr {
	one := expr.NewConstant(types.NewInt(1))
	letter := must(b.build.Call("substr", name, must(b.build.Arith(expr.Add, index, one)), one))
	return must(b.build.Cast(letter, types.Letter.Type()))
}
