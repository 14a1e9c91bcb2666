// Package tablespace is the ordered key-value store under a database, and the
// layout of its keys.
//
// A [Store] gives [Snapshot]s to read and takes [Batch]es to write. [Open]
// returns one on disk or in a database, and [NewMemory]
// one in memory; package storetest holds
// the contract that every implementation must pass. A store has no
// transactions of its own: its one user orders the writes that depend on
// each other.
package tablespace

import (
	"errors"

	"github.com/invertadb/inverta/tablespace/internal/tables"
	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// Limits on the keys and values of a [Batch].
const (
	MaxKeySize   = 4 << 10
	MaxValueSize = 64 << 20
)

// Errors of opening a store. Test for them with [errors.Is].
var (
	ErrNoStore     = errors.New("there is no store")
	ErrNotAStore   = errors.New("not an Inverta store")
	ErrLocked      = volume.ErrLocked
	ErrNewerFormat = errors.New("the store has a newer format")
	ErrWrongKey    = tables.ErrWrongKey
)

// Errors of using a store. Test for them with [errors.Is].
var (
	ErrNotFound = errors.New("key not found")
	ErrCorrupt  = volume.ErrCorrupt
	ErrNoSpace  = volume.ErrNoSpace
	ErrClosed   = errors.New("the store is closed")
	ErrReadOnly = errors.New("the store is open for reading only")

	// Of a store in a database:
	ErrDeposed        = errors.New("another process has taken over the store")
	ErrSnapshotTooOld = errors.New("the writer has cleared away the snapshot")
)

// Store is an ordered map from keys to values. It is safe for concurrent use.
type Store interface {
	// Snapshot returns the present state, which includes every Apply and
	// Stage that has returned. It is cheap and never waits for a writer.
	Snapshot() (Snapshot, error)

	// Apply writes a batch of any size, wholly or not at all, whether seen by
	// a snapshot or after a crash. Once it returns nil, the batch and all that
	// was staged before it are durable. After an error no snapshot sees the
	// batch, though it may prove to be there, whole, when the store is next
	// opened.
	Apply(*Batch) error

	// Stage writes a batch with no promise that it is atomic, nor that it is
	// durable before the next Apply. It is the path for filling a generation
	// that nothing refers to yet, best in batches of about a megabyte.
	Stage(*Batch) error

	// Check reads the whole store and returns [ErrCorrupt] for any damage.
	Check() error

	// Compact finishes deleting retired prefixes and gives back the space of
	// what no open snapshot can see. A store also does so by itself, in time.
	Compact() error

	// Size returns the bytes that the store occupies.
	Size() (int64, error)

	// Close releases the store. Snapshots still open then fail with
	// [ErrClosed] or go on showing their state; their iterators must have
	// been closed. A second Close does nothing.
	Close() error
}

// Snapshot is an unchanging state of a store. It is safe for concurrent use.
type Snapshot interface {
	// Get returns the value of a key, or [ErrNotFound]. The value is shared:
	// the caller may keep it for good, and must not change it. Values read or
	// applied recently come from a cache, at about the cost of a map look-up.
	Get(key []byte) ([]byte, error)

	// Iterate returns an iterator placed before the first key of the range in
	// the given direction. Creating one costs as much as many Gets; reuse it
	// with Seek. The range's bytes must not change until it is closed.
	Iterate(Range, Direction) Iterator

	// Close releases the snapshot, after its iterators have been closed. Until
	// then the store keeps what it shows. A second Close does nothing.
	Close()
}

// Iterator walks a range of a snapshot, for one goroutine at a time:
//
//	it := snapshot.Iterate(r, tablespace.Ascending)
//	defer it.Close()
//	for it.Next() {
//		use(it.Key(), it.Value())
//	}
//	return it.Err()
type Iterator interface {
	// Next moves to the next key. It returns false at the end or on an error.
	Next() bool

	// Seek places the iterator so that Next moves to the first key of the
	// range at or after key (at or before it, when descending). It may be
	// called at any time, also after the end.
	Seek(key []byte)

	// Key and Value return the entry that Next moved to. The bytes are valid
	// until the next call of Next, Seek or Close, and must not be changed.
	Key() []byte
	Value() []byte

	// Err returns the error that ended the walk, if any.
	Err() error

	// Close releases the iterator. A second Close does nothing.
	Close()
}

// Direction is the order of a walk.
type Direction bool

// The two directions.
const (
	Ascending  Direction = false
	Descending Direction = true
)
