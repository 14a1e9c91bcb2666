package nucleustest

import (
	"sync/atomic"
	"testing"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/tablespace"
)

// OpenCounting is [Open] for a store that counts the bytes that are read from it by key.
func OpenCounting(t testing.TB) (*nucleus.Nucleus, *atomic.Int64) {
	t.Helper()
	read := new(atomic.Int64)
	n, err := nucleus.OpenStore(countingStore{tablespace.NewMemory(), read})
	return watch(t, n, err), read
}

type countingStore struct {
	tablespace.Store
	read *atomic.Int64
}

func (s countingStore) Snapshot() (tablespace.Snapshot, error) {
	snapshot, err := s.Store.Snapshot()
	return countingSnapshot{snapshot, s.read}, err
}

type countingSnapshot struct {
	tablespace.Snapshot
	read *atomic.Int64
}

func (s countingSnapshot) Get(key []byte) ([]byte, error) {
	value, err := s.Snapshot.Get(key)
	s.read.Add(int64(len(value)))
	return value, err
}
