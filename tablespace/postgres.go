package tablespace

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// postgresStore is a Store in a few tables of a database that speaks
// PostgreSQL's protocol, and which may shard and replicate them.
//
// It keeps versions of values itself, as the store on disk does, so a snapshot
// is a number and holds no transaction open. Every statement is a transaction of
// bounded size that is safe to repeat: a large batch is written in parts above
// the visible version, and the last part moves that.
type postgresStore struct {
	*budget
	postgresSettings
	cluster  *cluster
	name     string        // for messages; it has no password
	format1  atomic.Bool   // the store has not been converted, as far as is known
	fetching chan struct{} // has an element for each statement that reads ahead
	workers  int           // how many parts of a file are likely to be scanned at once
	youth    youth

	ctx       context.Context // ends at Close
	cancel    context.CancelFunc
	keeper    sync.WaitGroup
	closeOnce sync.Once
	// failure, once set, refuses all further work, and lost is then closed.
	failure atomic.Pointer[error]
	lost    chan struct{}

	holder      string // this process's name in the lease; empty in a read-only store
	leasedUntil atomic.Pointer[time.Time]

	source atomic.Pointer[source] // nil in the writer

	collectMu sync.Mutex // comes before writeMu

	// writeMu orders this process's changes of the lanes.
	writeMu   sync.Mutex
	epoch     int64
	written   uint64
	horizon   uint64
	attempted state // the last that this process has tried to make
	unsettled bool  // a write has failed, and what became of it is not known yet

	readMu  sync.Mutex
	latest  point          // changed under writeMu too
	readers map[uint64]int // open snapshots, by version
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
		// Some connections are left for commits and beats.
		fetching: make(chan struct{}, max(min(runtime.GOMAXPROCS(0), int(config.MaxConns)/2), 1)),
		workers:  max(runtime.GOMAXPROCS(0), 2),
		lost:     make(chan struct{}),
		readers:  map[uint64]int{},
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
	if s.cluster, err = newCluster(s.ctx, config, !o.ReadOnly); err != nil {
		s.cancel()
		return nil, fmt.Errorf("the store's URL: %w", err)
	}
	s.name = fmt.Sprintf("database %s at %s", c.Database, s.cluster)
	if s.cluster.hasSeveral() {
		s.repeat(func() { s.cluster.review(s.ctx) })
	}
	if err := s.open(o); err != nil {
		s.release()
		return nil, err
	}
	return s, nil
}

// open checks the format of the store, which it makes if there is none and the options say so.
func (s *postgresStore) open(o Options) error {
	if err := s.connect(); err != nil {
		return fmt.Errorf("connecting to %s: %w", s.name, err)
	}
	s.youth.start()
	row, err := s.storeRow()
	if errors.Is(err, ErrNoStore) && o.Create && !o.ReadOnly {
		if err = s.create(); err == nil {
			row, err = s.storeRow()
		}
	}
	if err == nil {
		err = s.adoptFormat(row)
	}
	if err != nil || o.ReadOnly {
		return err
	}
	if err := s.becomeWriter(row); err != nil {
		return err
	}
	if row.unsynced {
		slog.Warn("the database runs with fsync=off, so a power loss can lose acknowledged commits and damage the store", "store", s.name)
	}
	return nil
}

// connect tries only once, so that a wrong URL is reported at once.
func (s *postgresStore) connect() error {
	ctx, cancel := context.WithTimeout(s.ctx, s.patience)
	defer cancel()
	return s.cluster.try(ctx, func(context.Context, *pgx.Conn) error { return nil })
}

func (s *postgresStore) adoptFormat(row storeRow) error {
	if row.format > FormatVersion {
		return fmt.Errorf("%w: that in %s has version %d, and this program reads up to %d", ErrNewerFormat, s.name, row.format, FormatVersion)
	}
	s.format1.Store(row.format == 1)
	return nil
}

// storeRow is the row of inverta_store.
type storeRow struct {
	format, epoch, beat int64
	holder              string
	unsynced            bool // by a setting that, unlike synchronous_commit, no client can override
}

func (s *postgresStore) storeRow() (r storeRow, err error) {
	const query = "SELECT format, epoch, beat, holder, COALESCE(current_setting('fsync', true), '') = 'off' FROM inverta_store WHERE id = 1"
	err = s.retry(func(ctx context.Context, conn *pgx.Conn) error {
		return conn.QueryRow(ctx, query, unprepared).Scan(&r.format, &r.epoch, &r.beat, &r.holder, &r.unsynced)
	})
	if errors.Is(err, pgx.ErrNoRows) || sqlState(err) == undefinedTable {
		err = fmt.Errorf("%w in %s", ErrNoStore, s.name)
	}
	return r, err
}

func (s *postgresStore) isWriter() bool { return s.holder != "" }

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
	const sum = "(SELECT COALESCE(SUM(length(key) + COALESCE(length(frame), 0)), 0)::BIGINT FROM "
	query := "SELECT " + sum + "inverta_values)"
	if !s.format1.Load() {
		query += " + " + sum + "inverta_patches)"
	}
	err = s.retry(func(ctx context.Context, conn *pgx.Conn) error { return conn.QueryRow(ctx, query).Scan(&size) })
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
		if s.isWriter() {
			err = s.resign()
		}
		s.release()
	})
	return err
}

func (s *postgresStore) release() {
	s.cancel()
	s.keeper.Wait()
	s.cluster.close()
	s.latestPoint().cache.clear()
}
