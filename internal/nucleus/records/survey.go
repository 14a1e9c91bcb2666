package records

import (
	"encoding/binary"
	"errors"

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
		s.Segments++
		err = s.addSegment(number, value)
	case spareHeaderItem:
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
	for row := range opened.Rows {
		offset := opened.Offset(row)
		if s.amended != number || s.amendments.edition != opened.Edition || s.amendments.formOf(offset) == unamended {
			s.ISNs.Add(isnAt(number, offset))
		}
	}
	return nil
}
