package tablespace

import (
	"bytes"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/jackc/pgx/v5"
)

type postgresSnapshot struct {
	store *postgresStore
	point
	closed atomic.Bool

	mu   sync.Mutex
	runs []getRun // the latest last
}

func (s *postgresStore) Snapshot() (Snapshot, error) {
	err := s.usable()
	if err == nil && s.epoch == 0 {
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
	s := r.store
	s.readMu.Lock()
	defer s.readMu.Unlock()
	s.readers[r.version]--
	if s.readers[r.version] == 0 {
		delete(s.readers, r.version)
	}
}

// storedRow is the version of a key that a snapshot sees.
type storedRow struct {
	Key   []byte
	Age   int64
	Frame []byte // nil if deleted
}

// fetch returns the first so many keys of a range, deleted ones included.
func (r *postgresSnapshot) fetch(keys Range, d Direction, limit int) (found []storedRow, err error) {
	query := `SELECT DISTINCT ON (key) key, age, frame FROM inverta_values
		WHERE key >= $1 AND key < $2 AND age >= $3 ORDER BY key` + map[Direction]string{Descending: " DESC"}[d] + ", age LIMIT $4"
	if err := r.store.Confirm(); err != nil {
		return nil, err
	}
	var now sight
	err = r.store.retry(func(ctx context.Context) error {
		var batch pgx.Batch
		batch.Queue(query, keys.Start, keys.End, -int64(r.version), limit).Query(func(rows pgx.Rows) (err error) {
			found, err = pgx.CollectRows(rows, pgx.RowToStructByPos[storedRow])
			return err
		})
		batch.Queue(sightQuery, markKey, r.version).QueryRow(now.scan)
		return r.store.pool.SendBatch(ctx, &batch).Close()
	})
	if err == nil && !now.has(r.point) {
		return nil, r.store.explainLoss(now, r.point)
	}
	return found, err
}

// successor returns the least key above key.
func successor(key []byte) []byte { return append(slices.Clip(key), 0) }

func (r *postgresSnapshot) Get(key []byte) (value []byte, err error) {
	if err := r.store.Confirm(); err != nil {
		return nil, err
	}
	value, hit, _ := r.cache.get(key, r.version)
	if hit {
		return value, nil
	}
	if len(key) == 0 || key[0] < firstKeyByte {
		return nil, ErrNotFound
	}
	run := r.continueRun(key)
	keys := Range{Start: key, End: successor(key)}
	if run.length > 1 {
		keys.End = PrefixEnd(run.series)
	}
	rows, err := r.fetch(keys, Ascending, run.length)
	if err != nil {
		return nil, err
	}
	err = ErrNotFound
	for _, row := range rows {
		if row.Frame == nil {
			continue
		}
		v, damage := unframe(nil, row.Key, row.Frame)
		if damage == nil {
			r.cache.offer(row.Key, v, uint64(-row.Age), r.version)
		}
		if bytes.Equal(row.Key, key) {
			value, err = v, damage
		}
	}
	if len(rows) > 0 && len(value) < maxCachedValue/2 {
		r.noteRun(run, rows[len(rows)-1].Key)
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

func (r *postgresSnapshot) Iterate(keys Range, d Direction) Iterator {
	w := &postgresWalker{snapshot: r, direction: d}
	it := newIterator(w, keys, d)
	w.bounds = it.bounds
	return it
}

// postgresWalker reads pages of rows, which grow to about a megabyte.
type postgresWalker struct {
	snapshot  *postgresSnapshot
	bounds    Range
	direction Direction

	rest    Range // not yet fetched
	page    []storedRow
	length  int // of the next page; 0 after the last
	current storedRow
	buffer  []byte
	// err is a failure to fetch. The walker then stands on the start of its
	// bounds, so that the iterator asks for the value and gets the error.
	err error
}

func (w *postgresWalker) seek(key []byte) bool {
	const firstPage = 16
	w.rest, w.page, w.length = w.bounds, nil, firstPage
	if w.direction == Ascending {
		w.rest = w.rest.Intersect(Range{Start: bytes.Clone(key)})
	} else {
		w.rest = w.rest.Intersect(Range{End: successor(key)})
	}
	return w.step()
}

func (w *postgresWalker) step() bool {
	for {
		if len(w.page) == 0 && w.length > 0 {
			if w.err = w.nextPage(); w.err != nil {
				w.current = storedRow{Key: w.bounds.Start}
				return true
			}
		}
		if len(w.page) == 0 {
			return false
		}
		w.current, w.page = w.page[0], w.page[1:]
		if w.current.Frame != nil {
			return true
		}
	}
}

func (w *postgresWalker) nextPage() (err error) {
	const pageSize = 1 << 20
	if w.page, err = w.snapshot.fetch(w.rest, w.direction, w.length); len(w.page) < w.length {
		w.length = 0
		return err
	}
	size := 0
	for _, row := range w.page {
		size += len(row.Key) + len(row.Frame) + writeOverhead
	}
	w.length = max(min(4*w.length, w.length*pageSize/size), 1)
	if last := w.page[len(w.page)-1].Key; w.direction == Ascending {
		w.rest.Start = successor(last)
	} else {
		w.rest.End = last
	}
	return nil
}

func (w *postgresWalker) key() []byte { return w.current.Key }

func (w *postgresWalker) value() (_ []byte, err error) {
	if w.err != nil {
		return nil, w.err
	}
	w.buffer, err = unframe(w.buffer, w.current.Key, w.current.Frame)
	return w.buffer, err
}

func (w *postgresWalker) close() { w.page = nil }
