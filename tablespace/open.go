package tablespace

import "fmt"

// Options are the settings of a store. The zero value opens an existing,
// unencrypted store for this process alone, and syncs every commit.
type Options struct {
	// Create makes a store if the directory is missing or empty.
	Create bool
	// ReadOnly refuses all writes, and creates nothing. Any number of processes
	// can share a store on disk this way, also on read-only media or a full disk.
	// A store in a database can have its writer beside them.
	ReadOnly bool
	// ShareUntilWrite opens a store on disk as ReadOnly does, until its first
	// write. That takes the store for this process alone, or fails with
	// [ErrLocked] and changes nothing.
	ShareUntilWrite bool
	// Salvage opens a store on disk for reading, passing over its damage. What it
	// shows may be incomplete or outdated; Check says what was passed over.
	Salvage bool
	// NoSync lets Apply return before the disk has the batch. It then survives
	// a killed process, but power loss may damage the store.
	NoSync bool
	// CacheSize bounds the bytes of cached values; by default 256 MiB. Memory
	// is taken only as values are read.
	CacheSize int64
	// EncryptionKey is 16, 24 or 32 bytes for AES, or empty. A store keeps the
	// key that it was created with.
	EncryptionKey []byte
	// MinFreeSpace is the bytes that writes leave free on the disk for
	// compaction; by default 64 MiB.
	MinFreeSpace int64
}

const (
	defaultCacheSize    = 256 << 20
	defaultMinFreeSpace = 64 << 20
)

// Open opens the store in a directory, or in the database that a postgres:// URL
// names, and recovers from a crash if there was one. It changes no file of a
// store on disk: only a write does.
//
// Its errors wrap [ErrNoStore], [ErrNotAStore],
// [ErrLocked], [ErrNewerFormat], [ErrWrongKey] or [ErrCorrupt] where one applies.
func Open(dir string, o Options) (Store, error) {
	if IsURL(dir) {
		return openPostgres(dir, o)
	}
	if n := len(o.EncryptionKey); n != 0 && n != 16 && n != 24 && n != 32 {
		return nil, fmt.Errorf("an encryption key has 16, 24 or 32 bytes, not %d", n)
	}
	s, err := openDisk(dir, o, usualSizes)
	if err != nil {
		return nil, err
	}
	return s, nil
}
