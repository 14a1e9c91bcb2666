package records

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/tablespace"
)

// Cache keeps open segments, with the parts that have been read of them.
//
// A segment is hot once single records are read from it. A scan makes room only
// at the cost of segments that are not, and picks them at random.
//
// The scan of a file that is too large for the cache would so push out each of its
// own segments before the next scan came to it. Most of its segments therefore only
// pass through a full cache, and those that are there stay for several scans.
type Cache struct {
	budget Budget // may be nil
	limit  int64

	full     atomic.Bool // or nearly so
	glimpses glimpses

	mu      sync.RWMutex
	byName  map[segmentName]*cached
	entries []*cached
	size    int64
	cooled  time.Time
	passing []segmentName // the oldest first; some may have gone already
}

// Budget is a store with a cache of its own, whose memory segments share.
type Budget interface {
	CacheSize() int64
	// LendCache tells how much of that the store must now leave to segments.
	LendCache(bytes int64)
}

// segmentName stands for the same bytes in every snapshot.
type segmentName struct {
	generation      tablespace.Generation
	number, edition uint32
}

type cached struct {
	*segment.Segment
	name  segmentName
	cache *Cache
	hot   atomic.Bool
	whole atomic.Bool // a whole record has been read from it

	// Under the cache's lock:
	position int // among its entries, or -1
	size     int64
}

// NewCache returns a cache for the segments of a store.
func NewCache(store tablespace.Store) *Cache {
	c := &Cache{limit: 64 << 20, byName: make(map[segmentName]*cached), cooled: time.Now()}
	if budget, has := store.(Budget); has {
		c.budget, c.limit = budget, budget.CacheSize()/4*3
	}
	return c
}

func (c *Cache) find(name segmentName, scanning bool) *cached {
	c.mu.RLock()
	e := c.byName[name]
	c.mu.RUnlock()
	if e != nil && !scanning && !e.hot.Load() {
		e.hot.Store(true)
	}
	return e
}

// hasWhole reports whether the cache has a segment with about all its parts.
func (c *Cache) hasWhole(name segmentName) bool {
	e := c.find(name, false)
	return e != nil && e.whole.Load()
}

// add returns the entry for a segment, which the cache may lose at any time.
func (c *Cache) add(name segmentName, s *segment.Segment, scanning bool) *cached {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e := c.byName[name]; e != nil {
		return e
	}
	if former := c.byName[segmentName{name.generation, name.number, name.edition - 1}]; former != nil {
		c.removeLocked(former)
	}
	if scanning && c.shouldPassLocked(name) {
		c.passLocked(name)
	}
	e := &cached{Segment: s, name: name, cache: c, position: len(c.entries)}
	e.hot.Store(!scanning)
	c.byName[name] = e
	c.entries = append(c.entries, e)
	c.growLocked(e, s.Memory, scanning)
	return e
}

// shouldPassLocked reports whether a segment that a scan brings is to leave again
// soon. That is the likelier the more of the cache its file has already. Some
// always stay, so that the cache follows when scans turn to other records.
func (c *Cache) shouldPassLocked(name segmentName) bool {
	const oneStaysIn = 4
	if !c.full.Load() || len(c.entries) == 0 {
		return false
	}
	other := c.entries[rand.IntN(len(c.entries))]
	return other.name.generation == name.generation && rand.IntN(oneStaysIn) != 0
}

// passLocked lets a segment take the place of one that has passed through. A few
// are kept, since the parts of a parallel scan share the segments at their ends.
func (c *Cache) passLocked(name segmentName) {
	const kept = 32
	c.passing = append(c.passing, name)
	if len(c.passing) <= kept {
		return
	}
	oldest := c.byName[c.passing[0]]
	c.passing = c.passing[1:]
	if oldest != nil && !oldest.hot.Load() {
		c.removeLocked(oldest)
	}
}

func (c *Cache) grow(e *cached, bytes int, scanning bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e.position >= 0 {
		c.growLocked(e, bytes, scanning)
	}
}

func (c *Cache) growLocked(e *cached, bytes int, scanning bool) {
	e.size += int64(bytes)
	c.size += int64(bytes)
	for c.size > c.limit {
		c.removeLocked(c.victimLocked(e, scanning))
	}
	c.full.Store(c.size > c.limit-c.limit/16)
	if c.budget != nil {
		c.budget.LendCache(c.size)
	}
}

// victimLocked returns the entry that must make room for another to grow.
func (c *Cache) victimLocked(growing *cached, scanning bool) *cached {
	const tries = 8
	for range tries {
		e := c.entries[rand.IntN(len(c.entries))]
		if !e.hot.Load() {
			return e
		}
		if !scanning {
			e.hot.Store(false) // it gets a second chance
		}
	}
	if !scanning || growing.position < 0 || growing.hot.Load() {
		return c.entries[rand.IntN(len(c.entries))]
	}
	// What nobody reads any more must not keep scans out for ever.
	if time.Since(c.cooled) > time.Minute {
		c.cooled = time.Now()
		for _, e := range c.entries {
			e.hot.Store(false)
		}
	}
	return growing
}

func (c *Cache) removeLocked(e *cached) {
	end := len(c.entries) - 1
	last := c.entries[end]
	c.entries[e.position], last.position = last, e.position
	c.entries[end] = nil
	c.entries = c.entries[:end]
	delete(c.byName, e.name)
	c.size -= e.size
	e.position = -1
}
