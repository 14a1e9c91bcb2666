package browse

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap"
)

// This file answers from inverted lists, and reads no record.

// A descriptor makes a facet if it has few values, and they repeat.
const (
	mostFacets      = 8
	mostFacetValues = 500
)

// Facet is the values that a descriptor has in some records, the commonest first.
type Facet struct {
	Column *Column
	Counts []Count
}

// Count is the number of records that have a value.
type Count struct {
	Value   Value `json:"value"`
	Records int   `json:"count"`
}

// Filter returns the one that selects the records of a count.
func (f Facet) Filter(count Count) Filter {
	if count.Value.Null {
		return Filter{Column: f.Column, Operator: Empty, Value: "1"}
	}
	if count.Value.Problem != "" {
		return Filter{Column: f.Column, Operator: Stored, Value: count.Value.Text}
	}
	return Filter{Column: f.Column, Value: count.Value.Text}
}

// countFacets counts among total records, which are all of the file if among is nil.
func countFacets(ctx context.Context, reader nucleus.Reader, f *File, among *isn.Set, total int) (facets []Facet, _ error) {
	for _, c := range f.Columns {
		if len(facets) == mostFacets || total == 0 {
			break
		}
		// Equal intervals can be apart in their list, as 1 mon and 30 days are.
		if !c.Listed() || c.Unique() || c.Kind == Float || c.source.Kind == string(sqlmap.Interval) {
			continue
		}
		keys, err := reader.KeyRange(nucleus.Order{Descriptor: c.Field()})
		if err != nil {
			return nil, err
		}
		size, err := reader.Estimate(c.Field(), keys)
		if err != nil {
			return nil, err
		}
		if size.Values == 0 || size.Values > mostFacetValues || 2*size.Values > size.Entries {
			continue
		}
		counts, err := countValues(ctx, reader, c, among, total)
		if err != nil {
			return nil, err
		}
		if counts != nil {
			facets = append(facets, Facet{Column: c, Counts: counts})
		}
	}
	return facets, nil
}

func countValues(ctx context.Context, reader nucleus.Reader, c *Column, among *isn.Set, total int) (counts []Count, _ error) {
	list, err := reader.Values(nucleus.Order{Descriptor: c.Field()})
	if err != nil {
		return nil, err
	}
	without := total
	for ctx.Err() == nil && list.Next() {
		var n int
		if among == nil {
			n = list.Count()
		} else {
			n = among.IntersectionLen(list.ISNs())
		}
		v := c.value(list.Value(), true)
		if n == 0 || v.IsEmpty() {
			continue
		}
		without -= n
		if v.Problem == "" || c.isNatural() {
			counts = append(counts, Count{Value: v, Records: n})
		}
	}
	if without > 0 && !c.Field().Has(fdt.MU) && !c.Repeats() {
		unlisted := c.value(nil, false) // zero, if the list suppresses that and the column shows it
		unlisted.Null = unlisted.IsEmpty()
		counts = append(counts, Count{Value: unlisted, Records: without})
	}
	slices.SortStableFunc(counts, func(a, b Count) int { return b.Records - a.Records })
	return counts, cmp.Or(ctx.Err(), list.Err())
}

// Suggest returns the first values of a descriptor that [Starts] would find.
func (v *Visit) Suggest(f *File, c *Column, start string, most int) (counts []Count, _ error) {
	if !c.Listed() || c.Kind != Text {
		return nil, Invalid("%s is not a descriptor of text", c.Label)
	}
	reader, err := v.view.Reader(f.stored)
	if err != nil {
		return nil, err
	}
	for _, spelling := range spellings(start) {
		from := &nucleus.Bound{Value: fdt.TrimBlanks([]byte(spelling))}
		list, err := reader.Values(nucleus.Order{Descriptor: c.Field(), Range: nucleus.Range{Low: from}})
		if err != nil {
			return nil, err
		}
		for len(counts) < most && list.Next() {
			stored := list.Value()
			if bytes.Equal(stored, from.Value) && len(stored) < len(spelling) || stored.IsEmpty() {
				continue
			}
			if !bytes.HasPrefix(stored, []byte(spelling)) {
				break
			}
			counts = append(counts, Count{Value: c.value(stored, true), Records: list.Count()})
		}
		if err := list.Err(); err != nil {
			return nil, err
		}
	}
	return counts, nil
}
