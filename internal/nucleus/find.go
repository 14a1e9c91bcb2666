package nucleus

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// Find returns the ISNs of the records that the criteria select.
func (r Reader) Find(ctx context.Context, criteria Criteria) (*isn.Set, error) {
	return r.find(ctx, criteria, nil, 0)
}

// find selects among the records of within, which are all if it is nil.
func (r Reader) find(ctx context.Context, criteria Criteria, within *isn.Set, depth int) (*isn.Set, error) {
	if depth > MaxCriteriaDepth {
		return nil, failure(InvalidSearch, "the criteria nest more than %d deep", MaxCriteriaDepth).in(r.File())
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	switch c := criteria.(type) {
	case Match:
		return r.match(ctx, c, within)
	case IsNull:
		return r.findNull(ctx, c.Field, within)
	case Among:
		set, err := r.candidates(within)
		if err == nil {
			set.And(cmp.Or(c.ISNs, new(isn.Set)))
		}
		return set, err
	case And:
		return r.findAll(ctx, c, within, depth)
	case Or:
		sets := make([]*isn.Set, len(c))
		for i, member := range c {
			var err error
			if sets[i], err = r.find(ctx, member, within, depth+1); err != nil {
				return nil, err
			}
		}
		return isn.Union(sets...), nil
	case Not:
		excluded, err := r.find(ctx, c.Criteria, within, depth+1)
		if err != nil {
			return nil, err
		}
		return r.without(within, excluded)
	}
	return nil, failure(InvalidSearch, "criteria are missing, or of the unknown type %T", criteria).in(r.File())
}

func (r Reader) candidates(within *isn.Set) (*isn.Set, error) {
	if within == nil {
		return r.ISNs()
	}
	return within.Clone(), nil
}

func (r Reader) without(within, excluded *isn.Set) (*isn.Set, error) {
	set, err := r.candidates(within)
	if err == nil {
		set.AndNot(excluded)
	}
	return set, err
}

// findAll starts with the member whose lists have the fewest entries, so that the
// others read only what concerns the records that are left.
func (r Reader) findAll(ctx context.Context, members And, within *isn.Set, depth int) (*isn.Set, error) {
	if len(members) == 0 {
		return r.candidates(within)
	}
	type sized struct {
		Criteria
		size int
	}
	ordered := make([]sized, len(members))
	for i, member := range members {
		ordered[i] = sized{member, math.MaxInt}
		if len(members) > 1 && !r.readsRecords(member, depth) {
			ordered[i].size = r.guessSize(member)
		}
	}
	slices.SortStableFunc(ordered, func(a, b sized) int { return cmp.Compare(a.size, b.size) })
	for _, member := range ordered {
		var err error
		if within, err = r.find(ctx, member.Criteria, within, depth+1); err != nil {
			return nil, err
		}
	}
	return within, nil
}

// guessSize returns about how many ISNs it takes to answer criteria from lists.
// It passes over errors, which the search itself will meet.
func (r Reader) guessSize(criteria Criteria) int {
	all := r.EstimateCount()
	switch c := criteria.(type) {
	case Match:
		list, _ := r.layout.list(c.Field)
		selected, err := r.selection(list.Descriptor, c.Occurrence, c.Ranges...)
		if err != nil {
			return 0
		}
		size, _ := r.Estimate(c.Field, selected.Ranges...)
		return size.Entries
	case Among:
		return cmp.Or(c.ISNs, new(isn.Set)).Len()
	case And:
		least := all
		for _, member := range c {
			least = min(least, r.guessSize(member))
		}
		return least
	case Or:
		sum := 0
		for _, member := range c {
			sum += r.guessSize(member)
		}
		return sum
	}
	return all
}

func (r Reader) readsRecords(criteria Criteria, depth int) bool {
	inner := func(c Criteria) bool { return depth > MaxCriteriaDepth || r.readsRecords(c, depth+1) }
	switch c := criteria.(type) {
	case Match:
		return !r.hasList(c.Field)
	case IsNull:
		return !r.hasList(c.Field)
	case And:
		return slices.ContainsFunc(c, inner)
	case Or:
		return slices.ContainsFunc(c, inner)
	case Not:
		return inner(c.Criteria)
	}
	return false
}

func (r Reader) hasList(f *fdt.Field) bool {
	_, found := r.layout.listIndex[f]
	return found
}

// keysOf returns what makes the keys of any field with values.
func (r Reader) keysOf(f *fdt.Field) (*descriptors.Descriptor, error) {
	if r.hasList(f) {
		return r.Descriptor(f)
	}
	if err := r.layout.checkField(f); err != nil {
		return nil, err
	}
	d, err := descriptors.New(f)
	if err != nil {
		return nil, failure(InvalidField, "%w", err).in(r.File()).field(f)
	}
	return d, nil
}

func (b *Bound) asInterval() descriptors.Bound {
	switch {
	case b == nil:
		return descriptors.Bound{}
	case b.Exclusive:
		return descriptors.Bound{Value: b.Value, Kind: descriptors.Exclusive}
	}
	return descriptors.Bound{Value: b.Value, Kind: descriptors.Inclusive}
}

// selection turns ranges of values into ranges of keys.
func (r Reader) selection(d *descriptors.Descriptor, occurrence int, ranges ...Range) (descriptors.Selection, error) {
	all, f := descriptors.Selection{Exact: true}, d.Field()
	switch {
	case occurrence < 0 || occurrence > fdt.MaxOccurrences:
		return all, failure(InvalidSearch, "occurrence %d of %s is outside 1 to %d", occurrence, f, fdt.MaxOccurrences).in(r.File()).field(f)
	case occurrence > 0 && !d.Periodic():
		return all, failure(InvalidSearch, "%s is not in a PE group, so it has no occurrence %d", f, occurrence).in(r.File()).field(f)
	}
	for _, values := range ranges {
		one, err := d.Between(descriptors.Interval{Low: values.Low.asInterval(), High: values.High.asInterval()})
		if err != nil {
			return all, failure(InvalidSearch, "%s: %w", f, err).in(r.File()).field(f)
		}
		all.Ranges, all.Exact = append(all.Ranges, one.Ranges...), all.Exact && one.Exact
	}
	all.Ranges = descriptors.MergeRanges(all.Ranges)
	return all, nil
}

func (r Reader) match(ctx context.Context, m Match, within *isn.Set) (*isn.Set, error) {
	d, err := r.keysOf(m.Field)
	if err != nil {
		return nil, err
	}
	selected, err := r.selection(d, m.Occurrence, m.Ranges...)
	if err != nil {
		return nil, err
	}
	if !r.hasList(m.Field) {
		return r.searchRecords(ctx, within, d, selected.Ranges, m.Occurrence)
	}
	set, err := r.SearchAmong(ctx, within, m.Field, selected.Ranges, m.Occurrence)
	if err != nil || selected.Exact || m.Field.Kind != fdt.Stored {
		return set, err
	}
	// The list has only the start of long values.
	return r.filter(ctx, set, m.Field, func(_ isn.ISN, record fdt.Compressed) (bool, error) { return m.holdsFor(record), nil })
}

// holdsFor compares the values of a stored field themselves, not their keys.
func (m Match) holdsFor(record fdt.Compressed) bool {
	f := m.Field
	for at, v := range record.Values(f) {
		if m.Occurrence != 0 && m.Occurrence != at.PE || f.Has(fdt.NU) && v.IsEmpty() {
			continue
		}
		for _, r := range m.Ranges {
			if (r.Low == nil || f.Compare(v, r.Low.Value) >= count(r.Low.Exclusive)) &&
				(r.High == nil || f.Compare(r.High.Value, v) >= count(r.High.Exclusive)) {
				return true
			}
		}
	}
	return false
}

func (r Reader) findNull(ctx context.Context, f *fdt.Field, within *isn.Set) (*isn.Set, error) {
	if err := r.layout.checkField(f); err != nil {
		return nil, err
	}
	if !f.Has(fdt.NC) {
		return nil, failure(InvalidSearch, "%s lacks option NC and is never null", f).in(r.File()).field(f)
	}
	if !r.hasList(f) {
		return r.filter(ctx, within, f, func(_ isn.ISN, record fdt.Compressed) (bool, error) {
			_, present := record.Slot(f.Slot())
			return !present, nil
		})
	}
	notNull, err := r.SearchAmong(ctx, within, f, []descriptors.Range{{}}, 0)
	if err != nil {
		return nil, err
	}
	return r.without(within, notNull)
}

// filter returns the records of within that pass a test on one field.
func (r Reader) filter(ctx context.Context, within *isn.Set, f *fdt.Field, test func(isn.ISN, fdt.Compressed) (bool, error)) (*isn.Set, error) {
	set := new(isn.Set)
	err := r.each(ctx, Scan{Among: within, Fields: []*fdt.Field{f}}, func(id isn.ISN, record fdt.Compressed) error {
		passed, err := test(id, record)
		if passed {
			set.Add(id)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return set, nil
}

// SortKey is a field to sort records by. Of several values the lowest counts,
// or when descending the highest. Having no value (null, or empty under NU)
// counts as lower than every value.
type SortKey struct {
	Field      *fdt.Field // elementary or derived; it need not be a descriptor
	Descending bool
}

// Sort returns the ISNs of a set that the file has, ordered by the keys and
// then by ISN.
func (r Reader) Sort(ctx context.Context, set *isn.Set, keys []SortKey) ([]isn.ISN, error) {
	fields, makers := make([]*fdt.Field, len(keys)), make([]*descriptors.Descriptor, len(keys))
	for i, key := range keys {
		var err error
		if makers[i], err = r.keysOf(key.Field); err != nil {
			return nil, err
		}
		fields[i] = key.Field
	}
	type item struct {
		id         isn.ISN
		start, end int
	}
	var items []item
	var joined []byte
	var scratch descriptors.Entries
	err := r.each(ctx, Scan{Among: cmp.Or(set, new(isn.Set)), Fields: fields}, func(id isn.ISN, record fdt.Compressed) error {
		start := len(joined)
		for i, d := range makers {
			entries, err := d.Extract(&scratch, record)
			if err != nil {
				return entryFailure(r.File(), id, d, err)
			}
			joined = appendSortKey(joined, entries, keys[i].Descending)
		}
		items = append(items, item{id, start, len(joined)})
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(items, func(a, b item) int {
		return cmp.Or(bytes.Compare(joined[a.start:a.end], joined[b.start:b.end]), cmp.Compare(a.id, b.id))
	})
	sorted := make([]isn.ISN, len(items))
	for i, it := range items {
		sorted[i] = it.id
	}
	return sorted, nil
}

// appendSortKey relies on no key being a prefix of another, which lets keys be
// joined, and inverted to reverse their order.
func appendSortKey(dst []byte, entries []descriptors.Entry, descending bool) []byte {
	start := len(dst)
	switch {
	case len(entries) == 0:
		dst = append(dst, 0)
	case descending:
		dst = append(append(dst, 1), entries[len(entries)-1].Key...)
	default:
		dst = append(append(dst, 1), entries[0].Key...)
	}
	for i := start; descending && i < len(dst); i++ {
		dst[i] = ^dst[i]
	}
	return dst
}
