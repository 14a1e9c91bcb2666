package bind

import (
	"cmp"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Procedure computes the rows of a procedure. Arguments and rows have a value
// for each parameter.
type Procedure func(env *expr.Env, args []types.Value, yield func(row []types.Value) bool) error

func (b *relationBinder) procedureCall(call *syntax.Call, s *scope) *source {
	r := b.relation(call.Name)
	v, is := r.(*catalog.View)
	if !is || v.External == "" {
		fail(sqlerr.WrongObjectType, "%s is not a procedure", r.Head().QualifiedName)
	}
	f := b.relationSource(v, "", nil)
	rows := f.node.(*logical.Generate)
	for i, arg := range call.Args {
		if named, is := arg.(*syntax.Binary); is && named.Op == "=" {
			if ref, is := named.Left.(*syntax.ColumnRef); is {
				i, arg = v.ColumnIndex(must(v.FindColumn(ref.Name)).Name), named.Right
			}
		}
		if i >= len(v.Columns) {
			fail(sqlerr.UndefinedFunction, "procedure %s has %d parameters", v.Name, len(v.Columns))
		}
		rows.Args[i] = must(b.build.Assignable(b.expressions.expr(arg, s.in("a procedure's arguments")), v.Columns[i].Type, v.Columns[i].Name))
	}
	return f
}

// procedureSource calls a procedure with the defaults of its parameters.
func (b *relationBinder) procedureSource(v *catalog.View) *source {
	library := b.Library
	rows := &logical.Generate{Title: v.String(), Rows: func(env *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
		procedure := library.Procedure(v.External)
		if procedure == nil {
			return sqlerr.New(sqlerr.UndefinedFunction, "this program has not registered %s, which procedure %s calls", v.External, v.Name)
		}
		args, err := fitParameters(env, v, args)
		if err != nil {
			return err
		}
		failed := procedure(env, args, func(row []types.Value) bool {
			row, err = fitParameters(env, v, row)
			return err == nil && yield(row) && v.ManyRows
		})
		return cmp.Or(err, failed)
	}}
	for _, c := range v.Columns {
		rows.Columns, rows.Args = append(rows.Columns, b.newColumn(c.Name, c.Type)), append(rows.Args, b.targets.defaultOf(c))
	}
	return sourceOf(rows, relationTable(v, func(i int) expr.Expr { return rows.Columns[i] }), nil)
}

func fitParameters(env *expr.Env, v *catalog.View, values []types.Value) (fitted []types.Value, err error) {
	if len(values) != len(v.Columns) {
		return nil, sqlerr.New(sqlerr.DatatypeMismatch, "procedure %s has %d parameters, and gave %d values", v.Name, len(v.Columns), len(values))
	}
	fitted = make([]types.Value, len(values))
	for i := 0; i < len(values) && err == nil; i++ {
		t := v.Columns[i].Type
		fitted[i], err = expr.Convert(env, t.Receive(values[i]), t, expr.Assignment)
	}
	return fitted, err
}

// passArguments gives a procedure that stands alone in FROM the values that
// WHERE demands of its parameters.
func (b *relationBinder) passArguments(from *source, condition expr.Expr) {
	rows, is := from.node.(*logical.Generate)
	if !is || condition == nil {
		return
	}
	if v, is := from.columns[0].relation.(*catalog.View); !is || v.External == "" {
		return
	}
	for _, term := range expr.Conjuncts(condition) {
		test, is := term.(*expr.Compare)
		if !is || test.Op != expr.Eq {
			continue
		}
		for _, sides := range [][2]expr.Expr{{test.Left, test.Right}, {test.Right, test.Left}} {
			for i, c := range rows.Columns {
				if sides[0] == expr.Expr(c) && len(expr.Columns(sides[1])) == 0 && !expr.HasSubquery(sides[1]) {
					rows.Args[i] = sides[1]
				}
			}
		}
	}
}
