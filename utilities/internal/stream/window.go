package stream

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/utilities/format"
)

// BufferSize is the usual size of a read or write.
const BufferSize = 64 << 10

// The default limits of a record's bytes in the input. Reading takes several
// times as much memory.
const (
	RecordLimit      = 64 << 20
	LargeRecordLimit = 256 << 20 // where there are LB fields
)

// TooLargeError ends a Window that would have to hold more than one record may.
// Its value is the limit.
type TooLargeError int

func (e TooLargeError) Error() string {
	text := fmt.Sprintf("record or value too long: it goes beyond the limit of %d MB", e>>20)
	if e < format.MaxRecordSize {
		text += "; if it is really that long, raise the limit with --max-record-size"
	}
	return text
}

// Limited is an input with a limit other than [RecordLimit] for a [Window] on it.
type Limited struct {
	io.Reader
	Limit int
}

// Window shows the unread start of an input. It grows only as bytes arrive, so
// a wrong length in the input cannot make it allocate much.
type Window struct {
	source io.Reader
	limit  int
	buf    []byte
	start  int
	offset int64
	line   int64
	err    error
}

// NewWindow returns an empty window at the start of source.
func NewWindow(source io.Reader) *Window {
	w := &Window{source: source, limit: RecordLimit, line: 1}
	if limited, ok := source.(Limited); ok {
		w.limit = limited.Limit
	}
	return w
}

// WindowOn returns a window that shows all of data, without copying it.
func WindowOn(data []byte) *Window {
	return &Window{buf: data, limit: format.MaxRecordSize, line: 1, err: io.EOF}
}

// Bytes returns the bytes in the window, valid until More or Need is called.
func (w *Window) Bytes() []byte { return w.buf[w.start:] }

// Limit returns the most bytes that the window holds.
func (w *Window) Limit() int { return w.limit }

// Offset returns the place of the window's first byte in the input.
func (w *Window) Offset() int64 { return w.offset }

// Line returns the number of the line that SkipText has got to.
func (w *Window) Line() int64 { return w.line }

// Skip moves the window's start past n of its bytes.
func (w *Window) Skip(n int) {
	w.start += n
	w.offset += int64(n)
}

// SkipText is Skip that counts lines. It must not stop between CR and LF.
func (w *Window) SkipText(n int) {
	w.line += CountLines(w.Bytes()[:n])
	w.Skip(n)
}

// More reads further bytes, and reports whether there were any. It at least
// doubles a full window, so that rescanning the window after each call takes
// linear time in all.
func (w *Window) More() bool {
	if w.err != nil {
		return false
	}
	unread := w.Bytes()
	if len(unread) >= w.limit {
		w.err = TooLargeError(w.limit)
		return false
	}
	if size := min(max(2*len(unread), BufferSize), w.limit); size > cap(w.buf) {
		w.buf = make([]byte, 0, size)
	}
	w.buf, w.start = append(w.buf[:0], unread...), 0
	for len(w.buf) < cap(w.buf) && w.err == nil {
		var n int
		n, w.err = w.source.Read(w.buf[len(w.buf):cap(w.buf)])
		w.buf = w.buf[:len(w.buf)+n]
	}
	return len(w.buf) > len(unread)
}

// Need reads until the window has n bytes, and reports whether it got them.
func (w *Window) Need(n int) bool {
	for len(w.buf)-w.start < n {
		if !w.More() {
			return false
		}
	}
	return true
}

// Err returns what ended the input, unless that was its regular end. It is
// meaningful once More or Need has returned false.
func (w *Window) Err() error {
	if errors.Is(w.err, io.EOF) {
		return nil
	}
	return w.err
}

// LineAt returns the line that starts at the window's byte from, with its line
// end (LF, CRLF or CR). It is empty only at the end of the input.
func (w *Window) LineAt(from int) []byte {
	for {
		rest := w.Bytes()[from:]
		end := indexLineEnd(rest)
		switch {
		case end >= 0 && rest[end] == '\n':
			return rest[:end+1]
		case end >= 0 && end+1 < len(rest) && rest[end+1] == '\n':
			return rest[:end+2]
		case end >= 0 && end+1 < len(rest):
			return rest[:end+1]
		case !w.More():
			return w.Bytes()[from:]
		}
	}
}

// indexLineEnd finds CR or LF. It looks at short stretches, so that a file
// with only one of the two is not searched to its end for the other.
func indexLineEnd(text []byte) int {
	const stretch = 512
	for from := 0; from < len(text); from += stretch {
		part := text[from:min(from+stretch, len(text))]
		feed := bytes.IndexByte(part, '\n')
		if feed >= 0 {
			part = part[:feed]
		}
		if carriageReturn := bytes.IndexByte(part, '\r'); carriageReturn >= 0 {
			return from + carriageReturn
		}
		if feed >= 0 {
			return from + feed
		}
	}
	return -1
}

// CountLines returns the number of line ends in text.
func CountLines(text []byte) int64 {
	n := bytes.Count(text, []byte("\n"))
	if returns := bytes.Count(text, []byte("\r")); returns > 0 {
		n += returns - bytes.Count(text, []byte("\r\n"))
	}
	return int64(n)
}
