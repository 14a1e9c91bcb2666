package csvfile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/csvcell"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// Writer is a [stream.Writer] of one row for each record.
type Writer struct {
	out     *bufio.Writer
	options format.TextOptions
	page    *codepage.Page
	columns []column

	line, text []byte
}

// NewWriter returns a writer of records that lie within extent, and writes the header.
func NewWriter(out io.Writer, extent *Extent, options format.Options) (w *Writer, err error) {
	w = &Writer{out: bufio.NewWriterSize(out, stream.BufferSize), options: options.Text}
	w.options.Delimiter = cmp.Or(w.options.Delimiter, ',')
	if w.page, err = codepage.Open(cmp.Or(options.Encoding, codepage.UTF8.String())); err != nil {
		return nil, err
	}
	if w.options.Columns == "" {
		w.columns = extent.columns()
	} else if w.columns, err = chosenColumns(extent.table, w.options.Columns); err != nil {
		return nil, err
	}
	if w.options.Header == format.NoHeader {
		return w, nil
	}
	for _, c := range w.columns {
		w.line = append(csvcell.Append(w.line, []byte(c.name), w.options.Delimiter, w.options.FormulaSafe), w.options.Delimiter)
	}
	return w, w.endLine()
}

// endLine writes the line, with a line end in place of its last delimiter.
func (w *Writer) endLine() error {
	w.line[len(w.line)-1] = '\n'
	encoded, err := w.page.Encode(w.out.AvailableBuffer(), w.line)
	w.line = w.line[:0]
	if err == nil {
		_, err = w.out.Write(encoded)
	}
	return err
}

// Write implements [stream.Writer].
func (w *Writer) Write(id isn.ISN, record *fdt.Record) error {
	for _, c := range w.columns {
		switch {
		case c.field == nil:
			w.line = strconv.AppendUint(w.line, uint64(id), 10)
		case c.field.Has(fdt.PE):
			w.line = strconv.AppendInt(w.line, int64(record.Occurrences(c.field)), 10)
		case exists(record, c):
			if err := w.appendValue(c.field, record.Value(c.field, c.at)); err != nil {
				return fmt.Errorf("field %s: %w", stream.Describe(c.field, c.at), err)
			}
		}
		w.line = append(w.line, w.options.Delimiter)
	}
	return w.endLine()
}

func exists(record *fdt.Record, c column) bool {
	if c.field.Has(fdt.MU) {
		return c.at.MU <= len(record.Values(c.field, c.at.PE))
	}
	if group := c.field.Periodic(); group != nil {
		return c.at.PE <= record.Occurrences(group)
	}
	return !record.IsNull(c.field)
}

// appendValue leaves the cell of an empty value empty, unless that would read as
// null or as an occurrence that does not exist.
func (w *Writer) appendValue(f *fdt.Field, v fdt.Value) error {
	var kind document.Kind
	w.text, kind = document.AppendValue(w.text[:0], f, v)
	isText := f.Format.IsText()
	_, escaped := document.Unescape(v)
	switch {
	case len(w.text) == 0 && !f.Has(fdt.NC|fdt.MU) && f.Periodic() == nil:
		return nil
	case kind == document.Null:
		w.text = append(w.text, '0')
	case isText && f.Has(fdt.NV) && !utf8.Valid(v):
		w.text = document.AppendEscaped(w.text[:0], v)
	case isText && f.Has(fdt.NV) && escaped:
		return errors.New("its text would be read back as the bytes that it spells; use JSON, YAML or raw")
	case isText && !utf8.Valid(v):
		return errors.New("it has bytes that are not UTF-8, which CSV cannot carry; use JSON, YAML or raw")
	case isText && w.page != nil:
		if _, err := w.page.Encode(w.out.AvailableBuffer(), v); err != nil {
			return fmt.Errorf("%w; use another encoding", err)
		}
	case kind == document.Number && w.options.Decimal == format.DecimalComma:
		if point := bytes.IndexByte(w.text, '.'); point >= 0 {
			w.text[point] = ','
		}
	}
	w.line = csvcell.Append(w.line, w.text, w.options.Delimiter, w.options.FormulaSafe && kind == document.String)
	return nil
}

// Close implements [stream.Writer].
func (w *Writer) Close() error { return w.out.Flush() }

// Warnings implements [stream.Writer]. What CSV cannot carry is an error, so there are none.
func (w *Writer) Warnings() []string { return nil }
