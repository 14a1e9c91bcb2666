package scan

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/mapping"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// ArrayCodecOf returns the codec of an array column.
func ArrayCodecOf(c *catalog.Column) *mapping.ArrayCodec {
	return mapping.NewArray(mapping.ArrayColumn{
		Field: c.Field, Type: c.Type, HasShape: c.Shape != nil, Nullable: !c.NotNull, EmptyIsNull: catalog.LacksEmptyValue(c.Type.Element()),
	})
}

// arrayReader reads one array column.
type arrayReader struct {
	column *catalog.Column
	codec  *mapping.ArrayCodec

	spans          []nucleus.Span
	places         []nucleus.Place
	values, shapes []fdt.Value
}

// read appends the array of each record or PE occurrence to v. An error about a
// value leaves v with the rows before that.
func (r *arrayReader) read(v *types.Vector, b *nucleus.Batch, holders []nucleus.Place) error {
	r.spans, r.shapes = resized(r.spans, len(holders)), resized(r.shapes, len(holders))
	if err := b.Spans(r.spans, r.column.Field, holders); err != nil {
		return err
	}
	r.places = r.places[:0]
	for _, span := range r.spans {
		for n := range span.Count {
			r.places = append(r.places, placeIn(span, n+1))
		}
	}
	r.values = resized(r.values, len(r.places))
	if err := b.Values(r.values, r.column.Field, r.places); err != nil {
		return err
	}
	if r.column.Shape != nil {
		if err := b.Values(r.shapes, r.column.Shape, holders); err != nil {
			return err
		}
	}
	rest := r.values
	for i, span := range r.spans {
		array, err := r.codec.Decode(rest[:span.Count], r.shapes[i])
		if err != nil {
			return err
		}
		v.Append(array)
		rest = rest[span.Count:]
	}
	return nil
}
