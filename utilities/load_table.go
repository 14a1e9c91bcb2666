package utilities

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/filekind"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/stream"
	"github.com/invertadb/inverta/utilities/internal/tablerows"
)

// LoadTable adds rows to an SQL table, subtable or updatable view, as INSERT
// would: with its defaults, checks and foreign keys. If it fails, nothing changes.
func LoadTable(ctx context.Context, store *adabas.Store, name string, in Input, options LoadOptions) (LoadResult, error) {
	if options.Where != "" || options.Values != (format.ValueOptions{}) {
		return LoadResult{}, errors.New("--where, --low-values, --bad-dates and --bad-numbers concern the records of a file; use --file in place of --table")
	}
	if options.Create {
		return createTable(ctx, store, name, in, options)
	}
	src, err := openLoad(in, options)
	if err != nil {
		return LoadResult{}, err
	}
	if options.Merge {
		return LoadResult{}, errors.New("a merge replaces whole records of a file; use --file in place of --table")
	}
	if src.options.Format == format.Raw {
		notRows := errors.New("raw records belong to a file; use --file in place of --table")
		return LoadResult{}, in.explain(cmp.Or(filekind.Check(src.sample.Data), notRows))
	}
	db, err := beginSQL(ctx, store, "")
	if err != nil {
		return LoadResult{}, err
	}
	defer db.Close()
	table, err := db.Table(name)
	if err != nil {
		return LoadResult{}, err
	}
	var repeat repeatCheck
	file := FileRef{Database: table.Database, Number: table.File}
	if file.IsSet() {
		err := readFile(store, file, func(r nucleus.Reader) error {
			src.fields = r.File().Table
			src.limitFor(src.fields)
			return repeat.start(r)
		})
		if err != nil {
			return LoadResult{}, err
		}
	}
	documents, err := src.documents(tablerows.Schema(table))
	if err != nil {
		return LoadResult{}, in.explain(err)
	}
	if options.Replace {
		if _, err := db.Exec(ctx, "DELETE FROM "+table.SQL()); err != nil {
			return LoadResult{}, err
		}
	}
	result, err := loadRows(ctx, db, table, src, documents, options)
	if err == nil && file.IsSet() && table.Level == 0 {
		// The rows are committed, so a failure to compare them is none of the load.
		_ = readFile(store, file, repeat.finish(&result, options))
	}
	return result, in.explain(err)
}

// loadRows stores the documents, and commits unless the run is dry.
func loadRows(ctx context.Context, db *sqlmap.Session, table *sqlmap.Table, src *source, documents document.Reader, options LoadOptions) (result LoadResult, err error) {
	l := &tableLoad{
		db: db, table: table, rows: tablerows.NewReader(documents, table, src.options.Text, options.NewISNs), span: spanOf(options),
		rejects: rejectLog{out: options.Rejects}, result: LoadResult{Target: "table " + table.Name, Format: src.options.Format},
	}
	l.rows.Fields = src.fields
	if err := l.run(ctx); err != nil {
		return LoadResult{}, err
	}
	l.result.Rejected, l.result.Warnings = l.rejects.count, slices.Concat(l.result.Warnings, src.warnings(), l.rows.Warnings())
	if err := l.result.checkReplacement(options, &l.rejects); err != nil {
		return LoadResult{}, err
	}
	l.result.noteEmptyInput(options)
	if !options.DryRun {
		_, err = db.Exec(ctx, "COMMIT")
	}
	return l.result, err
}

func beginSQL(ctx context.Context, store *adabas.Store, modes string) (*sqlmap.Session, error) {
	db, err := sqlmap.NewSession(store, sqlmap.Options{})
	if err != nil {
		return nil, err
	}
	if _, err := db.Exec(ctx, "BEGIN "+modes); err != nil {
		db.Close()
		return nil, err
	}
	return db, nil
}

type tableLoad struct {
	db      *sqlmap.Session
	table   *sqlmap.Table
	rows    *tablerows.Reader
	span    span
	rejects rejectLog
	result  LoadResult

	read int64
	row  *tablerows.Row // the next to store; nil at the end
}

// advance reads up to the next good row of the span.
func (l *tableLoad) advance() error {
	for l.row = nil; l.read < l.span.last; {
		row, err := l.rows.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		fault := recoverable(err)
		switch l.read++; {
		case err != nil && fault == nil:
			return err
		case l.read <= l.span.skip:
		case fault == nil:
			l.row = row
			return nil
		default:
			if err := l.rejects.add(fault, row.Source); err != nil {
				return err
			}
		}
	}
	if err := l.rows.Stop(); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// run stores each stretch of rows that name the same columns with one statement.
func (l *tableLoad) run(ctx context.Context) error {
	err := l.advance()
	for err == nil && l.row != nil {
		columns := slices.Clone(l.row.Columns)
		var inserter *sqlmap.Inserter
		if inserter, err = l.db.Inserter(l.table, columns); err != nil {
			break
		}
		if l.rejects.out != nil {
			err = l.insertEach(ctx, inserter, columns)
		} else {
			err = l.insertAll(ctx, inserter, columns)
		}
	}
	return err
}

func (l *tableLoad) insertEach(ctx context.Context, inserter *sqlmap.Inserter, columns []string) error {
	for l.row != nil && slices.Equal(l.row.Columns, columns) {
		warnings, err := inserter.Insert(ctx, l.row.Values)
		l.note(warnings)
		if e, refused := errors.AsType[*sqlmap.Error](err); refused && slices.Contains([]string{"22", "23", "44"}, e.SQLState()[:2]) {
			err = l.rejects.add(&stream.Fault{Position: l.row.Position, Err: err}, l.row.Source)
		} else if err == nil {
			l.result.Loaded++
		}
		if err = errors.Join(err, l.advance()); err != nil {
			return err
		}
	}
	return nil
}

func (l *tableLoad) insertAll(ctx context.Context, inserter *sqlmap.Inserter, columns []string) error {
	var first, last stream.Position
	var inputErr error
	loaded, warnings, err := inserter.InsertAll(ctx, func() ([]any, error) {
		if last.Record == 0 {
			first = l.row.Position
		} else if l.row != nil {
			inputErr = l.advance()
		}
		if l.row == nil || !slices.Equal(l.row.Columns, columns) {
			return nil, inputErr
		}
		last = l.row.Position
		return l.row.Values, nil
	})
	l.note(warnings)
	l.result.Loaded += loaded
	if inputErr != nil || err == nil {
		return inputErr
	}
	if first.Record > 1 {
		return &stream.Fault{Position: first, Line: first.Line, Offset: first.Offset, Err: errors.Join(errors.New("counting from here"), err)}
	}
	return err
}

func (l *tableLoad) note(warnings []*sqlmap.Error) {
	const most = 10
	for _, w := range warnings {
		if len(l.result.Warnings) < most && !slices.Contains(l.result.Warnings, w.Message) {
			l.result.Warnings = append(l.result.Warnings, w.Message)
		}
	}
}
