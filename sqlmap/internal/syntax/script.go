package syntax

import (
	"errors"
	"io"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Piece is one statement of a script, without the comments before it and the
// semicolon after it.
type Piece struct {
	Text string
	// Line and Column say where Text starts in the script; both count from 1.
	Line, Column int
}

// Place returns the line and column in the script of a position in Text.
func (p Piece) Place(pos sqlerr.Pos) (line, column int) {
	line, column = pos.LineColumn(p.Text)
	if line == 1 {
		column += p.Column - 1
	}
	return line + p.Line - 1, column
}

// Splitter cuts a script into statements as it reads, holding little more than
// one of them in memory. It never waits for input beyond a semicolon.
type Splitter struct {
	source io.Reader
	chunk  []byte
	done   bool // source has ended

	buffer  strings.Builder
	rest    Piece // the tail of buffer that has not been returned
	scanned int   // rest.Text has no semicolon before this token boundary
}

// NewSplitter returns a Splitter that reads from source.
func NewSplitter(source io.Reader) *Splitter {
	return &Splitter{source: source, chunk: make([]byte, 512), rest: Piece{Line: 1, Column: 1}}
}

// Next returns the next statement that is not empty, or io.EOF. The last one
// needs no semicolon. Text that is not SQL is left for Parse to refuse.
func (s *Splitter) Next() (Piece, error) {
	for {
		end, found := s.findEnd()
		if !found && !s.done {
			if err := s.read(); err != nil {
				return Piece{}, err
			}
			continue
		}
		start := (&lexer{text: s.rest.Text[:end]}).next().start
		s.drop(start)
		piece := s.rest
		piece.Text = strings.TrimRight(piece.Text[:end-start], " \t\r\n")
		s.drop(min(end-start+1, len(s.rest.Text)))
		switch {
		case piece.Text != "":
			return piece, nil
		case !found:
			return Piece{}, io.EOF
		}
	}
}

// findEnd returns the offset in rest of the next semicolon, or of its end.
func (s *Splitter) findEnd() (end int, found bool) {
	l := lexer{text: s.rest.Text, offset: s.scanned}
	for t := l.next(); t.kind != tokEnd; t = l.next() {
		if t.is(";") {
			return t.start, true
		}
		// More input can change the last few bytes' tokens: half a character, say.
		if t.start < len(l.text)-8 {
			s.scanned = t.start
		}
	}
	return len(l.text), false
}

func (s *Splitter) drop(n int) {
	s.rest.Line, s.rest.Column = s.rest.Place(sqlerr.Pos(n + 1))
	s.rest.Text, s.scanned = s.rest.Text[n:], 0
}

func (s *Splitter) read() error {
	if len(s.rest.Text) > MaxLength {
		return tooLong().WithHint("look for a missing quote or semicolon after line %d", s.rest.Line)
	}
	if s.buffer.Len() != len(s.rest.Text) {
		s.buffer.Reset()
		s.buffer.WriteString(s.rest.Text)
	}
	n, err := s.source.Read(s.chunk)
	s.buffer.Write(s.chunk[:n])
	s.rest.Text = s.buffer.String()
	if n == len(s.chunk) && n < 256<<10 {
		s.chunk = make([]byte, 4*n)
	}
	s.done = errors.Is(err, io.EOF)
	if s.done {
		return nil
	}
	return err
}

// Incomplete reports whether text has begun a statement, string or comment
// that it does not finish.
func Incomplete(text string) bool {
	l, open := lexer{text: text}, false
	for t := l.next(); t.kind != tokEnd; t = l.next() {
		open = !t.is(";")
	}
	return open
}

// MentionsPassword reports whether text may hold a password, and so must reach
// no log or history. It errs on the safe side, and text need not be valid.
func MentionsPassword(text string) bool {
	lower := strings.ToLower(text)
	return strings.Contains(lower, "password") || strings.Contains(lower, "identified") || strings.Contains(lower, "connect ")
}

// Split returns the statements of a text. Each has blanks in place of what
// precedes it, so that a position in one is also its position in the text.
func Split(text string) (statements []string, err error) {
	splitter, offset := NewSplitter(strings.NewReader(text)), 0
	for {
		piece, err := splitter.Next()
		if errors.Is(err, io.EOF) {
			return statements, nil
		} else if err != nil {
			return nil, err
		}
		const mostPadding = 4096 // beyond it, padding would cost more than it tells
		start := offset + max(strings.Index(text[offset:], piece.Text), 0)
		offset = start + len(piece.Text)
		if start > mostPadding {
			start = 0
		}
		statements = append(statements, strings.Repeat(" ", start)+piece.Text)
	}
}
