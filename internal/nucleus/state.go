package nucleus

import (
	"encoding/binary"
	"errors"
	"sync/atomic"

	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/tablespace"
)

// state is the store as one commit left it. It never changes.
type state struct {
	number   uint64 // see View.StateNumber
	snapshot tablespace.Snapshot
	segments *records.Cache // that of the engine
	catalog  *catalog
	schema   uint64      // see View.SchemaVersion
	future   *history    // the commits that came after
	removals *removalLog // those of the commits that came after
	users    references
}

// acquire returns the latest state, which the caller must release.
func (e *engine) acquire() *state {
	for {
		if s := e.current.Load(); s.users.addIfAlive() {
			return s
		}
	}
}

// share returns s, with one more release due.
func (s *state) share() *state {
	s.users.add()
	return s
}

func (s *state) release() {
	if s != nil && s.users.drop() {
		s.snapshot.Close()
	}
}

// publish makes what the store holds now the latest state.
func (e *engine) publish(c *catalog, schema uint64, future *history) error {
	snapshot, err := e.store.Snapshot()
	if err != nil {
		return err
	}
	s := &state{snapshot: snapshot, segments: e.segments, catalog: c, schema: schema, future: future, removals: e.committer.endOfRemovals()}
	s.number = e.lastState.Add(1)
	e.current.Swap(s.share()).release()
	return nil
}

// recover reads the catalog, and finds the generations that bulk work left
// unfinished when the process ended.
func (e *engine) recover() error {
	snapshot, err := e.store.Snapshot()
	if err != nil {
		return err
	}
	defer snapshot.Close()
	c, err := readCatalog(snapshot)
	if err != nil {
		return err
	}
	for name, counter := range e.counters() {
		value, err := get(snapshot, tablespace.CounterKey(name))
		if err != nil {
			return err
		}
		if len(value) == 8 {
			counter.Store(binary.BigEndian.Uint64(value))
		} else if value != nil {
			return damage("the %s counter has %d bytes", name, len(value))
		}
	}
	err = eachKey(snapshot, tablespace.PendingKeys(), func(key, _ []byte) error {
		retire(&e.claim.unfinished, tablespace.Generation(tablespace.KeyNumber(key)))
		return nil
	})
	if err != nil {
		return err
	}
	if err := e.log.load(snapshot); err != nil {
		return err
	}
	return e.publish(c, e.lastSchema.Add(1), new(history))
}

// counters returns the stored counters by name.
func (e *engine) counters() map[string]*atomic.Uint64 {
	return map[string]*atomic.Uint64{"file": &e.lastFileID, "generation": &e.lastGeneration}
}

func (e *engine) newGeneration() tablespace.Generation {
	return tablespace.Generation(e.lastGeneration.Add(1))
}

func retire(batch *tablespace.Batch, g tablespace.Generation) {
	batch.Retire(g.Prefix())
	batch.Delete(g.PendingKey())
}

// get returns the value of a key, and nil for a key that does not exist.
func get(snapshot tablespace.Snapshot, key []byte) ([]byte, error) {
	value, err := snapshot.Get(key)
	if errors.Is(err, tablespace.ErrNotFound) {
		return nil, nil
	}
	return value, err
}

// eachKey visits a range in order. The bytes are valid during the visit.
func eachKey(snapshot tablespace.Snapshot, keys tablespace.Range, visit func(key, value []byte) error) error {
	it := snapshot.Iterate(keys, tablespace.Ascending)
	defer it.Close()
	for it.Next() {
		if err := visit(it.Key(), it.Value()); err != nil {
			return err
		}
	}
	return it.Err()
}

// references counts the users of something that ends with the last of them.
type references struct{ count atomic.Int64 }

func (r *references) add() { r.count.Add(1) }

// addIfAlive adds a user unless the last one has gone.
func (r *references) addIfAlive() bool {
	for {
		count := r.count.Load()
		if count <= 0 {
			return false
		}
		if r.count.CompareAndSwap(count, count+1) {
			return true
		}
	}
}

// drop removes a user and reports whether it was the last.
func (r *references) drop() bool { return r.count.Add(-1) == 0 }

// bury returns true once, and only while there is no user.
func (r *references) bury() bool { return r.count.CompareAndSwap(0, -1) }
