package dialect

import (
	"cmp"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// KeepsToManual reports whether the mode has the limitations of the Adabas SQL Server manual.
func (d *Dialect) KeepsToManual() bool { return d.Accepts < Lifted }

// Objection returns the warning for something that the mode's manual forbids,
// and that is accepted all the same because it loses nothing. What is forbidden
// completes the sentence "the manual forbids ...".
func (d *Dialect) Objection(what string) *sqlerr.Error {
	book := cmp.Or(d.book, "Adabas SQL Server Reference Manual")
	return sqlerr.New(sqlerr.Warning, "accepted, though the %s forbids %s", book, what)
}

// NameLengths has the most characters for each kind of name. With 0 there is no limit but Any,
// and without that a mode has no rules for names.
type NameLengths struct {
	Any          int
	Object       int // a schema, user, area, table, view, procedure, index or constraint
	Cursor       int
	AccessModule int // or a module in one
	Segment      int
}

// Flagger is no mode of a session. What it cannot parse, or objects to, is an extension of the standard.
var Flagger = &Dialect{Name: "ANSI", Reserved: grammarWords, Accepts: Standard}
