package session

import (
	"context"
	"errors"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/ddl"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

const transactionalModesHint = "in the modes POSTGRES, ADABAS_D and IDMS a definition belongs to its transaction"

func runDefinition(x *execution, tree syntax.Definition) error {
	if dropResultTable(x, tree) {
		return nil
	}
	if err := refuseToAlterLasting(x, tree); err != nil {
		return err
	}
	c, mode := x.conn, x.conn.settings.dialect
	if mode.SeparateDDL && c.work.hasUnkeptChanges() {
		return sqlerr.New(sqlerr.SchemaAndDataMixed, "in %s mode a transaction that has changed data cannot define anything", mode.Name).
			WithHint("COMMIT or ROLLBACK first")
	}
	if mode.SeparateDDL && c.work.used && !c.work.endsWithDefinition() && !is[*syntax.Truncate](tree) {
		x.object("a definition in a transaction that has read data")
	}
	if err := c.checkWritable("a definition"); err != nil {
		return err
	}
	if !c.autocommits() && (mode.TransactionalDDL || is[*syntax.Truncate](tree)) {
		return defineInTransaction(x, tree)
	}
	return defineAndCommit(x, tree)
}

// defineInTransaction runs a definition like any other change.
func defineInTransaction(x *execution, tree syntax.Definition) error {
	c := x.conn
	for {
		first := c.work.tx == nil
		err := define(x, tree, c.isolation())
		// A snapshot that is older than the definition it waited for can be taken
		// again, as long as nothing else has read it.
		if first && isSerializationFailure(err) && x.ctx.Err() == nil {
			continue
		}
		if err != nil {
			return err
		}
		c.work.used = true
		if c.settings.dialect.ImplicitTransactions {
			c.work.keepAll()
		}
		return nil
	}
}

func isSerializationFailure(err error) bool {
	native, is := errors.AsType[*nucleus.Error](err)
	return is && native.Response == nucleus.BackedOut && native.Subcode == nucleus.SubSerialization
}

// defineAndCommit runs a definition, and commits it with all that came before it.
func defineAndCommit(x *execution, tree syntax.Definition) error {
	c := x.conn
	pending, early := c.work.hasChanges(), c.work.readsSnapshot()
	if err := c.checkDeferred(x.ctx, true); err != nil { // the transaction can still mend it
		return err
	}
	if early { // the definition must see the latest state
		if err := c.commitWork(x.ctx); err != nil {
			return err
		}
	}
	if err := define(x, tree, nucleus.ReadCommitted); err != nil {
		if pending && early {
			c.noteIrrevocable("what came before a definition")
		}
		return err
	}
	changed := c.work.hasChanges()
	if err := c.commitWork(x.ctx); err != nil {
		return err
	}
	if pending {
		x.result.warn(sqlerr.New(sqlerr.Warning, "%s has also committed the changes that came before it", x.result.Command).WithHint(transactionalModesHint))
	}
	if pending || changed {
		c.noteIrrevocable(x.result.Command)
	}
	return nil
}

// noteIrrevocable has a later ROLLBACK warn of something that has committed.
func (c *connection) noteIrrevocable(command string) {
	if c.lasting() && c.work.irrevocable == "" {
		c.work.irrevocable = command
	}
}

// define runs a definition in the transaction, which it starts at a level if need be.
func define(x *execution, tree syntax.Definition, isolation nucleus.Isolation) error {
	c := x.conn
	first := c.work.tx == nil
	tx, err := c.begin(isolation)
	if err != nil {
		return err
	}
	if changesTypes(tree) {
		if err := c.checkDeferred(x.ctx, true); err != nil {
			return err
		}
	}
	c.work.defines = true
	env := definitionEnv(x)
	env.Tx = tx
	outcome, err := ddl.Run(x.ctx, env, tree)
	if err != nil {
		if first { // others need not wait for what it holds
			c.work.forget()
		}
		return err
	}
	x.result.Command, x.result.Count = outcome.Command, outcome.Rows
	x.result.warn(outcome.Warnings...)
	return nil
}

// editCatalog runs work that leaves the connection's transaction open: in one of
// its own, which commits, unless inside asks for the connection's.
func editCatalog(x *execution, inside bool, work func(*nucleus.Tx) error) error {
	c := x.conn
	if !inside {
		return x.session.store.Update(x.ctx, func(tx *nucleus.Tx) error {
			tx.SetWait(c.settings.lockWait())
			return work(tx)
		})
	}
	tx, err := c.begin(c.isolation())
	if err != nil {
		return err
	}
	kept := c.work.kept != nil && !c.work.hasUnkeptChanges()
	c.work.defines, c.work.used = true, true
	if err := tx.Statement(x.ctx, func() error { return work(tx) }); err != nil {
		catalog.Release(tx)
		return err
	}
	if kept {
		c.work.keepAll()
	}
	return nil
}

func definitionEnv(x *execution) ddl.Env {
	c, scope := x.conn, x.statement.scope
	return ddl.Env{
		Catalogs: x.session.engine.catalogs, User: c.user, Login: c.login, Schema: scope.schema, Dialect: scope.dialect,
		Local: c.localNames(scope), Library: library{x.session}, Execute: executor(x), NewEnv: x.newEnv,
	}
}

// executor returns what runs statements on behalf of a definition.
func executor(x *execution) ddl.Executor {
	return func(_ context.Context, tree syntax.Statement, as bind.Env) (rows int64, first []types.Value, err error) {
		st := x.statement.Derive(tree)
		st.reader, st.scope = as.User, scope{dialect: as.Dialect, schema: as.Schema, path: as.Catalog.Path()}
		if c := x.conn; c.user == catalog.DBA { // the functions that it calls never get more power than the session has
			defer func() { c.user = catalog.DBA }()
			c.user = as.User
		}
		rows, err = x.inside(st, nil, func(row []types.Value) error {
			if first == nil {
				first = row
			}
			return nil
		})
		return rows, first, err
	}
}
