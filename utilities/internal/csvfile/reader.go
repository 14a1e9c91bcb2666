package csvfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/spelling"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

// ignoredColumn is the name of a column that is not loaded.
const ignoredColumn = "-"

// Schema is what a reader needs to know of the file or table being loaded.
type Schema struct {
	// Check returns why a column name is not known, or nil.
	Check func(name string) error
	// Orders are the lists of columns that a file without a header may have.
	Orders [][]string
}

// Reader is a [document.Reader] that makes an Object of each row. It skips rows
// without any text.
type Reader struct {
	in       *stream.Window
	schema   Schema
	options  format.TextOptions // with the delimiter filled in, once started
	warnings []string

	started          bool
	keys             [][]byte        // of each column; empty for one without a name
	header           []string        // its cells; none if the file has no header
	skipped, repeats lineCount       // the rows like it that were skipped, and read
	named            int             // the columns up to the last that has a name
	allQuoted        bool            // so that quotes do not tell empty text from null
	totals           stream.Position // of the latest row, if it looks like sums
	row              row
	number           int64
}

// NewReader returns a reader of UTF-8 text.
func NewReader(source io.Reader, schema Schema, options format.TextOptions) *Reader {
	return &Reader{in: stream.NewWindow(source), schema: schema, options: options}
}

// Read implements [document.Reader].
func (r *Reader) Read(d *document.Document) error {
	if !r.started {
		r.started = true
		if err := r.start(); err != nil {
			return err
		}
	}
	r.number++
	d.Reset()
	err := r.nextData()
	d.Position = stream.Position{Record: r.number, Line: r.in.Line(), Offset: r.in.Offset()}
	if errors.Is(err, io.EOF) {
		return err
	}
	if err != nil {
		return stream.Fatal(d.Position, "%w", err)
	}
	d.Source = r.in.Bytes()[:r.row.size]
	r.in.SkipText(r.row.size)
	if r.row.fault != nil {
		fault := d.SyntaxFault(r.row.faultAt, r.row.fault)
		fault.Fatal = errors.Is(r.row.fault, errOpenQuote)
		return fault
	}
	r.totals = stream.Position{}
	if r.row.looksLikeTotals() {
		r.totals = d.Position
	}
	return r.fill(d)
}

// nextData is nextRow that passes over repetitions of the header.
func (r *Reader) nextData() error {
	for {
		if err := r.nextRow(); err != nil {
			return err
		}
		if again, err := r.isHeaderAgain(); !again {
			return err
		}
		r.in.SkipText(r.row.size)
	}
}

// nextRow parses the next row that has text, and leaves it in the window.
func (r *Reader) nextRow() error {
	for {
		if err := r.row.read(r.in, r.options.Delimiter); err != nil || r.row.fault != nil || r.row.filled() > 0 {
			return err
		}
		r.in.SkipText(r.row.size)
	}
}

func (r *Reader) fill(d *document.Document) (fault error) {
	cells := r.row.cells
	if len(cells) < r.named {
		end := len(bytes.TrimRight(d.Source, "\r\n"))
		fault = d.Fault(string(r.keys[len(cells)]), end, fmt.Errorf("the row ends after %d of the %d columns", len(cells), r.named))
	}
	root := d.Add(document.Node{Kind: document.Object})
	for i, c := range cells {
		switch {
		case i >= len(r.keys) || len(r.keys[i]) == 0:
			if len(c.text) > 0 && fault == nil {
				fault = d.SyntaxFault(c.offset, fmt.Errorf("cell %d, %s, is in no named column; a cell with %q in it needs quotes", i+1, spelling.Quote(c.text), r.options.Delimiter))
			}
		case string(r.keys[i]) == ignoredColumn:
		case len(c.text) == 0 && (!c.quoted || r.allQuoted):
			d.Add(document.Node{Kind: document.Null, Key: r.keys[i], Offset: c.offset})
		default:
			d.Add(document.Node{Kind: document.Cell, Key: r.keys[i], Text: c.text, Offset: c.offset})
		}
	}
	d.End(root)
	d.Misshapen = fault != nil
	return fault
}
