package ddl

import (
	"cmp"
	"slices"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// resolver says what the names in a statement mean.
type resolver struct {
	work    *workspace
	report  *report
	mode    mode
	user    string
	schema  string // the default one
	library bind.Library
	newEnv  func() *expr.Env
}

// inMode returns the user's names as stored text of a mode means them, by default the statement's.
func (n *resolver) inMode(mode string) (env bind.Env, err error) {
	env = n.bindEnv(n.user)
	env.Dialect, err = dialect.Lookup(cmp.Or(mode, n.mode.Name))
	return env, err
}

// now returns the time in the session's zone.
func (n *resolver) now() time.Time { return n.newEnv().Now }

func (n *resolver) bindEnv(user string) bind.Env {
	return bind.Env{Context: n.work.ctx, Catalog: n.work.cat, User: user, Schema: n.schema, Dialect: n.mode.Dialect, Library: n.library}
}

// clusterNamed returns the cluster that was declared with a name, or nil. One
// that a statement made comes before a generated one.
func (n *resolver) clusterNamed(name syntax.Name) (found *catalog.Cluster) {
	for _, schema := range n.work.cat.SearchPath(n.schema, name.Schema) {
		for _, t := range n.work.tablesIn(schema) {
			if c := t.Cluster; c.Name == name.Name && !c.Standalone && (found == nil || found.Origin == catalog.Generated) {
				found = c
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// newName returns the name that an object gets: always in the default schema,
// unless the statement says otherwise.
func (n *resolver) newName(name syntax.Name) catalog.QualifiedName {
	return catalog.QualifiedName{Schema: cmp.Or(n.work.cat.SchemaMeant(name.Schema), n.schema), Name: name.Name}
}

// oldName returns the name of an existing relation, as queries resolve it.
func (n *resolver) oldName(name syntax.Name) catalog.QualifiedName {
	return n.work.cat.Qualify(n.schema, name.Schema, name.Name)
}

func noSchema(at syntax.Node, name string) *sqlerr.Error {
	return failAt(at, sqlerr.InvalidSchemaName, "there is no schema %s", name)
}

func nameTaken(at syntax.Node, name catalog.QualifiedName) *sqlerr.Error {
	return failAt(at, sqlerr.DuplicateTable, "%s exists already", name)
}

// relation returns an existing relation, or nil if ifExists excuses its absence.
func (n *resolver) relation(name syntax.Name, ifExists bool) (catalog.Relation, error) {
	qualified := n.oldName(name)
	if relation := n.work.cat.Relation(qualified); relation != nil {
		return relation, nil
	}
	return nil, n.report.skipIf(ifExists, n.work.cat.Undefined(n.user, qualified).At(name.Pos()))
}

// table is relation for a base table.
func (n *resolver) table(name syntax.Name, ifExists bool) (*catalog.Table, error) {
	relation, err := n.relation(name, ifExists)
	if relation == nil {
		return nil, err
	}
	t, ok := n.work.cat.Target(relation).(*catalog.Table)
	if !ok {
		return nil, failAt(name, sqlerr.WrongObjectType, "%s is a %s, not a table", relation.Head().QualifiedName, viewOrSequence(relation))
	}
	return t, nil
}

func viewOrSequence(r catalog.Relation) string {
	if _, is := r.(*catalog.Sequence); is {
		return "sequence"
	}
	return "view"
}

// soundTable is table for one that must fit its file.
func (n *resolver) soundTable(name syntax.Name, ifExists bool) (*catalog.Table, error) {
	t, err := n.table(name, ifExists)
	if t != nil && t.Cluster.Problem != nil {
		return nil, sqlerr.Locate(t.Cluster.Problem, name.Pos())
	}
	return t, err
}

func column(h *catalog.Heading, name syntax.Ident) (*catalog.Column, error) {
	c, err := h.FindColumn(name.Name)
	return c, sqlerr.Locate(err, name.Pos())
}

// columns returns the columns of a list, which must name none twice.
func columns(h *catalog.Heading, names []syntax.Ident) ([]*catalog.Column, error) {
	var found []*catalog.Column
	for _, name := range names {
		c, err := column(h, name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(found, c) {
			return nil, duplicateColumn(name)
		}
		found = append(found, c)
	}
	return found, nil
}

func duplicateColumn(name syntax.Ident) *sqlerr.Error {
	return failAt(name, sqlerr.DuplicateColumn, "column %s is named twice", name.Name)
}

func (n *resolver) database(at syntax.Node, name string) (*catalog.Database, error) {
	if database := n.work.cat.Database(name); database != nil {
		return database, nil
	}
	return nil, noDatabase(at, name).WithHint("CREATE DATABASE %s AS DATABASE NUMBER n gives a database that name", name)
}

// requireShared keeps a stored query from using what only one connection has.
func (n *resolver) requireShared(at syntax.Node, uses []catalog.Use) error {
	return each(uses, func(use catalog.Use) error {
		if !n.work.cat.IsShared(use.QualifiedName) {
			return failAt(at, sqlerr.InvalidObjectDefinition, "a definition cannot use %s, which belongs to this connection or its mode", use.Name)
		}
		return nil
	})
}

// indexedTable returns the table that has the index of a name, or nil.
func (n *resolver) indexedTable(index syntax.Name) *catalog.Table {
	for _, schema := range n.work.cat.SearchPath(n.schema, index.Schema) {
		if t := n.work.tableWithIndex(schema, index.Name); t != nil {
			return t
		}
	}
	return nil
}
