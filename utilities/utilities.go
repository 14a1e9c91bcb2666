// Package utilities does the batch work on a store: it defines files, loads and
// unloads them, exports them, and looks after them. The inverta command is a
// thin layer over it.
//
// A utility that changes the store does so wholly or not at all, and one that
// reads it sees a single committed state.
//
// A file is defined by its field definition table (FDT), by a data definition
// module (DDM) or by both. Its records are numbered by their internal sequence
// number (ISN), and may have multiple-value (MU) fields and periodic (PE) groups.
// docs/glossary.md explains these words.
package utilities

import (
	"cmp"
	"errors"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
)

// FileRef selects a file of a store by its number or, if that is 0, its name.
type FileRef struct {
	Database int // 0 means 1
	Number   int
	Name     string
}

// IsSet reports whether r has a number or a name.
func (r FileRef) IsSet() bool { return r.Number != 0 || r.Name != "" }

func (r FileRef) database() int { return cmp.Or(r.Database, 1) }

func (r FileRef) check() error {
	switch {
	case !r.IsSet():
		return errors.New("no file is named")
	case r.Database > nucleus.MaxDatabase:
		return errors.New("the database number is out of range")
	}
	return nil
}

func (r FileRef) findIn(tx *nucleus.Tx) (*nucleus.File, error) {
	view, err := tx.View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	return r.find(view)
}

func (r FileRef) find(view *nucleus.View) (*nucleus.File, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if r.Number != 0 {
		return view.File(r.database(), r.Number)
	}
	return view.FileNamed(r.database(), r.Name)
}

func nucleusOf(store *adabas.Store) *nucleus.Nucleus { return (*nucleus.Nucleus)(store) }

// readFile runs work on the latest committed state of a file.
func readFile(store *adabas.Store, ref FileRef, work func(nucleus.Reader) error) error {
	view, err := nucleusOf(store).View()
	if err != nil {
		return err
	}
	defer view.Close()
	file, err := ref.find(view)
	if err != nil {
		return err
	}
	reader, err := view.Reader(file)
	if err != nil {
		return err
	}
	return work(reader)
}

// OpenFile returns the file that ref selects, for the record API.
func OpenFile(store *adabas.Store, ref FileRef) (*adabas.File, error) {
	if err := ref.check(); err != nil {
		return nil, err
	}
	if ref.Number != 0 {
		return store.Database(ref.database()).File(ref.Number)
	}
	return store.Database(ref.database()).FileNamed(ref.Name)
}
