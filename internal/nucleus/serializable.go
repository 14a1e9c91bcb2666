package nucleus

import (
	"bytes"
	"slices"
	"sort"
	"sync"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// history is the commits that followed a state, oldest first, ending in an
// empty entry. The committer's leader fills that one, so others may read only up to
// the future of a published state. The links run forward, so an entry is garbage
// once no earlier state is in use.
type history struct {
	files   []*fileWrite
	layouts map[uint64]*layout
	next    *history
}

func (h *history) end() *history {
	for h.next != nil {
		h = h.next
	}
	return h
}

// add fills the empty entry at the end and returns the new one.
func (h *history) add(r *request) *history {
	*h = history{files: r.files, layouts: r.changes.layouts, next: new(history)}
	return h.next
}

// changesFile reports whether a commit before the future of a later state may have changed a file.
func (h *history) changesFile(id uint64, until *history) bool {
	for ; h != until; h = h.next {
		if h.next == nil { // the states of a follower are not linked
			return true
		}
		_, redefined := h.layouts[id]
		if redefined || slices.ContainsFunc(h.files, func(w *fileWrite) bool { return w.layout.ID == id }) {
			return true
		}
	}
	return false
}

// readSet is what a serializable transaction has read from its snapshot. If no
// commit since then changed any of it, the transaction might as well have run
// at the moment of its own commit. A nil readSet notes nothing.
type readSet struct {
	mu    sync.Mutex
	files map[uint64]*fileReads
}

// fileReads covers the records and keys that were looked for, found or not.
type fileReads struct {
	layout *layout

	mu         sync.Mutex
	membership bool // which ISNs have records
	isns       isn.Set
	spans      [][2]isn.ISN
	keys       map[tablespace.Generation][]descriptors.Range
}

func (s *readSet) of(l *layout) *fileReads {
	if s == nil {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.files[l.ID] == nil {
		s.files = withEntry(s.files, l.ID, &fileReads{layout: l, keys: make(map[tablespace.Generation][]descriptors.Range)})
	}
	return s.files[l.ID]
}

func (f *fileReads) note(change func()) {
	if f != nil {
		f.mu.Lock()
		defer f.mu.Unlock()
		change()
	}
}

func (f *fileReads) noteMembership() { f.note(func() { f.membership = true }) }

func (f *fileReads) noteISN(id isn.ISN) { f.note(func() { f.isns.Add(id) }) }

func (f *fileReads) noteScan(first, last isn.ISN, among *isn.Set) {
	f.note(func() {
		span := [2]isn.ISN{first, last}
		if among != nil {
			f.isns.Or(among)
		} else if !slices.Contains(f.spans, span) {
			f.spans = append(f.spans, span)
		}
	})
}

func (f *fileReads) noteKeys(list descriptors.List, ranges ...descriptors.Range) {
	f.note(func() {
		for _, r := range ranges {
			f.keys[list.Generation] = append(f.keys[list.Generation], descriptors.Range{Start: bytes.Clone(r.Start), End: bytes.Clone(r.End)})
		}
	})
}

// validate returns a conflict if a commit after the state changed what was read.
func (s *readSet) validate(since *state) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, f := range s.files {
		if err := f.validate(since.future); err != nil {
			return err
		}
	}
	return nil
}

func (f *fileReads) validate(h *history) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	for g, ranges := range f.keys {
		f.keys[g] = descriptors.MergeRanges(ranges)
	}
	for ; h.next != nil; h = h.next {
		if _, redefined := h.layouts[f.layout.ID]; redefined {
			return conflict(f.layout.File, 0, "a file that this one read")
		}
		for _, w := range h.files {
			if w.layout.ID != f.layout.ID {
				continue
			}
			if id := f.firstAffectedLocked(w); id != 0 {
				return conflict(f.layout.File, id, "a record that this one read or searched for")
			}
		}
	}
	return nil
}

// firstAffectedLocked returns a record whose change shows in the reads, or 0.
func (f *fileReads) firstAffectedLocked(w *fileWrite) isn.ISN {
	for _, c := range w.records {
		inSpan := func(span [2]isn.ISN) bool { return span[0] <= c.ISN && c.ISN <= span[1] }
		if f.membership && c.Existed != c.Exists || f.isns.Contains(c.ISN) || slices.ContainsFunc(f.spans, inSpan) {
			return c.ISN
		}
	}
	for i, changes := range w.lists {
		ranges := f.keys[w.layout.lists[i].Generation]
		for c := range changes.all() {
			at := sort.Search(len(ranges), func(j int) bool { return ranges[j].EndsAfter(c.Key) })
			if at < len(ranges) && ranges[at].Contains(c.Key) {
				return c.ISN
			}
		}
	}
	return 0
}
