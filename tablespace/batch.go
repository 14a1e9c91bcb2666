package tablespace

import (
	"fmt"
	"iter"
	"slices"
)

// Batch is a sequence of writes; of two to one key, the later counts. The
// zero Batch is empty and ready to use.
//
// A batch takes over the keys and values given to it, and the store may keep
// them: the caller may go on reading them, but must never change them.
type Batch struct {
	writes []Write
	size   int
}

// Write is one step of a [Batch].
type Write struct {
	Kind       WriteKind
	Key, Value []byte
}

// WriteKind tells which method of [Batch] added a [Write].
type WriteKind uint8

// The kinds of write.
const (
	WritePut WriteKind = iota
	WriteDelete
	WriteRetire
)

// Put sets the value of a key.
func (b *Batch) Put(key, value []byte) { b.add(Write{WritePut, key, value}) }

// Delete removes a key, if it exists.
func (b *Batch) Delete(key []byte) { b.add(Write{Kind: WriteDelete, Key: key}) }

// Retire gives up every key that starts with prefix, at a cost that does not
// depend on their number. The store deletes them in the background, resuming
// after a crash. Earlier snapshots keep seeing them all, later ones may see
// any of them, and none may be written again.
func (b *Batch) Retire(prefix []byte) { b.add(Write{Kind: WriteRetire, Key: prefix}) }

func (b *Batch) add(w Write) {
	b.writes = append(b.writes, w)
	b.size += len(w.Key) + len(w.Value)
}

func (b *Batch) retires() bool {
	return slices.ContainsFunc(b.writes, func(w Write) bool { return w.Kind == WriteRetire })
}

func (b *Batch) retired() (prefixes [][]byte) {
	for _, w := range b.writes {
		if w.Kind == WriteRetire {
			prefixes = append(prefixes, w.Key)
		}
	}
	return prefixes
}

// Len returns the number of writes.
func (b *Batch) Len() int { return len(b.writes) }

// Size returns the bytes of all keys and values.
func (b *Batch) Size() int { return b.size }

// Writes yields the writes in order.
func (b *Batch) Writes() iter.Seq[Write] { return slices.Values(b.writes) }

// Reset empties the batch for reuse.
func (b *Batch) Reset() {
	clear(b.writes)
	b.writes, b.size = b.writes[:0], 0
}

// Validate returns an error if a store must refuse the batch.
func (b *Batch) Validate() error {
	for _, w := range b.writes {
		switch {
		case len(w.Key) == 0 || len(w.Key) > MaxKeySize:
			return fmt.Errorf("a key has %d bytes, but must have 1 to %d", len(w.Key), MaxKeySize)
		case w.Key[0] < firstKeyByte || w.Key[0] > lastKeyByte:
			return fmt.Errorf("key %x is outside the key space", w.Key)
		case len(w.Value) > MaxValueSize:
			return fmt.Errorf("the value of key %x has %d bytes, above the limit of %d", w.Key, len(w.Value), MaxValueSize)
		}
	}
	return nil
}
