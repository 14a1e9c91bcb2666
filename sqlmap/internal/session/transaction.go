package session

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"slices"
	"strconv"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// transaction is what lasts from one COMMIT or ROLLBACK to the next. The
// transaction of the nucleus under it starts only when a statement needs one.
type transaction struct {
	tx       *nucleus.Tx
	explicit bool // BEGIN started it
	grouped  bool // the client's statements commit together; see [Session.Group]
	failed   bool
	used     bool
	modes    syntax.TransactionModes

	savepoints []savepoint
	// before has the settings to return to at the end, after SET LOCAL.
	before *settings
	// optimistic has a digest of each record as it was at its optimistic lock.
	optimistic map[recordID][sha256.Size]byte
}

type savepoint struct {
	name string
	nucleus.Savepoint
}

// Status is the state of a session's transaction.
type Status int

// The states.
const (
	Idle Status = iota
	InTransaction
	Failed
)

// Status returns the state of the current connection's transaction.
func (s *Session) Status() Status {
	switch {
	case s.connection == nil:
		return Idle
	case s.failed:
		return Failed
	case s.explicit || s.dialect.ImplicitTransactions && s.used:
		return InTransaction
	}
	return Idle
}

// HasChanges reports whether a rollback would undo anything.
func (s *Session) HasChanges() bool { return s.connection != nil && s.tx != nil && s.tx.HasChanges() }

func (c *connection) lasting() bool { return c.explicit || c.dialect.ImplicitTransactions }

func (c *connection) isolation() nucleus.Isolation {
	switch cmp.Or(c.modes.Isolation, c.defaultModes.Isolation) {
	case syntax.Serializable:
		return nucleus.Serializable
	case syntax.RepeatableRead:
		return nucleus.RepeatableRead
	}
	return nucleus.ReadCommitted
}

func (c *connection) readOnly() bool {
	return c.modes.ReadOnly || c.defaultModes.ReadOnly && !c.modes.ReadWrite
}

func (c *connection) checkWritable(what string) error {
	if c.readOnly() {
		return sqlerr.New(sqlerr.ReadOnlyTransaction, "%s is not possible in a read-only transaction", what)
	}
	return nil
}

func (s *Session) nucleusTx(isolation nucleus.Isolation) (_ *nucleus.Tx, err error) {
	if s.tx == nil {
		writer := nucleus.Session{ID: strconv.Itoa(s.id), OpUser: s.user, User: s.user, JobName: s.values["application_name"]}
		if s.tx, err = s.store.Begin(nucleus.TxOptions{Isolation: isolation, Session: writer}); err != nil {
			return nil, err
		}
	}
	s.tx.SetWait(s.lockTimeout)
	return s.tx, nil
}

// view returns what a query sees now, which the caller must close.
func (s *Session) view() (*nucleus.View, error) {
	if s.lasting() || s.grouped {
		if s.used = true; s.isolation() != nucleus.ReadCommitted {
			if _, err := s.nucleusTx(s.isolation()); err != nil {
				return nil, err
			}
		}
	}
	return s.peek()
}

// peek is view without starting a transaction.
func (s *Session) peek() (*nucleus.View, error) {
	if s.tx == nil {
		return s.store.View()
	}
	return s.tx.View()
}

// writing runs work in the transaction, or in one of its own. Work closes the
// view. At READ COMMITTED it runs again if a file was redefined under it.
func (x *execution) writing(what string, work func(*nucleus.Tx, *nucleus.View) error) error {
	if err := x.checkWritable(what); err != nil {
		return err
	}
	tx, err := x.nucleusTx(x.isolation())
	if err != nil {
		return err
	}
	for again := true; again; {
		var view *nucleus.View
		if view, err = tx.View(); err == nil {
			err = work(tx, view)
		}
		if again = errors.Is(err, nucleus.FileChanged) && x.isolation() == nucleus.ReadCommitted && !x.streamed; again {
			x.result.endRun()
		}
	}
	if x.lasting() || x.grouped {
		x.used = true
		return err
	}
	if err != nil {
		x.rollbackWork()
		return err
	}
	return x.commitWork(x.ctx)
}

// commitWork commits the changes so far, and leaves a BEGIN in force.
func (c *connection) commitWork(ctx context.Context) error {
	tx := c.tx
	if c.tx, c.savepoints, c.used = nil, nil, false; tx == nil {
		return nil
	}
	return tx.Commit(ctx)
}

func (c *connection) rollbackWork() {
	if c.tx != nil {
		c.tx.Rollback()
	}
	c.tx, c.savepoints, c.used = nil, nil, false
}

// end rolls back what is not committed, and forgets the transaction.
func (c *connection) end() {
	c.rollbackWork()
	if c.before != nil {
		c.settings = *c.before
	}
	c.transaction = transaction{grouped: c.grouped}
	for _, name := range c.untilCommit {
		c.session.dropTemporary(syntax.TableObject, syntax.Name{Schema: c.tempSchema, Name: name})
	}
	c.untilCommit = nil
}

// Fail tells the session that a statement has failed, and returns the error as
// a *sqlerr.Error. The session does so itself for the statements that it runs.
func (s *Session) Fail(err error) error {
	c := s.connection
	if c == nil {
		return sqlerr.From(err)
	}
	err = c.backOutAfterPanic(err)
	undone := c.tx != nil && !c.tx.Active()
	switch {
	case c.explicit && (c.abortOnError || undone):
		c.failed = true
	case undone, !c.lasting():
		c.end()
	}
	return c.dialect.Report(sqlerr.From(err), undone)
}

// Group makes the statements that follow one transaction, unless they say
// otherwise, until EndGroup. That is how PostgreSQL treats those of one message.
func (s *Session) Group() {
	if s.connection != nil {
		s.grouped = true
	}
}

// EndGroup commits what is open only because of Group.
func (s *Session) EndGroup(ctx context.Context) (err error) {
	defer s.catch(&err)
	if s.connection == nil || !s.grouped {
		return nil
	}
	if s.grouped = false; s.lasting() {
		return nil
	}
	defer s.end()
	return asSQL(s.commitWork(ctx))
}

func (x *execution) begin(tree *syntax.Begin) error {
	x.result.Command = "BEGIN"
	if x.explicit {
		x.warn(sqlerr.ActiveTransaction, "a transaction is open already")
		return nil
	}
	if err := x.setModes(tree.Modes); err != nil {
		return err
	}
	x.explicit = true
	return nil
}

func merge(modes *syntax.TransactionModes, given syntax.TransactionModes) {
	modes.Isolation = cmp.Or(given.Isolation, modes.Isolation)
	if given.ReadOnly || given.ReadWrite {
		modes.ReadOnly, modes.ReadWrite = given.ReadOnly, given.ReadWrite
	}
}

func (c *connection) setModes(given syntax.TransactionModes) error {
	if (c.used || c.tx != nil) && (given.Isolation != syntax.IsolationUnstated || given.ReadWrite && c.readOnly()) {
		return sqlerr.New(sqlerr.ActiveTransaction, "the modes of a transaction must be set before its first query")
	}
	merge(&c.modes, given)
	return nil
}

func (x *execution) setTransaction(tree *syntax.SetTransaction) error {
	switch x.result.Command = "SET"; {
	case tree.Session:
		merge(&x.defaultModes, tree.Modes)
	case !x.lasting() && !x.grouped:
		x.warn(sqlerr.NoActiveTransaction, "SET TRANSACTION has no effect outside a transaction; use BEGIN first")
	default:
		return x.setModes(tree.Modes)
	}
	return nil
}

func (x *execution) commitStatement(tree *syntax.Commit) error {
	if x.failed {
		x.warn(sqlerr.InFailedTransaction, "the transaction had failed, and was rolled back")
		if err := x.rollbackStatement(&syntax.Rollback{}); err != nil || x.options.Remote != nil {
			return err // PostgreSQL's clients see it by the command's tag
		}
		return sqlerr.New(sqlerr.SerializationFailure, "the transaction had failed, and nothing was committed")
	}
	x.conclude("COMMIT", func(c *cursor) bool { return tree.KeepingAll || c.hold })
	defer x.end()
	return x.commitWork(x.ctx)
}

// conclude starts a COMMIT or ROLLBACK, by closing the cursors that are not kept.
func (x *execution) conclude(command string, kept func(*cursor) bool) {
	x.result.Command = command
	if !x.lasting() && !x.grouped {
		x.warn(sqlerr.NoActiveTransaction, "no transaction is open; each statement has committed by itself")
	}
	for name, c := range x.cursors {
		if !kept(c) {
			x.closeCursor(name, c)
		}
	}
}

func (x *execution) rollbackStatement(tree *syntax.Rollback) error {
	if tree.Savepoint.Name == "" {
		x.conclude("ROLLBACK", func(*cursor) bool { return tree.KeepingAll })
		x.end()
		return nil
	}
	at, err := x.findSavepoint(tree.Savepoint)
	if err == nil {
		x.tx.RollbackTo(x.savepoints[at].Savepoint)
		x.result.Command, x.savepoints, x.failed = "ROLLBACK", x.savepoints[:at+1], false
	}
	return err
}

func (c *connection) findSavepoint(name syntax.Ident) (int, error) {
	for at, s := range slices.Backward(c.savepoints) {
		if s.name == name.Name && c.tx.Active() {
			return at, nil
		}
	}
	return 0, sqlerr.New(sqlerr.InvalidSavepoint, "the transaction has no savepoint %s", name.Name).At(name.Pos())
}

func (x *execution) savepoint(tree *syntax.Savepoint) error {
	if !x.lasting() {
		return sqlerr.New(sqlerr.NoActiveTransaction, "SAVEPOINT needs a transaction").WithHint("use BEGIN first")
	}
	tx, err := x.nucleusTx(x.isolation())
	if err == nil {
		x.result.Command, x.savepoints, x.used = "SAVEPOINT", append(x.savepoints, savepoint{tree.Name.Name, tx.Savepoint()}), true
	}
	return err
}

func (x *execution) release(tree *syntax.Release) error {
	at, err := x.findSavepoint(tree.Name)
	if err == nil {
		x.result.Command, x.savepoints = "RELEASE", x.savepoints[:at]
	}
	return err
}
