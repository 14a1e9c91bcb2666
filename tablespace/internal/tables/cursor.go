package tables

import (
	"bytes"
	"math"
	"slices"

	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
)

// Cursor walks the entries that count, one for each key, in one direction.
type Cursor struct {
	contents    *Contents
	first, last []byte // nil for no limit
	reverse     bool
	withDeleted bool
	merged      y.Iterator // stands after the entry; nil if there are no tables
	runs        []*runIterator
	entry       Entry
	key, value  []byte
	err         error
}

// Cursor returns a cursor over the keys from first to last. A nil last
// means no limit. It needs a Seek before it stands anywhere.
func (c *Contents) Cursor(first, last []byte, reverse bool) *Cursor {
	runs := make([]Run, len(c.Runs))
	for i, run := range c.Runs {
		runs[i] = run.between(first, last)
	}
	cursor := c.cursorOver(runs, reverse)
	cursor.first, cursor.last = first, last
	return cursor
}

func (c *Contents) cursorOver(runs []Run, reverse bool) *Cursor {
	cursor := &Cursor{contents: c, reverse: reverse}
	var iterators []y.Iterator
	for _, run := range runs {
		if len(run) > 0 {
			it := &runIterator{run: run, reverse: reverse, err: &cursor.err, wanted: cursor.wants}
			cursor.runs = append(cursor.runs, it)
			iterators = append(iterators, it)
		}
	}
	cursor.merged = table.NewMergeIterator(iterators, reverse)
	return cursor
}

// wants reports whether any key may count from low up to, but not including, high.
func (c *Cursor) wants(low, high []byte) bool {
	if bytes.Compare(low, c.first) < 0 {
		low = c.first
	}
	for bytes.Compare(low, high) < 0 && (c.last == nil || bytes.Compare(low, c.last) <= 0) {
		i := slices.IndexFunc(c.contents.Retired, func(prefix []byte) bool { return bytes.HasPrefix(low, prefix) })
		if i < 0 {
			return true
		}
		low = successor(c.contents.Retired[i])
	}
	return false
}

// successor returns the first key after all with a prefix. No key starts with 0xFF.
func successor(prefix []byte) []byte {
	next := bytes.Clone(prefix)
	for next[len(next)-1] == 0xFF {
		next = next[:len(next)-1]
	}
	next[len(next)-1]++
	return next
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
		if c.reverse && bytes.Compare(c.key, c.first) < 0 || !c.reverse && c.last != nil && bytes.Compare(c.key, c.last) > 0 {
			return false
		}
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
