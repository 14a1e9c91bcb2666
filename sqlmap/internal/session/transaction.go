package session

import (
	"cmp"
	"slices"
	"time"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/write"
)

// transaction is what lasts from one COMMIT or ROLLBACK to the next. The
// transaction of the nucleus under it starts only when a statement needs one, and
// is committed early by a definition in some modes.
type transaction struct {
	explicit bool // BEGIN started it
	grouped  bool // the client's statements commit together; see [Session.Group]
	failed   bool
	modes    syntax.TransactionModes
	// irrevocable is the command of the first definition that ROLLBACK cannot undo.
	irrevocable string
	// afterwards has the settings to go on with at the end, after SET LOCAL, and
	// beforehand those to return to at ROLLBACK, in a mode where that undoes SET.
	afterwards, beforehand *settings
	// optimistic has a digest of each record as it was at its optimistic lock.
	optimistic digests
	began      time.Time // when its first statement ran, if that matters
	span       *Span     // nil until it is asked for
	exported   []string  // the names of the snapshots that it offers to others

	uncommitted
}

// uncommitted is the part of a transaction that ends with that of the nucleus.
type uncommitted struct {
	tx         *nucleus.Tx
	isolation  nucleus.Isolation // that of tx
	used       bool
	savepoints []savepoint
	deferred   write.Deferred
	// defines tells that tx has run a definition, and so may hold the catalog.
	defines bool
	// kept is where the last definition ended, in a mode that keeps a transaction
	// open. If the client leaves without COMMIT or ROLLBACK, that much is committed.
	kept *nucleus.Savepoint
}

// savepoint is what ROLLBACK TO returns to.
type savepoint struct {
	name       string
	changes    nucleus.Savepoint
	kept       *nucleus.Savepoint
	deferred   write.Deferred
	temporary  temporaryMark
	openings   int // of cursors
	advisory   int // the number of the transaction's locks
	modes      syntax.TransactionModes
	settings   settings
	afterwards *settings
	span       *Span
}

func (t *transaction) hasChanges() bool { return t.tx != nil && t.tx.HasChanges() }

// hasUnkeptChanges reports whether there are changes after the last definition that is kept.
func (t *transaction) hasUnkeptChanges() bool {
	if t.kept == nil {
		return t.hasChanges()
	}
	return t.tx.HasChangesSince(*t.kept)
}

// endsWithDefinition reports whether nothing but queries has followed a definition that is kept.
func (t *transaction) endsWithDefinition() bool {
	return t.kept != nil && t.tx.Active() && !t.hasUnkeptChanges() && len(t.savepoints) == 0
}

// keepAll makes what has been done so far outlast a client that just leaves.
func (t *transaction) keepAll() { t.kept = new(t.tx.Savepoint()) }

func (t *transaction) readsSnapshot() bool {
	return t.tx != nil && t.isolation != nucleus.ReadCommitted
}

// holdsCatalog reports whether a definition in any other transaction would wait for this one.
func (t *transaction) holdsCatalog() bool { return t.defines && catalog.KeepsOthersOut(t.tx) }

// forget rolls back a transaction of the nucleus that has only just begun.
func (t *transaction) forget() {
	t.tx.Rollback()
	t.uncommitted = uncommitted{used: t.used, deferred: t.deferred}
}

// recoverableLocks returns how many advisory locks a ROLLBACK TO could keep.
func (t *transaction) recoverableLocks() int {
	if len(t.savepoints) == 0 || !t.tx.Active() {
		return 0
	}
	return t.savepoints[len(t.savepoints)-1].advisory
}

// findSavepoint returns the position of the latest savepoint with a name.
func (t *transaction) findSavepoint(name syntax.Ident) (int, error) {
	for at, s := range slices.Backward(t.savepoints) {
		if s.name == name.Name && t.tx.Active() {
			return at, nil
		}
	}
	err := sqlerr.New(sqlerr.InvalidSavepoint, "the transaction has no savepoint %s", name.Name).At(name.Pos())
	if t.irrevocable != "" {
		err = err.WithHint("a definition that commits also ends the savepoints before it")
	}
	return 0, err
}

func mergeModes(modes *syntax.TransactionModes, given syntax.TransactionModes) {
	modes.Isolation = cmp.Or(given.Isolation, modes.Isolation)
	if given.ReadOnly || given.ReadWrite {
		modes.ReadOnly, modes.ReadWrite = given.ReadOnly, given.ReadWrite
	}
	if given.ReadWrite && modes.Reading == syntax.TransientRead {
		modes.Reading = ""
	}
	modes.Reading = cmp.Or(given.Reading, modes.Reading)
}
