// Package bind turns a syntax tree into a logical one: it resolves names against
// the catalog, gives every expression a type, expands views, and checks
// privileges. Nothing after it can fail for what a statement says.
//
// The binder's methods do not return errors. They stop the whole binding with
// fail, and the entry points in this file turn that back into an error.
package bind

import (
	"context"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Env says what names mean, and to whom.
type Env struct {
	// Context, unless nil, stops the binding when it ends.
	Context context.Context
	Catalog *catalog.Catalog
	User    string
	Schema  string // the default schema
	Dialect *dialect.Dialect
	Library Library // may be nil
}

// Library has the functions beyond those of package expr.
type Library interface {
	// Function returns the signatures of a scalar function, or nil.
	Function(c *catalog.Catalog, name string) []*expr.Function
	// TableFunction returns a function that gives rows, or nil.
	TableFunction(name string) *TableFunction
	// Address returns the function that gives the ctid of a row from its SEQNOs.
	Address(t *catalog.Table) *expr.Function
	// Procedure returns what is registered under an external name, or nil.
	Procedure(external string) Procedure
	Counters
	// Observer returns what system tables show of the session and the store.
	Observer() catalog.Observer
}

// Options are what a statement needs beside its tree.
type Options struct {
	Params   int          // their number
	Declared []types.Type // as in expr.Builder
	Cursor   bool         // the query is a cursor's, whose rows may be changed by position
	Internal bool         // no client sees the query's rows
	NoHolds  bool         // FOR UPDATE is passed over, with a warning

	asDBA bool // stored texts are bound with all privileges
}

func run(env Env, options Options, work func(*binder)) (err error) {
	b := newBinder(env, options)
	defer func() {
		switch stopped := recover().(type) {
		case nil:
		case failure:
			err = sqlerr.Locate(stopped.err, b.pos)
		default:
			panic(stopped)
		}
	}()
	work(b)
	return nil
}

// Statement binds a query, an INSERT, an UPDATE, a DELETE or a MERGE.
func Statement(env Env, statement syntax.Statement, options Options) (bound logical.Statement, err error) {
	err = run(env, options, func(b *binder) {
		b.at(statement)
		b.ofClient = true
		bound = b.changes.whole(statement)
		b.relations.warnOfUnpassed(bound)
		b.header.Warnings = b.build.Warnings()
		b.header.Params = b.build.ParamTypes()
		for len(b.header.Params) < options.Params {
			b.header.Params = append(b.header.Params, types.TextType)
		}
		*bound.Head() = b.header
	})
	return bound, err
}

// Definition is what a stored query shows and depends on.
type Definition struct {
	Results   []logical.Result
	Uses      []catalog.Use
	Updatable bool
	Warnings  []*sqlerr.Error
}

// View binds the query of a view or of CREATE TABLE AS.
func View(env Env, q *syntax.Query) (d Definition, err error) {
	err = run(env, Options{}, func(b *binder) {
		r := b.queries.query(q, nil, wishes{position: true})
		d = Definition{resultsOf(r.columns), b.uses, r.origin != nil && simpleSelect(q) != nil, b.build.Warnings()}
		if view, isView := r.named().(*catalog.View); isView && !view.Updatable {
			d.Updatable = false
		}
		for _, c := range r.columns {
			d.Updatable = d.Updatable && (c.source != nil || env.Dialect.Allows(computedViewColumn))
		}
	})
	return d, err
}

// Stored binds the text of a view, in which names keep their meanings.
func Stored(env Env, v *catalog.View) (Definition, error) { return stored(env, v, Options{}) }

// Shape is Stored without regard to privileges, also in the views that it uses.
func Shape(env Env, v *catalog.View) (Definition, error) {
	env.User = catalog.DBA
	return stored(env, v, Options{asDBA: true})
}

func stored(env Env, v *catalog.View, options Options) (d Definition, err error) {
	env.Dialect, err = dialect.Lookup(v.Query.Mode)
	if err != nil {
		return d, err
	}
	err = run(env, options, func(b *binder) {
		q := must(syntax.ParseQuery(v.Query.Text, b.Dialect))
		b.view = v
		d.Results = resultsOf(b.queries.query(q, nil, wishes{}).columns)
		d.Uses = b.uses
	})
	return d, err
}

var computedViewColumn = dialect.Lifted.Feature("changing a view that has a computed column")

// Check binds the condition of a CHECK constraint, and returns the columns that it reads.
func Check(env Env, t *catalog.Table, condition syntax.Expr) (columns []string, err error) {
	err = run(env, Options{}, func(b *binder) {
		rows := b.scan(t, "")
		e := b.expressions.storedExpr(condition, b.rowScope(t, rows, "CHECK"), true)
		for _, id := range expr.Columns(e) {
			if at := int(id - rows.Columns[0].Column.ID); at < len(t.Columns) {
				columns = append(columns, t.Columns[at].Name)
			}
		}
	})
	return columns, err
}

// Default checks that an expression can be the default of a column.
func Default(env Env, c *catalog.Column, value syntax.Expr) error {
	return run(env, Options{}, func(b *binder) {
		e := must(b.build.Assignable(b.expressions.storedExpr(value, &scope{clause: "DEFAULT"}, false), c.Type, c.Name))
		if constant, known := e.(*expr.Constant); known {
			if constant.Value.IsNull() && c.NotNull {
				fail(sqlerr.InvalidColumnDefinition, "column %s is NOT NULL, and cannot have the default NULL", c.Name)
			}
			_, _, err := expr.ConvertNoting(constant.Value, c.Type, expr.Assignment)
			check(err)
		}
	})
}

// Values binds expressions that read no table, such as those of USING.
func Values(env Env, nodes []syntax.Expr) (values []expr.Expr, err error) {
	err = run(env, Options{}, func(b *binder) {
		for _, node := range nodes {
			e := b.build.Settle(b.expressions.expr(node, &scope{clause: "a list of arguments"}))
			values = append(values, e)
			if expr.HasSubquery(e) {
				fail(sqlerr.FeatureNotSupported, "an argument cannot be a subquery")
			}
		}
	})
	return values, err
}

// SparedKey returns the values that a foreign key of t may have without a parent: the
// defaults of its columns, if they are constants and it spares those. Otherwise it returns nil.
func SparedKey(cat *catalog.Catalog, t *catalog.Table, k *catalog.Constraint) (key []types.Value) {
	if !k.SparesDefault {
		return nil
	}
	err := run(Env{Catalog: cat, User: t.Owner, Dialect: dialect.Inverta}, Options{}, func(b *binder) {
		for _, name := range k.Columns {
			c := t.Column(name)
			if constant, known := b.targets.defaultOf(c).(*expr.Constant); known && !constant.Value.IsNull() {
				key = append(key, must(expr.Convert(nil, constant.Value, c.Type, expr.Explicit)))
			}
		}
	})
	if err != nil || len(key) < len(k.Columns) {
		return nil
	}
	return key
}

// RejectedDefault returns the one column that a check reads, if its default is a constant that fails the check.
func RejectedDefault(env Env, t *catalog.Table, condition syntax.Expr) *catalog.Column {
	read, err := Check(env, t, condition)
	if err != nil || len(read) != 1 || t.Column(read[0]).Default.Text == "" {
		return nil
	}
	c, rejected := t.Column(read[0]), false
	err = run(env, Options{}, func(b *binder) {
		value := must(b.build.Cast(b.expressions.expr(must(syntax.ParseExpr(c.Default.Text, b.Dialect)), &scope{clause: "DEFAULT"}), c.Type))
		row := &table{columns: []*column{{name: c.Name, value: value}}}
		outcome, known := b.expressions.condition(condition, sourceOf(nil, row, nil).scope(nil).in("CHECK")).(*expr.Constant)
		rejected = known && !outcome.Value.IsNull() && outcome.Value.Int() == 0
	})
	if err != nil || !rejected {
		return nil
	}
	return c
}
