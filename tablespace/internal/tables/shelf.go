package tables

import (
	"bytes"
	"sync"

	"github.com/dgraph-io/badger/v4/fb"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"
	"github.com/dgraph-io/ristretto/v2"

	"github.com/invertadb/inverta/tablespace/internal/volume"
)

const (
	blockSize          = 4 << 10
	bloomFalsePositive = 0.01
	indexCacheSize     = 64 << 20
)

// Shelf has the tables of a store that some set still uses. It is safe for concurrent use.
type Shelf struct {
	Dir  volume.Dir
	Keys *Keys // nil unless the store is encrypted

	indexes *ristretto.Cache[uint64, *fb.TableIndex] // decrypted

	mu     sync.Mutex
	tables map[*Table]bool
}

// NewShelf returns an empty shelf, which must be closed.
func NewShelf(dir volume.Dir, keys *Keys) (_ *Shelf, err error) {
	s := &Shelf{Dir: dir, Keys: keys, tables: make(map[*Table]bool)}
	if keys != nil {
		config := ristretto.Config[uint64, *fb.TableIndex]{NumCounters: 1 << 14, MaxCost: indexCacheSize, BufferItems: 64}
		s.indexes, err = ristretto.NewCache(&config)
	}
	return s, err
}

// options leaves compression and caching to the caller, who does both for each value.
func (s *Shelf) options(keyID uint64) (table.Options, error) {
	key, err := s.Keys.dataKey(keyID)
	return table.Options{
		ChkMode:            options.OnBlockRead,
		Compression:        options.None,
		BlockSize:          blockSize,
		BloomFalsePositive: bloomFalsePositive,
		DataKey:            key,
		IndexCache:         s.indexes,
	}, err
}

// add returns a table whose file is not open yet.
func (s *Shelf) add(d Description) *Table {
	t := &Table{Description: d, shelf: s, name: d.Name()}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tables[t] = true
	return t
}

// Inspect returns a table of which nothing is known but its number and data key.
// If its file is damaged, the error comes with a table that only a salvage can use.
func (s *Shelf) Inspect(id, keyID uint64) (*Table, error) {
	t := s.add(Description{ID: id, KeyID: keyID})
	return t, t.read(func(opened *table.Table) error {
		t.describe(opened)
		return nil
	})
}

func (t *Table) describe(opened *table.Table) {
	t.Size = opened.Size()
	t.First = bytes.Clone(y.ParseKey(opened.Smallest()))
	t.Last = bytes.Clone(y.ParseKey(opened.Biggest()))
	t.Newest = opened.MaxVersion()
}

// InMemory returns a table without a file, of at least one entry. They are in
// order of key, and then of falling version.
func (s *Shelf) InMemory(name string, entries []Entry) (*Table, error) {
	settings, err := s.options(0)
	if err != nil {
		return nil, err
	}
	builder := newBuilder(settings)
	defer builder.Close()
	for _, e := range entries {
		builder.Add(y.KeyWithTs(e.Key, e.Version), e.stored(), 0)
	}
	opened, err := table.OpenInMemoryTable(builder.Finish(), 0, &settings)
	if err != nil {
		return nil, err
	}
	t := &Table{shelf: s, name: name, inMemory: true}
	t.describe(opened)
	t.opened.Store(opened)
	return t, nil
}

// Forget closes a table that no set uses, and deletes it if it is obsolete.
func (s *Shelf) Forget(t *Table) {
	s.mu.Lock()
	present := s.tables[t]
	delete(s.tables, t)
	s.mu.Unlock()
	if !present {
		return
	}
	volume.Unmap(t.mapped)
	if t.obsolete.Load() {
		_ = s.Dir.Remove(t.name) // the next writer tries again
	}
}

// Close forgets all tables. Nothing may read one from then on.
func (s *Shelf) Close() {
	s.mu.Lock()
	var all []*Table
	for t := range s.tables {
		all = append(all, t)
	}
	s.mu.Unlock()
	for _, t := range all {
		s.Forget(t)
	}
	s.indexes.Close()
}
