package tablespace

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	mathrand "math/rand/v2"
	"os"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/invertadb/inverta/internal/guard"
)

// One process at a time writes, under a lease. It shows that it lives by raising
// the beat. Another takes over by raising the epoch, once it has watched the beat
// stand still for the length of the holder's lease; no two clocks are ever compared.
//
// Invariant: an epoch starts with one statement that sets it in every lane. Every
// statement that changes values also updates one lane where that has the writer's
// epoch, and does nothing unless it finds the row. So it either ends before the
// next epoch starts, and the next writer sees it, or it has no effect, however
// long its writer was paused. Being single statements, they hold no lock while
// the writer is paused either.
//
// Invariant: a writer answers a read only within a lease of sending a beat that
// arrived. Nobody else can have written by then, so the answer is not stale.

const (
	defaultLease  = 10 * time.Second
	beatsPerLease = 5
	leaseLabel    = " lease=" // ends a holder's name, before the length of its lease
)

// unfenced is the condition of each change in a statement whose query "fence" updates a lane.
const unfenced = "EXISTS (SELECT 1 FROM fence)"

// takeLease takes the new epoch and holder, and the epoch and beat that were seen to stand still.
// If it is sent again it writes again, and so waits again for a synchronous standby.
const (
	takeLease = `UPDATE inverta_store SET epoch = $1, holder = $2
		WHERE id = 1 AND (holder = $2 AND epoch <= $1 OR epoch = $3 AND beat = $4) RETURNING ` + durably
	startEpoch = "WITH fence AS (" + takeLease + ") UPDATE inverta_lanes SET epoch = $1 WHERE " + unfenced
)

// sendBeat and giveUpLease take the holder and its latest version. They tell readers that this was acknowledged.
var (
	noteSettled = `, noted AS (
		UPDATE inverta_lanes SET settled = $2 WHERE lane = ` + laneOf("$2") + ` AND settled < $2 AND ` + unfenced + ` RETURNING 1
	) SELECT 1 FROM fence`
	holdsAll = "id = 1 AND holder = $1 AND (SELECT max(visible) FROM inverta_lanes) >= $2"
	sendBeat = "WITH fence AS (UPDATE inverta_store SET beat = beat + $3 WHERE " + holdsAll + " RETURNING " + durably + ")" + noteSettled
	// Nobody waits for the disk: if this is lost, the lease runs out.
	giveUpLease = "WITH fence AS (UPDATE inverta_store SET holder = '' WHERE " + holdsAll +
		" RETURNING set_config('synchronous_commit', 'off', true))" + noteSettled
)

const (
	sendBeatOfFormat1 = "UPDATE inverta_store SET beat = beat + $3 WHERE id = 1 AND holder = $1 AND visible >= $2 RETURNING " + durably
	dropLease         = "UPDATE inverta_store SET holder = '' WHERE id = 1 AND holder = $1"
)

// randomStep raises epochs and beats, or a database that went back in time would give one out twice.
func randomStep(bits int) int64 { return 1 + mathrand.Int64N(1<<bits) }

const epochStepBits, beatStepBits = 30, 24

// beatInterval is short even for a long lease, so that a challenger is soon refused.
func (s *postgresStore) beatInterval() time.Duration {
	return min(s.lease, defaultLease) / beatsPerLease
}

// becomeWriter takes the lease, and undoes what the last writer left unfinished.
func (s *postgresStore) becomeWriter(first storeRow) error {
	vacant, err := s.awaitVacancy(first)
	if err == nil {
		err = s.adoptFormat(vacant)
	}
	if err != nil {
		return err
	}
	host, _ := os.Hostname()
	s.holder = fmt.Sprintf("process %d on %s#%s%s%v", os.Getpid(), host, rand.Text(), leaseLabel, s.lease)
	s.epoch = vacant.epoch + randomStep(epochStepBits)
	statement := startEpoch
	if s.format1.Load() {
		statement = takeLease // whoever converts the store changes the epoch, so this then fails
	}
	sent := time.Now()
	rows, err := s.exec(statement, unprepared, s.epoch, s.holder, vacant.epoch, vacant.beat)
	if err != nil {
		return err
	}
	if rows == 0 {
		return s.explainRefusal()
	}
	s.extendLease(sent)
	s.repeat(func() { _ = s.renew(max(s.lease, time.Second)) })
	now, err := s.look(state{})
	if err != nil {
		return err
	}
	s.advance(point{now.visible, s.latest.cache})
	if err := s.resume(now); err != nil {
		return err
	}
	s.repeat(func() {
		if s.exclusively(s.settle) == nil {
			_ = s.collect(s.retention)
		}
	})
	return nil
}

// explainRefusal says why the lease could not be taken.
func (s *postgresStore) explainRefusal() error {
	row, err := s.storeRow()
	if err != nil {
		return err
	}
	if row.holder == s.holder {
		return fmt.Errorf("%w: the rows of inverta_lanes are missing in %s", ErrCorrupt, s.name)
	}
	return s.locked(row)
}

// nextEpoch shuts out this process's own statements that are still on their way. The caller holds writeMu.
func (s *postgresStore) nextEpoch() error {
	const never = -1
	s.epoch += randomStep(epochStepBits)
	return s.execFenced(startEpoch, s.epoch, s.holder, never, never)
}

// awaitVacancy returns the row once it has no holder or a silent one. It counts
// answers, not time, so that a database which was down does not depose the writer.
func (s *postgresStore) awaitVacancy(first storeRow) (storeRow, error) {
	const fewestLooks, longestPause = 4 * beatsPerLease, 500 * time.Millisecond
	lease := s.leaseOf(first.holder)
	pause := min(lease/fewestLooks, longestPause)
	for waited := time.Duration(0); waited < lease && first.holder != ""; waited += pause {
		time.Sleep(pause)
		now, err := s.storeRow()
		if err != nil || now.holder == "" {
			return now, err
		}
		if now != first {
			return now, s.locked(now)
		}
	}
	return first, nil
}

// leaseOf returns the lease that a holder counts on. One of format 1 does not say.
func (s *postgresStore) leaseOf(holder string) time.Duration {
	_, text, _ := strings.Cut(holder, leaseLabel)
	if lease, err := time.ParseDuration(text); err == nil && lease >= time.Millisecond {
		return lease
	}
	return max(s.lease, defaultLease)
}

func (s *postgresStore) locked(row storeRow) error {
	holder, _, _ := strings.Cut(cmp.Or(row.holder, "another process"), "#")
	return fmt.Errorf("%w: %s writes to %s; connect to it if it is a server, or open the store read-only", ErrLocked, holder, s.name)
}

// execFenced runs a statement that has no rows only if the lease is gone.
func (s *postgresStore) execFenced(statement string, args ...any) error {
	rows, err := s.exec(statement, args...)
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
	version := s.latestPoint().version
	beat := sendBeat
	if s.format1.Load() {
		beat = sendBeatOfFormat1
	}
	var sent time.Time
	var held bool
	err := s.retryFor(patience, func(ctx context.Context, conn *pgx.Conn) error {
		sent = time.Now()
		tag, err := conn.Exec(ctx, beat, s.holder, version, randomStep(beatStepBits))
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
	if !s.isWriter() {
		return ErrReadOnly
	}
	return work()
}

// resign gives up the lease, so that the next writer need not wait.
func (s *postgresStore) resign() error {
	if s.usable() != nil {
		// It may have the lease yet. If not, or if this fails, nobody is the worse.
		_ = s.retryFor(s.beatInterval(), func(ctx context.Context, conn *pgx.Conn) error {
			_, err := conn.Exec(ctx, dropLease, s.holder)
			return err
		})
		return nil
	}
	s.writeMu.Lock()
	wrote := s.attempted != state{}
	s.writeMu.Unlock()
	if wrote {
		_ = s.collect(s.retention) // a short-lived process has had no beat to do it in
	}
	return s.exclusively(func() (err error) {
		defer s.cancel()
		if s.format1.Load() {
			_, err = s.exec(dropLease, unprepared, s.holder)
		} else {
			_, err = s.exec(giveUpLease, unprepared, s.holder, s.latest.version)
		}
		return err
	})
}
