package syntax

import "github.com/invertadb/inverta/sqlmap/internal/types"

// Expr is a value expression or a search condition. All are pointers, and
// parentheses leave no node.
type Expr interface {
	Node
	isExpr()
}

type expression struct{ At }

func (expression) isExpr() {}

// LiteralKind tells the constants apart.
type LiteralKind uint8

// The kinds of constant, with what Literal.Text holds for each.
const (
	NullLiteral    LiteralKind = iota
	BooleanLiteral             // "true" or "false"
	NumberLiteral              // as written, with a minus sign if one stood before it
	StringLiteral              // the characters meant
	BinaryLiteral              // a 0 or 1 for each bit, also of H'' and X''
)

// Literal is a constant. DATE '...' and its like are a Cast of a string.
type Literal struct {
	expression
	Kind LiteralKind
	Text string
}

// Param is a value supplied at run time: ?, $n or :name.
type Param struct {
	expression
	Index     int    // from 0; every use of one name has the same
	Name      string // of a host variable, in lower case
	Indicator *Param // if given, a negative value there makes this one NULL
}

// ColumnRef names a column. Table.Name is "" if it is not qualified. A bare
// SEQNO is a ColumnRef too, since a column may have that name.
type ColumnRef struct {
	expression
	Table Name
	Name  string
}

// Seqno is the register SEQNO(Level).
type Seqno struct {
	expression
	Table Name
	Level int
}

// Star is * or table.* in a select list.
type Star struct {
	expression
	Table Name
}

// DefaultValue is the word DEFAULT in place of a value to store.
type DefaultValue struct{ expression }

// Unary is a prefix operator: "+", "-", "~" or "not".
type Unary struct {
	expression
	Op      string
	Operand Expr
}

// Binary is an infix operator, at the operator's position. Comparisons are
// always spelled "=", "<>", "<", "<=", ">" and ">=". The others are "+", "-",
// "*", "/", "%", "div", "mod", "^", "||", "&", "|", "#", "<<", ">>", "~", "~*",
// "!~", "!~*", "&&", "@>", "<@", "->", "->>", "#>", "#>>", "?", "?|" and "?&". "#-" is
// "#" before a minus. What one means can depend on the mode.
type Binary struct {
	expression
	Op          string
	Left, Right Expr
}

// Logical joins two or more conditions with AND, or with OR.
type Logical struct {
	expression
	Or       bool
	Operands []Expr
}

// Is is Operand IS [NOT] Test, where Test is "null", "true", "false" or "unknown".
type Is struct {
	expression
	Operand Expr
	Not     bool
	Test    string
}

// IsDistinct is Left IS [NOT] DISTINCT FROM Right.
type IsDistinct struct {
	expression
	Left, Right Expr
	Not         bool
}

// Between is Operand [NOT] BETWEEN [SYMMETRIC] Low AND High.
type Between struct {
	expression
	Operand, Low, High Expr
	Not, Symmetric     bool
}

// Like is Operand [NOT] LIKE or ILIKE Pattern. Escape may be nil.
type Like struct {
	expression
	Operand, Pattern, Escape Expr
	Not, IgnoreCase          bool
	Symbolic                 bool // it was written with ~~
}

// In is Operand [NOT] IN a Query or, if that is nil, a List, which may be empty.
type In struct {
	expression
	Operand Expr
	Not     bool
	List    []Expr
	Query   *Query
}

// Quantified is Left Op ANY or ALL of a Query or, if that is nil, an Array. Op is a
// comparison or matches a pattern, with LIKE spelled "~~".
type Quantified struct {
	expression
	Op    string
	All   bool
	Left  Expr
	Query *Query
	Array Expr
}

// Exists is EXISTS (Query).
type Exists struct {
	expression
	Query *Query
}

// Subquery is a query in place of a value.
type Subquery struct {
	expression
	Query *Query
}

// Row is (a, b, ...) or ROW(a, ...).
type Row struct {
	expression
	Items []Expr
}

// Array is ARRAY(Query) or, if that is nil, ARRAY[Items].
type Array struct {
	expression
	Items  []Expr
	Query  *Query
	Nested bool // the items are brackets without the word ARRAY
}

// Subscript is Operand[...][...].
type Subscript struct {
	expression
	Operand  Expr
	Brackets []Bracket
}

// Bracket is [High] or, if Slice is set, [Low:High], where either may be nil.
type Bracket struct {
	Low, High Expr
	Slice     bool
}

// Replacement is the value that SET column[...] = Value gives the whole column.
type Replacement struct {
	expression
	Part  *Subscript
	Value Expr
}

// FieldSelection is (Operand).Name or, if All is set, (Operand).*.
type FieldSelection struct {
	expression
	Operand Expr
	Name    string
	All     bool
}

// Case is a CASE expression. Operand and Else may be nil.
type Case struct {
	expression
	Operand Expr
	Whens   []When
	Else    Expr
}

// When is one branch of a Case.
type When struct{ Condition, Result Expr }

// Cast is CAST(Operand AS Type), Operand::Type or a typed literal.
type Cast struct {
	expression
	Operand Expr
	Type    TypeName
	Try     bool // TRY_CAST, which gives NULL for a value that does not convert
}

// TypeName is a data type as written.
type TypeName struct {
	At
	Name   string // in lower case, without schema and arguments
	Schema string // of a type that a user has made, if it was written
	// Type is unknown if Name is none of ours. A DECIMAL without a precision is free.
	// What it means in a mode is for package declare to say.
	Type   types.Type
	Sized  bool // a length or precision was written
	Digits int  // to which a FLOAT of Adabas D is rounded, if those are fewer than a double has
	Array  bool // [] follows
	Quoted bool // the name stood in double quotes
}

// Collate is Operand COLLATE Collation.
type Collate struct {
	expression
	Operand   Expr
	Collation Name
}

// Call is a function call, or a register such as CURRENT_DATE or USER (named
// "current_user"). Calls with keywords for commas become plain ones:
//
//	EXTRACT(f FROM x)            extract('f', x)
//	POSITION(a IN b)             strpos(b, a)
//	SUBSTRING(s FROM a FOR n)    substring(s, a, n)
//	OVERLAY(s PLACING t FROM a)  overlay(s, t, a)
//	TRIM(LEADING c FROM s)       ltrim(s, c), and likewise rtrim and btrim
type Call struct {
	expression
	Name     Name
	Args     []Expr
	Star     bool // the argument is *
	IsUser   bool // it was written as the register USER
	Distinct bool
	OrderBy  []OrderItem // among the arguments, or WITHIN GROUP
	Filter   Expr
	Over     *Window
}

// Window is a window specification. OVER name has only a Base.
type Window struct {
	At
	Base      Ident // the named window that this one builds on
	Partition []Expr
	OrderBy   []OrderItem
	Frame     *Frame
}

// FrameUnit is what the bounds of a Frame count.
type FrameUnit uint8

// The units of a frame.
const (
	FrameRange FrameUnit = iota
	FrameRows
	FrameGroups
)

// Frame is the part of its partition that a window function sees.
type Frame struct {
	At
	Unit       FrameUnit
	Start, End Bound
}

// BoundKind is the kind of a Bound.
type BoundKind uint8

// The kinds of bound, from first to last.
const (
	UnboundedPreceding BoundKind = iota
	Preceding
	CurrentRow
	Following
	UnboundedFollowing
)

// Bound is one end of a Frame. Only Preceding and Following have an Offset.
type Bound struct {
	Kind   BoundKind
	Offset Expr
}

// OuterMark is Operand(+): its table gets NULLs where it has no match.
type OuterMark struct {
	expression
	Operand Expr
}

// SoundsLike is Left [NOT] SOUNDS [LIKE] Right.
type SoundsLike struct {
	expression
	Left, Right Expr
	Not         bool
}

// Shift is Moment + Amount Unit or, if Back, the same with a minus.
type Shift struct {
	expression
	Moment, Amount Expr
	Back           bool
	Unit           string // in the singular, such as "day"
}

// RowNumber is the register ROWNO.
type RowNumber struct{ expression }
