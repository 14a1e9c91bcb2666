// Package csvfile reads and writes delimited text.
//
// It does not use encoding/csv, which changes CRLF inside a cell and does not
// tell whether a cell was quoted. Here an empty cell is null and "" is empty
// text, and blanks around a cell count only inside quotes.
package csvfile

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

var (
	errOpenQuote  = errors.New("the quote that starts this cell is never closed")
	errAfterQuote = errors.New(`text follows the quote that ends a cell; write a quote inside a cell as ""`)
)

type cell struct {
	text   []byte
	offset int // in the row
	quoted bool
}

// row is the cells of one line, or of several if a quoted cell has line ends.
type row struct {
	cells     []cell
	unescaped []byte
	size      int // with its line end
	fault     error
	faultAt   int
}

// read parses the row at the start of the window, and leaves it there.
func (r *row) read(in *stream.Window, delimiter byte) error {
	r.parse(in.Bytes(), delimiter)
	for r.size == len(in.Bytes()) {
		more := in.More()
		r.parse(in.Bytes(), delimiter)
		// An error after a whole row is that of the next.
		whole := r.fault == nil && bytes.HasSuffix(in.Bytes(), []byte("\n"))
		if !more && (in.Err() != nil && !whole || r.size == 0) {
			return cmp.Or(in.Err(), io.EOF)
		}
		if !more {
			break
		}
	}
	return nil
}

func (r *row) parse(text []byte, delimiter byte) {
	r.cells, r.unescaped, r.fault = r.cells[:0], r.unescaped[:0], nil
	for at := 0; ; at++ {
		at = r.parseCell(text, at, delimiter)
		if at < len(text) && text[at] == delimiter {
			continue
		}
		if bytes.HasPrefix(text[at:], []byte("\r\n")) {
			at++
		}
		r.size = min(at+1, len(text))
		return
	}
}

// parseCell returns the index of the delimiter or line end after the cell.
func (r *row) parseCell(text []byte, at int, delimiter byte) int {
	for at < len(text) && text[at] != delimiter && (text[at] == ' ' || text[at] == '\t') {
		at++
	}
	c := cell{offset: at, quoted: at < len(text) && text[at] == '"'}
	if c.quoted {
		c.text, at = r.parseQuoted(text, at)
	}
	from := at
	for at < len(text) && text[at] != delimiter && text[at] != '\n' && text[at] != '\r' {
		at++
	}
	switch rest := bytes.TrimRight(text[from:at], " \t"); {
	case !c.quoted:
		c.text = rest
	case len(rest) > 0:
		r.fault, r.faultAt = errAfterQuote, from
	}
	if len(r.cells) < document.MaxNodes {
		r.cells = append(r.cells, c)
	} else {
		r.fault, r.faultAt = document.ErrTooComplex, 0
	}
	return at
}

func (r *row) parseQuoted(text []byte, quote int) (content []byte, next int) {
	start := len(r.unescaped)
	for from := quote + 1; ; from = next + 1 {
		length := bytes.IndexByte(text[from:], '"')
		if length < 0 {
			r.fault, r.faultAt = errOpenQuote, quote
			return text[quote:], len(text)
		}
		r.unescaped, next = append(r.unescaped, text[from:from+length]...), from+length+1
		if next == len(text) || text[next] != '"' {
			return r.unescaped[start:], next
		}
		r.unescaped = append(r.unescaped, '"')
	}
}

// filled returns the number of cells that have text.
func (r *row) filled() (n int) {
	for _, c := range r.cells {
		if len(c.text) > 0 {
			n++
		}
	}
	return n
}

// names returns the cells as column names. A name such as BONUS(1,2), which its
// comma has split for want of quotes, is put together again.
func (r *row) names() (names []string) {
	for i := 0; i < len(r.cells); i++ {
		name := bytes.TrimSpace(r.cells[i].text)
		if i+1 < len(r.cells) && bytes.Contains(name, []byte("(")) && !bytes.Contains(name, []byte(")")) {
			i++
			name = bytes.Join([][]byte{name, r.cells[i].text}, []byte(","))
		}
		names = append(names, string(name))
	}
	return names
}

// splitColumns splits the value of the Columns option.
func splitColumns(list string) []string {
	var r row
	r.parse([]byte(list), ',')
	return r.names()
}
