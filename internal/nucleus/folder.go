package nucleus

import (
	"sync"
	"time"

	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/internal/nucleus/segment"
)

// A range is folded once it has had so many changes. A fold costs about as much
// as a few dozen commits, and a scan pays for each change as for 30 other records.
const (
	busyBacklog    = segment.Size / 8  // while commits go on
	closingBacklog = segment.Size / 64 // when the store closes
	idleBacklog    = segment.Size / 256

	idleAfter = 200 * time.Millisecond
	// Closing folds for as long as the store was open, but no longer than this.
	longestClosing = 3 * time.Second
	// pauseAfterFailure keeps a damaged range or a full disk from being tried at every commit.
	pauseAfterFailure = time.Minute
)

// folder moves changed records from blocks into segments, in the background.
// It changes no record, so nothing depends on it but the speed of scans and the
// size of the store. It starts with the first commit to a record, and has a
// goroutine only while it works.
type folder struct {
	engine  *engine
	opened  time.Time
	workers sync.WaitGroup

	mu         sync.Mutex
	backlogs   map[foldTarget]int
	surveyed   bool // the backlogs that earlier processes left are known
	lastCommit time.Time
	timer      *time.Timer // nil unless the folder waits for the store to be idle
	working    bool
	closing    bool
	pausedTill time.Time
}

// foldTarget is a range of a file, or all that are still unsegmented.
type foldTarget struct {
	file        uint64
	number      uint32
	unsegmented bool
}

func (f *folder) start(e *engine) {
	f.engine, f.opened, f.backlogs = e, time.Now(), make(map[foldTarget]int)
}

// note takes what a commit has left in a file.
func (f *folder) note(l *layout, tally records.Tally, backlogs []records.Backlog) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.lastCommit = time.Now()
	if f.addLocked(l, tally, backlogs) >= busyBacklog {
		f.wakeLocked()
	}
	f.awaitIdleLocked()
}

// addLocked returns the largest backlog that it has added.
func (f *folder) addLocked(l *layout, tally records.Tally, backlogs []records.Backlog) (largest int) {
	if tally.HasUnsegmented() {
		largest = segment.Size
		f.backlogs[foldTarget{file: l.ID, unsegmented: true}] = largest
	}
	for _, b := range backlogs {
		if b.Changes >= idleBacklog {
			f.backlogs[foldTarget{file: l.ID, number: b.Range}] = b.Changes
			largest = max(largest, b.Changes)
		}
	}
	return largest
}

func (f *folder) awaitIdleLocked() {
	if f.timer != nil || f.closing || f.surveyed && len(f.backlogs) == 0 {
		return
	}
	f.timer = time.AfterFunc(max(idleAfter, time.Until(f.pausedTill)), func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.timer = nil
		if f.isIdleLocked() {
			f.wakeLocked()
		} else {
			f.awaitIdleLocked()
		}
	})
}

func (f *folder) isIdleLocked() bool { return time.Since(f.lastCommit) >= idleAfter }

func (f *folder) wakeLocked() {
	if f.working || f.closing || time.Now().Before(f.pausedTill) {
		return
	}
	f.working = true
	f.workers.Go(func() {
		var builder segment.Builder
		for job := f.nextJob(&builder); job != nil; job = f.nextJob(&builder) {
			f.run(job)
		}
	})
}

// nextJob returns nil once the worker has no more to do, and must end.
func (f *folder) nextJob(builder *segment.Builder) func() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	least := busyBacklog
	if f.isIdleLocked() {
		least = idleBacklog
	}
	if !f.closing && !time.Now().Before(f.pausedTill) {
		if least == idleBacklog && !f.surveyed {
			f.surveyed = true
			return f.survey
		}
		if target, found := f.takeLocked(least); found {
			return func() error { return f.fold(target, builder) }
		}
	}
	f.working = false
	f.awaitIdleLocked()
	return nil
}

// takeLocked removes a target whose backlog is large enough. It takes the largest
// of a random few, so that its cost does not grow with the file.
func (f *folder) takeLocked(least int) (target foldTarget, found bool) {
	const sample = 256
	seen := 0
	for t, changes := range f.backlogs {
		if changes >= least {
			target, found, least = t, true, changes
		}
		seen++
		if found && seen >= sample {
			break
		}
	}
	if found {
		delete(f.backlogs, target)
	}
	return target, found
}

// run reports no error. A failure of the store shows in the next commit, and
// damage in the next read.
func (f *folder) run(job func() error) (succeeded bool) {
	if guard.Run(job) == nil {
		return true
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.pausedTill, f.surveyed = time.Now().Add(pauseAfterFailure), false
	return false
}

// survey notes the backlogs of all files.
func (f *folder) survey() error {
	s := f.engine.acquire()
	defer s.release()
	for _, l := range s.catalog.ordered {
		r, err := (&scope{state: s}).reader(l)
		if err != nil {
			return err
		}
		stored := r.stored()
		backlogs, err := stored.Backlogs()
		if err != nil {
			return err
		}
		f.mu.Lock()
		f.addLocked(l, r.tally, backlogs)
		closing := f.closing
		f.mu.Unlock()
		if closing {
			break
		}
	}
	return nil
}

// fold does one step for a target, and notes it again if more are needed.
func (f *folder) fold(target foldTarget, builder *segment.Builder) error {
	set, err := f.engine.prepareFolds(target, builder)
	if set == nil {
		return err
	}
	if err := f.engine.commit(&request{changes: noChanges, folds: set}); err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	delete(f.backlogs, target) // commits meanwhile have noted what is now folded
	f.addLocked(set.layout, set.tally, nil)
	return nil
}

// close stops the background work. Since many processes never have an idle
// moment, it then folds what is worth it, in a time that suits their own.
func (f *folder) close() {
	f.mu.Lock()
	f.closing = true
	if f.timer != nil {
		f.timer.Stop()
	}
	f.mu.Unlock()
	f.workers.Wait()

	var builder segment.Builder
	for end := time.Now().Add(min(time.Since(f.opened), longestClosing)); time.Now().Before(end); {
		f.mu.Lock()
		target, found := f.takeLocked(closingBacklog)
		f.mu.Unlock()
		if !found || !f.run(func() error { return f.fold(target, &builder) }) {
			return
		}
	}
}
