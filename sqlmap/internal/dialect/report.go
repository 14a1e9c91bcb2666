package dialect

import (
	"cmp"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Report returns an error with the codes that the mode gives it. Undone tells
// that it has ended the transaction.
func (d *Dialect) Report(e *sqlerr.Error, undone bool) *sqlerr.Error {
	if d.report == nil || e.Code != 0 {
		return e
	}
	reported := *e
	d.report(&reported, undone)
	return &reported
}

// Shown returns a name as the mode's results and system tables show it.
func (d *Dialect) Shown(name string) string {
	if plain, isTwin := d.TwinOf(name); isTwin {
		return plain
	}
	if d.MainframeNames && name == strings.ToLower(name) {
		return strings.ToUpper(name)
	}
	return name
}

// Twin returns the name in the catalog of a column that is written in quotes and in
// lower case, beside one that has the same name in upper case. It keeps its quotes.
func Twin(name string) string { return `"` + name + `"` }

// TwinOf returns the name whose [Twin] a name is, if it is one in this mode.
func (d *Dialect) TwinOf(name string) (plain string, isTwin bool) {
	if !d.TwinColumns {
		return "", false
	}
	plain = strings.Trim(name, `"`)
	return plain, plain != name && name == Twin(plain)
}

// The ADABAS D manual gives few of its codes; the others stay ours.
func reportAdabasD(e *sqlerr.Error, _ bool) {
	e.Code = map[sqlerr.State]int{sqlerr.UndefinedTable: -4004, sqlerr.LockNotAvailable: 500}[e.State]
}

var idmsStates = map[sqlerr.State]sqlerr.State{
	sqlerr.UniqueViolation: "23501", sqlerr.UndefinedTable: "42500", sqlerr.UndefinedColumn: "42501",
	sqlerr.DuplicateTable: "42502", sqlerr.DuplicateObject: "42502", sqlerr.DuplicateSchema: "42502", sqlerr.DuplicateColumn: "42502",
	sqlerr.InsufficientPrivilege: "42503", sqlerr.InvalidCursorDefinition: "42504", sqlerr.UndefinedObject: "42505", sqlerr.NameTooLong: "42506",
	sqlerr.InvalidTextRepresentation: "22005", sqlerr.DeadlockDetected: sqlerr.SerializationFailure,
	sqlerr.InvalidCursorName: "42504", sqlerr.InvalidForeignKey: "42609", sqlerr.InvalidEscapeSequence: "22019",
	sqlerr.ProgramLimitExceeded: "50002", sqlerr.StatementTooComplex: "50002", sqlerr.DiskFull: "50003", sqlerr.OutOfMemory: "50003",
}

var idmsVarieties = map[sqlerr.Variety]sqlerr.State{
	sqlerr.KeywordAsName: "42507", sqlerr.WrongColumnCount: "42610",
	sqlerr.InvalidType: "42604", sqlerr.NoArguments: "07004",
}

// In IDMS, SQLCODE gives the extent of a failure and not its cause.
func reportIDMS(e *sqlerr.Error, undone bool) {
	e.State = cmp.Or(idmsVarieties[sqlerr.VarietyOf(e)], idmsStates[e.State], map[sqlerr.State]sqlerr.State{"23": "23000"}[e.State[:2]], e.State)
	e.Code = -4
	if undone {
		e.Code = -5
	}
}
