package nucleus

import (
	"bytes"
	"context"
	"errors"
	"time"

	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/tablespace"
)

// Isolation says what a transaction sees of others.
type Isolation int

// The isolation levels.
const (
	// ReadCommitted gives each view the latest committed state.
	ReadCommitted Isolation = iota
	// RepeatableRead gives every view the state that the transaction first used.
	// Holding a record that changed since then backs the transaction out.
	RepeatableRead
	// Serializable is RepeatableRead, and backs out at commit a transaction
	// with changes if another commit changed anything that it read or searched.
	Serializable
)

// Limits on waiting for a hold.
const (
	DefaultWait               = time.Minute
	NoWait      time.Duration = -1 // fail at once with RecordHeld
)

// TxOptions are the settings of a transaction. The zero value is the default.
type TxOptions struct {
	Isolation Isolation
	Wait      time.Duration // the longest wait for one hold; 0 is DefaultWait
	Session   Session
	// DeferChecks leaves unique values and referential constraints to [Tx.Check]
	// or the commit, as if all changes in between were one statement.
	DeferChecks bool
}

// Session is what system fields (option SY) record of the writer. Text that is
// longer than its field is cut to fit.
type Session struct{ ID, OpUser, User, JobName string }

// Tx is a transaction, for one goroutine at a time.
//
// A method that fails changes nothing, though holds it took may remain, and the
// transaction goes on. The exception is [BackedOut]: the whole transaction has
// then been rolled back, and later calls repeat that error.
type Tx struct {
	nucleus *Nucleus
	engine  *engine
	options TxOptions
	ended   *Error // what calls fail with once the transaction is over

	holds     *hold.Owner
	fileHolds map[uint64]hold.Mode // spares the queue a question at each write
	heir      *heir                // nil unless some holds outlast the transaction

	waitedInVain map[uint64]bool // the files that Escalate could not get

	changes *changes
	epoch   uint64 // changes of an earlier epoch are shared, and copied on write
	depth   int    // of calls to Statement

	latest   *state // the newest state seen, on which all checks are made
	snapshot *state // what views show; nil under ReadCommitted
	reads    *readSet
	merged   mergedSchema
	numbered *numberingStart

	staged     []tablespace.Generation // marked as pending in the store
	allocators []*allocator            // those it has taken ISNs from
	scratch    scratch

	earlierPosition uint64 // see inheritPosition
}

// mergedSchema remembers a committed schema with the transaction's changes.
type mergedSchema struct {
	committed, own uint64
	version        uint64
	catalog        *catalog
}

// Begin starts a transaction, which the caller must commit or roll back.
func (n *Nucleus) Begin(options TxOptions) (*Tx, error) {
	if options.Isolation < ReadCommitted || options.Isolation > Serializable {
		return nil, failure(InvalidCommand, "there is no isolation level %d", options.Isolation)
	}
	e, err := n.enter()
	if err != nil {
		return nil, err
	}
	tx := &Tx{nucleus: n, engine: e, options: options, holds: e.holds.NewOwner(), changes: noChanges, epoch: 1}
	if options.Isolation == Serializable {
		tx.reads = new(readSet)
	}
	return tx, nil
}

// SetWait replaces [TxOptions.Wait] for the calls that follow.
func (tx *Tx) SetWait(wait time.Duration) { tx.options.Wait = wait }

// Wait returns the present [TxOptions.Wait].
func (tx *Tx) Wait() time.Duration { return tx.options.Wait }

// Active reports whether the transaction has neither committed nor been undone.
func (tx *Tx) Active() bool { return tx.ended == nil }

// HasChanges reports whether Commit would change a record or a file.
func (tx *Tx) HasChanges() bool { return len(tx.changes.files) > 0 || len(tx.changes.layouts) > 0 }

// HasChangesTo reports whether Commit would change a file or one of its records.
func (tx *Tx) HasChangesTo(f *File) bool {
	_, redefined := tx.changes.layouts[f.ID]
	return redefined || tx.changes.files[f.ID] != nil
}

// HasChangesSince reports whether [Tx.RollbackTo] would undo anything.
func (tx *Tx) HasChangesSince(s Savepoint) bool { return tx.HasChanges() && tx.changes != s.changes }

// usable returns why the transaction cannot go on, if so.
func (tx *Tx) usable() error {
	switch {
	case tx.ended != nil:
		return new(*tx.ended)
	case tx.nucleus.closed.Load():
		return errClosed()
	}
	return nil
}

// AdoptSnapshot makes the transaction read the snapshot of an open view, as if it
// had begun then. It must be above [ReadCommitted], and have done nothing yet.
func (tx *Tx) AdoptSnapshot(of *View) error {
	if err := tx.usable(); err != nil {
		return err
	}
	if tx.options.Isolation == ReadCommitted || tx.snapshot != nil {
		return failure(InvalidCommand, "the transaction cannot take another's snapshot")
	}
	tx.snapshot = of.state.share()
	return nil
}

// catchUp moves tx.latest to the latest state. Readers on the one before
// must not be used afterwards.
func (tx *Tx) catchUp() {
	if tx.latest != tx.engine.current.Load() {
		tx.latest.release()
		tx.latest = tx.engine.acquire()
	}
	if tx.snapshot == nil && tx.options.Isolation != ReadCommitted {
		tx.snapshot = tx.latest.share()
	}
}

// schemaOn returns the catalog and schema version of s with the transaction's changes.
func (tx *Tx) schemaOn(s *state) (*catalog, uint64) {
	own := tx.changes.schema
	if own == 0 {
		return s.catalog, s.schema
	}
	if m := &tx.merged; m.committed != s.schema || m.own != own {
		*m = mergedSchema{s.schema, own, tx.engine.lastSchema.Add(1), s.catalog.with(tx.changes.layouts)}
	}
	return tx.merged.catalog, tx.merged.version
}

// HasNewerSchema reports whether a view taken now would have other definitions
// than one that the transaction took since its own last change to them.
func (tx *Tx) HasNewerSchema(than *View) bool {
	tx.catchUp()
	return tx.snapshot == nil && tx.latest.schema != than.state.schema
}

// RequireLatestSchema backs the transaction out if it reads a snapshot, and
// another has changed a definition or a system file since that was taken.
func (tx *Tx) RequireLatestSchema() error {
	if err := tx.usable(); err != nil {
		return err
	}
	tx.catchUp()
	if tx.snapshot == nil || tx.snapshot.schema == tx.latest.schema {
		return nil
	}
	const message = "a concurrent transaction changed a definition, so this one was backed out; run it again"
	return tx.backOut(failure(BackedOut, message).sub(SubSerialization))
}

// catalog returns the latest catalog with the transaction's changes.
func (tx *Tx) catalog() *catalog {
	tx.catchUp()
	c, _ := tx.schemaOn(tx.latest)
	return c
}

// reader returns the latest state of a file with the transaction's changes. It
// is valid until the next change, wait or call of reader.
func (tx *Tx) reader(l *layout) (Reader, error) {
	tx.catchUp()
	s := scope{state: tx.latest, changes: tx.changes}
	return s.reader(l)
}

// View returns the transaction's present view, which the caller must close.
// Later changes do not show in it.
func (tx *Tx) View() (*View, error) {
	if err := tx.usable(); err != nil {
		return nil, err
	}
	return tx.view(tx.options.Isolation != ReadCommitted), nil
}

// LatestView is View on the latest state, whatever the isolation level. It is
// for checking what the transaction holds.
func (tx *Tx) LatestView() (*View, error) {
	if err := tx.usable(); err != nil {
		return nil, err
	}
	return tx.view(false), nil
}

// view returns a view on the transaction's snapshot, or else on the latest state.
func (tx *Tx) view(onSnapshot bool) *View {
	tx.catchUp()
	tx.engine.users.add()
	v := &View{engine: tx.engine, scope: scope{state: tx.latest.share(), changes: tx.freeze()}}
	v.numbering.start = tx.numbered
	if onSnapshot {
		v.state, v.latest, v.reads = tx.snapshot.share(), v.state, tx.reads
	}
	v.catalog, v.schema = tx.schemaOn(v.state)
	return v
}

// freeze returns the changes so far, which from now on never change.
func (tx *Tx) freeze() *changes {
	tx.epoch++
	return tx.changes
}

// Savepoint is a state that a transaction can return to. It needs no release.
type Savepoint struct {
	tx      *Tx
	changes *changes
}

// Savepoint returns the present state of the transaction's changes.
func (tx *Tx) Savepoint() Savepoint { return Savepoint{tx, tx.freeze()} }

// RollbackTo undoes the changes to records and files made since a savepoint of
// this transaction, which stays valid; later ones do not. Holds are kept. It
// does nothing for another transaction's savepoint, or once this one has ended.
func (tx *Tx) RollbackTo(s Savepoint) {
	if s.tx == tx && tx.ended == nil {
		tx.changes = s.changes
		tx.returnISNs()
	}
}

// Statement runs work as one step: unique values and referential constraints
// are checked once it has returned, not at each change, and so are referential
// actions taken. If work or a check fails, all its changes are undone.
// Statements nest; the outermost checks.
func (tx *Tx) Statement(ctx context.Context, work func() error) error {
	return tx.atomically(func() error {
		tx.depth++
		defer func() { tx.depth-- }()
		if err := work(); err != nil || tx.depth > 1 {
			return err
		}
		return tx.settle(ctx)
	})
}

// Check makes the checks that [TxOptions.DeferChecks] has put off. If one fails,
// the changes stay, and stay unchecked.
func (tx *Tx) Check(ctx context.Context) error {
	if len(tx.changes.unchecked) == 0 {
		return nil
	}
	return tx.Statement(ctx, func() error { return nil })
}

// atomically undoes what work changed if it fails or panics.
func (tx *Tx) atomically(work func() error) error {
	if err := tx.usable(); err != nil {
		return err
	}
	before, done := tx.Savepoint(), false
	defer func() {
		if !done {
			tx.RollbackTo(before)
		}
	}()
	err := work()
	if err == nil {
		err = tx.usable()
	}
	done = err == nil
	return err
}

// Limits of restart data.
const (
	MaxUserID      = 255
	MaxRestartData = 1 << 20
)

// SetRestart makes Commit count a transaction for a user ID and, unless data is
// nil, replace its restart data. It returns the number that this transaction
// gets. The user ID is held meanwhile.
func (tx *Tx) SetRestart(ctx context.Context, database int, userID string, data []byte) (uint64, error) {
	if err := tx.usable(); err != nil {
		return 0, err
	}
	if len(userID) > MaxUserID || len(data) > MaxRestartData {
		return 0, failure(InvalidValue, "a user ID has at most %d bytes, and restart data at most %d", MaxUserID, MaxRestartData)
	}
	key := tablespace.RestartKey(uint32(database), userID)
	if err := tx.acquire(ctx, hold.Key{Value: string(key)}, hold.Exclusive); err != nil {
		return 0, tx.holdFailure(err, nil, 0, "the user ID "+userID)
	}
	tx.catchUp()
	restart, err := readRestart(tx.latest.snapshot, key)
	if err != nil {
		return 0, err
	}
	restart.Transaction++
	if data != nil {
		restart.Data = bytes.Clone(data)
	} else if own := tx.changes.restarts[string(key)]; own != nil {
		return restart.Transaction, nil
	}
	tx.edit().setRestart(string(key), restart.encode())
	return restart.Transaction, nil
}

// Commit makes all changes durable and visible, or none, and ends the
// transaction either way. The context can only stop it from starting.
func (tx *Tx) Commit(ctx context.Context) error {
	defer tx.Rollback()
	if err := tx.usable(); err != nil {
		return err
	}
	if tx.depth > 0 {
		return failure(InvalidCommand, "a transaction cannot commit inside a statement")
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if tx.HasChanges() || len(tx.changes.restarts) > 0 {
		if err := tx.submit(ctx); err != nil {
			return err
		}
	}
	committed := tx.changes
	tx.allocators = nil
	tx.end(failure(InvalidCommand, "the transaction has been committed"))
	committed.freeISNs()
	return nil
}

func (tx *Tx) submit(ctx context.Context) error {
	if err := tx.Check(ctx); err != nil {
		return err
	}
	r, err := tx.prepare()
	if err != nil {
		return err
	}
	if err = tx.commitLogged(ctx, r); err == nil {
		tx.staged = nil
	} else if e, ours := errors.AsType[*Error](err); ours && e.Response == BackedOut {
		return tx.backOut(e)
	}
	return err
}

// Rollback undoes the transaction and releases its holds. After Commit or
// another Rollback it does nothing.
func (tx *Tx) Rollback() {
	if tx.ended == nil {
		tx.end(failure(InvalidCommand, "the transaction has been rolled back"))
	}
}

// backOut rolls back for a reason that later calls repeat.
func (tx *Tx) backOut(reason *Error) error {
	if tx.ended == nil {
		tx.end(new(*reason))
	}
	return reason
}

func (tx *Tx) end(reason *Error) {
	tx.ended, tx.changes = reason, noChanges
	tx.passHoldsOn()
	tx.holds.ReleaseAll()
	tx.returnISNs()
	if len(tx.staged) > 0 {
		// If this fails, the marks stay, and the next Open retires them.
		_ = tx.engine.commit(&request{changes: noChanges, staged: tx.staged})
	}
	tx.latest.release()
	tx.snapshot.release()
	tx.latest, tx.snapshot, tx.staged = nil, nil, nil
	tx.engine.leaveQuietly()
}
