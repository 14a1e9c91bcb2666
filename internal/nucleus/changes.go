package nucleus

import (
	"bytes"
	"iter"
	"maps"
	"sync"

	"github.com/tidwall/btree"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// changes is a transaction's write set. Only that of the transaction's present
// epoch is changed in place; views and savepoints keep the earlier ones.
type changes struct {
	epoch uint64
	files map[uint64]*fileChanges
	// These two maps are replaced, never changed.
	layouts  map[uint64]*layout // nil for a dropped file
	restarts map[string][]byte  // by key

	schema    uint64 // 0 unless a definition or system file has changed; see View.SchemaVersion
	unchecked []touch

	removals      *removals // nil if there are none
	removalsEpoch uint64    // in which they may be changed in place
}

// touch is a change whose unique values and constraints are still to be checked.
type touch struct {
	file    uint64
	id      isn.ISN
	existed bool
	before  fdt.Compressed
}

var noChanges = new(changes)

// edit returns the transaction's changes, ready to be changed.
func (tx *Tx) edit() *changes {
	if tx.changes.epoch != tx.epoch {
		c := *tx.changes
		c.epoch, c.files = tx.epoch, make(map[uint64]*fileChanges, len(c.files)+1)
		maps.Copy(c.files, tx.changes.files)
		tx.changes = &c
	}
	return tx.changes
}

// editFile is edit for the records of one file.
func (tx *Tx) editFile(l *layout) *fileChanges {
	c := tx.edit()
	if l.Database == SystemDatabase {
		c.schema = tx.engine.lastSchema.Add(1)
	}
	f := c.files[l.ID]
	if f == nil || f.epoch != tx.epoch || f.layout != l {
		f = f.clone(l)
		f.epoch, c.files[l.ID] = tx.epoch, f
	}
	return f
}

// setLayout replaces the layout of a file, or with nil drops the file. Pending
// record changes are kept only if the records stay in their generation.
func (tx *Tx) setLayout(id uint64, l *layout) {
	c := tx.edit()
	c.layouts, c.schema = withEntry(c.layouts, id, l), tx.engine.lastSchema.Add(1)
	if own := c.files[id]; own != nil && l != nil && own.layout.Records == l.Records {
		tx.editFile(l)
	} else {
		delete(c.files, id)
	}
}

func (c *changes) setRestart(key string, value []byte) {
	c.restarts = withEntry(c.restarts, key, value)
}

func withEntry[K comparable, V any](m map[K]V, key K, value V) map[K]V {
	copied := make(map[K]V, len(m)+1)
	maps.Copy(copied, m)
	copied[key] = value
	return copied
}

// fileChanges are the changes to the records of one file; nil has none. Each
// changed record is held, so its old version is the latest committed one.
//
// A search takes the changed ISNs out of what the stored list gives, and adds
// what the new versions of those records give.
type fileChanges struct {
	epoch   uint64
	layout  *layout
	records *btree.Map[isn.ISN, *records.Change]
	growth  int // of the number of records
	top     isn.ISN

	// What searches need is built when they first ask, perhaps by several
	// readers of a view at once.
	mu      sync.Mutex
	lists   map[tablespace.Generation]ownList // kept up to date from then on
	changed *isn.Set
}

// ownList has the entries of the new versions of the changed records.
type ownList struct {
	descriptor *descriptors.Descriptor
	postings   *btree.BTreeG[*descriptors.Change]
}

func (f *fileChanges) clone(l *layout) *fileChanges {
	if f == nil {
		return &fileChanges{layout: l, records: new(btree.Map[isn.ISN, *records.Change])}
	}
	c := &fileChanges{layout: l, records: f.records.Copy(), growth: f.growth, top: f.top}
	f.mu.Lock()
	defer f.mu.Unlock()
	if l == f.layout {
		c.lists = maps.Clone(f.lists)
		for g, list := range c.lists {
			c.lists[g] = ownList{list.descriptor, list.postings.Copy()}
		}
	}
	return c
}

func (f *fileChanges) get(id isn.ISN) *records.Change {
	if f == nil {
		return nil
	}
	c, _ := f.records.Get(id)
	return c
}

func (f *fileChanges) between(first, last isn.ISN) iter.Seq[*records.Change] {
	return func(yield func(*records.Change) bool) {
		if f != nil {
			f.records.Ascend(first, func(id isn.ISN, c *records.Change) bool { return id <= last && yield(c) })
		}
	}
}

func (f *fileChanges) all() iter.Seq[*records.Change] { return f.between(1, isn.Max) }

// apply adds a change whose old side is the transaction's present version.
func (f *fileChanges) apply(c records.Change, scratch *descriptors.Entries) {
	step := records.Change{ISN: c.ISN, Exists: c.Exists, New: c.New}
	f.growth += count(c.Exists) - count(c.Existed)
	if earlier, found := f.records.Set(c.ISN, &c); found {
		step.Existed, step.Old = earlier.Exists, earlier.New
		c.Existed, c.Old = earlier.Existed, earlier.Old
	}
	f.top, f.changed = max(f.top, c.ISN), nil
	for g, list := range f.lists {
		if list.apply(step, scratch) != nil {
			delete(f.lists, g) // whoever needs it next meets the error
		}
	}
}

func count(exists bool) int {
	if exists {
		return 1
	}
	return 0
}

// diff returns the entries that a change removes from a list, and those it adds.
func diff(d *descriptors.Descriptor, scratch *descriptors.Entries, c records.Change) (removed, added []descriptors.Entry, err error) {
	switch {
	case c.Existed && c.Exists:
		return d.Diff(scratch, c.Old, c.New)
	case c.Existed:
		removed, err = d.Extract(scratch, c.Old)
	case c.Exists:
		added, err = d.Extract(scratch, c.New)
	}
	return removed, added, err
}

func newOwnList(d *descriptors.Descriptor) ownList {
	less := func(a, b *descriptors.Change) bool { return a.Compare(*b) < 0 }
	return ownList{d, btree.NewBTreeGOptions(less, btree.Options{NoLocks: true})}
}

// add adds the entries of a record that the list does not have yet.
func (l ownList) add(id isn.ISN, record fdt.Compressed, scratch *descriptors.Entries) error {
	return l.apply(records.Change{ISN: id, Exists: true, New: record}, scratch)
}

func (l ownList) apply(c records.Change, scratch *descriptors.Entries) error {
	removed, added, err := diff(l.descriptor, scratch, c)
	for _, e := range removed {
		l.postings.Delete(&descriptors.Change{Entry: e, ISN: c.ISN})
	}
	for _, e := range added {
		e.Key = bytes.Clone(e.Key)
		l.postings.Set(&descriptors.Change{Entry: e, ISN: c.ISN})
	}
	return err
}

func (f *fileChanges) list(of descriptors.List) (ownList, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if l, found := f.lists[of.Generation]; found {
		return l, nil
	}
	l := newOwnList(of.Descriptor)
	var scratch descriptors.Entries
	for c := range f.all() {
		if err := l.apply(records.Change{ISN: c.ISN, Exists: c.Exists, New: c.New}, &scratch); err != nil {
			return l, entryFailure(f.layout.File, c.ISN, of.Descriptor, err)
		}
	}
	f.lists = withEntry(f.lists, of.Generation, l)
	return l, nil
}

// within yields the postings in a range of keys, of one occurrence or with 0 of all.
func (l ownList) within(keys descriptors.Range, occurrence int, direction tablespace.Direction) iter.Seq[*descriptors.Change] {
	return func(yield func(*descriptors.Change) bool) {
		visit := func(p *descriptors.Change) bool {
			return keys.Contains(p.Key) && (occurrence != 0 && occurrence != p.Occurrence || yield(p))
		}
		// No posting has ISN 0, so a pivot lies before all that have its key.
		switch {
		case direction == tablespace.Ascending:
			l.postings.Ascend(&descriptors.Change{Entry: descriptors.Entry{Key: keys.Start}}, visit)
		case keys.End == nil:
			l.postings.Reverse(visit)
		default:
			l.postings.Descend(&descriptors.Change{Entry: descriptors.Entry{Key: keys.End}}, visit)
		}
	}
}

// amend turns what a search has found in a stored list into what the transaction sees.
func (f *fileChanges) amend(found *isn.Set, list descriptors.List, ranges []descriptors.Range, occurrence int) error {
	own, err := f.list(list)
	if err != nil {
		return err
	}
	f.removeChanged(found)
	for _, keys := range ranges {
		for p := range own.within(keys, occurrence, tablespace.Ascending) {
			found.Add(p.ISN)
		}
	}
	return nil
}

// removeChanged takes the changed ISNs out of a set, at a cost that goes by
// the smaller of the two.
func (f *fileChanges) removeChanged(set *isn.Set) {
	if set.Len() < f.records.Len()/4 {
		for _, id := range set.AppendTo(nil) {
			if f.get(id) != nil {
				set.Remove(id)
			}
		}
		return
	}
	f.mu.Lock()
	if f.changed == nil {
		f.changed = isn.NewSet(f.records.Keys()...)
	}
	changed := f.changed
	f.mu.Unlock()
	set.AndNot(changed)
}
