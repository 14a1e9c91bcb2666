package tablespace

import (
	"bytes"
	"context"
	"fmt"
	"math"

	"github.com/jackc/pgx/v5"
)

// A database can go back in time, as in a failover to an asynchronous replica,
// and then gives the same version numbers to other batches. So every batch also
// writes a random mark under markKey, and a state is known by version and mark.
// Whoever finds another mark at its version has seen what the database has lost.

// markKey is below the keys that a batch may have. Format 1 wrote no mark.
var markKey = []byte("\x01mark")

// point is one state in the history of a store.
type point struct {
	version uint64
	mark    []byte
	cache   *cache // of that history
}

func (s *postgresStore) latestPoint() point {
	s.readMu.Lock()
	defer s.readMu.Unlock()
	return s.latest
}

// advance makes a state the one that new snapshots show. The caller holds writeMu, or is opening the store.
func (s *postgresStore) advance(version uint64, mark []byte, cache *cache) {
	s.readMu.Lock()
	defer s.readMu.Unlock()
	s.latest = point{version, mark, cache}
}

// sight is what the database says of its history, and of a version in it.
type sight struct {
	visible, horizon uint64
	mark             []byte // at visible
	markThen         []byte // at the version asked about
}

// sightQuery takes markKey and a version.
const sightQuery = `SELECT visible, horizon,
	(SELECT frame FROM inverta_values WHERE key = $1 AND age >= -visible ORDER BY age LIMIT 1),
	(SELECT frame FROM inverta_values WHERE key = $1 AND age >= -$2::BIGINT ORDER BY age LIMIT 1)
	FROM inverta_store WHERE id = 1`

func (v *sight) scan(row pgx.Row) error {
	return row.Scan(&v.visible, &v.horizon, &v.mark, &v.markThen)
}

// has reports whether the database still has a state.
func (v *sight) has(p point) bool {
	return v.horizon <= p.version && p.version <= v.visible && bytes.Equal(v.markThen, p.mark)
}

func (s *postgresStore) look(p point) (v sight, err error) {
	err = s.retry(func(ctx context.Context) error {
		return v.scan(s.pool.QueryRow(ctx, sightQuery, markKey, p.version))
	})
	return v, err
}

// explainLoss says why the database does not have a snapshot's state.
func (s *postgresStore) explainLoss(v sight, p point) error {
	switch {
	case s.epoch != 0:
		return s.deposed()
	case v.horizon > p.version:
		return fmt.Errorf("%w; run the query again, or raise retention in the writer's URL", ErrSnapshotTooOld)
	}
	return fmt.Errorf("%w: %s has gone back in time; run the query again", ErrSnapshotTooOld, s.name)
}

// follow brings a read-only store up to the writer's latest commit, and drops
// from the cache what has been written since.
func (s *postgresStore) follow() error {
	s.writeMu.Lock()
	defer s.writeMu.Unlock()
	known := s.latestPoint()
	now, err := s.look(known)
	if err != nil {
		return err
	}
	if !now.has(known) {
		// Open snapshots keep the old cache, now empty, and so learn of it at their next read.
		known.cache.forget(math.MaxUint64)
		s.advance(now.visible, now.mark, newCache(s.budget))
		return nil
	}
	if err := s.dropWritten(known, now.visible); err != nil {
		return err
	}
	s.advance(now.visible, now.mark, known.cache)
	return nil
}

// dropWritten takes out of a cache the keys written after its point, up to a version.
func (s *postgresStore) dropWritten(known point, visible uint64) error {
	const farBehind = 4096
	for done := known.version; done < visible; {
		entries, err := s.readLog(done+1, visible, 0)
		if err != nil {
			return err
		}
		if len(entries) == 0 || entries[0].Version != done+1 || visible-done > farBehind {
			known.cache.forget(visible)
			return nil
		}
		for _, entry := range entries {
			for _, key := range entry.Keys {
				known.cache.update(Write{Key: key}, entry.Version, false)
			}
			done = entry.Version
		}
	}
	return nil
}
