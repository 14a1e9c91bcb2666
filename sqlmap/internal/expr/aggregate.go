package expr

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// SortKey is one key of an ORDER BY.
type SortKey struct {
	Expr Expr
	types.Order
}

func (k SortKey) String() string {
	text := k.Expr.String()
	if k.Descending {
		text += " DESC"
	}
	switch {
	case k.NullsFirst == k.Descending:
		return text
	case k.NullsFirst:
		return text + " NULLS FIRST"
	}
	return text + " NULLS LAST"
}

// AggregateFunc is an aggregate function.
type AggregateFunc uint8

// The aggregate functions.
const (
	Count AggregateFunc = iota // COUNT(*) if it has no argument
	Sum
	Avg
	Min
	Max
	StringAgg
	ArrayAgg
	BoolAnd
	BoolOr
	VarSamp
	VarPop
	StddevSamp
	StddevPop
	Comoments // of pairs of numbers, for a Gathering
)

var aggregateNames = []string{
	"count", "sum", "avg", "min", "max", "string_agg", "array_agg", "bool_and", "bool_or",
	"var_samp", "var_pop", "stddev_samp", "stddev_pop", "comoments",
}

var aggregateAliases = map[string]AggregateFunc{"every": BoolAnd, "variance": VarSamp, "stddev": StddevSamp}

func (f AggregateFunc) String() string { return aggregateNames[f] }

// LookupAggregate returns the aggregate function with a lower-case name.
func LookupAggregate(name string) (AggregateFunc, bool) {
	if i := slices.Index(aggregateNames[:Comoments], name); i >= 0 {
		return AggregateFunc(i), true
	}
	f, ok := aggregateAliases[name]
	return f, ok
}

// Aggregate is a call of an aggregate function. It is not an Expr: expressions
// refer to its result as a column. Whoever runs it applies Filter, Distinct
// and OrderBy, and hands the values of Args to an Accumulator.
type Aggregate struct {
	Func     AggregateFunc
	Args     []Expr
	Distinct bool
	Filter   Expr // may be nil
	OrderBy  []SortKey
	DataType types.Type

	dialect *dialect.Dialect
}

// Aggregate returns a call of f. The caller adds Distinct, Filter and OrderBy.
func (b *Builder) Aggregate(f AggregateFunc, args []Expr) (*Aggregate, error) {
	want := 1
	if f == StringAgg {
		want = 2
	}
	switch {
	case f == Count && len(args) == 0:
	case len(args) != want:
		return nil, sqlerr.New(sqlerr.UndefinedFunction, "%s takes %s, not %d", f, countOf(want, "argument"), len(args))
	}
	prepare := func(arg Expr) (Expr, error) { return b.aggregateArg(f, arg) }
	if f == StringAgg && args[0].Type().Kind == types.Bytea && b.Dialect.EscapedBytea {
		prepare = func(arg Expr) (Expr, error) { return b.Coerce(arg, byteaType) }
	}
	args, err := mapExprs(args, prepare)
	if err != nil {
		return nil, err
	}
	return &Aggregate{Func: f, Args: args, DataType: b.aggregateType(f, args), dialect: b.Dialect}, nil
}

func countOf(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func (b *Builder) aggregateArg(f AggregateFunc, arg Expr) (Expr, error) {
	kind := arg.Type().Kind
	switch {
	case isNull(arg) && (f == Min || f == Max):
		return arg, nil
	case f == Count || f == Min || f == Max:
		return b.Settle(arg), nil
	case f == StringAgg:
		return b.asText(arg), nil
	case f == ArrayAgg || f == Comoments:
		return b.Settle(arg), nil
	case isBytes(kind):
		return b.aggregateArg(f, b.asNumber(arg))
	case f == BoolAnd || f == BoolOr:
		return b.Condition(arg)
	case kind == types.Interval && (f == Sum || f == Avg):
		return arg, nil
	case kind != types.Unknown && !kind.IsNumber():
		return nil, sqlerr.New(sqlerr.UndefinedFunction, "%s needs numbers, not %s", f, arg.Type())
	case f == Sum || f == Avg:
		return b.infer(arg, types.FreeDecimalType)
	}
	return b.Coerce(arg, types.DoubleType)
}

// sumDigits is what a sum of up to 2^63 values can add to their precision.
const sumDigits = 19

func (b *Builder) aggregateType(f AggregateFunc, args []Expr) types.Type {
	integer := types.BigIntType
	if b.Dialect.IntegerAggregates {
		integer = types.IntegerType
	}
	if f == Count {
		return integer
	}
	t := args[0].Type()
	precision := max(types.DefaultPrecision, t.Precision)
	switch {
	case f == StringAgg:
		return t.Unbounded()
	case f == ArrayAgg && t.Kind != types.Array:
		return types.ArrayOf(t)
	case (f == Min || f == Max) && t.Kind == types.VarChar && b.Dialect.PostgresTypes && !t.Collation.HasLabels():
		return types.Type{Kind: types.Text, Collation: t.Collation}
	case f != Sum && f != Avg, t.Kind == types.Interval, t.IsFree():
		return t
	case t.Kind.IsFloat():
		return types.DoubleType
	case t.Kind == types.BigInt && f == Sum && b.Dialect.PostgresTypes:
		return types.DecimalType(2*sumDigits, 0)
	case t.Kind.IsInteger() && (f == Sum || b.Dialect.IntegerAggregates):
		return types.Type{Kind: max(integer.Kind, t.Kind)}
	case f == Avg && b.Dialect.FixedDecimals && t.Kind.IsDecimal():
		return decimalOrFree(t.Kind, precision, precision-wholeDigits(t))
	case f == Avg:
		return types.FreeDecimalType
	case b.Dialect.FixedDecimals:
		return decimalOrFree(t.Kind, precision, t.Scale)
	}
	return decimalOrFree(t.Kind, max(precision, t.Precision+sumDigits), t.Scale)
}

// Exprs returns every expression of the call: Args, then Filter, then OrderBy.
func (a *Aggregate) Exprs() []Expr {
	return collect(func(f func(Expr) Expr) { a.Map(f) })
}

// Map returns a copy of the call with f applied to each of its expressions.
func (a *Aggregate) Map(f func(Expr) Expr) *Aggregate {
	m, mapped := &mapper{f: f}, *a
	mapped.Args, mapped.Filter, mapped.OrderBy = m.all(a.Args), m.one(a.Filter), slices.Clone(a.OrderBy)
	for i, key := range a.OrderBy {
		mapped.OrderBy[i].Expr = f(key.Expr)
	}
	return &mapped
}

// Equal reports whether a and b are the same call.
func (a *Aggregate) Equal(b *Aggregate) bool {
	return a.Func == b.Func && a.Distinct == b.Distinct && slices.EqualFunc(a.Args, b.Args, Equal) &&
		Equal(a.Filter, b.Filter) && EqualKeys(a.OrderBy, b.OrderBy)
}

// EqualKeys reports whether two lists of sort keys are the same.
func EqualKeys(a, b []SortKey) bool {
	return slices.EqualFunc(a, b, func(a, b SortKey) bool { return a.Order == b.Order && Equal(a.Expr, b.Expr) })
}

// JoinKeys prints sort keys with commas between them.
func JoinKeys(keys []SortKey) string {
	texts := make([]string, len(keys))
	for i, key := range keys {
		texts[i] = key.String()
	}
	return strings.Join(texts, ", ")
}

func (a *Aggregate) String() string {
	text := Join(a.Args)
	if len(a.Args) == 0 {
		text = "*"
	}
	if a.Distinct {
		text = "DISTINCT " + text
	}
	if len(a.OrderBy) > 0 {
		text += " ORDER BY " + JoinKeys(a.OrderBy)
	}
	text = fmt.Sprintf("%s(%s)", a.Func, text)
	if a.Filter != nil {
		text += fmt.Sprintf(" FILTER (WHERE %s)", a.Filter)
	}
	return text
}
