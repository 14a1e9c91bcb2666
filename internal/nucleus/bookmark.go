package nucleus

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// Bookmark tells what has become of the records and occurrences that a view
// showed in one file. It outlives the view, and serves one goroutine at a time.
type Bookmark struct {
	file uint64
	// seen is the transaction's changes that the view had, and kept those of them
	// that have not been rolled back.
	seen, kept *changes

	unread    *removalLog
	committed map[isn.ISN][]*removal // read from the log, and not in seen
}

// Bookmark returns one for a file of the view.
func (v *View) Bookmark(f *File) *Bookmark {
	own, shown := cmp.Or(v.changes, noChanges), v.state
	if _, redefined := own.layouts[f.ID]; redefined && v.latest != nil {
		shown = v.latest
	}
	return &Bookmark{file: f.ID, seen: own, kept: own, unread: shown.removals, committed: make(map[isn.ISN][]*removal)}
}

// RolledBack tells the bookmark that its view's transaction has returned to a
// savepoint or, for the zero Savepoint, to its start.
func (b *Bookmark) RolledBack(to Savepoint) {
	if kept := cmp.Or(to.changes, noChanges); kept.epoch < b.kept.epoch {
		b.kept = kept
	}
}

// Fate is what has become of a record or an occurrence.
type Fate int

// The fates.
const (
	// Present is also the fate of a deleted record, as long as no other has its ISN.
	Present Fate = iota
	Removed
	// Untraceable says that the record has changed in a way that does not tell.
	Untraceable
)

// Follow returns where an occurrence that a bookmark's view showed is now. One
// without a Field stands for the record. The answer lasts while the record is held.
func (tx *Tx) Follow(b *Bookmark, id isn.ISN, o Occurrence) (fdt.At, Fate) {
	if b.seen.files[b.file].get(id) != b.kept.files[b.file].get(id) || b.seen.layouts[b.file] != b.kept.layouts[b.file] {
		return o.At, Untraceable
	}
	tx.catchUp()
	b.readUpTo(tx.latest.removals)
	for _, record := range [...]isn.ISN{0, id} {
		since := slices.Clip(b.committed[record])
		eachRemoval(tx.changes.removals, b.file, record, record, func(r *removal) {
			if !b.hasSeen(r) {
				since = append(since, r)
			}
		})
		for _, r := range since {
			if r.spares(id) {
				continue
			}
			if fate := r.move(&o); fate != Present {
				return o.At, fate
			}
		}
	}
	return o.At, Present
}

func (b *Bookmark) readUpTo(end *removalLog) {
	for ; b.unread != end; b.unread = b.unread.next {
		eachRemoval(b.unread.removals, b.file, 0, isn.Max, func(r *removal) {
			if !b.hasSeen(r) {
				b.committed[r.isn] = append(b.committed[r.isn], r)
			}
		})
	}
}

func (b *Bookmark) hasSeen(r *removal) bool {
	if b.seen.removals == nil {
		return false
	}
	_, seen := b.seen.removals.Get(r)
	return seen
}

// move gives an occurrence the place that it has after the removal.
func (r *removal) move(o *Occurrence) Fate {
	switch {
	case r.field == "" && !r.vague:
		return Removed
	case o.Field == nil:
		return Present
	case r.field == "":
		return Untraceable
	case r.field == o.Field.Name && o.Field.Has(fdt.MU):
		if r.at.PE != o.At.PE {
			return Present
		}
		return r.renumber(&o.At.MU, r.at.MU)
	case r.field == o.Field.Name, o.Field.Periodic() != nil && r.field == o.Field.Periodic().Name:
		return r.renumber(&o.At.PE, r.at.PE)
	}
	return Present
}

func (r *removal) renumber(number *int, removed int) Fate {
	switch {
	case *number < removed:
		return Present
	case r.vague:
		return Untraceable
	case *number == removed:
		return Removed
	}
	*number--
	return Present
}
