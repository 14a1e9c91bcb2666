package tables

import (
	"bytes"
	"hash/crc32"

	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
)

// familySize is the length of the prefix that the keys of one generation share.
// Tables end where it changes, so that a generation is dropped, or passed over
// by a merge, without rewriting its neighbours.
const familySize = 5

func sameFamily(a, b []byte) bool {
	return bytes.Equal(a[:min(len(a), familySize)], b[:min(len(b), familySize)])
}

func newBuilder(options table.Options) *table.Builder {
	options.TableSize = 32 << 10 // only what it allocates at first
	return table.NewTableBuilder(options)
}

// runWriter writes entries of rising keys to new tables, which no manifest names yet.
type runWriter struct {
	tree    *Tree
	builder *table.Builder // nil between tables
	next    Description
	written Run
}

func (w *runWriter) add(e Entry) error {
	if w.builder != nil && (w.next.Size >= w.tree.limits.Table || !w.tree.isSmall(w.next.Size) && !sameFamily(w.next.Last, e.Key)) {
		if err := w.cut(); err != nil {
			return err
		}
	}
	if w.builder == nil {
		w.next = Description{KeyID: w.tree.shelf.Keys.Latest(), First: bytes.Clone(e.Key), Oldest: e.Version}
		options, err := w.tree.shelf.options(w.next.KeyID)
		if err != nil {
			return err
		}
		w.builder = newBuilder(options)
	}
	w.builder.Add(y.KeyWithTs(e.Key, e.Version), e.stored(), 0)
	const entryOverhead = 20
	w.next.Size += int64(len(e.Key) + len(e.Value) + entryOverhead)
	w.next.Last = append(w.next.Last[:0], e.Key...)
	w.next.Oldest, w.next.Newest = min(w.next.Oldest, e.Version), max(w.next.Newest, e.Version)
	return nil
}

// cut ends the present table, if there is one, and makes its content durable.
func (w *runWriter) cut() error {
	if w.builder == nil {
		return nil
	}
	data := w.builder.Finish()
	w.builder.Close()
	w.builder = nil
	w.next.ID = w.tree.nextTable.Add(1) - 1
	w.next.Size, w.next.Checksum = int64(len(data)), crc32.Checksum(data, castagnoli)
	t := w.tree.shelf.add(w.next)
	w.written = append(w.written, t)
	return w.tree.shelf.Dir.Write(t.name, data)
}

// discard deletes what was written, unless keep was called.
func (w *runWriter) discard() {
	if w.builder != nil {
		w.builder.Done() // ends its goroutines
		w.builder.Close()
	}
	for _, t := range w.written {
		t.obsolete.Store(true)
		t.shelf.Forget(t)
	}
	w.builder, w.written = nil, nil
}

// keep spares what was written from discard, since a manifest may name it.
func (w *runWriter) keep() { w.written = nil }
