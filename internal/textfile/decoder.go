package textfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/lazy"
)

const chunkSize = 64 << 10

// Reader gives a text in UTF-8. It converts from UTF-16 or a code page, or checks
// text that it took for UTF-8.
type Reader struct {
	in        *bufio.Reader
	wide      binary.ByteOrder // of UTF-16; nil for any other encoding
	page      *codepage.Page
	pieces    codepage.Decoder // keeps the state of a double-byte page between chunks
	unchecked bool             // the text is said to be UTF-8
	undecided bool
	guessed   bool // the page is only assumed
	strict    bool
	lineEnd   rune // of a text in EBCDIC, once one has been met
	offset    int64
	buffer    []byte
	unread    []byte

	guess, misfit string // warnings
}

// RefuseMixtures makes it an error, in place of a warning, that text which was
// taken for Windows-1252 goes on in UTF-8.
func (r *Reader) RefuseMixtures() { r.strict = true }

// Warnings says what is doubtful about the encoding of the text read so far.
func (r *Reader) Warnings() (warnings []string) {
	for _, warning := range []string{r.guess, r.misfit} {
		if warning != "" {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

func (r *Reader) Read(p []byte) (int, error) {
	if r.unchecked {
		return r.in.Read(p)
	}
	if len(r.unread) == 0 {
		if err := r.fill(); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// mixtureError is the place where a text goes on in another encoding.
type mixtureError struct {
	offset int64
	text   string
}

func (e *mixtureError) Error() string { return fmt.Sprintf("byte offset %d: %s", e.offset, e.text) }

func (r *Reader) fill() error {
	chunk, err := r.in.Peek(chunkSize)
	if len(chunk) == 0 {
		r.unread = r.pieces.Flush(nil)
		if len(r.unread) > 0 {
			return nil
		}
		return err
	}
	decode := r.decodeBytes
	if r.wide != nil {
		decode = r.decodeUTF16
	}
	size, err := decode(chunk, err == nil)
	// The text before a mixture is given out first, so that its reader knows the record.
	if mixture, is := errors.AsType[*mixtureError](err); is && mixture.offset > r.offset {
		size, err = decode(chunk[:mixture.offset-r.offset], false)
	}
	if err != nil {
		return err
	}
	r.unread, r.offset = r.buffer, r.offset+int64(size)
	_, err = r.in.Discard(size)
	return err
}

// decodeUTF16 fills the buffer, and returns how much of the chunk that took.
func (r *Reader) decodeUTF16(chunk []byte, more bool) (size int, err error) {
	const unit = 2
	r.buffer = r.buffer[:0]
	for size < len(chunk) && (!more || size+2*unit <= len(chunk)) {
		rest := chunk[size:]
		if len(rest) < unit {
			return 0, fmt.Errorf("byte offset %d: the text is UTF-16, but ends in half a character", r.offset+int64(size))
		}
		c := rune(r.wide.Uint16(rest))
		if utf16.IsSurrogate(c) {
			if len(rest) >= 2*unit {
				c = utf16.DecodeRune(c, rune(r.wide.Uint16(rest[unit:])))
			}
			if c == utf8.RuneError || utf16.IsSurrogate(c) {
				return 0, fmt.Errorf("byte offset %d: the text is UTF-16, but has half of a surrogate pair", r.offset+int64(size))
			}
			size += unit
		}
		r.buffer = utf8.AppendRune(r.buffer, c)
		size += unit
	}
	return size, nil
}

// decodeBytes is decodeUTF16 for all other encodings.
func (r *Reader) decodeBytes(chunk []byte, more bool) (size int, err error) {
	for cut := 0; more && cut < utf8.UTFMax; cut++ { // the last character may be incomplete
		if end := len(chunk) - 1 - cut; utf8.RuneStart(chunk[end]) {
			chunk = chunk[:end]
			break
		}
	}
	if r.page == codepage.UTF8 {
		if err := r.judge(chunk); err != nil {
			return 0, err
		}
	}
	if r.guessed {
		if err := r.checkWestern(chunk); err != nil {
			return 0, err
		}
	}
	if r.page.SingleByte() && !r.page.EBCDIC() {
		if err := r.checkNoUTF8(chunk); err != nil {
			return 0, err
		}
	}
	r.pieces.Page = r.page
	r.buffer = r.pieces.Decode(r.buffer[:0], chunk)
	if r.page.EBCDIC() {
		r.endLines()
	}
	if r.misfit == "" && r.page.HasStandIn(r.buffer) {
		r.misfit = fmt.Sprintf("codes that have no character in %s were kept as private-use characters; check --encoding", r.page)
	}
	return len(chunk), nil
}

// endLines makes line feeds of the new-line characters of z/OS, if the first line
// has ended with one.
func (r *Reader) endLines() {
	const newLine = '\u0085'
	if at := bytes.IndexAny(r.buffer, "\n"+string(newLine)); r.lineEnd == 0 && at >= 0 {
		r.lineEnd, _ = utf8.DecodeRune(r.buffer[at:])
	}
	if r.lineEnd == newLine {
		r.buffer = bytes.ReplaceAll(r.buffer, []byte(string(newLine)), []byte("\n"))
	}
}

func (r *Reader) judge(chunk []byte) (err error) {
	if utf8.Valid(chunk) {
		r.undecided = r.undecided && utf8.RuneCount(chunk) == len(chunk)
		return nil
	}
	at := 0
	for c, size := utf8.DecodeRune(chunk); c != utf8.RuneError || size > 1; c, size = utf8.DecodeRune(chunk[at:]) {
		at, r.undecided = at+size, r.undecided && size == 1
	}
	if !r.undecided {
		const format = "X'%X' is not UTF-8, though the text before it is; name the code page with --encoding"
		return &mixtureError{r.offset + int64(at), fmt.Sprintf(format, chunk[at])}
	}
	if r.offset == 0 && looksLikeEBCDIC(chunk) {
		return errors.New("the text looks like EBCDIC; name its code page with --encoding, such as cp037")
	}
	r.page, err = codepage.Lookup("cp1252")
	r.guessed = true
	const format = "the text is not UTF-8, and was taken for Windows-1252, in which it has %q at byte offset %d; if that is wrong, name its code page with --encoding"
	r.guess = fmt.Sprintf(format, r.page.Decode(nil, wordAround(chunk, at)), r.offset+int64(at))
	return err
}

// looksLikeEBCDIC goes by the line ends, and by letters and digits, which are all beyond ASCII.
func looksLikeEBCDIC(text []byte) bool {
	const newLine, lineFeed, blank = 0x15, 0x25, 0x40
	likely := 0
	for _, b := range text {
		if b >= utf8.RuneSelf || b == blank {
			likely++
		}
	}
	hasLines := bytes.IndexByte(text, newLine) >= 0 || bytes.IndexByte(text, lineFeed) >= 0
	return hasLines && bytes.IndexByte(text, '\n') < 0 && 3*likely > len(text)
}

// wordAround returns the letters next to a byte beyond ASCII, with it.
func wordAround(text []byte, at int) []byte {
	const reach = 20
	isLetter := func(b byte) bool { return b >= utf8.RuneSelf || b|0x20 >= 'a' && b|0x20 <= 'z' }
	from, to := at, at
	for from > max(at-reach, 0) && isLetter(text[from-1]) {
		from--
	}
	for to < min(at+reach, len(text)) && isLetter(text[to]) {
		to++
	}
	return text[from:to]
}

// checkWestern refuses what Windows-1252 would garble. Western text has its
// accented letters among plain ones, and other scripts have whole words of them.
func (r *Reader) checkWestern(chunk []byte) error {
	const longestRun, unassigned = 4, "\x81\x8d\x8f\x90\x9d"
	run := 0
	for at, b := range chunk {
		if b < utf8.RuneSelf {
			run = 0
			continue
		}
		run++
		if run > longestRun {
			const format = "byte offset %d: the text is not UTF-8, and does not look like Windows-1252; save it as UTF-8, or name its code page with --encoding"
			return fmt.Errorf(format, r.offset+int64(at-longestRun))
		}
		if r.misfit == "" && bytes.IndexByte([]byte(unassigned), b) >= 0 {
			const format = "byte offset %d: Windows-1252 has no character X'%X', so the text is likely in another code page, such as cp850 of DOS"
			r.misfit = fmt.Sprintf(format, r.offset+int64(at), b)
		}
	}
	return nil
}

// commonUTF8 matches the Latin letters and the punctuation of UTF-8. Text in a
// code page has their bytes together hardly ever, unlike those of other scripts.
var commonUTF8 = lazy.Regexp(`[\x{A0}-\x{FF}\x{141}\x{142}\x{152}\x{153}\x{160}\x{161}\x{17D}\x{17E}\x{2010}-\x{20AC}\x{FEFF}]`)

// checkNoUTF8 notices UTF-8 in text that is read in a code page.
func (r *Reader) checkNoUTF8(chunk []byte) error {
	for at := 0; at < len(chunk) && (r.misfit == "" || r.guessed && r.strict); at++ {
		if chunk[at] < utf8.RuneSelf {
			continue
		}
		_, size := utf8.DecodeRune(chunk[at:])
		// In other scripts those bytes are letters, among more of their kind.
		alone := at == 0 || chunk[at-1] < utf8.RuneSelf
		if size == 1 || !alone || !commonUTF8().Match(chunk[at:at+size]) {
			continue
		}
		found := &mixtureError{r.offset + int64(at), fmt.Sprintf("%q is UTF-8, though the text is read as %s", chunk[at:at+size], r.page)}
		if r.guessed && r.strict {
			return fmt.Errorf("%w, since it had other bytes before; save all of it in one encoding, or name that with --encoding", found)
		}
		r.misfit = found.Error() + "; check --encoding"
	}
	return nil
}
