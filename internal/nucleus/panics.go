package nucleus

import (
	"errors"

	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus/hold"
)

// Mark is a transaction as a session's call found it.
type Mark struct {
	tx    *Tx
	holds int
}

// Mark is for [Tx.Contain]. The transaction is nil if the session has none yet.
func (tx *Tx) Mark() Mark {
	if tx == nil {
		return Mark{}
	}
	return Mark{tx, tx.holds.Count()}
}

// Contain limits the harm of a call that has failed by a panic, and returns the
// error to report. Any other error passes through. The transaction may be nil.
//
// An exit's panic was caught where the exit was called, so the call has changed
// nothing, and only its holds are released. After a panic of our own a change
// may be half made, so the transaction is backed out.
func (tx *Tx) Contain(before Mark, err error) error {
	p := guard.PanicIn(err)
	if p == nil {
		return err
	}
	active := tx != nil && tx.Active()
	switch {
	case active && p.Exit == "":
		return tx.backOut(failure(BackedOut, "%w; the transaction was backed out", p).sub(SubPanic))
	case active && before.tx == tx:
		tx.releaseAfter(before.holds)
	case active:
		tx.releaseAfter(0)
	}
	if _, ours := errors.AsType[*Error](err); ours {
		return err
	}
	return Panicked(err)
}

// releaseAfter gives up all holds but the first few.
func (tx *Tx) releaseAfter(kept int) {
	tx.holds.ReleaseFunc(func(key hold.Key) bool {
		if kept > 0 {
			kept--
			return false
		}
		if key == (hold.Key{File: key.File}) {
			delete(tx.fileHolds, key.File)
		}
		return true
	})
}

// Panicked returns the error for a panic that has backed out no transaction.
func Panicked(cause error) *Error { return failure(StorageFailure, "%w", cause).sub(SubPanic) }

// CatchPanic turns a panic into an [Error] when deferred. It is for a call
// that only reads, or has a transaction of its own.
func CatchPanic(err *error) {
	if value := recover(); value != nil {
		*err = Panicked(guard.Recovered(value))
	}
}

// Busy returns the error for a call that found its session in another call.
func Busy() *Error {
	return failure(SessionBusy, "the session is in another call; give each goroutine a session of its own")
}
