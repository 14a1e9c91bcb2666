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
	// Procedure returns what is registered under an external name, or nil.
	Procedure(external string) Procedure
}

// Options are what a statement needs beside its tree.
type Options struct {
	Params   int          // their number
	Declared []types.Type // as in expr.Builder
	Cursor   bool         // the query is a cursor's, whose rows may be changed by position
	Internal bool         // no client sees the query's rows
}

// setting is what changes while the text of a view or a check is bound.
type setting struct {
	Env
	view  *catalog.View // whose text this is, if any
	depth int
}

type binder struct {
	setting
	build   expr.Builder
	options Options
	header  logical.Header
	pos     sqlerr.Pos    // of the innermost node at work
	uses    []catalog.Use // what the statement names itself
	budget  budget
	reuse   reuse
}

type failure struct{ err error }

func fail(state sqlerr.State, format string, args ...any) { check(sqlerr.New(state, format, args...)) }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func run(env Env, options Options, work func(*binder)) (err error) {
	b := &binder{setting: setting{Env: env}, options: options, budget: budget{ctx: env.Context}, build: expr.Builder{Dialect: env.Dialect, Declared: options.Declared}}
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

// at makes errors point at a node, and returns where they pointed before.
func (b *binder) at(node syntax.Node) sqlerr.Pos {
	before := b.pos
	if b.depth == 0 && node.Pos() != 0 {
		b.pos = node.Pos()
	}
	return before
}

func (b *binder) require(feature dialect.Feature) { check(b.Dialect.Require(feature, b.pos)) }

// within binds stored text, under another user and mode.
func (b *binder) within(source catalog.Source, user string, view *catalog.View, work func()) {
	outer := b.setting
	if b.depth++; b.depth > MaxViewDepth {
		fail(sqlerr.StatementTooComplex, "views are nested more than %d deep", MaxViewDepth)
	}
	b.User, b.view, b.Dialect = user, view, must(dialect.Lookup(source.Mode))
	b.build.Dialect = b.Dialect
	work()
	b.setting, b.build.Dialect = outer, outer.Dialect
}

func (b *binder) newColumn(name string, t types.Type) *expr.Column {
	if b.header.NextColumn++; b.header.NextColumn > maxColumns {
		fail(sqlerr.StatementTooComplex, "with its views and WITH queries, the statement has more than %d columns", maxColumns)
	}
	return &expr.Column{ID: b.header.NextColumn - 1, Name: name, DataType: t}
}

// Statement binds a query, an INSERT, an UPDATE or a DELETE.
func Statement(env Env, statement syntax.Statement, options Options) (bound logical.Statement, err error) {
	err = run(env, options, func(b *binder) {
		b.at(statement)
		switch s := statement.(type) {
		case *syntax.Query:
			bound = b.topQuery(s)
		case *syntax.Insert:
			bound = b.insert(s)
		case *syntax.Update:
			bound = b.update(s)
		case *syntax.Delete:
			bound = b.delete(s)
		default:
			fail(sqlerr.WrongObjectType, "this is not a query, an INSERT, an UPDATE or a DELETE")
		}
		b.header.Params = b.build.ParamTypes()
		for len(b.header.Params) < options.Params {
			b.header.Params = append(b.header.Params, types.TextType)
		}
		*bound.Head() = b.header
	})
	return bound, err
}

func (b *binder) topQuery(q *syntax.Query) *logical.Query {
	hold := q.Lock.Mode == syntax.ForUpdate
	r := b.query(q, nil, wishes{position: hold || b.options.Cursor && q.Lock.Mode == syntax.NoLockClause, top: true})
	b.asShown(r)
	b.header.Results = resultsOf(r.columns)
	return &logical.Query{Root: r.node, Current: r.origin}
}

func resultsOf(columns []*column) []logical.Result {
	results := make([]logical.Result, len(columns))
	for i, c := range columns {
		results[i] = logical.Result{
			Name: c.name, Type: c.value.Type(), NotNull: c.notNull, Labelled: !c.unlabelled, Relation: c.relation, Column: c.source,
		}
	}
	return results
}

// Definition is what a stored query shows and depends on.
type Definition struct {
	Results   []logical.Result
	Uses      []catalog.Use
	Updatable bool
}

// View binds the query of a view or of CREATE TABLE AS.
func View(env Env, q *syntax.Query) (d Definition, err error) {
	err = run(env, Options{}, func(b *binder) {
		r := b.query(q, nil, wishes{position: true})
		d = Definition{resultsOf(r.columns), b.uses, r.origin != nil && simpleSelect(q) != nil}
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
func Stored(env Env, v *catalog.View) (d Definition, err error) {
	if env.Dialect, err = dialect.Lookup(v.Query.Mode); err != nil {
		return d, err
	}
	err = run(env, Options{}, func(b *binder) {
		q := must(syntax.ParseQuery(v.Query.Text, b.Dialect))
		b.view = v
		d.Results = resultsOf(b.query(q, nil, wishes{}).columns)
		d.Uses = b.uses
	})
	return d, err
}

var computedViewColumn = dialect.Lifted.Feature("changing a view that has a computed column")

// Check binds the condition of a CHECK constraint, and returns the columns that it reads.
func Check(env Env, t *catalog.Table, condition syntax.Expr) (columns []string, err error) {
	err = run(env, Options{}, func(b *binder) {
		rows := b.scan(t, "")
		e := b.storedExpr(condition, rowScope(t, rows, "CHECK"), true)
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
		e := must(b.build.Assignable(b.storedExpr(value, &scope{clause: "DEFAULT"}, false), c.Type, c.Name))
		if constant, known := e.(*expr.Constant); known {
			if constant.Value.IsNull() && c.NotNull {
				fail(sqlerr.InvalidColumnDefinition, "column %s is NOT NULL, and cannot have the default NULL", c.Name)
			}
			_, _, err := expr.ConvertNoting(constant.Value, c.Type, expr.Assignment)
			check(err)
		}
	})
}

func (b *binder) storedExpr(node syntax.Expr, s *scope, condition bool) expr.Expr {
	e := b.expr(node, s)
	if expr.HasSubquery(e) || expr.Contains(e, func(e expr.Expr) bool { _, is := e.(*expr.Param); return is }) {
		fail(sqlerr.FeatureNotSupported, "%s cannot have a subquery or a parameter", s.clause)
	}
	if condition {
		return must(b.build.Condition(e))
	}
	return e
}

// Values binds expressions that read no table, such as those of USING.
func Values(env Env, nodes []syntax.Expr) (values []expr.Expr, err error) {
	err = run(env, Options{}, func(b *binder) {
		for _, node := range nodes {
			e := b.build.Settle(b.expr(node, &scope{clause: "a list of arguments"}))
			if values = append(values, e); expr.HasSubquery(e) {
				fail(sqlerr.FeatureNotSupported, "an argument cannot be a subquery")
			}
		}
	})
	return values, err
}
