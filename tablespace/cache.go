package tablespace

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// cache holds the latest values of keys, ready to use.
//
// Invariant: an entry is the key's value in every visible version from the
// entry's own on. A writer keeps it by updating the cache before it makes its
// version visible. A reader keeps it by adding nothing to a shard that has
// been written since its snapshot.
type cache struct {
	seed   maphash.Seed
	budget *budget
	shards [cacheShards]cacheShard
}

const (
	cacheShards    = 128
	maxCachedValue = 64 << 10
	entryOverhead  = 112
)

type cacheShard struct {
	mu      sync.Mutex
	entries map[string]*cacheEntry
	size    int64
	written uint64 // the latest version that changed a key of this shard
}

type cacheEntry struct {
	value   []byte
	version uint64
	used    bool // since eviction last came by

	// Only of a store in a database:
	absent bool // the key does not exist
	chain  chain
}

// budget is the memory for caching. The nucleus keeps column segments in a form
// of its own, and borrows a share for them.
type budget struct {
	size int64
	lent atomic.Int64
}

func newBudget(o Options) *budget { return &budget{size: cmp.Or(o.CacheSize, defaultCacheSize)} }

func (b *budget) CacheSize() int64 { return b.size }

func (b *budget) LendCache(bytes int64) { b.lent.Store(bytes) }

func (b *budget) perShard() int64 { return (b.size - b.lent.Load()) / cacheShards }

func newCache(b *budget) *cache { return &cache{seed: maphash.MakeSeed(), budget: b} }

// lock returns the shard of a key, locked.
func (c *cache) lock(key []byte) *cacheShard {
	s := &c.shards[maphash.Bytes(c.seed, key)%cacheShards]
	s.mu.Lock()
	return s
}

// get returns the value of a key in a snapshot. On a miss, it reports instead
// whether the value could be added without evicting another.
func (c *cache) get(key []byte, snapshot uint64) (value []byte, hit, room bool) {
	s := c.lock(key)
	defer s.mu.Unlock()
	if e := s.entries[string(key)]; e != nil && e.version <= snapshot {
		e.used = true
		return e.value, true, false
	}
	limit := c.budget.perShard()
	return nil, false, s.size < limit-limit/16 && s.written <= snapshot
}

// offer adds a value of the given version, which a snapshot has read.
func (c *cache) offer(key, value []byte, version, snapshot uint64) {
	s := c.lock(key)
	defer s.mu.Unlock()
	if s.written <= snapshot {
		s.remove(key)
		s.add(key, value, version, c.budget.perShard())
	}
}

// update notes a write of the given version; with keep, also its value.
func (c *cache) update(w Write, version uint64, keep bool) {
	s := c.lock(w.Key)
	defer s.mu.Unlock()
	s.written = version
	s.remove(w.Key)
	if keep && w.Kind == WritePut {
		s.add(w.Key, w.Value, version, c.budget.perShard())
	}
}

// retire notes that a version has retired some prefixes.
func (c *cache) retire(prefixes [][]byte, version uint64) {
	for i := range c.shards {
		s := &c.shards[i]
		s.mu.Lock()
		s.written = version
		for key := range s.entries {
			if slices.ContainsFunc(prefixes, func(prefix []byte) bool { return strings.HasPrefix(key, string(prefix)) }) {
				s.remove([]byte(key))
			}
		}
		s.mu.Unlock()
	}
}

func (c *cache) clear() { c.forget(0) }

// forget empties the cache, because any key may have been written up to a version.
func (c *cache) forget(version uint64) {
	for i := range c.shards {
		s := &c.shards[i]
		s.mu.Lock()
		s.entries, s.size, s.written = nil, 0, max(s.written, version)
		s.mu.Unlock()
	}
}

func entrySize(keyLength int, value []byte) int64 {
	return int64(keyLength + cap(value) + entryOverhead)
}

func (s *cacheShard) remove(key []byte) {
	if e := s.entries[string(key)]; e != nil {
		s.size -= entrySize(len(key), e.value)
		delete(s.entries, string(key))
	}
}

func (s *cacheShard) add(key, value []byte, version uint64, limit int64) {
	size := entrySize(len(key), value)
	if size > min(limit, maxCachedValue) || isSegmentKey(key) {
		return
	}
	// A map is walked from a random place, which serves as a clock's hand.
	for s.size+size > limit {
		for victim, e := range s.entries {
			if !e.used {
				s.size -= entrySize(len(victim), e.value)
				delete(s.entries, victim)
				break
			}
			e.used = false
		}
	}
	if s.entries == nil {
		s.entries = make(map[string]*cacheEntry)
	}
	s.entries[string(key)] = &cacheEntry{value: value, version: version}
	s.size += size
}
