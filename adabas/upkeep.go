package adabas

import (
	"context"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
)

// change runs work on the file's latest version in a transaction of its own.
func (f *File) change(ctx context.Context, work func(*nucleus.Tx, *version) error) (err error) {
	defer nucleus.CatchPanic(&err)
	if f == nil || f.store == nil {
		return failure(ErrInvalidFile, "the File is nil or belongs to no store")
	}
	return f.store.nucleus().Update(ctx, func(tx *nucleus.Tx) error {
		view, err := tx.View()
		if err != nil {
			return err
		}
		v, err := f.in(view)
		view.Close()
		if err != nil {
			return err
		}
		return v.locate(work(tx, v), 0)
	})
}

// Alter changes the file's definition and keeps its records. Fields are matched
// by short name, and keep their format, MU option and PE group. Adding a field
// at the end or lengthening one rewrites nothing. Alter fails if a record does
// not fit the new definition.
//
// Like every method of File that changes it, Alter commits at once, wholly or not
// at all. It waits for all transactions that hold records of the file, so end
// the caller's own first. Readers go on meanwhile.
func (f *File) Alter(ctx context.Context, edit func(*Definition) error) error {
	return f.change(ctx, func(tx *nucleus.Tx, v *version) error {
		definition := definitionOf(v.File)
		if err := edit(&definition); err != nil {
			return err
		}
		altered, err := definition.over(v.Attributes)
		if err == nil {
			_, err = tx.Alter(ctx, v.File, altered)
		}
		return err
	})
}

// alterFields replaces the FDT by an edited copy.
func (f *File) alterFields(ctx context.Context, edit func(*fdt.Table) ([]fdt.Field, error)) error {
	return f.Alter(ctx, func(d *Definition) error {
		fields, err := edit(d.Table)
		if err != nil {
			return err
		}
		if d.Table, err = fdt.New(fields); err != nil {
			return failure(ErrInvalidFile, "%w", err)
		}
		return nil
	})
}

// alterField edits one definition, and drops it unless edit says to keep it.
func (f *File) alterField(ctx context.Context, name string, edit func(*fdt.Field) (keep bool, err error)) error {
	return f.alterFields(ctx, func(table *fdt.Table) ([]fdt.Field, error) {
		target := table.Lookup(name)
		if target == nil {
			return nil, failure(ErrInvalidField, "there is no field named %q", name)
		}
		fields := table.Definitions()
		i := slices.IndexFunc(fields, func(d fdt.Field) bool { return d.Name == target.Name })
		keep, err := edit(&fields[i])
		if !keep {
			fields = slices.Delete(fields, i, i+1)
		}
		return fields, err
	})
}

// AddFields adds fields at the end of the FDT, or derived descriptors, whose
// lists it builds, or referential constraints.
func (f *File) AddFields(ctx context.Context, fields ...fdt.Field) error {
	return f.alterFields(ctx, func(table *fdt.Table) ([]fdt.Field, error) {
		return append(table.Definitions(), fields...), nil
	})
}

// SetLength changes a field's standard length.
func (f *File) SetLength(ctx context.Context, name string, length int) error {
	return f.alterField(ctx, name, func(d *fdt.Field) (bool, error) {
		d.Length = length
		return true, nil
	})
}

// Invert makes a field a descriptor. Further options may be fdt.UQ, fdt.XI and fdt.TR.
func (f *File) Invert(ctx context.Context, name string, options ...fdt.Options) error {
	return f.alterField(ctx, name, func(d *fdt.Field) (bool, error) {
		d.Options |= fdt.DE
		for _, option := range options {
			if option&^descriptorOptions != 0 {
				return true, failure(ErrInvalidField, "%s is no option of a descriptor", option&^descriptorOptions)
			}
			d.Options |= option
		}
		return true, nil
	})
}

const descriptorOptions = fdt.DE | fdt.UQ | fdt.XI | fdt.TR

// Release drops a descriptor's inverted list. A stored field stays, and a
// derived descriptor or a constraint goes altogether.
func (f *File) Release(ctx context.Context, name string) error {
	return f.alterField(ctx, name, func(d *fdt.Field) (bool, error) {
		if d.Kind == fdt.Stored && !d.Has(fdt.DE) {
			return true, fieldFailure(ErrNotDescriptor, d, errors.New("it is not a descriptor"))
		}
		d.Options &^= descriptorOptions
		return d.Kind == fdt.Stored, nil
	})
}

// Refresh deletes all records. ISNs start again at 1.
func (f *File) Refresh(ctx context.Context) error {
	return f.change(ctx, func(tx *nucleus.Tx, v *version) error { return tx.Refresh(ctx, v.File) })
}

// Reorder rewrites the records compactly and rebuilds the inverted lists.
func (f *File) Reorder(ctx context.Context) error {
	return f.change(ctx, func(tx *nucleus.Tx, v *version) error { return tx.Reorder(ctx, v.File) })
}

// Drop deletes the file.
func (f *File) Drop(ctx context.Context) error {
	return f.change(ctx, func(tx *nucleus.Tx, v *version) error { return tx.Drop(ctx, v.File) })
}

// Load adds new records in bulk and returns their number: all of them, or none
// if one is refused or the sequence gives an error. It is much faster than
// [Session.Store], and its memory is bounded. The sequence may yield the same
// Record again and again.
func (f *File) Load(ctx context.Context, records iter.Seq2[*Record, error]) (loaded int, err error) {
	err = f.change(ctx, func(tx *nucleus.Tx, v *version) error {
		loaded, err = tx.Load(ctx, v.File, nucleus.LoadOptions{}, func(loader *nucleus.Loader) error {
			var position nucleus.Position
			var scratch fdt.Compressed
			for record, err := range records {
				if err != nil {
					return err
				}
				if err := record.check(); err != nil {
					return err
				}
				position.Record++
				if record.version.Table != v.Table {
					return failure(ErrFileChanged, "record %d is of another file, or an earlier FDT", position.Record)
				}
				scratch = record.appendCompressed(scratch[:0])
				if err := loader.Add(scratch, 0, position); err != nil {
					return err
				}
			}
			return nil
		})
		return err
	})
	if err != nil {
		return 0, err
	}
	return loaded, nil
}

// Verify checks the store's checksums, and that records, inverted lists and
// constraints agree. It returns one line for each inconsistency.
func (s *Store) Verify(ctx context.Context) (lines []string, err error) {
	defer nucleus.CatchPanic(&err)
	findings, err := s.nucleus().Verify(ctx)
	for _, finding := range findings {
		lines = append(lines, finding.String())
	}
	return lines, err
}

// Backup writes one snapshot of the whole store, with checksums, while writers go on.
// The backup of an encrypted store is encrypted with the same key.
func (s *Store) Backup(ctx context.Context, w io.Writer) (err error) {
	defer nucleus.CatchPanic(&err)
	_, err = s.nucleus().Backup(ctx, w)
	return err
}

// Restore fills a store that has no files from a backup, wholly or not at all.
// An encrypted backup must have the key of the store, or come through
// DecryptBackup of package utilities.
func (s *Store) Restore(ctx context.Context, r io.Reader) (err error) {
	defer nucleus.CatchPanic(&err)
	_, err = s.nucleus().Restore(ctx, r, false)
	return err
}

// Size returns the bytes that the store occupies.
func (s *Store) Size() (int64, error) { return s.nucleus().Size() }

// Compact gives back the space of dropped files and old versions now, rather than in time.
func (s *Store) Compact() error { return s.nucleus().Compact() }
