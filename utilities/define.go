package utilities

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/utilities/format"
)

// Definition is what a file is to be.
type Definition struct {
	file          nucleus.Definition
	stated        int // the file number in the sources, or 0
	hasParameters bool
	warnings      []string
}

// Table returns the FDT.
func (d *Definition) Table() *fdt.Table { return d.file.Table }

// Warnings says what of the sources was left out.
func (d *Definition) Warnings() []string { return slices.Clone(d.warnings) }

// File returns the file that the sources name, if they state its number.
func (d *Definition) File() FileRef { return FileRef{Number: d.stated} }

// DefinitionOf returns the definition of a file that exists.
func DefinitionOf(store *adabas.Store, ref FileRef) (d *Definition, err error) {
	err = readFile(store, ref, func(file nucleus.Reader) error {
		d = &Definition{file: file.File().Definition, stated: file.File().Number}
		return nil
	})
	return d, err
}

// at returns the definition of the file that ref selects.
func (d *Definition) at(ref FileRef) nucleus.Definition {
	file := d.file
	file.Database, file.Number, file.Name = ref.database(), cmp.Or(ref.Number, file.Number), cmp.Or(ref.Name, file.Name)
	return file
}

// Define makes an empty file, and returns how messages name it. A file that is
// given by name alone gets the lowest free number.
func Define(ctx context.Context, store *adabas.Store, ref FileRef, d *Definition) (name string, err error) {
	if err := ref.check(); err != nil {
		return "", err
	}
	err = nucleusOf(store).Update(ctx, func(tx *nucleus.Tx) error {
		file, err := tx.Define(ctx, d.at(ref))
		if err == nil {
			name = file.String()
		}
		return err
	})
	return name, err
}

// loadTarget returns the file of a load, and whether it has just been defined.
func loadTarget(ctx context.Context, tx *nucleus.Tx, ref FileRef, options LoadOptions) (file *nucleus.File, defined bool, err error) {
	d := options.Definition
	switch file, err = ref.findIn(tx); {
	case d == nil && errors.Is(err, nucleus.InvalidFile):
		return nil, false, fmt.Errorf("%w; define it with --fdt, --ddm or --copybook", err)
	case errors.Is(err, nucleus.InvalidFile):
		file, err = tx.Define(ctx, d.at(ref))
		return file, true, err
	case err != nil || d == nil || sameFields(file.Table, d.Table(), options.Replace) && (!options.Replace || d.sameSources(file)):
		return file, false, err
	case !options.Replace:
		return nil, false, fmt.Errorf("%v exists with other fields than those given; leave out the definition, or redefine it with --replace", file)
	}
	wanted := d.at(ref)
	wanted.Number, wanted.Name = file.Number, cmp.Or(wanted.Name, file.Name)
	if err := tx.Refresh(ctx, file); err != nil {
		return nil, false, err
	}
	file, err = tx.Rewrite(ctx, file, wanted, nil)
	return file, true, err
}

// assumedOrder returns a warning if raw records were read in the order of a DDM.
func assumedOrder(file *nucleus.Definition, options format.Options) []string {
	if !file.OrderAssumed || options.Format != format.Raw || options.Raw.Fields != "" || len(file.Table.Elementary()) == 1 {
		return nil
	}
	return []string{"the file was defined by a DDM alone, so the records were read in its order and lengths; a DDM may list fields " +
		"in another order than the FDT, which swaps their values unnoticed; give the FDT with --fdt, or the order with --fields"}
}

// sameSources reports whether a file has what the sources give beside the table.
func (d *Definition) sameSources(file *nucleus.File) bool {
	return d.file.Copybook == file.Copybook && slices.Equal(d.file.Layouts, file.Layouts) &&
		d.file.OrderAssumed == file.OrderAssumed && reflect.DeepEqual(d.file.Views, file.Views)
}

// sameFields compares how values are stored and read, or if exactly is set everything.
func sameFields(a, b *fdt.Table, exactly bool) bool {
	const lists = fdt.DE | fdt.UQ | fdt.XI | fdt.TR
	return exactly && a.String() == b.String() || !exactly && slices.EqualFunc(a.Fields(), b.Fields(), func(f, g *fdt.Field) bool {
		return f.Name == g.Name && f.Level == g.Level && f.Format == g.Format && f.Length == g.Length &&
			(f.Options^g.Options)&^lists == 0 && f.Occurs == g.Occurs && (f.Scale == g.Scale || g.Scale == 0)
	})
}
