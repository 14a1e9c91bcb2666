package utilities

import (
	"bytes"
	"cmp"
	"io"

	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/utilities/format"
)

// DetectFormat reads the start of an input, and returns the format that a load
// would take it for if it had no name. The encoding may be empty.
func DetectFormat(input io.Reader, encoding string) (format.Name, error) {
	src, err := openSource(Input{Reader: input}, format.Options{Encoding: encoding})
	if err != nil {
		return "", err
	}
	return src.options.Format, nil
}

// inASCII returns the start of the input, converted if it is text in EBCDIC.
func (s *source) inASCII() []byte {
	page, err := codepage.Open(cmp.Or(s.options.Encoding, "utf-8"))
	if err != nil || !page.EBCDIC() {
		return s.sample.Data
	}
	return page.Decode(nil, s.sample.Data)
}

var (
	jsonLinesStart = lazy.Regexp(`^\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{`)
	jsonStart      = lazy.Regexp(`^\s*(\{|\[\s*([{\]]|$))`)
	yamlStart      = lazy.Regexp(`^(\s*#[^\r\n]*[\r\n])*\s*(---|%YAML|-\s|[\w#@$-]+:[^\r\n]*[\r\n]\s*([\w#@$-]+:|-\s|$))`)
)

func formatOfContent(head []byte) format.Name {
	const enough = 4096
	text, isText := asciiOf(head[:min(len(head), enough)])
	switch {
	case !isText:
		return format.Raw
	case jsonLinesStart().Match(text):
		return format.JSONL
	case jsonStart().Match(text):
		return format.JSON
	case yamlStart().Match(text):
		return format.YAML
	}
	return format.CSV
}

// asciiOf tells text, in UTF-16 too, from raw records, and returns it in a form
// in which its ASCII characters can be matched.
func asciiOf(head []byte) (text []byte, isText bool) {
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		if rest, marked := bytes.CutPrefix(head, []byte(mark)); marked {
			return bytes.ReplaceAll(rest, []byte{0}, nil), true
		}
	}
	if zeros := bytes.Count(head, []byte{0}); zeros > len(head)*2/5 && !bytes.Contains(head, []byte{0, 0}) {
		head = bytes.ReplaceAll(head, []byte{0}, nil)
	}
	isControl := func(r rune) bool { return r < '\t' || r > '\r' && r < ' ' && r != '\x1a' }
	return head, !bytes.ContainsFunc(head, isControl)
}
