package session

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// A scrolling cursor reads all its rows when it is opened, and keeps them in its batch.

func keepRows(x *execution, c *cursor) error {
	all, size := types.NewBatch(exec.Types(c.rows.compiled.bound.(*logical.Query).Root.Output())), int64(0)
	for {
		b, err := c.rows.Next()
		if b == nil {
			c.batch = all
			return err
		}
		size += int64(b.Size())
		if size > x.conn.settings.workMemory {
			return sqlerr.New(sqlerr.OutOfMemory, "the rows of a scrolling cursor or a result table need more than work_mem").WithHint("SET work_mem to more")
		}
		all.AppendBatch(b)
	}
}

// scrollBefore places a cursor so that the row which a FETCH asks for comes next.
// It reports false if that would be before the first.
func scrollBefore(x *execution, c *cursor, tree *syntax.Fetch) (bool, error) {
	if !c.scroll {
		return false, sqlerr.New(sqlerr.ObjectNotInState, "cursor %s moves only forward", x.text(tree.Cursor)).WithHint("declare it with SCROLL")
	}
	n, err := x.integer(tree.Position)
	switch {
	case err != nil:
		return false, err
	case !tree.Absolute:
		n += c.next
	case n < 0:
		n += c.batch.Len + 1
	}
	c.next, c.current = min(max(n-1, 0), c.batch.Len), nil
	return n > 0, nil
}

// asTable returns the rows of an open scrolling cursor as a table.
func (c *cursor) asTable(name string) *catalog.Virtual {
	v, all := newVirtual("", name), c.batch
	v.Starred = c.starred
	for _, result := range c.rows.Columns {
		switch upper := strings.ToUpper(result.Name); {
		case result.Name == upper:
			result.Name = strings.ToLower(result.Name)
		case result.Name == strings.ToLower(upper) && slices.ContainsFunc(c.rows.Columns, func(other logical.Result) bool { return other.Name == upper }):
			result.Name = dialect.Twin(result.Name)
		}
		if result.IsDate { // as a text it would have the wrong order in some formats
			result.Type = types.DateType
		}
		v.Columns = append(v.Columns, &catalog.Column{Name: result.Name, Type: result.Type})
	}
	v.Scan = func(r catalog.Reading, yield func([]types.Value) bool) (err error) {
		row := make([]types.Value, len(r.Columns))
		for i := range all.Len {
			for k, at := range r.Columns {
				row[k] = all.Cols[at].Value(i)
				if v.Columns[at].Type.Kind != types.Date || !row[k].Kind().IsText() {
					continue
				}
				standard := types.NewText(types.StandardTime(row[k].Text(), types.Date))
				if row[k], err = expr.Convert(nil, standard, types.DateType, expr.Explicit); err != nil {
					return err
				}
			}
			if !yield(row) {
				break
			}
		}
		return nil
	}
	return v
}

// declareTable opens a cursor at once, unless its parameters must wait for OPEN.
// Its query may read the result table that it replaces.
func declareTable(x *execution, name string, c *cursor) error {
	if _, waits := x.session.variables.resolve(c.query, c.given); waits == nil {
		if err := openCursor(x, c, c.query, c.given); err != nil {
			return err
		}
		x.result.Count, x.result.Counted = int64(c.batch.Len), true
		objectToRepeatedNames(x, c)
	}
	return x.conn.cursors.replace(name, c)
}

// keepUnnamed makes a query the cursor without a name. Unless it is FOR REUSE, the first FETCH runs it again.
func keepUnnamed(x *execution, tree *syntax.Query) error {
	c := &cursor{query: x.statement.Derive(tree), given: Arguments{Positional: slices.Clone(x.args)}, scroll: true, hold: true, eager: true, waiting: !tree.Reused}
	if tree.Reused {
		if err := openCursor(x, c, c.query, c.given); err != nil {
			return err
		}
	}
	return x.conn.cursors.replace("", c)
}

// dropResultTable runs a DROP TABLE that names a result table, and reports whether this is one.
func dropResultTable(x *execution, tree syntax.Definition) bool {
	drop, is := tree.(*syntax.Drop)
	if !is || drop.Kind != syntax.TableObject || len(drop.Names) > 1 || drop.Names[0].Schema != "" {
		return false
	}
	name := drop.Names[0].Name
	c := x.conn.cursors.byName[name]
	if c == nil || !c.isTable || c.rows == nil {
		return false
	}
	x.result.Command = "DROP TABLE"
	x.conn.cursors.close(name)
	return true
}

// keepAsTable makes some rows a result table.
func keepAsTable(x *execution, name string, columns []logical.Result, starred int, rows *types.Batch) error {
	return x.conn.cursors.replace(name, &cursor{
		scroll: true, isTable: true, hold: true, eager: true, batch: rows, starred: starred,
		rows: &Result{session: x.session, Columns: columns}, cancel: func(error) {},
	})
}

// atCursor returns a query whose position is that of a cursor, with the ISN filled in.
func atCursor(x *execution, tree *syntax.Query) (*syntax.Query, error) {
	r, err := x.conn.findRelation(tree.Body.(*syntax.Select).From[0].(*syntax.Table).Name)
	if err != nil {
		return nil, err
	}
	c, err := cursorOn(x, tree.Ordered.Cursor, r)
	if err != nil {
		return nil, err
	}
	if c.deleted {
		return nil, notOnRow(x, tree.Ordered.Cursor)
	}
	objectToFlaw(x, c, "a keyed read")
	query, ordered := *tree, *tree.Ordered
	query.Ordered, ordered.ISN = &ordered, c.current[0].Int()
	return &query, nil
}
