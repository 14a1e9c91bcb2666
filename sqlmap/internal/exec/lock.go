package exec

import (
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// LockWait says what a Lock does about a record that another transaction holds.
type LockWait uint8

// The choices.
const (
	Wait       LockWait = iota // until it is free
	NoWait                     // fail
	SkipLocked                 // leave out its rows
)

// Record names a record.
type Record struct {
	File   *nucleus.File
	ISN    isn.ISN
	Shared bool // a shared hold will do
}

// Holder takes holds for the transaction of a run.
type Holder interface {
	// Hold holds the records, which it may reorder. If it succeeds, they are as
	// the run's view shows them. Only with SkipLocked can it report false, and
	// it has then taken no hold.
	Hold(run *Run, records []Record, wait LockWait) (granted bool, err error)
}

func (o *Lock) Output() []*expr.Column { return o.Input.Output() }

func (o *Lock) Describe() Description {
	title := "Hold records of " + joined(o.Records, func(c RecordColumn) string { return c.Table })
	if o.Shared {
		title += ", shared"
	}
	switch o.Wait {
	case Wait:
	case NoWait:
		title += ", without waiting"
	case SkipLocked:
		title += ", skipping those held"
	}
	return Description{Title: title, Inputs: []Operator{o.Input}, Serial: true}
}

func (o *Lock) NewStream() Stream {
	columns := o.Output()
	return &lockStream{
		op:        o,
		input:     o.Input.NewStream(),
		positions: mapped(o.Records, func(c RecordColumn) int { return position(columns, c.ISN.ID) }),
		rows:      types.NewBatch(Types(columns)),
		out:       types.NewBatch(Types(columns)),
	}
}

type lockStream struct {
	op        *Lock
	input     Stream
	positions []int // of the ISN columns
	memory    reservation

	records []Record     // still to be held
	rows    *types.Batch // all that will be passed on
	served  int
	out     *types.Batch
}

func (s *lockStream) Open(run *Run) error {
	s.memory.run, s.records, s.served = run, s.records[:0], 0
	if run.Holder == nil {
		return sqlerr.New(sqlerr.FeatureNotSupported, "FOR UPDATE cannot stand in this kind of statement")
	}
	wanted, err := s.wantedRows(run)
	if err != nil {
		return err
	}
	defer s.input.Close()
	if err := s.input.Open(run); err != nil {
		return err
	}
	for int64(s.rows.Len) < wanted {
		b, err := s.input.Next()
		if err != nil {
			return err
		}
		if b == nil {
			break
		}
		if err := s.take(run, b, wanted); err != nil {
			return err
		}
	}
	_, err = run.Holder.Hold(run, s.records, s.op.Wait)
	return err
}

func (s *lockStream) wantedRows(run *Run) (int64, error) {
	count, err := rowCount(run, s.op.Count, noLimit, sqlerr.InvalidLimit, "LIMIT")
	if err != nil {
		return 0, err
	}
	offset, err := rowCount(run, s.op.Offset, 0, sqlerr.InvalidOffset, "OFFSET")
	return offset + min(count, noLimit-offset), err
}

// take keeps rows of a batch, up to wanted in all. To know which to skip, it
// must hold them one by one; otherwise it only notes their records.
func (s *lockStream) take(run *Run, b *types.Batch, wanted int64) error {
	before := s.rows.Len
	for row := 0; row < b.Len && int64(s.rows.Len) < wanted; row++ {
		for i, at := range s.positions {
			if column := b.Cols[at]; !column.IsNull(row) {
				s.records = append(s.records, Record{s.op.Records[i].File, isn.ISN(column.Ints[row]), s.op.Shared})
			}
		}
		if s.op.Wait == SkipLocked {
			granted, err := run.Holder.Hold(run, s.records, SkipLocked)
			s.records = s.records[:0]
			if err != nil {
				return err
			}
			if !granted {
				continue
			}
		}
		s.rows.AppendRow(b, row)
	}
	return s.memory.require((s.rows.Len-before)*b.Size()/b.Len, "FOR UPDATE")
}

func (s *lockStream) Next() (*types.Batch, error) {
	if s.served == s.rows.Len {
		return nil, nil
	}
	s.out.Reset()
	s.out.AppendRange(s.rows, s.served, min(s.rows.Len, s.served+types.BatchSize))
	s.served += s.out.Len
	return s.out, s.memory.run.Err()
}

func (s *lockStream) Close() {
	large := s.memory.release()
	s.rows = emptied(s.rows, large)
	if large {
		s.records = nil
	}
}
