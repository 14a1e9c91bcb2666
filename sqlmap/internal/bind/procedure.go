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
		if b.invocations[rows].passed[i] == byArgument {
			b.build.Warn(sqlerr.New(sqlerr.Warning, "parameter %s gets two values, and the first has no effect", v.Columns[i].Name).At(arg.Pos()))
		}
		b.invocations[rows].passed[i] = byArgument
		rows.Args[i] = must(b.build.Assignable(b.expressions.expr(arg, s.in("a procedure's arguments")), v.Columns[i].Type, v.Columns[i].Name))
	}
	return f
}

// procedureSource calls a procedure with the defaults of its parameters.
func (b *relationBinder) procedureSource(v *catalog.View) *source {
	library, passed := b.Library, make([]passing, len(v.Columns))
	rows := &logical.Generate{Title: v.String(), Rows: func(env *expr.Env, args []types.Value, yield func([]types.Value) bool) error {
		procedure := library.Procedure(v.External)
		if procedure == nil {
			return sqlerr.New(sqlerr.UndefinedFunction, "this program has not registered %s, which procedure %s calls", v.External, v.Name)
		}
		if demandsTooMuch(env, v, args, passed) {
			return nil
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
	b.invocations[rows] = &invocation{procedure: v, passed: passed}
	return sourceOf(rows, relationTable(v, func(i int) expr.Expr { return rows.Columns[i] }), nil)
}

func fitParameters(env *expr.Env, v *catalog.View, values []types.Value) (fitted []types.Value, err error) {
	if len(values) != len(v.Columns) {
		return nil, sqlerr.New(sqlerr.DatatypeMismatch, "procedure %s has %d parameters, and gave %d values", v.Name, len(v.Columns), len(values))
	}
	fitted = make([]types.Value, len(values))
	for i := 0; i < len(values) && err == nil; i++ {
		fitted[i], err = fitParameter(env, v.Columns[i], values[i])
	}
	return fitted, err
}

func fitParameter(env *expr.Env, c *catalog.Column, value types.Value) (types.Value, error) {
	return expr.Convert(env, c.Type.Receive(value), c.Type, expr.Assignment)
}

// demandsTooMuch reports whether a condition wants a value that its parameter cannot hold. No row has that.
func demandsTooMuch(env *expr.Env, v *catalog.View, args []types.Value, passed []passing) bool {
	for i, how := range passed {
		if how != byCondition {
			continue
		}
		if _, err := fitParameter(env, v.Columns[i], args[i]); err != nil {
			return true
		}
	}
	return false
}
