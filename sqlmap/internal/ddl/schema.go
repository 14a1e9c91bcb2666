package ddl

import (
	"cmp"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// schemas runs the statements about schemas and databases.
type schemas struct {
	work    *workspace
	access  *authority
	report  *report
	mode    mode
	remover *remover
}

func (ss *schemas) createSchema(s *syntax.CreateSchema) error {
	name, owner := s.Name.Name, cmp.Or(s.Owner.Name, ss.access.user)
	// A user's own schema would come with their first table anyway.
	if name != ss.access.user || owner != ss.access.user || !ss.mode.Allows(dialect.Lifted.Feature("creating one's own schema")) {
		if err := ss.access.requireSchemaMaker(s); err != nil {
			return err
		}
	}
	if err := ss.access.requireMember(s.Owner, owner); err != nil {
		return err
	}
	if ss.work.cat.Schema(name) != nil {
		return ss.report.skipIf(s.IfNotExists, failAt(s.Name, sqlerr.DuplicateSchema, "schema %s exists already", name))
	}
	schema := &catalog.Schema{Name: name, Owner: owner, Shared: name == ss.mode.DefaultSchema && owner == catalog.DBA}
	if err := ss.work.put(schema); err != nil || schema.Shared || !ss.mode.PrivateSchemas {
		return err
	}
	return ss.work.put(&catalog.Restriction{Subject: schema.ID, Privilege: catalog.MayUse})
}

func (ss *schemas) dropSchema(s *syntax.Drop, name syntax.Name) error {
	schema := ss.work.cat.Schema(name.Name)
	if !ss.mode.PrivateSchemas || schema != nil && !ss.access.controls(schema.Owner) {
		if err := ss.access.requireDBA(s, "drop a schema"); err != nil {
			return err
		}
	}
	switch {
	case schema == nil && name.Name == ss.mode.DefaultSchema:
		return nil // nothing has needed it yet
	case schema == nil:
		return ss.report.skipIf(s.IfExists, noSchema(name, name.Name))
	case schema.System || schema.Name == catalog.DBA:
		return failAt(name, sqlerr.InsufficientPrivilege, "schema %s belongs to the system, and cannot be dropped", schema.Name)
	case s.Cascade:
		if err := ss.mode.lifted(s, "DROP SCHEMA with CASCADE"); err != nil {
			return err
		}
	}
	return ss.remover.removeSchema(name, schema, s.Cascade)
}
