package counter_test

import (
	"bytes"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/counter"
)

type fixture struct {
	t        *testing.T
	store    *nucleus.Nucleus
	sequence *catalog.Sequence
}

func newFixture(t *testing.T) fixture {
	store, err := nucleus.OpenMemory()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	return fixture{t, store, &catalog.Sequence{Increment: 1, Min: 1, Max: math.MaxInt64, First: 1, Counter: counter.NewName("")}}
}

// draw takes some numbers, and returns the last.
func (f fixture) draw(from *counter.Set, count int) (last int64) {
	for range count {
		var err error
		if last, err = from.Next(f.t.Context(), f.store, new(catalog.Catalog), f.sequence); err != nil {
			f.t.Error(err)
		}
	}
	return last
}

// A new Set is what a process has after a crash.
func TestNoNumberComesTwiceAfterACrash(t *testing.T) {
	f, last := newFixture(t), int64(0)
	for _, count := range []int{1, 1, 32, 33, 34, 98, 99, 20000, 1} {
		set := new(counter.Set)
		if first := f.draw(set, 1); first <= last || first > last+4097 {
			t.Fatalf("%d follows %d", first, last)
		}
		last = f.draw(set, count)
	}
}

func TestAnOrderlyEndSkipsNothing(t *testing.T) {
	f, set := newFixture(t), new(counter.Set)
	f.draw(set, 5)
	set.GiveBack(f.store)
	if next := f.draw(set, 1); next != 6 {
		t.Errorf("the same process goes on with %d", next)
	}
	if next := f.draw(new(counter.Set), 1); next <= 6 {
		t.Errorf("after a crash, %d comes again", next)
	}
	f, set = newFixture(t), new(counter.Set)
	f.draw(set, 5)
	set.GiveBack(f.store)
	if next := f.draw(new(counter.Set), 1); next != 6 {
		t.Errorf("the next process goes on with %d", next)
	}
}

func TestABackupKeepsTheCount(t *testing.T) {
	f, restored := newFixture(t), newFixture(t)
	restored.sequence = f.sequence
	stale := new(counter.Set)
	restored.draw(stale, 2)
	last := f.draw(new(counter.Set), 500)
	var backup bytes.Buffer
	if _, err := f.store.Backup(t.Context(), &backup); err != nil {
		t.Fatal(err)
	}
	if _, err := restored.store.Restore(t.Context(), &backup, true); err != nil {
		t.Fatal(err)
	}
	stale.GiveBack(restored.store) // it must not put its old count over the restored one
	if next := restored.draw(stale, 1); next <= last {
		t.Errorf("%d comes again", next)
	}
}

func TestConcurrentDrawsDiffer(t *testing.T) {
	const drawers, each = 8, 500
	f, set := newFixture(t), new(counter.Set)
	numbers := make([]int64, drawers*each)
	var all sync.WaitGroup
	for own := range slices.Chunk(numbers, each) {
		all.Go(func() {
			for i := range own {
				own[i] = f.draw(set, 1)
			}
			set.GiveBack(f.store)
		})
	}
	all.Wait()
	slices.Sort(numbers)
	for i, n := range numbers {
		if n != int64(i+1) {
			t.Fatalf("number %d is %d", i+1, n)
		}
	}
}
