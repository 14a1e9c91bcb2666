package nucleustest

import (
	"sync/atomic"
	"testing"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/tablespace"
)

// Panics says which calls of a store panic. It stands for a fault of our own.
type Panics struct{ OnRead, OnApply, OnStage atomic.Bool }

// OpenPanicking is [Open] for a store that panics on demand.
func OpenPanicking(t testing.TB) (*nucleus.Nucleus, *Panics) {
	t.Helper()
	panics := new(Panics)
	n, err := nucleus.OpenStore(panickingStore{tablespace.NewMemory(), panics})
	return watch(t, n, err), panics
}

func panicIf(set *atomic.Bool) {
	if set.Load() {
		panic("the store's fault")
	}
}

type panickingStore struct {
	tablespace.Store
	panics *Panics
}

func (s panickingStore) Apply(batch *tablespace.Batch) error {
	panicIf(&s.panics.OnApply)
	return s.Store.Apply(batch)
}

func (s panickingStore) Stage(batch *tablespace.Batch) error {
	panicIf(&s.panics.OnStage)
	return s.Store.Stage(batch)
}

func (s panickingStore) Snapshot() (tablespace.Snapshot, error) {
	snapshot, err := s.Store.Snapshot()
	return panickingSnapshot{snapshot, s.panics}, err
}

type panickingSnapshot struct {
	tablespace.Snapshot
	panics *Panics
}

func (s panickingSnapshot) Get(key []byte) ([]byte, error) {
	panicIf(&s.panics.OnRead)
	return s.Snapshot.Get(key)
}

func (s panickingSnapshot) Iterate(keys tablespace.Range, direction tablespace.Direction) tablespace.Iterator {
	panicIf(&s.panics.OnRead)
	return panickingIterator{s.Snapshot.Iterate(keys, direction), s.panics}
}

type panickingIterator struct {
	tablespace.Iterator
	panics *Panics
}

func (it panickingIterator) Next() bool {
	panicIf(&it.panics.OnRead)
	return it.Iterator.Next()
}
