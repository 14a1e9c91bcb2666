package syntax

// Insert is INSERT. The SET form arrives as Columns and one row of Values.
type Insert struct {
	statement
	With       *With
	Table      *Table
	Columns    []*ColumnRef
	Overriding Overriding
	Source     *Query // nil for DEFAULT VALUES, and with Bulk
	Bulk       *Bulk
	Duplicates string // "ignore" or "update", for a row whose key exists
	Conflict   *Conflict
	Returning  []SelectItem
}

// Conflict is ON CONFLICT. Without Key or Constraint it is about every key.
type Conflict struct {
	At
	Key        []Expr
	KeyWhere   Expr // the condition of a partial index
	Constraint Ident
	Set        []Assignment // nil for DO NOTHING
	Where      Expr
}

// Merge is MERGE.
type Merge struct {
	statement
	With      *With
	Table     *Table
	Source    TableExpr
	On        Expr
	Clauses   []*MergeClause
	Returning []SelectItem
}

// MergeClause is a WHEN of MERGE.
type MergeClause struct {
	At
	Matched   bool
	Condition Expr // may be nil
	// Action is an *Insert, an *Update or a *Delete without a table, or nil for DO NOTHING.
	Action Statement
}

// Update is UPDATE. Its VALUES form arrives as one Assignment of a *Row.
type Update struct {
	statement
	With      *With
	Table     *Table
	Set       []Assignment
	From      []TableExpr
	Key       []Assignment // KEY column = value, ...
	Where     Expr
	CurrentOf *Specifier // the cursor of a positioned statement
	Returning []SelectItem
}

// Assignment gives Value to one column, or a *Row or *Subquery to several.
// Columns is empty if the VALUES form names none, which means all.
type Assignment struct {
	Columns []*ColumnRef
	Value   Expr
}

// Delete is DELETE.
type Delete struct {
	statement
	With      *With
	Table     *Table
	Using     []TableExpr
	Key       []Assignment // KEY column = value, ...
	Where     Expr
	CurrentOf *Specifier // the cursor of a positioned statement
	Returning []SelectItem
}

// Bulk is BULK :Array [START Start] [ROWS Rows]. Start counts from 1.
type Bulk struct {
	At
	Array       string
	Start, Rows Expr
}
