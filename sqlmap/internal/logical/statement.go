package logical

import (
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Statement is a *Query, an *Insert, an *Update, a *Delete, a *Merge or a *Compound.
// Its nodes and each of its expressions may be planned apart. One that is a part of
// another has an empty Header.
type Statement interface {
	Head() *Header
}

// Header is what all statements have.
type Header struct {
	// Params holds the type to describe for each parameter.
	Params []types.Type
	// Indicators maps a parameter to the one that makes it NULL by being negative.
	Indicators map[int]int
	// Results describes the rows of a query, or those of RETURNING.
	Results []Result
	// UntypedParams tells that a parameter stands where nothing gives it a type. Only the modes of the
	// Adabas SQL Server manual set it.
	UntypedParams bool
	// Holds tells that the statement holds records as it has read them, and so needs a transaction.
	Holds bool
	// Addresses tells that the statement reads the ctid of some rows.
	Addresses bool
	// Recalled is a subtable whose rows the statement changes by a ctid that it is given, or nil.
	Recalled *catalog.Table
	// Tables lists those that the statement reads or changes, some perhaps twice.
	Tables []*catalog.Table
	// Views lists those whose definitions went into the statement, each before those that it uses.
	Views []*catalog.View
	// Warnings are about the statement as it is written, and so hold for each run.
	Warnings []*sqlerr.Error
	// NextColumn is the first ID that the statement does not use.
	NextColumn expr.ColumnID
}

// Head returns h.
func (h *Header) Head() *Header { return h }

// Result describes a column that a client receives.
type Result struct {
	Name     string
	Type     types.Type
	NotNull  bool
	Labelled bool // the name is that of a column, or was given with AS
	IsDate   bool // it is a date that the mode shows as a text
	// Relation and Column give the origin of a column that is only passed on;
	// for any other they are nil.
	Relation catalog.Relation
	Column   *catalog.Column
}

// Query is a query. Root outputs the Results and then, if Current is set, the
// position of each row: its SEQNO of each level from 0 to the table's.
type Query struct {
	Header
	Root Node
	// Current is set for a query with FOR UPDATE or of a cursor, if its rows are
	// those of one table.
	Current *Origin
	// Flaw says why the Adabas SQL Server manual would not let those rows be changed, as in "with ORDER BY", or is "".
	Flaw string
}

// Origin is a table with the relation by which a statement named it: the table
// itself or a view of it.
type Origin struct {
	Table *catalog.Table
	Named catalog.Relation
}

// Target is the table that a statement changes.
type Target struct {
	Origin
	// Row gives the columns by which Checks, Returning and a Selection's
	// expressions read a row: Table.Columns, then the SEQNO of each level.
	Row []ScanColumn
	// Checks apply to each row as INSERT or UPDATE leaves it.
	Checks []Check
	// Returning is evaluated on each row as the statement leaves it, or as
	// DELETE found it. It may also read a Selection's Joined columns.
	Returning []expr.Expr
}

// Check is a CHECK constraint or a view's CHECK OPTION.
type Check struct {
	// Violated is true for a row that is refused, with Err.
	Violated expr.Expr
	Err      *sqlerr.Error
}

// Insert stores the rows of Source, which has a column for each of Columns, of
// a type that expr.Builder.Assignable accepts. Defaults that are expressions
// are among them, so any other column is NULL or, with DEFAULT ADABAS, empty.
// A SEQNO that is NULL or not given is generated.
type Insert struct {
	Header
	Target
	Columns []*catalog.Column
	// Source is nil in a Merge, whose Joined columns Returning may then read.
	Source Node
	Joined []*expr.Column
	// Conflict, unless nil, says what becomes of a row whose key the table has.
	Conflict *Conflict
}

// Selection finds the rows that UPDATE or DELETE changes.
type Selection struct {
	// Source outputs each row's SEQNO of each level from 0 to the table's, and
	// then Joined. With FROM or USING a row may come more than once. It is nil
	// if a Merge or a Conflict supplies the rows.
	Source Node
	// Joined lists the columns of other tables that the expressions read.
	Joined []*expr.Column
	// Where is the condition that Source applies, for checking a row again
	// that has changed since. It may be nil.
	Where expr.Expr
	// AsSeen tells that Where is right only in the statement's view. It needs Header.Holds.
	AsSeen bool
	// CurrentOf names the cursor of a positioned statement. The position of its
	// row must then be passed as further arguments, after those of Header.Params.
	CurrentOf *syntax.Specifier
}

// Update changes rows.
type Update struct {
	Header
	Target
	Selection
	Set []Assignment
}

// Assignment gives a column a value, computed from the row as it was.
type Assignment struct {
	Column *catalog.Column
	Value  expr.Expr // nil for DEFAULT ADABAS: the empty value
}

// Delete removes rows.
type Delete struct {
	Header
	Target
	Selection
}
