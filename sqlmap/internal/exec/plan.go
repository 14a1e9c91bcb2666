package exec

import (
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file lists the operators as the planner sees them. The methods and the
// stream of each are in a file with its kin.

// Definition gives a column its value.
type Definition struct {
	Column *expr.Column
	Value  expr.Expr
}

// Values is a table of expressions, each of its column's type. It may have no
// rows, or rows without columns.
type Values struct {
	Columns []*expr.Column
	Rows    [][]expr.Expr
}

// Generate is a table that a Go function fills, as for a system view.
type Generate struct {
	Title   string
	Columns []*expr.Column
	// Args are evaluated at each Open, and read only outer values.
	Args []expr.Expr
	// Rows passes each row to yield until that returns false. A row has a value
	// for each column, and may be reused once yield has returned.
	Rows func(run *Run, args []types.Value, yield func(row []types.Value) bool) error
}

// Filter keeps the rows for which Condition is true.
type Filter struct {
	Input     Operator
	Condition expr.Expr
	// Columns, unless nil, are the only columns of Input that are passed on.
	Columns []*expr.Column
}

// Project computes its output from each input row. Passing a column on, under
// its own ID or another, copies nothing.
type Project struct {
	Input   Operator
	Columns []Definition
}

// Limit skips Offset rows and passes on at most Count. Each is nil or a BIGINT
// expression that reads no column of Input; NULL counts as absent.
type Limit struct {
	Input         Operator
	Count, Offset expr.Expr
}

// Lock passes on the rows of its input, in order, once the run's Holder holds
// their records. It takes all its holds before it gives a row.
type Lock struct {
	Input   Operator
	Records []RecordColumn
	Wait    LockWait
	Shared  bool // others may hold the records too
	// Count and Offset, as in Limit, say how many rows will be read. It stops
	// after so many, and holds no more.
	Count, Offset expr.Expr
}

// RecordColumn is a column that has the ISNs of a file's records, or NULL.
type RecordColumn struct {
	Table string // for EXPLAIN
	File  *nucleus.File
	ISN   *expr.Column
}

// Gather passes on its input in order, and reads the parts of a big one in
// parallel. It belongs at the root of a plan that will be read to its end; the
// operators that take in all their input do the same by themselves.
type Gather struct{ Input Operator }

// JoinKind says which rows a join keeps.
type JoinKind uint8

// The kinds of join.
const (
	Inner     JoinKind = iota
	Left               // also left rows without a match, beside NULLs
	Right              // also right rows without a match
	Full               // both
	Semi               // each left row that has a match, once
	Anti               // each left row that has none
	RightSemi          // each right row that has a match, once
	RightAnti          // each right row that has none
)

// HashJoin keeps Right in memory and streams Left past it. Two rows match if
// their keys are equal and not NULL, and Condition, unless nil, is true.
// Without keys it is a nested-loop join. It promises no order.
type HashJoin struct {
	Kind        JoinKind
	Left, Right Operator
	// LeftKeys and RightKeys are types.KeyCompatible in pairs.
	LeftKeys, RightKeys []expr.Expr
	Condition           expr.Expr
	// Columns, unless nil, are the only columns passed on. Otherwise those are
	// Left's and then Right's, or in a semi or anti join those of the side it gives.
	Columns []*expr.Column
	// Invariant says that Right and RightKeys give the same rows at every Open
	// in a run (no outer value, WITH query or volatile function), so that they
	// need be read only once.
	Invariant bool
	// Sources are the keys that it offers to the operators in Left.
	Sources []*KeySource
}

// LookupJoin opens Right anew for each row of Left, whose order it keeps. Its
// Kind is Inner, Left, Semi or Anti. Right applies the join's condition itself.
type LookupJoin struct {
	Kind        JoinKind
	Left, Right Operator
	// Outer lists the columns of Left that Right reads, as outer values.
	Outer   []expr.ColumnID
	Columns []*expr.Column // as in HashJoin
}

// Aggregate gives a row per group: the Groups, then the Calls. Without Groups
// it gives exactly one row. It promises no order.
type Aggregate struct {
	Input  Operator
	Groups []Definition
	Calls  []AggregateColumn
}

// AggregateColumn is the result of an aggregate function.
type AggregateColumn struct {
	Column *expr.Column
	Call   *expr.Aggregate
}

// Distinct drops duplicate rows. It promises no order.
type Distinct struct{ Input Operator }

// Sort orders its input; rows with equal keys keep their order.
type Sort struct {
	Input Operator
	Keys  []expr.SortKey
}

// TopN is a Limit above a Sort that keeps only the rows it may need.
type TopN struct {
	Input         Operator
	Keys          []expr.SortKey
	Count, Offset expr.Expr
}

// Window adds the results of window functions to each row of its input, which
// it sorts itself by Partition and Order.
type Window struct {
	Input     Operator
	Partition []expr.Expr
	Order     []expr.SortKey
	Calls     []WindowColumn
}

// WindowColumn is the result of a window function.
type WindowColumn struct {
	Column *expr.Column
	Call   *expr.Window
}

// UnionAll gives the rows of each input in turn. Their columns match Columns by
// position, in number and type. UNION is a Distinct above it.
type UnionAll struct {
	Inputs  []Operator
	Columns []*expr.Column
}

// Intersect is INTERSECT or EXCEPT. Columns are as in UnionAll. It promises no order.
type Intersect struct {
	Except, All bool
	Left, Right Operator
	Columns     []*expr.Column
}

// Common is a query whose rows a run computes once, and only as far as they are read.
type Common struct {
	// ID is the same for all plans of the query in one statement, which share its rows.
	ID    int
	Name  string
	Query Operator
	// Step, if not nil, makes the query recursive: it is run on the rows that
	// the last round added, which a CommonScan inside it reads, until it adds none.
	Step Operator
	All  bool // the recursion keeps duplicate rows
	// Correlated makes each Open of its With forget the rows.
	Correlated bool
}

// With passes on its input, in which a Common is read.
type With struct {
	Common *Common
	Input  Operator
}

// CommonScan reads a Common. Columns match its output by position.
type CommonScan struct {
	Common  *Common
	Columns []*expr.Column
}

// Subquery is the expr.Runnable that runs a plan.
type Subquery struct{ Plan Operator }
