package scan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/mapping"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Column is a column of a table, a SEQNO, or one of the hidden columns.
type Column = logical.ScanColumn

// The sources of the hidden columns, which tell a [Walk] the places of a row's
// record and PE occurrence in the batch that [Records] has read.
var (
	Record     = &catalog.Column{Name: "record", Type: types.BigIntType}
	Occurrence = &catalog.Column{Name: "occurrence", Type: types.BigIntType, Level: 1}
)

// CodecOf returns the codec of a column that shows a field.
func CodecOf(c *catalog.Column) *mapping.Codec { return mapping.New(c.Field, c.Type, c.EmptyIsNull) }

// origin says where a row keeps the value of a column.
type origin uint8

const (
	inRecord origin = iota
	inOccurrence
	inList
	isISN
	isPE
	isMU
	isRecord
	isOccurrence
)

func originOf(table *catalog.Table, c *catalog.Column) origin {
	switch {
	case c == Record:
		return isRecord
	case c == Occurrence:
		return isOccurrence
	case c.IsSeqno() && c.Level == 0:
		return isISN
	case c.IsSeqno() && c.Level == 1 && table.Group != nil:
		return isPE
	case c.IsSeqno():
		return isMU
	case c.IsList():
		return inList
	case c.Field.Periodic() != nil && c.Rotated.PE == 0:
		return inOccurrence
	}
	return inRecord
}

// columnReader decodes some columns for the rows of a table, a column at a time.
type columnReader struct {
	table   *catalog.Table
	columns []readColumn // by slot, in which order a record in a block is read fastest
	rotator rotator
	values  []fdt.Value
}

type readColumn struct {
	source *catalog.Column
	origin origin
	vector int
	list   int // among the table's lists
	codec  *mapping.Codec
	arrays *arrayReader // in place of codec
}

func (c readColumn) slot() int {
	if c.origin > inList {
		return 0
	}
	return c.source.Field.Slot()
}

func newColumnReader(table *catalog.Table, columns []Column) *columnReader {
	r := &columnReader{table: table, columns: make([]readColumn, len(columns))}
	for i, column := range columns {
		c := readColumn{source: column.Source, origin: originOf(table, column.Source), vector: i}
		if c.source.IsArray() {
			c.arrays = &arrayReader{column: c.source, codec: ArrayCodecOf(c.source)}
		} else if c.origin <= inList {
			c.codec = CodecOf(c.source)
		}
		if c.origin == inList {
			c.list = slices.IndexFunc(listColumns(table), c.source.SameSource)
		}
		r.columns[i] = c
	}
	slices.SortStableFunc(r.columns, func(a, b readColumn) int { return cmp.Compare(a.slot(), b.slot()) })
	return r
}

// read replaces the contents of the vectors, one for each column.
func (r *columnReader) read(env *expr.Env, vectors []*types.Vector, b *nucleus.Batch, rows *rows) error {
	for i := range r.columns {
		c := &r.columns[i]
		v := vectors[c.vector]
		v.Reset()
		if c.origin > inList {
			rows.readPlace(v, c.origin, b)
			continue
		}
		places, err := r.placesOf(c, b, rows)
		if err != nil {
			return err
		}
		if err := r.decode(v, c, b, places, rows); err != nil {
			return err
		}
		env.ShowInZone(v)
	}
	return nil
}

func (r *columnReader) placesOf(c *readColumn, b *nucleus.Batch, rows *rows) ([]nucleus.Place, error) {
	if c.origin == inList {
		return rows.lists[c.list], nil
	}
	holders, err := r.rotator.holders(b, c.source, rows)
	if err != nil || c.source.Rotated.MU == 0 {
		return holders, err
	}
	return r.rotator.nth(b, c.source.Field, holders, c.source.Rotated.MU)
}

func (r *columnReader) decode(v *types.Vector, c *readColumn, b *nucleus.Batch, places []nucleus.Place, rows *rows) error {
	if c.arrays != nil {
		if err := c.arrays.read(v, b, places); err != nil {
			return r.locate(err, b, rows, v.Len())
		}
		return nil
	}
	field := c.source.Field
	if c.codec.TakesNumbers() {
		numbers, absent := c.codec.PrepareNumbers(v, len(places))
		fits, err := b.Numbers(numbers, absent, field, places)
		if err != nil || fits && c.codec.FinishNumbers(v) {
			return err
		}
		v.Reset()
	}
	r.values = resized(r.values, len(places))
	if err := b.Values(r.values, field, places); err != nil {
		return err
	}
	if bad, err := c.codec.Append(v, r.values); err != nil {
		return r.locate(err, b, rows, bad)
	}
	return nil
}

// locate names the record of a row in an error.
func (r *columnReader) locate(err error, b *nucleus.Batch, rows *rows, row int) error {
	located := *sqlerr.From(err)
	located.Message = fmt.Sprintf("table %s, ISN %d: %s", r.table.Name, b.ISN(rows.records()[row]), located.Message)
	return &located
}

// rotator finds the fixed occurrences of rotated columns. What it returns is
// valid until its next call, to which it may be passed.
type rotator struct {
	spans  []nucleus.Span
	places []nucleus.Place
}

// holders returns the records or the PE occurrences in which rows have a column's field.
func (r *rotator) holders(b *nucleus.Batch, c *catalog.Column, rows *rows) ([]nucleus.Place, error) {
	switch {
	case c.Rotated.PE > 0:
		return r.nth(b, c.Field.Periodic(), rows.records(), c.Rotated.PE)
	case c.Field.Periodic() != nil:
		return rows.occurrences, nil
	}
	return rows.records(), nil
}

// nth returns the place of an occurrence of an MU field or PE group in each holder.
func (r *rotator) nth(b *nucleus.Batch, f *fdt.Field, holders []nucleus.Place, n int) ([]nucleus.Place, error) {
	r.spans = resized(r.spans, len(holders))
	if err := b.Spans(r.spans, f, holders); err != nil {
		return nil, err
	}
	r.places = resized(r.places, len(holders))
	for i, span := range r.spans {
		r.places[i] = placeIn(span, n)
	}
	return r.places, nil
}

// placeIn returns the place of an occurrence, counting from 1.
func placeIn(span nucleus.Span, n int) nucleus.Place {
	if n < 1 || n > span.Count {
		return nucleus.Nowhere
	}
	return span.First + nucleus.Place(n-1)
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func outputOf(columns []Column) []*expr.Column {
	output := make([]*expr.Column, len(columns))
	for i, c := range columns {
		output[i] = c.Column
	}
	return output
}

// pickVectors returns the vectors of the wanted columns, out of those of a layout.
func pickVectors(wanted []*expr.Column, layout []expr.ColumnID, vectors []*types.Vector) []*types.Vector {
	picked := make([]*types.Vector, len(wanted))
	for i, c := range wanted {
		picked[i] = vectors[slices.Index(layout, c.ID)]
	}
	return picked
}
