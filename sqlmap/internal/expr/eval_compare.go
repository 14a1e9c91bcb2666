package expr

import (
	"cmp"
	"math"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func newCompareKernel(op CompareOp, left, right kernel) kernel {
	if _, ok := left.(*uniformKernel); ok {
		op, left, right = op.Flip(), right, left
	}
	k := compareKernel{resultOf(types.BooleanType), op, left, right}
	if bound, ok := right.(*uniformKernel); ok && op < Distinct {
		return &boundKernel{compareKernel: k, bound: bound}
	}
	return &k
}

// compareKernel compares two vectors.
type compareKernel struct {
	result
	op          CompareOp
	left, right kernel
}

func (k *compareKernel) eval(in input, rows []int32) (*types.Vector, error) {
	left, right, err := evalPair(k.left, k.right, in, rows)
	if err != nil {
		return nil, err
	}
	out := k.start(len(rows))
	if k.op < Distinct && left.Rep() == types.RepInt && types.KeyCompatible(left.Type, right.Type) && left.SameRep(right) {
		for i, n := range left.Ints {
			out.Ints[i] = intOf(k.op.Holds(cmp.Compare(n, right.Ints[i])))
		}
	} else {
		for i := range out.Ints {
			out.Ints[i] = intOf(k.op.Holds(left.Compare(i, right, i)))
		}
	}
	if k.op < Distinct {
		out.MergeNulls(left)
		out.MergeNulls(right)
	}
	return out, nil
}

// boundKernel compares a vector with one value, the commonest of conditions.
type boundKernel struct {
	compareKernel
	bound *uniformKernel
	kept  []int32
}

func (k *boundKernel) eval(in input, rows []int32) (*types.Vector, error) {
	if len(rows) == 0 {
		return k.start(0), nil
	}
	left, err := k.left.eval(in, rows)
	if err != nil {
		return nil, err
	}
	bound, err := k.bound.value(in.env)
	out := k.start(len(rows))
	if err != nil || bound.IsNull() {
		k.start(0).AppendRepeated(types.Null, len(rows))
		return out, err
	}
	clear(out.Ints)
	for _, i := range k.match(left, AllRows(len(rows)), AllRows(len(rows)), bound) {
		out.Ints[i] = 1
	}
	out.MergeNulls(left)
	return out, nil
}

func (k *boundKernel) keep(in input, rows []int32) ([]int32, error) {
	if len(rows) == 0 {
		return k.kept[:0], nil
	}
	bound, err := k.bound.value(in.env)
	if err != nil || bound.IsNull() {
		return k.kept[:0], err
	}
	left, at, err := inPlace(k.left, in, rows)
	if err != nil {
		return nil, err
	}
	return k.match(left, at, rows, bound), nil
}

// match returns rows[i] for each i at which the comparison is true of position
// at[i] of v.
func (k *boundKernel) match(v *types.Vector, at, rows []int32, bound types.Value) []int32 {
	k.kept = sized(k.kept, len(rows))
	kept, n := k.kept, 0
	note := func(i int, holds bool) {
		kept[n] = rows[i]
		n += int(intOf(holds) &^ intOf(v.IsNull(int(at[i])))) // without a branch, which would be unpredictable
	}
	if span, ok := spanOf(k.op, v, bound); ok {
		ints := v.Ints
		for i, row := range at {
			note(i, uint64(ints[row]-span.low) <= span.width != span.outside)
		}
		return kept[:n]
	}
	switch {
	case v.Type.Kind.IsText() && k.op <= Ne:
		text := types.TrimBlanks(bound.Text())
		for i, row := range at {
			note(i, types.TrimBlanks(v.Strings[row]) == text == (k.op == Eq))
		}
	case v.Type.Kind.IsText() && v.Type.Collation == nil:
		for i, row := range at {
			note(i, k.op.Holds(types.CompareText(v.Strings[row], bound.Text())))
		}
	case v.Rep() == types.RepFloat:
		number := bound.Float()
		for i, row := range at {
			note(i, k.op.Holds(types.CompareFloats(v.Floats[row], number)))
		}
	default:
		for i, row := range at {
			note(i, k.op.Holds(v.Type.Compare(v.Value(int(row)), bound)))
		}
	}
	return kept[:n]
}

// span is the integers from low to low+width, or all the others.
type span struct {
	low     int64
	width   uint64
	outside bool
}

// spanOf returns the cells of a RepInt vector for which the comparison holds.
func spanOf(op CompareOp, v *types.Vector, bound types.Value) (span, bool) {
	floor, exact := bound.Int(), true
	switch kind := v.Type.Kind; {
	case v.Rep() != types.RepInt || bound.Kind().IsFloat():
		return span{}, false
	case kind.IsExact():
		bound, exact = bound.Rescale(v.Type.Scale, types.Floor)
		if bound.IsWide() {
			return span{}, false
		}
		floor = bound.Int()
	case kind == types.Date:
		days, rest := types.SplitDays(bound.Micros())
		floor, exact = days, rest == 0
	case kind == types.Timestamp:
		floor = bound.Micros()
	}
	upTo := span{low: math.MinInt64, width: uint64(floor) + 1<<63, outside: op == Gt || op == Ge}
	switch {
	case op <= Ne && exact:
		return span{low: floor, outside: op == Ne}, true
	case op <= Ne:
		return span{width: math.MaxUint64, outside: op == Eq}, true
	case op == Le || op == Gt || !exact:
		return upTo, true
	}
	upTo.width-- // below floor
	return upTo, floor != math.MinInt64
}

// keySet is a set of rows that is probed with vectors of fixed types.
type keySet struct {
	keys    map[string]struct{}
	scratch []byte
}

// add adds row i of columns whose types are KeyCompatible with the probes'.
func (s *keySet) add(columns []*types.Vector, i int) {
	if s.keys == nil {
		s.keys = map[string]struct{}{}
	}
	s.scratch = types.AppendRowKey(s.scratch[:0], columns, i)
	if !s.has(s.scratch) {
		s.keys[string(s.scratch)] = struct{}{}
	}
}

func (s *keySet) has(key []byte) bool {
	_, ok := s.keys[string(key)]
	return ok
}

// inListKernel compares its operand with each item in turn.
type inListKernel struct {
	result
	arg  kernel
	list []kernel
}

func (k *inListKernel) eval(in input, rows []int32) (*types.Vector, error) {
	arg, err := k.arg.eval(in, rows)
	if err != nil {
		return nil, err
	}
	out := k.start(len(rows))
	clear(out.Ints)
	for _, item := range k.list {
		v, err := item.eval(in, rows)
		if err != nil {
			return nil, err
		}
		for i := range rows {
			switch {
			case out.Ints[i] != 0:
			case arg.IsNull(i) || v.IsNull(i):
				out.SetNull(i)
			case arg.Equal(i, v, i):
				out.Set(i, types.NewBool(true))
			}
		}
	}
	return out, nil
}

// inSetKernel looks its operand up among items that are the same for all rows.
type inSetKernel struct {
	result
	arg     kernel
	list    []Expr
	kernels map[int]*uniformKernel // for the items that are not constants
	values  []types.Value          // the items from which the set was made
	set     keySet
	hasNull bool
	key     []byte
}

func (c *compiler) compileInList(e *InList) kernel {
	k := &inSetKernel{result: resultOf(types.BooleanType), arg: c.compile(e.Arg), list: e.List, kernels: map[int]*uniformKernel{}}
	for i, item := range e.List {
		if is[*Constant](item, nil) {
			continue
		}
		if IsVolatile(item) || c.readsLayout(Columns(item)) {
			return &inListKernel{k.result, k.arg, c.compileAll(e.List)}
		}
		k.kernels[i] = c.compile(item).(*uniformKernel)
	}
	return k
}

func (k *inSetKernel) eval(in input, rows []int32) (*types.Vector, error) {
	arg, at, err := inPlace(k.arg, in, rows)
	if err != nil || len(rows) == 0 {
		return k.start(0), err
	}
	if err := k.refresh(in.env, arg.Type); err != nil {
		return nil, err
	}
	out := k.start(len(rows))
	for i, row := range at {
		k.key = arg.AppendKey(k.key[:0], int(row), types.Order{})
		found := k.set.has(k.key)
		out.Ints[i] = intOf(found)
		if !found && (k.hasNull || arg.IsNull(int(row))) {
			out.SetNull(i)
		}
	}
	return out, nil
}

// refresh makes the set anew if an item has changed.
func (k *inSetKernel) refresh(env *Env, t types.Type) error {
	if k.values == nil {
		k.values = make([]types.Value, len(k.list))
		for i, item := range k.list {
			if c, ok := item.(*Constant); ok {
				k.values[i] = c.Value
			}
		}
	}
	for i, item := range k.kernels {
		v, err := item.value(env)
		if err != nil {
			return err
		}
		if v != k.values[i] {
			k.values[i], k.set.keys = v, nil
		}
	}
	if k.set.keys != nil {
		return nil
	}
	k.set.keys, k.hasNull = make(map[string]struct{}, len(k.values)), false
	// A field may hold more than its column declares, so only the scale is kept.
	if t.Precision > 0 {
		t.Precision = types.MaxPrecision
	} else {
		t = t.Unbounded()
	}
	item := []*types.Vector{types.NewVector(t)}
	for _, v := range k.values {
		k.hasNull = k.hasNull || v.IsNull()
		// An item that the operand's type does not hold equals none of its values.
		if fitted, err := Convert(env, v, t, Lossless); err == nil && !v.IsNull() && types.Compare(fitted, v) == 0 {
			item[0].Reset()
			item[0].Append(fitted)
			k.set.add(item, 0)
		}
	}
	return nil
}
