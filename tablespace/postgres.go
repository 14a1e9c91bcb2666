package tablespace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// postgresStore is a Store in three tables of a database that speaks
// PostgreSQL's protocol, and which may shard and replicate them.
//
// It keeps versions of values itself, as the store on disk does, so a snapshot
// is a number and holds no transaction open. Every exchange with the database is
// one statement of bounded size that is safe to repeat: a large batch is written
// in parts above the visible version, and the last part moves that.
type postgresStore struct {
	*budget
	postgresSettings
	pool *pgxpool.Pool
	name string // for messages; it has no password

	ctx       context.Context // ends at Close
	cancel    context.CancelFunc
	keeper    sync.WaitGroup
	closeOnce sync.Once
	// failure, once set, refuses all further work, and lost is then closed.
	failure atomic.Pointer[error]
	lost    chan struct{}

	epoch       int64 // of the lease; 0 in a read-only store
	leasedUntil atomic.Pointer[time.Time]

	// writeMu orders this process's changes of the row in inverta_store.
	writeMu   sync.Mutex
	written   uint64
	unsettled bool // a write has failed, and what became of it is not known yet

	readMu  sync.Mutex
	latest  point          // changed under writeMu too
	readers map[uint64]int // open snapshots, by version
}

// postgresSchema makes the tables. Its verb takes the sort order of the leading
// key column, without which YugabyteDB would shard by hash.
var postgresSchema = []string{
	// A version is stored negated, so that the newest comes first. A NULL frame deletes.
	`CREATE TABLE IF NOT EXISTS inverta_values (
		key BYTEA NOT NULL, age BIGINT NOT NULL, frame BYTEA, PRIMARY KEY (key%s, age))`,
	// The keys that each version wrote: to undo it, to clear away what it has
	// replaced, and to keep the caches of other processes right.
	`CREATE TABLE IF NOT EXISTS inverta_log (
		version BIGINT NOT NULL, made TIMESTAMPTZ NOT NULL, keys BYTEA[] NOT NULL, PRIMARY KEY (version%s))`,
	// One row. Versions below the horizon may be gone, and those above visible are unfinished.
	`CREATE TABLE IF NOT EXISTS inverta_store (
		id BIGINT NOT NULL, format BIGINT NOT NULL, epoch BIGINT NOT NULL, holder TEXT NOT NULL, beat BIGINT NOT NULL,
		written BIGINT NOT NULL, visible BIGINT NOT NULL, horizon BIGINT NOT NULL, PRIMARY KEY (id%s))`,
}

// postgresSettings come from the options, and from parameters of the URL.
type postgresSettings struct {
	lease     time.Duration // how long a silent writer keeps its place
	retention time.Duration // how long other processes can read a snapshot
	patience  time.Duration // how long to try again while the database fails
}

// IsURL reports whether a store's location names a database, not a directory.
func IsURL(location string) bool {
	return strings.HasPrefix(location, "postgres://") || strings.HasPrefix(location, "postgresql://")
}

func openPostgres(url string, o Options) (Store, error) {
	if len(o.EncryptionKey) > 0 {
		return nil, errors.New("a store in a database takes no encryption key; use the database's own encryption")
	}
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, fmt.Errorf("the store's URL: %w", err)
	}
	c := config.ConnConfig
	s := &postgresStore{
		postgresSettings: postgresSettings{lease: defaultLease, retention: 10 * time.Minute, patience: time.Minute},
		name:             fmt.Sprintf("database %s at %s:%d", c.Database, c.Host, c.Port),
		lost:             make(chan struct{}),
		readers:          map[uint64]int{},
	}
	s.budget = newBudget(o)
	s.latest.cache = newCache(s.budget)
	for name, setting := range map[string]*time.Duration{"lease": &s.lease, "retention": &s.retention, "patience": &s.patience} {
		if text, given := c.RuntimeParams[name]; given {
			if *setting, err = time.ParseDuration(text); err != nil || *setting < time.Millisecond {
				return nil, fmt.Errorf("the store's URL has %s=%s, where a time such as 10s must stand", name, text)
			}
			delete(c.RuntimeParams, name)
		}
	}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	if s.pool, err = pgxpool.NewWithConfig(s.ctx, config); err != nil {
		s.cancel()
		return nil, fmt.Errorf("opening the store in %s: %w", s.name, err)
	}
	if err = s.prepare(o.Create && !o.ReadOnly); err == nil && !o.ReadOnly {
		err = s.becomeWriter()
	}
	if err != nil {
		s.cancel()
		s.keeper.Wait()
		s.pool.Close()
		return nil, err
	}
	if !o.ReadOnly {
		s.warnUnlessSynced()
	}
	return s, nil
}

// warnUnlessSynced warns of a setting that, unlike synchronous_commit, no client can override.
func (s *postgresStore) warnUnlessSynced() {
	ctx, cancel := context.WithTimeout(s.ctx, s.patience)
	defer cancel()
	var fsync string
	// Another engine may have no such setting.
	if err := s.pool.QueryRow(ctx, "SELECT current_setting('fsync')").Scan(&fsync); err == nil && fsync == "off" {
		slog.Warn("the database runs with fsync=off, so a power loss can lose acknowledged commits and damage the store", "store", s.name)
	}
}

// prepare checks the format of the store, which it makes if there is none and create is set.
func (s *postgresStore) prepare(create bool) error {
	ctx, cancel := context.WithTimeout(s.ctx, s.patience)
	defer cancel()
	var engine string
	if err := s.pool.QueryRow(ctx, "SELECT version()").Scan(&engine); err != nil {
		return fmt.Errorf("connecting to %s: %w", s.name, err)
	}
	state, err := s.state()
	if errors.Is(err, ErrNoStore) && create {
		order := ""
		if strings.Contains(engine, "-YB-") {
			order = " ASC"
		}
		for _, statement := range postgresSchema {
			if _, err := s.exec(fmt.Sprintf(statement, order)); err != nil {
				return err
			}
		}
		_, err = s.exec("INSERT INTO inverta_store VALUES (1, $1, 0, '', 0, 0, 0, 0) ON CONFLICT DO NOTHING", FormatVersion)
	}
	if err == nil && state.format > FormatVersion {
		err = fmt.Errorf("%w: that in %s has version %d, and this program reads up to %d", ErrNewerFormat, s.name, state.format, FormatVersion)
	}
	return err
}

// storeState is the row of inverta_store.
type storeState struct {
	format, epoch, beat       int64
	holder                    string
	written, visible, horizon uint64
}

func (s *postgresStore) state() (r storeState, err error) {
	err = s.retry(func(ctx context.Context) error {
		return s.pool.QueryRow(ctx, "SELECT format, epoch, beat, holder, written, visible, horizon FROM inverta_store WHERE id = 1").
			Scan(&r.format, &r.epoch, &r.beat, &r.holder, &r.written, &r.visible, &r.horizon)
	})
	const undefinedTable = "42P01"
	if errors.Is(err, pgx.ErrNoRows) || sqlState(err) == undefinedTable {
		err = fmt.Errorf("%w in %s", ErrNoStore, s.name)
	}
	return r, err
}

// exec runs a statement and returns how many rows its last attempt changed.
func (s *postgresStore) exec(statement string, args ...any) (rows int64, err error) {
	err = s.retry(func(ctx context.Context) error {
		tag, err := s.pool.Exec(ctx, statement, args...)
		rows = tag.RowsAffected()
		return err
	})
	return rows, err
}

// retry calls attempt until it succeeds, fails for good, or patience ends. An
// attempt that failed may have taken effect.
func (s *postgresStore) retry(attempt func(context.Context) error) error {
	return s.retryFor(s.patience, attempt)
}

func (s *postgresStore) retryFor(patience time.Duration, attempt func(context.Context) error) error {
	const diskFull, readOnlyTransaction = "53100", "25006"
	ctx, cancel := context.WithTimeout(s.ctx, patience)
	defer cancel()
	for pause := time.Millisecond; ; pause = min(2*pause, s.beatInterval()) {
		err := attempt(ctx)
		switch {
		case err == nil:
			return nil
		case s.ctx.Err() != nil:
			return ErrClosed
		case sqlState(err) == diskFull:
			return fmt.Errorf("%w in %s: %w", ErrNoSpace, s.name, err)
		case sqlState(err) == readOnlyTransaction:
			s.pool.Reset() // after a failover, new connections may reach the new primary
			return fmt.Errorf("%s: %w", s.name, err)
		case ctx.Err() != nil || !isTransient(err):
			return fmt.Errorf("%s: %w", s.name, err)
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
		}
	}
}

func sqlState(err error) string {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal.Code
	}
	return ""
}

// isTransient reports whether an error is a lost connection, a server on its
// way down or up (class 57), or a rolled back or ambiguous transaction (class 40).
func isTransient(err error) bool {
	if state := sqlState(err); state != "" {
		return slices.Contains([]string{"08", "40", "57"}, state[:2]) || state == "53300"
	}
	_, network := errors.AsType[net.Error](err)
	return network || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || pgconn.SafeToRetry(err)
}

// usable returns why the store cannot be used, if there is a reason.
func (s *postgresStore) usable() error {
	if s.ctx.Err() != nil {
		return ErrClosed
	}
	if failure := s.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

func (s *postgresStore) fail(err error) error {
	if s.failure.CompareAndSwap(nil, &err) {
		close(s.lost)
	}
	return err
}

func (s *postgresStore) Size() (size int64, err error) {
	err = s.retry(func(ctx context.Context) error {
		const query = "SELECT CAST(COALESCE(SUM(length(key) + COALESCE(length(frame), 0)), 0) AS BIGINT) FROM inverta_values"
		return s.pool.QueryRow(ctx, query).Scan(&size)
	})
	return size, err
}

func (s *postgresStore) Check() error {
	snapshot, err := s.Snapshot()
	if err != nil {
		return err
	}
	defer snapshot.Close()
	it := snapshot.Iterate(Range{}, Ascending) // it reads past the cache
	defer it.Close()
	for it.Next() {
		continue
	}
	return it.Err()
}

func (s *postgresStore) Close() (err error) {
	s.closeOnce.Do(func() {
		if s.epoch != 0 {
			err = s.resign()
		}
		s.cancel()
		s.keeper.Wait()
		s.pool.Close()
		s.latestPoint().cache.clear()
	})
	return err
}
