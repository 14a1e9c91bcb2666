package scan

import (
	"fmt"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Term searches the list of one descriptor. It selects at least the records in
// which some row meets all its restrictions, provided that the list omits no
// record on account of a parent that has no restriction.
type Term struct {
	Descriptor *descriptors.Descriptor
	// Parts restricts the descriptor's leading parents. All but the last have Points.
	Parts      []Restriction
	Occurrence int // of a rotated PE column; 0 is any
	// Rechecked says that a filter applies the same conditions afterwards. A
	// value that cannot be computed then selects all records, since the filter
	// may never come to compute it.
	Rechecked bool
	Text      string // the restrictions as SQL
}

func (t *Term) String() string {
	f := t.Descriptor.Field()
	kind := map[fdt.Kind]string{fdt.Sub: "sub", fdt.Super: "super"}[f.Kind]
	if t.Text == "" {
		return fmt.Sprintf("%sdescriptor %s", kind, f)
	}
	return fmt.Sprintf("%sdescriptor %s: %s", kind, f, t.Text)
}

func (t *Term) exprs() (all []expr.Expr) {
	for _, part := range t.Parts {
		all = append(all, part.exprs()...)
	}
	return all
}

// Keys returns the part of the list that the term selects with the values now
// in env. If complete is false, the list may lack records that match.
func (t *Term) Keys(env *expr.Env) (keys descriptors.Selection, complete bool, err error) {
	keys.Exact, complete = true, true
	leading := [][]fdt.Value{nil} // every combination of values for the parts so far
	for i, part := range t.Parts {
		if part.Like != nil {
			return t.prefixKeys(env, part, leading, complete)
		}
		intervals, err := part.intervals(env)
		if err != nil {
			return keys, false, err
		}
		if part.HidesEmpty() && len(valueOrder{part.Column.Field}.intersect(intervals, onlyEmpty)) > 0 {
			complete = false
		}
		var longer [][]fdt.Value
		for _, equal := range leading {
			for _, in := range intervals {
				switch {
				case i < len(t.Parts)-1:
					longer = append(longer, append(slices.Clip(equal), in.Low.Value))
				case part.Points() > 0:
					addKeys(&keys, t.Descriptor.Where(append(slices.Clip(equal), in.Low.Value), descriptors.Interval{}))
				default:
					addKeys(&keys, t.Descriptor.Where(equal, in))
				}
			}
		}
		leading = longer
	}
	keys.Ranges = descriptors.MergeRanges(keys.Ranges)
	return keys, complete && !t.missesEmptySlice(keys), nil
}

func (t *Term) prefixKeys(env *expr.Env, part Restriction, leading [][]fdt.Value, complete bool) (descriptors.Selection, bool, error) {
	pattern, err := part.Like.Compile(env)
	if pattern == nil {
		return descriptors.Selection{Exact: true}, err == nil, err
	}
	prefix, sufficient := pattern.Prefix()
	blank := types.TrimBlanks(prefix) == ""
	keys := descriptors.Selection{Exact: sufficient && !blank}
	for _, equal := range leading {
		addKeys(&keys, t.Descriptor.WherePrefix(equal, []byte(prefix)))
	}
	keys.Ranges = descriptors.MergeRanges(keys.Ranges)
	return keys, complete && (!blank || !part.HidesEmpty()) && !t.missesEmptySlice(keys), nil
}

func addKeys(keys *descriptors.Selection, more descriptors.Selection) {
	keys.Exact = keys.Exact && more.Exact
	if keys.Ranges == nil {
		keys.Ranges = more.Ranges
	} else {
		keys.Ranges = append(keys.Ranges, more.Ranges...)
	}
}

// missesEmptySlice reports whether the keys take in the empty value of a
// subdescriptor that omits it even where the parent is not empty.
func (t *Term) missesEmptySlice(keys descriptors.Selection) bool {
	if t.Descriptor.Field().Kind != fdt.Sub || !slices.ContainsFunc(t.Descriptor.Omissions(), func(o descriptors.Omission) bool {
		return o.Reason == descriptors.OmitsEmptySlice
	}) {
		return false
	}
	empty, err := t.Descriptor.AppendKey(nil, nil)
	return err != nil || keys.Contains(empty)
}

// AlwaysExact reports whether Keys is exact and complete whatever the values are.
func (t *Term) AlwaysExact() bool {
	f := t.Descriptor.Field()
	if f.Has(fdt.TR) && f.Has(fdt.LA|fdt.LB) || slices.ContainsFunc(t.Parts, func(r Restriction) bool {
		return r.Like != nil || r.HidesEmpty()
	}) {
		return false
	}
	// Beyond that, exactness depends only on which parents get an equality and
	// which a range, so any values will tell.
	equal, next := make([]fdt.Value, len(t.Parts)), descriptors.Interval{}
	if t.Parts[len(t.Parts)-1].Points() == 0 {
		equal, next = equal[1:], aboveEmpty
	}
	return t.Descriptor.Where(equal, next).Exact && !t.missesEmptySlice(descriptors.Selection{Ranges: []descriptors.Range{{}}})
}

// IsPoint reports whether the term selects single keys.
func (t *Term) IsPoint() bool {
	return len(t.Parts) == max(len(t.Descriptor.Field().Parts), 1) && t.Parts[len(t.Parts)-1].Points() > 0
}

func (t *Term) guessSize(s searcher) int {
	keys, complete, _ := t.Keys(s.run.Env)
	if !complete {
		return s.reader.EstimateCount()
	}
	size, _ := s.reader.Estimate(t.Descriptor.Field(), keys.Ranges...)
	return size.Entries
}

func (t *Term) find(s searcher, among *isn.Set) (*isn.Set, error) {
	keys, complete, err := t.Keys(s.run.Env)
	switch {
	case err != nil && !t.Rechecked:
		return nil, err
	case !complete:
		return s.copyOrAll(among)
	}
	return s.reader.SearchAmong(s.run.Env.Context, among, t.Descriptor.Field(), keys.Ranges, t.Occurrence)
}

func (t *Term) list(s searcher, dst []isn.ISN) ([]isn.ISN, bool, error) {
	if !t.IsPoint() || slices.ContainsFunc(t.Parts, func(r Restriction) bool { return r.Points() > 1 }) {
		return dst, false, nil
	}
	keys, complete, _ := t.Keys(s.run.Env) // find reports the error
	if !complete || !keys.Exact || len(keys.Ranges) > 1 {
		return dst, false, nil
	}
	if len(keys.Ranges) == 0 {
		return dst, true, nil
	}
	dst, err := s.reader.Lookup(dst, t.Descriptor.Field(), keys.Ranges[0].Start, t.Occurrence)
	return dst, true, err
}
