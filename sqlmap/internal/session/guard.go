package session

import (
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// No panic leaves a session. Each way in that parses, plans or runs something
// defers catch, or goes through guarded.

// catch, when deferred, makes a panic the failure of a statement.
func (s *Session) catch(err *error) {
	if value := recover(); value != nil {
		*err = s.Fail(guard.Recovered(value))
	}
}

// openTx returns the transaction of the current connection, or nil.
func (s *Session) openTx() *nucleus.Tx {
	if s.connections.current == nil {
		return nil
	}
	return s.connections.current.work.tx
}

// guarded runs the statement by work. If that ends in a panic, here, in a
// worker or in an exit, the statement's changes, holds and plan are gone.
func (x *execution) guarded(work func() error) error {
	tx := x.session.openTx()
	mark := tx.Mark()
	var start nucleus.Savepoint
	if tx != nil {
		start = tx.Savepoint()
	}
	err := guard.Run(work)
	p := guard.PanicIn(err)
	if p == nil {
		return err
	}
	x.statement.compiled, x.statement.widened = nil, nil
	switch now := x.session.openTx(); {
	case now == nil || p.Exit == "": // Fail does the rest
	case now == tx:
		tx.RollbackTo(start)
		return tx.Contain(mark, err)
	default:
		x.session.connections.current.rollbackWork()
	}
	return err
}

// backOutAfterPanic ends the transaction if err is a panic of our own, which
// may have left a change half made.
func (t *transaction) backOutAfterPanic(err error) error {
	if p := guard.PanicIn(err); p == nil || p.Exit != "" || t.tx == nil || !t.tx.Active() {
		return err
	}
	return sqlerr.From(t.tx.Contain(t.tx.Mark(), err))
}
