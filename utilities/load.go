package utilities

import (
	"context"
	"errors"
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/receipt"
	"github.com/invertadb/inverta/utilities/format"
)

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
	result.Defined = defined
	if defined {
		result.Warnings = append(options.Definition.Warnings(), result.Warnings...)
	}
	if options.DryRun {
		return result, nil
	}
	done := receipt.Load{Loaded: result.Loaded, Rejected: result.Rejected, Skipped: result.Skipped, Replaced: result.Replaced, ReplacedAll: options.Replace}
	if err := receipt.Issue(ctx, tx, file, done); err != nil {
		return LoadResult{}, err
	}
	return result, tx.Commit(ctx)
}

func openLoad(in Input, options LoadOptions) (*source, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	src, err := openSource(in, options.Options)
	if err != nil {
		return nil, in.explain(err)
	}
	src.limit = options.MaxRecordSize
	return src, nil
}

func loadRecords(ctx context.Context, tx *nucleus.Tx, file *nucleus.File, src *source, options LoadOptions) (LoadResult, error) {
	definition := definitionOfInput(file, options)
	if err := src.layOutAs(definition); err != nil {
		return LoadResult{}, err
	}
	unframed, err := checkUnframedLayouts(definition, src.options, options.Where)
	if err != nil {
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
		Warnings: slices.Concat(unframed, src.warnings(), reader.Warnings(), sieve.warnings(src.options)),
	}
	if err := result.checkReplacement(options, rejects); err != nil {
		return LoadResult{}, src.withAdvice(err, file.Table)
	}
	result.Warnings = append(result.Warnings, assumedOrder(definition, src.options)...)
	result.noteMerge(loader, settings)
	result.noteEmptyInput(options)
	faulty := result.Rejected > 0 || sieve.skippedFaulty > 0
	if advice := src.advice(file.Table, faulty && !severalLayouts); advice != "" {
		result.Warnings = append(result.Warnings, advice)
	}
	return result, nil
}
