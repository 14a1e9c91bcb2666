// Package session runs SQL statements for one client.
//
// A [Session] has one or more connections, of which one is current. A connection
// has settings, a transaction, cursors, prepared statements and temporary tables,
// each a type of its own. An execution is one run of a statement on a connection:
// dispatch hands it to the function for its kind, which fills a [Result].
package session

import (
	"cmp"
	"context"
	"log/slog"
	"maps"
	"slices"
	"time"

	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/charset"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Options say whose session it is. The zero value is the DBA's, on the machine
// that has the store.
type Options struct {
	User string
	// Settings are the values that the session starts with, and returns to at RESET.
	Settings map[string]string
	// Ceilings are the highest values that anyone but the DBA may give some settings.
	Ceilings map[string]string
	// Remote is set for a client of the server.
	Remote *Remote
}

// Remote describes a client of the server.
type Remote struct {
	Address       string
	ServerAddress string // to which the client has connected
	Trusted       bool   // CONNECT may name a user who has no password
	// Interrupt cancels the running statement, and perhaps ends the session.
	Interrupt func(terminate bool)
}

// Session is one client's state, for one goroutine at a time.
type Session struct {
	id      int
	store   *nucleus.Nucleus
	engine  *engine
	options Options
	started time.Time
	closed  bool
	// confined is set by [Session.Confine].
	confined bool

	connections connections
	variables   variables
	statements  map[string]*Statement // the recent ones, by text
	activity    sharedActivity
	// unreported has the warnings about the settings that the session started
	// with, until the first statement reports them.
	unreported []*sqlerr.Error
}

// New starts a session, which the caller must close. It checks that the user
// exists, but no password.
func New(store *nucleus.Nucleus, options Options) (*Session, error) {
	s := &Session{store: store, engine: engineOf(store), options: options, started: time.Now(), variables: make(variables)}
	cat, err := Catalog(store)
	if err != nil {
		return nil, err
	}
	user, _ := FindUser(cat, cmp.Or(options.User, catalog.DBA))
	c, err := newConnection(s, "", user)
	if err != nil {
		return nil, err
	}
	s.connections = connections{first: c, current: c, named: make(map[string]*connection)}
	for _, name := range slices.Sorted(maps.Keys(options.Settings)) {
		s.unreported = append(s.unreported, c.settings.caveats(name, options.Settings[name], &s.options)...)
	}
	s.noteActivity(nil)
	s.engine.join(s)
	return s, nil
}

// End ends the session in good order. It rolls back what is not committed,
// except that a mode which keeps a transaction open commits it up to its last
// definition. It returns a warning for each transaction that had changes, and
// the first failure to commit.
func (s *Session) End() (warnings []*sqlerr.Error, err error) {
	defer s.Abort()
	s.engine.leaving.RLock()
	defer s.engine.leaving.RUnlock()
	for _, c := range s.connections.all() {
		failed := guard.Run(func() error {
			warning, err := c.leave(context.Background())
			if warning != nil {
				warnings = append(warnings, warning)
			}
			return err
		})
		err = cmp.Or(err, failed)
	}
	return warnings, asSQL(err)
}

// Close is End for a caller that cannot pass the outcome on. That is logged,
// unless there was only something to roll back.
func (s *Session) Close() {
	if !slices.ContainsFunc(s.connections.all(), func(c *connection) bool { return c.work.kept != nil }) {
		s.Abort()
		return
	}
	warnings, err := s.End()
	for _, w := range warnings {
		slog.Warn(w.Message)
	}
	if err != nil {
		slog.Error("the definitions of a session that ended without COMMIT are lost", "error", err)
	}
}

// Abort rolls back all that is not committed, and ends the session. Once that
// has ended, it does nothing.
func (s *Session) Abort() {
	if s.closed {
		return
	}
	for _, c := range s.connections.all() {
		s.connections.drop(c)
	}
	s.engine.leave(s)
	s.closed = true
}

// ID returns the number by which the DBA sees the session.
func (s *Session) ID() int { return s.id }

// User returns the name of the current connection's user.
func (s *Session) User() string { return s.connections.nearest().user }

// Variable returns what INTO last gave a host variable.
func (s *Session) Variable(name string) (types.Value, bool) {
	v, set := s.variables[name]
	return v, set
}

// Setting returns the value of a setting, as SHOW does.
func (s *Session) Setting(name string) (string, error) { return s.connections.nearest().setting(name) }

// Dialect returns the present mode.
func (s *Session) Dialect() *dialect.Dialect { return s.connections.nearest().settings.dialect }

// Charset returns the encoding of the client.
func (s *Session) Charset() *charset.Charset { return s.connections.nearest().settings.charset }

// Zone returns the session's time zone.
func (s *Session) Zone() *time.Location {
	return cmp.Or(s.connections.nearest().settings.zone, time.Local)
}

// HearsWarnings reports whether client_min_messages lets warnings through.
func (s *Session) HearsWarnings() bool {
	return s.connections.nearest().settings.leastMessage <= warnings
}

// IdleTimeout returns how long an open transaction may wait for its client, or 0.
func (s *Session) IdleTimeout() time.Duration { return s.connections.nearest().settings.idleTimeout }

// Catalog returns the latest definitions, with those of the open transaction.
func (s *Session) Catalog() (*catalog.Catalog, error) { return s.connections.nearest().catalog() }

// AwaitLeavers waits until the sessions that are ending have committed what they
// keep. A client of the server does not wait for that, and may be back at once.
func AwaitLeavers(store *nucleus.Nucleus) {
	e := engineOf(store)
	e.leaving.Lock()
	defer e.leaving.Unlock()
}

// Catalog returns the latest committed definitions of a store.
func Catalog(store *nucleus.Nucleus) (*catalog.Catalog, error) {
	return engineOf(store).catalog(store.View)
}

// Relation returns the one that a name means, if the user may know of it.
func (s *Session) Relation(name syntax.Name) (catalog.Relation, error) {
	if s.connections.current == nil {
		return nil, errNoConnection
	}
	return s.connections.current.findRelation(name)
}

func asSQL(err error) error {
	if err == nil {
		return nil
	}
	return sqlerr.From(err)
}
