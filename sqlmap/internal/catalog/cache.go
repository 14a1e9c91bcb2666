package catalog

import (
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/internal/nucleus"
)

// Cache hands out the catalogs of one store. It is safe for concurrent use.
type Cache struct {
	system []*SystemSchema
	// recent holds the catalogs built last, so that transactions on older
	// snapshots do not drive out the present one.
	recent ring
	// private holds those with the uncommitted definitions of some transaction.
	private ring

	mu   sync.Mutex
	last *assembly
}

// NewCache returns an empty cache. Every catalog will have the system schemas.
func NewCache(system ...*SystemSchema) *Cache { return &Cache{system: system, last: new(assembly)} }

// Catalog returns the catalog that a view shows. It writes nothing, and unless
// a definition has changed it reads nothing either. After a change it decodes
// and links only what differs.
func (c *Cache) Catalog(view *nucleus.View) (*Catalog, error) {
	version, kept := view.SchemaVersion(), &c.recent
	if view.ChangesSchema() {
		kept = &c.private
	}
	if catalog := kept.find(version); catalog != nil {
		return catalog, nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if catalog := kept.find(version); catalog != nil {
		return catalog, nil
	}
	entries, err := readEntries(view, c.last.entries)
	if err != nil {
		return nil, err
	}
	c.last = assemble(entries, view.Files(), c.system, c.last)
	catalog := c.last.catalog
	catalog.version = version
	kept.add(catalog)
	return catalog, nil
}

// Of returns the catalog that a transaction sees now, with its own changes.
func (c *Cache) Of(tx *nucleus.Tx) (*Catalog, error) {
	view, err := tx.View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	return c.Catalog(view)
}

// ring holds the last few catalogs that were added to it.
type ring struct {
	catalogs [4]atomic.Pointer[Catalog]
	next     int // the place to fill next; guarded by Cache.mu
}

func (r *ring) add(catalog *Catalog) {
	r.catalogs[r.next].Store(catalog)
	r.next = (r.next + 1) % len(r.catalogs)
}

func (r *ring) find(version uint64) *Catalog {
	for i := range r.catalogs {
		if catalog := r.catalogs[i].Load(); catalog != nil && catalog.version == version {
			return catalog
		}
	}
	return nil
}
