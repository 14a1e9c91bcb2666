package session

import (
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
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
