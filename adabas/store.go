package adabas

import (
	"github.com/invertadb/inverta/internal/nucleus"
)

// Memory is the name under which [Open] makes a store in memory.
const Memory = ":memory:"

// Store is an open store: files by database number and file number. It is safe
// for concurrent use.
type Store nucleus.Nucleus

// Option is a setting for [Open].
type Option func(*nucleus.Options)

// MustExist makes Open fail where it would create a store. The error then wraps
// tablespace.ErrNoStore.
func MustExist() Option { return func(o *nucleus.Options) { o.Create = false } }

// ReadOnly opens a store that exists, and refuses every write and hold with an
// error that wraps tablespace.ErrReadOnly. It changes no byte of the store, and
// works on read-only media and on a full disk. Any number of processes can share
// a directory this way, while none writes it.
func ReadOnly() Option { return func(o *nucleus.Options) { o.ReadOnly = true } }

// NoSync makes commits faster. They survive a killed process, but not a power loss.
func NoSync() Option { return func(o *nucleus.Options) { o.NoSync = true } }

// CacheSize sets the bytes of memory used for caching.
func CacheSize(bytes int64) Option { return func(o *nucleus.Options) { o.CacheSize = bytes } }

// EncryptionKey encrypts a new store with an AES key of 16, 24 or 32 bytes, and
// is needed to open it again.
func EncryptionKey(key []byte) Option { return func(o *nucleus.Options) { o.EncryptionKey = key } }

// Open opens the store in a directory, and creates it if there is none. The
// name [Memory] gives a new store in memory.
//
// Unless all ask for [ReadOnly], one process at a time can have a directory open.
// Within it, all Stores and SQL connections on the directory see each other's
// commits and holds, and the other options of the first one count.
func Open(dir string, options ...Option) (*Store, error) {
	settings := nucleus.Options{Create: true}
	for _, option := range options {
		option(&settings)
	}
	switch {
	case dir == Memory && settings.ReadOnly:
		return nil, failure(ErrUnavailable, "a store in memory starts empty, so it cannot be read-only")
	case dir == Memory:
		return OpenMemory()
	}
	n, err := nucleus.Open(dir, settings)
	return (*Store)(n), err
}

// OpenMemory returns a new, empty store that lives until it is closed.
func OpenMemory() (*Store, error) {
	n, err := nucleus.OpenMemory()
	return (*Store)(n), err
}

// Close ends the use of the store. Transactions still open can only back out.
// A second Close does nothing.
func (s *Store) Close() error { return s.nucleus().Close() }

func (s *Store) nucleus() *nucleus.Nucleus { return (*nucleus.Nucleus)(s) }
