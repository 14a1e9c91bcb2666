package utilities

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/export"
)

var exportKinds = map[sqlmap.Kind]export.Kind{
	sqlmap.Char: export.Char, sqlmap.Binary: export.Binary, sqlmap.Boolean: export.Boolean, sqlmap.SmallInt: export.SmallInt,
	sqlmap.Integer: export.Integer, sqlmap.BigInt: export.BigInt, sqlmap.Numeric: export.Decimal, sqlmap.Decimal: export.Decimal,
	sqlmap.Real: export.Real, sqlmap.Double: export.Double, sqlmap.Date: export.Date, sqlmap.Time: export.Time,
	sqlmap.Timestamp: export.Timestamp, sqlmap.Interval: export.Interval, sqlmap.VarChar: export.Text, sqlmap.Text: export.Text,
	sqlmap.Bytea: export.Binary, sqlmap.UUID: export.UUID, sqlmap.TimestampTZ: export.TimestampTZ, sqlmap.TimeTZ: export.TimeTZ,
}

func exportColumn(c sqlmap.Column) export.Column {
	if c.Kind == sqlmap.Binary {
		c.Length = (c.Length + 7) / 8
	}
	return export.Column{Name: c.Name, Kind: exportKinds[c.Kind], Type: c.Type, Length: c.Length, NotNull: c.NotNull, Precision: c.Precision, Scale: c.Scale}
}

// exportSource is where the tables of an export come from.
type exportSource struct {
	store   *adabas.Store
	db      *sqlmap.Session
	turn    sync.Mutex // of db, which serves one goroutine at a time, while rows are read
	options ExportOptions
	// view gives what SQL does not: the options of fields, and impossible dates.
	view       *nucleus.View
	viewProven bool // to show the state that db does

	dates []*badDates
	texts []*export.TextTreatment
}

// tables returns the chosen tables, each after its parent.
func (s *exportSource) tables(ctx context.Context) ([]*export.Table, error) {
	tables, err := s.untreatedTables(ctx)
	if err != nil {
		return nil, err
	}
	target := export.Target{Zeros: s.options.To != ToPostgres, Escapes: s.options.To == ToCSV}
	s.texts = make([]*export.TextTreatment, len(tables))
	for i, t := range tables {
		if s.texts[i], err = export.TreatText(t, target, s.options.Values.LowValues); err != nil {
			return nil, err
		}
	}
	return tables, nil
}

func (s *exportSource) warnings() (warnings []string) {
	for _, dates := range s.dates {
		warnings = append(warnings, dates.warnings()...)
	}
	for _, text := range s.texts {
		warnings = append(warnings, text.Warnings()...)
	}
	return warnings
}

func (s *exportSource) untreatedTables(ctx context.Context) ([]*export.Table, error) {
	db, options := s.db, s.options
	if options.Query != "" {
		t, err := s.queryToExport(ctx, cmp.Or(options.Name, "query"), options.Query)
		return []*export.Table{t}, err
	}
	chosen, err := chooseTables(db, s.store, options)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(chosen, func(a, b *sqlmap.Table) int { return a.Level - b.Level })
	tables, byName := make([]*export.Table, len(chosen)), make(map[string]*export.Table)
	for i, t := range chosen {
		tables[i] = s.tableToExport(ctx, t)
		if err := s.consultFile(ctx, t, tables[i]); err != nil {
			return nil, err
		}
		tables[i].Parent, byName[t.SQL()] = byName[t.Parent], tables[i]
	}
	for i, t := range chosen {
		for _, k := range t.Constraints {
			if parent := byName[k.References]; parent != nil {
				tables[i].ForeignKeys = append(tables[i].ForeignKeys, export.ForeignKey{Columns: k.Columns, References: parent, Key: k.Key})
			}
		}
	}
	return tables, nil
}

func chooseTables(db *sqlmap.Session, store *adabas.Store, options ExportOptions) ([]*sqlmap.Table, error) {
	if options.Table != "" {
		t, err := db.Table(options.Table)
		return []*sqlmap.Table{t}, err
	}
	all, err := db.Tables()
	if err != nil {
		return nil, err
	}
	if !options.File.IsSet() {
		schema := cmp.Or(options.Schema, "dba")
		if all = slices.DeleteFunc(all, func(t *sqlmap.Table) bool { return t.View || !strings.EqualFold(t.Schema, schema) }); len(all) == 0 {
			return nil, fmt.Errorf("schema %s has no table", schema)
		}
		return all, nil
	}
	file, err := OpenFile(store, options.File)
	if err != nil {
		return nil, err
	}
	d := file.Definition()
	all = slices.DeleteFunc(all, func(t *sqlmap.Table) bool { return t.Database != d.Database || t.File != d.Number })
	if generated := func(t *sqlmap.Table) bool { return t.Generated }; slices.ContainsFunc(all, generated) {
		return slices.DeleteFunc(all, func(t *sqlmap.Table) bool { return !generated(t) }), nil
	} else if len(all) == 0 {
		return nil, fmt.Errorf("no table shows %v", file)
	}
	return all, nil
}

func (s *exportSource) tableToExport(ctx context.Context, t *sqlmap.Table) *export.Table {
	out := &export.Table{Name: t.Name}
	for _, c := range t.Columns {
		column := exportColumn(c.Column)
		column.Placing = t.Level > 0 && (c.Level < t.Level || c.ShortName == "")
		out.Columns = append(out.Columns, column)
	}
	var keys [][]string
	for _, k := range t.Constraints {
		switch k.Kind {
		case "PRIMARY KEY":
			out.PrimaryKey, keys = k.Columns, append(keys, k.Columns)
		case "UNIQUE":
			out.Unique, keys = append(out.Unique, k.Columns), append(keys, k.Columns)
		}
	}
	for _, x := range t.Indexes {
		if !slices.ContainsFunc(keys, func(key []string) bool { return slices.Equal(key, x.Columns) }) {
			out.Indexes, keys = append(out.Indexes, x.Columns), append(keys, x.Columns)
		}
	}
	out.Open = func(addressed bool) (export.Rows, error) {
		query := "SELECT * FROM " + t.SQL()
		if addressed {
			query = addressedQuery(t, "*")
		}
		return s.openRows(ctx, query)
	}
	return out
}

// addressedQuery selects some columns and then the address, in the order of that.
func addressedQuery(t *sqlmap.Table, columns string) string {
	seqnos := []string{"SEQNO(0)", "SEQNO(1)", "SEQNO(2)"}[:t.Level+1]
	return fmt.Sprintf("SELECT %[1]s, %[2]s FROM %[3]s ORDER BY %[2]s", columns, strings.Join(seqnos, ", "), t.SQL())
}

// consultFile adds to an exported table what only its file can tell.
func (s *exportSource) consultFile(ctx context.Context, t *sqlmap.Table, out *export.Table) error {
	if t.File == 0 {
		return nil
	}
	file, err := s.view.File(t.Database, t.File)
	if err != nil {
		return err
	}
	for i, c := range t.Columns {
		if f := file.Table.Short(c.ShortName); f != nil {
			out.Columns[i].Bytes, out.Columns[i].KeepsEmpty = f.Has(fdt.NV), f.Has(fdt.NC)
		}
	}
	if treatment := s.options.Values.BadDates; !t.Generated || treatment != format.Keep && treatment != format.Empty {
		return nil
	}
	reader, err := s.view.Reader(file)
	if err != nil {
		return err
	}
	dates, err := findBadDates(ctx, t, out, reader, s.options)
	if err != nil || len(dates.columns) == 0 {
		return err
	}
	s.dates = append(s.dates, dates)
	columns := slices.Repeat([]string{"CAST(NULL AS INTEGER)"}, len(out.Columns))
	for i, c := range t.Columns {
		if !dates.treats(i) {
			columns[i] = sqlmap.QuoteName(c.Name)
		}
	}
	out.Open = func(bool) (export.Rows, error) {
		rows, err := s.openRows(ctx, addressedQuery(t, strings.Join(columns, ", ")))
		if err != nil {
			return nil, err
		}
		if err := s.proveView(); err != nil {
			return nil, errors.Join(err, rows.Close())
		}
		return dates.fill(rows), nil
	}
	return nil
}

// proveView checks that the view, which is older than the snapshot of the SQL
// session, has the same records: it does if it is still the latest after a query.
func (s *exportSource) proveView() error {
	if s.viewProven {
		return nil
	}
	latest, err := nucleusOf(s.store).View()
	if err != nil {
		return err
	}
	defer latest.Close()
	s.viewProven = latest.SameCommit(s.view)
	if !s.viewProven {
		return errors.New("the store changed while the export was looking for impossible dates; export it when nothing writes")
	}
	return nil
}

func (s *exportSource) queryToExport(ctx context.Context, name, query string) (*export.Table, error) {
	result, err := s.db.Run(ctx, query)
	if err != nil {
		return nil, err
	}
	defer result.Close()
	t := &export.Table{Name: name}
	for _, c := range result.Columns() {
		if slices.ContainsFunc(t.Columns, func(other export.Column) bool { return other.Name == c.Name }) {
			return nil, fmt.Errorf("the query has two columns named %s; give each a name of its own with AS", c.Name)
		}
		t.Columns = append(t.Columns, exportColumn(c))
	}
	if result.Command() != "SELECT" {
		return nil, fmt.Errorf("--query needs a SELECT, not %s", result.Command())
	}
	t.Open = func(bool) (export.Rows, error) { return s.openRows(ctx, query) }
	return t, nil
}
