// Package sqlerr defines the one error type of the SQL layer. Warnings use it
// too: they differ only in the class of their SQLSTATE.
package sqlerr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
)

// Pos is a place in a statement's text: the byte offset plus one. The zero
// Pos means that the place is not known.
type Pos int32

// LineColumn returns the line and the column, in characters, of p in text.
// Both count from 1.
func (p Pos) LineColumn(text string) (line, column int) {
	before := text[:min(max(int(p)-1, 0), len(text))]
	start := strings.LastIndexByte(before, '\n') + 1
	return strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[start:]) + 1
}

// Error is an SQL error or warning. An Error is not changed once it is made,
// so it may be shared: At and WithHint return copies.
type Error struct {
	State   State
	Message string // what is wrong, in lower case and without a full stop
	Hint    string // the way out; may be empty
	Pos     Pos
	Cause   error // the lower layer's error; may be nil
	Code    int   // the SQLCODE, if it is not the state's usual one

	subject Subject
	variety Variety
}

// New returns an error with a message formatted as by fmt.Sprintf.
func New(state State, format string, args ...any) *Error {
	return &Error{State: state, Message: fmt.Sprintf(format, args...)}
}

// Wrap returns an error with the message of cause, which errors.Is and
// errors.As still find.
func Wrap(state State, cause error) *Error {
	return &Error{State: state, Message: cause.Error(), Cause: cause}
}

// From returns the Error in err's chain. Lacking one, it wraps err: with the
// state that stands for an error of the nucleus, as QueryCanceled if a context
// ended, as ExternalRoutineException if an exit panicked, and otherwise as
// InternalError. The argument must not be nil.
func From(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return Wrap(QueryCanceled, err)
	}
	if p := guard.PanicIn(err); p != nil && p.Exit != "" {
		return Wrap(ExternalRoutineException, err)
	} else if p != nil {
		return Wrap(InternalError, err)
	}
	if native, ok := errors.AsType[*nucleus.Error](err); ok {
		return Wrap(stateOf(native), err)
	}
	return Wrap(InternalError, err)
}

// Catch turns a panic into an Error when deferred.
func Catch(err *error) {
	if value := recover(); value != nil {
		*err = From(guard.Recovered(value))
	}
}

// Is reports whether err's chain holds an Error with the given state.
func Is(err error, state State) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.State == state
}

// Locate gives err the position pos if it is an Error that has none yet.
// Anything else, nil included, is returned as it is.
func Locate(err error, pos Pos) error {
	if e, ok := errors.AsType[*Error](err); ok && e.Pos == 0 {
		return e.At(pos)
	}
	return err
}

// At returns a copy of e that points at pos.
func (e *Error) At(pos Pos) *Error {
	c := *e
	c.Pos = pos
	return &c
}

// WithHint returns a copy of e with a hint formatted as by fmt.Sprintf.
func (e *Error) WithHint(format string, args ...any) *Error {
	c := *e
	c.Hint = fmt.Sprintf(format, args...)
	return &c
}

// WithSuggestion returns e with a hint that names the candidate nearest to
// name, or e itself if none is near.
func (e *Error) WithSuggestion(name string, candidates []string) *Error {
	if near := Nearest(name, candidates); near != "" {
		return e.WithHint("did you mean %q?", near)
	}
	return e
}

// Error returns the message, the hint and the SQLSTATE on one line.
func (e *Error) Error() string {
	text := e.Message
	if e.Hint != "" {
		text += "; " + e.Hint
	}
	return text + " (SQLSTATE " + string(e.State) + ")"
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// SQLState returns the five-character SQLSTATE.
func (e *Error) SQLState() string { return string(e.State) }

// SQLCode returns the SQLCODE of e's state.
func (e *Error) SQLCode() int { return cmp.Or(e.Code, e.State.Code()) }

// AppendNew appends those warnings whose messages are not in the list yet.
func AppendNew(list []*Error, warnings ...*Error) []*Error {
	for _, w := range warnings {
		if !slices.ContainsFunc(list, func(old *Error) bool { return old.Message == w.Message }) {
			list = append(list, w)
		}
	}
	return list
}
