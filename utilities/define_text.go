package utilities

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/textfile"
)

// maxDefinitionSize limits an FDT, a DDM, a copybook or a file of parameters, in bytes.
const maxDefinitionSize = 64 << 20

// definitionText is a definition in UTF-8, with a line feed after each line.
type definitionText struct {
	text    string
	warning string // if the code page was guessed, and that may matter
}

// readDefinitionText reads a definition as a site may have it. The encoding is
// mostly given for the records, so it applies only if the text can be in it.
func readDefinitionText(r io.Reader, encoding string) (definitionText, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxDefinitionSize+1))
	if err != nil {
		return definitionText{}, err
	}
	if len(data) > maxDefinitionSize {
		return definitionText{}, fmt.Errorf("the text is longer than the limit of %d bytes", maxDefinitionSize)
	}
	// The name may be that of UTF-16, which is no page, and is found without it.
	page, unknown := codepage.Open(encoding)
	if unknown != nil && encoding != "" && !strings.HasPrefix(strings.ReplaceAll(strings.ToLower(encoding), "-", ""), "utf16") {
		return definitionText{}, unknown
	}
	if isEBCDICText(data) {
		return decodeEBCDIC(data, page)
	}
	if !page.EBCDIC() && !utf8.Valid(data) && bytes.IndexByte(data, 0) < 0 {
		data = page.Decode(nil, data)
	}
	text, err := textfile.ReadAll(bytes.NewReader(data), maxDefinitionSize)
	text = strings.ReplaceAll(text, "\u00a0", " ") // as in a listing copied from a web page
	// An FDT may be a single line, with percent signs between its definitions.
	if line := strings.TrimSuffix(text, "\n"); !strings.ContainsAny(line, "\n%") && strings.Contains(line, "    ") {
		var cards []string
		for _, card := range fixedRecords([]rune(line)) {
			cards = append(cards, string(card))
		}
		text = strings.Join(cards, "\n")
	}
	return definitionText{text: withoutSequenceNumbers(text)}, err
}

// isEBCDICText tells by blanks, commas and digits, of which every definition has many.
func isEBCDICText(data []byte) bool {
	var ascii, ebcdic int
	for _, b := range data {
		switch {
		case b == ' ', b == ',', b >= '0' && b <= '9':
			ascii++
		case b == 0x40, b == 0x6B, b >= 0xF0 && b <= 0xF9:
			ebcdic++
		}
	}
	return ebcdic > 4*ascii
}

func decodeEBCDIC(data []byte, page *codepage.Page) (d definitionText, err error) {
	guessed := !page.EBCDIC()
	if guessed {
		if page, err = codepage.Lookup("cp037"); err != nil {
			return d, err
		}
	}
	var text []byte
	for _, record := range ebcdicRecords(data) {
		text = append(page.Decode(text, record), '\n')
	}
	// These are the characters in which the national pages differ.
	if guessed && bytes.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf || strings.ContainsRune("#$@[]{}\\^~`!|", r) }) {
		d.warning = "the text is EBCDIC, and was read as cp037; if its names come out wrong, give the national code page with --encoding"
	}
	d.text = withoutSequenceNumbers(string(text))
	return d, nil
}

// ebcdicRecords splits a data set by its record descriptor words, its line ends
// or its fixed length.
func ebcdicRecords(data []byte) (records [][]byte) {
	const wordSize, newLine, lineFeed, carriageReturn = 4, 0x15, 0x25, 0x0D
	for rest := data; len(rest) >= wordSize && rest[2] == 0 && rest[3] == 0; {
		size := int(binary.BigEndian.Uint16(rest))
		if size < wordSize || size > len(rest) {
			break
		}
		records, rest = append(records, rest[wordSize:size]), rest[size:]
		if len(rest) == 0 {
			return records
		}
	}
	records = nil
	start := 0
	for at, b := range data {
		if b == newLine || b == lineFeed || b == '\n' {
			records, start = append(records, bytes.TrimSuffix(data[start:at], []byte{carriageReturn})), at+1
		}
	}
	if records == nil {
		return fixedRecords(data)
	}
	return append(records, data[start:])
}

// fixedRecords splits a text without line ends at the usual record length under
// which its columns line up best, or returns it whole.
func fixedRecords[T byte | rune](text []T) (records [][]T) {
	width, best := len(text), -1.0
	for _, w := range []int{80, 133, 132, 121, 120, 96, 94, 81, 72} {
		if len(text) <= w || len(text)%w != 0 {
			continue
		}
		same := 0
		for at := w; at < len(text); at++ {
			if text[at] == text[at-w] {
				same++
			}
		}
		if share := float64(same) / float64(len(text)-w); share > best {
			width, best = w, share
		}
	}
	for ; len(text) > 0; text = text[width:] {
		records = append(records, text[:width])
	}
	return records
}

// withoutSequenceNumbers drops columns 73 to 80 if every line has a number there.
func withoutSequenceNumbers(text string) string {
	const textColumns, cardColumns = 72, 80
	var cut strings.Builder
	for line := range strings.Lines(strings.TrimRight(text, "\n")) {
		card := []rune(strings.TrimRight(line, " \n"))
		if len(card) != cardColumns || strings.Trim(string(card[textColumns:]), "0123456789") != "" {
			return text
		}
		cut.WriteString(string(card[:textColumns]) + "\n")
	}
	return cut.String()
}
