package scan

import (
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/mapping"
)

// Test compares a column with values that do not depend on its row. It passes
// if the comparison is true for any of them, so IN is one test. Op is one of
// Eq to Ge.
type Test struct {
	Op     expr.CompareOp
	Values []expr.Expr
}

// Restriction admits the values of a column that are not NULL and pass all its
// tests. The column must not be one that BlursNull.
type Restriction struct {
	Column *catalog.Column
	Codec  *mapping.Codec // of Column; it can search for the values of Tests
	Tests  []Test
	// Like, which stands instead of Tests, admits the values that start as the
	// pattern does.
	Like *expr.Like
	// Unlisted says that a row can have the column's empty value without an
	// entry in the list: the field is NU, or the row lies past its last occurrence.
	Unlisted bool
}

// Points returns how many stored values the restriction admits at most, or 0 if
// it admits ranges.
func (r Restriction) Points() int {
	for _, test := range r.Tests {
		if test.Op == expr.Eq && r.Codec.Ordered() {
			return len(test.Values)
		}
	}
	return 0
}

func (r Restriction) exprs() (all []expr.Expr) {
	if r.Like != nil {
		return []expr.Expr{r.Like.Pattern, r.Like.Escape}
	}
	for _, test := range r.Tests {
		all = append(all, test.Values...)
	}
	return all
}

// HidesEmpty reports whether an empty value is a match that the list may lack.
func (r Restriction) HidesEmpty() bool { return r.Unlisted && !r.Column.EmptyIsNull }

var (
	everything = []descriptors.Interval{{}}
	onlyEmpty  = []descriptors.Interval{descriptors.Exactly(nil)}
	aboveEmpty = descriptors.Interval{Low: descriptors.Bound{Kind: descriptors.Exclusive}}
)

// intervalCost is the work of intersecting one interval with others.
const intervalCost = 64

// intervals returns the stored values that the tests admit, as intervals that
// ascend and do not overlap. The caller must not change them.
func (r Restriction) intervals(env *expr.Env) ([]descriptors.Interval, error) {
	if len(r.Tests) == 0 {
		return r.Codec.NotNull(), nil
	}
	var admitted []descriptors.Interval
	for i, test := range r.Tests {
		passing, err := r.passing(env, test)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			passing = valueOrder{r.Column.Field}.intersect(admitted, passing)
		}
		admitted = passing
		if err := env.Work(intervalCost * len(admitted)); err != nil {
			return nil, err
		}
	}
	return admitted, nil
}

// BlursNull reports whether a list of the column's field has NULL and some other
// value under one key: a negative zero, or blanks that option NB keeps.
func BlursNull(c *catalog.Column) bool {
	return c.EmptyIsNull && !c.Field.Has(fdt.NU) && (c.Field.Format == fdt.Float || c.Field.Has(fdt.NB))
}

func (r Restriction) passing(env *expr.Env, test Test) (all []descriptors.Interval, _ error) {
	for _, e := range test.Values {
		v, err := expr.Evaluate(env, e)
		if err != nil {
			return nil, err
		}
		intervals, _ := r.Codec.Intervals(test.Op, v)
		if all == nil {
			all = intervals
		} else {
			all = append(all, intervals...)
		}
	}
	return valueOrder{r.Column.Field}.merge(all), nil
}

// valueOrder does set operations on intervals of a field's values.
type valueOrder struct{ field *fdt.Field }

// The two ends of an interval, as the sign of the way that leads out of it.
const (
	lowEnd  = -1
	highEnd = +1
)

// compare orders two bounds, each of which is the given end of its interval.
func (o valueOrder) compare(a descriptors.Bound, aEnd int, b descriptors.Bound, bEnd int) int {
	// shift places a bound beside its value: 0 on it, ±1 next to it, ±2 at infinity.
	shift := func(b descriptors.Bound, end int) int {
		return end * [...]int{descriptors.Unbounded: 2, descriptors.Inclusive: 0, descriptors.Exclusive: -1}[b.Kind]
	}
	if a.Kind != descriptors.Unbounded && b.Kind != descriptors.Unbounded {
		if c := o.field.Compare(a.Value, b.Value); c != 0 {
			return c
		}
	}
	return shift(a, aEnd) - shift(b, bEnd)
}

// merge sorts intervals in place and joins those that overlap.
func (o valueOrder) merge(all []descriptors.Interval) []descriptors.Interval {
	if len(all) < 2 {
		return all
	}
	slices.SortFunc(all, func(a, b descriptors.Interval) int { return o.compare(a.Low, lowEnd, b.Low, lowEnd) })
	merged := all[:1]
	for _, in := range all[1:] {
		last := &merged[len(merged)-1]
		switch {
		case o.compare(in.Low, lowEnd, last.High, highEnd) > 0:
			merged = append(merged, in)
		case o.compare(in.High, highEnd, last.High, highEnd) > 0:
			last.High = in.High
		}
	}
	return merged
}

func (o valueOrder) intersect(a, b []descriptors.Interval) (both []descriptors.Interval) {
	for len(a) > 0 && len(b) > 0 {
		if o.compare(a[0].High, highEnd, b[0].High, highEnd) > 0 {
			a, b = b, a
		}
		in := a[0] // it ends first
		if o.compare(b[0].Low, lowEnd, in.Low, lowEnd) > 0 {
			in.Low = b[0].Low
		}
		if o.compare(in.Low, lowEnd, in.High, highEnd) <= 0 {
			both = append(both, in)
		}
		a = a[1:]
	}
	return both
}
