// Package format1 reads the files that Badger's DB left in a store of format 1,
// whether it was closed or killed. It changes none of them, and reports the
// damage that Badger would repair by deleting.
package format1

import (
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/invertadb/inverta/tablespace/internal/tables"
	"github.com/invertadb/inverta/tablespace/internal/volume"
)

const (
	memoryLogSuffix = ".mem"
	valueLogSuffix  = ".vlog"

	// sealFile gives the size that the manifest had when the store began to close.
	sealFile = "CLOSED"
	sealText = "manifest %d\n"
)

// Owns reports whether a file is one that only format 1 has.
func Owns(name string) bool {
	_, isMemoryLog := logNumber(name, memoryLogSuffix)
	_, isValueLog := logNumber(name, valueLogSuffix)
	return isMemoryLog || isValueLog || slices.Contains([]string{sealFile, "DISCARD", "LOCK", "MANIFEST-REWRITE"}, name)
}

func logNumber(name, suffix string) (number uint32, is bool) {
	digits, is := strings.CutSuffix(name, suffix)
	_, err := fmt.Sscanf(digits+"\n", "%d\n", &number)
	return number, is && err == nil
}

// Store is the tables and logs of a store, which must be closed.
type Store struct {
	tables.Contents
	NextTable uint64 // no file has this number or a higher one

	shelf     *tables.Shelf
	files     map[string]fs.FileInfo
	losses    *volume.Losses
	valueLogs map[uint32]*log
}

// Open reads a store.
func Open(shelf *tables.Shelf, losses *volume.Losses) (*Store, error) {
	files, err := shelf.Dir.Files()
	if err != nil {
		return nil, err
	}
	s := &Store{shelf: shelf, files: files, losses: losses, NextTable: 1}
	for name := range files {
		if id, is := tables.IsTable(name); is {
			s.NextTable = max(s.NextTable, id+1)
		}
	}
	if err := s.read(); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Store) read() error {
	logged, err := s.readMemoryLogs()
	if err != nil {
		return err
	}
	stored, err := s.readTables(logged)
	if err != nil {
		if err := s.losses.Tolerate(err); err != nil {
			return err
		}
		gathered, err := s.shelf.Gather()
		if err != nil {
			return err
		}
		stored = gathered.Runs
	}
	s.Runs = slices.Concat(logged, stored)
	s.Version = newest(s.Runs)
	return s.openValueLogs()
}

func newest(runs []tables.Run) (version uint64) {
	for _, t := range slices.Concat(runs...) {
		version = max(version, t.Newest)
	}
	return version
}

// readTables returns the runs that the manifest names, newest first.
func (s *Store) readTables(logged []tables.Run) ([]tables.Run, error) {
	m, err := readManifest(s.shelf.Dir)
	if err != nil {
		return nil, err
	}
	var runs []tables.Run
	levels := make(map[uint32][]*tables.Table)
	for _, id := range slices.Backward(slices.Sorted(maps.Keys(m.present))) {
		listed := m.present[id]
		t, err := s.shelf.Inspect(id, listed.KeyId)
		switch {
		case err != nil && s.losses == nil: // a salvage looks at each table itself
			return nil, err
		case err != nil || listed.Level == 0:
			runs = append(runs, tables.Run{t})
		default:
			levels[listed.Level] = append(levels[listed.Level], t)
		}
	}
	for _, level := range slices.Sorted(maps.Keys(levels)) {
		runs = append(runs, tables.Sorted(levels[level]))
	}
	return runs, s.checkStrangers(m, runs, logged)
}

// checkStrangers looks at the tables of which the manifest has no record. A crash
// leaves such a table only beside the log or the tables that it was made from.
// If it has a version that those lack, the manifest has lost its end.
func (s *Store) checkStrangers(m *manifest, stored, logged []tables.Run) error {
	if s.files[tables.FirstManifestFile] != nil {
		return nil // they are those of an interrupted conversion
	}
	for name := range s.files {
		id, is := tables.IsTable(name)
		if !is || m.mentioned[id] {
			continue
		}
		t, err := s.shelf.Inspect(id, s.shelf.Keys.Latest())
		version := t.Newest
		s.shelf.Forget(t)
		isLogged := slices.ContainsFunc(logged, func(run tables.Run) bool { return run[0].Newest == version })
		if err == nil && version > newest(stored) && !isLogged {
			return s.shelf.Dir.Damaged(tables.ManifestFile, "has lost its record of the table %s", name)
		}
	}
	return nil
}

// logs returns the names of the logs of one kind, oldest first.
func (s *Store) logs(suffix string) []string {
	number := func(name string) uint32 {
		n, _ := logNumber(name, suffix)
		return n
	}
	var names []string
	for name := range s.files {
		if _, is := logNumber(name, suffix); is {
			names = append(names, name)
		}
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Compare(number(a), number(b)) })
	return names
}

// Close releases the value logs.
func (s *Store) Close() {
	for _, l := range s.valueLogs {
		l.close()
	}
	s.valueLogs = nil
}
