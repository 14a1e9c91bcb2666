package nucleus

import (
	"bytes"
	"context"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
)

// scratch is memory that a transaction's calls reuse.
type scratch struct {
	record  []byte
	entries descriptors.Entries
	isns    []isn.ISN
}

// Store adds a record of the file's Table and returns its ISN. It sets the
// system fields in record, and keeps no reference to it. Each value must have
// passed [fdt.Field.Check].
func (tx *Tx) Store(ctx context.Context, f *File, record *fdt.Record) (isn.ISN, error) {
	l, err := tx.holdFile(ctx, f, hold.Shared)
	if err != nil {
		return 0, err
	}
	c := records.Change{Exists: true}
	if c.New, err = tx.compress(l, record, c); err != nil {
		return 0, err
	}
	if c.ISN, err = tx.allocate(ctx, l); err != nil {
		return 0, err
	}
	if err := tx.write(ctx, l, c); err != nil {
		tx.Release(f, c.ISN)
		return 0, err
	}
	return c.ISN, nil
}

// StoreAt is Store at an ISN of the caller's choice, or [InvalidISN].
func (tx *Tx) StoreAt(ctx context.Context, f *File, id isn.ISN, record *fdt.Record) error {
	l, err := tx.holdFile(ctx, f, hold.Shared)
	if err != nil {
		return err
	}
	if err := l.checkISN(id); err != nil {
		return err
	}
	c := records.Change{ISN: id, Exists: true}
	if c.New, err = tx.compress(l, record, c); err != nil {
		return err
	}
	heldBefore := tx.Holds(f, id)
	_, found, err := tx.holdISN(ctx, l, id, hold.Exclusive)
	switch {
	case err != nil:
	case found:
		err = isnInUse(l.File, id)
	default:
		err = tx.writeInGap(ctx, l, c)
	}
	if err != nil && !heldBefore {
		tx.Release(f, id)
	}
	return err
}

// writeInGap is write for a new record at an ISN that another may have had.
func (tx *Tx) writeInGap(ctx context.Context, l *layout, c records.Change) error {
	r, err := tx.reader(l)
	if err != nil {
		return err
	}
	used := c.ISN <= r.top()
	if err := tx.write(ctx, l, c); err != nil {
		return err
	}
	if used {
		tx.noteRemoval(removal{file: l.ID, isn: c.ISN})
	}
	return nil
}

// Update holds a record and replaces it, treating record as Store does. To
// lose no concurrent update, build record from what [Tx.Hold] returned.
func (tx *Tx) Update(ctx context.Context, f *File, id isn.ISN, record *fdt.Record) error {
	c, err := tx.replaceRecord(ctx, f, id, record)
	if err == nil {
		findShortenings(removal{file: f.ID, isn: id}, f.Table.Slots(), c.Old, c.New, 0, tx.noteRemoval)
	}
	return err
}

// Shorten is Update for a record from which some occurrences have been removed,
// in the order given. Bookmarks follow them even among others that are equal.
func (tx *Tx) Shorten(ctx context.Context, f *File, id isn.ISN, record *fdt.Record, removed []Occurrence) error {
	if _, err := tx.replaceRecord(ctx, f, id, record); err != nil {
		return err
	}
	for _, o := range removed {
		tx.noteRemoval(removal{file: f.ID, isn: id, field: o.Field.Name, at: o.At})
	}
	return nil
}

func (tx *Tx) replaceRecord(ctx context.Context, f *File, id isn.ISN, record *fdt.Record) (records.Change, error) {
	l, old, err := tx.holdExisting(ctx, f, id, hold.Exclusive)
	if err != nil {
		return records.Change{}, err
	}
	c := records.Change{ISN: id, Existed: true, Old: old, Exists: true}
	if c.New, err = tx.compress(l, record, c); err != nil {
		return c, err
	}
	return c, tx.write(ctx, l, c)
}

// Delete holds a record and deletes it.
func (tx *Tx) Delete(ctx context.Context, f *File, id isn.ISN) error {
	l, old, err := tx.holdExisting(ctx, f, id, hold.Exclusive)
	if err != nil {
		return err
	}
	if err := tx.write(ctx, l, records.Change{ISN: id, Existed: true, Old: old}); err != nil {
		return err
	}
	if l.ReuseISN {
		tx.noteRemoval(removal{file: f.ID, isn: id})
	}
	return nil
}

// compress returns the checked, stored form of the new side of a change.
func (tx *Tx) compress(l *layout, record *fdt.Record, c records.Change) (fdt.Compressed, error) {
	if record.Table() != l.Table {
		return nil, failure(FileChanged, "the record was made for another FDT than the file's; look the file up again").at(l.File, c.ISN)
	}
	if len(l.system) > 0 {
		if err := tx.setSystemFields(l, record, c.Old, !c.Existed, false); err != nil {
			return nil, err.at(l.File, c.ISN)
		}
	}
	const largestScratch = 64 << 10
	compressed := record.Compress(tx.scratch.record[:0])
	tx.scratch.record = nil
	if len(compressed) <= largestScratch {
		tx.scratch.record, compressed = compressed, bytes.Clone(compressed)
	}
	if err := l.check(compressed, &tx.scratch.entries); err != nil {
		return nil, err.at(l.File, c.ISN)
	}
	return compressed, nil
}

// ownCopy is the size up to which a change copies the old record. It would
// otherwise keep alive all the memory that the record was read into.
const ownCopy = 4 << 10

// write makes a change to a held record, and has it checked if need be: at
// once, or at the end of the statement.
func (tx *Tx) write(ctx context.Context, l *layout, c records.Change) error {
	constrained, err := tx.isConstrained(l, c)
	if err != nil {
		return err
	}
	if len(c.Old) <= ownCopy {
		c.Old = bytes.Clone(c.Old)
	}
	apply := func() error {
		tx.editFile(l).apply(c, &tx.scratch.entries)
		if constrained {
			tx.changes.unchecked = append(tx.changes.unchecked, touch{l.ID, c.ISN, c.Existed, c.Old})
		}
		return nil
	}
	if constrained && tx.depth == 0 && !tx.options.DeferChecks {
		return tx.Statement(ctx, apply)
	}
	return apply()
}

// isConstrained reports whether a change touches a unique value or a foreign key.
func (tx *Tx) isConstrained(l *layout, c records.Change) (bool, error) {
	for _, list := range l.lists {
		d := list.Descriptor
		if !d.Unique() && !l.isForeignKey(d.Field()) && d.Field().Kind != fdt.Hyper {
			continue
		}
		// A hyperdescriptor is tried too, so that its missing function fails
		// this change and not the commit.
		removed, added, err := diff(d, &tx.scratch.entries, c)
		if err != nil {
			return false, entryFailure(l.File, c.ISN, d, err)
		}
		if len(removed)+len(added) > 0 {
			return true, nil
		}
	}
	return false, nil
}

func (l *layout) isForeignKey(f *fdt.Field) bool {
	for _, constraint := range l.references {
		if foreignKey(constraint) == f {
			return true
		}
	}
	return false
}
