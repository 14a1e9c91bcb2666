package utilities

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/csvfile"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/rawfile"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// LoadOptions are the settings of a load. The zero value appends all records of
// the input, or none.
type LoadOptions struct {
	format.Options
	// Definition, if not nil, defines the file first. A file that exists must
	// have the same fields, unless it is replaced.
	Definition *Definition
	Skip       int64 // input records to pass over
	Limit      int64 // input records to read after those; 0 is all
	Replace    bool  // delete the present records first
	DryRun     bool  // do all the work, and then undo it
	NewISNs    bool  // ignore the ISNs of the input
	// Merge replaces the file's records that have the same ISN as one of the
	// input or, if Key names a unique descriptor, the same value of that.
	Merge bool
	Key   string
	// Create has [LoadTable] make the table for a CSV file, with the header's
	// names and with types that keep every cell.
	Create bool
	// Where, if not empty, is a condition as for [UnloadOptions.Where]. A record that
	// fails it is skipped, even if its other fields or its length do not fit.
	Where string
	// MaxRecordSize limits the bytes of a record in the input, and thus the memory
	// of the load. By default it is 64 MB, or 256 MB for a file with LB fields.
	MaxRecordSize int
	// Rejects, if not nil, gets a line of JSON for each bad record, with its
	// position, the reason and the record. The good records then load.
	Rejects io.Writer
	// Receipt, if not empty, names the load among the file's [Receipts]. It is
	// committed with the records, so it shows after a crash whether they are there.
	Receipt string
}

// LoadResult says what a load did or, in a dry run, would do.
type LoadResult struct {
	Target   string // as in "file 11 (EMPLOYEES)"
	Defined  bool   // the file was made or redefined
	Format   format.Name
	Loaded   int64
	Replaced int64 // those of Loaded that took the place of a record, in a merge
	Rejected int64
	Skipped  int64 // for not meeting the condition
	Warnings []string
	// Statement is the CREATE TABLE that option Create has run.
	Statement string
}

// Load adds the records of the input to a file, in bounded memory. If it fails,
// the store stays as it was, also where it was to define the file.
func Load(ctx context.Context, store *adabas.Store, ref FileRef, in Input, options LoadOptions) (LoadResult, error) {
	if options.Create {
		return LoadResult{}, errors.New("only a table can be made from its input; a file needs a definition")
	}
	src, err := openLoad(in, options)
	if err != nil {
		return LoadResult{}, err
	}
	tx, err := nucleusOf(store).Begin(nucleus.TxOptions{})
	if err != nil {
		return LoadResult{}, err
	}
	defer tx.Rollback()
	file, defined, err := loadTarget(ctx, tx, ref, options)
	if err != nil {
		return LoadResult{}, err
	}
	var repeat repeatCheck
	if err := readInTx(tx, file, repeat.start); err != nil {
		return LoadResult{}, err
	}
	result, err := loadRecords(ctx, tx, file, src, options)
	if err != nil {
		return LoadResult{}, in.explain(err)
	}
	if err := readInTx(tx, file, repeat.finish(&result, options)); err != nil {
		return LoadResult{}, err
	}
	if result.Defined = defined; defined {
		result.Warnings = append(options.Definition.Warnings(), result.Warnings...)
	}
	if options.DryRun {
		return result, nil
	}
	if err := issueReceipt(ctx, tx, file, options, result); err != nil {
		return LoadResult{}, err
	}
	return result, tx.Commit(ctx)
}

func openLoad(in Input, options LoadOptions) (*source, error) {
	if options.Skip < 0 || options.Limit < 0 {
		return nil, errors.New("the records to skip and the limit cannot be negative")
	}
	if err := options.checkMerge(); err != nil {
		return nil, err
	}
	if options.MaxRecordSize < 0 || options.MaxRecordSize > format.MaxRecordSize {
		return nil, fmt.Errorf("the limit of a record cannot be negative, or more than %d MB", format.MaxRecordSize>>20)
	}
	src, err := openSource(in, options.Options)
	if err != nil {
		return nil, in.explain(err)
	}
	src.limit = options.MaxRecordSize
	return src, nil
}

func loadRecords(ctx context.Context, tx *nucleus.Tx, file *nucleus.File, src *source, options LoadOptions) (LoadResult, error) {
	if err := src.layOutAs(definitionOfInput(file, options)); err != nil {
		return LoadResult{}, err
	}
	reader, err := src.records(file.Table)
	if err != nil {
		return LoadResult{}, err
	}
	rejects := &rejectLog{out: options.Rejects, binary: src.options.Format == format.Raw}
	settings, err := options.settingsFor(file)
	if err != nil {
		return LoadResult{}, err
	}
	if options.Rejects != nil {
		settings.Reject = rejects.refusals(file.Table)
	}
	sieve, err := newSieve(file, src.options, options.Where)
	if err != nil {
		return LoadResult{}, err
	}
	ahead := &readAhead{reader: reader, table: file.Table, span: spanOf(options), sieve: sieve, rejects: rejects}
	var loader *nucleus.Loader
	loaded, err := tx.Load(ctx, file, settings, func(l *nucleus.Loader) error {
		loader = l
		return ahead.feed(ctx, loader, options.NewISNs)
	})
	// Records of other layouts would be taken for signs of wrong flags.
	severalLayouts := sieve.skipped > 0 && sieve.taken > 0
	if err != nil && severalLayouts {
		return LoadResult{}, err
	}
	if err != nil {
		return LoadResult{}, src.withAdvice(err, file.Table)
	}
	result := LoadResult{
		Target: file.String(), Format: src.options.Format,
		Loaded: int64(loaded), Rejected: rejects.count, Skipped: sieve.skipped,
		Warnings: slices.Concat(src.warnings(), reader.Warnings(), sieve.warnings(src.options)),
	}
	if err := result.checkReplacement(options, rejects); err != nil {
		return LoadResult{}, src.withAdvice(err, file.Table)
	}
	result.Warnings = append(result.Warnings, assumedOrder(definitionOfInput(file, options), src.options)...)
	result.noteMerge(loader, settings)
	result.noteEmptyInput(options)
	faulty := result.Rejected > 0 || sieve.skippedFaulty > 0
	if advice := src.advice(file.Table, faulty && !severalLayouts); advice != "" {
		result.Warnings = append(result.Warnings, advice)
	}
	return result, nil
}

// checkReplacement keeps a load that has taken none of its input from emptying the file.
func (r LoadResult) checkReplacement(options LoadOptions, rejects *rejectLog) error {
	switch {
	case !options.Replace || r.Loaded > 0:
	case r.Rejected > 0:
		return fmt.Errorf("every record was rejected, so %s was not replaced; the first: %w", r.Target, rejects.first)
	case r.Skipped > 0:
		return fmt.Errorf("no record meets the condition, so %s was not replaced", r.Target)
	}
	return nil
}

// noteEmptyInput warns of an input without records, which is what a failed transfer leaves.
func (r *LoadResult) noteEmptyInput(options LoadOptions) {
	if r.Loaded+r.Rejected+r.Skipped > 0 {
		return
	}
	warning := "the input has no records"
	if options.Skip > 0 {
		warning += " after those that --skip passes over"
	}
	if options.Replace {
		warning += ", so " + r.Target + " is left empty"
	}
	r.Warnings = append(r.Warnings, warning)
}

func (s *source) records(table *fdt.Table) (stream.Reader, error) {
	s.limitFor(table)
	if s.options.Format == format.Raw {
		if err := s.checkContainer(table); err != nil {
			return nil, err
		}
		return rawfile.NewLayoutReader(s.limited(s.data), table, s.sample.Layout, s.options)
	}
	documents, err := s.documents(csvfile.SchemaOf(table))
	if err != nil {
		return nil, err
	}
	reader := document.NewRecordReader(documents, table, s.options.Text)
	reader.TreatDates(s.options.Values.BadDates)
	return reader, nil
}

// advice names the flags that would fit a raw file which has had faults.
func (s *source) advice(table *fdt.Table, faulty bool) string {
	if !faulty || s.options.Format != format.Raw {
		return ""
	}
	return rawfile.Advice(s.sample, table, s.options)
}

func (s *source) withAdvice(err error, table *fdt.Table) error {
	_, faulty := errors.AsType[*InputError](err)
	if advice := s.advice(table, faulty); advice != "" {
		return fmt.Errorf("%w\n%s", err, advice)
	}
	return err
}
