package session

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// A persistent statement is kept in the catalog as text. Storing or removing one
// commits by itself, apart from the session's transaction, unless that has
// definitions which are yet to be committed. Then it is one of them.

func (id *preparedName) missing() *sqlerr.Error {
	if id.procedure == "" {
		return sqlerr.New(sqlerr.InvalidStatementName, "there is no module %s", id.module)
	}
	return sqlerr.New(sqlerr.InvalidStatementName, "module %s has no procedure %s", id.module, id.procedure)
}

func loadPersistent(x *execution, id *preparedName) (*Statement, error) {
	cat, err := x.conn.catalog()
	if err != nil {
		return nil, err
	}
	stored := cat.Statement(id.module, id.procedure)
	switch {
	case stored == nil:
		return nil, id.missing()
	case string(stored.Version) != id.version && !id.anyVersion:
		return nil, sqlerr.New(sqlerr.InvalidStatementName, "procedure %s of module %s has another version", id.procedure, id.module).WithHint("prepare it again")
	}
	m, err := chosenAccessModule(x, cat)
	if err != nil {
		return nil, err
	}
	st, err := parsePersistent(stored, m)
	if err != nil || m == nil {
		return st, err
	}
	return st, checkAccessModule(m, id.module, st)
}

// parsePersistent returns a statement as an access module, which may be nil, runs it.
func parsePersistent(stored *catalog.Statement, through *catalog.AccessModule) (*Statement, error) {
	mode, err := dialect.Lookup(stored.Mode)
	if err != nil {
		return nil, err
	}
	parsed, schema, err := stored.Parse(through)
	if err != nil {
		return nil, err
	}
	return &Statement{Parsed: *parsed, scope: scope{dialect: mode, schema: schema, path: stored.Path}, preparedOn: stored.PreparedOn}, nil
}

func editPersistent(x *execution, work func(*catalog.Edit, *catalog.Catalog) error) error {
	if err := x.conn.checkWritable("a change to a persistent statement"); err != nil {
		return err
	}
	return editCatalog(x, x.conn.work.holdsCatalog(), func(tx *nucleus.Tx) error {
		edit, err := x.session.engine.catalogs.Edit(x.ctx, tx)
		if err != nil {
			return err
		}
		return work(edit, edit.Found())
	})
}

func checkOwner(x *execution, stored *catalog.Statement) error {
	if !catalog.Controls(x.conn.user, stored.Owner) {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "procedure %s of module %s belongs to %s", stored.Procedure, stored.Module, stored.Owner)
	}
	return nil
}

func storePersistent(x *execution, id *preparedName, st *Statement) error {
	switch {
	case id.module == "" || id.procedure == "":
		return sqlerr.New(sqlerr.InvalidName, "a persistent statement needs the names of a module and a procedure")
	case st.HasSecret():
		return sqlerr.New(sqlerr.FeatureNotSupported, "a persistent statement cannot hold a password")
	}
	objectToLongNames(x, id)
	return editPersistent(x, func(edit *catalog.Edit, cat *catalog.Catalog) error {
		stored := &catalog.Statement{
			Module: id.module, Procedure: id.procedure, Version: []byte(id.version), Owner: x.conn.user,
			Source: catalog.Source{Text: st.Text, Mode: st.scope.dialect.Name}, DefaultSchema: st.scope.schema, Path: st.scope.path,
			PreparedOn: st.preparedOn,
		}
		if old := cat.Statement(id.module, id.procedure); old != nil {
			if err := checkOwner(x, old); err != nil {
				return err
			}
			stored.ID = old.ID
		}
		return edit.Put(x.ctx, stored)
	})
}

func removePersistent(x *execution, id *preparedName) error {
	return editPersistent(x, func(edit *catalog.Edit, cat *catalog.Catalog) error {
		var outcome error = id.missing()
		for _, stored := range cat.Statements() {
			if stored.Module != id.module || id.procedure != "" && stored.Procedure != id.procedure {
				continue
			}
			outcome = checkOwner(x, stored)
			if outcome == nil {
				outcome = edit.Remove(x.ctx, stored)
			}
			if outcome != nil {
				break
			}
		}
		return outcome
	})
}

// chosenAccessModule returns the one that SET ACCESS MODULE has chosen, or nil.
func chosenAccessModule(x *execution, cat *catalog.Catalog) (*catalog.AccessModule, error) {
	chosen := x.conn.settings.values["access_module"]
	if chosen == "" {
		return nil, nil
	}
	name, err := syntax.ParseName(chosen, x.conn.settings.dialect)
	if err != nil {
		return nil, err
	}
	return findAccessModule(x, cat, name, 0)
}

// findAccessModule returns one that the user may run. Version 0 is the highest.
func findAccessModule(x *execution, cat *catalog.Catalog, name syntax.Name, version int) (*catalog.AccessModule, error) {
	m := cat.AccessModule(catalog.QualifiedName{Schema: cmp.Or(name.Schema, x.conn.scope().schema), Name: name.Name}, version)
	if m == nil {
		return nil, sqlerr.New(sqlerr.UndefinedObject, "there is no access module %s", name)
	}
	if permitted, _ := cat.Permitted(x.conn.user, catalog.MayExecute, m.ID); !permitted && !catalog.Controls(x.conn.user, m.Owner) {
		return nil, sqlerr.New(sqlerr.InsufficientPrivilege, "user %s has no EXECUTE privilege on access module %s", x.conn.user, m.QualifiedName)
	}
	return m, nil
}

// checkAccessModule fails unless an access module may run a persistent statement.
func checkAccessModule(m *catalog.AccessModule, module string, st *Statement) error {
	if !slices.Contains(m.Modules, module) {
		return sqlerr.New(sqlerr.InvalidStatementName, "module %s is not in access module %s", module, m.QualifiedName)
	}
	if query, is := st.Statement.(*syntax.Query); (m.ReadOnly || m.Transient) && (!is || query.With.HasChanges()) {
		return sqlerr.New(sqlerr.ReadOnlyTransaction, "access module %s is READ ONLY", m.QualifiedName)
	}
	return nil
}
