package tablespace

import (
	"bytes"
	"encoding/binary"
	"sync/atomic"

	"github.com/invertadb/inverta/tablespace/internal/format1"
	"github.com/invertadb/inverta/tablespace/internal/journal"
	"github.com/invertadb/inverta/tablespace/internal/tables"
)

// Keys that a store kept for itself in format 1. One in a database still has retiredPrefix.
const (
	// unfinishedKey exists while a batch is partly written, and holds the
	// version that was visible before.
	unfinishedKey = "\x01unfinished"
	// retiredPrefix and a prefix form a key that exists until every key with
	// that prefix is deleted.
	retiredPrefix = "\x02"
)

// oldFormat is what a store of format 1 needs until it is closed. It is read as
// it is, and converted by its first write.
type oldFormat struct {
	*format1.Store
	converted atomic.Bool
}

func (o *oldFormat) isInUse() bool { return o != nil && !o.converted.Load() }

// openOldFormat returns the commits in the journal.
func (s *diskStore) openOldFormat() ([]journal.Commit, error) {
	if err := s.openShelf(0); err != nil {
		return nil, err
	}
	store, err := format1.Open(s.shelf, s.losses())
	if err != nil {
		return nil, err
	}
	s.old = &oldFormat{Store: store}
	if s.salvage == nil { // which does so once it has rescued the tables
		if err := applyOwnKeys(&store.Contents); err != nil {
			return nil, err
		}
	}
	s.tree = tables.NewTree(s.shelf, store.Contents, store.NextTable, s.limits())
	return store.Journal()
}

// applyOwnKeys hides a batch that a crash left partly written, and what was retired.
func applyOwnKeys(c *tables.Contents) error {
	mark, err := c.Get([]byte(unfinishedKey), nil)
	if err != nil {
		return err
	}
	if mark.Kind != tables.Deleted {
		before, err := unframe(nil, mark.Key, mark.Value)
		if err != nil {
			return err
		}
		c.Ceiling = binary.BigEndian.Uint64(before)
		if c.Ceiling == 0 {
			c.Runs = nil // it was the first
		}
	}
	marks := PrefixRange([]byte(retiredPrefix))
	cursor := c.Cursor(marks.Start, marks.End, false)
	defer cursor.Close()
	var retired [][]byte
	for more := cursor.Seek(marks.Start); more && marks.Contains(cursor.Entry().Key); more = cursor.Next() {
		retired = append(retired, bytes.Clone(cursor.Entry().Key[len(retiredPrefix):]))
	}
	if len(retired) > 0 {
		c.Retired = append(retired, []byte(retiredPrefix))
	}
	return cursor.Err()
}

// leaveOldFormat switches a store of format 1 to the present one, with what the
// old journal had in tables.
func (s *diskStore) leaveOldFormat() error {
	switchFormat := func() error { return writeFormat(s.dir, formatFile) }
	if !s.old.isInUse() {
		if s.dir.Has(tables.FirstManifestFile) {
			return switchFormat() // the process that did so may have ended before that was durable
		}
		return nil
	}
	p := s.active
	err := s.tree.Convert(p.addition(nil), switchFormat, func(set *tables.Set) {
		p.updateCache(s.cache, nil)
		s.editView(func(l *layers) { l.active, l.tables = nil, set })
	})
	if err != nil {
		return err
	}
	s.old.converted.Store(true)
	s.beginPass(p.number + 1)
	return nil
}
