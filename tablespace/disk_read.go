package tablespace

import (
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/tablespace/internal/tables"
)

type diskSnapshot struct {
	store  *diskStore
	view   *view
	closed atomic.Bool
}

func (s *diskStore) Snapshot() (Snapshot, error) {
	if s.closed.Load() {
		return nil, ErrClosed
	}
	return &diskSnapshot{store: s, view: s.enterView()}, nil
}

func (r *diskSnapshot) Close() {
	if !r.closed.Swap(true) {
		r.store.leaveView(r.view)
	}
}

// inMemory returns the value that a pass has for a key, which is nil for a deletion.
func (l *layers) inMemory(key []byte) (value []byte, found bool) {
	for _, entries := range [...]*memoryTree{l.active, l.frozen} {
		if entries == nil {
			continue
		}
		if e, found := entries.Get(memoryEntry{key: key}); found {
			return e.value, true
		}
	}
	return nil, false
}

func (r *diskSnapshot) Get(key []byte) ([]byte, error) { return r.GetInto(nil, key) }

// GetInto is Get, but may put the value into a buffer of the caller's. The cache
// then does not get it.
func (r *diskSnapshot) GetInto(buffer, key []byte) (value []byte, err error) {
	l := r.view.layers.Load()
	value, found := l.inMemory(key)
	if !found {
		value, found, _ = r.store.cache.get(key, l.tables.Version)
	}
	if !found && len(key) > 0 && key[0] >= firstKeyByte {
		err = r.store.use(func() (err error) {
			value, err = r.fromTables(buffer, key)
			return err
		})
	}
	if value == nil && err == nil {
		return nil, ErrNotFound
	}
	return value, err
}

var frameBuffers = sync.Pool{New: func() any { return new([]byte) }}

// fromTables returns nil for a key that does not exist. No pass of the view has
// the key, so later layers of the view give the same answer as earlier ones.
func (r *diskSnapshot) fromTables(into, key []byte) ([]byte, error) {
	l, alive := r.view.pin()
	if !alive {
		return nil, ErrClosed
	}
	defer l.tables.Release()
	buffer := frameBuffers.Get().(*[]byte)
	defer frameBuffers.Put(buffer)
	e, err := l.tables.Get(key, (*buffer)[:0])
	if err != nil || e.Kind == tables.Deleted {
		return nil, err
	}
	if cap(e.Value) <= 4*maxCachedValue {
		*buffer = e.Value
	}
	if into != nil {
		return unframe(into, key, e.Value)
	}
	value, err := unframe([]byte{}, key, e.Value)
	if err == nil {
		r.store.cache.offer(key, value, e.Version, l.tables.Version)
	}
	return value, err
}

func (r *diskSnapshot) Iterate(keys Range, d Direction) Iterator {
	l, alive := r.view.pin()
	if !alive {
		return &iterator{err: ErrClosed}
	}
	stored := &tableWalker{store: r.store, set: l.tables, cursor: l.tables.Cursor(keys.Start, keys.End, d == Descending)}
	var w walker = stored
	for _, entries := range [...]*memoryTree{l.frozen, l.active} {
		if entries != nil {
			w = &layeredWalker{older: w, recent: memoryWalker{it: entries.Iter(), direction: d}}
		}
	}
	it := newIterator(w, keys, d)
	it.failure = func() error { return stored.err }
	return it
}

// tableWalker walks a set of tables, of which it holds a use.
type tableWalker struct {
	store  *diskStore
	set    *tables.Set
	cursor *tables.Cursor
	buffer []byte
	err    error // why it has ended early
}

func (w *tableWalker) seek(key []byte) bool { return w.move(func() bool { return w.cursor.Seek(key) }) }

func (w *tableWalker) step() bool { return w.move(w.cursor.Next) }

func (w *tableWalker) move(how func() bool) (found bool) {
	w.err = w.store.use(func() error {
		found = how()
		return w.cursor.Err()
	})
	return found
}

func (w *tableWalker) key() []byte { return w.cursor.Entry().Key }

// value fills the cache only while it has room, so that a long scan does not
// evict what point reads need.
func (w *tableWalker) value() (value []byte, err error) {
	e, cache := w.cursor.Entry(), w.store.cache
	value, hit, room := cache.get(e.Key, w.set.Version)
	switch {
	case hit:
	case room:
		if value, err = unframe([]byte{}, e.Key, e.Value); err == nil {
			cache.offer(e.Key, value, e.Version, w.set.Version)
		}
	default:
		value, err = unframe(w.buffer, e.Key, e.Value)
		w.buffer = value
	}
	return value, err
}

func (w *tableWalker) close() {
	w.cursor.Close()
	w.set.Release()
}
