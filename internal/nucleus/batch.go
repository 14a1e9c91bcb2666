package nucleus

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
)

// These are described in the packages that define them.
type (
	// Place is where a [Batch] has a record, a PE occurrence or an MU value.
	Place = records.Place
	// Span is the places of the occurrences that one record or PE occurrence has.
	Span = records.Span
	// Filter admits some values of a field.
	Filter = segment.Filter
)

// Nowhere is a place at which every field is absent.
const Nowhere = records.Nowhere

// Batch is some records of one file, to be read a field at a time. It hides
// whether they lie in segments, in blocks or in the transaction's own changes.
// It is valid while the view is, and serves one goroutine.
type Batch struct {
	records.Batch
	file *File
}

// Reset empties the batch, for records of a file.
func (b *Batch) Reset(f *File) {
	b.Batch.Reset()
	b.file = f
}

// Values is [records.Batch.Values].
func (b *Batch) Values(dst []fdt.Value, f *fdt.Field, places []Place) error {
	return fileFailure(b.file, b.Batch.Values(dst, f, places))
}

// Numbers is [records.Batch.Numbers].
func (b *Batch) Numbers(dst []int64, absent []bool, f *fdt.Field, places []Place) (fits bool, err error) {
	fits, err = b.Batch.Numbers(dst, absent, f, places)
	return fits, fileFailure(b.file, err)
}

// Spans is [records.Batch.Spans].
func (b *Batch) Spans(dst []Span, f *fdt.Field, places []Place) error {
	return fileFailure(b.file, b.Batch.Spans(dst, f, places))
}

// Keep is [records.Batch.Keep].
func (b *Batch) Keep(filter *Filter) error { return fileFailure(b.file, b.Batch.Keep(filter)) }

// Fetch adds to a batch those of some records that exist, in the order given.
// Only the listed fields can be read of them; nil means all.
func (r Reader) Fetch(b *Batch, isns []isn.ISN, fields []*fdt.Field) error {
	var buffer [32]int
	stored, slots := r.stored(), slotsOf(buffer[:0], fields)
	for _, id := range isns {
		r.reads.noteISN(id)
		if err := r.collect(&stored, b, id, id, slots); err != nil {
			return r.fail(err)
		}
	}
	return nil
}

// collect adds the records from first to last, with the transaction's changes.
func (r Reader) collect(stored *records.Reader, b *Batch, first, last isn.ISN, slots []int) error {
	if r.own == nil {
		return stored.Collect(&b.Batch, first, last, slots)
	}
	for c := range r.own.between(first, last) {
		if err := stored.Collect(&b.Batch, first, c.ISN-1, slots); err != nil {
			return err
		}
		if c.Exists {
			b.Add(c.ISN, c.New)
		}
		first = c.ISN + 1
	}
	return stored.Collect(&b.Batch, first, last, slots)
}
