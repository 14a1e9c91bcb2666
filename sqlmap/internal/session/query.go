package session

import (
	"cmp"
	"time"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/sysviews"
	"github.com/invertadb/inverta/sqlmap/internal/types"
	"github.com/invertadb/inverta/sqlmap/internal/write"
)

func (x *execution) newEnv() *expr.Env {
	session := expr.Session{
		Dialect: x.statement.scope.dialect, User: x.conn.user, Login: x.conn.shownUser(), Schema: x.statement.scope.schema, Database: sysviews.CatalogName,
		SessionUser: cmp.Or(x.conn.settings.authorization, x.conn.login),
		DateFormat:  x.conn.settings.dateFormat, TimeFormat: x.conn.settings.timeFormat, Encoding: x.conn.settings.charset.Name,
	}
	if x.conn.settings.zone != nil {
		session.Now = time.Now().In(x.conn.settings.zone)
	}
	if work := &x.conn.work; work.explicit && session.Dialect.ZonedNow {
		now := time.Now()
		work.began = cmp.Or(work.began, now)
		session.Now, session.SinceNow = work.began.In(cmp.Or(x.conn.settings.zone, time.Local)), now.Sub(work.began)
	}
	return expr.NewEnv(x.ctx, session, x.args)
}

// start plans the statement for a view and starts a run, both of which the result then owns.
func (x *execution) start(view *nucleus.View) (c *compiled, err error) {
	r := &x.result
	r.view = view
	if c, err = x.conn.compile(x.ctx, x.statement, view); err != nil {
		return nil, err
	}
	if wider := x.statement.WidenedFor(x.args, c.bound.Head().Params); wider != nil {
		if c, err = x.conn.compile(x.ctx, wider, view); err != nil {
			return nil, err
		}
	}
	if err := x.adjustArguments(c.bound.Head()); err != nil {
		return nil, err
	}
	if head := c.bound.Head(); head.Addresses {
		if err := x.conn.keepAddresses(head, view); err != nil {
			return nil, err
		}
	}
	r.warnings = sqlerr.AppendNew(r.warnings, c.bound.Head().Warnings...) // a statement may start again
	objectToReplaced(x, c.bound.Head())
	r.compiled, r.Counted, r.Columns = c, true, c.bound.Head().Results
	r.run = exec.NewRun(x.newEnv(), view, exec.Limits{Memory: x.conn.settings.workMemory, Recursion: x.conn.settings.maxRecursion})
	return c, x.ctx.Err()
}

func runQuery(x *execution, tree *syntax.Query) error {
	x.result.Command = "SELECT"
	var err error
	if tree.Ordered != nil && tree.Ordered.Cursor != nil {
		if tree, err = atCursor(x, tree); err != nil {
			return err
		}
		x.statement = x.statement.Derive(tree)
	}
	if tree.Unnamed && !x.statement.cursor {
		if err := keepUnnamed(x, tree); err != nil {
			return err
		}
	}
	if tree.With.HasChanges() {
		err = change(x, "SELECT", nil)
	} else {
		err = readRows(x)
	}
	switch {
	case err != nil:
		return err
	case tree.Bulk != nil:
		return bulkSelect(x, tree.Bulk)
	case len(tree.Into) > 0:
		return selectInto(x, tree.Into)
	}
	return nil
}

// readRows starts a query, in a transaction if it has a FOR UPDATE anywhere in it.
func readRows(x *execution) error {
	view, err := x.conn.view()
	if err != nil {
		return err
	}
	c, err := x.start(view)
	if err != nil {
		return err
	}
	if !c.bound.Head().Holds {
		return x.openPlan(c)
	}
	x.result.endRun()
	return x.writing("SELECT FOR UPDATE", func(_ *nucleus.Tx, view *nucleus.View) error { return x.openRows(view) })
}

// openRows starts a query on a view of the open transaction.
func (x *execution) openRows(view *nucleus.View) error {
	c, err := x.start(view)
	if err != nil {
		return err
	}
	if !c.bound.Head().Holds {
		return x.openPlan(c)
	}
	if query, is := x.statement.Statement.(*syntax.Query); is && query.Lock.WholeTables {
		if c, err = x.freezeTables(c, query.Lock.NoWait); err != nil {
			return err
		}
	}
	rows, err := write.HoldRows(x.result.run, x.conn.work.tx, c.query, func(read *nucleus.View) { x.bookmark(c, read) })
	if err == nil {
		x.result.give(x.result.Columns, rows)
	}
	return err
}

func (x *execution) openPlan(c *compiled) error {
	r := &x.result
	r.stream, c.idle = c.idle, nil
	if r.stream == nil {
		r.stream = c.query.NewStream()
	}
	r.source = r.stream
	x.bookmark(c, r.view)
	return r.stream.Open(r.run)
}

// bookmark notes the view that a cursor reads, if its rows can be changed.
func (x *execution) bookmark(c *compiled, view *nucleus.View) {
	if origin := c.bound.(*logical.Query).Current; origin != nil && x.statement.cursor {
		x.result.bookmark = view.Bookmark(origin.Table.File)
	}
}

func selectInto(x *execution, targets []syntax.HostVariable) error {
	row, err := x.result.readAll(1, sqlerr.New(sqlerr.CardinalityViolation, "SELECT INTO found more than one row"))
	if err != nil {
		return err
	}
	x.assign(targets, row)
	return nil
}

// readAll reads a query that has started to its end, and makes those rows the result.
// It fails with tooMany if there is no room for them.
func (r *Result) readAll(room int, tooMany *sqlerr.Error) (*types.Batch, error) {
	rows := batchFor(r.Columns)
	for {
		b, err := r.Next()
		switch {
		case err != nil:
			return nil, err
		case b == nil:
			r.give(r.Columns, rows)
			return rows, nil
		case b.Len > room-rows.Len:
			return nil, tooMany.WithHint("use a cursor")
		}
		for i := range b.Len {
			rows.Append(b.Row(nil, i)[:len(r.Columns)]...)
		}
	}
}
