package nucleus

import (
	"context"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
)

// A writer that wants to change a record rather than fail with a duplicate asks
// first. Each question waits for the transactions that could change its answer. If
// the way is free, it stays so. If not, nothing stays held: the writer may want
// to wait for the other record, whose holder may need the same value.

// Rival returns another record that has a value which record would add to one of some
// unique descriptors, or 0. The record is new if id is 0, and else replaces a held one.
func (tx *Tx) Rival(ctx context.Context, f *File, id isn.ISN, record *fdt.Record, unique []*fdt.Field) (isn.ISN, error) {
	l, err := tx.holdFile(ctx, f, hold.Shared)
	if err != nil {
		return 0, err
	}
	c := records.Change{ISN: id, Exists: true, New: record.Compress(nil)}
	if id != 0 {
		if c.Old, c.Existed, err = tx.holdISN(ctx, l, id, hold.Exclusive); err != nil {
			return 0, err
		}
	}
	before := tx.holds.Count()
	rival, err := tx.holdAdded(ctx, l, c, unique)
	if rival == 0 || err != nil {
		return 0, err
	}
	tx.holds.ReleaseAfter(before)
	if tx.snapshot == nil {
		return rival, nil
	}
	tx.reads.of(l).noteISN(rival)
	_, _, changed, err := tx.readLatest(l, rival)
	if changed {
		return 0, tx.backOut(conflict(f, rival, "the record"))
	}
	return rival, err
}

// holdAdded holds the values that a change adds, until it finds a record that has one.
func (tx *Tx) holdAdded(ctx context.Context, l *layout, c records.Change, unique []*fdt.Field) (isn.ISN, error) {
	for _, list := range l.lists {
		d := list.Descriptor
		if !slices.ContainsFunc(unique, func(f *fdt.Field) bool { return f.Name == d.Field().Name }) {
			continue
		}
		_, added, err := diff(d, &tx.scratch.entries, c)
		if err != nil {
			return 0, entryFailure(l.File, c.ISN, d, err)
		}
		for _, e := range added {
			e = uniqueEntry(d, e)
			if err := tx.holdValue(ctx, l, d, e, hold.Exclusive); err != nil {
				return 0, err
			}
			owners, err := tx.owners(l, d, e)
			if err != nil {
				return 0, err
			}
			if i := slices.IndexFunc(owners, func(id isn.ISN) bool { return id != c.ISN }); i >= 0 {
				return owners[i], nil
			}
		}
	}
	return 0, nil
}

// Occupied reports whether a record has an ISN.
func (tx *Tx) Occupied(ctx context.Context, f *File, id isn.ISN) (bool, error) {
	l, err := tx.holdFile(ctx, f, hold.Shared)
	if err != nil {
		return false, err
	}
	before := tx.holds.Count()
	_, found, err := tx.holdISN(ctx, l, id, hold.Exclusive)
	if found {
		tx.holds.ReleaseAfter(before)
	}
	return found, err
}
