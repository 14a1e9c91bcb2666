package tables

import (
	"bytes"
	"math"

	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
)

// Cursor walks the entries that count, one for each key, in one direction.
type Cursor struct {
	contents    *Contents
	reverse     bool
	withDeleted bool
	merged      y.Iterator // stands after the entry; nil if there are no tables
	runs        []*runIterator
	entry       Entry
	key, value  []byte
	err         error
}

// Cursor returns a cursor over at least the keys from first to last. A nil last
// means no limit. It needs a Seek before it stands anywhere.
func (c *Contents) Cursor(first, last []byte, reverse bool) *Cursor {
	runs := make([]Run, len(c.Runs))
	for i, run := range c.Runs {
		runs[i] = run.between(first, last)
	}
	return c.cursorOver(runs, reverse)
}

func (c *Contents) cursorOver(runs []Run, reverse bool) *Cursor {
	cursor := &Cursor{contents: c, reverse: reverse}
	var iterators []y.Iterator
	for _, run := range runs {
		if len(run) > 0 {
			it := &runIterator{run: run, reverse: reverse, err: &cursor.err}
			cursor.runs = append(cursor.runs, it)
			iterators = append(iterators, it)
		}
	}
	cursor.merged = table.NewMergeIterator(iterators, reverse)
	return cursor
}

// Seek moves to a key or the nearest one beyond, and reports whether there is one.
func (c *Cursor) Seek(key []byte) bool {
	if c.merged == nil {
		return false
	}
	// The versions of a key fall, so each direction starts at another end.
	version := uint64(math.MaxUint64)
	if c.reverse {
		version = 0
	}
	if len(key) == 0 {
		key = []byte{0} // Badger takes no empty key
	}
	c.merged.Seek(y.KeyWithTs(key, version))
	return c.Next()
}

// Next moves to the next key, and reports whether there is one.
func (c *Cursor) Next() bool {
	for c.err == nil && c.merged.Valid() {
		c.takeKey()
		skip := c.entry.Version == 0 || c.entry.Kind == Deleted && !c.withDeleted || c.contents.isRetired(c.key)
		if c.err == nil && !skip {
			c.entry, c.err = c.contents.resolved(c.entry)
			return c.err == nil
		}
	}
	return false
}

// takeKey passes over all versions of a key, and keeps the one that counts.
func (c *Cursor) takeKey() {
	c.key = append(c.key[:0], y.ParseKey(c.merged.Key())...)
	c.entry = Entry{Key: c.key}
	for ; c.merged.Valid() && bytes.Equal(y.ParseKey(c.merged.Key()), c.key); c.merged.Next() {
		version := y.ParseTs(c.merged.Key())
		if version > c.entry.Version && version <= c.contents.ceiling() {
			stored := c.merged.Value()
			c.value = append(c.value[:0], stored.Value...)
			c.entry = Entry{Key: c.key, Version: version, Kind: KindOf(stored.Meta), Value: c.value}
		}
	}
}

// Entry returns where the cursor stands. The bytes are valid until it moves.
func (c *Cursor) Entry() Entry { return c.entry }

// Err returns the damage that ended the walk, if any.
func (c *Cursor) Err() error { return c.err }

// Close releases the cursor.
func (c *Cursor) Close() {
	for _, it := range c.runs {
		it.leaveTable()
	}
}

// runIterator is a y.Iterator over a run. Badger's own takes a faulty block for
// the end of its table, and this one tells them apart by the table's last key.
// It copies each entry, so that only it touches the mapped files.
type runIterator struct {
	run     Run
	reverse bool
	err     *error // the cursor's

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
			t.unsound.Store(true)
			*r.err = err
			break
		}
		if r.it != nil {
			return
		}
		if r.reverse {
			r.at--
		} else {
			r.at++
		}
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
