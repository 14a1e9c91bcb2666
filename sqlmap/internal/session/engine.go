package session

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/counter"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/pgcatalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/sysviews"
)

// engine is what the sessions of one store share.
type engine struct {
	start    sync.Once
	catalogs *catalog.Cache
	lastName atomic.Int64

	store    *nucleus.Nucleus
	monitor  monitor
	counters counter.Set
	started  time.Time

	snapshots exportedSnapshots
	leftovers leftovers
	// leaving is locked for reading while a session commits what its client has left open.
	leaving sync.RWMutex

	mu         sync.Mutex
	modeTables map[*dialect.Dialect][]*catalog.Virtual
	sessions   map[int]*Session
	lastID     int
}

func engineOf(store *nucleus.Nucleus) *engine {
	e := nucleus.Shared(store, new(engine))
	e.start.Do(func() {
		e.store, e.sessions, e.modeTables = store, make(map[int]*Session), make(map[*dialect.Dialect][]*catalog.Virtual)
		e.started = time.Now().Truncate(time.Second)
		e.catalogs = catalog.NewCache(append(sysviews.Schemas(e.sessionsView), pgcatalog.SystemSchema())...)
	})
	return e
}

// catalog returns the definitions in the view that a function takes.
func (e *engine) catalog(take func() (*nucleus.View, error)) (_ *catalog.Catalog, err error) {
	defer sqlerr.Catch(&err)
	view, err := take()
	if err != nil {
		return nil, sqlerr.From(err)
	}
	defer view.Close()
	cat, err := e.catalogs.Catalog(view)
	return cat, asSQL(err)
}

func (e *engine) join(s *Session) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.lastID++
	s.id, e.sessions[e.lastID] = e.lastID, s
}

func (e *engine) leave(s *Session) {
	if len(e.all()) == 1 { // the process may end now
		e.counters.GiveBack(s.store)
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	delete(e.sessions, s.id)
}

func (e *engine) all() []*Session {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.SortedFunc(maps.Values(e.sessions), func(a, b *Session) int { return a.id - b.id })
}
