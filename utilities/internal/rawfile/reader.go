package rawfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// Reader is a [stream.Reader] of raw records.
type Reader struct {
	in       *stream.Window
	frames   frameReader
	decoder  decoder
	warnings []string

	// For structure newline.
	bareLineFeeds bool // a line has ended without a carriage return
	untrimmed     []byte
	blanks        []byte // as many as a trimmed line has needed
}

// NewReader returns a reader of the records of table.
func NewReader(source io.Reader, table *fdt.Table, options format.Options) (*Reader, error) {
	return NewLayoutReader(source, table, nil, options)
}

// NewLayoutReader is NewReader for records in a layout other than the table's,
// unless that is nil. A format buffer in the options overrides it.
func NewLayoutReader(source io.Reader, table *fdt.Table, layout Layout, options format.Options) (*Reader, error) {
	return newReader(stream.NewWindow(source), table, layout, options)
}

func newReader(in *stream.Window, table *fdt.Table, layout Layout, options format.Options) (*Reader, error) {
	s, err := resolve(options)
	if err != nil {
		return nil, err
	}
	d := decoder{settings: &s}
	switch {
	case s.Fields != "":
		d.buffer, err = newBufferLayout(table, &s, true)
	case layout != nil:
		d.custom, err = layout(table, s.arch)
	default:
		d.elements, err = standardLayout(table.Slots(), s.arch)
	}
	return &Reader{in: in, frames: frameReader{settings: &s, in: in}, decoder: d}, err
}

// Warnings implements [stream.Reader].
func (r *Reader) Warnings() []string { return r.warnings }

// Stop implements [stream.Reader].
func (r *Reader) Stop() error { return io.EOF }

// Read implements [stream.Reader].
func (r *Reader) Read(record *fdt.Record) (origin stream.Origin, err error) {
	d := &r.decoder
	d.number++
	origin.Position = stream.Position{Record: d.number, Offset: r.in.Offset()}
	padding := r.paddingAhead()
	if d.selfDelimiting() {
		err = r.readUnframed(record)
	} else {
		err = r.readFramed(record)
	}
	switch {
	case errors.Is(err, io.EOF):
		return origin, io.EOF
	case padding > 0 && (err != nil || d.fault != nil || len(r.frames.frame.data) == 0):
		r.in.Skip(len(r.in.Bytes()))
		r.warnings = append(r.warnings, fmt.Sprintf("the last %d bytes, from byte offset %d, are padding and no record", padding, origin.Position.Offset))
		return origin, io.EOF
	case err != nil:
		return origin, stream.Fatal(origin.Position, "%w", err)
	}
	origin.ISN, origin.Source, origin.Notes = d.id, r.frames.frame.data, d.notes
	if d.fault != nil {
		d.fault.Position, d.fault.Offset = origin.Position, r.frames.frame.offsetOf(int(d.fault.Offset))
		origin.Coverage = &d.coverage
		return origin, d.fault
	}
	return origin, nil
}

// maxPadding is more than fills up any block. A longer stretch of zeros is
// likelier what a broken transfer has left.
const maxPadding = 64 << 10

// paddingAhead returns the length of the rest of the input if that follows a
// record and could be what fills up a block or ends a text file, and else 0.
func (r *Reader) paddingAhead() int {
	const endOfText = 0x1A
	d := &r.decoder
	if d.number == 1 || r.frames.blockLeft > 0 {
		return 0
	}
	n := 0
	for ; r.in.Need(n + 1); n++ {
		b := r.in.Bytes()[n]
		pads := b == 0 || b == d.arch.Encoding.Blank()
		if d.Structure == format.Newline {
			pads = b == 0
		}
		if n == maxPadding || !pads && b != endOfText && b != '\r' && b != '\n' {
			return 0
		}
	}
	// A single X'00' is as likely the end of a record that has gained a byte.
	if r.in.Err() != nil || n == 1 && r.in.Bytes()[0] == 0 {
		return 0
	}
	return n
}

// readFramed leaves a fault inside the record in the decoder.
func (r *Reader) readFramed(record *fdt.Record) error {
	d, frame := &r.decoder, &r.frames.frame
	err := r.frames.next()
	if err != nil && (!errors.Is(err, errCutOff) || len(frame.pieces) == 0) {
		return err
	}
	d.decode(record, frame.data)
	switch {
	case err != nil && d.cutOff():
		d.fault.Err, d.fault.Fatal = err, true
	case err != nil:
		return err
	case d.cutOff():
		d.fault.Err = fmt.Errorf("the record ends too early, after %d bytes: %w", len(frame.data), d.fault.Err)
	case !d.lost:
		r.checkRest("record", frame.data)
	}
	return nil
}

const fillerWithData = "the filler after the last field has more than blanks and X'00', and was left out"

// checkRest looks at what a record or line has after its last field.
func (r *Reader) checkRest(noun string, data []byte) {
	d := &r.decoder
	switch rest := data[d.at:]; {
	case len(rest) == 0, (d.Filler || d.Structure == format.Fixed) && d.isBlank(rest):
	case d.Filler:
		d.note(nil, fillerWithData)
	default:
		d.surplus = true
		d.fail("", d.at, fmt.Errorf("the %s has %d bytes, but its fields end after %d", noun, len(data), d.at))
	}
}

// readUnframed takes the record's length from its fields. Because of that, a
// line feed inside a count or a binary value does not end a line.
func (r *Reader) readUnframed(record *fdt.Record) error {
	d := &r.decoder
	if !r.in.Need(1) {
		return cmp.Or(r.in.Err(), io.EOF)
	}
	// Two bytes after the record show any line end.
	for d.decode(record, r.in.Bytes()); (d.short || d.at+2 > len(d.data)) && r.in.More(); {
		d.decode(record, r.in.Bytes())
	}
	if err := r.in.Err(); err != nil && d.short {
		return err
	}
	size, next := d.at, d.at
	switch {
	case d.Structure == format.Newline:
		size, next = r.endLine()
		if err := r.in.Err(); err != nil && next == size {
			return err
		}
	case d.cutOff():
		d.fault.Err, d.fault.Fatal = fmt.Errorf("%w by the end of the input: %w", errCutOff, d.fault.Err), true
	case d.lost:
		d.fault.Fatal = true
	case size == 0:
		return errors.New("the fields take no bytes")
	}
	frame := &r.frames.frame
	frame.data, frame.pieces = r.in.Bytes()[:size], append(frame.pieces[:0], piece{0, r.in.Offset()})
	r.in.Skip(next)
	return nil
}
