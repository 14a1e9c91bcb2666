package tablespace

import (
	"context"
	"crypto/rand"
	"fmt"
	mathrand "math/rand/v2"
	"os"
	"strings"
	"time"

	"github.com/invertadb/inverta/internal/guard"
)

// One process at a time writes, under a lease. It shows that it lives by raising
// the beat. Another takes over by raising the epoch, once it has watched the beat
// stand still for the length of the holder's lease; no two clocks are ever compared.
//
// Invariant: every statement that changes anything also updates the row of
// inverta_store where it has the writer's epoch, and does nothing unless that
// finds the row. So a deposed writer commits nothing, however long it was paused.
// Being single statements, they hold no lock while the writer is paused either.
//
// Invariant: a writer answers a read only within a lease of sending a beat that
// arrived. Nobody else can have written by then, so the answer is not stale.

const (
	defaultLease  = 10 * time.Second
	beatsPerLease = 5
	leaseLabel    = " lease=" // ends a holder's name, before the length of its lease
)

// fenced precedes a statement whose $1 is the epoch, and which has the condition unfenced.
const (
	fenced   = "WITH fence AS (UPDATE inverta_store SET beat = beat + 1 WHERE id = 1 AND epoch = $1 RETURNING 1) "
	unfenced = "EXISTS (SELECT 1 FROM fence)"
)

// beatInterval is short even for a long lease, so that a challenger is soon refused.
func (s *postgresStore) beatInterval() time.Duration {
	return min(s.lease, defaultLease) / beatsPerLease
}

// becomeWriter takes the lease, and undoes what the last writer left unfinished.
func (s *postgresStore) becomeWriter() error {
	state, err := s.awaitVacancy()
	if err != nil {
		return err
	}
	host, _ := os.Hostname()
	holder := fmt.Sprintf("process %d on %s#%s%s%v", os.Getpid(), host, rand.Text(), leaseLabel, s.lease)
	// The step is random, or a database that went back in time would give an epoch out twice.
	epoch := state.epoch + 1 + mathrand.Int64N(1<<30)
	sent := time.Now()
	_, err = s.exec("UPDATE inverta_store SET epoch = $1, holder = $2 WHERE id = 1 AND epoch = $3 AND beat = $4",
		epoch, holder, state.epoch, state.beat)
	if err == nil {
		state, err = s.state()
	}
	if err != nil {
		return err
	}
	if state.holder != holder {
		return s.locked(state)
	}
	s.epoch, s.written, s.latest.version = epoch, state.written, state.visible
	s.extendLease(sent)
	s.repeat(func() { _ = s.renew(max(s.lease, time.Second)) })
	if err := s.takeOver(); err != nil {
		return err
	}
	s.repeat(func() {
		if s.exclusively(s.settle) == nil {
			_ = s.collect(s.retention)
		}
	})
	return nil
}

func (s *postgresStore) takeOver() error {
	now, err := s.look(s.latest)
	if err != nil {
		return err
	}
	s.advance(s.latest.version, now.mark, s.latest.cache)
	if err := s.undoUnfinished(); err != nil {
		return err
	}
	s.written = s.latest.version
	return s.change("written = visible")
}

// awaitVacancy returns the state once it has no holder or a silent one. It counts
// answers, not time, so that a database which was down does not depose the writer.
func (s *postgresStore) awaitVacancy() (storeState, error) {
	const fewestLooks, longestPause = 4 * beatsPerLease, 500 * time.Millisecond
	first, err := s.state()
	lease := s.leaseOf(first.holder)
	pause := min(lease/fewestLooks, longestPause)
	for waited := time.Duration(0); waited < lease && err == nil && first.holder != ""; waited += pause {
		time.Sleep(pause)
		var now storeState
		if now, err = s.state(); err == nil && now != first {
			if now.holder == "" {
				return now, nil
			}
			err = s.locked(now)
		}
	}
	return first, err
}

// leaseOf returns the lease that a holder counts on. One of format 1 does not say.
func (s *postgresStore) leaseOf(holder string) time.Duration {
	_, text, _ := strings.Cut(holder, leaseLabel)
	if lease, err := time.ParseDuration(text); err == nil && lease >= time.Millisecond {
		return lease
	}
	return max(s.lease, defaultLease)
}

func (s *postgresStore) locked(state storeState) error {
	holder, _, _ := strings.Cut(state.holder, "#")
	return fmt.Errorf("%w: %s writes to %s; connect to it if it is a server, or open the store read-only", ErrLocked, holder, s.name)
}

// change runs an update of the store's row whose $1 is the epoch. The caller holds writeMu.
func (s *postgresStore) change(assignments string, args ...any) error {
	rows, err := s.exec("UPDATE inverta_store SET "+assignments+" WHERE id = 1 AND epoch = $1", append([]any{s.epoch}, args...)...)
	if err == nil && rows == 0 {
		return s.deposed()
	}
	return err
}

func (s *postgresStore) deposed() error {
	const format = "%w in %s, because this one was silent for too long or the database has gone back in time; open the store again"
	return s.fail(fmt.Errorf(format, ErrDeposed, s.name))
}

// repeat runs work at every beat, until the store closes or fails. Whatever
// fails in it is thus tried again.
func (s *postgresStore) repeat(work func()) {
	s.keeper.Go(func() {
		defer func() {
			if value := recover(); value != nil {
				_ = s.fail(guard.Recovered(value))
			}
		}()
		ticker := time.NewTicker(s.beatInterval())
		defer ticker.Stop()
		for s.usable() == nil {
			select {
			case <-s.ctx.Done():
			case <-ticker.C:
				work()
			}
		}
	})
}

// renew sends a beat, which also checks that the database has all our commits.
func (s *postgresStore) renew(patience time.Duration) error {
	const beat = "UPDATE inverta_store SET beat = beat + 1 WHERE id = 1 AND epoch = $1 AND holder <> '' AND visible >= $2"
	version := s.latestPoint().version
	var sent time.Time
	var held bool
	err := s.retryFor(patience, func(ctx context.Context) error {
		sent = time.Now()
		tag, err := s.pool.Exec(ctx, beat, s.epoch, version)
		held = tag.RowsAffected() > 0
		return err
	})
	switch {
	case err != nil:
		return fmt.Errorf("this process cannot tell whether it is still the store's writer: %w", err)
	case !held:
		return s.deposed()
	}
	s.extendLease(sent)
	return nil
}

// extendLease notes a beat that has arrived. A tenth is kept back for clocks of different speeds.
func (s *postgresStore) extendLease(sent time.Time) {
	s.leasedUntil.Store(new(sent.Add(s.lease - s.lease/10)))
}

// Confirm returns nil if what this process has in memory may be shown. A writer
// whose lease may have run out asks the database first.
func (s *postgresStore) Confirm() error {
	if failure := s.failure.Load(); failure != nil {
		return *failure
	}
	until := s.leasedUntil.Load()
	if until == nil {
		return nil // it only reads
	}
	// The monotonic clock stands still in a suspended machine, and the other may be set back.
	if now := time.Now(); now.Before(*until) && now.UnixNano() < until.UnixNano() {
		return nil
	}
	return s.renew(s.patience)
}

// Lost is closed once the store must be opened again. Confirm then says why.
func (s *postgresStore) Lost() <-chan struct{} { return s.lost }

func (s *postgresStore) exclusively(work func() error) error {
	s.writeMu.Lock()
	defer s.writeMu.Unlock()
	if err := s.usable(); err != nil {
		return err
	}
	if s.epoch == 0 {
		return ErrReadOnly
	}
	return work()
}

// resign gives up the lease, so that the next writer need not wait.
func (s *postgresStore) resign() error {
	if s.usable() != nil {
		// It may have the lease yet. If not, or if this fails, nobody is the worse.
		_ = s.retryFor(s.beatInterval(), func(ctx context.Context) error {
			_, err := s.pool.Exec(ctx, "UPDATE inverta_store SET holder = '' WHERE id = 1 AND epoch = $1", s.epoch)
			return err
		})
		return nil
	}
	_ = s.collect(s.retention) // a short-lived process has had no beat to do it in
	return s.exclusively(func() error {
		defer s.cancel()
		return s.change("holder = ''")
	})
}
