package segment

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/framing"
)

const (
	// MaxRecord is the length of the longest record that a segment takes, not
	// counting the values that are kept apart. It bounds a segment to 64 MiB.
	MaxRecord = 16 << 10

	// maxInline is the length of the longest part that the header holds itself.
	maxInline = 256
	// maxLimit is the length of the longest value that the header has as a limit.
	maxLimit = 32
)

// Record is a record and the offset of its ISN in a segment.
type Record struct {
	Offset int
	Data   fdt.Compressed
}

// Encoded is a segment as it is stored. [Open] describes the header.
type Encoded struct {
	Header []byte
	Parts  [][]byte // those that the header does not hold
}

// Builder makes segments, and keeps its memory from one to the next. The zero
// Builder is ready.
type Builder struct {
	out     Encoded
	edition uint32
	encoder encoder
	part    []byte
	bodies  []fdt.Value
	values  []fdt.Value
	counts  []uint64
	cursors [2][]cursor // in the records, and in the occurrences of a PE group
}

// Build returns the segment of some records of a table, in ascending order.
// Every part is marked with the edition, so that those of two cannot be mixed.
func (b *Builder) Build(table *fdt.Table, records []Record, edition uint32) (Encoded, error) {
	b.out, b.edition = Encoded{}, edition
	b.out.Header = binary.BigEndian.AppendUint32(nil, edition)
	b.counts, b.cursors[0] = b.counts[:0], b.cursors[0][:0]
	next := 0
	for _, r := range records {
		b.counts = append(b.counts, uint64(r.Offset-next))
		b.cursors[0] = append(b.cursors[0], cursor{rest: r.Data})
		next = r.Offset + 1
	}
	b.out.Header = appendPacked(b.out.Header, b.counts)
	err := b.addSlots(table.Slots(), 0)
	return b.out, err
}

// cursor goes through the slots of a record or a PE occurrence, one by one.
type cursor struct {
	rest   []byte
	absent int // slots before rest
}

// next returns the body of the next slot, which is nil if it is absent or apart.
func (c *cursor) next() (body []byte, apart, ok bool) {
	switch {
	case c.absent > 0:
		c.absent--
		return nil, false, true
	case len(c.rest) == 0:
		return nil, false, true
	case c.rest[0] >= framing.Apart:
		run := int(c.rest[0] - framing.Apart)
		c.rest, c.absent = c.rest[1:], max(run-1, 0)
		return nil, run == 0, true
	}
	body, c.rest, ok = framing.Cut(c.rest)
	return body, false, ok
}

func (b *Builder) addNumber(n int) { b.out.Header = binary.AppendUvarint(b.out.Header, uint64(n)) }

// addSlots adds a node for each field, out of the records or the occurrences.
func (b *Builder) addSlots(fields []*fdt.Field, level int) error {
	b.addNumber(len(fields))
	for _, f := range fields {
		apart, found, ok := b.takeBodies(b.cursors[level])
		if !ok || level > 0 && len(apart) > 0 {
			return fmt.Errorf("%w: field %s is cut off", fdt.ErrMalformed, f)
		}
		b.addNumber(len(apart))
		for _, row := range apart {
			b.addNumber(row)
		}
		if !found {
			b.addNumber(int(absent))
		} else if err := b.addNode(f); err != nil {
			return err
		}
	}
	if slices.ContainsFunc(b.cursors[level], func(c cursor) bool { return len(c.rest) > 0 }) {
		return fmt.Errorf("%w: it has more than the %d fields defined", fdt.ErrMalformed, len(fields))
	}
	return nil
}

// takeBodies moves all cursors past a slot. It reports whether any had a body there.
func (b *Builder) takeBodies(cursors []cursor) (apartRows []int, found, ok bool) {
	b.bodies = slices.Grow(b.bodies[:0], len(cursors))[:len(cursors)]
	for row := range cursors {
		body, apart, ok := cursors[row].next()
		if !ok {
			return nil, false, false
		}
		if apart {
			apartRows = append(apartRows, row)
		}
		b.bodies[row] = body
		found = found || body != nil
	}
	return apartRows, found, true
}

func (b *Builder) addNode(f *fdt.Field) error {
	b.part = binary.BigEndian.AppendUint32(b.part[:0], b.edition)
	if !f.Has(fdt.MU | fdt.PE) {
		b.addNumber(int(plain))
		b.part = b.encoder.append(b.part, f, b.bodies)
		b.addLimits(b.part[editionSize:])
		b.addPart()
		return nil
	}
	if !b.takeOccurrences() {
		return fmt.Errorf("%w: %s has an impossible count", fdt.ErrMalformed, f)
	}
	b.part = appendPacked(b.part, b.counts)
	if !f.Has(fdt.PE) {
		b.addNumber(int(multiple))
		b.part = b.encoder.append(b.part, f, b.values)
		b.addPart()
		return nil
	}
	b.addNumber(int(periodic))
	b.addPart()
	b.addNumber(len(b.values))
	b.cursors[1] = b.cursors[1][:0]
	for _, occurrence := range b.values {
		b.cursors[1] = append(b.cursors[1], cursor{rest: occurrence})
	}
	return b.addSlots(f.Members(), 1)
}

// takeOccurrences splits the bodies of an MU field or a PE group into counts and values.
func (b *Builder) takeOccurrences() (ok bool) {
	b.counts, b.values = b.counts[:0], b.values[:0]
	for _, body := range b.bodies {
		count, length := binary.Uvarint(body)
		if body != nil && (length <= 0 || count == 0) {
			return false
		}
		b.counts = append(b.counts, count)
		rest := []byte(body[length:])
		for range count {
			var value []byte
			if value, rest, ok = framing.Cut(rest); !ok {
				return false
			}
			b.values = append(b.values, value)
		}
		if len(rest) > 0 {
			return false
		}
	}
	return true
}

// addLimits notes the least and the greatest value of a column, if they are short.
func (b *Builder) addLimits(encoded []byte) {
	var c Column
	c.decode(&decoder{rest: encoded}, len(b.bodies))
	least, greatest := c.appendValue(nil, c.first), c.appendValue(nil, c.end-1)
	if max(len(least), len(greatest)) > maxLimit {
		b.addNumber(0)
		return
	}
	b.addNumber(1)
	b.out.Header = appendCounted(appendCounted(b.out.Header, least), greatest)
}

func (b *Builder) addPart() {
	if len(b.part) <= maxInline {
		b.out.Header = appendCounted(b.out.Header, b.part)
		return
	}
	b.addNumber(0)
	b.out.Parts = append(b.out.Parts, bytes.Clone(b.part))
}
