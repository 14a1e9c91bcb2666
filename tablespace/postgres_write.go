package tablespace

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"math"
	"time"

	"github.com/jackc/pgx/v5"
)

func (s *postgresStore) Apply(b *Batch) error { return s.write(b) }

// Stage is Apply: the database syncs every statement anyway.
func (s *postgresStore) Stage(b *Batch) error { return s.write(b) }

func (s *postgresStore) write(b *Batch) error {
	if err := b.Validate(); err != nil {
		return err
	}
	return s.exclusively(func() error {
		if err := s.settle(); err != nil || b.Len() == 0 {
			return err
		}
		s.unsettled = true
		mark := []byte(rand.Text())
		if err := s.commitParts(b.writes, mark); err != nil {
			return fmt.Errorf("writing to the store failed, and may or may not have taken effect: %w", err)
		}
		s.unsettled = false
		for _, w := range b.writes {
			s.latest.cache.update(w, s.written, true)
		}
		s.advance(s.written, mark, s.latest.cache)
		return nil
	})
}

func (s *postgresStore) commitParts(writes []Write, mark []byte) error {
	p := parts.Get().(*part)
	defer p.release()
	for ; len(writes) > 0; p.reset() {
		writes = p.fill(writes)
		last := len(writes) == 0
		if last {
			p.add(markKey, mark)
		}
		if err := s.commit(p, last); err != nil {
			return err
		}
	}
	return nil
}

// settle finds out what became of a write that failed. The caller holds writeMu.
//
// Its statement may be on its way yet, so the version that it was to make is
// used up first, and is never made. If the batch is there all the same, the
// store's user, who was told otherwise, has to read everything again.
func (s *postgresStore) settle() error {
	if !s.unsettled {
		return nil
	}
	if err := s.change("written = $2", s.written); err != nil {
		return err
	}
	now, err := s.look(s.latest)
	switch {
	case err != nil:
		return err
	case !now.has(s.latest):
		return s.deposed()
	case now.visible > s.latest.version:
		return s.fail(fmt.Errorf("a commit whose answer was lost has taken effect in %s; open the store again", s.name))
	}
	if err := s.undoUnfinished(); err != nil {
		return err
	}
	s.unsettled = false
	return nil
}

// commitPart takes effect once, however often it is sent: it asks for the version before its own.
// Whatever the database, the role or the URL says, it returns only once it is
// durable. Setting that here, for the one transaction, holds behind a pooler too.
const commitPart = `
WITH fence AS (
	UPDATE inverta_store SET beat = beat + 1, written = $2, visible = CASE WHEN $3 THEN $2 ELSE visible END,
		format = GREATEST(format, $6)
	WHERE id = 1 AND epoch = $1 AND written = $2::BIGINT - 1
	RETURNING CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END
), logged AS (
	INSERT INTO inverta_log SELECT $2, now(), $4::BYTEA[] FROM fence RETURNING 1
)
INSERT INTO inverta_values SELECT w.key, -$2::BIGINT, w.frame FROM logged, unnest($4::BYTEA[], $5::BYTEA[]) AS w(key, frame)`

// commit writes a part as the next version. The caller holds writeMu.
func (s *postgresStore) commit(p *part, last bool) error {
	final := make(map[string]int, len(p.keys))
	for i, key := range p.keys {
		final[string(key)] = i
	}
	var keys, frames [][]byte
	for i, key := range p.keys {
		if final[string(key)] == i {
			keys, frames = append(keys, key), append(frames, p.frames[i])
		}
	}
	s.written++
	sent := time.Now()
	rows, err := s.exec(commitPart, s.epoch, s.written, last, keys, frames, FormatVersion)
	if err != nil {
		return err
	}
	if rows > 0 {
		s.extendLease(sent)
		return nil
	}
	// Either an attempt whose answer was lost has done it, or the lease is gone.
	state, err := s.state()
	if err == nil && (state.epoch != s.epoch || state.written != s.written) {
		return s.deposed()
	}
	return err
}

// logEntry is a row of inverta_log.
type logEntry struct {
	Version uint64
	Keys    [][]byte
	Expired bool
}

// readLog returns the first few entries from one version to another, and notes
// which are older than the given age.
func (s *postgresStore) readLog(from, to uint64, age time.Duration) (entries []logEntry, err error) {
	const query = `SELECT version, keys, made <= now() - $3::INTERVAL FROM inverta_log
		WHERE version >= $1 AND version <= $2 ORDER BY version LIMIT 32`
	err = s.retry(func(ctx context.Context) error {
		rows, _ := s.pool.Query(ctx, query, from, to, age) // CollectRows has the error
		entries, err = pgx.CollectRows(rows, pgx.RowToStructByPos[logEntry])
		return err
	})
	return entries, err
}

func (s *postgresStore) dropLog(first, last uint64) error {
	_, err := s.exec(fenced+"DELETE FROM inverta_log WHERE version >= $2 AND version <= $3 AND "+unfenced, s.epoch, first, last)
	return err
}

// undoUnfinished removes the parts of a batch that was not finished.
func (s *postgresStore) undoUnfinished() error {
	for version := s.written; version > s.latest.version; version-- {
		_, err := s.exec(fenced+`DELETE FROM inverta_values WHERE age = -$2::BIGINT
			AND key IN (SELECT unnest(keys) FROM inverta_log WHERE version = $2) AND `+unfenced, s.epoch, version)
		if err == nil {
			err = s.dropLog(version, version)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Compact does not wait for the snapshots of other processes, which then fail.
func (s *postgresStore) Compact() error {
	if err := s.collect(0); err != nil {
		return err
	}
	snapshot, err := s.Snapshot()
	if err != nil {
		return err
	}
	defer snapshot.Close()
	// What is retired but still has a reader gets deletions, which hide it from later ones.
	marks, err := snapshot.(*postgresSnapshot).fetch(PrefixRange([]byte(retiredPrefix)), Ascending, math.MaxInt32)
	for i := 0; i < len(marks) && err == nil; i++ {
		err = s.hide(snapshot.Iterate(PrefixRange(marks[i].Key[len(retiredPrefix):]), Ascending))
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
	for from := uint64(0); ; {
		entries, err := s.readLog(from, s.oldestRead(), retention)
		n := 0
		for keys := 0; n < len(entries) && (entries[n].Expired || retention == 0) && keys < rowsPerDelete; n++ {
			keys += len(entries[n].Keys)
		}
		if n == 0 || err != nil {
			return err
		}
		if err := s.collectEntries(entries[:n]); err != nil {
			return err
		}
		from = entries[n-1].Version + 1
	}
}

const rowsPerDelete = 2000

func (s *postgresStore) oldestRead() uint64 {
	s.readMu.Lock()
	defer s.readMu.Unlock()
	oldest := s.latest.version
	for version := range s.readers {
		oldest = min(oldest, version)
	}
	return oldest
}

func (s *postgresStore) collectEntries(entries []logEntry) error {
	first, last := entries[0].Version, entries[len(entries)-1].Version
	// The horizon moves first, so that a reader who finds it unmoved has read everything.
	if err := s.exclusively(func() error { return s.change("horizon = GREATEST(horizon, $2)", last) }); err != nil {
		return err
	}
	var keys [][]byte
	var ages []int64
	for _, entry := range entries {
		for _, key := range entry.Keys {
			keys, ages = append(keys, key), append(ages, -int64(entry.Version))
			if prefix, retired := bytes.CutPrefix(key, []byte(retiredPrefix)); retired {
				ages[len(ages)-1]-- // the mark goes too
				if err := s.deleteRange(PrefixRange(prefix)); err != nil {
					return err
				}
			}
		}
	}
	return s.exclusively(func() error {
		_, err := s.exec(fenced+`DELETE FROM inverta_values AS v USING unnest($2::BYTEA[], $3::BIGINT[]) AS w(key, age)
			WHERE v.key = w.key AND v.age >= w.age AND (v.age > w.age OR v.frame IS NULL) AND `+unfenced, s.epoch, keys, ages)
		if err != nil {
			return err
		}
		return s.dropLog(first, last)
	})
}

func (s *postgresStore) deleteRange(r Range) (err error) {
	const statement = fenced + `DELETE FROM inverta_values WHERE (key, age) IN (
		SELECT key, age FROM inverta_values WHERE key >= $2 AND key < $3 ORDER BY key LIMIT $4) AND ` + unfenced
	for rows := int64(1); rows > 0 && err == nil; {
		err = s.exclusively(func() (err error) {
			rows, err = s.exec(statement, s.epoch, r.Start, r.End, rowsPerDelete)
			return err
		})
	}
	s.latestPoint().cache.clear() // it cannot be searched by prefix
	return err
}
