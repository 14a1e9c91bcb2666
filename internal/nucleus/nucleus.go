package nucleus

import (
	"context"
	"errors"
	"os"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/internal/nucleus/hold"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/tablespace"
)

// Nucleus is a handle on an open store. It is safe for concurrent use.
type Nucleus struct {
	engine   *engine
	readOnly bool
	closed   atomic.Bool
}

// Options say how to open a store on disk. If the directory is open in this
// process already, only ReadOnly and ShareUntilWrite count, for the new handle.
type Options = tablespace.Options

// engine is what the handles on one store share.
type engine struct {
	store    tablespace.Store
	key      []byte     // the user's, if the store is encrypted
	place    place      // set if it is in openEngines
	follower *follower  // nil unless another process may write the store
	users    references // handles, views and transactions

	current   atomic.Pointer[state]
	claim     claim
	holds     hold.Queue
	committer committer
	log       protection
	segments  *records.Cache
	folder    folder
	shared    sync.Map // by type; see Shared

	lastFileID     atomic.Uint64
	lastGeneration atomic.Uint64
	lastSchema     atomic.Uint64
	lastRemoval    atomic.Uint64
	lastState      atomic.Uint64
}

// place identifies a store: by its directory, or else by its URL and access.
type place struct {
	directory os.FileInfo
	url       string
	readOnly  bool
}

func placeOf(location string, options Options) place {
	if tablespace.IsURL(location) {
		return place{url: location, readOnly: options.ReadOnly}
	}
	info, _ := os.Stat(location) // a missing directory is not open
	return place{directory: info}
}

func (p place) is(other place) bool {
	return p.url != "" && p == other || os.SameFile(p.directory, other.directory)
}

// openEngines has the stores that this process has opened by name.
var openEngines struct {
	sync.Mutex
	list []*engine
}

// Open opens the store in a directory, or in the database that a URL names. All
// handles on one store in a process share one nucleus, and so see each other's
// commits and holds. The error is [Unavailable], and wraps that of the
// tablespace, such as [tablespace.ErrNoStore].
func Open(location string, options Options) (*Nucleus, error) {
	openEngines.Lock()
	defer openEngines.Unlock()
	wanted := placeOf(location, options)
	for _, e := range openEngines.list {
		if e.place.is(wanted) {
			return e.join(options)
		}
	}
	store, err := tablespace.Open(location, engineOptions(location, options))
	if err != nil {
		return nil, openFailure(err)
	}
	n, err := start(store, wanted.readOnly)
	if err != nil {
		return nil, err
	}
	n.readOnly = options.ReadOnly
	n.engine.key = slices.Clone(options.EncryptionKey)
	n.engine.place = placeOf(location, options)
	n.engine.log.settleIn(location)
	openEngines.list = append(openEngines.list, n.engine)
	return n, nil
}

// join returns one more handle. The caller has locked openEngines.
func (e *engine) join(options Options) (*Nucleus, error) {
	if store, is := e.store.(shareable); is && !options.ReadOnly && !options.ShareUntilWrite {
		if err := store.Claim(); err != nil {
			return nil, failure(Unavailable, "%w", err)
		}
	}
	e.users.add()
	return &Nucleus{engine: e, readOnly: options.ReadOnly}, nil
}

// OpenMemory returns a new, empty store that lives until it is closed.
func OpenMemory() (*Nucleus, error) { return OpenStore(tablespace.NewMemory()) }

// OpenStore runs a nucleus on any tablespace. It closes the tablespace in the
// end, or at once if it fails.
func OpenStore(store tablespace.Store) (*Nucleus, error) { return start(store, false) }

func start(store tablespace.Store, readOnly bool) (*Nucleus, error) {
	e := &engine{store: store, segments: records.NewCache(store)}
	e.log.engine = e
	e.folder.start(e)
	e.users.add()
	begin := e.recover
	if readOnly {
		e.follower, begin = new(follower), e.follow
	}
	if err := begin(); err != nil {
		return nil, storageFailure(errors.Join(err, store.Close()))
	}
	return &Nucleus{engine: e, readOnly: readOnly}, nil
}

// Close ends the use of the handle; its open transactions can only roll back.
// The store closes with the last of its handles, views and transactions.
// A second Close does nothing.
func (n *Nucleus) Close() error {
	if n.closed.Swap(true) {
		return nil
	}
	return n.engine.leave()
}

// enter keeps the store open until leave is called.
func (n *Nucleus) enter() (*engine, error) {
	if n.closed.Load() || !n.engine.users.addIfAlive() {
		return nil, errClosed()
	}
	if err := n.engine.follow(); err != nil {
		n.engine.leaveQuietly()
		return nil, err
	}
	return n.engine, nil
}

func errClosed() *Error { return failure(Unavailable, "%w", tablespace.ErrClosed) }

func (e *engine) leave() error {
	if !e.users.drop() {
		return nil
	}
	openEngines.Lock()
	defer openEngines.Unlock()
	// Open may have revived the engine while we waited for the lock.
	if !e.users.bury() {
		return nil
	}
	openEngines.list = slices.DeleteFunc(openEngines.list, func(open *engine) bool { return open == e })
	e.folder.close()
	e.log.close()
	e.current.Load().release()
	return storageFailure(e.store.Close())
}

// leaveQuietly is leave for views and transactions, whose ends report nothing.
// Every commit is durable by then, so a failure to close loses no data.
func (e *engine) leaveQuietly() { _ = e.leave() }

// Update runs work in a transaction with default options. It commits if work
// returns nil, and rolls back on an error or panic.
func (n *Nucleus) Update(ctx context.Context, work func(*Tx) error) error {
	tx, err := n.Begin(TxOptions{})
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit(ctx)
}

// Size returns the bytes that the store occupies.
func (n *Nucleus) Size() (int64, error) {
	e, err := n.enter()
	if err != nil {
		return 0, err
	}
	defer e.leaveQuietly()
	size, err := e.store.Size()
	return size, storageFailure(err)
}

// Compact gives back the space of dropped files and old versions now, rather
// than in time.
func (n *Nucleus) Compact() error {
	e, err := n.enter()
	if err != nil {
		return err
	}
	defer e.leaveQuietly()
	if err := n.mayWrite(); err != nil {
		return err
	}
	return storageFailure(e.store.Compact())
}

// Shared returns the one T that all handles on a store have in common. The
// first to ask supplies it.
func Shared[T any](n *Nucleus, first *T) *T {
	shared, _ := n.engine.shared.LoadOrStore((*T)(nil), first)
	return shared.(*T)
}

// Activity counts what is open on a store, over all its handles.
type Activity struct {
	Users   int // handles, views and transactions
	Holds   int
	Waiting int // transactions that wait for a hold
}

// Activity returns what is open now. An idle store has one user and no holds.
func (n *Nucleus) Activity() Activity {
	e := n.engine
	return Activity{Users: max(int(e.users.count.Load()), 0), Holds: e.holds.Len(), Waiting: e.holds.Waiting()}
}
