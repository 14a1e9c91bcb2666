package session

import (
	"context"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/ddl"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// RowSource gives the arguments for one row after another, and nil at the end.
type RowSource func() ([]types.Value, error)

// change runs an INSERT, UPDATE or DELETE: once, or for each of some rows.
func (x *execution) change(rows RowSource) error {
	r := &x.result
	switch x.statement.Statement.(type) {
	case *syntax.Insert:
		r.Command = "INSERT"
	case *syntax.Update:
		r.Command = "UPDATE"
	default:
		r.Command = "DELETE"
	}
	return x.writing(r.Command, func(tx *nucleus.Tx, view *nucleus.View) error { return x.apply(tx, view, rows) })
}

func (x *execution) apply(tx *nucleus.Tx, view *nucleus.View, rows RowSource) error {
	insert, _ := x.statement.Statement.(*syntax.Insert)
	merging := insert != nil && insert.Duplicates != ""
	if !merging && len(x.optimistic) == 0 {
		return x.applyPlain(tx, view, rows)
	}
	return tx.Statement(x.ctx, func() error {
		if merging {
			view.Close()
			x.result.Count = 0
			return x.insertDuplicates(insert)
		}
		if err := x.applyPlain(tx, view, rows); err != nil {
			return err
		}
		return x.checkOptimistic(tx, x.result.compiled.change.File())
	})
}

func (x *execution) applyPlain(tx *nucleus.Tx, view *nucleus.View, rows RowSource) error {
	r := &x.result
	c, err := x.start(view)
	if err != nil {
		return err
	}
	if rows != nil {
		r.Count, err = c.change.Copy(r.run, tx, rows)
		return err
	}
	at, err := x.positioned(c.bound)
	if err != nil {
		return err
	}
	if at != nil {
		r.run.Env.Params = slices.Concat(x.args, at.current)
	}
	var returning *types.Batch
	if r.Columns != nil {
		returning = batchFor(r.Columns)
	}
	if r.Count, err = c.change.Run(r.run, tx, returning); err != nil {
		return err
	}
	if returning != nil {
		r.give(r.Columns, returning)
	}
	if _, deleted := c.bound.(*logical.Delete); deleted && at != nil {
		at.forgetRow()
	}
	return nil
}

// Inserter returns the INSERT of one row into some columns of a table, or into
// all if there are none. It has a parameter for each.
func (s *Session) Inserter(table syntax.Name, columns []string) (_ *Statement, err error) {
	defer s.catch(&err)
	if s.connection == nil {
		return nil, errNoConnection
	}
	if len(columns) == 0 {
		r, err := s.findRelation(table)
		if err != nil {
			return nil, s.Fail(err)
		}
		columns = r.Head().ColumnNames()
	}
	row := make([]syntax.Expr, len(columns))
	tree := &syntax.Insert{Table: &syntax.Table{Name: table}, Source: &syntax.Query{Body: &syntax.Values{Rows: [][]syntax.Expr{row}}}}
	for i, name := range columns {
		tree.Columns, row[i] = append(tree.Columns, &syntax.ColumnRef{Name: name}), &syntax.Param{Index: i}
	}
	parsed := syntax.Parsed{Statement: tree, Text: "COPY " + table.String(), Params: make([]string, len(columns))}
	return &Statement{Parsed: parsed, dialect: s.dialect, schema: s.schema}, nil
}

// Copy runs a statement from [Session.Inserter] for each of some rows, as one
// statement. The result is closed.
func (s *Session) Copy(ctx context.Context, st *Statement, rows RowSource) (*Result, error) {
	if err := s.checkUsable(st.Statement); err != nil {
		return nil, err
	}
	s.noteActivity(st)
	x := &execution{Session: s, ctx: ctx, statement: st, streamed: true, result: Result{session: s, ctx: ctx}}
	defer x.result.Close()
	if err := x.guarded(func() error { return x.change(rows) }); err != nil {
		return nil, x.result.fail(err)
	}
	x.result.Command = "COPY"
	return &x.result, nil
}

// define runs a definition, and commits it with all that came before it.
func (x *execution) define(tree syntax.Definition) error {
	if x.dropResultTable(tree) {
		return nil
	}
	if x.dialect.SeparateDDL && x.tx != nil && x.tx.HasChanges() {
		return sqlerr.New(sqlerr.SchemaAndDataMixed, "in %s mode a transaction that has changed data cannot define anything", x.dialect.Name).
			WithHint("COMMIT or ROLLBACK first")
	}
	if err := x.checkWritable("a definition"); err != nil {
		return err
	}
	if x.tx != nil && x.isolation() != nucleus.ReadCommitted {
		if err := x.commitWork(x.ctx); err != nil {
			return err
		}
	}
	fresh := x.tx == nil
	tx, err := x.nucleusTx(nucleus.ReadCommitted)
	if err != nil {
		return err
	}
	env := x.ddlEnv()
	env.Tx = tx
	outcome, err := ddl.Run(x.ctx, env, tree)
	if err != nil {
		if fresh { // others need not wait for the catalog
			x.rollbackWork()
		}
		return err
	}
	x.result.Command, x.result.Count, x.result.warnings = outcome.Command, outcome.Rows, append(x.result.warnings, outcome.Warnings...)
	return x.commitWork(x.ctx)
}

func (x *execution) ddlEnv() ddl.Env {
	st := x.statement
	return ddl.Env{
		Catalogs: x.engine.catalogs, User: x.user, Login: x.login, Schema: st.schema, Dialect: st.dialect,
		Local: x.localNames(st.dialect), Library: library{x.Session}, Execute: x.runInside,
	}
}

// runInside runs a statement on behalf of a definition.
func (x *execution) runInside(_ context.Context, tree syntax.Statement, as bind.Env) (rows int64, first []types.Value, err error) {
	st := x.statement.Derive(tree)
	st.reader, st.schema, st.dialect = as.User, as.Schema, as.Dialect
	if x.user == catalog.DBA { // the functions that it calls never get more power than the session has
		defer func() { x.user = catalog.DBA }()
		x.user = as.User
	}
	rows, err = x.inside(st, nil, func(row []types.Value) error {
		if first == nil {
			first = row
		}
		return nil
	})
	return rows, first, err
}

// ColumnTypes returns the types of the columns that a statement from
// [Session.Inserter] fills, once it has been described.
func (st *Statement) ColumnTypes() (list []types.Type) {
	for _, c := range st.compiled.bound.(*logical.Insert).Columns[:len(st.Params)] {
		list = append(list, c.Type)
	}
	return list
}
