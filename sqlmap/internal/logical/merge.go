package logical

import (
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

// Conflict is ON CONFLICT.
type Conflict struct {
	// Indexes lists the unique indexes that count.
	Indexes []*catalog.Index
	// Checked lists those that count and that SQL keeps unique.
	Checked []*catalog.Index
	// ByPosition tells that a row conflicts with the one that has its SEQNOs.
	ByPosition bool

	// Proposed has a column for each of the table's, with the row that was not stored.
	Proposed []*expr.Column
	// Omitted has the value of each of those that the Insert does not list.
	Omitted []expr.Expr
	// Checks apply to the proposed row.
	Checks []Check

	// Update is nil for DO NOTHING. Its Joined columns are Proposed.
	Update *Update
	// Hidden is true for a row of Update's target that the view does not show. It may be nil.
	Hidden expr.Expr
}

// Merge passes each row of Source to one of Actions.
type Merge struct {
	Header
	Target
	// Source outputs the SEQNO of each level of the matching row, or NULLs, then the
	// index of the action, or NULL for none, and then Joined.
	Source  Node
	Joined  []*expr.Column
	Actions []MergeAction
}

// MergeAction is an *Insert, an *Update or a *Delete that has no source of its own.
type MergeAction struct {
	Statement
	// Row has the values for an Insert, which read the Merge's Joined columns.
	Row []expr.Expr
}

// Compound is a statement with WITH queries that change data. Each of Steps runs
// once and to its end, in order, and then Main. All read the same state.
type Compound struct {
	Header
	Steps []Step
	Main  Statement
}

// Step is a WITH query that changes data.
type Step struct {
	Change Statement
	// Rows gets the rows of RETURNING, in the place of those of its query. Without
	// RETURNING it is nil.
	Rows *Common
}
