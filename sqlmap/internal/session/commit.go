package session

import (
	"cmp"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// This file has the statements that begin and end transactions.

func runBegin(x *execution, tree *syntax.Begin) error {
	x.result.Command = "BEGIN"
	if x.conn.work.explicit {
		x.warn(sqlerr.ActiveTransaction, "a transaction is open already")
		return nil
	}
	if err := setModes(x, tree.Modes); err != nil {
		return err
	}
	x.conn.work.explicit = true
	return nil
}

func runSetTransaction(x *execution, tree *syntax.SetTransaction) error {
	x.result.Command = "SET"
	if tree.Snapshot != nil {
		return x.conn.importSnapshot(*tree.Snapshot)
	}
	if tree.Session {
		return changeSettings(x, false, func(s *settings) error {
			mergeModes(&s.defaultModes, tree.Modes)
			return nil
		})
	}
	if x.conn.autocommits() {
		x.warn(sqlerr.NoActiveTransaction, "SET TRANSACTION has no effect outside a transaction; use BEGIN first")
		return nil
	}
	return setModes(x, tree.Modes)
}

func setModes(x *execution, given syntax.TransactionModes) error {
	t := &x.conn.work
	begun := (t.used || t.tx != nil) && !t.endsWithDefinition()
	current := cmp.Or(t.modes.Isolation, x.conn.settings.defaultModes.Isolation, syntax.ReadCommitted)
	if begun && (cmp.Or(given.Isolation, current) != current || given.ReadWrite && x.conn.readOnly()) {
		return sqlerr.New(sqlerr.ActiveTransaction, "the modes of a transaction must be set before its first query")
	}
	mergeModes(&t.modes, given)
	return followIsolation(x)
}

// followIsolation lets a level that is set right after a definition count at once.
func followIsolation(x *execution) error {
	if t := &x.conn.work; !t.endsWithDefinition() || t.isolation == x.conn.isolation() {
		return nil
	}
	return commitDefinitions(x, "another isolation level")
}

// commitDefinitions commits a transaction that ends with a definition, since
// something cannot begin within it.
func commitDefinitions(x *execution, cause string) error {
	if x.conn.work.hasChanges() {
		x.warn(sqlerr.Warning, "%s begins a new transaction, so the open one was committed with its definitions", cause)
	}
	return x.conn.commitWork(x.ctx)
}

// chained runs a COMMIT or ROLLBACK. With AND CHAIN, a transaction of the same modes follows.
func chained(x *execution, chain bool, end func() error) error {
	if !chain {
		return end()
	}
	c := x.conn
	if !c.lasting() {
		return sqlerr.New(sqlerr.NoActiveTransaction, "AND CHAIN needs a transaction").WithHint("use BEGIN first")
	}
	modes, explicit := c.work.modes, c.work.explicit
	if err := end(); err != nil {
		return err
	}
	c.work.modes, c.work.explicit = modes, explicit
	return nil
}

func runCommit(x *execution, tree *syntax.Commit) error {
	if x.conn.work.failed {
		if x.session.options.Remote == nil || !x.conn.settings.dialect.StrictClients {
			x.warn(sqlerr.InFailedTransaction, "the transaction had failed, and was rolled back")
		}
		if err := runRollback(x, &syntax.Rollback{}); err != nil || x.session.options.Remote != nil {
			return err // PostgreSQL's clients see it by the command's tag
		}
		return sqlerr.New(sqlerr.SerializationFailure, "the transaction had failed, and nothing was committed")
	}
	conclude(x, "COMMIT", func(c *cursor) bool { return tree.KeepingAll || c.hold })
	if tree.KeepingAll && x.conn.settings.dialect.TemporaryUntilCommit {
		return commitAndContinue(x)
	}
	return x.conn.commit(x.ctx)
}

// commitAndContinue commits without ending the transaction's temporary tables.
func commitAndContinue(x *execution) error {
	t := &x.conn.temporary
	kept := t.untilCommit
	t.untilCommit = nil
	err := x.conn.commit(x.ctx)
	t.untilCommit = kept
	if err != nil {
		t.endTransaction()
	}
	return err
}

// conclude starts a COMMIT or ROLLBACK, by closing the cursors that are not kept.
func conclude(x *execution, command string, kept func(*cursor) bool) {
	x.result.Command = command
	switch {
	case x.conn.autocommits():
		x.warn(sqlerr.NoActiveTransaction, "no transaction is open; each statement has committed by itself")
	case !x.conn.lasting() && x.conn.settings.dialect.StrictClients:
		x.warn(sqlerr.NoActiveTransaction, "no BEGIN came before this, so it covers only the statements that were sent with it")
	}
	x.conn.cursors.closeUnless(kept)
}

func runRollback(x *execution, tree *syntax.Rollback) error {
	c := x.conn
	if tree.Savepoint.Name != "" {
		at, err := c.work.findSavepoint(tree.Savepoint)
		if err != nil {
			return err
		}
		x.result.Command = "ROLLBACK"
		return sparingTables(x, func() { c.rollbackTo(at) })
	}
	conclude(x, "ROLLBACK", func(k *cursor) bool {
		mode := c.settings.dialect
		earlier := k.hold && k.opening <= c.cursors.committed
		return tree.KeepingAll || earlier && (mode.TransactionalCursors || mode.ResultsOutlastRollback && k.rows != nil)
	})
	if command := c.work.irrevocable; command != "" {
		x.result.warn(sqlerr.New(sqlerr.Warning, "ROLLBACK cannot undo %s, which has committed by itself", command).WithHint(transactionalModesHint))
	}
	return sparingTables(x, c.rollback)
}

func runSavepoint(x *execution, tree *syntax.Savepoint) error {
	if !x.conn.lasting() {
		return sqlerr.New(sqlerr.NoActiveTransaction, "SAVEPOINT needs a transaction").WithHint("use BEGIN first")
	}
	x.result.Command = "SAVEPOINT"
	return x.conn.setSavepoint(tree.Name.Name)
}

func runRelease(x *execution, tree *syntax.Release) error {
	t := &x.conn.work
	at, err := t.findSavepoint(tree.Name)
	if err != nil {
		return err
	}
	x.result.Command, t.savepoints = "RELEASE", t.savepoints[:at]
	return nil
}
