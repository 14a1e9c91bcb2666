package nucleus

import (
	"bytes"
	"cmp"

	"github.com/tidwall/btree"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// An occurrence has no identity but its number, which falls when an earlier one
// is removed, and the ISN of a deleted record may be given to another. So a
// transaction notes its removals with its changes, and a [Bookmark] follows
// them. The notes are not stored: they live while a bookmark or view is older.

// Occurrence is one value of an MU field, or one occurrence of a PE group.
type Occurrence struct {
	Field *fdt.Field
	At    fdt.At
}

// removal says that something has gone from a file.
type removal struct {
	file  uint64
	isn   isn.ISN  // 0 for many records
	among *isn.Set // which those are, or nil for all; it never changes
	order uint64   // rises with each removal in the store

	field string // the short name of an MU field or PE group; "" for the record
	at    fdt.At
	// vague marks that some occurrences from at on have gone, but not which.
	// Without a field, that goes for every occurrence in the record.
	vague bool
	// last marks that a new version of the record just lacks the end of a list.
	last bool
}

// removals is a set of them, by record and then in order.
type removals = btree.BTreeG[*removal]

func (r *removal) less(other *removal) bool {
	return cmp.Or(cmp.Compare(r.file, other.file), cmp.Compare(r.isn, other.isn), cmp.Compare(r.order, other.order)) < 0
}

// spares reports whether a removal from many records leaves one out.
func (r *removal) spares(id isn.ISN) bool { return r.among != nil && !r.among.Contains(id) }

// eachRemoval visits those in a range of a file's ISNs. The set may be nil.
func eachRemoval(set *removals, file uint64, first, last isn.ISN, visit func(*removal)) {
	if set == nil {
		return
	}
	set.Ascend(&removal{file: file, isn: first}, func(r *removal) bool {
		within := r.file == file && r.isn <= last
		if within {
			visit(r)
		}
		return within
	})
}

// removalLog is the removals of the commits that followed a state, oldest first,
// ending in an empty entry. The committer fills an entry before it publishes the
// state that points past it.
type removalLog struct {
	removals *removals
	next     *removalLog
}

// logRemovals adds those of a group that has been written.
func (c *committer) logRemovals(group []*request) {
	for _, r := range group {
		if r.changes.removals != nil {
			end := c.endOfRemovals()
			end.removals, end.next = r.changes.removals, new(removalLog)
			c.removals = end.next
		}
	}
}

func (c *committer) endOfRemovals() *removalLog {
	if c.removals == nil {
		c.removals = new(removalLog)
	}
	return c.removals
}

func (tx *Tx) noteRemoval(r removal) {
	c := tx.edit()
	switch {
	case c.removals == nil:
		c.removals = btree.NewBTreeGOptions((*removal).less, btree.Options{NoLocks: true})
	case c.removalsEpoch != tx.epoch:
		c.removals = c.removals.Copy()
	}
	c.removalsEpoch = tx.epoch
	r.order = tx.engine.lastRemoval.Add(1)
	c.removals.Set(&r)
}

// noteRemovals is noteRemoval for some records, in the memory of their set.
func (tx *Tx) noteRemovals(r removal, among *isn.Set) {
	if !among.IsEmpty() {
		r.among = among.Clone()
		tx.noteRemoval(r)
	}
}

// findShortenings notes the occurrences that a record has lost, as far as its two
// versions tell. For pe 0 those are whole records, and otherwise that PE occurrence.
func findShortenings(where removal, fields []*fdt.Field, old, now fdt.Compressed, pe int, note func(removal)) {
	oldSlots, newSlots := old.Slots(), now.Slots()
	for slot, f := range fields {
		if !f.Has(fdt.MU | fdt.PE) {
			continue
		}
		oldBody, _ := oldSlots.Seek(slot)
		newBody, _ := newSlots.Seek(slot)
		if bytes.Equal(oldBody, newBody) {
			continue
		}
		before, after := fdt.ListOf(oldBody), fdt.ListOf(newBody)
		if after.Len() < before.Len() {
			findMissing(where, f, pe, before, after, note)
			continue
		}
		for n := 1; f.Has(fdt.PE) && before.Len() > 0; n++ {
			findShortenings(where, f.Members(), before.Next(), after.Next(), n, note)
		}
	}
}

// findMissing notes what a list lacks that has become shorter. That is exact
// if one run of occurrences has gone and nothing else has changed.
func findMissing(r removal, f *fdt.Field, pe int, before, after fdt.List, note func(removal)) {
	missing := before.Len() - after.Len()
	first := 1 + skipEqual(&before, &after)
	r.field, r.at = f.Name, fdt.At{PE: pe, MU: first}
	if f.Has(fdt.PE) {
		r.at = fdt.At{PE: first}
	}
	r.last = after.Len() == 0
	before.Nth(missing)
	skipEqual(&before, &after)
	if after.Len() > 0 {
		r.vague, missing = true, 1
	}
	for range missing {
		note(r)
	}
}

// skipEqual moves two lists past the occurrences in which they agree, and counts those.
func skipEqual(a, b *fdt.List) (equal int) {
	for a.Len() > 0 && b.Len() > 0 {
		restOfA, restOfB := *a, *b
		if !bytes.Equal(restOfA.Next(), restOfB.Next()) {
			break
		}
		*a, *b = restOfA, restOfB
		equal++
	}
	return equal
}
