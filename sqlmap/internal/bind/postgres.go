package bind

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file binds what PostgreSQL's clients use on its catalog.

var tableFunctions = map[string]*TableFunction{
	"generate_series": {
		Params: []types.Type{types.BigIntType, types.BigIntType, types.BigIntType}, Optional: 1,
		Columns: []*catalog.Column{{Type: types.BigIntType}}, Rows: series,
	},
	"unnest": {
		Params: []types.Type{types.ArrayOf(types.TextType)}, Columns: []*catalog.Column{{}}, Rows: unnest,
	},
	"_pg_expandarray": {
		Params:  []types.Type{types.ArrayOf(types.BigIntType)},
		Columns: []*catalog.Column{{Name: "x"}, {Name: "n", Type: types.BigIntType}}, Rows: numberElements,
	},
}

func series(_ *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
	if slices.ContainsFunc(args, types.Value.IsNull) {
		return nil
	}
	step, row := int64(1), make([]types.Value, 1)
	if len(args) > 2 {
		if step = args[2].Int(); step == 0 {
			return sqlerr.New(sqlerr.InvalidParameterValue, "the step of a series cannot be 0")
		}
	}
	for n, last, fits := args[0].Int(), args[1].Int(), true; fits && (n == last || n < last == (step > 0)); n, fits = types.AddInt(n, step) {
		if row[0] = types.NewInt(n); !yield(row) {
			break
		}
	}
	return nil
}

// expansion binds a table function in a select list, whose rows multiply those of FROM.
func (b *binder) expansion(node *syntax.Call, s *scope) *logical.Generate {
	if s.block == nil || s.clause != "" {
		fail(sqlerr.FeatureNotSupported, "%s gives rows, and cannot stand in %s", node.Name.Name, s.clause)
	}
	rows, k := b.generate(node, s), s.block
	for _, other := range k.expansions {
		if other.Title == rows.Title && slices.EqualFunc(other.Args, rows.Args, expr.Equal) {
			return other
		}
		fail(sqlerr.FeatureNotSupported, "a select list can have only one table function; put the others in FROM")
	}
	k.expansions, k.input = append(k.expansions, rows), slices.Concat(k.input, rows.Columns)
	return rows
}

func (b *binder) postgresValue(node syntax.Expr, s *scope) expr.Expr {
	switch node := node.(type) {
	case *syntax.Collate:
		return must(b.build.Collate(b.expr(node.Operand, s), node.Collation.Name))
	case *syntax.Array:
		return b.array(node, s)
	case *syntax.Subscript:
		return b.subscript(node, s)
	case *syntax.FieldSelection:
		return b.field(node, s)
	}
	panic(failure{sqlerr.New(sqlerr.FeatureNotSupported, "this kind of expression cannot stand here")})
}

// field binds (f(...)).name. A row that was passed on as a value is its first field.
func (b *binder) field(node *syntax.FieldSelection, s *scope) expr.Expr {
	if call, is := node.Operand.(*syntax.Call); is && b.findTableFunction(call.Name.Name) != nil {
		if c := only(columnsFor(b.expansion(call, s).Columns), node.Name); c != nil {
			return c.value
		}
	} else if node.Name == tableFunctions["_pg_expandarray"].Columns[0].Name {
		return b.expr(node.Operand, s)
	}
	panic(failure{sqlerr.New(sqlerr.UndefinedColumn, "the value has no field %s", node.Name)})
}

var postgresTypes = map[string]types.Type{
	"oid": types.BigIntType, "xid": types.BigIntType, "name": types.TextType, "char": types.TextType,
	"int2vector": types.ArrayOf(types.SmallIntType), "oidvector": types.ArrayOf(types.BigIntType),
}

// postgresCast turns the name of an object into its number, and the number into its name.
func (b *binder) postgresCast(operand expr.Expr, to syntax.TypeName, cast caster) expr.Expr {
	t, known := postgresTypes[to.Name]
	switch {
	case to.Array:
		t = types.ArrayOf(cmp.Or(to.Type, t, types.TextType))
	case slices.Contains([]string{"regclass", "regtype", "regnamespace", "regrole", "regproc"}, to.Name):
		return b.function(to.Name, operand)
	case !known:
		b.at(to)
		fail(sqlerr.UndefinedObject, "there is no type %s", to.Name)
	}
	return must(cast(operand, t))
}

// caster builds a CAST or a TRY_CAST.
type caster func(expr.Expr, types.Type) (expr.Expr, error)
