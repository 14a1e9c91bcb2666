package rawfile

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/formatbuffer"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

const beyondBuffer = "it has more occurrences than --fields names, and the rest were left out"

// bufferLayout is the layout of a record that a format buffer gives.
type bufferLayout = formatbuffer.Buffer

func newBufferLayout(table *fdt.Table, s *settings, loading bool) (*bufferLayout, error) {
	text := strings.TrimSuffix(strings.TrimSpace(s.Fields), ".") + "."
	b, err := formatbuffer.Parse(text, table, formatbuffer.Options{Architecture: s.arch, Zone: time.UTC, File: true})
	switch {
	case err != nil:
	case b.First() == nil:
		err = errors.New("the format buffer names no field")
	case loading:
		err = b.Writable()
	default:
		err = b.Readable()
	}
	if err != nil {
		return nil, fmt.Errorf("--fields: %w", err)
	}
	return b, nil
}

func (d *decoder) readBuffer() {
	start := d.at
	placeOf := func(p formatbuffer.Part) stretch { return stretch{start + p.Offset, start + p.Offset + p.Size} }
	trace := func(p formatbuffer.Part) { d.accept(p.Field, p.At, placeOf(p), p.Value) }
	progress := formatbuffer.Progress{
		Rounded: func(f *fdt.Field) { d.note(f, rounded) },
		Spoilt:  func(p formatbuffer.Part, err error) { d.refuse(p.Field, p.At, placeOf(p), err) },
	}
	size, err := d.buffer.Apply(d.record, d.data[start:], &progress, trace)
	d.at += size
	if e, failed := errors.AsType[*formatbuffer.Error](err); failed {
		name := ""
		if e.Field != nil {
			name = stream.Describe(e.Field, e.At)
			d.coverage.Spoil(cmp.Or(e.Field.Periodic(), e.Field))
		}
		d.fail(name, start+e.Offset, e.Err)
		d.lost = true
	}
}

func (w *Writer) writeBuffer() (err error) {
	for f := range w.buffer.Beyond(w.record) {
		w.tally.Add(f, w.number, beyondBuffer)
	}
	progress := formatbuffer.Progress{Rounded: func(f *fdt.Field) { w.tally.Add(f, w.number, rounded) }}
	w.data, err = w.buffer.Append(w.data, w.record, &progress)
	if e, failed := errors.AsType[*formatbuffer.Error](err); failed && e.Field != nil {
		return fieldError(e.Field, e.At, e.Err)
	}
	return err
}
