package records

import (
	"encoding/binary"
	"errors"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Survey is what a walk over all keys of a generation finds.
type Survey struct {
	ISNs             *isn.Set // those that the blocks and the segments have
	Blocks, Segments int
	RecordBytes      int64
	LargeValueBytes  int64
	// Orphans are the ISNs that have a large value but no record.
	Orphans *isn.Set
}

// Survey reads every block, segment and large value. It needs no tally, and
// goes on past damage, which it returns with what it has found.
func (r *Reader) Survey() (Survey, error) {
	s := Survey{ISNs: new(isn.Set), Orphans: new(isn.Set)}
	blocksErr := r.eachValue(r.generation.BlockKeys(), func(key, value []byte) error {
		return r.surveyBlock(&s, binary.BigEndian.Uint32(key), value)
	})
	rangesErr := r.eachValue(tablespace.PrefixRange(rangeKeys(r.generation)), (&rangeSurvey{Survey: &s}).add)
	valuesErr := r.eachValue(r.generation.LargeValueKeys(), func(key, value []byte) error {
		s.LargeValueBytes += int64(len(value))
		s.Orphans.Add(isn.ISN(binary.BigEndian.Uint32(key)))
		return nil
	})
	s.Orphans.AndNot(s.ISNs)
	return s, errors.Join(blocksErr, rangesErr, valuesErr)
}

// eachValue visits all keys with a prefix, without that, and returns the first error.
func (r *Reader) eachValue(keys tablespace.Range, visit func(key, value []byte) error) (first error) {
	it := r.snapshot.Iterate(keys, tablespace.Ascending)
	defer it.Close()
	for it.Next() {
		if err := visit(it.Key()[len(keys.Start):], it.Value()); first == nil {
			first = err
		}
	}
	return errors.Join(first, it.Err())
}

func (r *Reader) surveyBlock(s *Survey, number uint32, value []byte) error {
	b, err := checkBlock(value)
	if err != nil {
		return damaged("block %d: %v", number, err)
	}
	s.Blocks++
	s.RecordBytes += int64(len(b))
	for slot := range blockSlots {
		if b.has(slot) {
			s.ISNs.Add(isn.ISN(number)*blockSlots + isn.ISN(slot))
		}
	}
	first := isn.ISN(number) * blockSlots
	if rangeOf(first) >= r.tally.Segmented {
		return nil
	}
	if err := r.enterRange(rangeOf(first)); err != nil || b.used() == r.amendments.slotsInBlock(offsetOf(first)) {
		return err
	}
	return damaged("block %d, from ISN %d on, has other records than it should", number, first)
}

// rangeSurvey takes the keys of the ranges in order, so amendments before their segment.
type rangeSurvey struct {
	*Survey
	amended    uint32
	amendments amendments
}

func (s *rangeSurvey) add(key, value []byte) (err error) {
	number := binary.BigEndian.Uint32(key)
	s.RecordBytes += int64(len(value))
	switch binary.BigEndian.Uint16(key[4:]) {
	case amendmentsItem:
		s.amended = number
		s.amendments, err = decodeAmendments(append([]byte(nil), value...))
	case headerItem:
		err = s.addSegment(number, value)
	}
	if err != nil {
		return damagedSegment(number, err)
	}
	return nil
}

func (s *rangeSurvey) addSegment(number uint32, header []byte) error {
	opened, err := segment.Open(header)
	if err != nil {
		return err
	}
	s.Segments++
	for row := range opened.Rows {
		offset := opened.Offset(row)
		if s.amended != number || s.amendments.edition != opened.Edition || s.amendments.formOf(offset) == unamended {
			s.ISNs.Add(isnAt(number, offset))
		}
	}
	return nil
}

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
		opened, err := readSegment(r.snapshot, r.generation, number)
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
