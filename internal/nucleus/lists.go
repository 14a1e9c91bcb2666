package nucleus

import (
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Descriptor returns what makes and reads the keys of a field's list. Like
// the other methods that use a list, it fails with [NotDescriptor] for a field
// without one.
func (r Reader) Descriptor(f *fdt.Field) (*descriptors.Descriptor, error) {
	list, err := r.layout.list(f)
	return list.Descriptor, err
}

// Search returns the records that have a key of a descriptor in any of the
// ranges. An occurrence other than 0 admits only that PE occurrence.
func (r Reader) Search(f *fdt.Field, ranges []descriptors.Range, occurrence int) (*isn.Set, error) {
	list, err := r.layout.list(f)
	if err != nil {
		return nil, err
	}
	r.reads.noteKeys(list, ranges...)
	set, err := list.Search(r.snapshot, ranges, occurrence)
	if err != nil || r.own == nil {
		return set, r.fail(err)
	}
	if err := r.own.amend(set, list, ranges, occurrence); err != nil {
		return nil, err
	}
	return set, nil
}

// Collect is Search into a Collector.
func (r Reader) Collect(found *descriptors.Collector, f *fdt.Field, ranges []descriptors.Range, occurrence int) error {
	if list, err := r.layout.list(f); err == nil && r.own == nil {
		r.reads.noteKeys(list, ranges...)
		return r.fail(list.Collect(found, r.snapshot, ranges, occurrence))
	}
	set, err := r.Search(f, ranges, occurrence)
	if err == nil {
		found.Add(set)
	}
	return err
}

// Lookup is Search for one key with few records, as of a unique descriptor. It
// appends their ISNs to dst in ascending order.
func (r Reader) Lookup(dst []isn.ISN, f *fdt.Field, key []byte, occurrence int) ([]isn.ISN, error) {
	list, err := r.layout.list(f)
	if err != nil {
		return dst, err
	}
	if r.reads != nil {
		r.reads.noteKeys(list, tablespace.PrefixRange(key))
	}
	start := len(dst)
	if dst, err = list.Lookup(dst, r.snapshot, key, occurrence); err != nil || r.own == nil {
		return dst, r.fail(err)
	}
	own, err := r.own.list(list)
	if err != nil {
		return dst[:start], err
	}
	found := slices.DeleteFunc(dst[start:], func(id isn.ISN) bool { return r.own.get(id) != nil })
	for p := range own.within(tablespace.PrefixRange(key), occurrence, tablespace.Ascending) {
		found = append(found, p.ISN)
	}
	slices.Sort(found)
	return append(dst[:start], slices.Compact(found)...), nil
}

// Estimate returns roughly the size of some ranges of a list; the zero Range
// is all of it. Each record that the transaction has added counts as if it were
// like the stored ones.
func (r Reader) Estimate(f *fdt.Field, ranges ...descriptors.Range) (descriptors.Estimate, error) {
	list, err := r.layout.list(f)
	if err != nil {
		return descriptors.Estimate{}, err
	}
	estimate, err := list.Estimate(r.snapshot, ranges...)
	if r.own != nil && r.own.growth > 0 && r.tally.Count > 0 {
		estimate.Entries = int(float64(estimate.Entries) * float64(r.EstimateCount()) / float64(r.tally.Count))
	}
	return estimate, r.fail(err)
}
