package scan

import (
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// rows is the places of some rows of a table in a batch.
type rows struct {
	// Row i lies in the record holders[parents[i]], or in holders[i] if parents is nil.
	holders []nucleus.Place
	parents []int32

	occurrences []nucleus.Place   // if the table has a PE group
	pe, mu      []int32           // the numbers of the occurrence and of the values
	lists       [][]nucleus.Place // for each of the table's listColumns

	gathered []nucleus.Place // what records has returned; empty until then
}

func (r *rows) len() int {
	if r.parents == nil {
		return len(r.holders)
	}
	return len(r.parents)
}

// records returns the place of each row's record.
func (r *rows) records() []nucleus.Place {
	if r.parents == nil {
		return r.holders
	}
	if len(r.gathered) == 0 {
		r.gathered = gathered(r.gathered, r.holders, r.parents)
	}
	return r.gathered
}

func gathered[T any](dst, from []T, positions []int32) []T {
	dst = resized(dst, len(positions))
	for i, at := range positions {
		dst[i] = from[at]
	}
	return dst
}

// readPlace fills v with a SEQNO or a hidden column.
func (r *rows) readPlace(v *types.Vector, from origin, b *nucleus.Batch) {
	v.Resize(r.len())
	switch from {
	case isISN:
		for i, p := range r.records() {
			v.Ints[i] = int64(b.ISN(p))
		}
	case isPE:
		convert(v.Ints, r.pe)
	case isMU:
		convert(v.Ints, r.mu)
	case isRecord:
		convert(v.Ints, r.records())
	default:
		convert(v.Ints, r.occurrences)
	}
}

func convert[To, From ~int32 | ~int64](dst []To, from []From) {
	for i, n := range from {
		dst[i] = To(n)
	}
}

// listColumns returns the columns of a table whose MU values make its rows.
func listColumns(table *catalog.Table) []*catalog.Column {
	return slices.DeleteFunc(slices.Clone(table.Columns), func(c *catalog.Column) bool {
		return originOf(table, c) != inList
	})
}

// expander finds the rows that a table has inside records or PE occurrences.
// What it returns is valid until its next call.
type expander struct {
	table   *catalog.Table
	columns []*catalog.Column // of listColumns
	rotator rotator

	groupSpans []nucleus.Span
	listSpans  [][]nucleus.Span
	inGroup    rows
	inLists    rows
	positions  []int32
}

func newExpander(table *catalog.Table) *expander {
	columns := listColumns(table)
	return &expander{
		table:     table,
		columns:   columns,
		listSpans: make([][]nucleus.Span, len(columns)),
		inGroup:   rows{parents: []int32{}},
		inLists:   rows{parents: []int32{}, lists: make([][]nucleus.Place, len(columns))},
	}
}

// expand takes rows without parents, which are occurrences if they have any and
// otherwise records. In the result, parents are positions among them.
func (e *expander) expand(b *nucleus.Batch, from *rows) (_ *rows, err error) {
	if e.table.Group != nil && from.occurrences == nil {
		if from, err = e.occurrences(b, from); err != nil {
			return nil, err
		}
	}
	if len(e.columns) > 0 {
		return e.values(b, from)
	}
	if from.parents == nil {
		e.positions = resized(e.positions, from.len())[:0]
		for i, holder := range from.holders {
			if holder != nucleus.Nowhere {
				e.positions = append(e.positions, int32(i))
			}
		}
		if from.occurrences != nil {
			from.occurrences = gathered(from.occurrences, from.occurrences, e.positions)
			from.pe = gathered(from.pe, from.pe, e.positions)
		}
		from.parents = e.positions
	}
	return from, nil
}

// occurrences returns a row for each occurrence of the table's PE group.
func (e *expander) occurrences(b *nucleus.Batch, from *rows) (*rows, error) {
	e.groupSpans = resized(e.groupSpans, from.len())
	if err := b.Spans(e.groupSpans, e.table.Group, from.holders); err != nil {
		return nil, err
	}
	r := &e.inGroup
	r.holders, r.gathered = from.holders, r.gathered[:0]
	r.parents, r.pe = spread(r.parents, r.pe, e.groupSpans)
	r.occurrences = resized(r.occurrences, len(r.parents))
	for i, parent := range r.parents {
		r.occurrences[i] = e.groupSpans[parent].First + nucleus.Place(r.pe[i]-1)
	}
	return r, nil
}

// spread returns, for each occurrence in some spans, its span's position and its own number.
func spread(parents, numbers []int32, spans []nucleus.Span) (_, _ []int32) {
	// Most spans are short, and their lengths cannot be guessed. So a few entries
	// are written for each in any case, and the next span overwrites the excess.
	const few = 4
	total := 0
	for _, span := range spans {
		total += span.Count
	}
	parents, numbers = resized(parents, total+few), resized(numbers, total+few)
	at := 0
	for i, span := range spans {
		parent := int32(i)
		*(*[few]int32)(parents[at:]) = [few]int32{parent, parent, parent, parent}
		*(*[few]int32)(numbers[at:]) = [few]int32{1, 2, 3, 4}
		for n := few; n < span.Count; n++ {
			parents[at+n], numbers[at+n] = parent, int32(n+1)
		}
		at += span.Count
	}
	return parents[:total], numbers[:total]
}

// values returns a row for each position of the longest of the parallel MU fields.
func (e *expander) values(b *nucleus.Batch, from *rows) (*rows, error) {
	for i, c := range e.columns {
		holders, err := e.rotator.holders(b, c, from)
		if err != nil {
			return nil, err
		}
		e.listSpans[i] = resized(e.listSpans[i], len(holders))
		if err := b.Spans(e.listSpans[i], c.Field, holders); err != nil {
			return nil, err
		}
	}
	longest := append(e.groupSpans[:0], e.listSpans[0]...)
	for _, spans := range e.listSpans[1:] {
		for i, span := range spans {
			longest[i].Count = max(longest[i].Count, span.Count)
		}
	}
	r := &e.inLists
	e.groupSpans, r.holders, r.gathered = longest, from.holders, r.gathered[:0]
	e.positions, r.mu = spread(e.positions, r.mu, longest)
	for k, spans := range e.listSpans {
		r.lists[k] = resized(r.lists[k], len(e.positions))
		for i, at := range e.positions {
			r.lists[k][i] = placeIn(spans[at], int(r.mu[i]))
		}
	}
	if e.table.Group != nil {
		r.occurrences = gathered(r.occurrences, from.occurrences, e.positions)
		r.pe = gathered(r.pe, from.pe, e.positions)
	}
	if from.parents == nil {
		r.parents = append(r.parents[:0], e.positions...)
	} else {
		r.parents = gathered(r.parents, from.parents, e.positions)
	}
	return r, nil
}
