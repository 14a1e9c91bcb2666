package utilities

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/export"
)

// ExportTarget is the form of an export.
type ExportTarget string

// The targets.
const (
	ToParquet  ExportTarget = "parquet"  // a directory of parts for each table
	ToCSV      ExportTarget = "csv"      // a file for each table
	ToPostgres ExportTarget = "postgres" // one script for psql
)

// DefaultPartRows is the default of [ExportOptions.PartRows].
const DefaultPartRows = 250_000

// ExportOptions say what to export, and how. At most one of File, Schema, Table
// and Query may be set; with none, the schema dba is exported.
type ExportOptions struct {
	To ExportTarget

	File   FileRef // its generated tables
	Schema string  // all its tables
	Table  string  // one table or view, as SQL names it
	Query  string
	// Name is that of the table which holds the result of Query; by default "query".
	Name string

	Nested      bool  // Parquet: subtables become lists in their master's rows
	PartRows    int64 // Parquet: the most rows in one part
	FormulaSafe bool  // CSV: see format.TextOptions
	Replace     bool  // take the place of an earlier export in the directory

	// Values say what becomes of low-values and of impossible dates and times. By
	// default each is kept where the target can hold it as it is, and else an error.
	Values format.ValueOptions
}

// Check reports options that are unknown or do not go together.
func (o ExportOptions) Check() error {
	sources := 0
	for _, set := range []bool{o.File.IsSet(), o.Schema != "", o.Table != "", o.Query != ""} {
		if set {
			sources++
		}
	}
	switch {
	case o.To != ToParquet && o.To != ToCSV && o.To != ToPostgres:
		return fmt.Errorf("unknown target %q; use one of parquet, csv, postgres", o.To)
	case sources > 1:
		return errors.New("give only one of --file, --schema, --table and --query")
	case o.PartRows < 0:
		return errors.New("--part-rows cannot be negative")
	case o.To != ToParquet && (o.Nested || o.PartRows != 0):
		return errors.New("--nested and --part-rows need --to parquet")
	case o.Nested && (o.Table != "" || o.Query != ""):
		return errors.New("--nested needs a file or a schema")
	case o.To != ToCSV && o.FormulaSafe:
		return errors.New("--formula-safe needs --to csv")
	case o.Name != "" && o.Query == "":
		return errors.New("--name needs --query")
	}
	return o.Values.Check()
}

// ExportResult says what an export wrote. Its manifest.json has more.
type ExportResult struct {
	Tables   []ExportedTable
	Warnings []string
}

// ExportedTable is one table of an export.
type ExportedTable struct {
	Name  string
	Rows  int64
	Files []string // relative to the export's directory
}

// Export writes SQL tables into a directory for other systems to read, with a
// manifest of their row counts and column sums. If it fails, the directory
// stays as it was.
func Export(ctx context.Context, store *adabas.Store, dir string, options ExportOptions) (result ExportResult, err error) {
	if err := options.Check(); err != nil {
		return result, err
	}
	view, err := nucleusOf(store).View()
	if err != nil {
		return result, err
	}
	defer view.Close()
	db, err := beginSQL(ctx, store, "ISOLATION LEVEL REPEATABLE READ, READ ONLY")
	if err != nil {
		return result, err
	}
	defer db.Close()
	source := &exportSource{store: store, db: db, view: view, options: options}
	tables, err := source.tables(ctx)
	if err != nil {
		return result, withDateAdvice(err, options)
	}
	out, err := export.NewDirectory(dir, string(options.To), options.Replace)
	if err != nil {
		return result, err
	}
	defer func() { err = errors.Join(err, out.Close()) }()
	switch options.To {
	case ToParquet:
		err = export.Parquet(out, tables, options.Nested, cmp.Or(options.PartRows, DefaultPartRows))
	case ToCSV:
		err = export.CSV(out, tables, options.FormulaSafe)
	case ToPostgres:
		err = export.Postgres(out, tables)
	}
	if err != nil {
		return result, withDateAdvice(err, options)
	}
	for _, t := range out.Manifest.Tables {
		result.Tables = append(result.Tables, ExportedTable{t.Name, t.Rows, t.Files})
	}
	err = out.Commit()
	result.Warnings = append(source.warnings(), out.Warnings...)
	return result, err
}
