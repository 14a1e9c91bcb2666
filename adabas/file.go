package adabas

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// ISN is the number of a record within its file. Zero stands for no record.
type ISN = isn.ISN

// DefaultDatabase is the database of the files for which none is named.
const DefaultDatabase = 1

// Definition says what a file is. Only Table is required.
type Definition struct {
	Database int    // from 1 to 65535; 0 is DefaultDatabase
	Number   int    // from 1 to 65535; 0 is the lowest free one
	Name     string // unique within the database
	Table    *fdt.Table

	MaxISN          ISN  // the highest ISN that a record may have; 0 is no limit
	ReuseISN        bool // a new record gets the lowest free ISN, not the one after the highest
	MaxRecordLength int  // limits the compressed record without its LB fields; 0 is no limit
	SystemFieldMax  int  // SYFMAX, the number of values that an MU system field keeps; 0 is 1
}

func definitionOf(f *nucleus.File) Definition {
	return Definition{f.Database, f.Number, f.Name, f.Table, f.MaxISN, f.ReuseISN, f.MaxRecordLength, f.SystemFieldMax}
}

// over returns the definition with those of the attributes that it has no say in.
func (d Definition) over(attributes nucleus.Attributes) (nucleus.Definition, error) {
	attributes.MaxISN, attributes.ReuseISN = d.MaxISN, d.ReuseISN
	attributes.MaxRecordLength, attributes.SystemFieldMax = d.MaxRecordLength, d.SystemFieldMax
	database := cmp.Or(d.Database, DefaultDatabase)
	definition := nucleus.Definition{
		Database: database, Number: d.Number, Name: d.Name, Table: d.Table, Attributes: attributes,
	}
	if d.Table == nil {
		return definition, failure(ErrInvalidFile, "the definition has no Table")
	}
	return definition, checkDatabase(database)
}

func checkDatabase(number int) error {
	if number < 1 || number > nucleus.MaxDatabase {
		err := failure(ErrInvalidFile, "database number %d is not from 1 to %d", number, nucleus.MaxDatabase)
		err.Subcode = nucleus.SubInvalidNumber
		return err
	}
	return nil
}

// Define makes an empty file, and commits that at once. SQL sees it as tables.
func (s *Store) Define(ctx context.Context, definition Definition) (_ *File, err error) {
	defer nucleus.CatchPanic(&err)
	d, err := definition.over(nucleus.Attributes{})
	if err != nil {
		return nil, err
	}
	var defined *nucleus.File
	err = s.nucleus().Update(ctx, func(tx *nucleus.Tx) error {
		defined, err = tx.Define(ctx, d)
		return err
	})
	if err != nil {
		return nil, err
	}
	return s.handle(defined), nil
}

// File returns a file of the default database by its number.
func (s *Store) File(number int) (*File, error) { return s.Database(DefaultDatabase).File(number) }

// FileNamed returns a file of the default database by its name.
func (s *Store) FileNamed(name string) (*File, error) {
	return s.Database(DefaultDatabase).FileNamed(name)
}

// Files returns the files of all databases, by database and number.
func (s *Store) Files() ([]*File, error) {
	view, err := s.nucleus().View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	var files []*File
	for _, f := range view.Files() {
		if f.Database != nucleus.SystemDatabase {
			files = append(files, s.handle(f))
		}
	}
	return files, nil
}

// Database is the files of a store that have one database number.
type Database struct {
	store  *Store
	number int
}

// Database returns the database with a number from 1 to 65535.
func (s *Store) Database(number int) Database { return Database{s, number} }

// File returns a file by its number, or [ErrInvalidFile].
func (d Database) File(number int) (*File, error) {
	return d.open(func(v *nucleus.View) (*nucleus.File, error) { return v.File(d.number, number) })
}

// FileNamed returns a file by its name, or [ErrInvalidFile]. Letter case does
// not count, and "-" is the same as "_".
func (d Database) FileNamed(name string) (*File, error) {
	return d.open(func(v *nucleus.View) (*nucleus.File, error) { return v.FileNamed(d.number, name) })
}

func (d Database) open(find func(*nucleus.View) (*nucleus.File, error)) (*File, error) {
	if err := checkDatabase(d.number); err != nil {
		return nil, err
	}
	view, err := d.store.nucleus().View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	f, err := find(view)
	if err != nil {
		return nil, err
	}
	return d.store.handle(f), nil
}

// File is a handle on a file, for the sessions of the Store that gave it. It is
// safe for concurrent use, and follows the file through changes of its
// definition. Keep it: it remembers how names and structs map to fields.
type File struct {
	store *Store
	id    uint64
	seen  atomic.Pointer[version]
}

func (s *Store) handle(f *nucleus.File) *File {
	file := &File{store: s, id: f.ID}
	file.seen.Store(&version{File: f, handle: file})
	return file
}

// Definition returns the file's present definition, or the last one seen if the
// file is dropped or the store closed.
func (f *File) Definition() Definition { return definitionOf(f.latest().File) }

// Table returns the FDT of [File.Definition].
func (f *File) Table() *fdt.Table { return f.latest().Table }

// String names the file, as in "file 11 (EMPLOYEES)".
func (f *File) String() string { return f.latest().String() }

// NewRecord returns a record with every field empty, or null under option NC.
func (f *File) NewRecord() *Record { return &Record{version: f.latest()} }

func (f *File) latest() *version {
	if f.store == nil { // it is that of a Change
		return f.seen.Load()
	}
	if view, err := f.store.nucleus().View(); err == nil {
		defer view.Close()
		if v, err := f.in(view); err == nil {
			return v
		}
	}
	return f.seen.Load()
}

// in returns the version of the file that a view has.
func (f *File) in(view *nucleus.View) (*version, error) {
	current, err := view.FileByID(f.id)
	if err != nil {
		return nil, f.seen.Load().locate(err, 0)
	}
	v := f.seen.Load()
	if v.File != current {
		v = &version{File: current, handle: f}
		f.seen.Store(v)
	}
	return v, nil
}

// version is one definition of a file, with what has been worked out about it.
type version struct {
	*nucleus.File
	handle   *File
	names    sync.Map // a name as spelled to its *named
	mappings sync.Map // a struct's reflect.Type to its *mapping
}

// named is what a name stands for.
type named struct {
	*fdt.Field
	descriptor *descriptors.Descriptor // nil for a group
}

func (v *version) lookup(name string) (*named, error) {
	if known, ok := v.names.Load(name); ok {
		return known.(*named), nil
	}
	n := &named{Field: v.Table.Lookup(name)}
	if n.Field == nil || n.Kind == fdt.Reference {
		return nil, v.locate(failure(ErrInvalidField, "there is no field named %q", name), 0)
	}
	if !n.IsGroup() {
		var err error
		if n.descriptor, err = descriptors.New(n.Field); err != nil {
			return nil, v.locate(failure(ErrInvalidField, "%w", err), 0)
		}
	}
	v.names.Store(name, n)
	return n, nil
}

// multiple returns the MU field whose values the field has, or nil.
func (n *named) multiple() *fdt.Field {
	if n.descriptor == nil {
		return nil
	}
	return n.descriptor.Multiple()
}

// readable reports whether records have a value for the field.
func (n *named) readable() bool { return n.IsElementary() || n.Kind == fdt.Sub || n.Kind == fdt.Super }
