package ddl

import (
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// The schema PUBLIC is shared: what a user makes in it belongs to that user.

var implicitSchema = dialect.Lifted.Feature("a schema that was not created")

// provideShared makes the schema PUBLIC, if that is the one named and is missing.
func (a *authority) provideShared(name string) error {
	if name != catalog.PublicSchema || a.work.cat.Schema(name) != nil || !a.mode.Allows(implicitSchema) {
		return nil
	}
	if err := a.work.put(&catalog.Schema{Name: name, Owner: catalog.DBA, Shared: true}); err != nil {
		return err
	}
	return a.work.reload()
}

// checkSharedNames keeps a user from hiding a table of the DBA's schema from all
// who look in the shared one first.
func (a *authority) checkSharedNames() error {
	if a.user == catalog.DBA || !a.work.cat.IsOpenToAll(catalog.PublicSchema) {
		return nil
	}
	if err := a.work.reload(); err != nil {
		return err
	}
	return each(a.work.grantables(), func(r catalog.Relation) error {
		name := r.Head().QualifiedName
		hidden := catalog.QualifiedName{Schema: catalog.DBA, Name: name.Name}
		if name.Schema != catalog.PublicSchema || a.work.edit.Found().Relation(name) != nil || a.work.cat.Relation(hidden) == nil {
			return nil
		}
		return sqlerr.New(sqlerr.DuplicateTable, "%s would hide %s from other users", name, hidden).
			WithHint("choose another name, or a schema of your own")
	})
}

// requireWholeSchema is schemaFor for what concerns all tables of a schema.
func (a *authority) requireWholeSchema(at syntax.Node, name string) error {
	schema, err := a.schemaFor(at, name)
	if err != nil || !schema.Shared {
		return err
	}
	return a.requireDBA(at, "keep tablespaces in the shared schema "+name)
}
