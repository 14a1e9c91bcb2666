package session

import (
	"context"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// maxCursors limits the cursors of a connection, and also its prepared statements.
const maxCursors = 10_000

// cursor reads the state in which it was opened.
type cursor struct {
	query    *Statement    // nil for a dynamic cursor
	prepared *preparedName // of a dynamic cursor
	given    Arguments     // those of DECLARE
	hold     bool
	binary   bool
	// eager marks a cursor that DECLARE opened, as PostgreSQL's clients expect.
	eager bool
	// scroll keeps all rows; isTable also lets queries read them under the cursor's name.
	scroll, isTable bool
	// named marks the result table of a SELECT with a name, and undone one whose subtransaction was rolled back.
	named, undone bool
	// starred is as in catalog.Virtual.
	starred int
	// waiting marks the cursor without a name until the first FETCH opens it.
	waiting bool

	rows    *Result // nil unless it is open
	source  *Statement
	cancel  context.CancelCauseFunc
	tx      *nucleus.Tx     // whose changes it sees, if any
	origin  *logical.Origin // nil unless its rows can be changed
	opening int             // its place among the connection's openings, from 1
	batch   *types.Batch
	next    int
	started bool
	current []types.Value // the SEQNOs that the row it is on had when it was opened, or nil
	deleted bool          // it has deleted that row, which a rollback may have brought back
}

// cancelWith makes a context end the cursor's query, until stop is called.
func (c *cursor) cancelWith(ctx context.Context) (stop func() bool) {
	cancel := c.cancel
	return context.AfterFunc(ctx, func() { cancel(context.Cause(ctx)) })
}

func (c *cursor) close() {
	if c.rows != nil {
		c.rows.Close()
		c.cancel(nil)
	}
	c.rows, c.source, c.tx, c.batch, c.next, c.started, c.current = nil, nil, nil, nil, 0, false, nil
}

// advance appends the next row to dst, or returns nil at the end.
func (c *cursor) advance(dst []types.Value) (row []types.Value, err error) {
	c.started, c.current, c.deleted = true, nil, false
	if c.scroll && c.next >= c.batch.Len {
		c.next = c.batch.Len + 1
		return nil, nil
	}
	if c.batch == nil || c.next == c.batch.Len {
		c.batch, err = c.rows.Next()
		if c.batch == nil {
			return nil, err
		}
		c.next = 0
	}
	row = c.batch.Row(dst, c.next)
	c.next++
	if c.origin != nil {
		c.current = slices.Clone(row[len(c.rows.Columns):])
	}
	return row, nil
}

// cursors is those of a connection, open or only declared.
type cursors struct {
	byName map[string]*cursor
	// tableChanges counts how often a result table has come or gone.
	tableChanges int
	// openings counts how often one was opened, and committed is that count at the last COMMIT.
	openings, committed int
}

func (all *cursors) add(name string, c *cursor) error {
	switch old := all.byName[name]; {
	case old != nil && old.rows != nil:
		return sqlerr.New(sqlerr.DuplicateCursor, "cursor %s is open already", name)
	case len(all.byName) >= maxCursors:
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "a connection has at most %d cursors", maxCursors)
	}
	all.byName[name] = c
	all.noteChange(c)
	return nil
}

// replace closes any cursor of a name, and adds another.
func (all *cursors) replace(name string, c *cursor) error {
	all.close(name)
	return all.add(name, c)
}

// close keeps the declaration, unless it was also the opening.
func (all *cursors) close(name string) {
	c := all.byName[name]
	if c == nil {
		return
	}
	c.close()
	all.noteChange(c)
	if c.eager {
		delete(all.byName, name)
	}
}

func (all *cursors) closeUnless(kept func(*cursor) bool) {
	for name, c := range all.byName {
		if !kept(c) {
			all.close(name)
		}
	}
}

func (all *cursors) closeAll() { all.closeUnless(func(*cursor) bool { return false }) }

// closeOpenedAfter closes those that came after so many openings.
func (all *cursors) closeOpenedAfter(openings int) {
	all.closeUnless(func(c *cursor) bool { return c.opening <= openings })
}

// noteUndoneAfter marks those that came after so many openings.
func (all *cursors) noteUndoneAfter(openings int) {
	for _, c := range all.byName {
		c.undone = c.undone || c.opening > openings
	}
}

// noteChange is told of each cursor that opens or closes.
func (all *cursors) noteChange(c *cursor) {
	if c.isTable {
		all.tableChanges++
	}
}

func (all *cursors) resultTables() (tables []*catalog.Virtual) {
	for name, c := range all.byName {
		if c.isTable && c.rows != nil {
			tables = append(tables, c.asTable(name))
		}
	}
	return tables
}

// rolledBack tells the cursors that were opened in a transaction how far that has been undone.
func (all *cursors) rolledBack(tx *nucleus.Tx, to nucleus.Savepoint) {
	for _, c := range all.byName {
		if c.tx == tx && c.rows.bookmark != nil {
			c.rows.bookmark.RolledBack(to)
		}
	}
}

// checkUnused fails if a cursor is open on a prepared statement, which may be nil.
func (all *cursors) checkUnused(st *Statement, name string) error {
	for cursorName, c := range all.byName {
		if st != nil && c.source == st {
			return sqlerr.New(sqlerr.InvalidCursorState, "cursor %s is open on the prepared statement %s", cursorName, name).WithHint("close it first")
		}
	}
	return nil
}
