package session

import (
	"cmp"
	"context"
	"strconv"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// connection is what CONNECT starts afresh. Its methods keep its parts in step
// as a transaction begins and ends.
type connection struct {
	session *Session
	name    string
	user    string // whose privileges count: for a member of a group, the group
	account string // what user is without SET ROLE
	login   string
	creator string // of the account, unless that is the DBA

	settings  settings
	work      transaction
	cursors   cursors
	prepared  preparedStatements
	temporary temporaries
	names     localNames
	advisory  advisoryLocks
	drawn     drawn

	lastOptimistic digests // of the last transaction, for KEEP LOCK
}

func newConnection(s *Session, name, user string) (*connection, error) {
	cat, err := Catalog(s.store)
	if err != nil {
		return nil, err
	}
	account := cat.User(user)
	if account == nil || account.IsGroup {
		return nil, sqlerr.New(sqlerr.InvalidAuthorization, "there is no user %s", user)
	}
	if err := admit(cat, account); err != nil {
		return nil, err
	}
	c := &connection{
		session: s, name: name, user: cmp.Or(account.Group, user), account: cmp.Or(account.Group, user), login: user,
		cursors: cursors{byName: make(map[string]*cursor)}, prepared: make(preparedStatements),
		temporary: temporaries{store: s.store, engine: s.engine}, advisory: newAdvisoryLocks(s.store),
	}
	if account.Creator != catalog.DBA {
		c.creator = account.Creator
	}
	c.settings, err = initialSettings(&s.options, c.user)
	return c, err
}

// lasting reports whether the transaction stays open until COMMIT or ROLLBACK.
func (c *connection) lasting() bool {
	return c.work.explicit || c.settings.dialect.ImplicitTransactions
}

// autocommits reports whether each statement is a transaction of its own.
func (c *connection) autocommits() bool { return !c.lasting() && !c.work.grouped }

// isolation returns the level that the settings ask for.
func (c *connection) isolation() nucleus.Isolation {
	switch cmp.Or(c.work.modes.Isolation, c.settings.defaultModes.Isolation) {
	case syntax.Serializable:
		return nucleus.Serializable
	case syntax.RepeatableRead:
		return nucleus.RepeatableRead
	default:
		return nucleus.ReadCommitted
	}
}

func (c *connection) readOnly() bool {
	modes := c.settings.defaultModes
	mergeModes(&modes, c.work.modes)
	return modes.ReadOnly || modes.Reading == syntax.TransientRead
}

func (c *connection) checkWritable(what string) error {
	if c.readOnly() {
		return sqlerr.New(sqlerr.ReadOnlyTransaction, "%s is not possible in a read-only transaction", what)
	}
	return nil
}

// begin returns the transaction of the nucleus, which it starts at a level if there is none.
func (c *connection) begin(isolation nucleus.Isolation) (_ *nucleus.Tx, err error) {
	if c.work.tx == nil {
		writer := nucleus.Session{ID: strconv.Itoa(c.session.id), OpUser: c.user, User: c.user, JobName: c.settings.application()}
		if c.work.tx, err = c.session.store.Begin(nucleus.TxOptions{Isolation: isolation, Session: writer}); err != nil {
			return nil, err
		}
		c.work.isolation = isolation
		c.advisory.client.Runs(c.work.tx)
	}
	c.work.tx.SetWait(c.settings.lockWait())
	return c.work.tx, nil
}

// view returns what a query sees now, which the caller must close.
func (c *connection) view() (*nucleus.View, error) {
	if c.autocommits() {
		return c.peek()
	}
	c.work.used = true
	if isolation := c.isolation(); isolation != nucleus.ReadCommitted {
		if _, err := c.begin(isolation); err != nil {
			return nil, err
		}
	}
	return c.peek()
}

// peek is view without starting a transaction.
func (c *connection) peek() (*nucleus.View, error) {
	if c.work.tx == nil {
		return c.session.store.View()
	}
	return c.work.tx.View()
}

// catalog returns the latest definitions, with those of the transaction.
func (c *connection) catalog() (*catalog.Catalog, error) {
	if c.work.defines && c.work.tx.Active() {
		return c.session.engine.catalog(c.work.tx.LatestView)
	}
	return c.session.engine.catalog(c.session.store.View)
}

// commitWork commits the changes so far, and leaves a BEGIN in force.
func (c *connection) commitWork(ctx context.Context) error {
	if tx := c.work.tx; tx != nil {
		err := c.checkDeferred(ctx, true)
		if err == nil {
			err = tx.Commit(ctx)
		}
		if err != nil {
			c.rollbackWork()
			return err
		}
	}
	c.temporary.confirm()
	c.forgetWork()
	return nil
}

// rollbackWork undoes the changes so far, and leaves a BEGIN in force.
func (c *connection) rollbackWork() {
	if tx := c.work.tx; tx != nil {
		tx.Rollback()
		c.cursors.rolledBack(tx, nucleus.Savepoint{})
	}
	c.temporary.undo()
	c.forgetWork()
}

func (c *connection) forgetWork() {
	defined := c.work.defines
	c.work.uncommitted = uncommitted{}
	if defined {
		c.session.engine.leftovers.drop(c.temporary.dropper(), nucleus.NoWait)
	}
}

func (c *connection) commit(ctx context.Context) error {
	if err := c.commitWork(ctx); err != nil {
		c.rollback()
		return err
	}
	c.cursors.committed = c.cursors.openings
	c.finish(c.work.afterwards)
	return nil
}

func (c *connection) rollback() {
	c.rollbackWork()
	c.finish(cmp.Or(c.work.beforehand, c.work.afterwards))
}

// finish forgets a transaction that has ended. The settings to go on with may be nil.
func (c *connection) finish(restored *settings) {
	if restored != nil {
		c.adopt(*restored)
	}
	if c.work.span != nil {
		c.work.span.ended = true
	}
	c.session.engine.snapshots.withdraw(c.work.exported)
	c.lastOptimistic = c.work.optimistic
	c.work = transaction{grouped: c.work.grouped}
	c.advisory.keepFirst(0)
	c.temporary.endTransaction()
}

func (c *connection) setSavepoint(name string) error {
	tx, err := c.begin(c.isolation())
	if err != nil {
		return err
	}
	c.work.used = true
	c.work.savepoints = append(c.work.savepoints, savepoint{
		name: name, changes: tx.Savepoint(), kept: c.work.kept, deferred: c.work.deferred, temporary: c.temporary.mark(),
		openings: c.cursors.openings, modes: c.work.modes, settings: c.settings, afterwards: c.work.afterwards,
		span: &Span{outer: c.work.innermostSpan()}, advisory: len(c.advisory.ofTransaction),
	})
	return nil
}

// rollbackTo returns to the savepoint at a position, which stays.
func (c *connection) rollbackTo(at int) {
	t, to := &c.work, c.work.savepoints[at]
	t.tx.RollbackTo(to.changes)
	t.savepoints, t.kept, t.failed = t.savepoints[:at+1], to.kept, false
	t.deferred = to.deferred
	to.span.ended = true
	t.savepoints[at].span = &Span{outer: to.span.outer}
	if t.defines {
		catalog.Release(t.tx)
	}
	if c.settings.dialect.TransactionalSettings {
		t.modes = to.modes
	}
	if t.beforehand != nil {
		c.adopt(to.settings)
		t.afterwards = to.afterwards
	}
	if c.settings.dialect.TransactionalCursors {
		c.cursors.closeOpenedAfter(to.openings)
	}
	if c.settings.dialect.ResultsOutlastRollback {
		c.cursors.noteUndoneAfter(to.openings)
	}
	c.cursors.rolledBack(t.tx, to.changes)
	c.advisory.keepFirst(to.advisory)
	c.temporary.undoTo(to.temporary)
}

// leave ends the transaction of a client that goes with neither COMMIT nor
// ROLLBACK, and returns a warning if it had changes.
func (c *connection) leave(ctx context.Context) (warning *sqlerr.Error, err error) {
	t := &c.work
	if !t.hasChanges() {
		return nil, nil
	}
	if t.kept == nil {
		c.rollback()
		return sqlerr.New(sqlerr.Warning, "the open transaction was rolled back").WithHint("end it with COMMIT to keep its changes"), nil
	}
	outcome := "was committed"
	if t.hasUnkeptChanges() {
		outcome = "was committed up to its last definition, and the rest rolled back"
	}
	t.tx.RollbackTo(*t.kept)
	if err := c.commit(ctx); err != nil {
		return nil, err
	}
	warning = sqlerr.New(sqlerr.Warning, "the open transaction had neither COMMIT nor ROLLBACK, and %s", outcome)
	return warning.WithHint("end it with the one that you mean"), nil
}

// reset rolls back, and drops all that the connection has but its settings.
func (c *connection) reset() {
	c.cursors.closeAll()
	c.rollback()
	clear(c.cursors.byName)
	clear(c.prepared)
	c.advisory.unlockAll()
	c.drawn.forget()
	c.temporary.dropAll()
}
