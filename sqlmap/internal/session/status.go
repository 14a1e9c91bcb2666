package session

import (
	"context"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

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
	switch c := s.connections.current; {
	case c == nil:
		return Idle
	case c.work.failed:
		return Failed
	case c.work.explicit || c.settings.dialect.ImplicitTransactions && c.work.used:
		return InTransaction
	}
	return Idle
}

// HasChanges reports whether a rollback would undo anything.
func (s *Session) HasChanges() bool {
	return s.connections.current != nil && s.connections.current.work.hasChanges()
}

// Fail tells the session that a statement has failed, and returns the error as
// a *sqlerr.Error. The session does so itself for the statements that it runs.
func (s *Session) Fail(err error) error {
	c := s.connections.current
	if c == nil {
		return sqlerr.From(err)
	}
	err = c.work.backOutAfterPanic(err)
	undone := c.work.tx != nil && !c.work.tx.Active()
	switch {
	case c.work.explicit && (c.settings.errorsAbort() || undone):
		c.work.failed = true
		c.advisory.keepFirst(c.work.recoverableLocks())
	case undone, !c.lasting():
		c.rollback()
	}
	return c.settings.dialect.Report(sqlerr.From(err), undone)
}

// Group makes the statements that follow one transaction, unless they say
// otherwise, until EndGroup. That is how PostgreSQL treats those of one message.
func (s *Session) Group() {
	if c := s.connections.current; c != nil {
		c.work.grouped = true
	}
}

// EndGroup commits what is open only because of Group.
func (s *Session) EndGroup(ctx context.Context) (err error) {
	defer s.catch(&err)
	c := s.connections.current
	if c == nil || !c.work.grouped {
		return nil
	}
	c.work.grouped = false
	if c.lasting() {
		return nil
	}
	return asSQL(c.commit(ctx))
}
