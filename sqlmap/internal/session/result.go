package session

import (
	"context"
	"errors"
	"slices"

	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Result is the outcome of a statement. The rows of a query are computed as they
// are asked for, from the state in which it began, whatever the session does meanwhile.
type Result struct {
	// Command is the statement's verb, as in "INSERT"; "" for an empty statement.
	Command string
	// Columns is nil unless the statement returns rows. Batches may have more.
	Columns []logical.Result
	// Count is the number of rows changed, or else returned so far.
	Count int64
	// Counted tells that the statement is about rows, so that none means "no data".
	Counted bool

	short bool // a bulk FETCH or SELECT has reached the end of its rows

	session    *Session
	ctx        context.Context
	cancel     context.CancelFunc
	warnings   []*sqlerr.Error
	leastShown severity
	source     source // nil once the rows have ended

	// What a running query uses.
	compiled *compiled
	stream   exec.Stream
	run      *exec.Run
	view     *nucleus.View
	panicked bool
	// bookmark follows the rows of a cursor that can be changed. It outlasts the view.
	bookmark *nucleus.Bookmark
}

type source interface {
	Next() (*types.Batch, error)
}

// rowsAtHand is a source of one batch.
type rowsAtHand struct{ batch *types.Batch }

func (r *rowsAtHand) Next() (b *types.Batch, _ error) {
	b, r.batch = r.batch, nil
	if b == nil || b.Len == 0 {
		return nil, nil
	}
	return b, nil
}

// give makes some rows the result.
func (r *Result) give(columns []logical.Result, rows *types.Batch) {
	r.Columns, r.source, r.Count = columns, &rowsAtHand{rows}, int64(rows.Len)
}

func batchFor(columns []logical.Result) *types.Batch {
	list := make([]types.Type, len(columns))
	for i, c := range columns {
		list[i] = c.Type
	}
	return types.NewBatch(list)
}

func textColumns(names ...string) (columns []logical.Result) {
	for _, name := range names {
		columns = append(columns, logical.Result{Name: name, Type: types.TextType})
	}
	return columns
}

// Next returns the next rows, which are valid until the next call, or nil at
// the end. At the end or after an error, the result is closed.
func (r *Result) Next() (*types.Batch, error) {
	if r.source == nil {
		return nil, nil
	}
	b, err := r.nextBatch()
	switch {
	case err != nil:
		b, err = nil, r.fail(err)
		r.Close()
	case b == nil:
		r.Close()
	case r.stream != nil:
		r.Count += int64(b.Len)
	}
	return b, err
}

// Ended reports whether the result is closed, and has no more rows.
func (r *Result) Ended() bool { return r.source == nil }

func (r *Result) nextBatch() (_ *types.Batch, err error) {
	defer guard.Catch(&err)
	return r.source.Next()
}

// fail says why a context ended, if that is the cause, and tells the session.
func (r *Result) fail(err error) error {
	r.panicked = r.panicked || guard.PanicIn(err) != nil
	if cause, ours := errors.AsType[*sqlerr.Error](context.Cause(r.ctx)); ours && sqlerr.From(err).State == sqlerr.QueryCanceled {
		err = cause
	}
	return r.session.Fail(err)
}

// Close gives up the rows not yet read. A second Close does nothing.
func (r *Result) Close() {
	r.endRun()
	if r.cancel != nil {
		r.cancel()
	}
	if c := r.session.connections.current; c != nil && c.autocommits() {
		c.advisory.keepFirst(0) // the statement was a transaction of its own
	}
	r.session.noteActivity(nil)
}

func (r *Result) endRun() {
	if r.stream != nil {
		r.closeStream()
	}
	if r.run != nil {
		r.warnings = append(r.warnings, r.run.Env.Warnings()...)
		r.run.End()
	}
	if r.view != nil {
		r.view.Close()
	}
	r.source, r.run, r.view = nil, nil, nil
}

// closeStream keeps the stream for the plan's next run, unless a panic may have
// left it in disorder.
func (r *Result) closeStream() {
	stream := r.stream
	r.stream = nil
	err := guard.Run(func() error {
		stream.Close()
		return nil
	})
	if err != nil {
		r.warnings = append(r.warnings, sqlerr.Wrap(sqlerr.Warning, err))
	} else if !r.panicked {
		r.compiled.idle = stream
	}
}

func (r *Result) warn(warnings ...*sqlerr.Error) { r.warnings = append(r.warnings, warnings...) }

// severity ranks the messages of a statement.
type severity int

const (
	notices severity = iota
	warnings
	errorsOnly
)

// Warnings returns the warnings and notices that client_min_messages lets
// through. They are complete once the result is closed.
func (r *Result) Warnings() []*sqlerr.Error {
	switch r.leastShown {
	case errorsOnly:
		return nil
	case warnings:
		return slices.DeleteFunc(slices.Clone(r.warnings), func(w *sqlerr.Error) bool { return w.State == sqlerr.Success })
	default:
		return slices.Clip(r.warnings)
	}
}

// State returns the SQLSTATE of the completed statement: 02000 if it found no
// row, else that of its first warning, else 00000.
func (r *Result) State() sqlerr.State {
	if r.Counted && (r.Count == 0 || r.short) && r.source == nil {
		return sqlerr.NoData
	}
	for _, w := range r.warnings {
		if w.State != sqlerr.Success {
			return w.State
		}
	}
	return sqlerr.Success
}
