package session

import (
	"context"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/plan"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/write"
)

// compiled is a query or a change, bound and planned.
type compiled struct {
	catalog *catalog.Catalog
	local   *catalog.Local
	user    string
	plain   bool // planned without descriptors
	noHolds bool // bound without its FOR UPDATE
	basis   plan.Basis

	bound  logical.Statement
	query  exec.Operator
	idle   exec.Stream // of query, unless it is in use
	change *write.Statement
	files  []*nucleus.File // those that it changes
}

// compile returns the statement's plan for a view.
func (c *connection) compile(ctx context.Context, st *Statement, view *nucleus.View) (*compiled, error) {
	cat, err := c.session.engine.catalogs.Catalog(view)
	if err != nil {
		return nil, err
	}
	local := c.localNames(st.scope)
	noHolds := c.passesOverHolds(st)
	if p := st.compiled; p != nil && p.catalog == cat && p.local == local && p.user == c.user && p.plain == c.settings.ignoreDescriptors &&
		p.noHolds == noHolds && !p.basis.Stale(view) {
		return p, nil
	}
	for _, user := range []string{c.login, c.user} {
		if cat.User(user) == nil {
			return nil, sqlerr.New(sqlerr.InvalidAuthorization, "user %s has been dropped", user)
		}
	}
	p := &compiled{catalog: cat, local: local, user: c.user, plain: c.settings.ignoreDescriptors, noHolds: noHolds}
	p.bound, err = bind.Statement(c.bindEnv(ctx, cat, st), st.Statement, bind.Options{
		Params: len(st.Params), Declared: st.declared, Cursor: st.cursor, Internal: st.internal, NoHolds: noHolds,
	})
	if err != nil {
		return nil, err
	}
	options := plan.Options{Context: ctx, View: view, Dialect: st.scope.dialect, NextColumn: p.bound.Head().NextColumn, IgnoreDescriptors: p.plain, Basis: &p.basis}
	if query, is := p.bound.(*logical.Query); is {
		p.query, err = plan.Query(query.Root, options)
	} else {
		p.change, err = write.Prepare(p.bound, cat, options)
	}
	if err != nil {
		return nil, err
	}
	if p.change != nil {
		p.files = p.change.Files()
	}
	st.compiled = p
	return p, nil
}

// passesOverHolds reports whether a query runs without the FOR UPDATE of its inner
// queries. A read-only transaction refuses only the statement's own.
func (c *connection) passesOverHolds(st *Statement) bool {
	query, is := st.Statement.(*syntax.Query)
	return is && query.Lock.Mode != syntax.ForUpdate && c.readOnly() && !st.scope.dialect.StrictLocks
}
