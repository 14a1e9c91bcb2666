package nucleus

import (
	"bytes"
	"cmp"
	"runtime"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
)

// Putting records together costs far more than logging them. So several stretches
// of a file are compared at once, within these limits.
const (
	mostStretches = 8
	stretchMemory = 2 << 20 // the bytes of changes that each holds, but for its last
)

// addDifferences compares two generations of records, of which either may be nil.
// So the log needs to know nothing of the work that led from one to the other.
func (w *entryWriter) addDifferences(before *View, old *layout, after *View, now *layout) error {
	from, err := readerOrNil(before, old)
	if err != nil {
		return err
	}
	to, err := readerOrNil(after, now)
	if err != nil {
		return err
	}
	var ahead []*stretch
	defer func() {
		for _, s := range ahead {
			<-s.ready // it reads from the views
		}
	}()
	top, width := measureStretches(from, to)
	atOnce := min(2*runtime.GOMAXPROCS(0), mostStretches)
	for first := uint64(0); first <= top || len(ahead) > 0; ahead = slices.Delete(ahead, 0, 1) {
		for ; first <= top && len(ahead) < atOnce; first += width {
			ahead = append(ahead, startStretch(from, to, Scan{First: isn.ISN(first), Last: isn.ISN(min(first+width-1, top))}))
		}
		if err := w.addStretch(ahead[0]); err != nil {
			return err
		}
	}
	return nil
}

func readerOrNil(v *View, l *layout) (*Reader, error) {
	if l == nil {
		return nil, nil
	}
	r, err := v.reader(l)
	return &r, err
}

// measureStretches returns the highest ISN of some files, and a number of whole
// segments that has on average about as many records as a full one.
func measureStretches(files ...*Reader) (top, width uint64) {
	count := 0
	for _, r := range files {
		if r != nil {
			top, count = max(top, uint64(r.top())), max(count, r.EstimateCount())
		}
	}
	return top, segment.Size * max(top/uint64(count+1), 1)
}

func (w *entryWriter) addStretch(s *stretch) error {
	<-s.ready
	for {
		if err := cmp.Or(s.err, w.ctx.Err()); err != nil {
			return err
		}
		for _, c := range s.changes {
			if err := w.addChange(c); err != nil {
				return err
			}
		}
		if s.isAtEnd() {
			return nil
		}
		s.err = s.compareMore()
	}
}

// stretch compares the records of some consecutive ISNs, a part at a time.
type stretch struct {
	ready chan struct{} // closed once the first part is compared

	from, to recordWalk
	alike    bool
	changes  []records.Change // those of the last part
	err      error
}

// startStretch compares the first part in the background.
func startStretch(from, to *Reader, scan Scan) *stretch {
	s := &stretch{ready: make(chan struct{}), alike: from != nil && to != nil && readAlike(from.File().Table, to.File().Table)}
	go func() {
		defer close(s.ready)
		s.err = guard.Run(func() error {
			s.from.start(from, scan)
			s.to.start(to, scan)
			return s.compareMore()
		})
	}()
	return s
}

func (s *stretch) isAtEnd() bool { return s.from.id == 0 && s.to.id == 0 }

// compareMore replaces the changes by those of the next part.
func (s *stretch) compareMore() error {
	clear(s.changes)
	s.changes = slices.Grow(s.changes[:0], segment.Size)
	for size, seen := 0, 0; size < stretchMemory && seen < segment.Size && !s.isAtEnd(); seen++ {
		c := records.Change{ISN: min(cmp.Or(s.from.id, s.to.id), cmp.Or(s.to.id, s.from.id))}
		c.Old, c.Existed = s.from.take(c.ISN)
		c.New, c.Exists = s.to.take(c.ISN)
		size += len(c.Old) + len(c.New)
		if !s.alike || !c.Existed || !c.Exists || !bytes.Equal(c.Old, c.New) {
			s.changes = append(s.changes, c)
		}
	}
	return cmp.Or(s.from.err, s.to.err)
}

// readAlike reports whether the same bytes are the same values under both tables.
// They are not if a column has gone from cents to euros, for example.
func readAlike(a, b *fdt.Table) bool {
	common := min(len(a.Elementary()), len(b.Elementary()))
	return slices.EqualFunc(a.Elementary()[:common], b.Elementary()[:common], func(f, g *fdt.Field) bool {
		return f.Name == g.Name && f.Format == g.Format && f.Scale == g.Scale &&
			f.Mask == g.Mask && f.Natural == g.Natural && f.Has(fdt.NC) == g.Has(fdt.NC)
	})
}

// recordWalk stands on a record of a file, or with ISN 0 at its end.
type recordWalk struct {
	cursor *Cursor
	id     isn.ISN
	err    error
}

// start takes nil for a file without records.
func (w *recordWalk) start(r *Reader, scan Scan) {
	if r != nil {
		w.cursor = r.Scan(scan)
		w.step()
	}
}

func (w *recordWalk) step() {
	if w.cursor.Next() {
		w.id = w.cursor.ISN()
	} else {
		w.id, w.err = 0, w.cursor.Err()
	}
}

// take moves past a record, if the walk stands on it.
func (w *recordWalk) take(id isn.ISN) (record fdt.Compressed, found bool) {
	if w.id != id {
		return nil, false
	}
	record = w.cursor.Record()
	w.step()
	return record, true
}
