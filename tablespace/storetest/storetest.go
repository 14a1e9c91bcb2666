// Package storetest is the contract of a [tablespace.Store], as tests that any
// implementation must pass.
package storetest

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/invertadb/inverta/tablespace"
)

// Run tests the stores that open returns, each of them new and empty.
func Run(t *testing.T, open func(*testing.T) tablespace.Store) {
	for name, test := range map[string]func(*testing.T, tablespace.Store){
		"AgreesWithAMap":          agreesWithAMap,
		"HugeBatchIsSeenWhole":    hugeBatchIsSeenWhole,
		"LargeValues":             largeValues,
		"RetireSparesOldSnapshot": retireSparesOldSnapshot,
		"RefusesBadBatch":         refusesBadBatch,
		"Closed":                  closed,
	} {
		t.Run(name, func(t *testing.T) {
			store := open(t)
			defer func() { must(t, store.Close()) }()
			test(t, store)
		})
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// state is a snapshot and what it must show.
type state struct {
	snapshot tablespace.Snapshot
	want     map[string]string
}

func capture(t *testing.T, store tablespace.Store, want map[string]string) state {
	t.Helper()
	snapshot, err := store.Snapshot()
	must(t, err)
	t.Cleanup(snapshot.Close)
	return state{snapshot, maps.Clone(want)}
}

func (s state) checkGet(t *testing.T, key []byte) {
	t.Helper()
	got, err := s.snapshot.Get(key)
	want, exists := s.want[string(key)]
	if exists && (err != nil || string(got) != want) || !exists && !errors.Is(err, tablespace.ErrNotFound) {
		t.Fatalf("Get(%q) = %.40q, %v; want %.40q, exists %v", key, got, err, want, exists)
	}
}

// checkWalk walks a range from its start, and then again from each seek.
func (s state) checkWalk(t *testing.T, r tablespace.Range, d tablespace.Direction, seeks ...[]byte) {
	t.Helper()
	keys := slices.DeleteFunc(slices.Sorted(maps.Keys(s.want)), func(k string) bool { return !r.Contains([]byte(k)) })
	if d == tablespace.Descending {
		slices.Reverse(keys)
	}
	it := s.snapshot.Iterate(r, d)
	defer it.Close()
	check := func(want []string) {
		t.Helper()
		var got []string
		for it.Next() {
			got = append(got, string(it.Key()))
			if string(it.Value()) != s.want[string(it.Key())] {
				t.Fatalf("key %q has the value %.40q", it.Key(), it.Value())
			}
		}
		must(t, it.Err())
		if !slices.Equal(got, want) {
			t.Fatalf("range %q, descending %v, seeks %q: got %q, want %q", r, d, seeks, got, want)
		}
	}
	check(keys)
	for _, seek := range seeks {
		it.Seek(seek)
		check(slices.DeleteFunc(slices.Clone(keys), func(k string) bool {
			return k != string(seek) && k < string(seek) == (d == tablespace.Ascending)
		}))
	}
}

func agreesWithAMap(t *testing.T, store tablespace.Store) {
	random := rand.New(rand.NewPCG(1, 2))
	key := func() []byte {
		k := []byte{"0az"[random.IntN(3)]}
		for range random.IntN(4) {
			k = append(k, "\x00b\xff"[random.IntN(3)])
		}
		return k
	}
	model := map[string]string{}
	states := []state{capture(t, store, model)}
	for round := range 150 {
		var batch tablespace.Batch
		for range random.IntN(12) {
			if k := key(); random.IntN(3) == 0 {
				batch.Delete(k)
				delete(model, string(k))
			} else {
				v := bytes.Repeat(fmt.Append(nil, round), random.IntN(3)*random.IntN(200))
				batch.Put(k, v)
				model[string(k)] = string(v)
			}
		}
		if round%5 == 0 {
			must(t, store.Stage(&batch))
		} else {
			must(t, store.Apply(&batch))
		}
		if round == 100 {
			must(t, store.Compact())
		}
		states = append(states, capture(t, store, model))
		for _, s := range []state{states[random.IntN(len(states))], states[len(states)-1]} {
			ranges := []tablespace.Range{{}, {Start: key()}, {End: key()}, {Start: key(), End: key()}, tablespace.PrefixRange(key())}
			for _, r := range ranges {
				s.checkGet(t, key())
				s.checkWalk(t, r, random.IntN(2) == 0, key(), nil, []byte{0xFF})
			}
		}
	}
	must(t, store.Check())
}

func numbered(n int) []byte { return binary.BigEndian.AppendUint32([]byte("k"), uint32(n)) }

// hugeBatchIsSeenWhole writes more keys than a Badger transaction takes.
func hugeBatchIsSeenWhole(t *testing.T, store tablespace.Store) {
	const keys = 120_000
	stop := make(chan struct{})
	var reader sync.WaitGroup
	defer reader.Wait()
	defer close(stop)
	reader.Go(func() {
		for {
			snapshot, err := store.Snapshot()
			if err != nil {
				t.Error(err)
				return
			}
			first, _ := snapshot.Get(numbered(0))
			last, _ := snapshot.Get(numbered(keys - 1))
			snapshot.Close()
			if !bytes.Equal(first, last) {
				t.Errorf("a snapshot shows %q at the first key and %q at the last", first, last)
				return
			}
			select {
			case <-stop:
				return
			default:
			}
		}
	})
	want := map[string]string{}
	for _, value := range []string{"one", "two"} {
		var batch tablespace.Batch
		batch.Put(numbered(keys-1), []byte("overwritten by the same batch"))
		for n := range keys {
			batch.Put(numbered(n), []byte(value))
			want[string(numbered(n))] = value
		}
		must(t, store.Apply(&batch))
	}
	capture(t, store, want).checkWalk(t, tablespace.Range{}, tablespace.Ascending)
}

func largeValues(t *testing.T, store tablespace.Store) {
	random := rand.NewChaCha8([32]byte{})
	want := map[string]string{}
	var batch tablespace.Batch
	for n, size := range []int{1<<20 - 100, 200 << 10, 1<<20 - 100, 1 << 20, 5 << 20} {
		value := make([]byte, size)
		_, _ = random.Read(value) // never fails
		batch.Put(numbered(n), value)
		want[string(numbered(n))] = string(value)
	}
	must(t, store.Apply(&batch))
	s := capture(t, store, want)
	s.checkGet(t, numbered(4))
	s.checkWalk(t, tablespace.Range{}, tablespace.Descending)
	if size, err := store.Size(); err != nil || size < 8<<20 {
		t.Errorf("Size() = %d, %v after writing more than 8 MiB of noise", size, err)
	}
}

func retireSparesOldSnapshot(t *testing.T, store tablespace.Store) {
	want := map[string]string{"j": "before", "l": "after"}
	for n := range 5000 {
		want[string(numbered(n))] = "retired"
	}
	var batch tablespace.Batch
	for k, v := range want {
		batch.Put([]byte(k), []byte(v))
	}
	must(t, store.Stage(&batch))
	old := capture(t, store, want)
	batch.Reset()
	batch.Retire([]byte("k"))
	must(t, store.Apply(&batch))
	must(t, store.Compact())
	old.checkWalk(t, tablespace.Range{}, tablespace.Ascending)
	now := capture(t, store, map[string]string{"j": "before", "l": "after"})
	now.checkGet(t, numbered(7))
	now.checkWalk(t, tablespace.Range{}, tablespace.Ascending)
}

func refusesBadBatch(t *testing.T, store tablespace.Store) {
	for _, key := range [][]byte{nil, {1}, []byte("!badger!x"), {0xFF}, bytes.Repeat([]byte("k"), tablespace.MaxKeySize+1)} {
		var batch tablespace.Batch
		batch.Put([]byte("good"), nil)
		batch.Put(key, nil)
		if store.Apply(&batch) == nil || store.Stage(&batch) == nil {
			t.Errorf("the key %.20q was accepted", key)
		}
	}
	capture(t, store, nil).checkWalk(t, tablespace.Range{}, tablespace.Ascending)
}

func closed(t *testing.T, store tablespace.Store) {
	late := capture(t, store, nil)
	must(t, store.Close())
	_, snapshotErr := store.Snapshot()
	_, sizeErr := store.Size()
	batch := new(tablespace.Batch)
	for i, err := range []error{snapshotErr, sizeErr, store.Apply(batch), store.Stage(batch), store.Check(), store.Compact()} {
		if !errors.Is(err, tablespace.ErrClosed) {
			t.Errorf("call %d on a closed store: %v", i, err)
		}
	}
	if _, err := late.snapshot.Get([]byte("k")); !errors.Is(err, tablespace.ErrClosed) && !errors.Is(err, tablespace.ErrNotFound) {
		t.Errorf("Get after Close: %v", err)
	}
}
