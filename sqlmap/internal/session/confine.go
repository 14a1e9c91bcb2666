package session

import (
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/pgcatalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// Confined is the one state that a confined session reads.
type Confined struct {
	View    *nucleus.View // which the caller must close
	Catalog *catalog.Catalog
	Login   *catalog.User
}

// Confine puts a new session into a read-only transaction on one snapshot, for
// good: it then runs only queries, so nothing can end that or change a setting.
func (s *Session) Confine() (Confined, error) {
	c := s.connections.first
	s.confined = true
	c.work.explicit = true
	c.work.modes = syntax.TransactionModes{Isolation: syntax.RepeatableRead, ReadOnly: true}
	view, err := c.view()
	if err != nil {
		return Confined{}, sqlerr.From(err)
	}
	cat, err := s.engine.catalogs.Catalog(view)
	if err == nil && cat.User(c.login) == nil {
		err = sqlerr.New(sqlerr.InvalidAuthorization, "user %s has been dropped", c.login)
	}
	if err != nil {
		view.Close()
		return Confined{}, sqlerr.From(err)
	}
	return Confined{View: view, Catalog: cat, Login: cat.User(c.login)}, nil
}

func errOnlyQueries() error {
	return sqlerr.New(sqlerr.ReadOnlyTransaction, "only a single query can run here, and nothing can be changed")
}

// isPlainQuery reports whether a statement does nothing but return rows or a plan.
// Changes within a query are for the read-only transaction to refuse.
func isPlainQuery(statement syntax.Statement) bool {
	switch s := statement.(type) {
	case *syntax.Query:
		return len(s.Into) == 0 && !s.Unnamed
	case *syntax.Explain:
		return s.Table == "" && isPlainQuery(s.Statement)
	}
	return false
}

// library returns the functions that the session's queries may call.
func (s *Session) library() bind.Library {
	if s.confined {
		return confinedLibrary{library{s}}
	}
	return library{s}
}

// confinedLibrary refuses each function of the session that is not known to be
// harmless, since those change settings, take locks, draw numbers or end other sessions.
type confinedLibrary struct{ library }

func (l confinedLibrary) Function(cat *catalog.Catalog, name string) []*expr.Function {
	signatures := l.library.Function(cat, name)
	switch name {
	case "current_setting", "pg_backend_pid", "pg_sleep", "version":
		return signatures
	}
	if signatures == nil || pgcatalog.Function(cat, l.library, name) != nil {
		return signatures
	}
	refuse := func(*expr.Builder, []expr.Expr) (expr.Expr, error) { return nil, errOnlyQueries() }
	refusals := make([]*expr.Function, len(signatures))
	for i, f := range signatures {
		refusals[i] = &expr.Function{Name: name, Params: f.Params, Optional: f.Optional, Variadic: f.Variadic, Expand: refuse}
	}
	return refusals
}
