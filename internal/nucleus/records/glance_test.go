package records

import (
	"bytes"
	"testing"

	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

func TestAFullCacheTakesASegmentOnlyForItsSecondRecord(t *testing.T) {
	const ranges = 6
	f := newFile(t, 1)
	store, err := tablespace.Open(t.TempDir(), tablespace.Options{Create: true, NoSync: true})
	f.must(err)
	t.Cleanup(func() { f.must(store.Close()) })
	f.store = store
	for number := range uint32(ranges) {
		var changes []Change
		for id := isnAt(number, 1); id <= lastOf(number); id += isn.ISN(1 + f.random.IntN(3)/2) {
			record := f.record(10)
			if rest, _ := record.Detach(maxInline); len(rest) < maxInline {
				f.model[id] = record
				changes = append(changes, Change{ISN: id, Exists: true, New: record})
			}
		}
		f.must(f.write(func(w *Writer) error { return w.Fill(changes, false, f.table, &f.builder) }))
	}
	f.must(store.Compact()) // so that the segments come from tables
	read := func(id isn.ISN) {
		t.Helper()
		got, found, err := f.reader().Read(id, nil)
		want, exists := f.model[id]
		if err != nil || found != exists || !bytes.Equal(got, want) {
			t.Fatalf("ISN %d: got %x, %v, %v; want %x", id, got, found, err, want)
		}
	}

	glances := 0
	for offset := 3; offset < segment.Size; offset += 61 {
		f.cache = NewCache(nil)
		for number := range uint32(ranges) {
			id, before := isnAt(number, offset), len(f.cache.entries)
			f.cache.full.Store(true)
			read(id)
			read(id)
			if len(f.cache.entries) > before {
				continue // the record is missing, or not all of it is in the segment
			}
			glances++
			read(isnAt(number, 1))
			if len(f.cache.entries) == before {
				t.Fatalf("after ISN %d, a second record has not brought its segment into the cache", id)
			}
		}
	}
	if glances < 100 {
		t.Errorf("only %d records were read without their segment entering the cache", glances)
	}
}
