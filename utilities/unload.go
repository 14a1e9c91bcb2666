package utilities

import (
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/csvfile"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/jsonfile"
	"github.com/invertadb/inverta/utilities/internal/stream"
	"github.com/invertadb/inverta/utilities/internal/suspect"
	"github.com/invertadb/inverta/utilities/internal/yamlfile"
)

// UnloadOptions are the settings of an unload. The zero value writes all
// records in ISN order, as JSON Lines.
type UnloadOptions struct {
	format.Options
	// Where is a search condition, such as "CITY = 'DERBY' AND LANG = 'FRE'".
	Where string
	// Order is "isn", "physical" (which is the same) or the name of a descriptor.
	// A record is written once, at its first value; those that the descriptor's
	// list omits come last.
	Order      string
	Descending bool
	// From and To are the lowest and highest ISN, or value of the descriptor.
	From, To string
	// AsListed follows the descriptor's list alone, as command L3 does: a record
	// comes once for each value that it has there.
	AsListed bool
	Limit    int64 // the most records to write; 0 is all
	Gzip     bool
	// Progress, if not nil, is told now and then how many records are written.
	Progress func(done, total int64)
}

// UnloadResult says what an unload did.
type UnloadResult struct {
	Source   string // as in "file 11 (EMPLOYEES)"
	Records  int64
	Warnings []string
}

// Unload writes the records of a file in a form from which [Load] gets the same
// records. A record that the format cannot carry is an error.
func Unload(ctx context.Context, store *adabas.Store, ref FileRef, out io.Writer, options UnloadOptions) (result UnloadResult, err error) {
	options.Format = cmp.Or(options.FormatOf(""), format.JSONL)
	if err := options.Check(); err != nil {
		return result, err
	}
	err = readFile(store, ref, func(file nucleus.Reader) error {
		records, err := selectRecords(ctx, file, options)
		if err != nil {
			return err
		}
		if !options.Gzip {
			result, err = unload(ctx, records, out, options)
			return err
		}
		zipped := gzip.NewWriter(out)
		if result, err = unload(ctx, records, zipped, options); err != nil {
			return err
		}
		return zipped.Close()
	})
	return result, err
}

const progressStep = 4096

func unload(ctx context.Context, records *selection, out io.Writer, options UnloadOptions) (UnloadResult, error) {
	file := records.file.File()
	result := UnloadResult{Source: file.String()}
	writer, err := newWriter(ctx, records, out, options.Options)
	if err != nil {
		return result, err
	}
	record, treated := file.Table.NewRecord(), newUnloadScreen(file.Table, options.Values)
	err = records.each(ctx, func(id isn.ISN, stored fdt.Compressed) error {
		if options.Limit > 0 && result.Records == options.Limit {
			return io.EOF
		}
		err := record.Decompress(stored)
		if err == nil {
			err = treated.treat(record, result.Records+1)
		}
		if err == nil {
			err = writer.Write(id, record)
		}
		if err != nil {
			return fmt.Errorf("%s, ISN %d: %w", file, id, err)
		}
		result.Records++
		if options.Progress != nil && result.Records%progressStep == 0 {
			options.Progress(result.Records, records.count())
		}
		return nil
	})
	if err != nil && !errors.Is(err, io.EOF) {
		return result, err
	}
	result.Warnings = append(treated.tally.Warnings(), writer.Warnings()...)
	return result, writer.Close()
}

// unloadScreen treats the suspect values of an unload, which by default keeps them.
type unloadScreen struct {
	screen *suspect.Screen // nil if there is nothing to do
	tally  stream.Tally
}

func newUnloadScreen(table *fdt.Table, values format.ValueOptions) *unloadScreen {
	if values == (format.ValueOptions{}) {
		return &unloadScreen{}
	}
	return &unloadScreen{screen: suspect.NewScreen(table, format.Options{Values: values})}
}

func (u *unloadScreen) treat(record *fdt.Record, number int64) error {
	if u.screen == nil {
		return nil
	}
	notes, fault := u.screen.Treat(record)
	if fault != nil {
		return fmt.Errorf("field %s: %w", fault.Field, fault.Err)
	}
	for _, note := range notes {
		if suspect.IsChange(note) {
			u.tally.Add(note.Field, number, note.Reason)
		}
	}
	return nil
}

func newWriter(ctx context.Context, records *selection, out io.Writer, options format.Options) (stream.Writer, error) {
	table := records.file.File().Table
	switch options.Format {
	case format.Raw:
		return newRawWriter(out, records.file.File(), options)
	case format.CSV:
		extent := csvfile.NewExtent(table)
		if extent.Varies() {
			measure := func(_ isn.ISN, record fdt.Compressed) error { extent.Add(record); return nil }
			if err := records.scan(ctx, records.among, measure); err != nil {
				return nil, err
			}
		}
		return csvfile.NewWriter(out, extent, options)
	}
	if page, _ := codepage.Open(options.Encoding); options.Encoding != "" && page.String() != codepage.UTF8.String() {
		return nil, fmt.Errorf("%s is always written in UTF-8; leave out --encoding", options.Format)
	}
	if options.Format == format.YAML {
		return document.NewRecordWriter(yamlfile.NewWriter(out), table), nil
	}
	return document.NewRecordWriter(jsonfile.NewWriter(out, options.Format == format.JSONL), table), nil
}
