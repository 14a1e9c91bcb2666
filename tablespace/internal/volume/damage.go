package volume

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"runtime/debug"
	"syscall"
)

// Damage is the [ErrCorrupt] for one file.
type Damage struct {
	Path    string
	Problem string // completes a sentence that starts with the path
}

func (e *Damage) Error() string { return fmt.Sprintf("%v: %s %s", ErrCorrupt, e.Path, e.Problem) }

func (e *Damage) Unwrap() error { return ErrCorrupt }

// IsLog reports whether the file is one that holds commits rather than keys in order.
func (e *Damage) IsLog() bool {
	return filepath.Base(e.Path) == "JOURNAL" || filepath.Ext(e.Path) == ".mem"
}

// Damaged returns the [Damage] of a file in the directory.
func (d Dir) Damaged(name, format string, args ...any) error {
	return &Damage{Path: d.Path(name), Problem: fmt.Sprintf(format, args...)}
}

// unreadable tells damage from other reasons why a file cannot be read, such as its mode.
func (d Dir) unreadable(name string, cause error) error {
	switch {
	case errors.Is(cause, fs.ErrNotExist):
		return d.Damaged(name, "is missing")
	case errors.Is(cause, syscall.EIO):
		return d.Damaged(name, "cannot be read: %v", syscall.EIO)
	}
	return cause
}

// Guard runs code that reads a mapped file. A disk that fails to deliver a page,
// and a panic over malformed bytes, become the file's [Damage].
func (d Dir) Guard(name string, read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			err = d.Damaged(name, "has a part that cannot be read")
		}
	}()
	return read()
}

// Losses collects the damage that a salvage passes over. A nil *Losses passes
// over none.
type Losses struct{ Found []*Damage }

// Tolerate returns an error unchanged, unless it is damage to pass over.
func (l *Losses) Tolerate(err error) error {
	damage, isDamage := errors.AsType[*Damage](err)
	if l == nil || !isDamage {
		return err
	}
	l.Found = append(l.Found, damage)
	return nil
}
