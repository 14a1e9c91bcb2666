package dialect

import "github.com/invertadb/inverta/sqlmap/internal/sqlerr"

// KeepsToManual reports whether the mode has the limitations of the Adabas SQL Server manual.
func (d *Dialect) KeepsToManual() bool { return d.Accepts < Lifted }

// Objection returns the warning for something that the mode's manual forbids,
// and that is accepted all the same because it loses nothing.
func (d *Dialect) Objection(what string) *sqlerr.Error {
	return sqlerr.New(sqlerr.Warning, "%s is not allowed by the manual of %s mode, but is accepted", what, d.Name)
}
