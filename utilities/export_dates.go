package utilities

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/columnar"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/export"
)

// badDates gets the impossible dates and times of a generated table into an
// export. SQL cannot read a column that has one, so such a column is taken from
// the records.
type badDates struct {
	table   *export.Table
	file    nucleus.Reader
	columns []dateColumn
	// inPlace puts the number of a kept value in its own cell, which CSV allows.
	inPlace bool
}

type dateColumn struct {
	field  *fdt.Field
	index  int
	beside int   // the index of the column for the numbers, or 0
	count  int64 // of the bad values in the last reading
}

// findBadDates returns the columns of a table that need treating, and gives the
// exported table what they need.
func findBadDates(ctx context.Context, t *sqlmap.Table, out *export.Table, file nucleus.Reader, options ExportOptions) (*badDates, error) {
	keep := options.Values.BadDates == format.Keep
	b := &badDates{table: out, file: file, inPlace: keep && options.To == ToCSV}
	for i, c := range t.Columns {
		f := file.File().Table.Short(c.ShortName)
		if f == nil || f.Calendar() == "" || f.Mask != "" {
			continue
		}
		found, err := hasBadDate(ctx, file, f)
		if err != nil {
			return nil, err
		}
		if !found {
			continue
		}
		column := dateColumn{field: f, index: i}
		out.Columns[i].NotNull = false
		if keep && !b.inPlace {
			column.beside = len(out.Columns)
			out.Columns = append(out.Columns, numberColumn(out, c.Name+"_stored"))
		}
		b.columns = append(b.columns, column)
	}
	return b, nil
}

func numberColumn(t *export.Table, name string) export.Column {
	const digits = 29 // of the longest P or U field
	for slices.ContainsFunc(t.Columns, func(c export.Column) bool { return c.Name == name }) {
		name += "_"
	}
	return export.Column{Name: name, Kind: export.Decimal, Type: fmt.Sprintf("DECIMAL(%d,0)", digits), Precision: digits}
}

func hasBadDate(ctx context.Context, file nucleus.Reader, f *fdt.Field) (bool, error) {
	cursor := file.Scan(nucleus.Scan{Fields: []*fdt.Field{f}})
	for ctx.Err() == nil && cursor.Next() {
		for _, v := range cursor.Record().Values(f) {
			if _, err := f.Time(v); err != nil {
				return true, nil
			}
		}
	}
	return false, cmp.Or(cursor.Err(), ctx.Err())
}

func (b *badDates) treats(index int) bool {
	return slices.ContainsFunc(b.columns, func(c dateColumn) bool { return c.index == index })
}

// fill wraps rows that have their address, and nothing in the treated columns.
func (b *badDates) fill(rows export.Rows) export.Rows {
	for i := range b.columns {
		b.columns[i].count = 0
	}
	return &datedRows{Rows: rows, dates: b}
}

func (b *badDates) warnings() (warnings []string) {
	for _, c := range b.columns {
		what := "an impossible date or time is written as NULL"
		switch {
		case b.inPlace:
			what = "an impossible date or time is written as its stored number"
		case c.beside > 0:
			what += ", with its number in column " + b.table.Columns[c.beside].Name
		}
		name := fmt.Sprintf("column %s of %s", b.table.Columns[c.index].Name, b.table.Name)
		warnings = export.AppendCounted(warnings, name, c.count, what)
	}
	return warnings
}

type datedRows struct {
	export.Rows
	dates  *badDates
	id     isn.ISN
	record fdt.Compressed
}

func (r *datedRows) Next() (*columnar.Batch, error) {
	b, err := r.Rows.Next()
	if err != nil {
		return nil, err
	}
	for _, c := range r.dates.columns {
		b.Columns[c.index].Reset(columnar.Spelt, b.Len)
		if c.beside > 0 {
			b.Columns[c.beside].Reset(columnar.Spelt, b.Len)
		}
	}
	for row := range b.Len {
		if err := r.fillRow(b, row); err != nil {
			return nil, err
		}
	}
	return b, nil
}

func (r *datedRows) fillRow(b *columnar.Batch, row int) (err error) {
	address := b.Columns[len(r.dates.table.Columns):]
	if id := isn.ISN(address[0].Ints[row]); id != r.id {
		r.id = id
		if r.record, err = r.dates.file.Read(id); err != nil {
			return err
		}
	}
	for i := range r.dates.columns {
		c := &r.dates.columns[i]
		v, _ := r.record.Value(c.field, placeOf(c.field, address, row))
		_, bad := c.field.Time(v)
		switch {
		case v.IsEmpty():
		case bad == nil || r.dates.inPlace:
			b.Columns[c.index].SetText(row, c.field.Text(v))
		case c.beside > 0:
			b.Columns[c.beside].SetText(row, c.field.Text(v))
		}
		if bad != nil {
			c.count++
		}
	}
	return nil
}

// placeOf returns the value of a field that belongs to a row, given the columns of its address.
func placeOf(f *fdt.Field, address []columnar.Vector, row int) (at fdt.At) {
	if f.Periodic() != nil {
		at.PE = int(address[1].Ints[row])
	}
	if f.Has(fdt.MU) {
		at.MU = int(address[len(address)-1].Ints[row])
	}
	return at
}

// withDateAdvice names the way past an error that may be for an impossible date.
func withDateAdvice(err error, options ExportOptions) error {
	const datetimeOverflow = "22008"
	switch e, ok := errors.AsType[*sqlmap.Error](err); {
	case !ok || e.SQLState() != datetimeOverflow || options.Values.BadDates == format.Reject:
		return err
	case options.Values.BadDates == "" && options.Query == "":
		return fmt.Errorf("%w\n--bad-dates empty exports an impossible date or time as NULL, and --bad-dates keep as its number", err)
	}
	return fmt.Errorf("%w\nimpossible dates and times can be exported from the generated tables of a file, with --file and --bad-dates", err)
}
