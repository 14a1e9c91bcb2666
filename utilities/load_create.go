package utilities

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/filekind"
	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/internal/tempfile"
	"github.com/invertadb/inverta/internal/textfile"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/csvfile"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/infer"
)

// tableName matches a table's name as SQL writes it, and captures its schema.
var tableName = lazy.Regexp(`^(?:([\pL_][\pL\pN_$#@]*|"(?:[^"]|"")+")\.)?([\pL_][\pL\pN_$#@]*|"(?:[^"]|"")+")$`)

// createTable makes a table for a CSV file and loads the file into it, or
// drops it again. It reads the input twice, from a temporary copy.
func createTable(ctx context.Context, store *adabas.Store, name string, in Input, options LoadOptions) (LoadResult, error) {
	if options.Replace || options.Merge {
		return LoadResult{}, errors.New("a new table has no rows to replace; leave out --create, or drop the table first")
	}
	qualified, err := qualify(name)
	if err != nil {
		return LoadResult{}, err
	}
	spool, err := tempfile.Create("", "create")
	if err != nil {
		return LoadResult{}, err
	}
	defer func() { _ = spool.Close() }() // the copy is of no use any more
	if _, err := io.Copy(spool, in.Reader); err != nil {
		return LoadResult{}, in.explain(err)
	}
	t := &newTable{name: in.Name, data: spool, options: options}
	columns, err := t.survey(ctx)
	if err != nil {
		return LoadResult{}, in.explain(err)
	}
	statement := "CREATE TABLE " + qualified + " (" + strings.Join(columns, ", ") + ")"
	return t.load(ctx, store, qualified, statement)
}

// qualify names the schema, since the default one depends on the SQL mode.
func qualify(name string) (string, error) {
	parts := tableName().FindStringSubmatch(name)
	switch {
	case parts == nil:
		return "", fmt.Errorf("%q is not a table's name; use letters, digits and _, or put it in double quotes", name)
	case parts[1] == "":
		return "dba." + name, nil
	}
	return name, nil
}

// newTable is a CSV file that can be read again and again, and what is known of it so far.
type newTable struct {
	name    string
	data    io.ReaderAt
	options LoadOptions
	header  []string // as the file has it
	doubts  []string // about the types chosen
}

func (t *newTable) open() (*source, error) {
	src, err := openLoad(Input{Name: t.name, Reader: io.NewSectionReader(t.data, 0, math.MaxInt64)}, t.options)
	if err == nil && src.options.Format != format.CSV {
		notCSV := fmt.Errorf("a table can be made only from CSV, and this is %s", src.options.Format)
		return nil, cmp.Or(filekind.Check(src.sample.Data), notCSV)
	}
	return src, err
}

// rows returns a reader that finds the header by the cells it is known to have.
func (t *newTable) rows() (*source, document.Reader, error) {
	src, err := t.open()
	if err != nil {
		return nil, nil, err
	}
	known := slices.Concat(t.header, strings.Split(t.options.Text.Columns, ","))
	rows, err := src.documents(csvfile.Schema{Check: func(name string) error {
		if !slices.ContainsFunc(known, func(k string) bool { return strings.EqualFold(k, name) }) {
			return errors.New("the header has no such name")
		}
		return nil
	}})
	return src, rows, err
}

// nameColumns settles the delimiter, the header and the names.
func (t *newTable) nameColumns() ([]string, error) {
	src, err := t.open()
	if err != nil {
		return nil, err
	}
	text, err := textfile.NewReader(src.data, src.options.Encoding)
	if err != nil {
		return nil, err
	}
	o := &t.options.Text
	heading, err := csvfile.ReadHeading(text, *o)
	if err != nil {
		return nil, err
	}
	names := infer.Names(heading.Cells)
	if o.Header == "" {
		if o.Header, err = guessHeader(heading.Cells, o.Columns); err != nil {
			return nil, err
		}
	}
	if o.Columns != "" {
		names = givenNames(o.Columns)
	} else if o.Header == format.NoHeader {
		names = infer.Names(make([]string, len(heading.Cells)))
	}
	if o.Header == format.WithHeader {
		t.header = heading.Cells
	}
	o.Delimiter, o.Columns = heading.Delimiter, strings.Join(names, ",")
	return slices.DeleteFunc(names, func(name string) bool { return name == "-" }), nil
}

// guessHeader says whether the first row names the columns, where that is beyond doubt.
func guessHeader(first []string, columns string) (format.Header, error) {
	switch isData := infer.LooksLikeData(first); {
	case columns == "" && !isData, slices.Equal(infer.Names(first), givenNames(columns)):
		return format.WithHeader, nil
	case columns != "" && isData:
		return format.NoHeader, nil
	}
	return "", errors.New("the first row may be the header or data; say which with --header yes or --header no")
}

// givenNames returns the names of option Columns, in which "-" leaves a column out.
func givenNames(columns string) []string {
	given := strings.Split(columns, ",")
	names := infer.Names(given)
	for i, name := range given {
		if strings.TrimSpace(name) == "-" {
			names[i] = "-"
		}
	}
	return names
}

// survey reads the rows that are to be loaded, and returns the definitions of their columns.
func (t *newTable) survey(ctx context.Context) ([]string, error) {
	names, err := t.nameColumns()
	if err != nil {
		return nil, err
	}
	_, rows, err := t.rows()
	if err != nil {
		return nil, err
	}
	table, span := infer.NewTable(len(names), t.options.Text), spanOf(t.options)
	var row document.Document
	for read := int64(0); read < span.last && ctx.Err() == nil; read++ {
		err := rows.Read(&row)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil && recoverable(err) == nil {
			return nil, err
		}
		if err != nil || read < span.skip {
			continue // the load itself reports a bad row
		}
		for i, cell := range row.Nodes[1:] {
			table.Add(i, cell.Text)
		}
	}
	t.options.Text.Decimal = table.Mark()
	t.doubts = table.Doubts(names)
	columns := table.Types()
	for i, name := range names {
		columns[i] = sqlmap.QuoteName(name) + " " + columns[i]
	}
	return columns, ctx.Err()
}

func (t *newTable) load(ctx context.Context, store *adabas.Store, name, statement string) (result LoadResult, err error) {
	db, err := beginSQL(ctx, store, "")
	if err != nil {
		return LoadResult{}, err
	}
	defer db.Close()
	if _, err := db.Table(name); err == nil {
		return LoadResult{}, fmt.Errorf("table %s exists already; leave out --create to add rows to it", name)
	}
	if _, err := db.Exec(ctx, statement); err != nil {
		return LoadResult{}, err
	}
	defer func() {
		if err != nil || t.options.DryRun {
			err = errors.Join(err, dropTable(context.WithoutCancel(ctx), db, name))
		}
	}()
	table, err := db.Table(name)
	if err != nil {
		return LoadResult{}, err
	}
	src, rows, err := t.rows()
	if err != nil {
		return LoadResult{}, err
	}
	result, err = loadRows(ctx, db, table, src, rows, t.options)
	result.Defined, result.Statement = true, statement
	result.Warnings = append(result.Warnings, t.doubts...)
	return result, Input{Name: t.name}.explain(err)
}

func dropTable(ctx context.Context, db *sqlmap.Session, name string) error {
	if _, err := db.Exec(ctx, "ROLLBACK"); err != nil {
		return err
	}
	_, err := db.Exec(ctx, "DROP TABLE "+name)
	return err
}
