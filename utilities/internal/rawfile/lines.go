package rawfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// The line ends of EBCDIC.
const (
	ebcdicNewLine  = 0x15
	ebcdicLineFeed = 0x25
)

const trimmedLine = "the line ends before its fields do, and was filled up with blanks"

// endLine returns the length of the decoded record, without and with its line
// end. If the fields do not end with a line, the record is its first line.
func (r *Reader) endLine() (size, next int) {
	d := &r.decoder
	size = d.at
	if d.Filler && !d.lost {
		size = r.findLineEnd(size)
	}
	data := r.in.Bytes()
	end := r.lineEndSize(data[size:])
	if d.lost || end == 0 && size < len(data) || r.tookLineEnd(data, size, end) {
		size = r.findLineEnd(0)
		data = r.in.Bytes()
		end = r.lineEndSize(data[size:])
		r.readLine(data[:size], end > 0)
	} else if size > d.at {
		r.readLine(data[:size], end > 0) // the window may have moved
	}
	r.bareLineFeeds = r.bareLineFeeds || end == 1
	return size, size + end
}

// findLineEnd returns the place of the first line end from a byte of the window on.
func (r *Reader) findLineEnd(from int) int {
	for r.in.Need(from+2) || from < len(r.in.Bytes()) {
		if r.lineEndSize(r.in.Bytes()[from:]) > 0 {
			break
		}
		from++
	}
	return from
}

// tookLineEnd reports whether the fields end with a line only because they ran
// over the end of a shorter one. The same byte in a count or a good number is no
// line end.
func (r *Reader) tookLineEnd(data []byte, size, end int) bool {
	if size == 0 {
		return false
	}
	d := &r.decoder
	if end == 1 && data[size-1] == '\r' && d.textEnd == size && !r.bareLineFeeds {
		return true
	}
	mark := data[size+end-1]
	if r.lineEndSize([]byte{mark}) == 0 {
		mark = '\n'
	}
	hasMark := func(s stretch) bool { return bytes.IndexByte(data[s.from:s.to], mark) >= 0 }
	return hasMark(stretch{0, size}) && (slices.ContainsFunc(d.texts, hasMark) || slices.ContainsFunc(d.spoilt, hasMark))
}

// readLine decodes a record whose length is that of its line.
func (r *Reader) readLine(line []byte, ended bool) {
	d := &r.decoder
	d.decode(d.record, line)
	// A line that ends in a blank has not been trimmed, and one without an end may be cut off.
	if d.short && ended && !bytes.HasSuffix(line, []byte{d.arch.Encoding.Blank()}) {
		r.readTrimmed(line)
	}
	switch {
	case d.cutOff() && !ended:
		d.fault.Err = fmt.Errorf("%w by the end of the input: %w", errCutOff, d.fault.Err)
	case d.cutOff():
		d.fault.Err = fmt.Errorf("the line ends after %d bytes: %w", len(line), d.fault.Err)
	case !d.lost:
		r.checkRest("line", line)
	}
}

// readTrimmed gives a line the blanks back that a transfer of text takes from its end.
func (r *Reader) readTrimmed(line []byte) {
	const firstTry, mostBlanks = 256, 64 << 10
	d := &r.decoder
	for blanks := max(len(r.blanks), firstTry); blanks <= mostBlanks; blanks *= 4 {
		if blanks > len(r.blanks) {
			r.blanks = bytes.Repeat([]byte{d.arch.Encoding.Blank()}, blanks)
		}
		r.untrimmed = append(append(r.untrimmed[:0], line...), r.blanks...)
		d.decodeFilled(d.record, r.untrimmed, len(line))
		if !d.cutOff() || errors.Is(d.fault.Err, errBeyondLine) {
			break
		}
	}
	d.at = min(d.at, len(line))
	d.notes = append(d.notes, stream.Note{Reason: trimmedLine})
}

// lineEndSize returns the length of the line end that data starts with, or 0.
func (r *Reader) lineEndSize(data []byte) int {
	switch {
	case len(data) == 0:
		return 0
	case data[0] == '\n', r.decoder.arch.Encoding.EBCDIC() && (data[0] == ebcdicNewLine || data[0] == ebcdicLineFeed):
		return 1
	case bytes.HasPrefix(data, []byte("\r\n")):
		return 2
	}
	return 0
}

// textWithLineFeed returns a text field of the record that has a line feed, or nil.
func textWithLineFeed(record *fdt.Record) *fdt.Field {
	for _, f := range record.Table().Elementary() {
		if !f.Format.IsText() || f.Has(fdt.NV) {
			continue
		}
		for at := range stream.Places(record, f) {
			if bytes.IndexByte(record.Value(f, at), '\n') >= 0 {
				return f
			}
		}
	}
	return nil
}
