package session

import (
	"errors"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
	"github.com/invertadb/inverta/sqlmap/internal/write"
)

// RowSource gives the arguments for one row after another, and nil at the end.
type RowSource func() ([]types.Value, error)

// change runs a statement that changes data: once, or for each of some rows.
func change(x *execution, command string, rows RowSource) error {
	x.result.Command = command
	return x.writing(command, func(tx *nucleus.Tx, view *nucleus.View) error { return applyChange(x, tx, view, rows) })
}

// writing runs work in the transaction, or in one of its own. Work closes the
// view. At READ COMMITTED it runs again if a file was redefined or dropped under it.
func (x *execution) writing(what string, work func(*nucleus.Tx, *nucleus.View) error) error {
	c := x.conn
	if err := c.checkWritable(what); err != nil {
		return err
	}
	tx, err := c.begin(c.isolation())
	if err != nil {
		return err
	}
	for {
		var view *nucleus.View
		if view, err = tx.View(); err != nil {
			break
		}
		err = work(tx, view)
		dropped := errors.Is(err, nucleus.InvalidFile) && tx.Active() && tx.HasNewerSchema(view)
		if !dropped && !errors.Is(err, nucleus.FileChanged) || c.work.readsSnapshot() || x.streamed {
			break
		}
		x.result.endRun()
	}
	switch {
	case !c.autocommits():
		c.work.used = true
		return err
	case err != nil:
		c.rollbackWork()
		return err
	}
	return c.commitWork(x.ctx)
}

func applyChange(x *execution, tx *nucleus.Tx, view *nucleus.View, rows RowSource) error {
	if joined, err := joinChangeOf(x, view); err != nil {
		view.Close()
		return err
	} else if joined != nil && rows == nil {
		view.Close()
		return tx.Statement(x.ctx, joined.run)
	}
	insert, _ := x.statement.Statement.(*syntax.Insert)
	merging := insert != nil && insert.Duplicates != ""
	if !merging && len(x.conn.work.optimistic) == 0 {
		return applyPlain(x, tx, view, rows)
	}
	return tx.Statement(x.ctx, func() error {
		if merging {
			view.Close()
			x.result.Count = 0
			return insertDuplicates(x, insert)
		}
		if err := applyPlain(x, tx, view, rows); err != nil {
			return err
		}
		for _, file := range x.result.compiled.files {
			if err := checkOptimistic(x, tx, file); err != nil {
				return err
			}
		}
		return nil
	})
}

func applyPlain(x *execution, tx *nucleus.Tx, view *nucleus.View, rows RowSource) error {
	r := &x.result
	c, err := startChange(x, tx, view)
	if err != nil {
		return err
	}
	c.change.DeferTo(&x.conn.work.deferred)
	if rows != nil {
		r.Count, err = c.change.Copy(r.run, tx, rows)
		return err
	}
	if name, target := currentOf(c.bound); name != nil && x.statement.scope.dialect.IdleCursorsMatchNothing {
		if at := x.conn.cursors.byName[x.text(name)]; at != nil && at.isBetweenRows(target.Named) {
			x.warn(sqlerr.Warning, "cursor %s is not on a row, so nothing was changed", x.text(name))
			return nil
		}
	}
	at, position, err := locateCursor(x, tx, c.bound)
	if err != nil {
		return err
	}
	if at != nil { // the row's record is held by now, and the position is that of its latest version
		if c, err = x.restart(tx); err != nil {
			return err
		}
		c.change.DeferTo(&x.conn.work.deferred)
		r.run.Env.Params = slices.Concat(x.args, position)
	}
	var returning *types.Batch
	if r.Columns != nil {
		returning = batchFor(r.Columns)
	}
	if r.Count, err = c.change.Run(r.run, tx, returning); err != nil {
		return err
	}
	if returning != nil {
		r.give(r.Columns, returning)
	}
	if _, deleted := c.bound.(*logical.Delete); deleted && at != nil {
		at.deleted = true
	}
	return nil
}

// startChange starts a change, and keeps others from redefining its tables. If it
// has waited for one that did, it plans again: the table may have a new
// constraint, or other rows, or be another of the same name.
func startChange(x *execution, tx *nucleus.Tx, view *nucleus.View) (*compiled, error) {
	c, err := x.start(view)
	var held []*nucleus.File
	for err == nil && !slices.EqualFunc(c.files, held, func(a, b *nucleus.File) bool { return a.ID == b.ID }) {
		for i := 0; i < len(c.files) && err == nil; i++ {
			err = tx.HoldDefinition(x.ctx, c.files[i])
			held = c.files[:i+1]
		}
		switch {
		case err == nil && !tx.HasNewerSchema(x.result.view):
			return c, nil
		case err != nil && !errors.Is(err, nucleus.FileChanged) && !errors.Is(err, nucleus.InvalidFile):
			return nil, err
		}
		c, err = x.restart(tx)
	}
	return c, err
}

// restart is start on the present view of a transaction.
func (x *execution) restart(tx *nucleus.Tx) (*compiled, error) {
	x.result.endRun()
	view, err := tx.View()
	if err != nil {
		return nil, err
	}
	return x.start(view)
}

// currentOf returns the cursor in a statement's WHERE CURRENT OF, or nil, and what the statement changes.
func currentOf(bound logical.Statement) (*syntax.Specifier, logical.Origin) {
	switch s := bound.(type) {
	case *logical.Update:
		return s.CurrentOf, s.Origin
	case *logical.Delete:
		return s.CurrentOf, s.Origin
	}
	return nil, logical.Origin{}
}

// locateCursor returns the cursor of a statement with WHERE CURRENT OF, or nil,
// and the SEQNOs that its row has now.
func locateCursor(x *execution, tx *nucleus.Tx, bound logical.Statement) (*cursor, []types.Value, error) {
	name, target := currentOf(bound)
	if name == nil {
		return nil, nil, nil
	}
	c, err := cursorOn(x, name, target.Named)
	if err != nil {
		return nil, nil, err
	}
	if c.origin.Table.ID != target.Table.ID {
		return nil, nil, sqlerr.New(sqlerr.InvalidCursorState, "view %s has been replaced since cursor %s was opened", target.Named.Head().Name, x.text(name)).At(name.Pos())
	}
	objectToFlaw(x, c, "a change")
	position, err := write.Locate(x.ctx, tx, c.rows.bookmark, target.Table, c.current)
	if err == nil && c.deleted && write.IsGone(position) {
		err = notOnRow(x, name)
	}
	return c, position, sqlerr.Locate(err, name.Pos())
}
