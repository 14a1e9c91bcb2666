// Package textfile reads text as people save it, and gives it as UTF-8: with or
// without a byte-order mark, in UTF-16, in Windows-1252, or in a named code page.
package textfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/filekind"
)

// headSize is how much of a text shows its kind.
const headSize = 512

// NewReader returns the text of r in UTF-8. A byte-order mark decides the
// encoding, and else the name given. Without either, the first bytes beyond
// ASCII tell UTF-8 from Windows-1252, and the Warnings say if it is the latter.
func NewReader(r io.Reader, encoding string) (*Reader, error) {
	text := &Reader{in: bufio.NewReaderSize(r, chunkSize)}
	head, err := text.in.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if err := filekind.Check(head); err != nil {
		return nil, err
	}
	mark := 0
	text.wide = utf16Order(head, encoding)
	switch {
	case bytes.HasPrefix(head, []byte("\xfe\xff")), bytes.HasPrefix(head, []byte("\xff\xfe")):
		mark = 2
	case text.wide != nil:
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		mark, text.unchecked = 3, true
	case encoding == "":
		text.undecided = true
	default:
		if text.page, err = codepage.Open(encoding); err != nil {
			return nil, err
		}
		text.unchecked = text.page == codepage.UTF8
	}
	text.offset = int64(mark)
	_, err = text.in.Discard(mark)
	return text, err
}

// ReadAll returns the whole text of r, with a line feed for every kind of line
// end. It fails beyond limit bytes.
func ReadAll(r io.Reader, limit int) (string, error) {
	text, err := NewReader(r, "")
	if err != nil {
		return "", err
	}
	data, err := io.ReadAll(io.LimitReader(text, int64(limit)+1))
	if len(data) > limit {
		return "", fmt.Errorf("the text is longer than the limit of %d bytes", limit)
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimSuffix(string(data), "\x1a")), err
}

// utf16Order returns nil for a text that is not UTF-16.
func utf16Order(head []byte, encoding string) binary.ByteOrder {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch name := strings.ReplaceAll(strings.ToLower(encoding), "-", ""); {
	case bytes.HasPrefix(head, []byte("\xfe\xff")), name == "utf16be":
		return binary.BigEndian
	case bytes.HasPrefix(head, []byte("\xff\xfe")), name == "utf16le":
		return binary.LittleEndian
	case name == "utf16", name == "" && max(zeros[0], zeros[1]) > len(head)/3 && min(zeros[0], zeros[1]) == 0:
		if zeros[0] > zeros[1] {
			return binary.BigEndian
		}
		return binary.LittleEndian
	}
	return nil
}
