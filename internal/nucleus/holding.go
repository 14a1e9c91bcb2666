package nucleus

import (
	"bytes"
	"cmp"
	"context"
	"errors"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/isn"
)

// What transactions hold, by the parts of a hold.Key:
//
//	File         a file: shared to change its records, exclusive to redefine it,
//	             frozen to keep all its records as they are, watching to keep some
//	File, ISN    a record: shared to keep it as it is, exclusive to change it
//	File, Value  a unique value: exclusive to add or remove it, shared to refer to it
//	Value        the number or name of a file, or a user ID
//	nothing      the set of files: shared to define one, exclusive to restore
//
// A commit is published before its holds are released. So whoever gets a hold
// and then reads the latest state sees what the last holder left.

func recordKey(f *File, id isn.ISN) hold.Key { return hold.Key{File: f.ID, ISN: uint32(id)} }

// acquire returns the queue's own errors; see holdFailure.
func (tx *Tx) acquire(ctx context.Context, key hold.Key, mode hold.Mode) error {
	if err := tx.nucleus.mayWrite(); err != nil {
		return err
	}
	return tx.holds.Acquire(ctx, key, mode, cmp.Or(tx.options.Wait, DefaultWait))
}

// holdFailure explains why a hold on something was not granted. After a
// deadlock it backs the transaction out, so that the others can go on.
func (tx *Tx) holdFailure(err error, f *File, id isn.ISN, what string) error {
	var e *Error
	switch {
	case errors.Is(err, hold.ErrBusy):
		e = failure(RecordHeld, "%s is held by another transaction", what)
	case errors.Is(err, hold.ErrTimeout):
		e = failure(RecordHeld, "%s is still held by another transaction after %v", what, cmp.Or(tx.options.Wait, DefaultWait)).sub(SubWaitLimit)
	case errors.Is(err, hold.ErrDeadlock):
		e = failure(BackedOut, "deadlock: %s is held by a transaction that waits for this one, which was backed out; run it again", what).sub(SubDeadlock)
	default:
		return err
	}
	if f != nil {
		e = e.at(f, id)
	}
	if e.Response == BackedOut {
		return tx.backOut(e)
	}
	return e
}

func conflict(f *File, id isn.ISN, what string) *Error {
	const format = "a concurrent transaction changed %s, so this one was backed out; run it again"
	return failure(BackedOut, format, what).sub(SubSerialization).at(f, id)
}

// holdFile holds a file and returns its layout, which no other transaction can
// then replace.
func (tx *Tx) holdFile(ctx context.Context, f *File, mode hold.Mode) (*layout, error) {
	if err := tx.usable(); err != nil {
		return nil, err
	}
	mode = mode.With(tx.fileHolds[f.ID])
	if mode != tx.fileHolds[f.ID] {
		if err := tx.acquire(ctx, hold.Key{File: f.ID}, mode); err != nil {
			return nil, tx.holdFailure(err, f, 0, "the file")
		}
		if tx.fileHolds == nil {
			tx.fileHolds = make(map[uint64]hold.Mode)
		}
		tx.fileHolds[f.ID] = mode
	}
	c := tx.catalog()
	if _, redefined := tx.changes.layouts[f.ID]; tx.snapshot != nil && !redefined && tx.snapshot.catalog.byID[f.ID] != c.byID[f.ID] {
		return nil, tx.backOut(conflict(f, 0, "the file"))
	}
	return c.resolve(f)
}

// Hold takes the hold on a record and returns its latest version, which may be
// newer than that of any view, and which nobody else can change until the
// transaction ends. It fails with [InvalidISN] if the record does not exist (any more).
func (tx *Tx) Hold(ctx context.Context, f *File, id isn.ISN) (fdt.Compressed, error) {
	return tx.HoldAs(ctx, f, id, hold.Exclusive)
}

// HoldAs is Hold in either mode. Any number of transactions can share a hold, and
// none of them can change the record until it is alone. A hold that the
// transaction has already is never weakened.
func (tx *Tx) HoldAs(ctx context.Context, f *File, id isn.ISN, mode hold.Mode) (fdt.Compressed, error) {
	_, record, err := tx.holdExisting(ctx, f, id, mode)
	return record, err
}

func (tx *Tx) holdExisting(ctx context.Context, f *File, id isn.ISN, mode hold.Mode) (*layout, fdt.Compressed, error) {
	ofFile := hold.Shared
	if mode == hold.Shared {
		ofFile = hold.Watching
	}
	l, err := tx.holdFile(ctx, f, ofFile)
	if err != nil {
		return nil, nil, err
	}
	if id == 0 {
		return nil, nil, failure(InvalidISN, "no record has ISN 0").in(f)
	}
	record, found, err := tx.holdISN(ctx, l, id, mode)
	if err == nil && !found {
		tx.Release(f, id)
		err = noRecord(l.File, id)
	}
	return l, record, err
}

// holdISN holds an ISN, whether or not it has a record, and reads the latest.
func (tx *Tx) holdISN(ctx context.Context, l *layout, id isn.ISN, mode hold.Mode) (record fdt.Compressed, found bool, err error) {
	if own := tx.changes.files[l.ID].get(id); own != nil {
		return own.New, own.Exists, nil
	}
	if err := tx.acquire(ctx, recordKey(l.File, id), mode); err != nil {
		return nil, false, tx.holdFailure(err, l.File, id, "the record")
	}
	record, found, changed, err := tx.readLatest(l, id)
	if changed {
		return nil, false, tx.backOut(conflict(l.File, id, "the record"))
	}
	tx.reads.of(l).noteISN(id)
	return record, found, err
}

// readLatest also reports whether the transaction's snapshot, if it keeps one,
// has another version of the record.
func (tx *Tx) readLatest(l *layout, id isn.ISN) (record fdt.Compressed, found, changed bool, err error) {
	r, err := tx.reader(l)
	if err == nil {
		record, found, err = r.ReadFields(id, nil)
	}
	if err != nil || tx.snapshot == nil || tx.snapshot == tx.latest {
		return record, found, false, err
	}
	then := scope{state: tx.snapshot, latest: tx.latest, changes: tx.changes}
	if r, err = then.reader(l); err != nil {
		return nil, false, false, err
	}
	old, existed, err := r.ReadFields(id, nil)
	return record, found, err == nil && (existed != found || !bytes.Equal(old, record)), err
}

// HoldFile keeps all other transactions from holding or changing the file's records.
func (tx *Tx) HoldFile(ctx context.Context, f *File) error {
	_, err := tx.holdFile(ctx, f, hold.Exclusive)
	return err
}

// FreezeFile is HoldFile, except that other transactions may freeze the file too.
// None of them can change it until it is alone.
func (tx *Tx) FreezeFile(ctx context.Context, f *File) error {
	_, err := tx.holdFile(ctx, f, hold.Frozen)
	return err
}

// HoldDefinition keeps all other transactions from redefining the file, as a
// change to one of its records does.
func (tx *Tx) HoldDefinition(ctx context.Context, f *File) error {
	_, err := tx.holdFile(ctx, f, hold.Shared)
	return err
}

// AwaitFile takes the hold of HoldFile, FreezeFile or HoldDefinition, and reads
// nothing. So a transaction that has no snapshot yet takes that after the wait.
func (tx *Tx) AwaitFile(ctx context.Context, f *File, mode hold.Mode) error {
	if err := tx.usable(); err != nil {
		return err
	}
	if err := tx.acquire(ctx, hold.Key{File: f.ID}, mode); err != nil {
		return tx.holdFailure(err, f, 0, "the file")
	}
	return nil
}

// HoldName holds something in a file that a higher layer has named, such as a
// key that its own constraints refer to.
func (tx *Tx) HoldName(ctx context.Context, f *File, name string, exclusive bool) error {
	mode := hold.Shared
	if _, err := tx.holdFile(ctx, f, mode); err != nil {
		return err
	}
	if exclusive {
		mode = hold.Exclusive
	}
	// The name of a unique value starts with a letter.
	if err := tx.acquire(ctx, hold.Key{File: f.ID, Value: "/" + name}, mode); err != nil {
		return tx.holdFailure(err, f, 0, "a key")
	}
	return nil
}

// Holds reports whether the transaction holds a record, in either mode.
func (tx *Tx) Holds(f *File, id isn.ISN) bool { return tx.HoldMode(f, id) != hold.None }

// HoldMode returns how the transaction holds a record.
func (tx *Tx) HoldMode(f *File, id isn.ISN) hold.Mode {
	switch {
	case id == 0:
		return hold.None
	case tx.changes.files[f.ID].get(id) != nil:
		return hold.Exclusive
	}
	return tx.holds.Mode(recordKey(f, id))
}

// HoldsRecords reports whether the transaction holds or has changed anything but whole files.
func (tx *Tx) HoldsRecords() bool {
	for key := range tx.holds.All() {
		if key.ISN != 0 {
			return true
		}
	}
	return tx.HasChanges()
}

// Release gives up the hold on a record. It returns false, and keeps the hold,
// if the transaction has changed the record.
func (tx *Tx) Release(f *File, id isn.ISN) bool {
	if tx.changes.files[f.ID].get(id) != nil {
		return false
	}
	if id != 0 {
		tx.holds.Release(recordKey(f, id))
	}
	return true
}

// ReleaseAll is Release for every record held, and reports whether all went.
func (tx *Tx) ReleaseAll() bool {
	tx.holds.ReleaseFunc(func(key hold.Key) bool {
		if key.ISN != 0 {
			return tx.changes.files[key.File].get(isn.ISN(key.ISN)) == nil
		}
		// A file was held only for its records' sake unless something has changed.
		return key.Value == "" && !tx.HasChanges()
	})
	if !tx.HasChanges() {
		clear(tx.fileHolds)
	}
	return len(tx.changes.files) == 0
}
