package nucleus

import (
	"context"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
)

// Scan says which records a [Cursor] visits. The zero Scan is all, ascending.
type Scan struct {
	First, Last isn.ISN  // the lowest and highest ISN; a Last of 0 is no limit
	Among       *isn.Set // if not nil, only these; it must not change meanwhile
	Descending  bool
	// Fields, if not nil, limits what is read, as in [Reader.ReadFields].
	Fields []*fdt.Field
}

// Cursor walks records in ISN order, for one goroutine at a time. It holds
// nothing that needs closing, and allocates nothing for an ordinary record.
type Cursor struct {
	reader Reader
	stored records.Reader
	slots  []int
	walk   isnWalk

	id     isn.ISN
	record fdt.Compressed
	err    error
}

// Scan returns a cursor placed before the first record.
func (r Reader) Scan(scan Scan) *Cursor {
	first, last := max(scan.First, 1), scan.Last
	if last == 0 {
		last = isn.Max
	}
	r.reads.noteScan(first, last, scan.Among)
	c := &Cursor{reader: r, stored: r.stored()}
	c.stored.Scanning = true
	if scan.Fields != nil {
		c.slots = slotsOf(make([]int, 0, len(scan.Fields)), scan.Fields)
	}
	c.walk = isnWalk{first: first, last: min(last, r.top()), set: scan.Among, descending: scan.Descending}
	// Trying every ISN is quicker than getting their set, unless most are unused.
	const sparse = 8
	if scan.Among == nil && r.EstimateCount() < int(r.top()/sparse) {
		c.walk.set, c.err = r.isnsBetween(first, last)
	}
	return c
}

// Next moves to the next record. It returns false at the end or on an error.
func (c *Cursor) Next() bool {
	for c.err == nil {
		c.id = c.walk.next()
		if c.id == 0 {
			break
		}
		var found bool
		if own := c.reader.own.get(c.id); own != nil {
			c.record, found = own.New, own.Exists
		} else if c.id <= c.reader.tally.Top {
			c.record, found, c.err = c.stored.Read(c.id, c.slots)
		}
		if found {
			return true
		}
	}
	c.record = nil
	return false
}

// NextBatch replaces the records of a batch by the next ones, up to a number.
// At the end there are none. It is much quicker than Next, since it puts no
// record together.
func (c *Cursor) NextBatch(b *Batch, most int) error {
	b.Reset(c.reader.File())
	w := &c.walk
	for c.err == nil && len(b.Records) < most {
		first := w.next()
		if first == 0 {
			break
		}
		last := first
		if w.set == nil && !w.descending {
			last = isn.ISN(min(uint64(first)+uint64(most-len(b.Records)-1), uint64(w.last)))
			w.first = last + 1
		}
		c.err = c.reader.collect(&c.stored, b, first, last, c.slots)
	}
	return c.Err()
}

// ISN returns the ISN of the record that Next moved to.
func (c *Cursor) ISN() isn.ISN { return c.id }

// Record returns the record that Next moved to. It may be kept.
func (c *Cursor) Record() fdt.Compressed { return c.record }

// Err returns the error that ended the walk, if any.
func (c *Cursor) Err() error { return c.reader.fail(c.err) }

// contextInterval is how many records or values pass between looks at a context.
const contextInterval = 1024

// each visits the records of a scan until visit fails or ctx ends.
func (r Reader) each(ctx context.Context, scan Scan, visit func(isn.ISN, fdt.Compressed) error) error {
	c := r.Scan(scan)
	for i := 0; c.Next(); i++ {
		if i%contextInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := visit(c.id, c.record); err != nil {
			return err
		}
	}
	return c.Err()
}
