package session

import (
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// A persistent statement is kept in the catalog as text. Storing or removing one
// commits by itself, apart from the session's transaction.

func (id *preparedName) missing() *sqlerr.Error {
	if id.procedure == "" {
		return sqlerr.New(sqlerr.InvalidStatementName, "there is no module %s", id.module)
	}
	return sqlerr.New(sqlerr.InvalidStatementName, "module %s has no procedure %s", id.module, id.procedure)
}

func (x *execution) loadPersistent(id *preparedName) (*Statement, error) {
	cat, err := x.Catalog()
	if err != nil {
		return nil, err
	}
	stored := cat.Statement(id.module, id.procedure)
	switch {
	case stored == nil:
		return nil, id.missing()
	case string(stored.Version) != id.version:
		return nil, sqlerr.New(sqlerr.InvalidStatementName, "procedure %s of module %s has another version", id.procedure, id.module).WithHint("prepare it again")
	}
	mode, err := dialect.Lookup(stored.Mode)
	if err != nil {
		return nil, err
	}
	parsed, err := syntax.Parse(stored.Text, mode)
	if err != nil {
		return nil, err
	}
	st := &Statement{Parsed: *parsed, dialect: mode, schema: stored.DefaultSchema}
	return st, x.throughAccessModule(cat, id.module, st)
}

func (x *execution) editCatalog(work func(*catalog.Edit, *catalog.Catalog) error) error {
	if err := x.checkWritable("a change to a persistent statement"); err != nil {
		return err
	}
	return x.store.Update(x.ctx, func(tx *nucleus.Tx) error {
		edit, err := x.engine.catalogs.Edit(x.ctx, tx)
		if err != nil {
			return err
		}
		return work(edit, edit.Found())
	})
}

func (x *execution) checkOwner(stored *catalog.Statement) error {
	if !catalog.Controls(x.user, stored.Owner) {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "procedure %s of module %s belongs to %s", stored.Procedure, stored.Module, stored.Owner)
	}
	return nil
}

func (x *execution) storePersistent(id *preparedName, st *Statement) error {
	switch {
	case id.module == "" || id.procedure == "":
		return sqlerr.New(sqlerr.InvalidName, "a persistent statement needs the names of a module and a procedure")
	case st.HasSecret():
		return sqlerr.New(sqlerr.FeatureNotSupported, "a persistent statement cannot hold a password")
	}
	return x.editCatalog(func(edit *catalog.Edit, cat *catalog.Catalog) error {
		stored := &catalog.Statement{
			Module: id.module, Procedure: id.procedure, Version: []byte(id.version), Owner: x.user,
			Source: catalog.Source{Text: st.Text, Mode: st.dialect.Name}, DefaultSchema: st.schema,
		}
		if old := cat.Statement(id.module, id.procedure); old != nil {
			if err := x.checkOwner(old); err != nil {
				return err
			}
			stored.ID = old.ID
		}
		return edit.Put(x.ctx, stored)
	})
}

func (x *execution) removePersistent(id *preparedName) error {
	return x.editCatalog(func(edit *catalog.Edit, cat *catalog.Catalog) error {
		var outcome error = id.missing()
		for _, stored := range cat.Statements() {
			if stored.Module != id.module || id.procedure != "" && stored.Procedure != id.procedure {
				continue
			}
			if outcome = x.checkOwner(stored); outcome == nil {
				outcome = edit.Remove(x.ctx, stored)
			}
			if outcome != nil {
				break
			}
		}
		return outcome
	})
}
