package adabas

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
)

// Session reads and changes records, for one goroutine at a time. It is cheap.
// A call that finds it in another fails with [ErrSessionBusy].
//
// A transaction starts by itself with the first hold or change, and lasts until
// [Session.Commit] or [Session.BackOut]. A call that fails changes nothing, and the
// transaction goes on. The exception is [ErrBackedOut]: the transaction is then
// undone, and every call repeats that error until Commit or BackOut has ended it.
type Session struct {
	store   *Store
	options nucleus.TxOptions
	userID  string
	zone    *time.Location

	turn   guard.Turn  // guards what follows
	tx     *nucleus.Tx // nil between transactions
	closed bool
}

// SessionOption is a setting for [Store.NewSession].
type SessionOption func(*Session)

// Wait limits the wait for one hold, after which a call fails with [ErrRecordHeld].
// The default is a minute; with 0 a call does not wait at all.
func Wait(limit time.Duration) SessionOption {
	if limit <= 0 {
		limit = nucleus.NoWait
	}
	return func(s *Session) { s.options.Wait = limit }
}

// RepeatableRead makes all reads of a transaction, which then starts with the
// first read, see one snapshot. Holding a record that has changed since backs it
// out. By default each call sees the latest committed state.
func RepeatableRead() SessionOption {
	return func(s *Session) { s.options.Isolation = nucleus.RepeatableRead }
}

// Serializable is [RepeatableRead], and backs out at commit a transaction with
// changes if another commit changed anything that it read or searched.
func Serializable() SessionOption {
	return func(s *Session) { s.options.Isolation = nucleus.Serializable }
}

// UserID names the session for restart data, and in system fields SY=OPUSER.
func UserID(id string) SessionOption {
	return func(s *Session) { s.userID, s.options.Session.OpUser = id, id }
}

// Identity sets what system fields SY=SESSIONID, SESSIONUSER and JOBNAME record.
func Identity(sessionID, user, jobName string) SessionOption {
	return func(s *Session) {
		s.options.Session.ID, s.options.Session.User, s.options.Session.JobName = sessionID, user, jobName
	}
}

// Zone sets the time zone in which fields with option TZ are shown. The default is UTC.
func Zone(zone *time.Location) SessionOption { return func(s *Session) { s.zone = zone } }

// NewSession returns a session, which the caller must close.
func (s *Store) NewSession(options ...SessionOption) *Session {
	session := &Session{store: s}
	for _, option := range options {
		option(session)
	}
	return session
}

// Close backs out what is not committed, and ends the session.
func (s *Session) Close() {
	s.turn.Do(func() {
		s.backOut()
		s.closed = true
	})
}

// begin returns the open transaction, starting one if need be.
func (s *Session) begin() (tx *nucleus.Tx, err error) {
	if s.closed {
		return nil, failure(ErrInvalidCommand, "the session is closed")
	}
	if s.tx == nil {
		s.tx, err = s.store.nucleus().Begin(s.options)
	}
	return s.tx, err
}

// view returns what the session sees now, which the caller must close.
func (s *Session) view(ctx context.Context) (*nucleus.View, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// A read outside a transaction leaves the session as it is, and needs no turn.
	var outside bool
	if !s.turn.Peek(func() { outside = s.tx == nil && !s.closed && s.options.Isolation == nucleus.ReadCommitted }) {
		return nil, nucleus.Busy()
	}
	if outside {
		return s.store.nucleus().View()
	}
	var view *nucleus.View
	err := s.inTransaction(func(tx *nucleus.Tx) (err error) {
		view, err = tx.View()
		return err
	})
	return view, err
}

func (s *Session) checkOwn(f *File) error {
	if f == nil || f.store != s.store {
		return failure(ErrInvalidFile, "the File is not from this session's Store")
	}
	return nil
}

// InTransaction reports whether there is a transaction to commit or back out.
func (s *Session) InTransaction() bool {
	open := true // as a call in progress may leave it
	s.turn.Peek(func() { open = s.tx != nil })
	return open
}

// Commit makes the transaction's changes durable and visible, or none of them,
// and releases its holds either way (ET).
func (s *Session) Commit(ctx context.Context) error {
	return s.call(func() error {
		if s.tx == nil && !s.closed {
			return nil
		}
		return s.commit(ctx, nil)
	})
}

// CommitWith is Commit, and stores restart data under the session's [UserID] in
// the same step. Nil data leaves the earlier data.
func (s *Session) CommitWith(ctx context.Context, restartData []byte) error {
	if restartData != nil && s.userID == "" {
		return errNoUserID()
	}
	return s.call(func() error { return s.commit(ctx, restartData) })
}

func (s *Session) commit(ctx context.Context, restartData []byte) error {
	tx, err := s.begin()
	if err != nil {
		return err
	}
	defer s.backOut()
	if s.userID != "" && (restartData != nil || tx.HasChanges()) {
		if _, err := tx.SetRestart(ctx, DefaultDatabase, s.userID, restartData); err != nil {
			return err
		}
	}
	return tx.Commit(ctx)
}

func errNoUserID() error {
	return failure(ErrInvalidCommand, "restart data needs a session with the option UserID")
}

// BackOut undoes the transaction and releases its holds (BT).
func (s *Session) BackOut() { s.turn.Do(s.backOut) }

func (s *Session) backOut() {
	if s.tx != nil {
		s.tx.Rollback()
		s.tx = nil
	}
}

// RestartData returns the data of the last [Session.CommitWith] under the session's
// [UserID], and the number of transactions committed under it (RE).
func (s *Session) RestartData(ctx context.Context) (data []byte, transactions uint64, err error) {
	if s.userID == "" {
		return nil, 0, errNoUserID()
	}
	defer nucleus.CatchPanic(&err)
	view, err := s.view(ctx)
	if err != nil {
		return nil, 0, err
	}
	defer view.Close()
	restart, err := view.Restart(DefaultDatabase, s.userID)
	return append([]byte(nil), restart.Data...), restart.Transaction, err
}

const (
	maxAttempts = 50
	retryPause  = 200 * time.Microsecond // grows with the attempts
)

// Transact runs work as one transaction: it commits if work returns nil, and
// backs out on an error or panic. After [ErrBackedOut], as from a deadlock, it runs
// work again, up to 50 times. No transaction may be open before.
func (s *Session) Transact(ctx context.Context, work func() error) error {
	for attempt := time.Duration(1); ; attempt++ {
		err := s.attempt(ctx, work)
		if !errors.Is(err, ErrBackedOut) || guard.PanicIn(err) != nil || attempt == maxAttempts {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(rand.N(attempt * attempt * retryPause)):
		}
	}
}

func (s *Session) attempt(ctx context.Context, work func() error) error {
	err := s.call(func() error {
		if s.tx != nil {
			return failure(ErrInvalidCommand, "a transaction is open; commit it or back it out before Transact")
		}
		_, err := s.begin()
		return err
	})
	if err != nil {
		return err
	}
	defer s.BackOut()
	if err := work(); err != nil {
		return err
	}
	return s.Commit(ctx)
}

// Transact is [Session.Transact] in a session of its own.
func (s *Store) Transact(ctx context.Context, work func(*Session) error, options ...SessionOption) error {
	session := s.NewSession(options...)
	defer session.Close()
	return session.Transact(ctx, func() error { return work(session) })
}

// Step runs work as one step of the transaction. Unique values and referential
// constraints are checked when it returns, so that it can, for one, swap two
// keys. If work or a check fails, only the step is undone. Work must not end the
// transaction.
func (s *Session) Step(ctx context.Context, work func() error) error {
	if !s.turn.Take() {
		return nucleus.Busy()
	}
	defer s.turn.End()
	tx, err := s.begin()
	if err != nil {
		return err
	}
	before := tx.Mark()
	var inWork bool
	err = catchUnless(&inWork, func() error {
		return tx.Statement(ctx, func() error {
			inWork = true
			err := s.turn.Lend(work)
			inWork = false
			return err
		})
	})
	return tx.Contain(before, err)
}
