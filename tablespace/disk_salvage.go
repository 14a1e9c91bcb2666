package tablespace

import (
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/tablespace/internal/journal"
	"github.com/invertadb/inverta/tablespace/internal/tables"
	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// salvage is the damage that opening a store has passed over.
type salvage struct {
	losses volume.Losses
	holes  []tables.Hole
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
	return errors.Join(all...)
}

// gatherTables does without the manifest, and returns the payloads in the journal.
func (s *diskStore) gatherTables() ([][]byte, error) {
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
	id, before, err := journal.Identify(s.dir, s.losses())
	if err != nil {
		return nil, err
	}
	return s.readJournal(id, max(before, c.Version))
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
