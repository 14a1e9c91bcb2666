package nucleus

import (
	"bytes"
	"sync"
	"time"

	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/tablespace"
)

// followInterval is how far a read-only nucleus may lag behind the writer.
const followInterval = 100 * time.Millisecond

// schemaStampKey holds a value that changes with every commit to a definition
// or a system file, so that a follower knows when to read them again.
var schemaStampKey = tablespace.CounterKey("schema")

// follower is the part of a read-only engine that keeps up with the process
// that writes the store.
type follower struct {
	mu    sync.Mutex
	taken time.Time
	stamp []byte
}

// follow publishes the store's present state, unless the last one is recent.
func (e *engine) follow() error {
	f := e.follower
	if f == nil {
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	now := time.Now()
	if now.Sub(f.taken) < followInterval {
		return nil
	}
	snapshot, err := e.store.Snapshot()
	if err != nil {
		return storageFailure(err)
	}
	next := &state{snapshot: snapshot, segments: e.segmentsFor(snapshot), future: new(history)}
	stamp, err := get(snapshot, schemaStampKey)
	if old := e.current.Load(); err == nil && old != nil && bytes.Equal(stamp, f.stamp) {
		next.catalog, next.schema = old.catalog, old.schema
	} else if err == nil {
		next.schema = e.lastSchema.Add(1)
		next.catalog, err = readCatalog(snapshot)
	}
	if err != nil {
		snapshot.Close()
		return storageFailure(err)
	}
	f.taken, f.stamp = now, stamp
	e.current.Swap(next.share()).release()
	return nil
}

// historic is a snapshot of a store that can go back in time.
type historic interface {
	Continues(earlier tablespace.Snapshot) bool
}

// segmentsFor returns the cache for a follower's next snapshot. In another
// history of the store, the names of segments stand for other records.
func (e *engine) segmentsFor(snapshot tablespace.Snapshot) *records.Cache {
	old := e.current.Load()
	if old == nil {
		return e.segments
	}
	if next, is := snapshot.(historic); is && !next.Continues(old.snapshot) {
		return records.NewCache(e.store)
	}
	return old.segments
}
