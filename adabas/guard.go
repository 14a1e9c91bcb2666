package adabas

import (
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
)

// call runs work in the session's turn, and turns its panic into an error.
// Only work, and what the turn runs, may touch the session's transaction.
func (s *Session) call(work func() error) error {
	if !s.turn.Take() {
		return nucleus.Busy()
	}
	defer s.turn.End()
	before := s.tx.Mark()
	err := guard.Run(work)
	return s.tx.Contain(before, err)
}

// inTransaction is call for work that needs the transaction, and starts one if need be.
func (s *Session) inTransaction(work func(*nucleus.Tx) error) error {
	return s.call(func() error {
		tx, err := s.begin()
		if err != nil {
			return err
		}
		return work(tx)
	})
}

// catchUnless runs work and turns its panic into an error, unless that comes
// while inCallersCode is set. A loop's body or a transaction's work is the
// caller's own flow of control, and so is its panic.
func catchUnless(inCallersCode *bool, work func() error) (err error) {
	defer func() {
		if *inCallersCode {
			return
		}
		if value := recover(); value != nil {
			err = nucleus.Panicked(guard.Recovered(value))
		}
	}()
	return work()
}

// check refuses a record that is nil, or was not made by this package.
func (r *Record) check() error {
	if r == nil || r.version == nil {
		return failure(ErrInvalidCommand, "the record is nil or belongs to no file; read one, or make one with File.NewRecord")
	}
	return nil
}

// check refuses a list that is nil, or was not made by this package.
func (l *List) check() error {
	if l == nil || l.file == nil {
		return failure(ErrInvalidSearch, "the ISN list is nil or belongs to no file; get one from Find or File.NewList")
	}
	return nil
}
