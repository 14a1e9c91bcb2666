package nucleus

import (
	"context"
	"slices"
	"sort"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// This file searches and walks a list for the records that other conditions
// have left. It reads those records instead where that is cheaper, so the cost
// goes by the smaller of the two.

// Costs, in about nanoseconds when nothing is cached. An entry of a list costs 1.
const (
	seekCost   = 1000 // finding a key in a list
	valueCost  = 80   // passing one
	pageCost   = 4096 // reading a page of a common key
	recordCost = 8000 // reading a field of a record that lies apart from the others
)

// SearchAmong is [Reader.Search] for some records of the file, or with nil for
// all. The ranges must ascend and not overlap.
func (r Reader) SearchAmong(ctx context.Context, among *isn.Set, f *fdt.Field, ranges []descriptors.Range, occurrence int) (*isn.Set, error) {
	if among == nil {
		return r.Search(f, ranges, occurrence)
	}
	list, err := r.layout.list(f)
	if err != nil {
		return nil, err
	}
	r.reads.noteKeys(list, ranges...)
	cheaper, err := r.recordsAreCheaper(list, ranges, among.Len())
	if err != nil {
		return nil, err
	}
	if cheaper {
		// The answer depends only on the keys, which have been noted.
		return r.ForEstimates().searchRecords(ctx, among, list.Descriptor, ranges, occurrence)
	}
	set, err := list.SearchAmong(r.snapshot, among, ranges, occurrence)
	if err != nil || r.own == nil {
		return set, r.fail(err)
	}
	if err := r.own.amend(set, list, ranges, occurrence); err != nil {
		return nil, err
	}
	set.And(among)
	return set, nil
}

// recordsAreCheaper reports whether so many records cost less to read than what
// the list has for them in some ranges.
func (r Reader) recordsAreCheaper(list descriptors.List, ranges []descriptors.Range, records int) (bool, error) {
	if needsExit(list) || records == 0 {
		return false, nil
	}
	budget := int64(records) * recordCost
	for _, keys := range ranges {
		size, err := list.Estimate(r.snapshot, keys)
		if err != nil {
			return false, r.fail(err)
		}
		// Each record needs at most one page of each key.
		values := int64(max(size.Values, 1))
		entries := values * min(int64(size.Entries)/values, int64(records)*pageCost)
		budget -= seekCost + values*valueCost + entries
		if budget < 0 {
			return true, nil
		}
	}
	return false, nil
}

// searchRecords finds what a search of d's list would, whether or not there is one.
func (r Reader) searchRecords(ctx context.Context, among *isn.Set, d *descriptors.Descriptor, ranges []descriptors.Range, occurrence int) (*isn.Set, error) {
	matches := func(e descriptors.Entry) bool {
		at := sort.Search(len(ranges), func(i int) bool { return ranges[i].EndsAfter(e.Key) })
		return at < len(ranges) && ranges[at].Contains(e.Key) && (occurrence == 0 || occurrence == e.Occurrence)
	}
	var scratch descriptors.Entries
	return r.filter(ctx, among, d.Field(), func(id isn.ISN, record fdt.Compressed) (bool, error) {
		entries, err := d.Extract(&scratch, record)
		if err != nil {
			return false, entryFailure(r.File(), id, d, err)
		}
		return slices.ContainsFunc(entries, matches), nil
	})
}

// KeysAmong is [Reader.Keys] for a caller that cares only for some records of the
// file, or with nil for all. The cursor may leave out any of the others, and
// the values that only they have.
func (r Reader) KeysAmong(ctx context.Context, among *isn.Set, f *fdt.Field, keys descriptors.Range, direction tablespace.Direction) (*ValueCursor, error) {
	c, err := r.Keys(f, keys, 0, direction)
	if err != nil || among == nil || needsExit(c.list) {
		return c, err
	}
	size, err := c.list.Estimate(r.snapshot, keys)
	if err != nil {
		return nil, r.fail(err)
	}
	c.narrowing = &narrowing{
		ctx: ctx, among: among, keys: keys,
		budget:  int64(among.Len()) * recordCost,
		perStep: valueCost + int64(size.Entries/max(size.Values, 1)),
	}
	return c, nil
}

// narrowing lets a walk turn from the list to some records. Nobody knows how far
// the caller will walk, so it turns once the list has cost as much as the records
// will. That is at most twice the cost of the better way.
type narrowing struct {
	ctx     context.Context
	among   *isn.Set
	keys    descriptors.Range
	budget  int64
	perStep int64
}

// narrow pays for the next step, or else makes the rest of the walk one over the records.
func (c *ValueCursor) narrow() error {
	n := c.narrowing
	n.budget -= n.perStep
	if n.budget >= 0 {
		return nil
	}
	c.narrowing = nil
	c.stored, c.storedAhead = c.list.Cursor(c.reader.snapshot, noKeys, c.direction), false
	c.own, c.ownKeys = newOwnList(c.list.Descriptor), n.keys
	if c.started {
		c.passKey(tablespace.PrefixRange(slices.Clone(c.key)))
	}
	var scratch descriptors.Entries
	scan := Scan{Among: n.among, Fields: []*fdt.Field{c.list.Descriptor.Field()}}
	return c.reader.ForEstimates().each(n.ctx, scan, func(id isn.ISN, record fdt.Compressed) error {
		return c.own.add(id, record, &scratch)
	})
}
