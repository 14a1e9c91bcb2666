// Package ddl runs the statements that define things: CREATE, ALTER, DROP,
// TRUNCATE, GRANT and REVOKE. It checks their rules, changes files through the
// nucleus and records the result in the catalog, all in one transaction.
//
// The dispatcher hands a statement to the type for its subject, such as tables,
// views or users. Those share a workspace, which stores what they define, a
// resolver for names, and an authority for privileges.
package ddl

import (
	"context"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Env is what a statement runs in.
type Env struct {
	// Tx is for the caller to commit.
	Tx       *nucleus.Tx
	Catalogs *catalog.Cache
	User     string
	Schema   string // the default schema
	Dialect  *dialect.Dialect
	Library  bind.Library
	// Login is the user's own name, which differs from User for a member of a group.
	Login string
	Local *catalog.Local
	// Temporary lets the statement create a table in the schema of Local.
	Temporary bool
	Execute   Executor
	// NewEnv starts a run for the expressions that the statement evaluates itself.
	NewEnv func() *expr.Env
}

// Executor runs a query, INSERT or UPDATE without parameters in the transaction,
// on the view and catalog that it has by then, with the user, schema and mode of
// env. It returns the number of rows returned or changed, and the first row of a query.
type Executor func(ctx context.Context, statement syntax.Statement, env bind.Env) (rows int64, first []types.Value, err error)

// Result is what a statement reports.
type Result struct {
	Command  string // as in "CREATE TABLE"
	Rows     int64  // stored by CREATE TABLE AS
	Warnings []*sqlerr.Error
}

// Run carries out a statement. If it fails, it leaves the transaction's changes
// as they were. Errors of the nucleus are passed on for the caller to translate.
func Run(ctx context.Context, env Env, statement syntax.Definition) (Result, error) {
	before := env.Tx.Savepoint()
	d := newDispatcher(ctx, env)
	err := d.run(statement)
	if err != nil {
		env.Tx.RollbackTo(before)
	}
	if !env.Tx.HasChangesSince(before) {
		catalog.Release(env.Tx)
	}
	if err != nil {
		return Result{}, sqlerr.Locate(err, statement.Pos())
	}
	return d.report.Result, nil
}

// each calls f for the items in turn, until one fails.
func each[T any](items []T, f func(T) error) error {
	for _, item := range items {
		if err := f(item); err != nil {
			return err
		}
	}
	return nil
}
