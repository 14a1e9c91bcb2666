package tablespace

import (
	"errors"
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/tablespace/internal/journal"
	"github.com/invertadb/inverta/tablespace/internal/tables"
	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// diskStore is a Store in a directory. Its data lies in three layers:
//
//  1. The active pass: recent writes, in memory and in the journal.
//  2. The frozen pass: the one before, while it is being written to tables.
//  3. Badger's tables, which are merged in the background.
//
// A commit thus costs one plain write and one sync, and a page that many commits
// change reaches a table once. A batch too large for the journal goes straight
// to tables, where one new manifest makes all of it count.
//
// Invariant: every acknowledged write is in a table that the manifest names, or
// in one of the journal's two passes after the manifest's version.
type diskStore struct {
	*budget
	dir     volume.Dir
	options Options
	sizes   sizes
	lock    *volume.Lock
	shelf   *tables.Shelf
	tree    *tables.Tree
	cache   *cache     // of the tables' values only
	old     *oldFormat // nil unless the store had format 1 when it was opened
	salvage *salvage   // nil unless damage is passed over
	merger  merger

	// life is held for reading while tables are read, and for writing by Close.
	life   sync.RWMutex
	closed atomic.Bool

	writeMu sync.Mutex
	journal *journal.Writer // nil until the first write
	active  *pass
	frozen  *flush // nil if there is no frozen pass

	viewMu sync.Mutex
	view   *view // the latest
}

// sizes are bytes. Tests make them small.
type sizes struct {
	pass  int   // of the journal, and so about that of the writes in memory
	entry int   // the most that one commit puts into the journal
	table int64 // see tables.Limits
}

var usualSizes = sizes{pass: 16 << 20, entry: 4 << 20, table: 8 << 20}

// use runs fn unless the store is closed, and keeps it open meanwhile.
func (s *diskStore) use(fn func() error) error {
	s.life.RLock()
	defer s.life.RUnlock()
	if s.closed.Load() {
		return ErrClosed
	}
	return fn()
}

// Check reads from the disk, whatever the cache holds. It reports damage also
// where reads can make up for it.
func (s *diskStore) Check() error {
	return s.use(func() error {
		if s.salvage != nil {
			return s.salvage.report()
		}
		set := s.tree.Current()
		defer set.Release()
		if err := errors.Join(s.checkManifest(), s.checkJournal(), set.Check()); err != nil {
			return err
		}
		cursor := set.Cursor(nil, nil, false)
		defer cursor.Close()
		var buffer []byte
		for more := cursor.Seek(nil); more; more = cursor.Next() {
			var err error
			if buffer, err = unframe(buffer, cursor.Entry().Key, cursor.Entry().Value); err != nil {
				return err
			}
		}
		return cursor.Err()
	})
}

func (s *diskStore) checkManifest() error {
	if s.old.isInUse() {
		return nil // opening has read all of it
	}
	return s.tree.CheckManifest()
}

// checkJournal reads what this process has written, and would need after a crash.
func (s *diskStore) checkJournal() error {
	s.writeMu.Lock()
	defer s.writeMu.Unlock()
	if s.journal == nil || s.tree.Broken() != nil {
		return nil
	}
	set := s.tree.Current()
	defer set.Release()
	file, err := journal.Load(s.dir)
	if err == nil {
		_, err = file.Read(s.journal.Identity, set.Version, nil, nil)
	}
	return err
}

func (s *diskStore) Size() (int64, error) {
	if s.closed.Load() {
		return 0, ErrClosed
	}
	return s.dir.Size()
}

// Close cannot fail. Every acknowledged write is durable already, and what it
// could not put into tables stays in the journal.
func (s *diskStore) Close() error {
	s.writeMu.Lock()
	wasClosed := s.closed.Swap(true)
	if !wasClosed && s.journal != nil {
		s.endWriting()
	}
	s.writeMu.Unlock()
	if wasClosed {
		return nil
	}
	s.life.Lock()
	defer s.life.Unlock()
	s.release()
	return nil
}

// release gives up whatever opening has taken so far.
func (s *diskStore) release() {
	s.cache.clear()
	if s.shelf != nil {
		s.shelf.Close()
	}
	if s.old != nil {
		s.old.Close()
	}
	s.lock.Release()
}
