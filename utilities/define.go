package utilities

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/textfile"
)

// maxDefinitionSize limits an FDT, a DDM or a file of parameters, in bytes.
const maxDefinitionSize = 64 << 20

// DefinitionSources are the texts that define a file. It needs an FDT or a DDM;
// an Input without a Reader is not given.
type DefinitionSources struct {
	FDT, DDM, FDU Input
	// Name is that of the file; by default the DDM's, or else that of the parameters.
	Name string
	// DDMName or else Number, the file's, chooses among the DDMs of a SYSTRANS file.
	DDMName string
	Number  int
}

// Definition is what a file is to be.
type Definition struct {
	file     nucleus.Definition
	warnings []string
}

// Table returns the FDT.
func (d *Definition) Table() *fdt.Table { return d.file.Table }

// Warnings says what of the sources was left out.
func (d *Definition) Warnings() []string { return slices.Clone(d.warnings) }

func (in Input) parse(parse func(text string) error) error {
	if in.Reader == nil {
		return nil
	}
	text, err := textfile.ReadAll(in.Reader, maxDefinitionSize)
	if err == nil {
		err = parse(text)
	}
	return in.explain(err)
}

// ReadDefinition reads and joins the sources of a definition.
func ReadDefinition(sources DefinitionSources) (*Definition, error) {
	d := new(Definition)
	if err := sources.FDU.parse(d.readParameters); err != nil {
		return nil, err
	}
	err := sources.FDT.parse(func(text string) (err error) {
		d.file.Table, err = fdt.Parse(text)
		return err
	})
	if err == nil {
		err = sources.DDM.parse(func(text string) error { return d.readDDM(text, sources) })
	}
	if err != nil {
		return nil, err
	}
	if d.file.Name = cmp.Or(sources.Name, d.file.Name); d.file.Table == nil {
		return nil, errors.New("a definition needs an FDT or a DDM")
	}
	return d, nil
}

func (d *Definition) readDDM(text string, sources DefinitionSources) error {
	ddms, err := fdt.ParseDDMs(text)
	if err != nil {
		return err
	}
	var names []string
	for _, ddm := range ddms {
		names = append(names, fmt.Sprintf("%s (file %d)", ddm.Name, ddm.File))
	}
	if name := sources.DDMName; name != "" || len(ddms) > 1 {
		all := slices.Clone(ddms)
		ddms = slices.DeleteFunc(ddms, func(ddm *fdt.DDM) bool { return fdt.FoldName(ddm.Name) != fdt.FoldName(cmp.Or(name, sources.Name)) })
		if len(ddms) == 0 && name == "" {
			ddms = slices.DeleteFunc(all, func(ddm *fdt.DDM) bool { return ddm.File != sources.Number })
		}
	}
	if len(ddms) != 1 {
		return fmt.Errorf("choose one of its DDMs with --ddm-name: %s", strings.Join(names, ", "))
	}
	var warnings []string
	if d.file.Table == nil {
		d.file.Table, warnings, err = ddms[0].Table()
	} else {
		d.file.Table, warnings, err = ddms[0].Apply(d.file.Table)
	}
	d.file.Name, d.warnings = ddms[0].Name, append(d.warnings, warnings...)
	return err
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
		return nil, false, fmt.Errorf("%w; define it with --fdt or --ddm", err)
	case errors.Is(err, nucleus.InvalidFile):
		file, err = tx.Define(ctx, d.at(ref))
		return file, true, err
	case err != nil || d == nil || sameFields(file.Table, d.Table(), options.Replace):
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

// sameFields compares how values are stored and read, or if exactly is set everything.
func sameFields(a, b *fdt.Table, exactly bool) bool {
	const lists = fdt.DE | fdt.UQ | fdt.XI | fdt.TR
	return exactly && a.String() == b.String() || !exactly && slices.EqualFunc(a.Fields(), b.Fields(), func(f, g *fdt.Field) bool {
		return f.Name == g.Name && f.Level == g.Level && f.Format == g.Format && f.Length == g.Length &&
			(f.Options^g.Options)&^lists == 0 && f.Occurs == g.Occurs && (f.Scale == g.Scale || g.Scale == 0)
	})
}
