package tablespace

import (
	"bytes"
	"context"
	"math"
	"time"

	"github.com/jackc/pgx/v5"
)

// Invariant: a version has its row in inverta_commits only while the database has
// all that it shows. The statement that deletes what some versions replaced also
// deletes the rows of all earlier ones, and a retired prefix is deleted only once
// the horizon has reached its mark.

const rowsPerDelete = 2000

// moveHorizon starts a statement that takes the epoch, a horizon and the latest acknowledged version.
var moveHorizon = `
WITH fence AS (
	UPDATE inverta_lanes SET horizon = GREATEST(horizon, $2), settled = GREATEST(settled, $3)
	WHERE lane = ` + laneOf("$2") + ` AND epoch = $1 AND (SELECT max(visible) FROM inverta_lanes) >= $3 RETURNING 1
)`

// patchesOfGone is for a query "gone" of deleted values, with the last version that each may be patched in.
var patchesOfGone = `, unpatched AS (
	DELETE FROM inverta_patches AS p USING gone
	WHERE p.spot = ` + spotOf("-gone.age") + ` AND p.key = gone.key AND p.version <= gone.until RETURNING 1
)`

var deleteReplaced = moveHorizon + `, forgotten AS (
	DELETE FROM inverta_commits WHERE (spot, version) IN (
		SELECT ` + spotOf("n") + `, n FROM generate_series($4::BIGINT, $2 - 1) AS g(n)) AND ` + unfenced + ` RETURNING 1
), gone AS (
	DELETE FROM inverta_values AS v USING unnest($5::BYTEA[], $6::BIGINT[]) AS w(key, version)
	WHERE v.key = w.key AND v.age >= -w.version AND (v.age > -w.version OR v.frame IS NULL) AND ` + unfenced + `
	RETURNING v.key, v.age, w.version AS until
)` + patchesOfGone + `
SELECT 1 FROM fence`

var deleteSomeOfRange = moveHorizon + `, gone AS (
	DELETE FROM inverta_values WHERE (key, age) IN (
		SELECT key, age FROM inverta_values WHERE key >= $4 AND key < $5 ORDER BY key LIMIT $6) AND ` + unfenced + `
	RETURNING key, age, $3 AS until
)` + patchesOfGone + `
SELECT 1 FROM fence UNION ALL SELECT 1 FROM gone`

// Compact does not wait for the snapshots of other processes, which then fail.
func (s *postgresStore) Compact() error {
	if err := s.exclusively(s.prepareToWrite); err != nil {
		return err
	}
	if err := s.collect(0); err != nil {
		return err
	}
	// What is retired but still has a reader gets deletions, which hide it from later ones.
	return s.eachRetired(func(snapshot Snapshot, mark storedRow) error {
		return s.hide(snapshot.Iterate(PrefixRange(mark.key[len(retiredPrefix):]), Ascending))
	})
}

func (s *postgresStore) eachRetired(visit func(_ Snapshot, mark storedRow) error) error {
	snapshot, err := s.snapshot()
	if err != nil {
		return err
	}
	defer snapshot.Close()
	marks, err := snapshot.fetchRange(PrefixRange([]byte(retiredPrefix)), Ascending, math.MaxInt32)
	for i := 0; i < len(marks) && err == nil; i++ {
		err = visit(snapshot, marks[i])
	}
	return err
}

func (s *postgresStore) hide(keys Iterator) error {
	defer keys.Close()
	for {
		var batch Batch
		for batch.Len() < rowsPerDelete && keys.Next() {
			batch.Delete(bytes.Clone(keys.Key()))
		}
		if batch.Len() == 0 {
			return keys.Err()
		}
		if err := s.write(&batch); err != nil {
			return err
		}
	}
}

// collect deletes what was replaced or retired longer ago than retention, and is
// seen by no snapshot of this process. Commits go on between its statements.
func (s *postgresStore) collect(retention time.Duration) error {
	if s.format1.Load() {
		return nil
	}
	s.collectMu.Lock()
	defer s.collectMu.Unlock()
	var horizon uint64
	for {
		err := s.exclusively(func() error {
			err := s.settle()
			horizon = s.horizon
			return err
		})
		if err != nil {
			return err
		}
		commits, err := s.readCommits(horizon+1, s.oldestRead(), retention)
		if err != nil {
			return err
		}
		if len(commits) == 0 {
			break
		}
		if err := s.collectSome(commits); err != nil {
			return err
		}
	}
	return s.eachRetired(func(_ Snapshot, mark storedRow) error {
		if mark.base > horizon {
			return nil
		}
		defer s.latestPoint().cache.clear() // it cannot be searched by prefix
		if err := s.deleteRange(PrefixRange(mark.key[len(retiredPrefix):])); err != nil {
			return err
		}
		return s.deleteRange(Range{Start: mark.key, End: successor(mark.key)})
	})
}

func (s *postgresStore) oldestRead() uint64 {
	s.readMu.Lock()
	defer s.readMu.Unlock()
	oldest := s.latest.version
	for version := range s.readers {
		oldest = min(oldest, version)
	}
	return oldest
}

// collectSome moves the horizon over the first of the commits that follow it, or more.
func (s *postgresStore) collectSome(commits []commit) error {
	replaced := map[string]uint64{}
	var last uint64
	for i := 0; i < len(commits) && len(replaced) < rowsPerDelete; i++ {
		last = commits[i].version
		err := commits[i].keys.each(func(key []byte, patched bool) {
			if !patched {
				replaced[string(key)] = last
			}
		})
		if err != nil {
			return err
		}
	}
	var keys [][]byte
	var versions []uint64
	for key, version := range replaced {
		keys, versions = append(keys, []byte(key)), append(versions, version)
	}
	return s.exclusively(func() error {
		if err := s.settle(); err != nil {
			return err
		}
		s.unsettled = true // or the horizon might move unnoticed
		if err := s.execFenced(deleteReplaced, s.epoch, last, s.latest.version, commits[0].version-1, keys, versions); err != nil {
			return err
		}
		s.horizon, s.unsettled = last, false
		return nil
	})
}

func (s *postgresStore) deleteRange(r Range) (err error) {
	const onlyTheFence = 1
	for rows := int64(math.MaxInt64); rows > onlyTheFence && err == nil; {
		err = s.exclusively(func() (err error) {
			if err := s.settle(); err != nil {
				return err
			}
			rows, err = s.exec(deleteSomeOfRange, s.epoch, s.horizon, s.latest.version, r.Start, r.End, rowsPerDelete)
			if err == nil && rows == 0 {
				return s.deposed()
			}
			return err
		})
	}
	return err
}

// commit is a row of inverta_commits.
type commit struct {
	state
	keys keyList
}

// The LIMIT makes the planner look each row up.
var commitsQuery = `SELECT n, c.epoch, c.keys FROM generate_series($1::BIGINT, $2::BIGINT) AS g(n),
	LATERAL (SELECT epoch, keys ` + commitOf("n") + ` AND ($3::INTERVAL = '0s' OR made <= now() - $3::INTERVAL) LIMIT 1) AS c ORDER BY n`

// readCommits returns the first few commits from one version to another. It stops
// before one that is missing, or younger than the given age.
func (s *postgresStore) readCommits(from, to uint64, age time.Duration) (commits []commit, err error) {
	if from > to {
		return nil, nil
	}
	err = s.retry(func(ctx context.Context, conn *pgx.Conn) (err error) {
		commits, err = queryCommits(ctx, conn, from, to, age)
		return err
	})
	return commits, err
}

func queryCommits(ctx context.Context, conn *pgx.Conn, from, to uint64, age time.Duration) (commits []commit, err error) {
	const most = 128
	rows, _ := conn.Query(ctx, commitsQuery, from, min(to, from+most-1), age) // ForEachRow has the error
	var c commit
	_, err = pgx.ForEachRow(rows, []any{&c.version, &c.epoch, (*[]byte)(&c.keys)}, func() error {
		if c.version == from+uint64(len(commits)) {
			commits = append(commits, c)
		}
		return nil
	})
	return commits, err
}
