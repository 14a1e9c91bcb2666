package mapping

import (
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Ordered reports whether the column's values and the stored ones correspond
// one to one and sort alike, so that a list can group and order them. It is
// false for BOOLEAN and NATURAL TIME, which read many stored values as one, and
// for INTERVAL, whose values can be equal without being the same.
func (c *Codec) Ordered() bool {
	return c.t.Kind != types.Boolean && c.t.Kind != types.Interval && !c.t.Kind.IsComposite() && !c.ignoresDate()
}

func (c *Codec) ignoresDate() bool {
	return c.t.Natural && c.t.Kind == types.Time && c.field.Calendar() != fdt.MaskTime
}

// Searchable reports whether Intervals can express comparisons with values of type t.
func (c *Codec) Searchable(t types.Type) bool {
	return !c.ignoresDate() && (c.t.Kind.IsFloat() || !t.Kind.IsFloat())
}

// Intervals returns, in ascending order, exactly the stored values for which
// "column op v" is true, where v has any comparable type. There are none if v is
// NULL. It reports false if intervals cannot express the condition.
//
// An empty value that reads as NULL is left out, except that it may lie inside
// an interval of a field with option NU, whose lists do not have it.
func (c *Codec) Intervals(op expr.CompareOp, v types.Value) ([]descriptors.Interval, bool) {
	switch {
	case op == expr.NotDistinct && !v.IsNull():
		op = expr.Eq
	case op >= expr.Distinct:
		return nil, false
	}
	switch {
	case v.IsNull():
		return nil, true
	case !c.Searchable(types.Type{Kind: v.Kind()}):
		return nil, false
	case c.t.Kind == types.Boolean:
		return c.withoutNull(boolIntervals(op, v)), true
	}
	floor, place := c.form.floor(v)
	last := floor // of the stored values that equal v
	if c.t.Kind == types.Interval {
		last = append(slices.Clip(floor), pastEquals...)
	}
	var intervals []descriptors.Interval
	switch {
	case place == belowAll:
		if op.Holds(1) {
			intervals = []descriptors.Interval{{}}
		}
	case place == at && op == expr.Eq:
		intervals = []descriptors.Interval{{Low: including(floor), High: including(last)}}
	case place == at && op == expr.Ne:
		intervals = []descriptors.Interval{{High: excluding(floor)}, {Low: excluding(last)}}
	case op == expr.Eq:
	case op == expr.Ne:
		intervals = []descriptors.Interval{{}}
	case place == at && op == expr.Lt:
		intervals = []descriptors.Interval{{High: excluding(floor)}}
	case place == at && op == expr.Ge:
		intervals = []descriptors.Interval{{Low: including(floor)}}
	case op == expr.Lt || op == expr.Le:
		intervals = []descriptors.Interval{{High: including(last)}}
	default:
		intervals = []descriptors.Interval{{Low: excluding(last)}}
	}
	return c.withoutNull(intervals), true
}

// NotNull returns the stored values that do not read as NULL, as Intervals does.
func (c *Codec) NotNull() []descriptors.Interval { return c.withoutNull([]descriptors.Interval{{}}) }

func including(v fdt.Value) descriptors.Bound {
	return descriptors.Bound{Value: v, Kind: descriptors.Inclusive}
}

func excluding(v fdt.Value) descriptors.Bound {
	return descriptors.Bound{Value: v, Kind: descriptors.Exclusive}
}

func boolIntervals(op expr.CompareOp, v types.Value) []descriptors.Interval {
	ofFalse := op.Holds(types.Compare(types.NewBool(false), v))
	switch ofTrue := op.Holds(types.Compare(types.NewBool(true), v)); {
	case ofFalse && ofTrue:
		return []descriptors.Interval{{}}
	case ofFalse:
		return []descriptors.Interval{descriptors.Exactly(nil)}
	case ofTrue:
		return []descriptors.Interval{{High: excluding(nil)}, {Low: excluding(nil)}}
	}
	return nil
}

// withoutNull cuts the empty value out of the intervals where it must be.
func (c *Codec) withoutNull(intervals []descriptors.Interval) []descriptors.Interval {
	if !c.emptyIsNull || c.field.Has(fdt.NU) {
		return intervals
	}
	// side tells where a bound lies from the empty value.
	side := func(b descriptors.Bound, open int) int {
		if b.Kind == descriptors.Unbounded {
			return open
		}
		return c.field.Compare(b.Value, nil)
	}
	var rest []descriptors.Interval
	for _, in := range intervals {
		low, high := side(in.Low, -1), side(in.High, 1)
		if low > 0 || high < 0 {
			rest = append(rest, in)
			continue
		}
		if low < 0 {
			rest = append(rest, descriptors.Interval{Low: in.Low, High: excluding(nil)})
		}
		if high > 0 {
			rest = append(rest, descriptors.Interval{Low: excluding(nil), High: in.High})
		}
	}
	return rest
}

// place says where an SQL value lies among the stored ones.
type place uint8

const (
	at       place = iota // its floor
	above                 // between its floor and the next stored value
	belowAll              // it has no floor
)

func placeOf(exact bool) place {
	if exact {
		return at
	}
	return above
}
