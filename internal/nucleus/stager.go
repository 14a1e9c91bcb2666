package nucleus

import (
	"cmp"
	"context"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// recordStager writes records to a new generation in passes of ascending ISNs.
// Those of a range that is still empty become its segment at once, and the rest
// are folded in at the end. A record that is too late for the present pass waits
// for one of its own.
type recordStager struct {
	store   tablespace.Store
	layout  *layout
	builder segment.Builder

	snapshot tablespace.Snapshot
	writer   *records.Writer // nil between passes
	batch    tablespace.Batch
	last     isn.ISN

	waiting      []records.Change // of one range
	waitingBytes int

	stragglers     []records.Change
	stragglerBytes int
}

func (s *recordStager) add(c records.Change) error {
	if c.ISN > s.last {
		s.last = c.ISN
		return s.write(c)
	}
	c.New = slices.Clone(c.New)
	s.stragglers = append(s.stragglers, c)
	s.stragglerBytes += len(c.New) + 64
	if s.stragglerBytes < stragglerMemory {
		return nil
	}
	return s.catchUp()
}

// rewind prepares for records that ascend again from the lowest ISN.
func (s *recordStager) rewind() error {
	s.last = 0
	return s.catchUp()
}

func (s *recordStager) write(c records.Change) error {
	if len(s.waiting) > 0 && !records.SameRange(s.waiting[0].ISN, c.ISN) {
		if err := s.fillRange(true); err != nil {
			return err
		}
	}
	s.waiting = append(s.waiting, c)
	s.waitingBytes += len(c.New)
	if s.waitingBytes < rangeMemory {
		return nil
	}
	if err := s.fillRange(true); err != nil {
		return err
	}
	return s.endPass() // so that the rest of the range finds these written
}

func (s *recordStager) beginPass() (err error) {
	if s.writer != nil {
		return nil
	}
	if s.snapshot, err = s.store.Snapshot(); err != nil {
		return err
	}
	s.writer, err = records.NewWriter(s.snapshot, s.layout.Records, &s.batch)
	return err
}

func (s *recordStager) fillRange(more bool) error {
	if err := s.beginPass(); err != nil {
		return err
	}
	err := s.writer.Fill(s.waiting, more, s.layout.Table, &s.builder)
	clear(s.waiting)
	s.waiting, s.waitingBytes = s.waiting[:0], 0
	if err != nil || s.batch.Size() < stageSize {
		return err
	}
	return s.stage()
}

func (s *recordStager) stage() error {
	defer s.batch.Reset()
	return s.store.Stage(&s.batch)
}

func (s *recordStager) endPass() error {
	defer s.release()
	if len(s.waiting) > 0 {
		if err := s.fillRange(len(s.stragglers) > 0); err != nil {
			return err
		}
	}
	if s.writer == nil {
		return nil
	}
	if err := s.writer.Finish(); err != nil {
		return err
	}
	return s.stage()
}

// catchUp ends the present pass, and writes the stragglers.
func (s *recordStager) catchUp() error {
	if err := s.endPass(); err != nil {
		return err
	}
	stragglers := s.stragglers
	s.stragglers, s.stragglerBytes = nil, 0
	slices.SortFunc(stragglers, func(a, b records.Change) int { return cmp.Compare(a.ISN, b.ISN) })
	for _, c := range stragglers {
		if err := s.write(c); err != nil {
			return err
		}
	}
	return s.endPass()
}

// finish writes the rest, and counts an ISN as used.
func (s *recordStager) finish(ctx context.Context, top isn.ISN) error {
	if err := s.catchUp(); err != nil {
		return err
	}
	for folding := true; folding; {
		if err := s.beginPass(); err != nil {
			return err
		}
		s.writer.RaiseTop(top)
		folded, err := s.foldAll(ctx)
		if err != nil {
			return err
		}
		if err := s.endPass(); err != nil {
			return err
		}
		folding = folded > 0
	}
	return nil
}

// foldAll folds, in the present pass, what earlier ones have left in blocks.
func (s *recordStager) foldAll(ctx context.Context) (folded int, _ error) {
	tally, err := records.ReadTally(s.snapshot, s.layout.tallyKey)
	if err != nil {
		return 0, err
	}
	reader := records.NewReader(s.snapshot, s.layout.Records, tally, records.NewCache(nil))
	backlogs, err := reader.Backlogs()
	if err != nil {
		return 0, err
	}
	unsegmented, err := reader.Unsegmented(segment.Size)
	if err != nil {
		return 0, err
	}
	var numbers []uint32
	for _, b := range backlogs {
		numbers = append(numbers, b.Range)
	}
	numbers = append(numbers, unsegmented...)
	for _, number := range numbers {
		if err := s.fold(&reader, number); err != nil {
			return 0, err
		}
		if err := ctx.Err(); err != nil {
			return 0, err
		}
	}
	return len(numbers), nil
}

func (s *recordStager) fold(reader *records.Reader, number uint32) error {
	fold, err := reader.PrepareFold(number, s.layout.Table, &s.builder)
	if err != nil {
		return err
	}
	if err := s.writer.Fold(fold); err != nil || s.batch.Size() < stageSize {
		return err
	}
	return s.stage()
}

func (s *recordStager) release() {
	if s.snapshot != nil {
		s.snapshot.Close()
	}
	s.snapshot, s.writer = nil, nil
}
