package catalog

import "github.com/invertadb/inverta/sqlmap/internal/sqlerr"

// BlameConstraint returns a copy of an error that names a constraint of the table.
func (t *Table) BlameConstraint(name string, e *sqlerr.Error) *sqlerr.Error {
	return sqlerr.Subject{Schema: t.Schema, Table: t.Name, Constraint: name}.Of(e)
}

// BlameColumn returns a copy of an error that names a column of the table.
func (t *Table) BlameColumn(name string, e *sqlerr.Error) *sqlerr.Error {
	return sqlerr.Subject{Schema: t.Schema, Table: t.Name, Column: name}.Of(e)
}
