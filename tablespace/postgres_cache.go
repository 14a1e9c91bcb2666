package tablespace

// A store in a database also caches how each value is stored, and that a key does
// not exist: asking the database for that costs as much as asking for a value.

// entry returns what the cache knows of a key in a snapshot.
func (c *cache) entry(key []byte, snapshot uint64) (_ cacheEntry, hit bool) {
	s := c.lock(key)
	defer s.mu.Unlock()
	e := s.entries[string(key)]
	if e == nil || e.version > snapshot {
		return cacheEntry{}, false
	}
	e.used = true
	return *e, true
}

// offerEntry is offer for a whole entry.
func (c *cache) offerEntry(key []byte, e cacheEntry, snapshot uint64) {
	s := c.lock(key)
	defer s.mu.Unlock()
	if s.written > snapshot {
		return
	}
	s.remove(key)
	s.add(key, e.value, e.version, c.budget.perShard())
	if added := s.entries[string(key)]; added != nil {
		*added = e
	}
}
