package rawfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

const (
	emptyLikePadding  = "empty occurrences at the end cannot be told from padding, and will not load again"
	blanksLikePadding = "trailing blanks cannot be told from padding, and will not load again"
)

// Writer is a [stream.Writer] of raw records.
type Writer struct {
	settings
	out      io.Writer
	frames   frameWriter
	elements []element
	buffer   *bufferLayout // replaces elements, if not nil
	custom   RecordEncoder // does so too
	tally    stream.Tally
	uneven   bool // records have differed in length

	number int64 // of the record
	record *fdt.Record
	data   []byte
}

// NewWriter returns a writer of the records of table.
func NewWriter(out io.Writer, table *fdt.Table, options format.Options) (*Writer, error) {
	return NewLayoutWriter(out, table, nil, options)
}

// NewLayoutWriter is NewWriter for records in a layout other than the table's,
// unless that is nil. A format buffer in the options overrides it.
func NewLayoutWriter(out io.Writer, table *fdt.Table, layout Encoding, options format.Options) (w *Writer, err error) {
	w = &Writer{out: out}
	if w.settings, err = resolve(options); err != nil {
		return nil, err
	}
	w.frames.settings = &w.settings
	switch {
	case w.Fields != "":
		w.buffer, err = newBufferLayout(table, &w.settings, false)
	case layout != nil:
		w.custom, err = layout(table, w.arch)
	default:
		w.elements, err = standardLayout(table.Slots(), w.arch)
	}
	return w, err
}

// Write implements [stream.Writer].
func (w *Writer) Write(id isn.ISN, record *fdt.Record) error {
	previous := len(w.data)
	w.number, w.record, w.data = w.number+1, record, w.data[:0]
	if w.UserISN {
		w.data = w.arch.AppendUint(w.data, uint64(id), isnSize)
	}
	var err error
	switch {
	case w.buffer != nil:
		err = w.writeBuffer()
	case w.custom != nil:
		w.data, err = w.custom(w.data, record, func(f *fdt.Field) { w.tally.Add(f, w.number, rounded) })
	default:
		err = w.writeElements(w.elements, 0)
	}
	if err != nil {
		return err
	}
	if w.Structure == format.Newline && bytes.IndexByte(w.data, '\n') >= 0 {
		if f := textWithLineFeed(record); f != nil {
			return fmt.Errorf("field %s: a line feed in its text would end the record; use another --record-structure", f)
		}
	}
	if len(w.data) > format.MaxRecordSize {
		return stream.TooLargeError(format.MaxRecordSize)
	}
	w.uneven = w.uneven || w.number > 1 && len(w.data) != previous
	if err := w.frames.write(w.data); err != nil || len(w.frames.out) < stream.BufferSize {
		return err
	}
	return w.flush()
}

func (w *Writer) flush() error {
	_, err := w.out.Write(w.frames.out)
	w.frames.out = w.frames.out[:0]
	return err
}

// Close implements [stream.Writer].
func (w *Writer) Close() error {
	w.frames.endBlock()
	return w.flush()
}

// Warnings implements [stream.Writer].
func (w *Writer) Warnings() []string {
	warnings := w.tally.Warnings()
	if w.uneven && w.Structure == format.Fixed && w.RecordLength == 0 {
		warnings = append(warnings, "the records differ in length; for fixed-width output, pad the occurrences with --fields or the records with --record-length")
	}
	return warnings
}

func (w *Writer) writeElements(elements []element, pe int) (err error) {
	for i := 0; i < len(elements) && err == nil; i++ {
		switch e := &elements[i]; {
		case e.field.Has(fdt.MU | fdt.PE):
			err = w.writeOccurrences(e, pe)
		case e.field.Has(fdt.NC):
			err = w.writeNullable(e)
		default:
			err = w.writeValue(e, fdt.At{PE: pe})
		}
	}
	return err
}

func (w *Writer) writeOccurrences(e *element, pe int) (err error) {
	f := e.field
	have := occurrences(w.record, f, pe)
	count, fixed := have, w.fixedCount(f)
	switch {
	case fixed > 0 && have > fixed:
		return fieldError(f, fdt.At{PE: pe}, fmt.Errorf("it has %d occurrences, but its definition fixes %d in a raw record; use --with-counts, --fields or another format", have, fixed))
	case fixed > 0:
		count = fixed
	case uint64(have) >= 1<<(8*w.CountBytes):
		return fieldError(f, fdt.At{PE: pe}, fmt.Errorf("%d occurrences do not fit a 1-byte count; use --count-bytes 2", have))
	default:
		if w.Mainframe {
			count = max(count, 1)
		}
		w.data = w.arch.AppendUint(w.data, uint64(count), w.CountBytes)
	}
	if w.isPadded(f, count) && filled(w.record, f, pe) < have {
		w.tally.Add(f, w.number, emptyLikePadding)
	}
	for n := 1; n <= count && err == nil; n++ {
		if f.Has(fdt.PE) {
			err = w.writeElements(e.members, n)
		} else {
			err = w.writeValue(e, fdt.At{PE: pe, MU: n})
		}
	}
	return err
}

func (w *Writer) writeNullable(e *element) error {
	switch null := w.record.IsNull(e.field); {
	case null && !w.NullIndicators:
		return fieldError(e.field, fdt.At{}, errors.New("it is null, which a raw record shows only with --null-indicators"))
	case null:
		w.data = w.arch.AppendUint(w.data, nullIndicator, indicatorSize)
	case w.NullIndicators:
		w.data = w.arch.AppendUint(w.data, 0, indicatorSize)
	}
	return w.writeValue(e, fdt.At{})
}

func (w *Writer) writeValue(e *element, at fdt.At) (err error) {
	v := w.record.Value(e.field, at)
	if e.padded && len(fdt.TrimBlanks(v)) < len(v) {
		w.tally.Add(e.field, w.number, blanksLikePadding)
	}
	switch w.data, err = e.codec.Encode(w.data, v); {
	case err == nil:
		return nil
	case errors.Is(err, valuecodec.ErrRounded):
		w.tally.Add(e.field, w.number, rounded)
		return nil
	case errors.Is(err, fdt.ErrTooLong) && e.field.Format == fdt.Alpha && e.unicode:
		err = fmt.Errorf("%w in UTF-8; use a single-byte --encoding such as latin1, a greater length in --fields, or another format", err)
	case errors.Is(err, fdt.ErrTooLong):
		err = fmt.Errorf("%w; use a greater length in --fields, or another format", err)
	case errors.Is(err, valuecodec.ErrUnencodable):
		err = fmt.Errorf("%w; use another encoding or format", err)
	}
	return fieldError(e.field, at, err)
}

func fieldError(f *fdt.Field, at fdt.At, err error) error {
	return fmt.Errorf("field %s: %w", stream.Describe(f, at), err)
}
