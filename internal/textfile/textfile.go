// Package textfile reads text as people save it, and gives it as UTF-8: with or
// without a byte-order mark, in UTF-16, in Windows-1252, or in a named code page.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/invertadb/inverta/internal/codepage"
)

const chunkSize = 64 << 10

// NewReader returns the text of r in UTF-8. A byte-order mark decides the
// encoding, and else the name given. Without either, the first bytes beyond
// ASCII tell UTF-8 from Windows-1252, and a mixture of the two is an error.
func NewReader(r io.Reader, encoding string) (io.Reader, error) {
	in := bufio.NewReaderSize(r, chunkSize)
	head, err := in.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if order, wide := utf16Order(head, encoding); wide {
		return unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(in), nil
	}
	if bytes.HasPrefix(head, []byte("\xef\xbb\xbf")) {
		_, err := in.Discard(3)
		return in, err
	}
	d := &decoder{in: in, undecided: encoding == ""}
	if encoding != "" {
		if d.page, err = codepage.Open(encoding); err != nil || d.page == codepage.UTF8 {
			return in, err
		}
	}
	return d, nil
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

func utf16Order(head []byte, encoding string) (order unicode.Endianness, wide bool) {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch name := strings.ReplaceAll(strings.ToLower(encoding), "-", ""); {
	case bytes.HasPrefix(head, []byte("\xfe\xff")), name == "utf16be":
		return unicode.BigEndian, true
	case bytes.HasPrefix(head, []byte("\xff\xfe")), name == "utf16le":
		return unicode.LittleEndian, true
	case name == "utf16", name == "" && max(zeros[0], zeros[1]) > len(head)/3 && min(zeros[0], zeros[1]) == 0:
		if zeros[0] > zeros[1] {
			return unicode.BigEndian, true
		}
		return unicode.LittleEndian, true
	}
	return order, false
}

// decoder converts from a code page, or checks text that it took for UTF-8.
type decoder struct {
	in        *bufio.Reader
	page      *codepage.Page
	pieces    codepage.Decoder // keeps the state of a double-byte page between chunks
	undecided bool
	guessed   bool // the page is only assumed
	offset    int64
	buffer    []byte
	unread    []byte
}

func (d *decoder) Read(p []byte) (int, error) {
	if len(d.unread) == 0 {
		if err := d.fill(); err != nil {
			return 0, err
		}
	}
	n := copy(p, d.unread)
	d.unread = d.unread[n:]
	return n, nil
}

func (d *decoder) fill() error {
	chunk, err := d.in.Peek(chunkSize)
	if len(chunk) == 0 {
		if d.unread = d.pieces.Flush(nil); len(d.unread) > 0 {
			return nil
		}
		return err
	}
	if err == nil { // more follows, so the last character may be incomplete
		for cut := 0; cut < utf8.UTFMax; cut++ {
			if end := len(chunk) - 1 - cut; utf8.RuneStart(chunk[end]) {
				chunk = chunk[:end]
				break
			}
		}
	}
	if d.page == codepage.UTF8 {
		if err := d.judge(chunk); err != nil {
			return err
		}
	}
	if d.guessed {
		if err := d.checkWestern(chunk); err != nil {
			return err
		}
	}
	d.pieces.Page = d.page
	d.buffer = d.pieces.Decode(d.buffer[:0], chunk)
	d.unread, d.offset = d.buffer, d.offset+int64(len(chunk))
	_, err = d.in.Discard(len(chunk))
	return err
}

func (d *decoder) judge(chunk []byte) (err error) {
	if utf8.Valid(chunk) {
		d.undecided = d.undecided && utf8.RuneCount(chunk) == len(chunk)
		return nil
	}
	at := 0
	for r, size := utf8.DecodeRune(chunk); r != utf8.RuneError || size > 1; r, size = utf8.DecodeRune(chunk[at:]) {
		at, d.undecided = at+size, d.undecided && size == 1
	}
	if !d.undecided {
		const format = "byte offset %d: X'%X' is not UTF-8, though the text before it is; name the code page with --encoding"
		return fmt.Errorf(format, d.offset+int64(at), chunk[at])
	}
	d.page, err = codepage.Lookup("cp1252")
	d.guessed = true
	return err
}

// checkWestern refuses what Windows-1252 would garble. Western text has its
// accented letters among plain ones, and other scripts have whole words of them.
func (d *decoder) checkWestern(chunk []byte) error {
	const longestRun = 4
	run := 0
	for at, b := range chunk {
		if b < utf8.RuneSelf {
			run = 0
		} else if run++; run > longestRun {
			const format = "byte offset %d: the text is not UTF-8, and does not look like Windows-1252; save it as UTF-8, or name its code page with --encoding"
			return fmt.Errorf(format, d.offset+int64(at-longestRun))
		}
	}
	return nil
}
