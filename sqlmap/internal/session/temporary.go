package session

import (
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/ddl"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// A temporary table is made in a transaction of its own where that is possible,
// so that the connection's does not keep others out of the catalog. When it ends,
// it is hidden at once, and dropped as soon as no other transaction is defining.

// temporaries is the temporary tables of a connection.
type temporaries struct {
	store  *nucleus.Nucleus
	engine *engine

	schema      string       // "" until it makes the first
	untilCommit []catalog.ID // those that end with the transaction
	unconfirmed []madeTable  // those that end if the transaction is rolled back
	ended       []catalog.ID // those that are yet to be dropped; replaced, never changed
	lasting     []*lastingTable
}

// madeTable is a new temporary table.
type madeTable struct {
	id    catalog.ID // 0 if IF NOT EXISTS has found one
	apart bool       // it has been committed
}

// temporaryMark is the temporary tables at a savepoint.
type temporaryMark int

func (t *temporaries) mark() temporaryMark { return temporaryMark(len(t.unconfirmed)) }

// undoTo deals with the tables that were made since a mark that has been rolled back to.
func (t *temporaries) undoTo(m temporaryMark) {
	for _, made := range t.unconfirmed[m:] {
		if made.apart {
			t.end(made.id)
			continue
		}
		// It has gone with the transaction's changes, and another may get its ID.
		same := func(id catalog.ID) bool { return id == made.id }
		t.untilCommit = slices.DeleteFunc(t.untilCommit, same)
		t.ended = slices.DeleteFunc(slices.Clone(t.ended), same)
	}
	t.unconfirmed = t.unconfirmed[:m]
}

func (t *temporaries) undo() { t.undoTo(0) }

func (t *temporaries) confirm() { t.unconfirmed = nil }

func (t *temporaries) end(tables ...catalog.ID) {
	if len(tables) > 0 {
		t.ended = slices.Concat(t.ended, tables)
	}
}

// endTransaction drops the tables that have ended, as far as that needs no waiting.
func (t *temporaries) endTransaction() {
	t.end(t.untilCommit...)
	t.untilCommit = nil
	if len(t.ended) == 0 {
		return
	}
	cat, err := Catalog(t.store)
	if err != nil {
		return
	}
	tables := t.endedIn(cat)
	t.ended = nil
	for _, h := range tables {
		if t.dropper().dropApart(dropOf(syntax.TableObject, h.QualifiedName), nucleus.NoWait) != nil {
			t.end(h.ID)
		}
	}
}

// endedIn returns the tables of a catalog that are yet to be dropped.
func (t *temporaries) endedIn(cat *catalog.Catalog) (tables []*catalog.Heading) {
	for _, r := range cat.Relations() {
		if h := r.Head(); h.Schema == t.schema && slices.Contains(t.ended, h.ID) {
			tables = append(tables, h)
		}
	}
	return tables
}

// dropAll drops the tables with their schema, or leaves that for later.
func (t *temporaries) dropAll() {
	const patience = time.Second
	if t.schema != "" {
		t.engine.leftovers.add(t.schema)
		t.engine.leftovers.drop(t.dropper(), patience)
	}
	*t = temporaries{store: t.store, engine: t.engine}
}

func (t *temporaries) dropper() dropper { return dropper{t.store, t.engine.catalogs} }

func runTemporary(x *execution, tree *syntax.Temporary) error {
	c, transactional := x.conn, x.conn.settings.dialect.TransactionalDDL
	if err := c.checkWritable("a definition"); err != nil {
		return err
	}
	if c.work.readsSnapshot() && !transactional {
		return sqlerr.New(sqlerr.ActiveTransaction, "the transaction reads a snapshot, which would lack the new table").WithHint("create it before the first query")
	}
	if c.temporary.schema == "" {
		if err := x.session.engine.leftovers.sweep(c.temporary.dropper()); err != nil {
			return err
		}
		c.temporary.schema = "temp " + strings.ToLower(rand.Text())
	}
	name := syntax.Name{At: tree.Name.At, Schema: c.temporary.schema, Name: tree.Name.Name}
	made, err := createTemporary(x, tree, name)
	if err != nil {
		return err
	}
	untilCommit := tree.DropOnCommit || tree.Keyword == "temporary" && x.statement.scope.dialect.TemporaryUntilCommit
	switch {
	case made.id == 0 || c.autocommits() || made.apart && tree.IgnoresRollback:
	case transactional || !made.apart:
		c.temporary.unconfirmed = append(c.temporary.unconfirmed, made)
	case !untilCommit:
		c.noteIrrevocable("CREATE TEMPORARY TABLE")
	}
	if tree.Rows != nil {
		if err := x.runPart(tree.Fill(name)); err != nil {
			c.temporary.end(made.id)
			return err
		}
	}
	if tree.IgnoresRollback && made.id != 0 {
		c.temporary.lasting = append(c.temporary.lasting, &lastingTable{made.id, name, x.statement})
	}
	if untilCommit {
		c.temporary.untilCommit = append(c.temporary.untilCommit, made.id)
	}
	if tree.DropOnCommit && c.autocommits() {
		c.temporary.endTransaction()
	}
	return nil
}

// createTemporary makes an empty table, in the place of any of its name that has ended.
func createTemporary(x *execution, tree *syntax.Temporary, name syntax.Name) (made madeTable, err error) {
	c, catalogs := x.conn, x.session.engine.catalogs
	qualified := catalog.QualifiedName{Schema: name.Schema, Name: name.Name}
	cat, err := c.catalog()
	if err != nil {
		return made, err
	}
	old := cat.Relation(qualified)
	replaces := old != nil && slices.Contains(c.temporary.ended, old.Head().ID)
	// The connection's transaction may be using the table that is replaced.
	made.apart = !c.work.holdsCatalog() && !c.work.readsSnapshot() && (!replaces || c.work.tx == nil)
	err = editCatalog(x, !made.apart, func(tx *nucleus.Tx) error {
		if replaces {
			if err := c.temporary.dropper().drop(x.ctx, tx, dropOf(syntax.TableObject, qualified)); err != nil {
				return err
			}
		}
		env := definitionEnv(x)
		env.Tx, env.Temporary, env.Execute = tx, true, nil
		outcome, err := ddl.Run(x.ctx, env, tree.Create(name))
		if err != nil {
			return err
		}
		x.result.Command = outcome.Command
		x.result.warn(outcome.Warnings...)
		if cat, err = catalogs.Of(tx); err == nil && (old == nil || replaces) {
			made.id = cat.Relation(qualified).Head().ID
		}
		return err
	})
	return made, err
}

// dropper drops temporary tables and their schemas, as the DBA.
type dropper struct {
	store    *nucleus.Nucleus
	catalogs *catalog.Cache
}

func dropOf(kind syntax.ObjectKind, name catalog.QualifiedName) *syntax.Drop {
	return &syntax.Drop{Kind: kind, IfExists: true, Names: []syntax.Name{{Schema: name.Schema, Name: name.Name}}, Cascade: true}
}

func (d dropper) drop(ctx context.Context, tx *nucleus.Tx, statement *syntax.Drop) error {
	_, err := ddl.Run(ctx, ddl.Env{Tx: tx, Catalogs: d.catalogs, User: catalog.DBA, Login: catalog.DBA, Dialect: dialect.Inverta}, statement)
	return err
}

// dropApart is drop in a transaction of its own, which waits only so long.
func (d dropper) dropApart(statement *syntax.Drop, wait time.Duration) error {
	ctx := context.Background()
	return d.store.Update(ctx, func(tx *nucleus.Tx) error {
		tx.SetWait(wait)
		return d.drop(ctx, tx, statement)
	})
}

// leftovers is the temporary schemas of a store whose connections have ended.
type leftovers struct {
	mu      sync.Mutex
	swept   bool
	schemas []string
}

func (l *leftovers) add(schemas ...string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.schemas = append(l.schemas, schemas...)
}

// drop has nobody to report to. What it fails to drop, it tries again when the
// next definition ends, and the next process sweeps away.
func (l *leftovers) drop(d dropper, wait time.Duration) {
	l.mu.Lock()
	schemas := l.schemas
	l.schemas = nil
	l.mu.Unlock()
	for i, schema := range schemas {
		if d.dropApart(dropOf(syntax.SchemaObject, catalog.QualifiedName{Name: schema}), wait) != nil {
			l.add(schemas[i:]...)
			return
		}
	}
}

// sweep drops, before the first temporary table is made, those that an earlier process has left.
func (l *leftovers) sweep(d dropper) error {
	if err := l.findEarlier(d.store); err != nil {
		return err
	}
	l.drop(d, nucleus.NoWait)
	return nil
}

func (l *leftovers) findEarlier(store *nucleus.Nucleus) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.swept {
		return nil
	}
	cat, err := Catalog(store)
	if err != nil {
		return err
	}
	for _, schema := range cat.Schemas() {
		if schema.Temporary {
			l.schemas = append(l.schemas, schema.Name)
		}
	}
	l.swept = true
	return nil
}
