package tables

import (
	"bytes"
	"math"
	"sort"

	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
)

// runIterator is a y.Iterator over a run. Badger's own takes a faulty block for
// the end of its table, and this one tells them apart by the table's last key.
// It copies each entry, so that only it touches the mapped files.
type runIterator struct {
	run     Run
	reverse bool
	err     *error // the cursor's
	// wanted, if set, says whether damage to a range of keys matters.
	wanted func(low, high []byte) bool

	at     int // in the run
	source *table.Table
	it     *table.Iterator // nil unless it stands on an entry
	key    []byte
	value  y.ValueStruct
}

func (r *runIterator) Valid() bool          { return r.it != nil }
func (r *runIterator) Key() []byte          { return r.key }
func (r *runIterator) Value() y.ValueStruct { return r.value }

func (r *runIterator) Close() error {
	r.leaveTable()
	return nil
}

func (r *runIterator) leaveTable() {
	if r.it != nil {
		_ = r.it.Close() // it only counts references
	}
	r.it, r.source = nil, nil
}

// compare orders two keys with versions in the direction of the walk.
func (r *runIterator) compare(a, b []byte) int {
	if r.reverse {
		return y.CompareKeys(b, a)
	}
	return y.CompareKeys(a, b)
}

// end returns the key at which the walk leaves a table.
func (r *runIterator) end(opened *table.Table) []byte {
	if r.reverse {
		return opened.Smallest()
	}
	return opened.Biggest()
}

func (r *runIterator) Rewind() {
	if r.reverse {
		r.Seek(y.KeyWithTs(r.run[len(r.run)-1].Last, 0))
	} else {
		r.Seek(y.KeyWithTs(r.run[0].First, math.MaxUint64))
	}
}

func (r *runIterator) Seek(sought []byte) {
	key := y.ParseKey(sought)
	r.at = r.run.from(key)
	if r.reverse && (r.at == len(r.run) || !r.run[r.at].covers(key)) {
		r.at--
	}
	r.settle(sought, false)
}

func (r *runIterator) Next() { r.settle(bytes.Clone(r.key), true) }

// settle moves to the first entry at a key, or after it, from the present table on.
func (r *runIterator) settle(sought []byte, after bool) {
	if !after {
		r.leaveTable()
	}
	for *r.err == nil && r.at >= 0 && r.at < len(r.run) {
		t := r.run[r.at]
		err := t.read(func(opened *table.Table) error { return r.moveWithin(t, opened, sought, after) })
		if err != nil {
			r.leaveTable()
			resume, harmless := r.passFault(t, sought)
			if !harmless {
				t.unsound.Store(true)
				*r.err = err
				return
			}
			if resume != nil {
				sought, after = resume, false
				continue
			}
		}
		if r.it != nil {
			return
		}
		r.at += r.direction()
	}
	r.leaveTable()
}

// moveWithin is settle for one table, which it leaves if that has no such entry.
func (r *runIterator) moveWithin(t *Table, opened *table.Table, sought []byte, after bool) error {
	passed := func(key []byte) bool {
		order := r.compare(key, sought)
		return order < 0 || after && order == 0
	}
	if passed(r.end(opened)) {
		r.leaveTable()
		return nil
	}
	if r.source != opened {
		r.leaveTable()
		options := table.NOCACHE
		if r.reverse {
			options |= table.REVERSED
		}
		r.source, r.it = opened, opened.NewIterator(options)
		r.it.Seek(sought)
	}
	if r.it.Valid() && passed(r.it.Key()) {
		r.it.Next()
	}
	if !r.it.Valid() || passed(r.it.Key()) {
		return t.faultyBlock(sought)
	}
	stored := r.it.Value()
	r.key = append(r.key[:0], r.it.Key()...)
	r.value = y.ValueStruct{Meta: stored.Meta, Value: append(r.value.Value[:0], stored.Value...)}
	return nil
}

// passFault looks at the faulty block that a walk from sought has met. If none
// of its keys is wanted, it returns the key to go on from, or nil to leave the table.
func (r *runIterator) passFault(t *Table, sought []byte) (resume []byte, harmless bool) {
	if r.wanted == nil {
		return nil, false
	}
	justAfter := func(key []byte) []byte { return append(bytes.Clone(key), 0) }
	if r.reverse { // Badger cannot seek backwards past a block without reading it
		return nil, !r.wanted(t.First, justAfter(y.ParseKey(sought)))
	}
	low, high := t.First, justAfter(t.Last)
	_ = t.read(func(opened *table.Table) error { // without an index, the whole table is faulty
		starts := opened.KeySplits(math.MaxInt32, nil)
		at := max(sort.Search(len(starts), func(i int) bool { return y.CompareKeys([]byte(starts[i]), sought) > 0 })-1, 0)
		if at+1 < len(starts) && endsBy(opened, []byte(starts[at]), sought) {
			at++
		}
		low = y.ParseKey([]byte(starts[at]))
		if at+1 == len(starts) {
			return nil
		}
		resume = []byte(starts[at+1])
		high = y.ParseKey(resume)
		if t.Oldest == 0 {
			high = justAfter(high) // in format 1, the block may have a later version of that key
		}
		return nil
	})
	return resume, !r.wanted(low, high)
}

// endsBy reports whether the block at start can be read, and has nothing after a key.
func endsBy(opened *table.Table, start, key []byte) bool {
	it := opened.NewIterator(table.NOCACHE)
	defer func() { _ = it.Close() }() // it only counts references
	it.Seek(start)
	if !it.Valid() {
		return false
	}
	for it.Valid() && y.CompareKeys(it.Key(), key) <= 0 {
		it.Next()
	}
	return !it.Valid()
}

func (r *runIterator) direction() int {
	if r.reverse {
		return -1
	}
	return 1
}
