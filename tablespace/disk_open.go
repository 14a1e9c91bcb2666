package tablespace

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/invertadb/inverta/tablespace/internal/format1"
	"github.com/invertadb/inverta/tablespace/internal/journal"
	"github.com/invertadb/inverta/tablespace/internal/tables"
	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// openDisk recovers in memory alone, so that it works the same on media that
// cannot be written, and leaves a damaged store as it found it.
func openDisk(path string, o Options, sizes sizes) (*diskStore, error) {
	o.MinFreeSpace = cmp.Or(o.MinFreeSpace, defaultMinFreeSpace)
	o.ReadOnly = o.ReadOnly || o.Salvage
	s := &diskStore{dir: volume.Dir(path), options: o, sizes: sizes, budget: newBudget(o)}
	s.cache = newCache(s.budget)
	if o.Salvage {
		s.salvage = new(salvage)
	}
	var err error
	if s.lock, err = lockDirectory(s.dir, o, s.losses()); err != nil {
		return nil, err
	}
	if !o.ReadOnly && !o.ShareUntilWrite {
		err = s.lock.Claim(0)
	}
	if err == nil {
		err = s.recover()
	}
	if errors.Is(err, ErrWrongKey) {
		err = fmt.Errorf("%w in %s; give the key it was created with, or none if it has none", err, path)
	}
	if err != nil {
		s.release()
		return nil, err
	}
	return s, nil
}

// recover finds the tables, and makes an active pass of what the journal adds to them.
func (s *diskStore) recover() error {
	version, err := readFormat(s.dir, s.losses())
	if err != nil {
		return err
	}
	var commits []journal.Commit
	if version == 1 {
		commits, err = s.openOldFormat()
	} else {
		commits, err = s.openTables()
	}
	if err == nil && s.salvage != nil {
		err = s.rescueTables()
	}
	if err != nil {
		return err
	}
	set := s.tree.Current()
	s.active = newPass(set.Version + 2) // the later of the two that the journal may have
	for _, commit := range commits {
		writes, valid := decodeWrites(commit.Payload)
		if !valid {
			if err := s.losses().Tolerate(s.dir.Damaged(journal.FileName, "has a commit that cannot be decoded")); err != nil {
				return err
			}
		}
		s.active.add(s.salvage.unflushed(set, commit.Pass, writes))
	}
	s.view = newView(&layers{active: s.active.frozenCopy(), tables: set})
	return nil
}

func (s *diskStore) limits() tables.Limits {
	return tables.Limits{Table: s.sizes.table, Reserve: s.options.MinFreeSpace / 4}
}

func (s *diskStore) openShelf(keysChecksum uint32) error {
	keys, err := tables.OpenKeys(s.dir, s.options.EncryptionKey, keysChecksum)
	if err != nil {
		return err
	}
	s.shelf, err = tables.NewShelf(s.dir, keys)
	return err
}

// openTables opens a store of the present format, and returns the commits in its journal.
func (s *diskStore) openTables() ([]journal.Commit, error) {
	m, manifestErr := tables.ReadManifest(s.dir)
	var file journal.File
	var journalErr error
	if s.dir.Has(journal.FileName) || m != nil && m.Journal != (journal.Identity{}) {
		file, journalErr = journal.Load(s.dir)
	}
	if manifestErr == nil {
		manifestErr = m.CheckAge(s.dir, file.Identify())
	}
	if err := s.losses().Tolerate(manifestErr); err != nil {
		return nil, err
	}
	if err := s.losses().Tolerate(journalErr); err != nil {
		return nil, err
	}
	// Only a salvage comes here with damage. If the journal is missing, the manifest
	// may be from before the store was closed.
	if manifestErr != nil || journalErr != nil && s.hasLaterTables(m) {
		return s.gatherTables(file)
	}
	if err := s.openNamedTables(m); err != nil || journalErr != nil {
		return nil, err
	}
	return s.readJournal(file, m.Journal, m.Version)
}

func (s *diskStore) openNamedTables(m *tables.Manifest) (err error) {
	if m.Keys == 0 && len(s.options.EncryptionKey) > 0 {
		return ErrWrongKey
	}
	if m.Keys == 0 {
		s.shelf, err = tables.NewShelf(s.dir, nil)
	} else {
		err = s.openShelf(m.Keys)
	}
	if err != nil {
		return err
	}
	s.tree, err = tables.Open(s.shelf, m, s.limits(), s.losses())
	return err
}

func (s *diskStore) readJournal(file journal.File, id journal.Identity, done uint64) ([]journal.Commit, error) {
	if id == (journal.Identity{}) {
		return nil, nil
	}
	key, err := s.shelf.Keys.Cipher(s.shelf.Keys.Latest())
	if err != nil {
		return nil, err
	}
	return file.Read(id, done, key, s.losses())
}

// Claim takes a store that was opened with ShareUntilWrite for this process, as
// its first write would. Its user calls it to fail early.
func (s *diskStore) Claim() error {
	s.writeMu.Lock()
	defer s.writeMu.Unlock()
	return s.claimLocked()
}

func (s *diskStore) claimLocked() error {
	const patience = 2 * time.Second // a process that only opens and looks has left by then
	switch {
	case s.closed.Load():
		return ErrClosed
	case s.options.ReadOnly:
		return ErrReadOnly
	}
	return s.lock.Claim(patience)
}

// beginWriting puts what recovery found into tables, and starts a journal. It
// never appends to the old one, whose last sync may have failed. After an error
// it can be tried again.
func (s *diskStore) beginWriting() error {
	if err := s.leaveOldFormat(); err != nil {
		return err
	}
	if err := s.tree.Tidy(format1.Owns); err != nil {
		return err
	}
	if s.active.entries.Len() > 0 {
		if err := s.writeThrough(nil); err != nil {
			return err
		}
	}
	if err := s.tree.SetJournal(journal.Identity{}); err != nil {
		return err
	}
	key, err := s.shelf.Keys.Cipher(s.shelf.Keys.Latest())
	if err != nil {
		return err
	}
	set := s.tree.Current()
	defer set.Release()
	created, err := journal.Create(s.dir, s.sizes.pass, set.Version, key, !s.options.NoSync)
	if err != nil {
		return err
	}
	if err := s.tree.SetJournal(created.Identity); err != nil {
		created.Close()
		return err
	}
	s.journal = created
	s.beginPass(set.Version + 1)
	s.startMerger()
	return nil
}

// endWriting leaves a store that consists of tables alone, if it can.
func (s *diskStore) endWriting() {
	s.stopMerger()
	err := s.emptyPasses()
	if err == nil {
		s.mergeBriefly()
		err = s.tree.SetJournal(journal.Identity{})
	}
	s.journal.Close()
	if err == nil {
		_ = s.dir.Remove(journal.FileName) // the manifest says that it does not count
	}
}
