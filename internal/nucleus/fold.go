package nucleus

import (
	"errors"

	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/tablespace"
)

// foldSet is new segments for some ranges of a file. They are built beside the
// commits of others, and only writing them takes the committer's turn.
type foldSet struct {
	layout *layout
	folds  []*records.Fold
	tally  records.Tally // once they are written
}

// prepareFolds returns nil if there is nothing to fold.
func (e *engine) prepareFolds(target foldTarget, builder *segment.Builder) (*foldSet, error) {
	s := e.acquire()
	defer s.release()
	l := s.catalog.byID[target.file]
	if l == nil {
		return nil, nil
	}
	r, err := (&scope{state: s}).reader(l)
	if err != nil {
		return nil, err
	}
	stored := r.stored()
	stored.Scanning = true
	var numbers []uint32
	if target.unsegmented {
		const mostRanges = 64 // of a sparse file, which share one sync
		numbers, err = stored.Unsegmented(mostRanges)
	} else if target.number < r.tally.Segmented { // unless the file has been emptied since
		numbers = []uint32{target.number}
	}
	if err != nil || len(numbers) == 0 {
		return nil, err
	}
	set, size := &foldSet{layout: l}, 0
	for i := 0; i < len(numbers) && size < segment.Size/2; i++ {
		fold, err := stored.PrepareFold(numbers[i], l.Table, builder)
		if err != nil {
			return nil, err
		}
		set.folds = append(set.folds, fold)
		size += fold.Size()
	}
	return set, nil
}

// writeFolds is called by the committer's leader.
func (e *engine) writeFolds(set *foldSet) error {
	if err := e.committer.refusal(); err != nil {
		return err
	}
	base := e.current.Load()
	if l := base.catalog.byID[set.layout.ID]; l == nil || l.Records != set.layout.Records {
		return nil // the records have been dropped, or written anew
	}
	var batch tablespace.Batch
	writer, err := records.NewWriter(base.snapshot, set.layout.Records, &batch)
	if err != nil {
		return err
	}
	for _, fold := range set.folds {
		if err := writer.Fold(fold); errors.Is(err, records.ErrFoldOutdated) {
			break
		} else if err != nil {
			return err
		}
	}
	if err := writer.Finish(); err != nil {
		return err
	}
	set.tally = writer.Tally()
	return e.apply(&batch, nil, base.catalog, base.schema, base.future.end())
}
