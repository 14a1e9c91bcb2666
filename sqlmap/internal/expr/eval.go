package expr

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Evaluator evaluates one expression over batches of one layout. It serves one
// goroutine at a time, for any number of runs. What it returns is read-only and
// valid until its next call or until the batch changes: it may be a vector of
// the batch itself. A list of rows is in strictly ascending order.
type Evaluator struct {
	root   kernel
	filter filter // made when first needed
}

// Compile prepares e for batches whose columns have the IDs in layout.
func Compile(e Expr, layout []ColumnID) *Evaluator {
	return &Evaluator{root: (&compiler{layout: layout}).compile(e)}
}

// CompileAll compiles each of the expressions.
func CompileAll(exprs []Expr, layout []ColumnID) []*Evaluator {
	c, evaluators := &compiler{layout: layout}, make([]*Evaluator, len(exprs))
	for i, e := range exprs {
		evaluators[i] = &Evaluator{root: c.compile(e)}
	}
	return evaluators
}

// Eval returns the expression's value for each row of b.
func (ev *Evaluator) Eval(env *Env, b *types.Batch) (*types.Vector, error) {
	return ev.EvalRows(env, b, AllRows(b.Len))
}

// EvalRows returns a value for each of the listed rows, and evaluates no other.
func (ev *Evaluator) EvalRows(env *Env, b *types.Batch, rows []int32) (*types.Vector, error) {
	return ev.root.eval(input{env, b}, rows)
}

// Filter returns the rows of b for which the condition is true.
func (ev *Evaluator) Filter(env *Env, b *types.Batch) ([]int32, error) {
	return ev.FilterRows(env, b, AllRows(b.Len))
}

// FilterRows returns those of the listed rows for which the condition is true.
func (ev *Evaluator) FilterRows(env *Env, b *types.Batch, rows []int32) ([]int32, error) {
	if ev.filter == nil {
		ev.filter = filterOf(ev.root)
	}
	return ev.filter.keep(input{env, b}, rows)
}

// Evaluate returns the value of an expression whose columns, if any, are outer
// values. For a constant, a parameter or a column it allocates nothing.
func Evaluate(env *Env, e Expr) (types.Value, error) {
	switch e := e.(type) {
	case *Constant:
		return e.Value, nil
	case *Column:
		return env.Outer(e.ID), nil
	case *Param:
		if e.Index >= len(env.Params) {
			return types.Null, sqlerr.New(sqlerr.WrongParameterCount, "there is no argument for parameter %s", e)
		}
		v, err := env.argument(e)
		return v, Within("parameter", e, err)
	case *Cast:
		v, err := Evaluate(env, e.Arg)
		if err != nil {
			return v, err
		}
		return Convert(env, v, e.DataType, e.Rules)
	}
	return single(env, (&compiler{}).compile(e))
}

var oneRow = &types.Batch{Len: 1}

// single evaluates a kernel that reads no column of its input.
func single(env *Env, k kernel) (types.Value, error) {
	v, err := k.eval(input{env, oneRow}, AllRows(1))
	if err != nil {
		return types.Null, err
	}
	return v.Value(0), nil
}

// Within puts the kind and name of an object before the message of err, which
// may be nil.
func Within(kind string, name fmt.Stringer, err error) error {
	if err == nil {
		return nil
	}
	located := *sqlerr.From(err)
	located.Message = kind + " " + name.String() + ": " + located.Message
	return &located
}

var ascending atomic.Pointer[[]int32]

// AllRows returns the numbers from 0 to n-1, which must not be changed.
func AllRows(n int) []int32 {
	if rows := ascending.Load(); rows != nil && len(*rows) >= n {
		return (*rows)[:n:n]
	}
	rows := make([]int32, 2*max(n, types.BatchSize))
	for i := range rows {
		rows[i] = int32(i)
	}
	ascending.Store(&rows)
	return rows[:n:n]
}

// input is what a kernel works on.
type input struct {
	env   *Env
	batch *types.Batch
}

// A kernel is a compiled node. It returns a value for each of the rows, which
// may be none, in a vector that it or its input owns.
type kernel interface {
	eval(in input, rows []int32) (*types.Vector, error)
}

// A filter is a condition that can select rows without computing a vector. The
// list it returns is its own, and the one it is given may be that same list.
type filter interface {
	keep(in input, rows []int32) ([]int32, error)
}

// result is the vector that a kernel owns.
type result struct{ out types.Vector }

func resultOf(t types.Type) result { return result{types.Vector{Type: t}} }

// start returns the vector with n rows that are not NULL and not yet set.
func (r *result) start(n int) *types.Vector {
	r.out.Reset()
	r.out.Resize(n)
	return &r.out
}

type compiler struct {
	layout []ColumnID
	// varying counts the nodes so far whose value can differ between rows.
	varying int
	// unmetered counts the nodes since the last meteredKernel.
	unmetered int
}

func (c *compiler) compile(e Expr) kernel {
	before := c.varying
	k := c.compileNode(e)
	if isVolatileNode(e) {
		c.varying++
	}
	c.unmetered++
	switch {
	case c.varying == before:
		return &uniformKernel{result: resultOf(e.Type()), e: e, inner: k}
	case c.unmetered < kernelsPerMeter:
		return k
	}
	c.unmetered = 0
	return meteredKernel{k}
}

func (c *compiler) compileAll(exprs []Expr) []kernel {
	kernels := make([]kernel, len(exprs))
	for i, e := range exprs {
		kernels[i] = c.compile(e)
	}
	return kernels
}

// compileNode returns nil for a leaf that Evaluate can read.
func (c *compiler) compileNode(e Expr) kernel {
	out := resultOf(e.Type())
	switch e := e.(type) {
	case *Column:
		if at := slices.Index(c.layout, e.ID); at >= 0 {
			c.varying++
			return &columnKernel{at: at}
		}
	case *Compare:
		return newCompareKernel(e.Op, c.compile(e.Left), c.compile(e.Right))
	case *And:
		return &andKernel{logic{result: out, args: c.compileAll(e.Args)}}
	case *Or:
		return &orKernel{logic: logic{result: out, args: c.compileAll(e.Args), decisive: 1}}
	case *Not:
		return &notKernel{out, c.compile(e.Arg)}
	case *IsNull:
		return &isNullKernel{out, c.compile(e.Arg), e.Negated}
	case *InList:
		return c.compileInList(e)
	case *Like:
		return c.compileLike(e)
	case *Cast:
		return &castKernel{out, c.compile(e.Arg), e.Rules}
	case *Arith:
		return &arithKernel{out, e.Op, c.compile(e.Left), c.compile(e.Right)}
	case *Call:
		return &callKernel{result: out, function: e.Func, args: c.compileAll(e.Args)}
	case *Case:
		return c.compileCase(e)
	case *Coalesce:
		return &coalesceKernel{result: out, args: c.compileAll(e.Args)}
	case *Subquery:
		return c.compileSubquery(e)
	}
	return nil
}

// evalAll evaluates kernels into dst.
func evalAll(dst []*types.Vector, kernels []kernel, in input, rows []int32) ([]*types.Vector, error) {
	dst = dst[:0]
	for _, k := range kernels {
		v, err := k.eval(in, rows)
		if err != nil {
			return dst, err
		}
		dst = append(dst, v)
	}
	return dst, nil
}

func evalPair(left, right kernel, in input, rows []int32) (l, r *types.Vector, err error) {
	if l, err = left.eval(in, rows); err == nil {
		r, err = right.eval(in, rows)
	}
	return l, r, err
}

// inPlace is eval without the copy that selecting rows of a column would take:
// the value for rows[i] is at position at[i] of the vector.
func inPlace(k kernel, in input, rows []int32) (v *types.Vector, at []int32, err error) {
	if column, ok := k.(*columnKernel); ok {
		return in.batch.Cols[column.at], rows, nil
	}
	v, err = k.eval(in, rows)
	return v, AllRows(len(rows)), err
}

type columnKernel struct {
	result
	at int
}

func (k *columnKernel) eval(in input, rows []int32) (*types.Vector, error) {
	column := in.batch.Cols[k.at]
	if len(rows) == in.batch.Len {
		return column, nil
	}
	k.out.Init(column.Type)
	k.out.Gather(column, rows)
	return &k.out, nil
}

// uniformKernel evaluates once a batch what is the same for all its rows.
type uniformKernel struct {
	result
	e     Expr
	inner kernel      // nil for a leaf
	last  types.Value // what fills the result
}

func (k *uniformKernel) value(env *Env) (types.Value, error) {
	if k.inner == nil {
		return Evaluate(env, k.e)
	}
	return single(env, k.inner)
}

func (k *uniformKernel) eval(in input, rows []int32) (*types.Vector, error) {
	if len(rows) == 0 {
		return k.start(0), nil
	}
	v, err := k.value(in.env)
	if err != nil {
		return nil, err
	}
	if v != k.last || len(rows) > k.out.Len() {
		k.last = v
		k.start(0).AppendRepeated(v, len(rows))
	}
	k.out.Resize(len(rows))
	return &k.out, nil
}

type castKernel struct {
	result
	arg   kernel
	rules Conversion
}

func (k *castKernel) eval(in input, rows []int32) (*types.Vector, error) {
	arg, err := k.arg.eval(in, rows)
	if err != nil {
		return nil, err
	}
	return &k.out, convertVector(in.env, k.start(len(rows)), arg, k.rules)
}

// convertVector sets each row of dst to that of src.
func convertVector(env *Env, dst, src *types.Vector, rules Conversion) error {
	from, to := src.Type, dst.Type
	if onlyCollates(from, to) {
		copy(dst.Strings, src.Strings)
		dst.MergeNulls(src)
		return nil
	}
	if src.Rep() == types.RepInt && from.Kind.IsExact() && dst.Rep() == types.RepInt && preservesValue(from, to) {
		if scaleInts(dst.Ints, src.Ints, to.Scale-from.Scale) {
			dst.MergeNulls(src)
			return nil
		}
	}
	for i := range src.Len() {
		v, err := Convert(env, src.Value(i), to, rules)
		if err == nil {
			err = env.Work(wideStep * src.Value(i).Size())
		}
		if err != nil {
			return err
		}
		dst.Set(i, v)
	}
	return nil
}

// scaleInts sets dst to src * 10^digits, and reports whether all of it fits.
func scaleInts(dst, src []int64, digits int) bool {
	if digits > types.MaxInt64Digits {
		return false
	}
	factor, fits := types.Pow10(digits), true
	for i, n := range src {
		product, ok := types.MulInt(n, factor)
		dst[i], fits = product, fits && ok
	}
	return fits
}
