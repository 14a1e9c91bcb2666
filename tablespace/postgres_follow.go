package tablespace

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/jackc/pgx/v5"
)

// A database can go back in time, as in a failover to an asynchronous replica,
// and then gives the same version numbers to other batches. But those are made in
// another epoch, so a version and its epoch name one state for good. Whoever does
// not find that pair in inverta_commits has seen what the database has lost.
//
// Invariant: under synchronous replication, a reader takes from a primary only
// a state that the standby has too. And it follows neither a standby nor a former
// primary to an earlier state. So only a database that loses acknowledged commits can set it back.

// state names the content of a store after some batch. Format 1 has only epoch 0.
type state struct {
	version uint64
	epoch   int64
}

// point is a state with the cache of its history.
type point struct {
	state
	cache *cache
}

func (s *postgresStore) latestPoint() point {
	s.readMu.Lock()
	defer s.readMu.Unlock()
	return s.latest
}

// advance makes a point the one that new snapshots show. The caller holds writeMu, or is opening the store.
func (s *postgresStore) advance(p point) {
	s.readMu.Lock()
	defer s.readMu.Unlock()
	s.latest = p
}

// head is what a server says of the store's history.
type head struct {
	written  uint64 // versions above visible, up to this, are unfinished
	visible  state
	settled  state  // the latest that is known to have been acknowledged
	horizon  uint64 // versions below it are gone
	hasKnown bool   // the state that was asked about

	standby     bool // the server is one
	synchronous bool // it waits for one
}

var headQuery = `SELECT n, written, visible, settled, horizon,
	(SELECT epoch ` + commitOf("visible") + `), (SELECT epoch ` + commitOf("settled") + `),
	EXISTS (SELECT 1 ` + commitOf("$1::BIGINT") + ` AND epoch = $2),
	pg_is_in_recovery(), COALESCE(current_setting('synchronous_standby_names', true), '') <> ''
FROM (SELECT count(*), max(written), max(visible), max(settled), max(horizon) FROM inverta_lanes) AS l(n, written, visible, settled, horizon)`

func (s *postgresStore) look(known state) (h head, err error) {
	err = s.retry(func(ctx context.Context, conn *pgx.Conn) (err error) {
		h, err = s.queryHead(ctx, conn, known)
		return err
	})
	return h, err
}

// queryHead fails with errLagging on a host that lacks the known state, though the database may have it.
func (s *postgresStore) queryHead(ctx context.Context, conn *pgx.Conn, known state) (h head, err error) {
	format1 := s.format1.Load()
	if format1 {
		h, format1, err = s.headOfFormat1(ctx, conn)
		h.hasKnown = h.horizon <= known.version && known.version <= h.visible.version
	}
	if err == nil && !format1 {
		h, err = headOfFormat2(ctx, conn, known)
	}
	if err != nil {
		return head{}, err
	}
	lacks := !h.hasKnown && h.horizon <= known.version
	if lacks && !s.maySetBack(conn, h, known) {
		return head{}, errLagging
	}
	return h, nil
}

// source is where a reader has its latest state from.
type source struct {
	address  string
	timeline uint64 // the highest known by then
}

func (s *postgresStore) sourceOf(conn *pgx.Conn) *source {
	return &source{conn.PgConn().Conn().RemoteAddr().String(), s.cluster.timeline.Load()}
}

// maySetBack reports whether a host that lacks a state is to be believed that the
// database has lost it. Another than the state came from may be a former primary, or
// follow one, unless there has been a promotion since.
func (s *postgresStore) maySetBack(conn *pgx.Conn, h head, known state) bool {
	before := s.source.Load()
	switch {
	case h.standby && h.visible.version < known.version:
		return false
	case before == nil || !s.cluster.hasSeveral():
		return true
	}
	now := s.sourceOf(conn)
	return now.address == before.address || now.timeline > before.timeline
}

func headOfFormat2(ctx context.Context, conn *pgx.Conn, known state) (h head, err error) {
	args := []any{known.version, known.epoch}
	if known == (state{}) { // the store is being opened, and a writer will not ask again
		args = []any{unprepared, 0, 0}
	}
	var count int
	err = conn.QueryRow(ctx, headQuery, args...).Scan(&count, &h.written, &h.visible.version, &h.settled.version,
		&h.horizon, &h.visible.epoch, &h.settled.epoch, &h.hasKnown, &h.standby, &h.synchronous)
	if _, null := errors.AsType[pgx.ScanArgError](err); null || err == nil && count != lanes {
		return head{}, fmt.Errorf("%w: rows of inverta_lanes or inverta_commits are missing", ErrCorrupt)
	}
	return h, err
}

// explainLoss says why the database does not have a snapshot's state.
func (s *postgresStore) explainLoss(h head, lost state) error {
	switch {
	case s.isWriter():
		return s.deposed()
	case h.horizon > lost.version:
		return fmt.Errorf("%w; run the query again, or raise retention in the writer's URL", ErrSnapshotTooOld)
	}
	return fmt.Errorf("%w: %s has gone back in time; run the query again", ErrSnapshotTooOld, s.name)
}

// follow brings a read-only store up to the writer's latest commit, and drops
// from the cache what has been written since.
func (s *postgresStore) follow() error {
	s.writeMu.Lock()
	defer s.writeMu.Unlock()
	return s.retry(func(ctx context.Context, conn *pgx.Conn) error {
		known := s.latestPoint()
		now, err := s.queryHead(ctx, conn, known.state)
		if err != nil || now.visible == known.state {
			return err
		}
		from := s.sourceOf(conn)
		next, err := safeState(ctx, conn, now, known.state)
		if err != nil {
			return err
		}
		if !now.hasKnown {
			// Open snapshots keep the old cache, now empty, and so learn of it at their next read.
			known.cache.forget(math.MaxUint64)
			known.cache = newCache(s.budget)
		} else if err := s.dropWritten(ctx, conn, known, next.version); err != nil {
			return err
		}
		s.source.Store(from)
		s.advance(point{next, known.cache})
		return nil
	})
}

// awaitStandby is a commit that changes no table. It ends once the synchronous
// standby has everything that the primary has shown so far.
const awaitStandby = `SELECT set_config('synchronous_commit', 'on', true), set_config('client_min_messages', 'warning', true),
	pg_logical_emit_message(true, 'inverta', '')::TEXT`

// ifStandbyIsThere spares each query a wait that is bound to be in vain. A user
// without the right to see a standby's state gets NULL.
const ifStandbyIsThere = " WHERE EXISTS (SELECT 1 FROM pg_stat_replication WHERE sync_state IS DISTINCT FROM 'async')"

// safeState returns the latest state that a failover cannot take away.
func safeState(ctx context.Context, conn *pgx.Conn, now head, known state) (state, error) {
	if now.standby || !now.synchronous || now.settled == now.visible {
		return now.visible, nil
	}
	acknowledged := now.settled
	if now.hasKnown && known.version > acknowledged.version {
		acknowledged = known
	}
	// A reader that has just started waits on: the last commit may well have been acknowledged.
	const longestWait = time.Second
	wait, statement := ctx, awaitStandby
	if known.version > 0 {
		statement += ifStandbyIsThere
		var cancel context.CancelFunc
		wait, cancel = context.WithTimeout(ctx, longestWait)
		defer cancel()
	}
	tag, err := conn.Exec(wait, statement)
	switch {
	case err == nil && tag.RowsAffected() == 0, isUnsupported(err), err != nil && wait.Err() != nil && ctx.Err() == nil:
		return acknowledged, nil
	case err == nil && conn.PgConn().CustomData()[cancelledWait] != nil:
		return state{}, errUnreplicated
	}
	return now.visible, err
}

// dropWritten takes out of a cache the keys written after its point, up to a version.
func (s *postgresStore) dropWritten(ctx context.Context, conn *pgx.Conn, known point, visible uint64) error {
	const farBehind = 4096
	for done := known.version; done < visible; {
		var commits []commit
		if done > 0 && visible-done <= farBehind && !s.format1.Load() && !conn.IsClosed() {
			var err error
			if commits, err = queryCommits(ctx, conn, done+1, visible, 0); err != nil {
				return err
			}
		}
		if len(commits) == 0 {
			known.cache.forget(visible)
			return nil
		}
		for _, c := range commits {
			if err := c.keys.each(func(key []byte, _ bool) { known.cache.update(Write{Key: key}, c.version, false) }); err != nil {
				return err
			}
			done = c.version
		}
	}
	return nil
}
