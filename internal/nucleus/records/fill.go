package records

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
)

// SameRange reports whether one segment covers two ISNs.
func SameRange(a, b isn.ISN) bool { return rangeOf(a) == rangeOf(b) }

// Fill writes new records of one range, in ascending order. If the range is
// empty so far, they go straight to a segment. more says whether records of
// higher ranges will follow.
func (w *Writer) Fill(records []Change, more bool, table *fdt.Table, builder *segment.Builder) error {
	number := rangeOf(records[0].ISN)
	blocksAboveMark := rangeOf(w.tally.Top) >= w.tally.Segmented && w.tally.Count > 0
	small := w.tally.Segmented == 0 && !more && len(records) < minSegment
	if !blocksAboveMark && !small {
		w.tally.Segmented = max(w.tally.Segmented, number+1)
	}
	if err := w.reader.enterRange(number); err != nil {
		return err
	}
	empty := w.reader.amendments.edition == 0 && w.reader.amendments.len() == 0
	if number < w.tally.Segmented && empty && len(records) >= minSegment {
		if filled, err := w.fillSegment(records, table, builder); filled || err != nil {
			return err
		}
	}
	for _, c := range records {
		if err := w.Write(c); err != nil {
			return err
		}
	}
	return nil
}

// fillSegment does nothing, and reports false, if a record is too long for a segment.
func (w *Writer) fillSegment(records []Change, table *fdt.Table, builder *segment.Builder) (filled bool, _ error) {
	rests, long := make([]segment.Record, len(records)), make(map[isn.ISN][]fdt.Detached)
	for i, c := range records {
		rest, apart := c.New.Detach(maxInline)
		if len(rest) > segment.MaxRecord {
			return false, nil
		}
		if len(apart) > 0 {
			long[c.ISN] = apart
		}
		rests[i] = segment.Record{Offset: offsetOf(c.ISN), Data: rest}
	}
	encoded, err := builder.Build(table, rests, 1)
	if err != nil {
		return false, err
	}
	number := rangeOf(records[0].ISN)
	w.batch.Put(appendRangeKey(nil, w.reader.generation, number, amendmentsItem), amendments{edition: 1}.encode())
	w.putSegment(number, encoded, 0)
	for _, c := range records {
		w.RaiseTop(c.ISN)
		w.writeLargeValues(c.ISN, nil, long[c.ISN])
		if err := w.count(c); err != nil {
			return false, err
		}
	}
	return true, nil
}
