package utilities

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities/internal/copybook"
)

// DefinitionSources are the texts that define a file. It needs an FDT or a DDM,
// or else a copybook; an Input without a Reader is not given.
type DefinitionSources struct {
	FDT, DDM, FDU Input
	// Name is that of the file; by default the DDM's, or else that of the
	// parameters or the listing.
	Name string
	// DDMName or else Number, the file's, chooses among the DDMs of a SYSTRANS file.
	// Number, with Database, also chooses among the FDTs of a report.
	DDMName  string
	Number   int
	Database int
	// Views are further DDMs of the file. Each of several DDMs gets tables of its own.
	Views []Input
	// Copybook is a COBOL record description. Layouts choose one of its records, and
	// the items with REDEFINES that are to stand in place of those they redefine.
	Copybook Input
	Layouts  []string
	// Encoding is the code page of those texts that can be in it. EBCDIC is told
	// from ASCII without it.
	Encoding string
}

// ReadDefinition reads and joins the sources of a definition.
func ReadDefinition(sources DefinitionSources) (*Definition, error) {
	r := &definitionReader{DefinitionSources: sources, d: new(Definition)}
	if err := r.parse(sources.FDU, r.d.readParameters); err != nil {
		return nil, err
	}
	r.Number = cmp.Or(r.Number, r.d.file.Number)
	inputs := append([]Input{sources.DDM}, sources.Views...)
	for _, in := range inputs {
		if err := r.parse(in, r.chooseDDMs); err != nil {
			return nil, err
		}
	}
	if err := r.parse(sources.FDT, r.readFDT); err != nil {
		return nil, err
	}
	if err := r.parse(sources.Copybook, r.readCopybook); err != nil {
		return nil, err
	}
	if err := r.applyDDMs(); err != nil {
		if len(inputs) == 1 {
			err = sources.DDM.explain(err)
		}
		return nil, err
	}
	if r.d.file.Table == nil {
		return nil, errors.New("a definition needs an FDT, a DDM or a copybook")
	}
	r.d.file.Name = cmp.Or(sources.Name, r.d.file.Name)
	r.d.stated = cmp.Or(r.d.file.Number, r.d.stated)
	return r.d, nil
}

type definitionReader struct {
	DefinitionSources
	d    *Definition
	ddms []*fdt.DDM // those chosen
}

func (r *definitionReader) parse(in Input, parse func(text string) error) error {
	if in.Reader == nil {
		return nil
	}
	source, err := readDefinitionText(in.Reader, r.Encoding)
	if err != nil {
		return in.explain(err)
	}
	if source.warning != "" {
		r.warn(strings.TrimPrefix(in.Name+": "+source.warning, ": "))
	}
	return in.explain(parse(source.text))
}

func (r *definitionReader) warn(warnings ...string) { r.d.warnings = append(r.d.warnings, warnings...) }

func (r *definitionReader) isFileName(name string) bool {
	return name != "" && fdt.FoldName(name) == fdt.FoldName(r.Name)
}

// those returns the items that meet a condition.
func those[T any](items []T, meets func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !meets(item) })
}

// chooseDDMs takes the DDM of the given name, or else all that are of the file.
func (r *definitionReader) chooseDDMs(text string) error {
	all, err := fdt.ParseDDMs(text)
	if err != nil {
		return err
	}
	chosen := those(all, func(d *fdt.DDM) bool { return fdt.FoldName(d.Name) == fdt.FoldName(cmp.Or(r.DDMName, r.Name)) })
	ofOneFile := func(ddms []*fdt.DDM) bool {
		return len(ddms) > 0 && !slices.ContainsFunc(ddms, func(d *fdt.DDM) bool { return d.File != ddms[0].File || d.Database != ddms[0].Database })
	}
	if len(chosen) == 0 && r.DDMName == "" {
		chosen = those(all, func(d *fdt.DDM) bool { return d.File == r.Number })
		if !ofOneFile(chosen) { // database 0 stands for whichever the program runs on
			chosen = those(chosen, func(d *fdt.DDM) bool { return d.Database == r.Database || d.Database == 0 })
		}
		if len(chosen) == 0 && ofOneFile(all) {
			chosen = all
		}
	}
	if len(chosen) == 0 {
		var names []string
		for _, d := range all {
			names = append(names, fmt.Sprintf("%s (file %d)", d.Name, d.File))
		}
		return fmt.Errorf("choose one of its DDMs with --ddm-name: %s", strings.Join(names, ", "))
	}
	r.ddms = append(r.ddms, chosen...)
	return nil
}

func (r *definitionReader) readFDT(text string) error {
	all, err := fdt.ParseFDTs(text)
	if err != nil {
		if _, other := copybook.Names(text); other == nil {
			return errors.New("this is a COBOL copybook, not an FDT; give it with --copybook")
		}
		return err
	}
	chosen := all
	if len(all) > 1 {
		chosen = r.chooseFDTs(all)
	}
	if len(chosen) != 1 {
		var names []string
		for _, f := range all {
			names = append(names, strings.TrimSpace(fmt.Sprintf("%d %s", f.File, f.Name)))
		}
		return fmt.Errorf("choose one of the report's files with --file, and with --dbid if it has several databases: %s", strings.Join(names, ", "))
	}
	table, warnings, err := chosen[0].Table()
	r.d.file.Table, r.d.file.Name, r.d.stated = table, cmp.Or(r.d.file.Name, chosen[0].Name), chosen[0].File
	r.warn(warnings...)
	return err
}

// chooseFDTs looks in a report for the file's number, or else its name or the DDM's number.
func (r *definitionReader) chooseFDTs(all []*fdt.FDT) []*fdt.FDT {
	chosen := those(all, func(f *fdt.FDT) bool { return f.File == r.Number })
	if r.Number == 0 {
		chosen = those(all, func(f *fdt.FDT) bool { return r.isFileName(f.Name) })
	}
	if r.Number == 0 && len(chosen) == 0 && len(r.ddms) > 0 {
		chosen = those(all, func(f *fdt.FDT) bool { return f.File == r.ddms[0].File })
	}
	if len(chosen) > 1 {
		chosen = those(chosen, func(f *fdt.FDT) bool { return f.Database == r.Database })
	}
	return chosen
}

func (r *definitionReader) applyDDMs() (err error) {
	if len(r.ddms) == 0 {
		return nil
	}
	file, first := &r.d.file, r.ddms[0]
	r.d.stated = cmp.Or(r.d.stated, first.File)
	for _, d := range r.ddms {
		if d.File != r.d.stated && d.File != 0 && r.d.stated != 0 {
			r.warn(fmt.Sprintf("the DDM %s is of file %d, but the rest of the definition is of file %d; check that they belong together", d.Name, d.File, r.d.stated))
		}
	}
	file.Name, file.OrderAssumed = cmp.Or(first.Name, file.Name), file.Table == nil
	var warnings []string
	switch {
	case len(r.ddms) > 1:
		file.Table, file.Views, warnings, err = fdt.Join(file.Table, r.ddms)
	case file.Table == nil:
		file.Table, warnings, err = first.Table()
	default:
		file.Table, warnings, err = first.Apply(file.Table)
	}
	r.warn(warnings...)
	return err
}
