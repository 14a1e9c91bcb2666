// Package logical is the bound form of a statement: a tree of relational
// operations over typed expressions, with every name resolved and every
// privilege checked. It says what to compute; package plan decides how.
//
// Every column has an ID that is unique in its statement, and is defined by
// exactly one node. A view or WITH query that is inlined twice is bound twice.
// An expression may refer to the columns of its node's inputs and, inside a
// subquery or on the right of a lateral join, to those of the enclosing query.
// The Query of an expr.Subquery is a Node.
package logical

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Node is a relational operation. The planner never changes the tree.
type Node interface {
	// Output lists the columns of the node's rows.
	Output() []*expr.Column
}

// Scan reads a master table or a subtable. It may list any columns in any
// order; those that nothing uses cost nothing.
type Scan struct {
	Table   *catalog.Table
	Alias   string // the correlation name, if there is one
	Columns []ScanColumn
}

// ScanColumn is a column of a table, or a register from catalog.Seqno.
type ScanColumn struct {
	Column *expr.Column
	Source *catalog.Column
}

// Generate is a table that a Go function fills: a system view or a table function.
type Generate struct {
	Title   string
	Columns []*expr.Column
	Args    []expr.Expr
	// Rows passes each row to yield until that returns false.
	Rows func(env *expr.Env, args []types.Value, yield func(row []types.Value) bool) error
	// Narrow takes the place of Args and Rows in a table that can leave things out.
	Narrow *Narrowing
}

// Narrowing makes only a part of a table.
type Narrowing struct {
	// Key is the position of the column by which rows can be found, or -1.
	Key int
	// Size and Keys estimate the rows and their keys. They are 0 unless rows are found by their key at once.
	Size, Keys int
	// InOrder says that clients expect the rows as they are listed, without ORDER BY.
	InOrder bool
	// Rows gives the columns at some positions. If it gets a key, it may leave out the rows with another.
	Rows func(env *expr.Env, columns []int, key []types.Value, yield func(row []types.Value) bool) error
}

// Values is a table of expressions. SELECT without FROM reads one row with no columns.
type Values struct {
	Columns []*expr.Column
	Rows    [][]expr.Expr
}

// Filter keeps the rows for which Condition is true.
type Filter struct {
	Input     Node
	Condition expr.Expr
}

// Definition gives a new column its value.
type Definition struct {
	Column *expr.Column
	Value  expr.Expr
}

// Project computes its output from each input row. A Definition whose Value is
// its own Column passes an input column on.
type Project struct {
	Input   Node
	Columns []Definition
}

// JoinKind says which rows a join keeps.
type JoinKind int

// The kinds of join. A cross join is an inner join without a condition, and a
// right join a left join with its sides exchanged.
const (
	Inner JoinKind = iota
	Left
	Full
	Semi // left rows that have a match; made by the planner
	Anti // left rows that have none; made by the planner
)

// Join pairs the rows for which On is true. On may be nil. In an inner or left
// join, Right may refer to the columns of Left (LATERAL).
type Join struct {
	Kind        JoinKind
	Left, Right Node
	On          expr.Expr
}

// Aggregate gives a row per group: the Groups, then the Calls. Without Groups
// it gives exactly one row. A group may pass a column on, as in Project.
type Aggregate struct {
	Input  Node
	Groups []Definition
	Calls  []AggregateColumn
}

// AggregateColumn is the result of an aggregate function.
type AggregateColumn struct {
	Column *expr.Column
	Call   *expr.Aggregate
}

// Window adds the results of window functions that share a partitioning and
// an order to each input row.
type Window struct {
	Input     Node
	Partition []expr.Expr
	Order     []expr.SortKey
	Calls     []WindowColumn
}

// WindowColumn is the result of a window function.
type WindowColumn struct {
	Column *expr.Column
	Call   *expr.Window
}

// Distinct drops duplicate rows.
type Distinct struct{ Input Node }

// Sort orders its input. Project, Filter and Limit above it keep the order.
type Sort struct {
	Input Node
	Keys  []expr.SortKey
}

// Limit skips Offset rows and passes on at most Count. Each is a BIGINT
// expression without columns of Input, or nil.
type Limit struct {
	Input         Node
	Count, Offset expr.Expr
}

// Lock passes on the rows of its input once it holds their records (FOR UPDATE).
// It keeps their order. Without Records it does nothing.
type Lock struct {
	Input   Node
	Records []Record
	// NoWait fails at a record that another transaction holds, and SkipLocked
	// leaves out its rows. Otherwise the statement waits for it.
	NoWait, SkipLocked bool
	Shared             bool // as FOR SHARE asks
}

// Record is a column that has the ISNs of a table's records, or NULL.
type Record struct {
	Table *catalog.Table
	ISN   *expr.Column
}

// SetKind is a set operator.
type SetKind int

// The set operators.
const (
	Union SetKind = iota
	Intersect
	Except
)

// SetOperation combines two tables whose outputs match Columns by position,
// in number and type.
type SetOperation struct {
	Kind        SetKind
	All         bool
	Left, Right Node
	Columns     []*expr.Column
}

// Common is a query that is computed once however often it is read: a WITH
// query that is recursive, volatile or MATERIALIZED, or a WITH query or view
// that is too large to be inlined at each use.
type Common struct {
	// ID tells it from the others of its statement, also in parts that are
	// planned apart.
	ID    int
	Name  string
	Query Node
	// Step, if not nil, makes the query recursive: it is run on the rows that
	// the last round added, which a CommonScan inside it reads, until it adds none.
	Step Node
	All  bool // the recursion keeps duplicate rows

	// Outer lists the columns that the query reads from outside itself.
	Outer []expr.ColumnID
	// Volatile is what HasVolatile says of the query.
	Volatile bool
	// Correlated tells that the query reads outer columns, or the last round of
	// a recursion around it. Its rows then last from one start of its With to
	// the next. Those of any other last for the whole statement.
	Correlated bool
}

// With marks where a Common was written. Only a correlated one needs it.
type With struct {
	Common *Common
	Input  Node
}

// CommonScan reads a WITH query. Columns match its output by position.
type CommonScan struct {
	Common  *Common
	Columns []*expr.Column
}

func (n *Scan) Output() []*expr.Column {
	return columnsOf(n.Columns, func(c ScanColumn) *expr.Column { return c.Column })
}

func (n *Project) Output() []*expr.Column { return defined(n.Columns) }

func (n *Join) Output() []*expr.Column {
	if n.Kind == Semi || n.Kind == Anti {
		return n.Left.Output()
	}
	return slices.Concat(n.Left.Output(), n.Right.Output())
}

func (n *Aggregate) Output() []*expr.Column {
	return append(defined(n.Groups), columnsOf(n.Calls, func(c AggregateColumn) *expr.Column { return c.Column })...)
}

func (n *Window) Output() []*expr.Column {
	return slices.Concat(n.Input.Output(), columnsOf(n.Calls, func(c WindowColumn) *expr.Column { return c.Column }))
}

func (n *Values) Output() []*expr.Column       { return n.Columns }
func (n *Generate) Output() []*expr.Column     { return n.Columns }
func (n *Filter) Output() []*expr.Column       { return n.Input.Output() }
func (n *Distinct) Output() []*expr.Column     { return n.Input.Output() }
func (n *Sort) Output() []*expr.Column         { return n.Input.Output() }
func (n *Limit) Output() []*expr.Column        { return n.Input.Output() }
func (n *Lock) Output() []*expr.Column         { return n.Input.Output() }
func (n *SetOperation) Output() []*expr.Column { return n.Columns }
func (n *With) Output() []*expr.Column         { return n.Input.Output() }
func (n *CommonScan) Output() []*expr.Column   { return n.Columns }

func defined(definitions []Definition) []*expr.Column {
	return columnsOf(definitions, func(d Definition) *expr.Column { return d.Column })
}

func columnsOf[T Definition | ScanColumn | AggregateColumn | WindowColumn](items []T, column func(T) *expr.Column) []*expr.Column {
	columns := make([]*expr.Column, len(items))
	for i, item := range items {
		columns[i] = column(item)
	}
	return columns
}
