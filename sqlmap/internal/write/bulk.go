package write

import (
	"context"
	"math"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the way of a statement whose changes do not fit in memory. It
// writes the file anew; see [nucleus.Tx.Escalate].

// limits say when a statement counts as large. Tests make them small.
var limits = struct {
	rows   int   // from which it is worth asking
	listed int   // the rows that a selection lists one by one
	memory int64 // for the changes to one file
}{rows: 4096, listed: 1 << 20, memory: 1 << 30}

// recordWriter is a transaction, or its revision of one file.
type recordWriter interface {
	Hold(context.Context, *nucleus.File, isn.ISN) (fdt.Compressed, error)
	Update(context.Context, *nucleus.File, isn.ISN, *fdt.Record) error
	Shorten(context.Context, *nucleus.File, isn.ISN, *fdt.Record, []nucleus.Occurrence) error
	Delete(context.Context, *nucleus.File, isn.ISN) error
}

func (s *Statement) writer() recordWriter {
	if s.revision != nil {
		return s.revision
	}
	return s.tx
}

// mayEscalate reports whether the statement can do without its transaction while
// it changes rows, and is all that changes any.
func (s *Statement) mayEscalate() bool {
	return s.outermost && s.ledger == nil && !s.outcome.addressed
}

// revising runs work, which changes the selected rows, in a revision if that is called for.
func (s *selection) revising(work func() error) error {
	large, err := s.escalate()
	if err != nil {
		return err
	}
	if !large {
		return work()
	}
	return s.tx.Revise(s.run.Env.Context, s.table.File, func(r *nucleus.Revision) error {
		s.revision = r
		defer func() { s.revision = nil }()
		return work()
	})
}

func (s *selection) escalate() (bool, error) {
	if s.gathered.IsEmpty() && len(s.found) < limits.rows || !s.mayEscalate() {
		return false, nil
	}
	records := s.gathered.Clone()
	for _, m := range s.found {
		records.Add(m.isn)
	}
	w, err := s.tx.WorkloadOf(s.table.File, records)
	if err != nil {
		return false, err
	}
	return s.tx.Escalate(s.run.Env.Context, s.table.File, w, limits.memory)
}

// insertSelected inserts the rows of the source. Their number is not known beforehand,
// so it starts one by one, and leaves the rest to a load once they are too many.
func (in *insertion) insertSelected() error {
	defer in.stream.Close()
	if err := in.stream.Open(in.run); err != nil {
		return err
	}
	for {
		more, err := in.passRows(limits.rows, in.insert)
		if !more || err != nil {
			return err
		}
		large, err := in.escalate()
		if err != nil {
			return err
		}
		if large {
			return in.loadRest()
		}
	}
}

// escalate asks on behalf of the rows inserted so far, which the transaction has.
func (in *insertion) escalate() (bool, error) {
	if !in.mayEscalate() || in.conflict != nil || !in.suitsLoad() {
		return false, nil
	}
	w := nucleus.Workload{Size: len(in.editor.record.Compress(nil))}
	return in.tx.Escalate(in.run.Env.Context, in.table.File, w, limits.memory/2) // the load needs the other half
}

// passRows passes at least so many rows of the source to store, and reports whether more may come.
func (in *insertion) passRows(count int, store func(row []types.Value) error) (more bool, _ error) {
	for count > 0 {
		b, err := in.stream.Next()
		if b == nil || err != nil {
			return false, err
		}
		for i := range b.Len {
			in.row = b.Row(in.row[:0], i)
			if err := store(in.row); err != nil {
				return false, err
			}
		}
		count -= b.Len
	}
	return true, nil
}

func (in *insertion) loadRest() error {
	_, err := in.tx.Load(in.run.Env.Context, in.table.File, nucleus.LoadOptions{}, func(loader *nucleus.Loader) error {
		_, err := in.passRows(math.MaxInt, in.loading(loader))
		return err
	})
	return err
}
