package session

import (
	"context"
	"maps"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the statements about cursors.

func findCursor(x *execution, specifier *syntax.Specifier, open bool) (*cursor, error) {
	name := x.text(specifier)
	switch c := x.conn.cursors.byName[name]; {
	case c == nil && name == "":
		return nil, sqlerr.New(sqlerr.InvalidCursorName, "no SELECT has made a result table without a name").At(specifier.Pos())
	case c == nil:
		return nil, sqlerr.New(sqlerr.InvalidCursorName, "there is no cursor %s", name).
			WithSuggestion(name, slices.Sorted(maps.Keys(x.conn.cursors.byName))).At(specifier.Pos())
	case c.waiting:
		c.waiting = false
		return c, openCursor(x, c, c.query, c.given)
	case open && c.rows == nil:
		return nil, sqlerr.New(sqlerr.InvalidCursorState, "cursor %s is not open", name).At(specifier.Pos())
	default:
		return c, nil
	}
}

func runDeclare(x *execution, tree *syntax.DeclareCursor) (err error) {
	x.result.Command = "DECLARE CURSOR"
	if tree.Cursor.Variable != nil && x.args == nil {
		if x.args, err = x.session.variables.resolve(x.statement, x.given); err != nil {
			return err
		}
	}
	c := &cursor{hold: tree.Hold, binary: tree.Binary, scroll: tree.Scroll, isTable: tree.Table, named: tree.Named, given: Arguments{Positional: slices.Clone(x.given.Positional), Named: x.given.Named}}
	if tree.Query == nil {
		c.prepared, c.given = nameOf(x, tree.Prepared), Arguments{}
	} else {
		c.query = x.statement.Derive(tree.Query)
		c.query.cursor = true
		if _, err := describeStatement(x.session, c.query); err != nil {
			return err
		}
		if mode := c.query.scope.dialect; mode.KeepsToManual() || mode.WarnsOfForbidden {
			x.passOnWarnings(c.query)
		}
	}
	name := newName(x, tree.Cursor, "cursor")
	if tree.Table {
		return declareTable(x, name, c)
	}
	if err := x.conn.cursors.add(name, c); err != nil {
		return err
	}
	opens := x.session.options.Remote != nil || x.conn.settings.dialect.TransactionalCursors
	c.eager = opens && tree.Query != nil && len(x.given.Positional) == len(x.statement.Params)
	if c.eager {
		if err = openCursor(x, c, c.query, c.given); err != nil {
			delete(x.conn.cursors.byName, name)
		}
	}
	return err
}

func runOpen(x *execution, tree *syntax.Open) error {
	x.result.Command = "OPEN"
	if tree.Prepared != nil {
		if err := x.conn.cursors.add(newName(x, tree.Cursor, "cursor"), &cursor{prepared: nameOf(x, tree.Prepared)}); err != nil {
			return err
		}
	}
	c, err := findCursor(x, tree.Cursor, false)
	if err != nil {
		return err
	}
	if c.rows != nil && !c.isTable && (!c.eager || c.started) {
		return sqlerr.New(sqlerr.InvalidCursorState, "cursor %s is open already", x.text(tree.Cursor))
	}
	if c.query == nil && c.prepared == nil {
		return sqlerr.New(sqlerr.InvalidCursorDefinition, "%s has no query to open", x.text(tree.Cursor))
	}
	if c.named && c.rows != nil {
		x.object("OPEN of the result table of a named SELECT")
	}
	c.eager = false
	x.conn.cursors.close(x.text(tree.Cursor))
	query, given := c.query, Arguments{Positional: c.given.Positional, Named: maps.Clone(c.given.Named)}
	if query == nil {
		if query, err = lookUpPrepared(x, c.prepared); err != nil {
			return err
		}
		if _, is := query.Statement.(*syntax.Query); !is {
			return sqlerr.New(sqlerr.InvalidCursorDefinition, "the prepared statement of a cursor must be a query")
		}
	}
	if given.Named == nil {
		given.Named = x.given.Named
	}
	maps.Copy(given.Named, x.given.Named)
	if tree.Using != nil {
		if given.Positional, err = x.using(tree.Using); err != nil {
			return err
		}
	}
	return openCursor(x, c, query, given)
}

// openCursor starts the query in a context of its own, since it outlasts the statement.
func openCursor(x *execution, c *cursor, query *Statement, given Arguments) error {
	ctx, cancel := context.WithCancelCause(context.WithoutCancel(x.ctx))
	c.source, c.cancel = query, cancel
	if !query.cursor {
		query = query.Derive(query.Statement)
		query.cursor = true
	}
	inner := newExecution(ctx, x.session, query)
	inner.given = given
	c.rows = &inner.result
	defer c.cancelWith(x.ctx)()
	err := lockCursorOptimistically(x, inner)
	if err == nil {
		err = inner.run()
	}
	if err == nil && c.scroll {
		err = keepRows(x, c)
	}
	if err != nil {
		c.close()
		return err
	}
	c.origin, c.tx = c.rows.compiled.bound.(*logical.Query).Current, x.conn.work.tx
	x.conn.cursors.openings++
	c.opening, c.undone = x.conn.cursors.openings, false
	if x.conn.autocommits() {
		x.conn.cursors.committed = c.opening
	}
	x.conn.cursors.noteChange(c)
	return nil
}

func runClose(x *execution, tree *syntax.Close) error {
	x.result.Command = "CLOSE CURSOR"
	if tree.Cursor == nil {
		x.conn.cursors.closeAll()
		return nil
	}
	if _, err := findCursor(x, tree.Cursor, true); err != nil {
		return err
	}
	x.conn.cursors.close(x.text(tree.Cursor))
	return nil
}

func runFetch(x *execution, tree *syntax.Fetch) error {
	c, err := findCursor(x, tree.Cursor, true)
	if err != nil {
		return err
	}
	if tree.Descriptor != "" {
		return errNoDescriptorAreas
	}
	if c.undone {
		x.object("FETCH from a result table that SUBTRANS ROLLBACK would have closed")
	}
	count, err := fetchCount(x, c, tree)
	if err != nil {
		return err
	}
	defer c.cancelWith(x.ctx)()
	columns := c.rows.Columns
	rows, r := batchFor(columns), &x.result
	var row []types.Value
	for ; r.Count != int64(count); r.Count++ {
		if row, err = c.advance(row[:0]); err != nil {
			c.close()
			return err
		}
		if row == nil {
			break
		}
		if !tree.Move {
			rows.Append(row[:len(columns)]...)
		}
	}
	r.short = tree.Bulk != nil && r.Count < int64(count)
	r.Command, r.Counted = "MOVE", true
	if !tree.Move {
		r.Command = "FETCH"
		r.give(columns, rows)
		x.assign(tree.Into, rows)
	}
	return nil
}

// fetchCount returns the number of rows to fetch, having scrolled to the first.
func fetchCount(x *execution, c *cursor, tree *syntax.Fetch) (int, error) {
	if tree.Position != nil {
		if exists, err := scrollBefore(x, c, tree); !exists {
			return 0, err
		}
	}
	if tree.Bulk == nil {
		return tree.Count, nil
	}
	if tree.Bulk.Rows == nil || tree.Bulk.Start != nil {
		return 0, sqlerr.New(sqlerr.FeatureNotSupported, "a bulk FETCH returns its rows as a result, and so needs ROWS and takes no START").At(tree.Bulk.Pos())
	}
	return bulkRoom(x, tree.Bulk)
}

// cursorOn returns a cursor that must be on a row of a relation.
func cursorOn(x *execution, name *syntax.Specifier, target catalog.Relation) (*cursor, error) {
	c, err := findCursor(x, name, true)
	switch {
	case err != nil:
		return nil, err
	case c.origin == nil:
		err = sqlerr.New(sqlerr.InvalidCursorState, "cursor %s is read-only", x.text(name)).
			WithHint("its query must pick rows of one table, without FOR FETCH ONLY")
	case c.origin.Named.Head().ID != target.Head().ID:
		err = sqlerr.New(sqlerr.InvalidCursorState, "cursor %s reads %s, not %s", x.text(name), c.origin.Named.Head().Name, target.Head().Name)
	case c.current == nil:
		err = notOnRow(x, name)
	}
	return c, sqlerr.Locate(err, name.Pos())
}

// isBetweenRows reports whether an open cursor, whose rows can be changed, is on none.
func (c *cursor) isBetweenRows(of catalog.Relation) bool {
	return c.rows != nil && c.origin != nil && c.origin.Named.Head().ID == of.Head().ID && (c.current == nil || c.deleted)
}

func notOnRow(x *execution, name *syntax.Specifier) error {
	return sqlerr.New(sqlerr.InvalidCursorState, "cursor %s is not on a row", x.text(name)).At(name.Pos())
}
