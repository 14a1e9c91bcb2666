package scan

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Histogram gives a row for each value that a descriptor has in the records that
// Search selects, in the list's order: the value, and then in each of Counts the
// number of those records. The row for NULL, if Order asks for one, comes last.
type Histogram struct {
	Table  *catalog.Table
	Alias  string
	Order  Order
	Search Search // nil selects all
	Value  *expr.Column
	Counts []*expr.Column
}

func (h *Histogram) Output() []*expr.Column { return append([]*expr.Column{h.Value}, h.Counts...) }

func (h *Histogram) Describe() exec.Description {
	d := describeSearch("Histogram of "+tableName(h.Table, h.Alias)+" from lists, reading no record", h.Search)
	d.Details = slices.Insert(d.Details, 0, "values: "+h.Order.String())
	d.Exprs = append(d.Exprs, h.Order.Values.exprs()...)
	return d
}

func (h *Histogram) NewStream() exec.Stream {
	return &histogramStream{
		Histogram: h,
		out:       types.NewBatch(exec.Types(h.Output())),
	}
}

type histogramStream struct {
	*Histogram
	out    *types.Batch
	values []fdt.Value
	isns   []isn.ISN
	size   int // of the next batch

	keys  keyCursor
	among *isn.Set
	nulls int // the selected records that no value has counted so far
}

func (s *histogramStream) Open(run *exec.Run) (err error) {
	var file searcher
	if err := file.open(run, s.Table); err != nil {
		return err
	}
	if s.among, err = file.find(s.Search); err != nil {
		return err
	}
	s.size, s.nulls = 1, file.size(s.among)
	s.keys, err = s.Order.keys(file, s.among)
	return err
}

func (s *histogramStream) Close() { s.keys, s.among = keyCursor{}, nil }

func (s *histogramStream) Next() (*types.Batch, error) {
	s.out.Reset()
	s.values = s.values[:0]
	arena := []byte{} // not nil, so that no value is; the batch's text points into it for good
	for len(s.values) < s.size {
		more, err := s.keys.advance()
		if err == nil {
			err = s.keys.run.Err()
		}
		if err != nil {
			return nil, err
		}
		if !more {
			break
		}
		if count := s.count(); count > 0 {
			start := len(arena)
			arena = append(arena, s.keys.Value()...)
			s.values = append(s.values, arena[start:])
			s.addRow(count)
		}
	}
	if _, err := s.Order.Values.Parts[0].Codec.Append(s.out.Cols[0], s.values); err != nil {
		return nil, err
	}
	s.keys.run.Env.ShowInZone(s.out.Cols[0])
	if len(s.values) < s.size && s.Order.Nulls && s.nulls > 0 {
		s.out.Cols[0].AppendNull()
		s.addRow(s.nulls)
	}
	s.size = min(4*s.size, types.BatchSize)
	if s.out.Len == 0 {
		return nil, nil
	}
	return s.out, nil
}

// fewRecords is the count up to which probing a set beats intersecting with it.
const fewRecords = 64

// count returns how many of the selected records have the current value.
func (s *histogramStream) count() int {
	count := s.keys.Count()
	switch {
	case s.among == nil:
		return count
	case count > fewRecords:
		return s.among.IntersectionLen(s.keys.ISNs())
	}
	s.isns = s.keys.AppendISNs(s.isns[:0])
	return len(slices.DeleteFunc(s.isns, func(n isn.ISN) bool { return !s.among.Contains(n) }))
}

func (s *histogramStream) addRow(count int) {
	for _, v := range s.out.Cols[1:] {
		v.AppendInt(int64(count))
	}
	s.out.Len++
	s.nulls -= count
}
