package records

import (
	"errors"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Rescue is Read for a damaged store. It needs no tally, and takes a record
// from wherever one is left. doubted tells whether a key that has been read may
// have had a later value; outdated says that the record may have had one too.
func (r *Reader) Rescue(id isn.ISN, slots []int, doubted func() bool) (record fdt.Compressed, found, outdated bool, err error) {
	number := rangeOf(id)
	amendments, exists, err := r.readAmendments(number)
	trusted := exists && !doubted()
	if err != nil && !errors.Is(err, tablespace.ErrCorrupt) {
		return nil, false, false, err
	}
	where := amendments.formOf(offsetOf(id))
	if trusted && where == gone {
		return nil, false, false, nil
	}
	if !trusted || where == inBlock {
		b, err := r.readBlock(uint32(id / blockSlots))
		if err != nil && !errors.Is(err, tablespace.ErrCorrupt) {
			return nil, false, false, err
		}
		if b.has(int(id % blockSlots)) {
			record, found, err = r.outOf(b, id, slots)
			return record, found, doubted(), err
		}
	}
	if r.segment == nil || r.rangeNumber != number {
		opened, err := r.latestHeader(number)
		if err != nil {
			return nil, false, false, err
		}
		name := segmentName{r.generation, number, opened.Edition}
		r.segment = &openSegment{cached: r.cache.add(name, opened, false), snapshot: r.snapshot}
		r.rangeNumber = number
	}
	record, found, err = r.fromSegment(r.segment, id, slots)
	current := trusted && where == unamended && amendments.edition == r.segment.Edition
	return record, found, !current || r.segment.SomeApart() && doubted(), err
}

// latestHeader opens the later of the two headers that are left of a segment.
func (r *Reader) latestHeader(number uint32) (*segment.Segment, error) {
	first, err := readSegment(r.snapshot, r.generation, number, headerItem)
	spare, spareErr := readSegment(r.snapshot, r.generation, number, spareHeaderItem)
	if spareErr == nil && (err != nil || spare.Edition > first.Edition) {
		return spare, nil
	}
	return first, err
}
