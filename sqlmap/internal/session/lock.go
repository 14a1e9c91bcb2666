package session

import (
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// runLock takes holds, which last as long as the transaction. None keeps readers out.
func runLock(x *execution, tree *syntax.Locking) error {
	if !x.conn.lasting() {
		return sqlerr.New(sqlerr.NoActiveTransaction, "LOCK needs a transaction").WithHint("use BEGIN first")
	}
	x.result.Command = "LOCK"
	if tree.Intent == "read" && x.conn.readOnly() {
		_, err := lockableTables(x, tree)
		return err // what it reads, no writer can take from it
	}
	if err := awaitTables(x, tree); err != nil {
		return err
	}
	err := x.writing("LOCK", func(tx *nucleus.Tx, view *nucleus.View) error {
		view.Close()
		if tree.NoWait {
			tx.SetWait(nucleus.NoWait)
		}
		if err := lockTables(x, tx, tree); err != nil {
			return err
		}
		for _, query := range tree.Rows {
			if err := lockRows(x, tx, tree, *query); err != nil {
				return err
			}
		}
		return nil
	})
	if tree.Unlock {
		x.result.Command = "UNLOCK"
	}
	return err
}

// awaitTables waits for the tables before the transaction takes its snapshot, if it is to have one.
func awaitTables(x *execution, tree *syntax.Locking) error {
	c := x.conn
	if c.work.tx != nil || c.isolation() == nucleus.ReadCommitted || c.readOnly() {
		return nil
	}
	tables, err := lockableTables(x, tree)
	if err != nil {
		return err
	}
	tx, err := c.begin(c.isolation())
	if err != nil {
		return err
	}
	if tree.NoWait {
		tx.SetWait(nucleus.NoWait)
	}
	for _, t := range tables {
		if err := tx.AwaitFile(x.ctx, t.File, fileMode(tree)); err != nil {
			return err
		}
	}
	return nil
}

// lockableTables returns the tables that a LOCK names, and those under the views that it names.
func lockableTables(x *execution, tree *syntax.Locking) (tables []*catalog.Table, err error) {
	for _, name := range tree.Tables {
		r, err := x.conn.findRelation(name)
		if err != nil {
			return nil, err
		}
		cat, err := x.conn.catalog()
		if err != nil {
			return nil, err
		}
		under := cat.BaseTables(r)
		if under == nil {
			return nil, sqlerr.New(sqlerr.WrongObjectType, "%s has no table to lock", name).At(name.Pos())
		}
		if err := requireLockPrivilege(x, cat, tree, r); err != nil {
			return nil, sqlerr.Locate(err, name.Pos())
		}
		objectToLock(x, cat, tree, r)
		tables = append(tables, under...)
	}
	return tables, nil
}

// requireLockPrivilege fails unless the user has a privilege that suits the mode of a lock.
func requireLockPrivilege(x *execution, cat *catalog.Catalog, tree *syntax.Locking, r catalog.Relation) error {
	mode := x.conn.settings.dialect
	_, isView := r.(*catalog.View)
	suitable := []catalog.Privilege{catalog.Update, catalog.Delete}
	switch {
	case !mode.StrictLocks && !mode.LocksNeedPrivileges && !isView:
		return nil
	case tree.Intent == "read", tree.Action == "share" && !mode.StrictLocks:
		suitable = append(suitable, catalog.Select)
	case tree.Intent == "write", !mode.StrictLocks:
		suitable = append(suitable, catalog.Insert)
	}
	if slices.ContainsFunc(suitable, func(p catalog.Privilege) bool { return cat.Allowed(x.conn.user, p, r, "") }) {
		return nil
	}
	return cat.Require(x.conn.user, catalog.Update, r, "")
}

// fileMode returns how a LOCK holds the file of a table.
func fileMode(tree *syntax.Locking) hold.Mode {
	switch {
	case tree.Intent != "":
		return hold.Shared
	case tree.Action == "share":
		return hold.Frozen
	}
	return hold.Exclusive
}

// lockTables keeps out other writers or, in a weak mode, only definitions and stronger locks.
func lockTables(x *execution, tx *nucleus.Tx, tree *syntax.Locking) error {
	tables, err := lockableTables(x, tree)
	for i := 0; i < len(tables) && err == nil; i++ {
		switch file := tables[i].File; fileMode(tree) {
		case hold.Shared:
			err = tx.HoldDefinition(x.ctx, file)
		case hold.Frozen:
			err = tx.FreezeFile(x.ctx, file)
		default:
			err = tx.HoldFile(x.ctx, file)
		}
	}
	return err
}

func lockRows(x *execution, tx *nucleus.Tx, tree *syntax.Locking, query syntax.Query) error {
	query.Unnamed = false
	if err := requireRowPrivilege(x, tree, &query); err != nil {
		return err
	}
	if !tree.Unlock && tree.Action != "optimistic" {
		query.Lock = syntax.Lock{Mode: syntax.ForUpdate, NoWait: tree.NoWait, Shared: tree.Action == "share"}
	}
	inner := x.part(&query)
	inner.statement.cursor = true
	defer inner.result.Close()
	if err := inner.run(); err != nil {
		return err
	}
	origin := inner.result.compiled.bound.(*logical.Query).Current
	if origin == nil {
		return sqlerr.New(sqlerr.InvalidCursorDefinition, "only the rows of one table can be locked")
	}
	found := false
	err := inner.eachRow(func(row []types.Value) error {
		file, id := origin.Table.File, isn.ISN(row[0].Int())
		found = true
		switch {
		case tree.Unlock:
			unlock(x, tx, tree.Action, file, id)
		case tree.Action == "optimistic":
			return lockOptimistically(x, tx, tree, file, id)
		}
		return nil
	})
	isNamed := query.At != tree.At // and not the rows of a query WITH LOCK
	if err == nil && !found && isNamed {
		x.warn(sqlerr.Warning, "%s has no such row, so naming it has no effect", origin.Named.Head().Name)
	}
	return err
}

// requireRowPrivilege is requireLockPrivilege for an exclusive lock on a row.
func requireRowPrivilege(x *execution, tree *syntax.Locking, row *syntax.Query) error {
	if tree.Unlock || tree.Action != "exclusive" || !x.conn.settings.dialect.LocksNeedPrivileges {
		return nil
	}
	r, err := x.conn.findRelation(row.Body.(*syntax.Select).From[0].(*syntax.Table).Name)
	if err != nil {
		return err
	}
	cat, err := x.conn.catalog()
	if err != nil {
		return err
	}
	return requireLockPrivilege(x, cat, tree, r)
}

// unlock gives up a lock on a record if it is of the given kind, which may be "" for any.
func unlock(x *execution, tx *nucleus.Tx, kind string, file *nucleus.File, id isn.ISN) {
	record := recordID{file.ID, id}
	_, released := x.conn.work.optimistic[record]
	released = released && (kind == "" || kind == "optimistic")
	if released {
		delete(x.conn.work.optimistic, record)
	}
	held := map[hold.Mode]string{hold.Shared: "share", hold.Exclusive: "exclusive"}[tx.HoldMode(file, id)]
	if held != "" && (kind == "" || kind == held) {
		released = tx.Release(file, id) || released
	}
	if !released {
		x.warn(sqlerr.Warning, "UNLOCK has no effect on a row that has been changed, or has no such lock")
	}
}

// freezeTables keeps others from changing any table that a query reads, and then plans it again.
func (x *execution) freezeTables(c *compiled, noWait bool) (*compiled, error) {
	tx := x.conn.work.tx
	if noWait {
		tx.SetWait(nucleus.NoWait)
	}
	for _, t := range c.bound.Head().Tables {
		if err := tx.FreezeFile(x.ctx, t.File); err != nil {
			return nil, err
		}
	}
	return x.restart(tx)
}
