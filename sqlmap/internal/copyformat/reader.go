package copyformat

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Reader reads the rows of one COPY.
type Reader struct {
	*Format
	in      *bufio.Reader
	limit   int
	count   int
	started bool

	line  []byte
	data  []byte
	cells [][]byte
}

// NewReader returns a reader of rows that have at most limit bytes.
func (f *Format) NewReader(in *bufio.Reader, limit int) *Reader {
	return &Reader{Format: f, in: in, limit: limit, data: []byte{}}
}

// Count returns the number of the row last asked for, from 1.
func (r *Reader) Count() int { return r.count }

func malformed(problem string) error { return sqlerr.New(sqlerr.BadCopyFormat, "%s", problem) }

// Read returns the next row, which is valid until the next call, or io.EOF.
func (r *Reader) Read() (_ [][]byte, err error) {
	read := r.readText
	if r.Binary {
		read = r.readBinary
	} else if r.csv {
		read = r.readCSV
	}
	r.count++
	if !r.started && r.Binary {
		err = r.readSignature()
	} else if !r.started && r.header {
		err = read()
	}
	r.started, r.data, r.cells = true, r.data[:0], r.cells[:0]
	if err == nil {
		err = read()
	}
	return r.cells, err
}

// take reads some bytes, and allocates only as they arrive.
func (r *Reader) take(n int64) ([]byte, error) {
	if n+int64(len(r.data)) > int64(r.limit) {
		return nil, malformed("the row is too long")
	}
	start, grown := len(r.data), bytes.NewBuffer(r.data)
	_, err := io.CopyN(grown, r.in, n)
	r.data = grown.Bytes()
	if errors.Is(err, io.EOF) {
		err = malformed("the data ends within a row")
	}
	return r.data[start:], err
}

func (r *Reader) readSignature() error {
	header, err := r.take(int64(len(signature)) + 8)
	if err != nil || !bytes.HasPrefix(header, []byte(signature)) {
		return errors.Join(err, malformed("the data lacks the signature of the binary format"))
	}
	_, err = r.take(int64(binary.BigEndian.Uint32(header[len(signature)+4:])))
	return err
}

func (r *Reader) readBinary() error {
	if _, err := r.in.Peek(1); err != nil {
		return err
	}
	head, err := r.take(2)
	if err != nil {
		return err
	}
	count := int16(binary.BigEndian.Uint16(head))
	if count < 0 {
		return io.EOF
	}
	for range count {
		if head, err = r.take(4); err != nil {
			return err
		}
		var cell []byte
		if length := int32(binary.BigEndian.Uint32(head)); length >= 0 {
			if cell, err = r.take(int64(length)); err != nil {
				return err
			}
		}
		r.cells = append(r.cells, cell)
	}
	return nil
}

// readLine returns the next line with its line end.
func (r *Reader) readLine() (_ []byte, err error) {
	for r.line, err = r.line[:0], bufio.ErrBufferFull; errors.Is(err, bufio.ErrBufferFull); {
		var part []byte
		part, err = r.in.ReadSlice('\n')
		r.line = append(r.line, part...)
		if len(r.line)+len(r.data) > r.limit {
			return nil, malformed("the row is too long")
		}
	}
	if errors.Is(err, io.EOF) && len(r.line) > 0 {
		err = nil
	}
	return r.line, err
}

func withoutEnd(line []byte) []byte {
	return bytes.TrimSuffix(bytes.TrimSuffix(line, []byte{'\n'}), []byte{'\r'})
}

func (r *Reader) firstLine() ([]byte, error) {
	line, err := r.readLine()
	if string(withoutEnd(line)) == endMarker {
		err = io.EOF
	}
	return line, err
}

func (r *Reader) endCell(start int, null bool) {
	r.cells = append(r.cells, r.data[start:])
	if null {
		r.cells[len(r.cells)-1] = nil
	}
}

func (r *Reader) readText() error {
	line, err := r.firstLine()
	line = withoutEnd(line)
	for i, from, start := 0, 0, len(r.data); err == nil && i <= len(line); i++ {
		switch {
		case i == len(line) || line[i] == r.delimiter:
			r.endCell(start, bytes.Equal(line[from:i], r.null))
			from, start = i+1, len(r.data)
		case line[i] == '\\' && i+1 < len(line):
			c, size := unescape(line[i+1:])
			r.data, i = append(r.data, c), i+size
		default:
			r.data = append(r.data, line[i])
		}
	}
	return err
}

// unescape reads what follows a backslash.
func unescape(text []byte) (c byte, size int) {
	if at := strings.IndexByte(escapeLetters, text[0]); at >= 0 {
		return escapedBytes[at], 1
	}
	base, skip := 8, 0
	if text[0] == 'x' {
		base, skip = 16, 1
	}
	for size = min(3, len(text)); size > skip; size-- {
		if n, err := strconv.ParseUint(string(text[skip:size]), base, 16); err == nil {
			return byte(n), size
		}
	}
	return text[0], 1
}

func (r *Reader) readCSV() error {
	line, err := r.firstLine()
	start, inside, quoted := len(r.data), false, false
	for i := 0; err == nil; i++ {
		switch {
		case inside && i == len(line):
			if line, err = r.readLine(); errors.Is(err, io.EOF) {
				err = malformed("a quote is not closed")
			}
			i = -1
		case inside && line[i] == r.escape && i+1 < len(line) && (line[i+1] == r.quote || line[i+1] == r.escape):
			i++
			r.data = append(r.data, line[i])
		case i < len(line) && line[i] == r.quote:
			inside, quoted = !inside, true
		case inside || i < len(withoutEnd(line)) && line[i] != r.delimiter:
			r.data = append(r.data, line[i])
		default:
			r.endCell(start, r.mayBeNull(quoted) && bytes.Equal(r.data[start:], r.null))
			start, quoted = len(r.data), false
			if i >= len(withoutEnd(line)) {
				return nil
			}
		}
	}
	return err
}

// mayBeNull reports whether the next cell of a CSV row is NULL if it has the text for that.
func (r *Reader) mayBeNull(quoted bool) bool {
	if quoted {
		return slices.Contains(r.forceNull, len(r.cells))
	}
	return !slices.Contains(r.forceNotNull, len(r.cells))
}
