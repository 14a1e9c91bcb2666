package copybook

import (
	"bytes"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
	"github.com/invertadb/inverta/utilities/internal/rawfile"
)

// The notes on records.
const (
	fillerWithData = "a FILLER, or the rest of a redefined item, has more than blanks and zeros, and was left out; name it in the copybook to keep it"
	unusedEntries  = "occurrences at the end of a table have nothing but blanks or X'00', also in numbers, and were taken to be unused"
	blankBinary    = "a binary number has nothing but the bytes of blanks, and was loaded as the number that they make; it may never have been set"
)

// Layout returns the layout by which raw records are read.
func (r *Record) Layout(platform Platform) rawfile.Layout {
	return func(table *fdt.Table, arch valuecodec.Architecture) (func(rawfile.Cursor), error) {
		b, err := r.bind(table, arch, platform)
		if err != nil {
			return nil, err
		}
		in := &reader{binding: b, zero: zoningOf(arch.Encoding.EBCDIC()).digit, padded: r.root.endsVariably()}
		in.decoders = make([]rawfile.Decoder, len(b.converters))
		for i, c := range b.converters {
			in.decoders[i] = c.decode
		}
		return in.readRecord, nil
	}
}

type reader struct {
	*binding
	decoders []rawfile.Decoder
	zero     byte // the digit
	padded   bool // a record of full length ends with unused occurrences
	cursor   rawfile.Cursor
	dropped  bool // filler with data has been noted in this record
}

func (r *reader) readRecord(cursor rawfile.Cursor) {
	r.cursor, r.dropped = cursor, false
	start, length := cursor.Offset(), len(cursor.Rest())
	r.read(r.root, fdt.At{})
	if r.padded && cursor.Framed() && length >= r.root.size*max(r.root.most, 1) {
		cursor.MoveTo(start + r.root.size*max(r.root.most, 1))
	}
}

func (r *reader) read(n *node, at fdt.At) {
	c := r.cursor
	c.MoveTo(c.Offset() + n.slack)
	count, err := r.occurrences(n)
	if c.Lost() {
		return
	}
	if err != nil {
		c.Fail(r.fields[n.counter.index], fdt.At{PE: at.PE}, err)
		return
	}
	used := r.used(n, count)
	for i := 0; i < used && !c.Lost(); i++ {
		r.readOne(n, n.occurrence(at, i))
		c.MoveTo(c.Offset() + n.endSlack)
	}
	c.MoveTo(c.Offset() + (count-used)*n.size)
	r.skipFiller(n.unused)
	// As with MU(n) and PE(n), empty occurrences at the end only fill the layout.
	if n.most > 0 && at.MU == 0 {
		r.dropPadding(n, at.PE)
	}
}

func (r *reader) readOne(n *node, at fdt.At) {
	c := r.cursor
	switch f := r.fields[n.index]; {
	case n.members != nil:
		if f != nil {
			c.Record().SetOccurrences(f, at.PE)
		}
		for _, member := range n.members {
			r.read(member, at)
		}
	case f != nil:
		if rest, size := c.Rest(), n.shape.size; n.shape.isBinary() && len(rest) >= size && isAll(rest[:size], r.blank) {
			c.Note(f, blankBinary)
		}
		if good := c.Read(f, at, r.decoders[n.index]); n.counts {
			r.noteCount(n, c.Record().Value(f, at), good)
		}
	case n.hasValue:
		c.MoveTo(c.Offset() + n.shape.size)
	default:
		r.skipFiller(n.shape.size)
	}
}

func (r *reader) skipFiller(size int) {
	rest := r.cursor.Rest()
	isData := func(b byte) bool { return b != 0 && b != r.blank && b != r.zero }
	if !r.dropped && slices.ContainsFunc(rest[:min(size, len(rest))], isData) {
		r.cursor.Note(nil, fillerWithData)
		r.dropped = true
	}
	r.cursor.MoveTo(r.cursor.Offset() + size)
}

// used leaves out the last occurrences of a fixed table that a program has only
// filled with blanks or X'00', which its decimal numbers cannot be.
func (r *reader) used(n *node, count int) int {
	rest, used := r.cursor.Rest(), count
	if n.most == 0 || n.varies || !n.decimal || len(rest) < count*n.size {
		return count
	}
	for ; used > 0; used-- {
		last := rest[(used-1)*n.size : used*n.size-n.endSlack]
		if !isAll(last, 0) && !isAll(last, r.blank) {
			break
		}
	}
	if used < count {
		r.cursor.Note(r.fields[n.index], unusedEntries)
	}
	return used
}

func isAll(data []byte, b byte) bool {
	return data[0] == b && bytes.Count(data, data[:1]) == len(data)
}

func (r *reader) dropPadding(n *node, pe int) {
	if f := r.fields[n.index]; f != nil && f.Occurs > 0 {
		r.cursor.DropPadding(f, pe)
	}
	if n.periodic {
		return // its lists have been seen to in each occurrence
	}
	for _, member := range n.members {
		r.dropPadding(member, pe)
	}
}
