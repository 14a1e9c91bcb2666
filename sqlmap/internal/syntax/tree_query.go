package syntax

import "slices"

// Query is a SELECT or VALUES statement, or a query inside another statement.
type Query struct {
	statement
	With          *With
	Body          QueryBody
	OrderBy       []OrderItem
	Limit, Offset Expr // also from FETCH FIRST; nil if absent
	Lock          Lock
	// Into makes the statement a single-row SELECT. Only a Query that is the
	// whole statement has it.
	Into []HostVariable
	Bulk *Bulk // likewise, for several rows

	Ordered *Ordered
	// Unnamed makes its rows those of the cursor without a name.
	Unnamed bool
	// Reused, from FOR REUSE, keeps them as they are now.
	Reused bool
}

// QueryBody is a *Select, *Values, *SetOperation or, in parentheses, *Query.
type QueryBody interface {
	Node
	isQueryBody()
}

func (*Query) isQueryBody()        {}
func (*Select) isQueryBody()       {}
func (*Values) isQueryBody()       {}
func (*SetOperation) isQueryBody() {}

// HostVariable is a target of INTO. Names are in lower case; Indicator may be "".
type HostVariable struct {
	At
	Name, Indicator string
}

// LockMode is what the FOR clause of a query says.
type LockMode uint8

// The lock modes.
const (
	NoLockClause LockMode = iota
	ForUpdate             // also FOR SHARE
	ForFetchOnly          // also FOR READ ONLY
	Optimistic            // only until the parser has made a Locking of it
)

// Lock is the FOR clause of a query.
type Lock struct {
	At
	Mode   LockMode
	Of     []Name // columns or, as PostgreSQL has it, tables
	NoWait bool
	// Shared lets others hold the rows in the same way, and none of them change one.
	Shared bool
	// SkipLocked leaves out the rows that others hold. It excludes NoWait.
	SkipLocked bool
	// OfAnyQuery marks WITH LOCK, which may also follow a query that merges rows.
	OfAnyQuery bool
	// WholeTables, from ISOLATION LEVEL 3, also keeps others from changing the rest of the tables.
	WholeTables bool
}

// With is a list of named queries.
type With struct {
	At
	Recursive bool
	Queries   []*NamedQuery
}

// NamedQuery is one query of a With.
type NamedQuery struct {
	Ident
	Columns      []Ident
	Query        *Query
	Materialized bool
	// Change is an *Insert, an *Update or a *Delete in the place of Query.
	Change Statement
}

// HasChanges reports whether one of the queries changes data. The clause may be nil.
func (w *With) HasChanges() bool {
	return w != nil && slices.ContainsFunc(w.Queries, func(q *NamedQuery) bool { return q.Change != nil })
}

// NullsOrder says where NULL sorts.
type NullsOrder uint8

// The places of NULL.
const (
	NullsDefault NullsOrder = iota
	NullsFirst
	NullsLast
)

// OrderItem is one sort key.
type OrderItem struct {
	Expr       Expr
	Descending bool
	Nulls      NullsOrder
}

// Select is a query specification.
type Select struct {
	At
	Distinct   bool
	DistinctOn []Expr
	Items      []SelectItem
	From       []TableExpr
	Where      Expr
	GroupBy    []Expr
	Having     Expr
	Windows    []NamedWindow

	DistinctSets bool // GROUP BY DISTINCT: equal grouping sets count once
	Preserve     Name // a table of From whose rows all appear
}

// GroupingKind says how a Grouping makes sets of its items.
type GroupingKind uint8

// The kinds of Grouping.
const (
	GroupingSets GroupingKind = iota // those of each item
	Rollup                           // each leading part of the items
	Cube                             // each selection of them
)

// Grouping is an item of GROUP BY that stands for several sets of keys. There
// and among its Items, a *Row is a list of keys, which may be empty.
type Grouping struct {
	expression
	Kind  GroupingKind
	Items []Expr
}

// SelectItem is a derived column, or a *Star.
type SelectItem struct {
	Expr  Expr
	Alias Ident
}

// NamedWindow is an entry of the WINDOW clause.
type NamedWindow struct {
	Ident
	Window *Window
}

// Values is a table of expressions, whose rows have one length.
type Values struct {
	At
	Rows [][]Expr
}

// SetOperator is UNION, INTERSECT or EXCEPT.
type SetOperator uint8

// The set operators.
const (
	Union SetOperator = iota
	Intersect
	Except
)

func (o SetOperator) String() string { return [...]string{"UNION", "INTERSECT", "EXCEPT"}[o] }

// SetOperation combines two queries.
type SetOperation struct {
	At
	Op          SetOperator
	All         bool
	Left, Right QueryBody
}

// TableExpr is an item of FROM: a *Table, *Derived, *TableFunction or *Join.
type TableExpr interface {
	Node
	isTable()
}

func (*Table) isTable()         {}
func (*Derived) isTable()       {}
func (*TableFunction) isTable() {}
func (*Join) isTable()          {}

// Alias is an optional correlation name, with optional new column names.
type Alias struct {
	Ident
	Columns []Ident
}

// Table names a table, a view or a WITH query.
type Table struct {
	Name
	Alias  Alias
	Sample *Sample // or nil
}

// Sample is TABLESAMPLE.
type Sample struct {
	At
	WholeRecords bool // SYSTEM, and not BERNOULLI
	Percent      Expr
	Seed         Expr // or nil
}

// Derived is a query in place of a table.
type Derived struct {
	At
	Query   *Query
	Lateral bool
	Alias   Alias
}

// TableFunction is a function call in place of a table.
type TableFunction struct {
	At
	Call       *Call
	Beside     []*Call // the further calls of ROWS FROM
	Ordinality bool
	Procedure  bool       // it must be one
	Types      []TypeName // of the columns of Alias, if it gives any
	Alias      Alias
}

// JoinKind says which rows a Join keeps.
type JoinKind uint8

// The kinds of join. CROSS JOIN is an inner join without a condition.
const (
	InnerJoin JoinKind = iota
	LeftJoin
	RightJoin
	FullJoin
)

// Join joins two tables by at most one of Natural, On and Using.
type Join struct {
	At
	Kind        JoinKind
	Left, Right TableExpr
	Natural     bool
	On          Expr
	Using       []Ident
	Alias       Alias // of a join in parentheses
}

// Ordered makes a query on one table give one row, by the order of its key.
type Ordered struct {
	At
	Direction string // "direct", "first", "last", "next" or "prev"
	// The order is first that of an Index or of the one on IndexColumn, if either is named.
	Index, IndexColumn Ident
	// The position is that of IndexValues and Key, or else that of a Cursor, for
	// which the session fills in the ISN.
	IndexValues []Expr
	Key         []Assignment
	Cursor      *Specifier
	ISN         int64
}
