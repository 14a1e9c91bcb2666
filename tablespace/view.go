package tablespace

import (
	"sync/atomic"

	"github.com/invertadb/inverta/tablespace/internal/tables"
)

// layers is where the data of a store on disk lies at one moment. It never changes.
type layers struct {
	active, frozen *memoryTree // nil if empty
	tables         *tables.Set
}

// view is one state of a store, which all snapshots of that state share.
//
// While it is the latest, its layers follow each flush and merge, which leave
// the state as it is. So a snapshot of an idle store keeps no old tables alive.
type view struct {
	layers atomic.Pointer[layers] // holds a use of its set
	users  int                    // snapshots, and the store while it is the latest; under viewMu
}

func newView(l *layers) *view {
	v := &view{users: 1}
	v.layers.Store(l)
	return v
}

// pin returns the layers, whose set the caller must release. It fails only once
// the view has no user left.
func (v *view) pin() (l *layers, alive bool) {
	for {
		l = v.layers.Load()
		if l.tables.Share() {
			return l, true
		}
		if v.layers.Load() == l {
			return nil, false
		}
	}
}

// editedLocked returns the latest layers after an edit, with a use of their set.
func (s *diskStore) editedLocked(edit func(*layers)) *layers {
	l := *s.view.layers.Load()
	edit(&l)
	l.tables.Share()
	return &l
}

// editView moves data between the layers of the latest view.
func (s *diskStore) editView(edit func(*layers)) {
	s.viewMu.Lock()
	old := s.view.layers.Swap(s.editedLocked(edit))
	s.viewMu.Unlock()
	old.tables.Release()
}

// newView makes a new state the latest.
func (s *diskStore) newView(edit func(*layers)) {
	s.viewMu.Lock()
	old := s.view
	s.view = newView(s.editedLocked(edit))
	s.viewMu.Unlock()
	s.leaveView(old)
}

func (s *diskStore) publishActive() {
	entries := s.active.frozenCopy()
	s.newView(func(l *layers) { l.active = entries })
}

func (s *diskStore) enterView() *view {
	s.viewMu.Lock()
	defer s.viewMu.Unlock()
	s.view.users++
	return s.view
}

func (s *diskStore) leaveView(v *view) {
	s.viewMu.Lock()
	v.users--
	unused := v.users == 0
	s.viewMu.Unlock()
	if unused {
		v.layers.Load().tables.Release()
	}
}
