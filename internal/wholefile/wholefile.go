// Package wholefile writes files that appear complete or not at all, survive
// a power loss once they have, and never take the place of a store's own.
package wholefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// File is an output under construction. Until Commit, whatever is at its path
// stays as it is. A device or pipe cannot be replaced, and is written directly.
type File struct {
	// Warning is what [CheckFile] has to say of the path, if anything.
	Warning string

	file   *os.File
	path   string // as the user gave it
	target string // what Commit replaces; empty if file is written directly
	closed bool
}

// Create starts the file at path. A new file is private to its owner, as the
// store is; one that is replaced keeps its permissions.
func Create(path string) (*File, error) {
	f := &File{path: path, target: Resolve(path)}
	info, err := os.Stat(path)
	exists := err == nil
	if exists && !info.Mode().IsRegular() {
		f.target = ""
		f.file, err = os.OpenFile(path, os.O_WRONLY, 0)
		return f, f.explain(err)
	}
	if f.Warning, err = CheckFile(path); err != nil {
		return nil, err
	}
	if _, name := filepath.Split(path); name == "" {
		return nil, f.explain(errors.New("the name is that of a directory"))
	}
	if f.file, err = os.CreateTemp(filepath.Dir(f.target), ".inverta-*.partial"); err != nil {
		return nil, f.explain(err)
	}
	if exists {
		// Some file systems have no permissions; the file then stays private.
		_ = f.file.Chmod(info.Mode().Perm())
	}
	return f, nil
}

// explain names the user's path in place of the temporary one.
func (f *File) explain(err error) error {
	if err == nil {
		return nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("cannot write %s: %w", f.path, err)
}

func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	return n, f.explain(err)
}

// Commit puts the contents at the path, durably.
func (f *File) Commit() error {
	f.closed = true
	if f.target == "" {
		return f.explain(f.file.Close())
	}
	err := errors.Join(Sync(f.file), f.file.Close())
	if err == nil {
		err = os.Rename(f.file.Name(), f.target)
	}
	if err != nil {
		_ = os.Remove(f.file.Name())
		return f.explain(err)
	}
	return f.explain(SyncNames(f.target))
}

// Discard drops the contents. After Commit it does nothing, so it can be deferred.
func (f *File) Discard() {
	if f.closed {
		return
	}
	f.closed = true
	_ = f.file.Close()
	if f.target != "" {
		_ = os.Remove(f.file.Name())
	}
}
