package expr

import (
	"cmp"
	"slices"
	"sync"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// maxMemo bounds the bytes of results that a correlated subquery remembers.
const maxMemo = 1 << 20

// sharedResult is the outcome of an uncorrelated subquery for a whole run.
type sharedResult struct {
	once   sync.Once
	answer *answer
	err    error
}

func (r *run) shared(e *Subquery) *sharedResult {
	key := cmp.Or(e.Origin, e.Query)
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.subqueries == nil {
		r.subqueries = map[Query]*sharedResult{}
	}
	if r.subqueries[key] == nil {
		r.subqueries[key] = &sharedResult{}
	}
	return r.subqueries[key]
}

type subqueryKernel struct {
	result
	e       *Subquery
	outerAt []int // where the layout has each outer column, or -1
	left    []kernel
	vectors []*types.Vector
	runner  Runner

	memoRun  *run
	memo     map[string]*answer
	memoSize int
	key      []byte
}

func (c *compiler) readsLayout(ids []ColumnID) bool {
	return slices.ContainsFunc(ids, func(id ColumnID) bool { return slices.Contains(c.layout, id) })
}

func (c *compiler) compileSubquery(e *Subquery) kernel {
	k := &subqueryKernel{result: resultOf(e.DataType), e: e, left: c.compileAll(e.Left)}
	for _, id := range e.Outer {
		k.outerAt = append(k.outerAt, slices.Index(c.layout, id))
	}
	if c.readsLayout(e.Outer) {
		c.varying++
	}
	return k
}

func (k *subqueryKernel) eval(in input, rows []int32) (_ *types.Vector, err error) {
	if k.vectors, err = evalAll(k.vectors, k.left, in, rows); err != nil {
		return nil, err
	}
	out := k.start(len(rows))
	var a *answer
	for i, row := range rows {
		if a == nil || len(k.e.Outer) > 0 || k.e.Volatile {
			if a, err = k.answerFor(in, int(row)); err != nil {
				return nil, err
			}
		}
		v := a.value
		if len(k.left) > 0 {
			k.key = types.AppendRowKey(k.key[:0], k.vectors, i)
			// Rows are compared one by one where a NULL or an order leaves the set no answer.
			if err := in.env.Work(len(k.key) + a.partial.Len + a.complete.Len); err != nil {
				return nil, err
			}
			v = a.any(k.vectors, i, k.key)
			if k.e.Kind == All && !v.IsNull() {
				v = types.NewBool(!v.Bool())
			}
		}
		out.Set(i, v)
	}
	return out, nil
}

func (k *subqueryKernel) answerFor(in input, row int) (*answer, error) {
	env := in.env
	k.key = k.key[:0]
	for i, id := range k.e.Outer {
		if at := k.outerAt[i]; at >= 0 {
			env.SetOuter(id, in.batch.Cols[at].Value(row))
		}
		k.key = env.Outer(id).AppendIdentity(k.key)
	}
	switch {
	case k.e.Volatile:
		return k.run(env)
	case len(k.e.Outer) == 0:
		shared := env.run.shared(k.e)
		shared.once.Do(func() { shared.answer, shared.err = k.run(env) })
		return shared.answer, shared.err
	case k.memoRun != env.run || k.memoSize > maxMemo:
		k.memoRun, k.memo, k.memoSize = env.run, map[string]*answer{}, 0
	}
	if a, ok := k.memo[string(k.key)]; ok {
		return a, nil
	}
	a, err := k.run(env)
	if err == nil {
		k.memo[string(k.key)] = a
		k.memoSize += len(k.key) + a.size
	}
	return a, err
}

// run runs the query as far as the kind of subquery needs.
func (k *subqueryKernel) run(env *Env) (*answer, error) {
	if err := env.Context.Err(); err != nil {
		return nil, sqlerr.From(err)
	}
	if k.runner == nil {
		query, ok := k.e.Query.(Runnable)
		if !ok {
			return nil, sqlerr.New(sqlerr.InternalError, "a subquery was evaluated without a plan")
		}
		k.runner = query.NewRunner()
	}
	a, count := newAnswer(k.e), 0
	var failure error
	err := k.runner.Run(env, func(b *types.Batch) bool {
		count += b.Len
		switch {
		case b.Len == 0:
			return true
		case k.e.Kind == Exists:
			return false
		case k.e.Kind == Scalar:
			a.value = b.Cols[0].Value(0)
			return count == 1
		}
		failure = a.add(env, b)
		return failure == nil
	})
	switch {
	case err != nil:
		return nil, err
	case k.e.Kind == Exists:
		a.value = types.NewBool(count > 0)
	case k.e.Kind == Scalar && count > 1:
		return nil, sqlerr.New(sqlerr.CardinalityViolation, "a subquery that stands for a value gave more than one row").
			WithHint("use IN, ANY or an aggregate function")
	case k.e.Kind == Scalar && count == 0 && env.Dialect.EmptySubqueryFails:
		return nil, sqlerr.New(sqlerr.CardinalityViolation, "a subquery that stands for a value gave no row, which %s mode does not allow",
			env.Dialect.Name)
	}
	a.size += a.value.Size()
	return a, failure
}

// answer is what is kept of a subquery's rows. Once filled it is only read.
// ALL is answered as the negation of ANY with the opposite operator.
type answer struct {
	value types.Value // of Scalar and Exists
	size  int

	op  CompareOp
	set keySet // under Eq, the rows without NULLs
	// complete holds the rows without NULLs, and partial the others. Of a single
	// column, the least and greatest value and one NULL decide any comparison.
	complete, partial *types.Batch
}

// answerSize is about what an answer and its entry in a memo take.
const answerSize = 150

func newAnswer(e *Subquery) *answer {
	a := &answer{op: e.Op, size: answerSize}
	if len(e.Left) == 0 {
		return a
	}
	if e.Kind == All {
		a.op = e.Op.Negate()
	}
	columns := make([]types.Type, len(e.Left))
	for i, column := range e.Query.Output() {
		columns[i] = column.DataType
		if !types.KeyCompatible(column.DataType, e.Left[i].Type()) {
			columns[i] = e.Left[i].Type()
		}
	}
	a.complete, a.partial = types.NewBatch(columns), types.NewBatch(columns)
	a.size += (1 + 2*len(columns)) * answerSize
	return a
}

func (a *answer) add(env *Env, rows *types.Batch) error {
	b := &types.Batch{Cols: slices.Clone(rows.Cols), Len: rows.Len}
	for i, column := range b.Cols {
		if t := a.complete.Cols[i].Type; !types.KeyCompatible(column.Type, t) {
			b.Cols[i] = types.NewVector(t)
			b.Cols[i].Resize(b.Len)
			if err := convertVector(env, b.Cols[i], column, Lossless); err != nil {
				return err
			}
		}
	}
	a.size += 4 * b.Size()
	if err := env.Keep(4 * b.Size()); err != nil {
		return err
	}
	single := len(b.Cols) == 1
	for i := range b.Len {
		if hasNull(b.Cols, i) {
			if !single || a.partial.Len == 0 {
				a.partial.AppendRow(b, i)
			}
			continue
		}
		if a.op == Eq {
			a.set.add(b.Cols, i)
		}
		switch extremes := a.complete.Cols[0]; {
		case !single:
			a.complete.AppendRow(b, i)
		case a.complete.Len == 0:
			a.complete.Gather(b, []int32{int32(i), int32(i)})
		case b.Cols[0].Compare(i, extremes, 0) < 0:
			extremes.Set(0, b.Cols[0].Value(i))
		case b.Cols[0].Compare(i, extremes, 1) > 0:
			extremes.Set(1, b.Cols[0].Value(i))
		}
	}
	return nil
}

func hasNull(columns []*types.Vector, i int) bool {
	return slices.ContainsFunc(columns, func(v *types.Vector) bool { return v.IsNull(i) })
}

// any returns the truth of "row i of left op ANY rows", given that row's key.
func (a *answer) any(left []*types.Vector, i int, key []byte) types.Value {
	candidates := []*types.Batch{a.partial, a.complete}
	if a.op == Eq && !hasNull(left, i) {
		if a.set.has(key) {
			return types.NewBool(true)
		}
		candidates = candidates[:1]
	}
	truth := types.NewBool(false)
	for _, b := range candidates {
		for j := range b.Len {
			switch v := compareRow(a.op, left, i, b.Cols, j); {
			case v.Bool(), v.IsNull() && a.op == Eq: // the set has ruled out a match
				return v
			case v.IsNull():
				truth = v
			}
		}
	}
	return truth
}

// compareRow compares two rows as Builder.CompareRows does.
func compareRow(op CompareOp, left []*types.Vector, i int, right []*types.Vector, j int) types.Value {
	truth := types.NewBool(op.Holds(0))
	for c := range left {
		if left[c].IsNull(i) || right[c].IsNull(j) {
			truth = types.Null
			if op > Ne {
				break
			}
		} else if order := left[c].Compare(i, right[c], j); order != 0 {
			return types.NewBool(op.Holds(order))
		}
	}
	return truth
}
