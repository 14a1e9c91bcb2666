package rawfile

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// A Layout says what is inside the records of a file where its FDT does not, as
// a copybook does. It returns the function that reads one record of the table.
// The record structure, the ISN, suspect values and conditions are not its concern.
type Layout func(table *fdt.Table, arch valuecodec.Architecture) (read func(Cursor), err error)

// An Encoding is to writing what a [Layout] is to reading.
type Encoding func(table *fdt.Table, arch valuecodec.Architecture) (RecordEncoder, error)

// A RecordEncoder appends a record's fields, and tells of each float that it rounds.
type RecordEncoder func(dst []byte, record *fdt.Record, rounded func(*fdt.Field)) ([]byte, error)

// Cursor is a place in the record being read. It notes the first fault itself.
// A layout goes on past a bad value, so that a condition can look at the others,
// and the record ends where the cursor is left.
type Cursor struct{ d *decoder }

// Record returns the record as far as it has been read.
func (c Cursor) Record() *fdt.Record { return c.d.record }

// Offset returns the number of bytes before the cursor.
func (c Cursor) Offset() int { return c.d.at }

// Rest returns the bytes from the cursor on. Unless the record is framed, they
// may stop before its end, or go on past it.
func (c Cursor) Rest() []byte { return c.d.data[c.d.at:] }

// Framed reports whether the record's length is known without its fields.
func (c Cursor) Framed() bool { return !c.d.selfDelimiting() }

// Note counts a warning about the record, or about a field unless that is nil.
func (c Cursor) Note(f *fdt.Field, reason string) { c.d.note(f, reason) }

// DropPadding removes the empty occurrences at the end of an MU field or PE group.
func (c Cursor) DropPadding(f *fdt.Field, pe int) { dropPadding(c.d.record, f, pe) }

// Lost reports whether a fault has left the cursor's place unknown. From then
// on its methods do nothing.
func (c Cursor) Lost() bool { return c.d.lost }

// MoveTo moves past filler, or back to bytes that have a second meaning.
func (c Cursor) MoveTo(offset int) {
	switch d := c.d; {
	case d.lost:
	case offset > len(d.data):
		d.fail("", d.at, errShort(offset-d.at, len(d.data)-d.at))
	default:
		d.at = offset
	}
}

// Decoder converts the value at the start of src, as [valuecodec.Codec.Decode] does.
type Decoder func(dst, src []byte) (out []byte, size int, err error)

// Read sets one value of a field, and moves past its bytes. It reports whether
// the value was good.
func (c Cursor) Read(f *fdt.Field, at fdt.At, decode Decoder) bool {
	return !c.d.lost && c.d.readValue(&element{field: f, decode: decode, check: true}, at)
}

// Fail notes a fault in a field after which the place of the next is unknown,
// such as a count beyond its limit.
func (c Cursor) Fail(f *fdt.Field, at fdt.At, err error) {
	c.d.fail(stream.Describe(f, at), c.d.at, err)
	c.d.coverage.Spoil(f)
	c.d.lost = true
}
