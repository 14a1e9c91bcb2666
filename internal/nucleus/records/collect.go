package records

import (
	"slices"

	"github.com/invertadb/inverta/isn"
)

// Collect adds the records from first to last to a batch, of which only some
// slots will be read; nil stands for all. It reads no column.
func (r *Reader) Collect(b *Batch, first, last isn.ISN, slots []int) error {
	for last = min(last, r.tally.Top); first <= last; first++ {
		end := min(last, lastOf(rangeOf(first)))
		var err error
		if rangeOf(first) < r.tally.Segmented {
			err = r.collectAmended(b, first, end, slots)
		} else {
			err = r.collectFromBlocks(b, first, end, slots)
		}
		if err != nil {
			return err
		}
		first = end
	}
	return nil
}

func (r *Reader) collectFromBlocks(b *Batch, first, last isn.ISN, slots []int) error {
	for id := first; id <= last; id++ {
		record, found, err := r.fromBlock(id, slots)
		if err != nil {
			return err
		}
		if found {
			b.Add(id, record)
		}
	}
	return nil
}

// collectAmended takes a part of one range from its segment, but for the amendments.
func (r *Reader) collectAmended(b *Batch, first, last isn.ISN, slots []int) error {
	if err := r.enterRange(rangeOf(first)); err != nil {
		return err
	}
	next, end := offsetOf(first), offsetOf(last)+1
	for i := r.amendments.from(next); i < r.amendments.len(); i++ {
		offset, _ := r.amendments.at(i)
		if offset >= end {
			break
		}
		if err := r.collectFromSegment(b, next, offset, slots); err != nil {
			return err
		}
		id := isnAt(r.rangeNumber, offset)
		if err := r.collectFromBlocks(b, id, id, slots); err != nil {
			return err
		}
		next = offset + 1
	}
	return r.collectFromSegment(b, next, end, slots)
}

// collectFromSegment takes the records from one offset up to, but not including, another.
func (r *Reader) collectFromSegment(b *Batch, from, upTo int, slots []int) error {
	if from >= upTo {
		return nil
	}
	s, err := r.openSegment()
	if s == nil {
		return err
	}
	first, _ := s.Find(from)
	end, _ := s.Find(upTo)
	start, place := len(b.Records), b.placeIn(s)+Place(first)
	b.Records = slices.Grow(b.Records, end-first)[:start+end-first]
	added := b.Records[start:]
	for i := range added {
		added[i] = place + Place(i)
	}
	// A record with a long value in a wanted slot is read as a whole.
	for i := 0; s.SomeApart() && i < len(added); i++ {
		if !s.IsApart(first+i, slots) {
			continue
		}
		id := b.ISN(added[i])
		record, _, err := r.fromSegment(s, id, slots)
		if err != nil {
			return err
		}
		added[i] = b.addRow(id, record)
	}
	return nil
}
