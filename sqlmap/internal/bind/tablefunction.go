package bind

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// TableFunction is a function that stands for a table.
type TableFunction struct {
	Params   []types.Type      // an array type takes any array, and says as what text is read
	Optional int               // how many of the last parameters may be left out
	Columns  []*catalog.Column // one without a type has that of the first argument's elements
	Rows     func(env *expr.Env, args []types.Value, yield func(row []types.Value) bool) error

	// variant, if set, may choose a function that suits the arguments better.
	variant func(d *dialect.Dialect, args []expr.Expr) *TableFunction
}

var tableFunctions = map[string]*TableFunction{
	"generate_series": {
		Params: []types.Type{types.BigIntType, types.BigIntType, types.BigIntType}, Optional: 1,
		Columns: []*catalog.Column{{Type: types.BigIntType}}, Rows: series, variant: seriesOver,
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
		step = args[2].Int()
		if step == 0 {
			return sqlerr.New(sqlerr.InvalidParameterValue, "the step of a series cannot be 0")
		}
	}
	for n, last, fits := args[0].Int(), args[1].Int(), true; fits && (n == last || n < last == (step > 0)); n, fits = types.AddInt(n, step) {
		row[0] = types.NewInt(n)
		if !yield(row) {
			break
		}
	}
	return nil
}

// generatorBinder binds table functions.
type generatorBinder struct {
	*binding
	expressions *exprBinder
	relations   *relationBinder
}

func (b *generatorBinder) findTableFunction(name string) *TableFunction {
	if f := tableFunctions[name]; f != nil || b.Library == nil {
		return f
	}
	return b.Library.TableFunction(name)
}

func (b *generatorBinder) generate(call *syntax.Call, s *scope) *logical.Generate {
	name := call.Name.Name
	f := b.findTableFunction(name)
	if f == nil {
		return b.oneValue(call, s)
	}
	args := make([]expr.Expr, len(call.Args))
	for i, arg := range call.Args {
		args[i] = b.expressions.expr(arg, s)
	}
	if f.variant != nil {
		f = cmp.Or(f.variant(b.Dialect, args), f)
	}
	if len(args) > len(f.Params) || len(args) < len(f.Params)-f.Optional {
		b.at(call)
		fail(sqlerr.UndefinedFunction, "%s does not take %d arguments", name, len(args))
	}
	rows := &logical.Generate{Title: name, Rows: f.Rows}
	for i, value := range args {
		b.at(call.Args[i])
		if f.Params[i].Kind == types.Array {
			value = must(b.build.AsArray(value, f.Params[i].Element()))
		} else {
			value = must(b.build.Coerce(value, f.Params[i]))
		}
		rows.Args = append(rows.Args, value)
	}
	for _, c := range f.Columns {
		t := c.Type
		if t == types.UnknownType {
			t = rows.Args[0].Type().Element()
		}
		rows.Columns = append(rows.Columns, b.newColumn(cmp.Or(c.Name, name), t))
	}
	return rows
}

// oneValue makes a table of one row from the call of a scalar function.
func (b *generatorBinder) oneValue(call *syntax.Call, s *scope) *logical.Generate {
	value := b.build.Settle(b.expressions.expr(call, s))
	return &logical.Generate{
		Title: call.Name.Name, Args: []expr.Expr{value}, Columns: []*expr.Column{b.newColumn(call.Name.Name, value.Type())},
		Rows: func(_ *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
			yield(args)
			return nil
		},
	}
}

func (b *generatorBinder) tableFunction(item *syntax.TableFunction, lateral *scope) *source {
	name := item.Call.Name
	if item.Procedure || b.findTableFunction(name.Name) == nil && b.Catalog.Relation(b.Catalog.Qualify(b.Schema, name.Schema, name.Name)) != nil {
		return b.relations.procedureCall(item.Call, &scope{parent: lateral})
	}
	rows := b.rowsFrom(item, &scope{parent: lateral, clause: "a table function"})
	if len(rows.Columns) == 1 && rows.Columns[0].Name == rows.Title && item.Alias.Name != "" {
		rows.Columns[0].Name = item.Alias.Name
	}
	if plain := rows.Rows; item.Ordinality {
		rows.Columns = append(rows.Columns, b.newColumn("ordinality", types.BigIntType))
		rows.Rows = func(env *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
			var n int64
			return plain(env, args, func(row []types.Value) bool {
				n++
				return yield(append(slices.Clip(row), types.NewInt(n)))
			})
		}
	}
	return sourceOf(rows, &table{name: name.Name, columns: columnsFor(rows.Columns), scalar: len(rows.Columns) == 1}, nil)
}
