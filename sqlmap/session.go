// Package sqlmap is SQL on the files of a store.
//
// A [Session] runs one statement at a time, and gives its outcome as a [Result].
// Programs may prefer package driver, which offers the same through
// database/sql, and package pgwire serves it to PostgreSQL's clients.
package sqlmap

import (
	"context"
	"errors"
	"io"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/govalue"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// Error is what every statement fails with, and also a warning. Get it with
// errors.As. Its methods SQLState and SQLCode give the codes, and its fields are
//
//	State    the SQLSTATE
//	Message  what is wrong
//	Hint     the way out, if there is one
//	Pos      the byte offset in the statement, from 1; 0 if not known
//	Cause    the error of a lower layer, such as an *adabas.Error, if any
type Error = sqlerr.Error

// Options say whose session it is, and how it starts.
type Options struct {
	// User is by default the DBA. No password is asked for: whoever has the
	// store open can be any user.
	User string
	// Mode is one of [Modes]; by default INVERTA.
	Mode string
	// Settings gives other settings of SET their first values.
	Settings map[string]string
}

// Modes returns the names of the SQL modes.
func Modes() []string { return dialect.Names() }

// Session is a transaction, settings, cursors and prepared statements, for one
// goroutine at a time. A call that finds it in another fails with SQLSTATE 55006.
type Session struct {
	turn  guard.Turn // guards inner, and the results that it has given
	inner *session.Session
}

// NewSession starts a session, which the caller must close.
func NewSession(store *adabas.Store, options Options) (*Session, error) {
	settings := make(map[string]string)
	for name, value := range options.Settings {
		settings[name] = value
	}
	if options.Mode != "" {
		settings["sqlmode"] = options.Mode
	}
	inner, err := session.New((*nucleus.Nucleus)(store), session.Options{User: options.User, Settings: settings})
	if err != nil {
		return nil, err
	}
	return &Session{inner: inner}, nil
}

// Close ends the session, and rolls back what is not committed. In a mode that
// keeps a transaction open, it first commits that up to its last definition, and
// logs a warning through [log/slog].
func (s *Session) Close() { s.turn.Do(s.inner.Close) }

// End is Close for a program that reports the outcome itself. It returns a
// warning for each transaction that had changes, and any failure to commit.
func (s *Session) End() (warnings []*Error, err error) { return inTurn(&s.turn, s.inner.End) }

// InTransaction reports whether there is a transaction to commit or roll back.
func (s *Session) InTransaction() bool {
	open := true // as a call in progress may leave it
	s.turn.Peek(func() { open = s.inner.Status() != session.Idle })
	return open
}

// HasChanges reports whether a rollback would undo anything.
func (s *Session) HasChanges() bool {
	changed := true // as a call in progress may leave it
	s.turn.Peek(func() { changed = s.inner.HasChanges() })
	return changed
}

// Run runs one statement, with a value for each of its parameters: nil, a
// number, string, []byte, bool, time.Time, time.Duration or decimal.Decimal.
// The array of a bulk INSERT comes first, as [][]any. The caller must close the result.
func (s *Session) Run(ctx context.Context, text string, args ...any) (*Result, error) {
	turn, ctx := s.turnFor(ctx)
	return inTurn(turn, func() (*Result, error) {
		inner, err := s.run(ctx, text, args)
		if err != nil {
			return nil, err
		}
		return &Result{turn: turn, inner: inner, ended: inner.Ended()}, nil
	})
}

func (s *Session) run(ctx context.Context, text string, args []any) (*session.Result, error) {
	given, err := arguments(args)
	if err != nil {
		return nil, err
	}
	return s.inner.Run(ctx, text, given)
}

func arguments(args []any) (given session.Arguments, err error) {
	if len(args) > 0 {
		if array, is := args[0].([][]any); is {
			if given.Bulk, err = govalue.ToSQLRows(array); err != nil {
				return given, err
			}
			args = args[1:]
		}
	}
	given.Positional, err = govalue.ToSQLAll(args)
	return given, err
}

// Exec is Run for a statement whose rows, if any, are not wanted. It returns
// the number of rows changed or found.
func (s *Session) Exec(ctx context.Context, text string, args ...any) (int64, error) {
	turn, ctx := s.turnFor(ctx)
	return inTurn(turn, func() (int64, error) {
		r, err := s.run(ctx, text, args)
		if err != nil {
			return 0, err
		}
		for err == nil && !r.Ended() {
			_, err = r.Next()
		}
		return r.Count, err
	})
}

// Piece is one statement of a script. Its fields are its Text, and the Line and
// Column at which that starts. Its method Place gives those of an Error's Pos.
type Piece = syntax.Piece

// Statements calls visit with each statement of a script as it is read, until
// visit or the reader fails.
func Statements(script io.Reader, visit func(Piece) error) error {
	for splitter := syntax.NewSplitter(script); ; {
		piece, err := splitter.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(piece)
		}
		if err != nil {
			return err
		}
	}
}

// Incomplete reports whether text has begun a statement that no semicolon ends.
func Incomplete(text string) bool { return syntax.Incomplete(text) }

// MentionsPassword reports whether text may hold a password, and should reach
// no log or history.
func MentionsPassword(text string) bool { return syntax.MentionsPassword(text) }

// QuoteName returns a name as a statement in the default mode must write it.
func QuoteName(name string) string { return syntax.QuoteName(name) }
