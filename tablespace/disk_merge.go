package tablespace

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/invertadb/inverta/tablespace/internal/tables"
)

const (
	// crowdedRuns is the number of runs from which a flush waits for merges.
	crowdedRuns = 16
	// closingTables is about how many tables Close merges, so that processes
	// that end at once still keep a store in shape.
	closingTables = 8
	retryInterval = 10 * time.Second
)

// merger is the goroutine that merges tables. Its failures are not reported: they
// lose nothing, it tries again, and one that lasts shows in the next write or in Check.
type merger struct {
	due  chan struct{} // nil until the store is written
	stop chan struct{}
	done sync.WaitGroup
}

func (m *merger) wake() {
	select {
	case m.due <- struct{}{}:
	default:
	}
}

func (s *diskStore) startMerger() {
	m := &s.merger
	m.due, m.stop = make(chan struct{}, 1), make(chan struct{})
	m.done.Go(func() {
		for {
			var again <-chan time.Time
			switch did, _, err := s.mergeOnce(false); {
			case did:
				m.wake()
			case err != nil:
				again = time.After(retryInterval)
			}
			select {
			case <-m.stop:
				return
			case <-m.due:
			case <-again:
			}
		}
	})
}

func (s *diskStore) stopMerger() {
	close(s.merger.stop)
	s.merger.done.Wait()
}

func (s *diskStore) mergeOnce(all bool) (did bool, written int64, err error) {
	defer s.breakOnPanic(&err)
	return s.tree.Merge(all, func(set *tables.Set) {
		s.editView(func(l *layers) { l.tables = set })
	})
}

// breakOnPanic, when deferred, turns a panic into the end of all writes.
func (s *diskStore) breakOnPanic(err *error) {
	if cause := recover(); cause != nil {
		*err = s.tree.Break(fmt.Errorf("internal error: %v", cause))
	}
}

// relieveCrowding holds up writers that are faster than the merger.
func (s *diskStore) relieveCrowding() {
	for did := true; did && s.runs() >= crowdedRuns; {
		did, _, _ = s.mergeOnce(false)
	}
}

func (s *diskStore) runs() int {
	set := s.tree.Current()
	defer set.Release()
	return len(set.Runs)
}

func (s *diskStore) mergeBriefly() {
	for budget, did := closingTables*s.sizes.table, true; did && budget > 0; {
		var written int64
		did, written, _ = s.mergeOnce(false)
		budget -= written
	}
}

// Compact holds up writers, so that it comes to an end.
func (s *diskStore) Compact() error {
	s.writeMu.Lock()
	defer s.writeMu.Unlock()
	if err := s.compactLocked(); err != nil {
		return fmt.Errorf("compacting the store: %w", err)
	}
	return nil
}

func (s *diskStore) compactLocked() error {
	if err := s.claimLocked(); err != nil {
		return err
	}
	if s.journal == nil {
		if err := s.beginWriting(); err != nil {
			return err
		}
	}
	if err := s.emptyPasses(); err != nil {
		return err
	}
	set := s.tree.Current()
	err := set.Check() // marks the tables that the merges will mend, if they can
	set.Release()
	if err != nil && !errors.Is(err, ErrCorrupt) {
		return err
	}
	for {
		if did, _, err := s.mergeOnce(true); !did {
			return err
		}
	}
}
