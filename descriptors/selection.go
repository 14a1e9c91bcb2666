package descriptors

import (
	"bytes"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/tablespace"
)

// Bound is one end of an [Interval]. The zero Bound sets no limit.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Bound struct {
	Value fdt.Value
	Kind  BoundKind
}

// BoundKind says whether a [Bound] limits, and whether its value belongs.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type BoundKind uint8

// The kinds of bound.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
const (
	Unbounded BoundKind = iota
	Inclusive
	Exclusive
)

// Interval is the values between two bounds, in the order of
// [fdt.Field.Compare]. The zero Interval is every value. A bound need not fit
// the field.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Interval struct{ Low, High Bound }

// Exactly returns the interval of one value.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
func Exactly(v fdt.Value) Interval { return Interval{Bound{v, Inclusive}, Bound{v, Inclusive}} }

func (in Interval) isEverything() bool { return in.Low.Kind == Unbounded && in.High.Kind == Unbounded }

func (in Interval) isPoint() bool {
	return in.Low.Kind == Inclusive && in.High.Kind == Inclusive && bytes.Equal(in.Low.Value, in.High.Value)
}

// Range is a range of keys. Its ends must be keys, leading parts of keys, or
// what [tablespace.PrefixEnd] makes of those: never a key with bytes added.
// The range of one key is [tablespace.PrefixRange].
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Range = tablespace.Range

// Selection is the keys that a condition selects.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Selection struct {
	// Ranges ascend, and none is empty or overlaps another.
	Ranges []Range
	// Exact says that every entry in the ranges meets the condition. Otherwise
	// they are a superset, and the records must be checked. Either way, what
	// [Descriptor.Omissions] keeps out of the list is not found.
	Exact bool
}

// Contains reports whether a key lies in one of the ranges.
func (s Selection) Contains(key []byte) bool {
	return slices.ContainsFunc(s.Ranges, func(r Range) bool { return r.Contains(key) })
}

// MergeRanges sorts ranges in place, joins those that overlap or touch, and
// drops empty ones.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
func MergeRanges(ranges []Range) []Range {
	ranges = slices.DeleteFunc(ranges, Range.IsEmpty)
	slices.SortFunc(ranges, func(a, b Range) int { return bytes.Compare(a.Start, b.Start) })
	merged := ranges[:0]
	for _, r := range ranges {
		n := len(merged) - 1
		switch {
		case n < 0 || merged[n].End != nil && bytes.Compare(merged[n].End, r.Start) < 0:
			merged = append(merged, r)
		case r.End == nil || !merged[n].EndsAfter(r.End):
			merged[n].End = r.End
		}
	}
	return merged
}

func selection(exact bool, ranges ...Range) Selection {
	return Selection{Ranges: MergeRanges(ranges), Exact: exact}
}

// keyRange returns the range from the key low to the key high. Both start with
// prefix, which is all that an unbounded end goes by.
func keyRange(prefix, low, high []byte, in Interval) Range {
	var r Range
	switch in.Low.Kind {
	case Unbounded:
		r.Start = prefix
	case Inclusive:
		r.Start = low
	case Exclusive:
		r.Start = tablespace.PrefixEnd(low)
		if r.Start == nil {
			return Range{Start: low, End: low}
		}
	}
	switch in.High.Kind {
	case Unbounded:
		r.End = tablespace.PrefixEnd(prefix)
	case Inclusive:
		r.End = tablespace.PrefixEnd(high)
	case Exclusive:
		r.End = high
	}
	return r
}

// Between selects by the descriptor's own values, as a native search does; it
// takes them as [Descriptor.AppendKey] does. The selection is exact unless a
// bound is so long that option TR cuts it.
func (d *Descriptor) Between(in Interval) (s Selection, err error) {
	exact := true
	var keys [2][]byte
	for i, bound := range [...]*Bound{&in.Low, &in.High} {
		if bound.Kind == Unbounded {
			continue
		}
		if d.cuts(bound.Value) {
			bound.Kind, exact = Inclusive, false
		}
		if keys[i], err = d.AppendKey(nil, bound.Value); err != nil {
			return Selection{}, err
		}
	}
	return selection(exact, keyRange(nil, keys[0], keys[1], in)), nil
}

func (d *Descriptor) cuts(v fdt.Value) bool {
	return d.field.Has(fdt.TR) && len(fdt.TrimBlanks(v)) > MaxValueLength
}
