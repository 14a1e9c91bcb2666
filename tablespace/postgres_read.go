package tablespace

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/jackc/pgx/v5"
)

type postgresSnapshot struct {
	store *postgresStore
	point
	closed atomic.Bool
	ahead  readAhead

	mu   sync.Mutex
	runs []getRun // the latest last
}

func (s *postgresStore) Snapshot() (Snapshot, error) {
	snapshot, err := s.snapshot()
	if err != nil {
		return nil, err
	}
	return snapshot, nil
}

func (s *postgresStore) snapshot() (*postgresSnapshot, error) {
	err := s.usable()
	if err == nil && !s.isWriter() {
		err = s.follow()
	}
	if err != nil {
		return nil, err
	}
	s.readMu.Lock()
	defer s.readMu.Unlock()
	s.readers[s.latest.version]++
	return &postgresSnapshot{store: s, point: s.latest}, nil
}

func (r *postgresSnapshot) Close() {
	if r.closed.Swap(true) {
		return
	}
	r.ahead.drop()
	s := r.store
	s.readMu.Lock()
	defer s.readMu.Unlock()
	s.readers[r.version]--
	if s.readers[r.version] == 0 {
		delete(s.readers, r.version)
	}
}

// Continues reports whether the snapshot is known to be of the same history as
// an earlier one. If not, the same keys may have been given to other things.
func (r *postgresSnapshot) Continues(earlier Snapshot) bool {
	other, is := earlier.(*postgresSnapshot)
	return is && other.cache == r.cache
}

// readQueries take a state's version and epoch first. Each has one more row, with
// an empty key, if the database has that state.
//
// Invariant: the values and the proof that they are the state's come from one
// statement. Between two, a standby could catch up, or the horizon move.
type readQueries struct{ keys, ascending, descending string }

// newReadQueries takes SQL for the patches of a value v, and the FROM and WHERE of the proof.
func newReadQueries(patches, proof string) readQueries {
	proof = " UNION ALL SELECT ''::BYTEA, 0, NULL, NULL " + proof
	inRange := func(order string) string {
		return `SELECT v.key, -v.age, v.frame, ` + patches + ` FROM (
			SELECT DISTINCT ON (key) key, age, frame FROM inverta_values
			WHERE key >= $3 AND key < $4 AND age >= -$1::BIGINT ORDER BY key ` + order + `, age LIMIT $5) AS v` + proof
	}
	return readQueries{
		// The keys stand in a subquery, or PostgreSQL would plan anew for each call.
		// Only the first $5 of them may have patches.
		keys: `SELECT v.key, -v.age, CASE WHEN length(v.frame) > $4 THEN ''::BYTEA ELSE v.frame END, CASE WHEN k.n <= $5 THEN ` + patches + ` END
			FROM unnest((SELECT $3::BYTEA[])) WITH ORDINALITY AS k(key, n), LATERAL (
			SELECT key, age, frame FROM inverta_values WHERE key = k.key AND age >= -$1::BIGINT ORDER BY age LIMIT 1) AS v` + proof,
		ascending:  inRange("ASC"),
		descending: inRange("DESC"),
	}
}

var readsOfFormat2 = newReadQueries(
	`ARRAY(SELECT frame FROM inverta_patches
		WHERE spot = `+spotOf("-v.age")+` AND key = v.key AND version > -v.age AND version <= $1::BIGINT ORDER BY version)`,
	commitOf("$1::BIGINT")+" AND epoch = $2")

// fetchKeys returns the rows that some keys have, in order. A frame above a size comes empty.
func (r *postgresSnapshot) fetchKeys(keys [][]byte, largest int) ([]storedRow, error) {
	var patched, whole [][]byte // only what the cache takes is ever patched
	for _, key := range keys {
		if isSegmentKey(key) {
			whole = append(whole, key)
		} else {
			patched = append(patched, key)
		}
	}
	return r.fetch(func(q readQueries) string { return q.keys }, append(patched, whole...), largest, len(patched))
}

// fetchRange returns the first so many keys of a range, deleted ones included.
func (r *postgresSnapshot) fetchRange(keys Range, d Direction, limit int) ([]storedRow, error) {
	if d == Ascending {
		return r.fetch(func(q readQueries) string { return q.ascending }, keys.Start, keys.End, limit)
	}
	rows, err := r.fetch(func(q readQueries) string { return q.descending }, keys.Start, keys.End, limit)
	slices.Reverse(rows)
	return rows, err
}

// fetch runs one of the queries, and returns its rows in the order of their keys.
func (r *postgresSnapshot) fetch(pick func(readQueries) string, args ...any) (rows []storedRow, err error) {
	s := r.store
	if err := s.Confirm(); err != nil {
		return nil, err
	}
	args = append([]any{r.version, r.epoch}, args...)
	done := s.youth.await()
	defer done()
	var lost *head
	err = s.retry(func(ctx context.Context, conn *pgx.Conn) (err error) {
		queries := readsOfFormat2
		if s.format1.Load() {
			queries = readsOfFormat1
		}
		query, run := pick(queries), queryRows
		if query == queries.keys && s.youth.lasts() {
			run = queryRowsByOnePlan
		}
		if rows, err = run(ctx, conn, query, args); err != nil || len(rows) > 0 && len(rows[0].key) == 0 {
			return err
		}
		now, err := s.queryHead(ctx, conn, r.state)
		if err == nil && now.hasKnown {
			return errLagging // it has caught up, or the store has been converted
		}
		if err == nil {
			lost = &now
		}
		return err
	})
	switch {
	case err != nil:
		return nil, err
	case lost != nil:
		return nil, s.explainLoss(*lost, r.state)
	}
	return rows[1:], nil
}

func queryRows(ctx context.Context, conn *pgx.Conn, query string, args []any) ([]storedRow, error) {
	rows, _ := conn.Query(ctx, query, args...) // collectRows has the error
	return collectRows(rows)
}

func collectRows(rows pgx.Rows) (found []storedRow, err error) {
	var row storedRow
	var base int64
	_, err = pgx.ForEachRow(rows, []any{&row.key, &base, &row.frame, &row.patches}, func() error {
		row.base = uint64(base)
		found = append(found, row)
		return nil
	})
	slices.SortFunc(found, func(a, b storedRow) int { return bytes.Compare(a.key, b.key) })
	return found, err
}

// successor returns the least key above key.
func successor(key []byte) []byte { return append(slices.Clip(key), 0) }

func (r *postgresSnapshot) Get(key []byte) (value []byte, err error) {
	if err := r.store.Confirm(); err != nil {
		return nil, err
	}
	known, hit := r.cache.entry(key, r.version)
	if hit && !known.absent {
		return known.value, nil
	}
	if hit || len(key) == 0 || key[0] < firstKeyByte {
		return nil, ErrNotFound
	}
	if item, number, is := splitSegmentKey(key); is {
		value, err = r.getItem(item, number)
	} else {
		value, err = r.getInRun(key)
	}
	if errors.Is(err, ErrNotFound) {
		r.cache.offerEntry(key, cacheEntry{absent: true, version: r.version}, r.version)
	}
	return value, err
}

// getItem returns an item of a segment.
func (r *postgresSnapshot) getItem(item segmentItem, number uint32) ([]byte, error) {
	row, fetched := r.ahead.get(r, item, number)
	if !fetched {
		rows, err := r.fetchKeys([][]byte{item.key(number)}, math.MaxInt32)
		if err != nil {
			return nil, err
		}
		if len(rows) == 0 {
			return nil, ErrNotFound
		}
		row = rows[0]
		r.ahead.saw(item, row.size())
	}
	return r.keep(&row)
}

// keep returns the value of a row, which it offers to the cache.
func (r *postgresSnapshot) keep(row *storedRow) ([]byte, error) {
	if row.frame == nil {
		return nil, ErrNotFound
	}
	value, stored, err := row.value()
	if err != nil {
		return nil, err
	}
	since := row.base
	if stored.patches > 0 {
		since = r.version
	}
	r.cache.offerEntry(row.key, cacheEntry{value: value, version: since, chain: stored}, r.version)
	return value, nil
}

func (r *postgresSnapshot) getInRun(key []byte) (value []byte, err error) {
	run := r.continueRun(key)
	var rows []storedRow
	if run.length > 1 {
		rows, err = r.fetchRange(Range{Start: key, End: PrefixEnd(run.series)}, Ascending, run.length)
	} else {
		rows, err = r.fetchKeys([][]byte{key}, math.MaxInt32)
	}
	if err != nil {
		return nil, err
	}
	err = ErrNotFound
	for i := range rows {
		v, failure := r.keep(&rows[i])
		if bytes.Equal(rows[i].key, key) {
			value, err = v, failure
		}
	}
	if len(rows) > 0 && len(value) < maxCachedValue/2 {
		r.noteRun(run, rows[len(rows)-1].key)
	}
	return value, err
}

// getRun is a series of Gets of numbered keys in about ascending order, as a scan
// of blocks makes. Each miss in it reads further ahead into the cache.
type getRun struct {
	series []byte // the keys without their number
	last   uint32 // the number of the last key read
	length int    // of the last read
}

const (
	keyNumberSize = 4
	mostAhead     = 512
	mostRuns      = 16
)

// continueRun takes out the run that a key continues, or starts one.
func (r *postgresSnapshot) continueRun(key []byte) getRun {
	const gap = 16
	if len(key) <= keyNumberSize {
		return getRun{length: 1}
	}
	run := getRun{series: bytes.Clone(key[:len(key)-keyNumberSize]), length: 1}
	r.mu.Lock()
	defer r.mu.Unlock()
	for i, earlier := range r.runs {
		if bytes.Equal(earlier.series, run.series) && KeyNumber(key)-earlier.last-1 < gap {
			run.length, r.runs = min(4*earlier.length, mostAhead), slices.Delete(r.runs, i, i+1)
			break
		}
	}
	return run
}

func (r *postgresSnapshot) noteRun(run getRun, last []byte) {
	if run.series == nil || len(last) != len(run.series)+keyNumberSize {
		return
	}
	run.last = KeyNumber(last)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.runs = append(r.runs[max(len(r.runs)+1-mostRuns, 0):], run)
}
