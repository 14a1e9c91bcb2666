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
)

// Heading is the start of a file whose columns nobody knows yet.
type Heading struct {
	Delimiter byte
	// Cells are those of the first row below any title, which may be the header.
	Cells []string
}

// ReadHeading finds the delimiter and the first row of UTF-8 text by its shape alone.
func ReadHeading(source io.Reader, options format.TextOptions) (Heading, error) {
	options.Header = format.NoHeader
	r := NewReader(source, Schema{}, options)
	if first := bytes.TrimRight(r.in.LineAt(0), "\r\n"); len(first) == len("sep=;") && bytes.EqualFold(first[:4], []byte("sep=")) {
		options.Delimiter = cmp.Or(options.Delimiter, first[4])
		r.in.SkipText(len(r.in.LineAt(0)))
	}
	candidates := []byte(delimiters)
	if options.Delimiter != 0 {
		candidates = []byte{options.Delimiter}
	}
	var samples []sample
	for _, delimiter := range candidates {
		samples = append(samples, r.takeSample(delimiter))
	}
	slices.SortStableFunc(samples, func(a, b sample) int { return cmp.Compare(b.evenRows(), a.evenRows()) })
	best := samples[0]
	switch {
	case r.in.Err() != nil:
		return Heading{}, r.in.Err()
	case len(best.rows) == 0:
		return Heading{}, errors.New("the input is empty")
	case len(samples) > 1 && best.evenRows() > 0 && best.evenRows() == samples[1].evenRows():
		const format = "both %q and %q split the rows evenly; say which is the delimiter with --delimiter"
		return Heading{}, fmt.Errorf(format, best.delimiter, samples[1].delimiter)
	}
	return Heading{best.delimiter, best.firstCells()}, nil
}

// evenRows returns how many rows have the commonest number of cells, if that is more than one.
func (s sample) evenRows() (most int) {
	counts := make(map[int]int)
	for _, w := range s.rows {
		if width := len(w.cells); width > 1 && w.fault == nil {
			counts[width]++
			most = max(most, counts[width])
		}
	}
	return most
}

// firstCells skips titles, and leaves out the empty cells of a delimiter that ends every row.
func (s sample) firstCells() (cells []string) {
	isTitle := func(w row) bool { return w.filled() == 1 && len(w.cells[0].text) > 0 }
	first := 0
	if s.evenRows() > len(s.rows)/2 {
		first = max(slices.IndexFunc(s.rows, func(w row) bool { return !isTitle(w) }), 0)
	}
	for _, c := range s.rows[first].cells {
		cells = append(cells, strings.TrimSpace(string(c.text)))
	}
	lastIsUsed := func(w row) bool { return len(w.cells) >= len(cells) && len(w.cells[len(cells)-1].text) > 0 }
	for !slices.ContainsFunc(s.rows[first:], lastIsUsed) {
		cells = cells[:len(cells)-1]
	}
	return cells
}
