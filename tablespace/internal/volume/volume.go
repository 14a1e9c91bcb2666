// Package volume makes the system calls on the directory of a store.
//
// Files are written with plain writes, never through a memory map, so a full or
// failing disk gives an error and not a signal.
package volume

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// The errors that package tablespace exports under the same names.
var (
	ErrCorrupt = errors.New("the store is damaged")
	ErrNoSpace = errors.New("not enough free disk space")
	ErrLocked  = errors.New("the store is open in another process")
)

// Only its owner may look into a store.
const (
	privateDirectory = 0o700
	privateFile      = 0o600
)

// Dir is the path of a store's directory.
type Dir string

// Path returns the path of a file in the directory.
func (d Dir) Path(name string) string { return filepath.Join(string(d), name) }

// Make creates the directory and its parents, and makes their names durable.
func (d Dir) Make() error {
	path, err := filepath.Abs(string(d))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(path, privateDirectory); err != nil {
		return Classify(err)
	}
	// Any parent may be from an attempt that was interrupted here.
	for child := path; child != filepath.Dir(child); child = filepath.Dir(child) {
		if err := Dir(filepath.Dir(child)).Sync(); err != nil && !isNotOursToSync(err) {
			return err
		}
	}
	return os.Chmod(path, privateDirectory)
}

// isNotOursToSync is true for a directory that this user may not read, or whose
// file system is one that nothing is written to.
func isNotOursToSync(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, errors.ErrUnsupported) ||
		errors.Is(err, syscall.EINVAL) || errors.Is(err, syscall.EROFS)
}

// Has reports whether a file may exist: only a clear "no" gives false.
func (d Dir) Has(name string) bool {
	_, err := os.Stat(d.Path(name))
	return !errors.Is(err, fs.ErrNotExist)
}

// Files returns the regular files by name.
func (d Dir) Files() (map[string]fs.FileInfo, error) {
	entries, err := os.ReadDir(string(d))
	if err != nil {
		return nil, err
	}
	files := make(map[string]fs.FileInfo, len(entries))
	for _, entry := range entries {
		info, err := os.Stat(d.Path(entry.Name()))
		switch {
		case errors.Is(err, fs.ErrNotExist): // a merge has just removed it
		case err != nil:
			return nil, err
		case info.Mode().IsRegular():
			files[entry.Name()] = info
		}
	}
	return files, nil
}

// Size returns the bytes that the files take on the disk.
func (d Dir) Size() (size int64, err error) {
	files, err := d.Files()
	for _, info := range files {
		size += occupied(info)
	}
	return size, err
}

// Read returns the content of a file that the store needs.
func (d Dir) Read(name string) ([]byte, error) {
	data, err := os.ReadFile(d.Path(name))
	if err != nil {
		return nil, d.unreadable(name, err)
	}
	return data, nil
}

// Map maps a file that the store needs into memory, for reading. The bytes are
// valid until [Unmap], and must be read under [Guard].
func (d Dir) Map(name string) ([]byte, error) {
	file, err := os.Open(d.Path(name))
	if err != nil {
		return nil, d.unreadable(name, err)
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	if err != nil || info.Size() == 0 {
		return nil, err
	}
	data, err := mapFile(file, info.Size())
	if err != nil {
		return nil, fmt.Errorf("mapping %s: %w", file.Name(), err)
	}
	return data, nil
}

// Unmap releases what [Dir.Map] returned.
func Unmap(data []byte) {
	if len(data) > 0 {
		_ = unmap(data) // fails only for bytes that are not mapped
	}
}

// Create returns a new, empty file for writing, in place of any of that name.
// Other links to the old file, such as those of a copy of the store, keep its content.
func (d Dir) Create(name string) (*os.File, error) {
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	file, err := os.OpenFile(d.Path(name), flags, privateFile)
	if errors.Is(err, fs.ErrExist) {
		if err = d.Remove(name); err == nil {
			file, err = os.OpenFile(d.Path(name), flags, privateFile)
		}
	}
	return file, Classify(err)
}

// Write creates a file and makes its content durable. Its name needs [Dir.Sync].
func (d Dir) Write(name string, data []byte) error {
	file, err := d.Create(name)
	if err != nil {
		return err
	}
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	return Classify(errors.Join(err, file.Close()))
}

// Overwrite writes over the start of a file, which it creates if need be, and
// makes that durable. Unlike Write, it keeps the file that a [Lock] has open.
func (d Dir) Overwrite(name string, data []byte) error {
	file, err := os.OpenFile(d.Path(name), os.O_WRONLY|os.O_CREATE, privateFile)
	if err != nil {
		return Classify(err)
	}
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	return Classify(errors.Join(err, file.Close()))
}

// Rename gives a file another name, in place of any of that name, and makes that durable.
func (d Dir) Rename(from, to string) error {
	if err := rename(d.Path(from), d.Path(to)); err != nil {
		return Classify(err)
	}
	return d.Sync()
}

// Remove deletes a file, if it exists.
func (d Dir) Remove(name string) error {
	if err := os.Remove(d.Path(name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// CheckSpace returns [ErrNoSpace] unless so many bytes are free.
func (d Dir) CheckSpace(need int64) error {
	free, err := freeSpace(string(d))
	if err != nil {
		return fmt.Errorf("finding the free space in %s: %w", d, err)
	}
	if free < need {
		return fmt.Errorf("%w: %s has %d MiB free, and the write needs %d MiB; make room and try again",
			ErrNoSpace, d, free>>20, need>>20+1)
	}
	return nil
}

// Classify marks the error of a write that found the disk full as [ErrNoSpace].
func Classify(err error) error {
	if isFull(err) {
		return fmt.Errorf("%w: %w", ErrNoSpace, err)
	}
	return err
}
