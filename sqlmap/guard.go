package sqlmap

import (
	"context"

	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// inTurn runs work unless another call has the turn, and turns its panic into an error.
func inTurn[T any](turn *guard.Turn, work func() (T, error)) (result T, err error) {
	if !turn.Take() {
		return result, sqlerr.From(nucleus.Busy())
	}
	defer turn.End()
	defer sqlerr.Catch(&err)
	return work()
}

// A procedure runs within its statement's turn, and may yet run statements in
// the same session. Those take turns among themselves, by a Turn that they find
// in the context that the procedure was given.

type runningKey struct{} // to the *Session whose statement a context belongs to

type procedureKey struct{ session *Session } // to a *guard.Turn

// turnFor returns the turn that a statement needs, and the context to run it in.
func (s *Session) turnFor(ctx context.Context) (*guard.Turn, context.Context) {
	turn, inProcedure := ctx.Value(procedureKey{s}).(*guard.Turn)
	if !inProcedure {
		turn = &s.turn
	}
	return turn, context.WithValue(ctx, runningKey{}, s)
}

// procedureContext returns the context for a procedure that a statement calls.
func procedureContext(ctx context.Context) context.Context {
	s, known := ctx.Value(runningKey{}).(*Session)
	if !known {
		return ctx
	}
	return context.WithValue(ctx, procedureKey{s}, new(guard.Turn))
}
