package expr

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Accumulator computes an aggregate function for groups numbered from 0. It
// serves one goroutine at a time.
type Accumulator interface {
	// Grow adds empty groups until there are n.
	Grow(n int)
	// Add adds row i of the arguments to group groups[i], for each i. COUNT(*)
	// has no arguments. The vectors are not kept.
	Add(groups []int32, args []*types.Vector) error
	// Merge adds each group i of other, which comes from the same Aggregate and
	// holds later rows, to group groups[i].
	Merge(other Accumulator, groups []int32) error
	// Result appends to dst the results of the groups from start up to, but not
	// including, end. More rows may be added afterwards.
	Result(dst *types.Vector, start, end int) error
	// Reset drops all groups.
	Reset()
	// Size returns about how many bytes of memory the groups take.
	Size() int
}

// NewAccumulator returns an accumulator without groups.
func (a *Aggregate) NewAccumulator() Accumulator {
	switch {
	case a.Func == Count:
		return &counter{t: a.DataType}
	case a.Func == Min || a.Func == BoolAnd:
		return &picker{best: types.NewVector(a.DataType), sign: -1}
	case a.Func == Max || a.Func == BoolOr:
		return &picker{best: types.NewVector(a.DataType), sign: 1}
	case a.Func == StringAgg:
		return &joiner{}
	case a.Func == ArrayAgg:
		return &collector{stacks: a.Args[0].Type().Kind == types.Array}
	case a.Func == Comoments:
		return &pairing{}
	case a.Func > StringAgg:
		return &spread{f: a.Func}
	}
	return &adder{average: a.Func == Avg, from: a.Args[0].Type(), to: a.DataType, dialect: a.dialect}
}

// perGroup is the state of each group.
type perGroup[S any] struct{ states []S }

func (p *perGroup[S]) Grow(n int) {
	if old := len(p.states); n > old {
		if n > cap(p.states) {
			p.states = slices.Grow(p.states, max(n-old, old))
		}
		p.states = p.states[:n]
		clear(p.states[old:])
	}
}

func (p *perGroup[S]) Reset() { p.states = p.states[:0] }

type counter struct {
	perGroup[int64]
	t types.Type
}

func (c *counter) Size() int { return 8 * len(c.states) }

func (c *counter) Add(groups []int32, args []*types.Vector) error {
	for _, g := range groups {
		c.states[g]++
	}
	if len(args) > 0 {
		for i, null := range args[0].Nulls {
			c.states[groups[i]] -= intOf(null)
		}
	}
	return nil
}

func (c *counter) Merge(other Accumulator, groups []int32) error {
	for i, g := range groups {
		c.states[g] += other.(*counter).states[i]
	}
	return nil
}

func (c *counter) Result(dst *types.Vector, start, end int) error {
	for _, n := range c.states[start:end] {
		if !c.t.Kind.Holds(n) {
			return outOfRange(types.NewInt(n), c.t)
		}
		dst.AppendInt(n)
	}
	return nil
}

// adder computes SUM and AVG.
type adder struct {
	dialect *dialect.Dialect
	perGroup[sum]
	average  bool
	from, to types.Type
	// rest holds, for the groups that need it, what does not fit the machine
	// sum: overflow, wide and free decimals, intervals.
	rest []types.Value
}

type sum struct {
	count int64
	exact int64 // at the scale of the argument
	float float64
}

func (a *adder) Size() int { return 24*len(a.states) + 32*len(a.rest) }

func (a *adder) Reset() { a.states, a.rest = a.states[:0], a.rest[:0] }

func (a *adder) Add(groups []int32, args []*types.Vector) error {
	v, states := args[0], a.states
	switch v.Rep() {
	case types.RepInt:
		for i, g := range groups {
			if v.IsNull(i) {
				continue
			}
			s := &states[g]
			s.count++
			if total, ok := types.AddInt(s.exact, v.Ints[i]); ok {
				s.exact = total
			} else if err := a.addRest(g, v.Value(i)); err != nil {
				return err
			}
		}
	case types.RepFloat:
		for i, g := range groups {
			if v.IsNull(i) {
				continue
			}
			states[g].count++
			if err := states[g].addFloat(v.Floats[i]); err != nil {
				return err
			}
		}
	default:
		for i, g := range groups {
			states[g].count += intOf(!v.IsNull(i))
			if err := a.addRest(g, v.Value(i)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *sum) addFloat(f float64) error {
	before := s.float
	s.float += f
	if types.IsFinite(s.float) {
		return nil
	}
	_, err := arith(Add, types.NewFloat(before), types.NewFloat(f), floatType)
	return err
}

func (a *adder) restOf(g int) types.Value {
	if g < len(a.rest) {
		return a.rest[g]
	}
	return types.Null
}

func (a *adder) addRest(g int32, v types.Value) (err error) {
	if v.IsNull() {
		return nil
	}
	if missing := int(g) + 1 - len(a.rest); missing > 0 {
		a.rest = append(a.rest, make([]types.Value, missing)...)
	}
	switch {
	case a.rest[g].IsNull():
		a.rest[g] = v
	case v.Kind() == types.Interval:
		a.rest[g], err = checkInterval(a.rest[g].AddInterval(v))
	default:
		a.rest[g] = a.rest[g].Add(v)
	}
	return err
}

func (a *adder) Merge(other Accumulator, groups []int32) error {
	b := other.(*adder)
	for i, g := range groups {
		s, rest := &a.states[g], b.restOf(i)
		s.count += b.states[i].count
		if total, ok := types.AddInt(s.exact, b.states[i].exact); ok {
			s.exact = total
		} else {
			rest = b.exactSum(i)
		}
		if err := s.addFloat(b.states[i].float); err != nil {
			return err
		}
		if err := a.addRest(g, rest); err != nil {
			return err
		}
	}
	return nil
}

func (a *adder) exactSum(g int) types.Value {
	total := types.NewScaled(a.states[g].exact, a.from.Scale)
	if rest := a.restOf(g); !rest.IsNull() {
		return total.Add(rest)
	}
	return total
}

func (a *adder) Result(dst *types.Vector, start, end int) error {
	// A decimal of so many digits holds any machine sum.
	holdsAll := !a.average && a.to.Kind.IsDecimal() && a.to.Precision > types.MaxInt64Digits && a.to.Scale == a.from.Scale
	for g := start; g < end; g++ {
		if s := &a.states[g]; holdsAll && s.count > 0 && g >= len(a.rest) {
			dst.AppendInt(s.exact)
			continue
		}
		v, err := a.result(g)
		if err != nil {
			return err
		}
		dst.Append(v)
	}
	return nil
}

func (a *adder) result(g int) (types.Value, error) {
	s, divisor := a.states[g], 1.0
	if a.average {
		divisor = float64(s.count)
	}
	switch {
	case s.count == 0:
		return types.Null, nil
	case a.to.Kind.IsFloat():
		return types.NewFloat(s.float / divisor), nil
	case a.restOf(g).IsNaN():
		return types.NaN, nil
	case a.to.Kind == types.Interval && a.average:
		average, _ := a.rest[g].DivideInterval(divisor) // it is no more than the sum
		return givenInMode(a.dialect, average, intervalType)
	case a.to.Kind == types.Interval:
		return givenInMode(a.dialect, a.rest[g], intervalType)
	case a.average:
		return arith(Div, a.exactSum(g), types.NewInt(s.count), a.to)
	}
	v, _, err := fitExact(a.exactSum(g), a.to, types.Truncate)
	return v, err
}

// picker keeps the least or greatest value, which for booleans is AND or OR.
type picker struct {
	best *types.Vector
	sign int
	text int // bytes kept
}

func (p *picker) Grow(n int) { p.best.AppendRepeated(types.Null, max(0, n-p.best.Len())) }
func (p *picker) Size() int  { return 24*p.best.Len() + p.text }

func (p *picker) Reset() {
	p.best.Reset()
	p.text = 0
}

func (p *picker) Add(groups []int32, args []*types.Vector) error {
	v, best := args[0], p.best
	ints := v.Rep() == types.RepInt && best.SameRep(v)
	for i, g := range groups {
		switch {
		case v.IsNull(i):
		case ints && !best.Nulls[g] && p.sign > 0:
			best.Ints[g] = max(best.Ints[g], v.Ints[i])
		case ints && !best.Nulls[g]:
			best.Ints[g] = min(best.Ints[g], v.Ints[i])
		case best.Nulls[g] || v.Compare(i, best, int(g)) == p.sign:
			value := v.Value(i)
			p.text += value.Size() - best.Value(int(g)).Size()
			best.Set(int(g), value)
		}
	}
	return nil
}

func (p *picker) Merge(other Accumulator, groups []int32) error {
	return p.Add(groups, []*types.Vector{other.(*picker).best})
}

func (p *picker) Result(dst *types.Vector, start, end int) error {
	dst.AppendRange(p.best, start, end)
	return nil
}

// joiner computes STRING_AGG.
type joiner struct {
	perGroup[joined]
	bytes int
}

// joined keeps the first value's separator too, which a merge needs.
type joined struct {
	text  []byte
	start int // past that separator
	seen  bool
}

func (j *joiner) Size() int { return 40*len(j.states) + j.bytes }

func (j *joiner) Reset() { j.states, j.bytes = j.states[:0], 0 }

func (j *joiner) Add(groups []int32, args []*types.Vector) error {
	for i, g := range groups {
		if args[0].IsNull(i) {
			continue
		}
		if err := j.add(&j.states[g], args[1].Value(i).Text(), args[0].Strings[i]); err != nil {
			return err
		}
	}
	return nil
}

func (j *joiner) add(s *joined, separator, text string) error {
	if !s.seen {
		s.seen, s.start = true, len(separator)
	}
	s.text = append(append(s.text, separator...), text...)
	j.bytes += len(separator) + len(text)
	return checkTextSize(int64(len(s.text)))
}

func (j *joiner) Merge(other Accumulator, groups []int32) error {
	for i, g := range groups {
		if s := other.(*joiner).states[i]; s.seen {
			if err := j.add(&j.states[g], string(s.text[:s.start]), string(s.text[s.start:])); err != nil {
				return err
			}
		}
	}
	return nil
}

func (j *joiner) Result(dst *types.Vector, start, end int) error {
	for _, s := range j.states[start:end] {
		if s.seen {
			dst.AppendBytes(s.text[s.start:])
		} else {
			dst.AppendNull()
		}
	}
	return nil
}

// collector computes ARRAY_AGG, which alone keeps NULLs.
type collector struct {
	perGroup[[]types.Value]
	stacks bool // the values are arrays, which make one with a further dimension
	bytes  int
}

func (c *collector) Size() int { return 24*len(c.states) + c.bytes }

func (c *collector) Reset() { c.states, c.bytes = c.states[:0], 0 }

func (c *collector) Add(groups []int32, args []*types.Vector) error {
	for i, g := range groups {
		v := args[0].Value(i)
		c.states[g] = append(c.states[g], v)
		c.bytes += v.Size()
	}
	return checkTextSize(int64(c.bytes))
}

func (c *collector) Merge(other Accumulator, groups []int32) error {
	later := other.(*collector)
	for i, g := range groups {
		c.states[g] = append(c.states[g], later.states[i]...)
	}
	c.bytes += later.bytes
	return checkTextSize(int64(c.bytes))
}

func (c *collector) Result(dst *types.Vector, start, end int) error {
	for _, elements := range c.states[start:end] {
		switch {
		case len(elements) == 0:
			dst.AppendNull()
		case !c.stacks:
			dst.Append(types.NewArray(elements...))
		case slices.ContainsFunc(elements, types.Value.IsNull):
			return sqlerr.New(sqlerr.NullNotAllowed, "array_agg cannot take an array that is NULL")
		case elements[0].Len() == 0:
			return sqlerr.New(sqlerr.ArraySubscriptError, "array_agg cannot take an empty array")
		default:
			stacked, err := types.Stack(elements)
			if err != nil {
				return err
			}
			dst.Append(stacked)
		}
	}
	return nil
}

// spread computes variances and standard deviations from running means, which
// stay accurate where sums of squares would cancel.
type spread struct {
	perGroup[moments]
	f AggregateFunc
}

type moments struct{ count, mean, squares float64 }

func (m *moments) merge(other moments) {
	if other.count == 0 {
		return
	}
	count, delta := m.count+other.count, other.mean-m.mean
	m.squares += other.squares + delta*(m.count*other.count/count)*delta
	m.mean += delta * other.count / count
	m.count = count
}

func (s *spread) Size() int { return 24 * len(s.states) }

func (s *spread) Add(groups []int32, args []*types.Vector) error {
	for i, g := range groups {
		if !args[0].IsNull(i) {
			s.states[g].merge(moments{count: 1, mean: args[0].Floats[i]})
		}
	}
	return nil
}

func (s *spread) Merge(other Accumulator, groups []int32) error {
	for i, g := range groups {
		s.states[g].merge(other.(*spread).states[i])
	}
	return nil
}

func (s *spread) Result(dst *types.Vector, start, end int) error {
	for _, m := range s.states[start:end] {
		if s.f == VarSamp || s.f == StddevSamp {
			m.count--
		}
		switch {
		case m.count <= 0:
			dst.AppendNull()
		case math.IsInf(m.squares, 0):
			return sqlerr.New(sqlerr.NumericOutOfRange, "%s is out of range for %s", s.f, dst.Type)
		case s.f >= StddevSamp:
			dst.Append(types.NewFloat(math.Sqrt(m.squares / m.count)))
		default:
			dst.Append(types.NewFloat(m.squares / m.count))
		}
	}
	return nil
}
