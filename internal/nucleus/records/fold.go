package records

import (
	"bytes"
	"errors"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
)

// minSegment is the fewest records for which a range is given a segment.
const minSegment = 64

// ErrFoldOutdated says that a fold must be prepared again.
var ErrFoldOutdated = errors.New("the range has been folded meanwhile, or one before it has not")

// Fold is a new edition of the segment of one range. It is prepared from a
// snapshot while others commit, and [Writer.Fold] later writes it over whatever
// has happened since: a record that has changed meanwhile stays in its block.
type Fold struct {
	number  uint32
	former  uint32 // the edition that it replaces, or 0
	dropped int    // the stored parts of that

	records []segment.Record // without their long fields; none if no segment is made
	encoded segment.Encoded
}

// Size returns how many records the fold has.
func (f *Fold) Size() int { return len(f.records) }

// Backlog is how many changes to a range have come since its last fold.
type Backlog struct {
	Range   uint32
	Changes int
}

// Backlogs returns those of the ranges below Tally.Segmented that have records and changes.
func (r *Reader) Backlogs() (all []Backlog, _ error) {
	used, err := r.ISNs(1, isn.Max)
	if err != nil {
		return nil, err
	}
	for id := used.Min(); id != 0 && rangeOf(id) < r.tally.Segmented; id = used.After(lastOf(rangeOf(id))) {
		if err := r.enterRange(rangeOf(id)); err != nil {
			return nil, err
		}
		if changes := r.amendments.backlog(); changes > 0 {
			all = append(all, Backlog{rangeOf(id), changes})
		}
	}
	return all, nil
}

// filled returns the number of ranges in which no new ISN will be given out.
func (t Tally) filled() uint32 { return rangeOf(t.Top + 1) }

// HasUnsegmented reports whether a range that is filled still has only blocks.
func (t Tally) HasUnsegmented() bool { return t.Segmented < t.filled() }

// Unsegmented returns the next such ranges, at most so many, that must be folded
// to move Tally.Segmented on.
func (r *Reader) Unsegmented(most int) (numbers []uint32, _ error) {
	if !r.tally.HasUnsegmented() {
		return nil, nil
	}
	final := r.tally.filled() - 1
	used, err := r.ISNs(isnAt(r.tally.Segmented, 0), lastOf(final))
	if err != nil {
		return nil, err
	}
	for id := used.Min(); id != 0 && len(numbers) < most; id = used.After(lastOf(rangeOf(id))) {
		numbers = append(numbers, rangeOf(id))
	}
	if len(numbers) == 0 {
		return []uint32{final}, nil
	}
	return numbers, nil
}

// PrepareFold builds the segment of a range from its present records.
func (r *Reader) PrepareFold(number uint32, table *fdt.Table, builder *segment.Builder) (*Fold, error) {
	if err := r.enterRange(number); err != nil {
		return nil, err
	}
	f := &Fold{number: number, former: r.amendments.edition}
	former, err := r.openSegment()
	if err != nil {
		return nil, err
	}
	if former != nil {
		f.dropped = former.StoredParts
	}
	used, err := r.ISNs(isnAt(number, 0), lastOf(number))
	if err != nil {
		return nil, err
	}
	for id := range used.All() {
		record, found, err := r.readWithoutLongFields(id)
		if err != nil {
			return nil, err
		}
		if !found {
			return nil, damaged("ISN %d is in use, but has no record", id)
		}
		if len(record) <= segment.MaxRecord {
			f.records = append(f.records, segment.Record{Offset: offsetOf(id), Data: record})
		}
	}
	if former == nil && len(f.records) < minSegment {
		f.records = nil
		return f, nil
	}
	f.encoded, err = builder.Build(table, f.records, f.former+1)
	return f, err
}

// readWithoutLongFields returns a record of the range entered, as a segment holds it.
func (r *Reader) readWithoutLongFields(id isn.ISN) (record fdt.Compressed, found bool, err error) {
	if r.segment == nil || r.amendments.formOf(offsetOf(id)) != unamended {
		return r.fromBlock(id, noSlots)
	}
	row, found := r.segment.Find(offsetOf(id))
	if found {
		record, err = r.assemble(r.segment, row, nil)
	}
	return record, found, err
}

// Fold writes a fold. The writer must have changed nothing in its range, and
// must be given folds in ascending order.
func (w *Writer) Fold(f *Fold) error {
	r := &w.reader
	if err := r.enterRange(f.number); err != nil {
		return err
	}
	if r.amendments.edition != f.former {
		return ErrFoldOutdated
	}
	if f.number >= w.tally.Segmented {
		// Blocks must not come to lie below the mark without their amendments.
		skipped, err := r.ISNs(isnAt(w.tally.Segmented, 0), max(isnAt(f.number, 0), 1)-1)
		if err != nil {
			return err
		}
		if !skipped.IsEmpty() {
			return ErrFoldOutdated
		}
		w.tally.Segmented = f.number + 1
	}
	next := amendments{edition: f.former}
	if f.encoded.Header != nil {
		next.edition++
		w.putSegment(f.number, f.encoded, f.dropped)
	}
	for first := 0; first < segment.Size; first += blockSlots {
		if err := w.foldBlock(f, first, &next); err != nil {
			return err
		}
	}
	next.left = next.len()
	w.batch.Put(appendRangeKey(nil, r.generation, f.number, amendmentsItem), next.encode())
	return nil
}

// foldBlock takes the records out of a block that the fold has as they are,
// and amends the new segment where it is outdated already.
func (w *Writer) foldBlock(f *Fold, first int, next *amendments) error {
	r := &w.reader
	number := uint32(isnAt(f.number, first) / blockSlots)
	if err := r.enterBlock(number); err != nil {
		return err
	}
	old := r.block
	w.block.reset(old)
	for slot := range blockSlots {
		offset := first + slot
		id := isnAt(f.number, offset)
		folded, isFolded := f.recordAt(offset)
		record, exists, err := r.outOf(old, id, noSlots)
		switch {
		case err != nil:
			return err
		case exists && isFolded && bytes.Equal(record, folded):
			w.block.remove(slot)
			if len(record) > maxInline {
				w.writeLargeValues(id, []fdt.Detached{{Slot: restSlot, Body: record}}, nil)
			}
		case exists:
			next.set(offset, inBlock)
		case isFolded && (f.number >= r.tally.Segmented || r.amendments.formOf(offset) == gone):
			next.set(offset, gone)
		}
	}
	if w.block.used != old.used() {
		w.putBlock(number)
	}
	return nil
}

func (f *Fold) recordAt(offset int) (fdt.Compressed, bool) {
	i, found := slices.BinarySearchFunc(f.records, offset, func(r segment.Record, offset int) int { return r.Offset - offset })
	if !found {
		return nil, false
	}
	return f.records[i].Data, true
}

// putSegment replaces a segment that had so many stored parts.
func (w *Writer) putSegment(number uint32, encoded segment.Encoded, formerParts int) {
	key := func(item int) []byte { return appendRangeKey(nil, w.reader.generation, number, item) }
	w.batch.Put(key(headerItem), encoded.Header)
	w.batch.Put(key(spareHeaderItem), encoded.Header)
	for i, part := range encoded.Parts {
		w.batch.Put(key(firstPartItem+i), part)
	}
	for i := len(encoded.Parts); i < formerParts; i++ {
		w.batch.Delete(key(firstPartItem + i))
	}
}
