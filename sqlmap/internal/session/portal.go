package session

import (
	"context"

	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has what the server needs for its portals, which end with their
// transaction and are interchangeable with cursors.

// Span is a transaction, or the part of one that follows a savepoint.
type Span struct {
	outer *Span
	ended bool
}

// Ended reports whether the transaction has ended, or the part has been rolled back.
func (s *Span) Ended() bool {
	for ; s != nil; s = s.outer {
		if s.ended {
			return true
		}
	}
	return false
}

// Span returns the one in which a statement would run now.
func (s *Session) Span() *Span { return s.connections.nearest().work.innermostSpan() }

func (t *transaction) innermostSpan() *Span {
	if n := len(t.savepoints); n > 0 {
		return t.savepoints[n-1].span
	}
	if t.span == nil {
		t.span = new(Span)
	}
	return t.span
}

// CheckUsable returns why a statement cannot run in the session's present state, if so.
func (s *Session) CheckUsable(st *Statement) error { return s.checkUsable(st.Statement) }

// Cursor stands for a cursor from one opening until it is closed.
type Cursor struct {
	conn   *connection
	name   string
	cursor *cursor
	rows   *Result
}

// Cursor returns the open cursor with a name, or nil.
func (s *Session) Cursor(name string) *Cursor {
	conn := s.connections.nearest()
	c := conn.cursors.byName[name]
	if name == "" || c == nil || c.rows == nil {
		return nil
	}
	return &Cursor{conn, name, c, c.rows}
}

// KnowsCursor reports whether a cursor has the name, be it open or only declared.
func (s *Session) KnowsCursor(name string) bool {
	return s.connections.nearest().cursors.byName[name] != nil
}

// Adopt makes a cursor of rows that are being read. It goes on at a row of the
// batch at hand, which may be nil. Closing it closes the rows, and calls cancel.
func (s *Session) Adopt(name string, rows *Result, batch *types.Batch, next int, cancel context.CancelCauseFunc) (*Cursor, error) {
	adopted := &cursor{eager: true, started: true, rows: rows, batch: batch, next: next, cancel: cancel}
	if err := s.connections.nearest().cursors.add(name, adopted); err != nil {
		return nil, err
	}
	return s.Cursor(name), nil
}

// IsOpen reports whether nothing has closed the cursor yet.
func (c *Cursor) IsOpen() bool { return c.cursor.rows == c.rows }

// IsBinary reports whether the cursor was declared BINARY.
func (c *Cursor) IsBinary() bool { return c.cursor.binary }

// Columns describes the cursor's rows.
func (c *Cursor) Columns() []logical.Result { return c.rows.Columns }

// Fetch returns the statement that fetches the next rows, up to a count.
func (c *Cursor) Fetch(count int) *Statement {
	tree := &syntax.Fetch{Cursor: &syntax.Specifier{Text: c.name}, Count: count}
	return &Statement{Parsed: syntax.Parsed{Statement: tree, Text: "FETCH " + syntax.QuoteName(c.name)}, scope: c.conn.scope()}
}

// Close closes the cursor, if it is still open.
func (c *Cursor) Close() {
	if c.IsOpen() {
		c.conn.cursors.close(c.name)
	}
}
