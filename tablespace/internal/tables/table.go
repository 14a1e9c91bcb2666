package tables

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"sync"
	"sync/atomic"

	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"

	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// Description is what the manifest knows of a table.
type Description struct {
	ID       uint64 `json:"id"`
	Size     int64  `json:"size"`
	Checksum uint32 `json:"crc"`           // CRC-32C of the file; 0 if format 1 gave none
	KeyID    uint64 `json:"key,omitempty"` // of the data key that encrypts it
	First    []byte `json:"first"`
	Last     []byte `json:"last"`
	Oldest   uint64 `json:"oldest"` // no entry has a lower version; 0 if format 1 wrote it
	Newest   uint64 `json:"newest"`
}

// Name returns the name of the table's file.
func (d *Description) Name() string { return table.IDToFilename(d.ID) }

// IsTable reports whether a file's name is that of a table, and of which.
func IsTable(name string) (id uint64, is bool) {
	if name == "" || name[0] < '0' || name[0] > '9' {
		return 0, false // Badger ends the process over a negative number
	}
	id, is = table.ParseFileID(name)
	return id, is && name == table.IDToFilename(id)
}

func (d *Description) covers(key []byte) bool {
	return bytes.Compare(d.First, key) <= 0 && bytes.Compare(key, d.Last) <= 0
}

// Table is a table that sets share. Its file is opened by the first read.
type Table struct {
	Description
	shelf    *Shelf
	name     string
	inMemory bool // it has no file

	sets     atomic.Int64
	obsolete atomic.Bool // the manifest has dropped it, so it goes with its last set
	faulty   atomic.Bool // its file fails its checksum
	unsound  atomic.Bool // a walk has met damage that cannot be mended

	opened atomic.Pointer[table.Table]

	mu     sync.Mutex
	mapped []byte
	mended bool // mend has been tried
}

func (t *Table) damaged(format string, args ...any) error {
	return t.shelf.Dir.Damaged(t.name, format, args...)
}

// read runs work on the open table. If that meets damage which one flipped bit
// explains, it runs again on a mended copy.
func (t *Table) read(work func(*table.Table) error) error {
	used := t.opened.Load()
	attempt := func() (err error) {
		if used == nil {
			if used, err = t.open(); err != nil {
				return err
			}
		}
		return work(used)
	}
	err := t.guard(attempt)
	if err != nil && t.mend(used) {
		used = t.opened.Load()
		err = t.guard(attempt)
	}
	return err
}

func (t *Table) guard(work func() error) error { return t.shelf.Dir.Guard(t.name, work) }

func (t *Table) open() (*table.Table, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if opened := t.opened.Load(); opened != nil {
		return opened, nil
	}
	data, err := t.bytesLocked()
	if err != nil {
		return nil, err
	}
	// Badger checks the index once, and then trusts it wherever it lies.
	if start, found := indexStart(data); found {
		if err := volume.Pin(data, start); err != nil {
			return nil, err
		}
	}
	opened, err := t.parse(data)
	if err != nil {
		return nil, err
	}
	t.opened.Store(opened)
	return opened, nil
}

// bytesLocked maps the file, if that is still to do.
func (t *Table) bytesLocked() (_ []byte, err error) {
	if t.mapped == nil {
		t.mapped, err = t.shelf.Dir.Map(t.name)
	}
	return t.mapped, err
}

// parse has Badger read the index of a table, and compares it with the description, if there is one.
func (t *Table) parse(data []byte) (*table.Table, error) {
	if _, found := indexStart(data); !found {
		return nil, t.damaged("has no index at its end")
	}
	options, err := t.shelf.options(t.KeyID)
	if err != nil {
		return nil, t.damaged("needs data key %d, which the store does not have", t.KeyID)
	}
	opened, err := table.OpenInMemoryTable(data, t.ID, &options)
	if err != nil {
		return nil, t.damaged("has an index or a last block that fails its checksum")
	}
	first, last := y.ParseKey(opened.Smallest()), y.ParseKey(opened.Biggest())
	if t.First != nil && (!bytes.Equal(first, t.First) || !bytes.Equal(last, t.Last) || opened.MaxVersion() != t.Newest) {
		return nil, t.damaged("is not the table that the manifest describes")
	}
	return opened, nil
}

// indexStart checks the lengths at the end of a table, since Badger ends the
// process if they lead outside it:
//
//	blocks index length(4) checksum length(4)
func indexStart(data []byte) (offset int, found bool) {
	if bytes.HasSuffix(data, make([]byte, 8)) {
		return 0, false // an empty index would fit its empty checksum
	}
	for range 2 {
		if len(data) < 4 {
			return 0, false
		}
		rest := int64(len(data)-4) - int64(binary.BigEndian.Uint32(data[len(data)-4:]))
		if rest <= 0 {
			return 0, false
		}
		data = data[:rest]
	}
	return len(data), true
}

// mend puts a copy of the table in place of the one that failed, if flipping one
// bit gives it the checksum of the description. It reports whether there is now
// a table other than the one that failed.
func (t *Table) mend(failed *table.Table) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.mended && t.Checksum != 0 && int64(len(t.mapped)) == t.Size {
		t.mended = true
		_ = t.guard(func() error { // the caller has the error that counts
			data := bytes.Clone(t.mapped)
			if !undoFlip(data, t.Checksum) {
				return nil
			}
			opened, err := t.parse(data)
			if err == nil {
				t.opened.Store(opened)
			}
			return err
		})
	}
	return t.opened.Load() != failed
}

// find visits the newest entry of a key up to a version, which sought gives
// together. The value is valid during the visit.
func (t *Table) find(sought []byte, hash uint32, visit func(version uint64, value y.ValueStruct)) error {
	return t.read(func(opened *table.Table) error {
		if opened.DoesNotHave(hash) || y.CompareKeys(sought, opened.Biggest()) > 0 {
			return nil
		}
		it := opened.NewIterator(table.NOCACHE)
		defer func() { _ = it.Close() }() // it only counts references
		it.Seek(sought)
		if !it.Valid() {
			return t.faultyBlock(sought)
		}
		if y.SameKey(sought, it.Key()) {
			visit(y.ParseTs(it.Key()), it.Value())
		}
		return nil
	})
}

func (t *Table) faultyBlock(near []byte) error {
	return t.damaged("has a block that fails its checksum, near key %x", y.ParseKey(near))
}

// checksum returns that of the file as it is now.
func (t *Table) checksum() (sum uint32, err error) {
	data, err := t.shelf.Dir.Map(t.name) // anew, since the index of the open one is a copy
	if err != nil {
		return 0, err
	}
	defer volume.Unmap(data)
	err = t.guard(func() error {
		sum = crc32.Checksum(data, castagnoli)
		return nil
	})
	return sum, err
}

// checkFile compares the file with the checksum in its description.
func (t *Table) checkFile() error {
	if t.inMemory || t.Checksum == 0 {
		return nil
	}
	sum, err := t.checksum()
	if err == nil && sum != t.Checksum {
		t.faulty.Store(true)
		return t.damaged("fails its checksum")
	}
	return err
}

func (t *Table) release() {
	if t.sets.Add(-1) == 0 {
		t.shelf.Forget(t)
	}
}
