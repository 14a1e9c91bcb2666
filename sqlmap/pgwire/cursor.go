package pgwire

import (
	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// This file makes portals and cursors one thing. Execute reads a cursor by FETCH,
// and a portal that FETCH, MOVE or CLOSE names hands its rows to a cursor.

// fetchSize is how many rows Execute takes from a cursor at a time.
const fetchSize = 1024

func (b *backend) sendFromCursor(p *portal, limit int) error {
	for sent := 0; limit == 0 || sent < limit; {
		wanted := fetchSize
		if limit > 0 {
			wanted = min(wanted, limit-sent)
		}
		count, err := b.sendFetched(p, wanted)
		if err != nil {
			return err
		}
		sent += count
		if count < wanted {
			b.complete(&session.Result{Command: "SELECT"}, int64(sent))
			return nil
		}
	}
	b.wire.Send(&pgproto3.PortalSuspended{})
	return nil
}

func (b *backend) sendFetched(p *portal, wanted int) (count int, err error) {
	fetch := &portal{statement: p.cursor.Fetch(wanted), formats: p.formats, ctx: p.ctx}
	defer fetch.close()
	if err := b.start(fetch); err != nil {
		return 0, err
	}
	count, _, err = b.sendDataRows(fetch, 0)
	return count, err
}

// cursorName returns the name that a statement spells out, or "".
func cursorName(specifier *syntax.Specifier) string {
	if specifier == nil || specifier.Variable != nil {
		return ""
	}
	return specifier.Text
}

// admitCursorStatement does the server's part of a statement about cursors, before it runs.
func (b *backend) admitCursorStatement(p *portal) error {
	if p.result != nil || p.cursor != nil {
		return nil
	}
	strict := b.session.Dialect().StrictPortals
	switch tree := p.statement.Statement.(type) {
	case *syntax.DeclareCursor:
		if name := cursorName(tree.Cursor); strict && name != "" && b.boundPortal(name) != nil {
			return nameTaken(name)
		}
	case *syntax.Fetch:
		if c := b.session.Cursor(cursorName(tree.Cursor)); c != nil && c.IsBinary() && p.describes {
			p.formats = []int16{pgtype.BinaryFormatCode}
		}
		return b.handToCursor(tree.Cursor)
	case *syntax.Close:
		if tree.Cursor == nil && strict {
			b.closePortalsBut(p)
		}
		return b.handToCursor(tree.Cursor)
	}
	return nil
}

func nameTaken(name string) error {
	return sqlerr.New(sqlerr.DuplicateCursor, "there is a portal or cursor %q already", name)
}

func (b *backend) closePortalsBut(kept *portal) {
	for name, p := range b.portals {
		if p != kept {
			b.dropPortal(name)
		}
	}
}

// handToCursor makes the portal of a query into a cursor, unless one has its name.
func (b *backend) handToCursor(specifier *syntax.Specifier) error {
	name := cursorName(specifier)
	p := b.boundPortal(name)
	if name == "" || p == nil || p.spent || b.session.KnowsCursor(name) {
		return nil
	}
	if _, isQuery := p.statement.Statement.(*syntax.Query); !isQuery {
		return nil
	}
	err := b.open(p)
	if err == nil {
		p.cursor, err = b.session.Adopt(name, p.result, p.batch, p.next, p.cancel)
	}
	return err
}

// describeStatement also knows the columns of a FETCH from a portal.
func (b *backend) describeStatement(statement *session.Statement) (session.Description, error) {
	d, err := b.session.Describe(statement)
	fetch, isFetch := statement.Statement.(*syntax.Fetch)
	if err != nil || !isFetch || fetch.Move || d.Columns != nil {
		return d, err
	}
	if name := cursorName(fetch.Cursor); name != "" && b.boundPortal(name) != nil {
		d.Columns = b.portals[name].promised
	}
	return d, nil
}
