package profile

import (
	"slices"
	"sync"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// sharedBatch is some records from which several goroutines take columns.
type sharedBatch struct {
	most int       // records at a time
	isns []isn.ISN // of each record

	mu    sync.Mutex
	batch nucleus.Batch
}

// newSharedBatch returns a small batch for a file with large objects, since all
// its records are in memory at once.
func newSharedBatch(table *fdt.Table) *sharedBatch {
	const few, many = 8, 2048
	if slices.ContainsFunc(table.Elementary(), func(f *fdt.Field) bool { return f.Has(fdt.LB) }) {
		return &sharedBatch{most: few}
	}
	return &sharedBatch{most: many}
}

// fill replaces the records by the next ones of a cursor. At the end there are none.
func (b *sharedBatch) fill(cursor *nucleus.Cursor) error {
	err := cursor.NextBatch(&b.batch, b.most)
	b.isns = b.isns[:0]
	for _, place := range b.batch.Records {
		b.isns = append(b.isns, b.batch.ISN(place))
	}
	return err
}

// column is what a batch has of one field, in the order of the records and their occurrences.
type column struct {
	// owners has, for each value or each occurrence of a PE group, the position of its record.
	owners []int32
	values []fdt.Value // nil where absent; a PE group has none
	// mostOccurrences is as in [Field].
	mostOccurrences int

	places  []nucleus.Place
	spans   []nucleus.Span
	holders []int32
}

// read replaces the contents of the column.
func (c *column) read(from *sharedBatch, f *fdt.Field) error {
	from.mu.Lock()
	defer from.mu.Unlock()
	b := &from.batch
	defer b.Forget(b.Mark())

	c.places = append(c.places[:0], b.Records...)
	c.owners, c.values, c.mostOccurrences = c.owners[:0], c.values[:0], 0
	for i := range c.places {
		c.owners = append(c.owners, int32(i))
	}
	if f.IsGroup() {
		return c.descend(b, f)
	}
	if group := f.Periodic(); group != nil {
		if err := c.descend(b, group); err != nil {
			return err
		}
	}
	if f.Has(fdt.MU) {
		if err := c.descend(b, f); err != nil {
			return err
		}
	}
	c.values = resized(c.values, len(c.places))
	return b.Values(c.values, f, c.places)
}

// descend replaces each place by those of the occurrences that a PE group or an MU field has there.
func (c *column) descend(b *nucleus.Batch, f *fdt.Field) error {
	c.spans = resized(c.spans, len(c.places))
	if err := b.Spans(c.spans, f, c.places); err != nil {
		return err
	}
	c.holders, c.owners = c.owners, c.holders[:0]
	c.places, c.mostOccurrences = c.places[:0], 0
	for i, span := range c.spans {
		c.mostOccurrences = max(c.mostOccurrences, span.Count)
		for n := range span.Count {
			c.places = append(c.places, span.First+nucleus.Place(n))
			c.owners = append(c.owners, c.holders[i])
		}
	}
	return nil
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
