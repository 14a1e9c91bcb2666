package tablespace

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/tablespace/internal/journal"
	"github.com/invertadb/inverta/tablespace/internal/tables"
	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// salvage is the damage that opening a store has passed over.
type salvage struct {
	losses   volume.Losses
	holes    []tables.Hole
	gathered bool // no manifest says which tables count
	unclosed bool // and the store has a journal
}

// losses returns nil unless damage is to be passed over.
func (s *diskStore) losses() *volume.Losses {
	if s.salvage == nil {
		return nil
	}
	return &s.salvage.losses
}

// report joins one error for each damage.
func (s *salvage) report() error {
	var all []error
	for _, damage := range s.losses.Found {
		if damage.IsLog() {
			all = append(all, fmt.Errorf("%w; the commits there are lost, so any record may be missing or as it was before them", damage))
		} else {
			all = append(all, damage)
		}
	}
	if s.unclosed {
		all = append(all, fmt.Errorf("%w: it was not closed, so a large commit that was being written may show in part", ErrCorrupt))
	}
	return errors.Join(all...)
}

// gatherTables does without the manifest, and returns the commits in the journal.
func (s *diskStore) gatherTables(file journal.File) ([]journal.Commit, error) {
	var err error
	if s.dir.Has(tables.KeysFile) {
		err = s.openShelf(0)
	} else {
		s.shelf, err = tables.NewShelf(s.dir, nil)
	}
	if err != nil {
		return nil, err
	}
	c, err := s.shelf.Gather()
	if err != nil {
		return nil, err
	}
	s.tree = tables.NewTree(s.shelf, c, 0, s.limits())
	found := file.Identify()
	s.salvage.gathered, s.salvage.unclosed = true, s.dir.Has(journal.FileName)
	if s.salvage.unclosed && found.Identity == (journal.Identity{}) {
		return nil, s.losses().Tolerate(s.dir.Damaged(journal.FileName, "has no label"))
	}
	if found.First == 0 {
		return nil, nil
	}
	// A pass that has had no commit leaves an older one in its half.
	return s.readJournal(file, found.Identity, max(found.First, found.Last-1)-1)
}

// hasLaterTables reports whether the directory has a table that came after a manifest.
func (s *diskStore) hasLaterTables(m *tables.Manifest) bool {
	closed := *m
	closed.Journal = journal.Identity{}
	return closed.CheckAge(s.dir, journal.Contents{}) != nil
}

// unflushed returns those writes of a commit that the tables lack. With a
// manifest that is all of them. Without one, the newest tables may be from a
// flush of two passes at most that was cut short. It went by ascending key.
func (s *salvage) unflushed(set *tables.Set, pass uint64, writes []Write) []Write {
	if s == nil || !s.gathered || pass > set.Version {
		return writes
	}
	if pass+1 < set.Version {
		return nil
	}
	var reached []byte
	for _, t := range slices.Concat(set.Runs...) {
		if t.Newest == set.Version && bytes.Compare(t.Last, reached) > 0 {
			reached = t.Last
		}
	}
	return slices.DeleteFunc(writes, func(w Write) bool {
		e, err := set.Get(w.Key, nil)
		return bytes.Compare(w.Key, reached) <= 0 || err == nil && e.Version >= pass
	})
}

// rescueTables replaces the tree by one of what can be read.
func (s *diskStore) rescueTables() (err error) {
	set := s.tree.Current() // kept, so that its tables stay open
	c := set.Contents
	if c, s.salvage.holes, err = s.shelf.Rescue(c, s.losses()); err != nil {
		return err
	}
	for _, t := range slices.Concat(c.Runs...) {
		c.Version = max(c.Version, t.Newest)
	}
	if s.old != nil {
		if err := s.losses().Tolerate(applyOwnKeys(&c)); err != nil {
			return err
		}
	}
	s.tree = tables.NewTree(s.shelf, c, 0, s.limits())
	return nil
}

// Doubts reports, for a store opened with Salvage, whether a damaged table may
// have had a newer value of a key than the snapshot shows, or one that it lacks.
func (r *diskSnapshot) Doubts(key []byte) bool {
	if r.store.salvage == nil || len(r.store.salvage.holes) == 0 {
		return false
	}
	l := r.view.layers.Load()
	if _, found := l.inMemory(key); found {
		return false
	}
	e, err := l.tables.Get(key, nil)
	return err != nil || slices.ContainsFunc(r.store.salvage.holes, func(h tables.Hole) bool { return h.Hides(e) })
}
