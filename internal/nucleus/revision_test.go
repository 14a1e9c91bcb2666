package nucleus_test

import (
	"errors"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/tablespace"
)

// fillingStore refuses all writes after a number of them, and can be opened again.
type fillingStore struct {
	tablespace.Store
	room *atomic.Int64
}

func (s fillingStore) Apply(batch *tablespace.Batch) error {
	if s.room.Add(-1) < 0 {
		return tablespace.ErrNoSpace
	}
	return s.Store.Apply(batch)
}

func (s fillingStore) Stage(batch *tablespace.Batch) error {
	if s.room.Add(-1) < 0 {
		return tablespace.ErrNoSpace
	}
	return s.Store.Stage(batch)
}

func (fillingStore) Close() error { return nil }

func (s fillingStore) open(t *testing.T) *nucleus.Nucleus {
	s.room.Store(1 << 30)
	n, err := nucleus.OpenStore(s)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func (s fillingStore) hasPendingGenerations(t *testing.T) bool {
	snapshot, err := s.Snapshot()
	if err != nil {
		t.Fatal(err)
	}
	defer snapshot.Close()
	keys := snapshot.Iterate(tablespace.PendingKeys(), tablespace.Ascending)
	defer keys.Close()
	return keys.Next()
}

// describeFirstFile returns the key of each record.
func describeFirstFile(t *testing.T, n *nucleus.Nucleus) (keys string) {
	view, err := n.View()
	if err != nil {
		t.Fatal(err)
	}
	defer view.Close()
	file := view.Files()[0]
	reader, err := view.Reader(file)
	if err != nil {
		t.Fatal(err)
	}
	for cursor := reader.Scan(nucleus.Scan{}); cursor.Next(); {
		key, _ := cursor.Record().Value(file.Table.Short("AA"), fdt.At{})
		keys += fmt.Sprintf("%s;", []byte(key))
	}
	return keys
}

// Since the writes that would tidy up fail too, each round also stands for a crash.
func TestRevisionThatRunsOutOfSpace(t *testing.T) {
	for room, succeeded := int64(0), false; !succeeded; room++ {
		store := fillingStore{tablespace.NewMemory(), new(atomic.Int64)}
		b := newLoadBench(t, store.open(t), 1, loadFDT, 3)
		record := b.file.Table.NewRecord()
		record.Set(b.file.Table.Short("AA"), fdt.At{}, fdt.Value("new"))

		store.room.Store(room)
		err := b.n.Update(t.Context(), func(tx *nucleus.Tx) error {
			return tx.Revise(t.Context(), b.file, func(r *nucleus.Revision) error {
				return errors.Join(r.Delete(t.Context(), b.file, fillerISN), r.Update(t.Context(), b.file, fillerISN+1, record))
			})
		})
		want := "f0;f1;f2;"
		if succeeded = err == nil; succeeded {
			want = "new;f2;"
		} else if !errors.Is(err, tablespace.ErrNoSpace) {
			t.Fatalf("with room for %d writes: %v", room, err)
		}
		before := describeFirstFile(t, b.n)
		_ = b.n.Close() // it may be refused a write

		n := store.open(t)
		newLoadBench(t, n, 2, loadFDT, 0) // the first write tidies up
		if after := describeFirstFile(t, n); before != want || after != want {
			t.Errorf("with room for %d writes: got %s and then %s, want %s", room, before, after, want)
		}
		if store.hasPendingGenerations(t) {
			t.Errorf("with room for %d writes, a generation is left behind", room)
		}
		nucleustest.Verify(t, n)
		if err := n.Close(); err != nil {
			t.Fatal(err)
		}
	}
}
