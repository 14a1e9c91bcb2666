// Package browse finds and reads records for the pages of package web, which
// touch the store in no other way.
//
// What a user may see is decided in one place. A [Visit] has a [File] only for a
// master table that the user may SELECT from, and the File has a [Column] only
// where the user may SELECT that. Whatever reads records or lists here takes a
// Column, and whatever runs SQL runs it as the user, in a session that cannot write.
package browse

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/profile"
	"github.com/invertadb/inverta/internal/viewer"
	"github.com/invertadb/inverta/sqlmap"
)

// The classes of error that are the asker's doing. SQL has its own.
var (
	// ErrNotFound also stands for what the user may not see.
	ErrNotFound = errors.New("not found")
	ErrInvalid  = errors.New("invalid")
)

// refusal is an error of a class, with a message of its own.
type refusal struct {
	class   error
	message string
}

func (r refusal) Error() string { return r.message }
func (r refusal) Unwrap() error { return r.class }

// NotFound returns an error of the class [ErrNotFound].
func NotFound(format string, args ...any) error {
	return refusal{ErrNotFound, fmt.Sprintf(format, args...)}
}

// Invalid returns an error of the class [ErrInvalid].
func Invalid(format string, args ...any) error {
	return refusal{ErrInvalid, fmt.Sprintf(format, args...)}
}

// Store is a store with what its visits share. It is safe for concurrent use.
type Store struct {
	nucleus  *nucleus.Nucleus
	settings map[string]string
	sizes    *surveyor[nucleus.Sizes]
	profiles *surveyor[*profile.File]

	mu       sync.Mutex
	schema   uint64              // the version that catalogs are of
	catalogs map[string]*catalog // by user
}

// NewStore returns a store whose SQL runs with some settings. The caller must close it.
func NewStore(n *nucleus.Nucleus, settings map[string]string) *Store {
	return &Store{nucleus: n, settings: settings, sizes: newSurveyor(n, measure), profiles: newSurveyor(n, readProfile)}
}

// Close ends the work that goes on between visits.
func (s *Store) Close() {
	s.sizes.close()
	s.profiles.close()
}

// Authenticate returns the account of a user who has a password, if it is that one.
func (s *Store) Authenticate(user, password string) (viewer.Account, error) {
	return viewer.Authenticate(s.nucleus, user, password)
}

// Visit is one user's look at one committed state, for one goroutine.
type Visit struct {
	*catalog
	Account viewer.Account

	store   *Store
	session *sqlmap.Session
	view    *nucleus.View
}

// Visit starts a visit, which the caller must close. It asks for no password.
func (s *Store) Visit(user string) (*Visit, error) {
	access, err := viewer.Open(s.nucleus, user, s.settings)
	if err != nil {
		return nil, err
	}
	return &Visit{catalog: s.catalogOf(access), Account: access.Account, store: s, session: access.Session.(*sqlmap.Session), view: access.View}, nil
}

func (s *Store) catalogOf(access *viewer.Access) *catalog {
	s.mu.Lock()
	defer s.mu.Unlock()
	if schema := access.View.SchemaVersion(); schema != s.schema || s.catalogs == nil {
		s.schema, s.catalogs = schema, make(map[string]*catalog)
	}
	user := access.Account.Name
	if s.catalogs[user] == nil {
		s.catalogs[user] = newCatalog(access.Relations())
	}
	return s.catalogs[user]
}

// Close ends the visit.
func (v *Visit) Close() {
	v.view.Close()
	v.session.Close()
}

// Query starts a query or an EXPLAIN, and refuses any other statement. The
// caller must close the result.
func (v *Visit) Query(ctx context.Context, text string) (*sqlmap.Result, error) {
	return v.session.Run(ctx, text)
}

// Count returns the number of a file's records.
func (v *Visit) Count(f *File) (int, error) {
	reader, err := v.view.Reader(f.stored)
	if err != nil {
		return 0, err
	}
	return reader.Count(), nil
}
