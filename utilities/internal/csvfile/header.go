package csvfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/spelling"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

const (
	delimiters = ",;\t|"
	sampleRows = 30 // among which the header is looked for
)

// sample is the first rows that have text, as one delimiter splits them.
type sample struct {
	delimiter byte
	rows      []row
	header    int // its index in rows, or -1
	known     int // the names in the header that the schema knows
}

// start settles delimiter and columns, and moves past title and header.
func (r *Reader) start() error {
	if first := bytes.TrimRight(r.in.LineAt(0), "\r\n"); len(first) == len("sep=;") && bytes.EqualFold(first[:4], []byte("sep=")) {
		r.options.Delimiter = cmp.Or(r.options.Delimiter, first[4])
		r.in.SkipText(len(r.in.LineAt(0)))
	}
	s, err := r.bestSample()
	if err != nil {
		return err
	}
	r.options.Delimiter = s.delimiter
	if len(s.rows) == 0 {
		return nil
	}
	if s.header < 0 && r.options.Header == format.WithHeader {
		s.header = 0
	}
	names, err := r.readHeader(s)
	line := r.in.Line()
	r.header = names
	switch {
	case err != nil:
		return err
	case r.options.Columns != "":
		names = splitColumns(r.options.Columns)
	case s.header < 0:
		if names, err = r.defaultOrder(s); err != nil {
			return errors.Join(r.in.Err(), fmt.Errorf("line %d: %w", line, err))
		}
	}
	if err := r.setColumns(names); err != nil && r.options.Columns != "" {
		return fmt.Errorf("--columns: %w", err)
	} else if err != nil {
		return fmt.Errorf("line %d: %w\nUse --columns to rename columns or leave some out, or --header no if this line is data", line, err)
	}
	r.doubtFirstRow(s)
	if s.header >= 0 {
		r.in.SkipText(r.row.size)
	}
	return nil
}

func (r *Reader) bestSample() (best sample, err error) {
	if _, tooLarge := errors.AsType[stream.TooLargeError](r.in.Err()); tooLarge {
		return best, fmt.Errorf("line %d: %w", r.in.Line(), r.in.Err())
	}
	candidates := []byte(delimiters)
	if r.options.Delimiter != 0 {
		candidates = []byte{r.options.Delimiter}
	}
	var rival byte
	for i, delimiter := range candidates {
		s := r.takeSample(delimiter)
		switch order := cmp.Or(cmp.Compare(s.known, best.known), cmp.Compare(r.fit(s), r.fit(best))); {
		case i == 0 || order > 0:
			best, rival = s, 0
		case order == 0 && len(s.rows) > 0 && len(s.rows[0].cells) > 1 && s.known == 0:
			rival = delimiter
		}
	}
	if rival != 0 {
		return best, fmt.Errorf("%q and %q split the rows equally well; say which is the delimiter with --delimiter", best.delimiter, rival)
	}
	return best, nil
}

// fit rates a delimiter where no header tells: by whether all rows get the same
// number of cells, whether the columns could be that many, and the number itself.
func (r *Reader) fit(s sample) int {
	const even, expected = 1 << 29, 1 << 28
	if len(s.rows) == 0 {
		return 0
	}
	width := len(s.rows[0].cells)
	rating := width
	if width > 1 && !slices.ContainsFunc(s.rows, func(w row) bool { return len(w.cells) != width || w.fault != nil }) {
		rating += even
	}
	orders := r.schema.Orders
	if r.options.Columns != "" {
		orders = [][]string{splitColumns(r.options.Columns)}
	}
	if slices.ContainsFunc(orders, func(order []string) bool { return len(order) == width }) {
		rating += even + expected
	}
	return rating
}

func (r *Reader) takeSample(delimiter byte) sample {
	s := sample{delimiter: delimiter, header: -1}
	r.in.Need(stream.BufferSize)
	for text := r.in.Bytes(); len(text) > 0 && len(s.rows) < sampleRows; {
		var w row
		w.parse(text, delimiter)
		text = text[w.size:]
		if len(text) == 0 && len(s.rows) > 0 && len(r.in.Bytes()) >= stream.BufferSize {
			break // the window may have cut this row
		}
		if w.filled() > 0 {
			s.rows = append(s.rows, w)
		}
	}
	for i := 0; i < len(s.rows) && r.options.Header != format.NoHeader; i++ {
		if known := r.knownNames(&s.rows[i], i == 0); known > s.known {
			s.header, s.known = i, known
		}
	}
	return s
}

// knownNames returns how many known names a row has, if it looks like a header:
// most of its cells are such names, or it is the first and has no number.
func (r *Reader) knownNames(w *row, first bool) int {
	known, other, numbers := 0, 0, 0
	for _, name := range w.names() {
		switch {
		case name == "":
		case r.schema.Check(name) == nil:
			known++
		case strings.ContainsAny(name[:1], "0123456789"):
			numbers++
		default:
			other++
		}
	}
	if known > other+numbers || first && numbers == 0 {
		return known
	}
	return 0
}

// readHeader skips the title, and leaves the header in the window.
func (r *Reader) readHeader(s sample) ([]string, error) {
	for i := 0; ; i++ {
		if err := r.nextRow(); err != nil && !errors.Is(err, io.EOF) {
			return nil, fmt.Errorf("line %d: %w", r.in.Line(), err)
		}
		text := r.rowText()
		switch {
		case s.header < 0:
			return nil, nil
		case i == s.header && r.row.fault != nil:
			return nil, fmt.Errorf("line %d: %w", r.in.Line(), r.row.fault)
		case i == s.header:
			r.allQuoted = !slices.ContainsFunc(r.row.cells, func(c cell) bool { return !c.quoted })
			return r.row.names(), nil
		case r.row.filled() >= s.rows[s.header].filled() && r.options.Header != format.WithHeader:
			return nil, fmt.Errorf("line %d: %s looks like data, but a later line like the header; use --header yes to skip what stands above that, or --header no", r.in.Line(), text)
		}
		r.warnings = append(r.warnings, fmt.Sprintf("line %d, above the header, was skipped: %s", r.in.Line(), text))
		r.in.SkipText(r.row.size)
	}
}

// defaultOrder picks the columns of a file without a header by their number.
func (r *Reader) defaultOrder(s sample) ([]string, error) {
	width := len(r.row.cells)
	orderOf := func(width int) int {
		return slices.IndexFunc(r.schema.Orders, func(order []string) bool { return len(order) == width })
	}
	exact, shorter := orderOf(width), -1
	if !slices.ContainsFunc(s.rows, func(w row) bool { return len(w.cells[len(w.cells)-1].text) > 0 }) {
		shorter = orderOf(width - 1)
	}
	const advice = "add a header, or name the columns with --columns"
	switch {
	case len(r.schema.Orders) == 0:
		return nil, errors.New("no header with known names was found, and MU and PE fields have no default columns; " + advice)
	case exact >= 0 && shorter >= 0:
		return nil, errors.New("there is no header, and the empty last cells may or may not be a column; " + advice)
	case exact < 0 && shorter < 0:
		order := r.schema.Orders[0]
		return nil, fmt.Errorf("no header with known names was found, and the row has %d cells for the %d columns %s; %s", width, len(order), strings.Join(order, ", "), advice)
	}
	order := r.schema.Orders[max(exact, shorter)]
	if r.options.Header != format.NoHeader {
		r.warnings = append(r.warnings, "no header was found, so the columns were taken to be "+strings.Join(order, ", "))
	}
	return order, nil
}

func (r *Reader) setColumns(names []string) error {
	for i, name := range names {
		if name != "" && name != ignoredColumn {
			if err := r.schema.Check(name); err != nil {
				return fmt.Errorf("unknown column %s: %w", spelling.Quote([]byte(name)), err)
			}
		}
		r.keys = append(r.keys, []byte(name))
		if name != "" {
			r.named = i + 1
		}
	}
	return nil
}
