package expr

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func intOf(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// sized returns a list of n rows in the memory of list, whose contents it keeps.
func sized(list []int32, n int) []int32 {
	if n > cap(list) {
		return make([]int32, n)
	}
	return list[:n]
}

func filterOf(k kernel) filter {
	if f, ok := k.(filter); ok {
		return f
	}
	return &vectorFilter{condition: k}
}

// vectorFilter selects rows by computing the condition's vector.
type vectorFilter struct {
	condition kernel
	kept      []int32
}

func (f *vectorFilter) keep(in input, rows []int32) ([]int32, error) {
	v, err := f.condition.eval(in, rows)
	if err != nil {
		return nil, err
	}
	f.kept = sized(f.kept, len(rows))[:0]
	for i, row := range rows {
		if !v.IsNull(i) && v.Ints[i] != 0 {
			f.kept = append(f.kept, row)
		}
	}
	return f.kept, nil
}

// pending tracks the rows that a conditional expression has yet to decide, and
// the position of each in the result.
type pending struct{ rows, at []int32 }

func (p *pending) reset(rows []int32) {
	p.rows, p.at = append(p.rows[:0], rows...), append(p.at[:0], AllRows(len(rows))...)
}

// retain keeps the rows for whose index in the present list undecided is true.
func (p *pending) retain(undecided func(i int) bool) {
	n := 0
	for i := range p.rows {
		if undecided(i) {
			p.rows[n], p.at[n] = p.rows[i], p.at[i]
			n++
		}
	}
	p.rows, p.at = p.rows[:n], p.at[:n]
}

// logic is what AND and OR share.
type logic struct {
	result
	args     []kernel
	decisive int64 // the value of an operand that settles the result
	open     pending
	filters  []filter
}

func (k *logic) eval(in input, rows []int32) (*types.Vector, error) {
	out := k.start(0)
	out.AppendRepeated(types.NewBool(k.decisive == 0), len(rows))
	k.open.reset(rows)
	for _, arg := range k.args {
		v, err := arg.eval(in, k.open.rows)
		if err != nil {
			return nil, err
		}
		k.open.retain(func(i int) bool {
			at := int(k.open.at[i])
			if v.IsNull(i) {
				out.SetNull(at)
			} else if v.Ints[i] == k.decisive {
				out.Set(at, v.Value(i))
				return false
			}
			return true
		})
	}
	return out, nil
}

func (k *logic) argFilters() []filter {
	if k.filters == nil {
		for _, arg := range k.args {
			k.filters = append(k.filters, filterOf(arg))
		}
	}
	return k.filters
}

type andKernel struct{ logic }

func (k *andKernel) keep(in input, rows []int32) (_ []int32, err error) {
	for _, f := range k.argFilters() {
		if rows, err = f.keep(in, rows); err != nil || len(rows) == 0 {
			break
		}
	}
	return rows, err
}

type orKernel struct {
	logic
	kept []int32
}

func (k *orKernel) keep(in input, rows []int32) ([]int32, error) {
	failing := append(k.open.rows[:0], rows...)
	k.open.rows = failing
	for _, f := range k.argFilters() {
		passed, err := f.keep(in, failing)
		if err != nil {
			return nil, err
		}
		failing = without(failing[:0], failing, passed)
		if len(failing) == 0 {
			break
		}
	}
	k.kept = without(sized(k.kept, len(rows))[:0], rows, failing)
	return k.kept, nil
}

// without appends to dst the rows that are not in their subset.
func without(dst, rows, subset []int32) []int32 {
	for _, row := range rows {
		if len(subset) > 0 && subset[0] == row {
			subset = subset[1:]
		} else {
			dst = append(dst, row)
		}
	}
	return dst
}

type notKernel struct {
	result
	arg kernel
}

func (k *notKernel) eval(in input, rows []int32) (*types.Vector, error) {
	arg, err := k.arg.eval(in, rows)
	if err != nil {
		return nil, err
	}
	out := k.start(len(rows))
	for i, n := range arg.Ints {
		out.Ints[i] = n ^ 1
	}
	out.MergeNulls(arg)
	return out, nil
}

type isNullKernel struct {
	result
	arg     kernel
	negated bool
}

func (k *isNullKernel) eval(in input, rows []int32) (*types.Vector, error) {
	arg, at, err := inPlace(k.arg, in, rows)
	if err != nil {
		return nil, err
	}
	out := k.start(len(rows))
	for i, row := range at {
		out.Ints[i] = intOf(arg.IsNull(int(row)) != k.negated)
	}
	return out, nil
}

type coalesceKernel struct {
	result
	args []kernel
	open pending
}

func (k *coalesceKernel) eval(in input, rows []int32) (*types.Vector, error) {
	out := k.start(len(rows))
	k.open.reset(rows)
	for _, arg := range k.args {
		v, err := arg.eval(in, k.open.rows)
		if err != nil {
			return nil, err
		}
		scatter(out, v, k.open.at)
		k.open.retain(v.IsNull)
	}
	return out, nil
}

// scatter sets row at[i] of dst to row i of src.
func scatter(dst, src *types.Vector, at []int32) {
	if dst.Rep() == types.RepInt && dst.SameRep(src) && !dst.MayHaveNulls() && !src.MayHaveNulls() {
		for i, row := range at {
			dst.Ints[row] = src.Ints[i]
		}
		return
	}
	for i, row := range at {
		dst.Set(int(row), src.Value(i))
	}
}

type caseKernel struct {
	result
	operand      kernel // may be nil
	whens, thens []kernel
	otherwise    kernel
	open, chosen pending
}

func (c *compiler) compileCase(e *Case) kernel {
	k := &caseKernel{result: resultOf(e.DataType), whens: c.compileAll(e.Whens), thens: c.compileAll(e.Thens)}
	k.otherwise = c.compile(e.Else)
	if e.Operand != nil {
		k.operand = c.compile(e.Operand)
	}
	return k
}

func (k *caseKernel) eval(in input, rows []int32) (*types.Vector, error) {
	var operand *types.Vector
	if k.operand != nil {
		var err error
		if operand, err = k.operand.eval(in, rows); err != nil {
			return nil, err
		}
	}
	k.start(len(rows))
	k.open.reset(rows)
	for branch, when := range k.whens {
		v, err := when.eval(in, k.open.rows)
		if err != nil {
			return nil, err
		}
		chosen := &k.chosen
		chosen.rows, chosen.at = slices.Grow(chosen.rows[:0], len(rows)), slices.Grow(chosen.at[:0], len(rows))
		k.open.retain(func(i int) bool {
			at := k.open.at[i]
			if v.IsNull(i) || operand == nil && v.Ints[i] == 0 || operand != nil && !operand.Equal(int(at), v, i) {
				return true
			}
			chosen.rows, chosen.at = append(chosen.rows, k.open.rows[i]), append(chosen.at, at)
			return false
		})
		if err := k.fill(in, k.thens[branch], chosen); err != nil {
			return nil, err
		}
	}
	return &k.out, k.fill(in, k.otherwise, &k.open)
}

func (k *caseKernel) fill(in input, branch kernel, p *pending) error {
	v, err := branch.eval(in, p.rows)
	if err == nil {
		scatter(&k.out, v, p.at)
	}
	return err
}
