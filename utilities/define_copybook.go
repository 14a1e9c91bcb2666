package utilities

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/copybook"
	"github.com/invertadb/inverta/utilities/internal/rawfile"
)

// readCopybook defines the file by a copybook, which it keeps for its raw records.
func (r *definitionReader) readCopybook(text string) error {
	if r.FDT.Reader != nil || len(r.ddms) > 0 {
		return errors.New("a copybook is a whole definition, and takes no FDT or DDM beside it")
	}
	layouts := r.Layouts
	if names, _ := copybook.Names(text); len(names) > 1 && layouts == nil {
		layouts = those(names, r.isFileName)
	}
	record, err := copybook.Parse(text, layouts)
	if err != nil {
		return err
	}
	file := &r.d.file
	file.Table, file.Name, file.Copybook, file.Layouts = record.Table, cmp.Or(file.Name, record.Name), text, layouts
	r.warn(record.Warnings...)
	return nil
}

// copybookOf returns the layout of a file's raw records, or nil if that is the FDT's.
func copybookOf(file *nucleus.Definition, options format.RawOptions) (*copybook.Record, error) {
	if file.Copybook == "" || options.Fields != "" {
		return nil, nil
	}
	if options.CountBytes > 1 || options.NullIndicators || options.WithCounts {
		return nil, errors.New("a copybook says all that is in a record; leave out --count-bytes, --with-counts and --null-indicators")
	}
	record, err := copybook.Parse(file.Copybook, file.Layouts)
	if err != nil {
		return nil, fmt.Errorf("the file's copybook: %w", err)
	}
	return record, nil
}

func platformOf(options format.RawOptions) copybook.Platform {
	return copybook.Platform{ByteOrder: options.ByteOrder, Floats: options.Floats}
}

// layOutAs has raw records read by the copybook of a definition, if it has one.
func (s *source) layOutAs(file *nucleus.Definition) error {
	if s.options.Format != format.Raw {
		return nil
	}
	record, err := copybookOf(file, s.options.Raw)
	if record != nil {
		s.sample.Layout = record.Layout(platformOf(s.options.Raw))
	}
	return err
}

// checkUnframedLayouts is for records that have no lengths, where the copybook
// has several. Then nothing but the chosen one says where a record ends.
func checkUnframedLayouts(file *nucleus.Definition, options format.Options, where string) (warnings []string, err error) {
	if options.Raw.Structure != format.Fixed || options.Raw.RecordLength > 0 {
		return nil, nil
	}
	record, err := copybookOf(file, options.Raw)
	if record == nil {
		return nil, err
	}
	switch own, shortest, longest := record.Lengths(); {
	case where != "" && shortest < longest:
		const text = "the copybook's records have from %d to %d bytes, and the input does not say where one ends; " +
			"give --record-length if all have one length, or else transfer the file with its record descriptor words"
		return nil, fmt.Errorf(text, shortest, longest)
	case own < longest:
		const text = "each record was taken to have the %d bytes of %s; if they are padded to the copybook's longest, they were misread, so give --record-length %d"
		return []string{fmt.Sprintf(text, own, record.Name, longest)}, nil
	}
	return nil, nil
}

// definitionOfInput returns what the records of a load follow: the definition
// given with them, or else the file's.
func definitionOfInput(file *nucleus.File, options LoadOptions) *nucleus.Definition {
	if options.Definition != nil {
		return &options.Definition.file
	}
	return &file.Definition
}

func newRawWriter(out io.Writer, file *nucleus.File, options format.Options) (*rawfile.Writer, error) {
	record, err := copybookOf(&file.Definition, options.Raw)
	switch {
	case err != nil:
		return nil, err
	case record == nil:
		return rawfile.NewWriter(out, file.Table, options)
	}
	return rawfile.NewLayoutWriter(out, file.Table, record.Encoding(platformOf(options.Raw)), options)
}
