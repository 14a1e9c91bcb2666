// Package expr holds typed SQL expressions and evaluates them over batches.
//
// The binder makes expressions with a Builder, which applies the type rules of
// a dialect and inserts casts. The planner inspects the nodes and derives new
// trees with Rewrite; a node is never changed once it is made, so trees may
// share nodes and serve concurrent runs. An operator compiles an expression
// against the layout of its input into an Evaluator, which belongs to one
// goroutine, and runs it in the Env of a statement.
package expr

import "github.com/invertadb/inverta/sqlmap/internal/types"

// Expr is a pointer to one of the node types of this package.
type Expr interface {
	Type() types.Type
	// String returns the expression as SQL.
	String() string
	// mapChildren returns a copy of the node with f applied to each operand in
	// turn, or the node itself if f changes none.
	mapChildren(f func(Expr) Expr) Expr
}

// ColumnID identifies a column within one statement. IDs are small, dense and
// not negative.
type ColumnID int

// Column reads a column of the input or, if the layout lacks its ID, an outer
// value of the Env.
type Column struct {
	ID       ColumnID
	Name     string // only for printing
	DataType types.Type
}

// Constant is a value. With the unknown type it is NULL or the text of a string
// literal, and takes the type that its context asks for.
type Constant struct {
	Value    types.Value
	DataType types.Type
}

// Param is an argument of the statement, converted to DataType without loss.
type Param struct {
	Index    int // in Env.Params, from 0
	DataType types.Type
}

// CompareOp is a comparison operator.
type CompareOp uint8

// The comparisons. The last two treat NULL as a value and are never NULL.
const (
	Eq CompareOp = iota
	Ne
	Lt
	Le
	Gt
	Ge
	Distinct
	NotDistinct
)

// Flip returns the operator for swapped operands.
func (op CompareOp) Flip() CompareOp {
	return [...]CompareOp{Eq, Ne, Gt, Ge, Lt, Le, Distinct, NotDistinct}[op]
}

// Negate returns the operator that is false where op is true, and true where it is false.
func (op CompareOp) Negate() CompareOp {
	return [...]CompareOp{Ne, Eq, Ge, Gt, Le, Lt, NotDistinct, Distinct}[op]
}

// Holds reports whether op is true of values for which types.Compare gives order.
func (op CompareOp) Holds(order int) bool {
	const below, equal, above = 1, 2, 4
	accepted := [...]uint8{equal, below | above, below, below | equal, above, above | equal, below | above, equal}
	return accepted[op]>>(order+1)&1 != 0
}

// Compare compares two operands. If both read columns, their types are
// types.KeyCompatible. Otherwise they need only suit types.Compare, so that a
// column stays bare beside a constant or parameter of another scale or kind.
type Compare struct {
	Op          CompareOp
	Left, Right Expr
}

// And is the conjunction of two or more conditions. A row reaches a condition
// only if no earlier one was false for it.
type And struct{ Args []Expr }

// Or is the disjunction of two or more conditions. A row reaches a condition
// only if no earlier one was true for it.
type Or struct{ Args []Expr }

// Not negates a condition.
type Not struct{ Arg Expr }

// IsNull is IS NULL, or IS NOT NULL if Negated.
type IsNull struct {
	Arg     Expr
	Negated bool
}

// InList is Arg IN (List...). Each item relates to Arg as in Compare.
type InList struct {
	Arg  Expr
	List []Expr
}

// Like is LIKE, or ILIKE if IgnoreCase. A CHAR is matched with its padding.
type Like struct {
	Arg, Pattern Expr
	Escape       Expr // nil if there is no escape character
	IgnoreCase   bool
	EscapesAny   bool // the escape may stand before any character
}

// Cast converts its operand, as Convert does.
type Cast struct {
	Arg      Expr
	DataType types.Type
	Rules    Conversion
}

// ArithOp is an arithmetic operator.
type ArithOp uint8

// The arithmetic operators.
const (
	Add ArithOp = iota
	Sub
	Mul
	Div
	Mod
)

// Arith is arithmetic on two exact numbers or two floats. That on dates and
// intervals is a Call.
type Arith struct {
	Op          ArithOp
	Left, Right Expr
	DataType    types.Type
}

// Call applies a function to arguments of the types it asked for.
type Call struct {
	Func     *Function
	Args     []Expr
	DataType types.Type
}

// Case gives the first of Thens whose When is true, or equal to Operand if
// there is one. A row reaches only the operands that decide its result.
type Case struct {
	Operand      Expr // may be nil
	Whens, Thens []Expr
	Else         Expr // never nil
	DataType     types.Type
}

// Coalesce gives its first operand that is not NULL, and evaluates no later one.
type Coalesce struct {
	Args     []Expr
	DataType types.Type
}

// The constant conditions.
var (
	True  Expr = NewConstant(types.NewBool(true))
	False Expr = NewConstant(types.NewBool(false))
)

// NewConstant returns v with the type that a literal would have.
func NewConstant(v types.Value) *Constant { return &Constant{Value: v, DataType: v.Type()} }

// NewLiteral returns a string literal, whose type its context decides.
func NewLiteral(text string) *Constant { return &Constant{Value: types.NewText(text)} }

// NewNull returns a NULL of type t, which may be the unknown type.
func NewNull(t types.Type) *Constant { return &Constant{DataType: t} }

func (e *Column) Type() types.Type   { return e.DataType }
func (e *Constant) Type() types.Type { return e.DataType }
func (e *Param) Type() types.Type    { return e.DataType }
func (e *Compare) Type() types.Type  { return types.BooleanType }
func (e *And) Type() types.Type      { return types.BooleanType }
func (e *Or) Type() types.Type       { return types.BooleanType }
func (e *Not) Type() types.Type      { return types.BooleanType }
func (e *IsNull) Type() types.Type   { return types.BooleanType }
func (e *InList) Type() types.Type   { return types.BooleanType }
func (e *Like) Type() types.Type     { return types.BooleanType }
func (e *Cast) Type() types.Type     { return e.DataType }
func (e *Arith) Type() types.Type    { return e.DataType }
func (e *Call) Type() types.Type     { return e.DataType }
func (e *Case) Type() types.Type     { return e.DataType }
func (e *Coalesce) Type() types.Type { return e.DataType }
func (e *Subquery) Type() types.Type { return e.DataType }

// SubqueryKind says what a Subquery makes of its rows.
type SubqueryKind uint8

// The kinds of subquery. IN is Any with Eq, and NOT IN its negation.
const (
	Scalar SubqueryKind = iota
	Exists
	Any
	All
)

// Subquery evaluates a query inside an expression. One without outer columns
// runs at most once in a run; the others once for each combination of outer
// values, as far as a memo of bounded size remembers them.
type Subquery struct {
	Kind SubqueryKind
	// Op and Left belong to Any and All, which compare the row Left with each
	// row of the query. Column i of the query is converted to the type of
	// Left[i], unless the two are types.KeyCompatible.
	Op   CompareOp
	Left []Expr
	// Query is a logical tree until the planner puts a Runnable in its place.
	Query Query
	// Origin is that logical tree once it is planned. Copies of a subquery that
	// runs once share their result by it.
	Origin Query
	// Outer lists every column that the query, or one inside it, reads from
	// outside itself.
	Outer []ColumnID
	// Volatile keeps the results of a query with outer columns from being reused.
	Volatile bool
	DataType types.Type
}

// Query is the query of a Subquery. Its dynamic type is comparable.
type Query interface {
	// Output lists the columns of the query's rows.
	Output() []*Column
}

// Runnable is a planned Query.
type Runnable interface {
	Query
	// NewRunner returns the state for running the query, which one goroutine
	// uses any number of times.
	NewRunner() Runner
}

// Runner runs a subquery.
type Runner interface {
	// Run passes the query's rows to yield until they end or yield returns
	// false. The outer values are set in env. A batch is valid during the call.
	Run(env *Env, yield func(*types.Batch) bool) error
}
