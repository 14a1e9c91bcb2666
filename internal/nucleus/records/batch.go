package records

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
)

// Place is where a [Batch] has a record, a PE occurrence or a value of an MU
// field. The upper half names a segment of the batch, or is one of the two below.
type Place = segment.Place

// Span is the places of the occurrences that one record or PE occurrence has.
type Span = segment.Span

const (
	// Nowhere is a place at which every field is absent.
	Nowhere      Place = 0
	inRows       Place = 1 << 32 // the lower half counts in Batch.rows
	firstSegment Place = 2 << 32
)

// Batch is some records, in whichever form they are stored, to be read a field
// at a time. It serves one goroutine, and the zero Batch is empty.
//
// A field is read at the places of what holds it: a field outside any PE group
// at those of records, and a member of one at those of occurrences. An MU field
// has [Batch.Spans] there, and its values at the places in those.
type Batch struct {
	// Records has the place of each record. The caller may drop some.
	Records []Place

	segments []*openSegment
	rows     []row
	memory   []byte // of values that had to be spelt out; never reused
}

// row is a record in compressed form, or an occurrence in one.
type row struct {
	data  fdt.Compressed
	isn   isn.ISN
	next  int32 // the lowest slot that slots can still seek
	slots fdt.Slots
}

// slot is quickest when slots are asked for in ascending order.
func (r *row) slot(slot int) fdt.Value {
	if slot < int(r.next) {
		r.slots = r.data.Slots()
	}
	r.next = int32(slot + 1)
	body, _ := r.slots.Seek(slot)
	return body
}

// Reset empties the batch, and lets go of its records.
func (b *Batch) Reset() {
	clear(b.segments)
	b.Records, b.segments = b.Records[:0], b.segments[:0]
	b.Forget(0)
}

// Mark returns a moment for [Batch.Forget].
func (b *Batch) Mark() int { return len(b.rows) }

// Forget gives up the spans that were made since a mark.
func (b *Batch) Forget(mark int) {
	clear(b.rows[mark:])
	b.rows = b.rows[:mark]
}

// Add adds a record that the caller has, and that must never change.
func (b *Batch) Add(id isn.ISN, record fdt.Compressed) {
	b.Records = append(b.Records, b.addRow(id, record))
}

func (b *Batch) addRow(id isn.ISN, data fdt.Compressed) Place {
	b.rows = append(b.rows, row{data: data, isn: id, slots: data.Slots()})
	return inRows + Place(len(b.rows)-1)
}

// placeIn returns the place of the first row of a segment.
func (b *Batch) placeIn(s *openSegment) Place {
	if n := len(b.segments); n == 0 || b.segments[n-1] != s {
		b.segments = append(b.segments, s)
	}
	return firstSegment + Place(len(b.segments)-1)<<32
}

// segmentAt returns nil for a place that is in no segment.
func (b *Batch) segmentAt(p Place) *openSegment {
	if p < firstSegment {
		return nil
	}
	return b.segments[(p-firstSegment)>>32]
}

// runEnd returns where the places stop that have the same upper half as places[start].
func runEnd(places []Place, start int) int {
	first, rest := places[start], places[start+1:]
	for len(rest) >= 4 && ((rest[0]^first)|(rest[1]^first)|(rest[2]^first)|(rest[3]^first))>>32 == 0 {
		rest = rest[4:]
	}
	for len(rest) > 0 && (rest[0]^first)>>32 == 0 {
		rest = rest[1:]
	}
	return len(places) - len(rest)
}

// partAt returns nil if a place is in no segment, or in one without the field.
func (b *Batch) partAt(p Place, f *fdt.Field) (*segment.Part, error) {
	s := b.segmentAt(p)
	if s == nil {
		return nil, nil
	}
	return s.Part(f, s)
}

// valueAt reads at a place for which partAt has found nothing.
func (b *Batch) valueAt(p Place, f *fdt.Field) fdt.Value {
	switch {
	case p>>32 != inRows>>32:
		return nil
	case f.Has(fdt.MU):
		return fdt.Value(b.rows[p.Row()].data)
	}
	return b.rows[p.Row()].slot(f.Slot())
}

// ISN returns that of the record at a place.
func (b *Batch) ISN(p Place) isn.ISN {
	if s := b.segmentAt(p); s != nil {
		return isnAt(s.name.number, s.Offset(p.Row()))
	}
	return b.rows[p.Row()].isn
}

// Values sets dst to the values of a field at some places, and to nil where it
// is absent. They never change.
func (b *Batch) Values(dst []fdt.Value, f *fdt.Field, places []Place) error {
	for start, end := 0, 0; start < len(places); start = end {
		end = runEnd(places, start)
		part, err := b.partAt(places[start], f)
		if err != nil {
			return err
		}
		if part != nil {
			b.memory = part.Values(dst[start:end], places[start:end], b.memory)
			continue
		}
		for i := start; i < end; i++ {
			dst[i] = b.valueAt(places[i], f)
		}
	}
	return nil
}

// Numbers is Values for a field of format F, P or U. Where that is absent, the
// number is zero, and absent, unless it is nil, is set. It reports false if some
// number might not fit, and the caller must then ask for Values.
func (b *Batch) Numbers(dst []int64, absent []bool, f *fdt.Field, places []Place) (fits bool, _ error) {
	for start, end := 0, 0; start < len(places); start = end {
		end = runEnd(places, start)
		part, err := b.partAt(places[start], f)
		if err != nil || part != nil && !part.Numbers(dst[start:end], places[start:end]) {
			return false, err
		}
		if part != nil && absent != nil {
			part.Absences(absent[start:end], places[start:end])
		}
		for i := start; i < end && part == nil; i++ {
			v := b.valueAt(places[i], f)
			dst[i], fits = v.Int64()
			if !fits {
				return false, nil
			}
			if absent != nil {
				absent[i] = v == nil
			}
		}
	}
	return true, nil
}

// Digits is Values for a text field whose values at the places are all kept as the
// numbers that they spell. It gives -1 for an absent one, and returns how many
// digits each has. If that is 0, the caller must ask for Values, which also
// reports any error.
func (b *Batch) Digits(dst []int64, f *fdt.Field, places []Place) (length int) {
	for start, end := 0, 0; start < len(places); start = end {
		end = runEnd(places, start)
		part, err := b.partAt(places[start], f)
		if part == nil || err != nil {
			return 0
		}
		own := part.Digits(dst[start:end], places[start:end])
		if own == 0 || start > 0 && own != length {
			return 0
		}
		length = own
	}
	return length
}

// Spans sets dst to the occurrences that an MU field or a PE group has at some places.
func (b *Batch) Spans(dst []Span, f *fdt.Field, places []Place) error {
	for start, end := 0, 0; start < len(places); start = end {
		end = runEnd(places, start)
		part, err := b.partAt(places[start], f)
		switch {
		case err != nil:
			return err
		case part != nil:
			part.Spans(dst[start:end], places[start:end])
		case places[start]>>32 != inRows>>32:
			clear(dst[start:end])
		default:
			for i := start; i < end; i++ {
				dst[i] = b.addOccurrences(b.rows[places[i].Row()].slot(f.Slot()))
			}
		}
	}
	return nil
}

// AddOccurrence returns the place of one occurrence, counting from 1, inside a
// record that [Batch.Add] was given. It is Nowhere if there is none.
func (b *Batch) AddOccurrence(f *fdt.Field, holder Place, n int) Place {
	if holder == Nowhere {
		return Nowhere
	}
	list := fdt.ListOf(b.rows[holder.Row()].slot(f.Slot()))
	body, exists := list.Nth(n)
	if !exists {
		return Nowhere
	}
	return b.addRow(0, body)
}

func (b *Batch) addOccurrences(body []byte) Span {
	list := fdt.ListOf(body)
	span := Span{First: inRows + Place(len(b.rows)), Count: list.Len()}
	for list.Len() > 0 {
		b.addRow(0, list.Next())
	}
	return span
}

// Keep drops the records that a filter on a field outside any PE group does not admit.
func (b *Batch) Keep(filter *segment.Filter) error {
	places, kept := b.Records, 0
	for start, end := 0, 0; start < len(places); start = end {
		end = runEnd(places, start)
		if s := b.segmentAt(places[start]); s != nil {
			n, err := filter.Keep(places[kept:], places[start:end], s.Segment, s)
			if err != nil {
				return err
			}
			kept += n
			continue
		}
		for _, p := range places[start:end] {
			if filter.Admits(b.valueAt(p, filter.Field)) {
				places[kept] = p
				kept++
			}
		}
	}
	b.Records = places[:kept]
	return nil
}
