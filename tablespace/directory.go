package tablespace

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/invertadb/inverta/tablespace/internal/journal"
	"github.com/invertadb/inverta/tablespace/internal/tables"
	"github.com/invertadb/inverta/tablespace/internal/volume"
)

const (
	// formatFile marks a store and gives its version. It is written as
	// creatingFile, and renamed once the store's other files exist.
	formatFile   = "INVERTA"
	creatingFile = "INVERTA.new"
	formatText   = "Inverta store, format %d\n"
)

// lockDirectory returns a shared lock on the store in a directory. If it has
// to create the store first, the lock is exclusive.
func lockDirectory(dir volume.Dir, o Options, losses *volume.Losses) (*volume.Lock, error) {
	if info, err := os.Stat(string(dir)); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s is %w: a store is a directory, and this is a file", dir, ErrNotAStore)
	}
	if dir.Has(formatFile) {
		return dir.Share(formatFile)
	}
	entries, _ := os.ReadDir(string(dir)) // creating it will say what is wrong with it
	interrupted, hasData := dir.Has(creatingFile), false
	for _, entry := range entries {
		_, isTable := tables.IsTable(entry.Name())
		hasData = hasData || isTable || entry.Name() == journal.FileName
	}
	switch {
	case hasData && losses != nil:
		return dir.Share(tables.ManifestFile)
	case hasData:
		return nil, fmt.Errorf("%s is %w, or %w", dir, ErrNotAStore, dir.Damaged(formatFile, "is missing"))
	case len(entries) > 0 && !interrupted:
		return nil, fmt.Errorf("%s is %w: it holds other files; name a new or empty directory", dir, ErrNotAStore)
	case !o.Create || o.ReadOnly || o.Salvage:
		return nil, fmt.Errorf("%w in %s", ErrNoStore, dir)
	}
	lock, err := create(dir, o.EncryptionKey)
	if err != nil {
		return nil, fmt.Errorf("creating the store: %w", err)
	}
	return lock, nil
}

// checkPlace refuses a path that leads through the name of another store's file.
func checkPlace(dir volume.Dir) error {
	path, err := filepath.Abs(string(dir))
	for ; err == nil && path != filepath.Dir(path); path = filepath.Dir(path) {
		name := filepath.Base(path)
		_, isTable := tables.IsTable(name)
		isOwn := isTable || name == journal.FileName || strings.HasPrefix(name, tables.ManifestFile)
		if isOwn && volume.Dir(filepath.Dir(path)).Has(formatFile) {
			return fmt.Errorf("%s is %w: the store %s needs the name %s", dir, ErrNotAStore, filepath.Dir(path), name)
		}
	}
	return err
}

func create(dir volume.Dir, key []byte) (*volume.Lock, error) {
	if err := checkPlace(dir); err != nil {
		return nil, err
	}
	if err := dir.Make(); err != nil {
		return nil, err
	}
	if err := writeFormat(dir, creatingFile); err != nil {
		return nil, err
	}
	// Without this name, what follows would look like somebody else's files.
	if err := dir.Sync(); err != nil {
		return nil, err
	}
	lock, err := dir.Share(creatingFile)
	if err != nil {
		return nil, err
	}
	if err = lock.Claim(0); err == nil {
		err = finishCreating(dir, key)
	}
	if err != nil {
		lock.Release()
		return nil, err
	}
	return lock, nil
}

func finishCreating(dir volume.Dir, key []byte) error {
	if dir.Has(formatFile) {
		return dir.Remove(creatingFile) // another process was quicker
	}
	if err := tables.CreateKeys(dir, key); err != nil {
		return err
	}
	keys, err := tables.OpenKeys(dir, key, 0)
	if err != nil {
		return err
	}
	if err := tables.CreateManifest(dir, keys); err != nil {
		return err
	}
	if err := dir.Sync(); err != nil {
		return err
	}
	return dir.Rename(creatingFile, formatFile)
}

// writeFormat changes at most one byte of an earlier version's file, and so cannot tear it.
func writeFormat(dir volume.Dir, name string) error {
	return dir.Overwrite(name, fmt.Appendf(nil, formatText, FormatVersion))
}

// readFormat returns the format version of a store.
func readFormat(dir volume.Dir, losses *volume.Losses) (int, error) {
	version, err := parseFormat(dir)
	if err == nil || losses == nil {
		return version, err
	}
	// A salvage goes by the manifest, and else by a file that only format 1 has.
	// For a version that may really be newer it stops, rather than misread it.
	if _, failure := tables.ReadManifest(dir); failure != nil && dir.Has("DISCARD") {
		return 1, losses.Tolerate(err)
	}
	return FormatVersion, losses.Tolerate(err)
}

func parseFormat(dir volume.Dir) (version int, err error) {
	text, err := dir.Read(formatFile)
	if err != nil {
		return 0, err
	}
	_, _ = fmt.Sscanf(string(text), formatText, &version) // the comparison covers it
	switch {
	case version < 1 || string(text) != fmt.Sprintf(formatText, version):
		return 0, dir.Damaged(formatFile, "gives no format version")
	case version > FormatVersion:
		return version, fmt.Errorf("%w: %s gives version %d, and this program reads up to %d; use a newer Inverta. If none wrote it, that file is damaged: move it away and use 'inverta salvage'",
			ErrNewerFormat, dir.Path(formatFile), version, FormatVersion)
	}
	return version, nil
}
