package jsontree

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Limits of a document.
const (
	MaxDepth = 1000
	MaxNodes = 8_000_000
)

var (
	errDeep = sqlerr.New(sqlerr.StatementTooComplex, "JSON may be nested at most %d deep", MaxDepth)
	errLong = sqlerr.New(sqlerr.ProgramLimitExceeded, "JSON may have at most %d values", MaxNodes)
)

// Parse reads a text that is one JSON value. The tree points into the text.
func Parse(text string) (Node, error) {
	p := parser{text: text}
	n, err := p.value(0)
	if err != nil {
		return Node{}, err
	}
	p.skipBlanks()
	if p.at < len(text) {
		return Node{}, p.expected("the end")
	}
	return n, nil
}

type parser struct {
	text  string
	at    int
	nodes int
}

func (p *parser) expected(what string) error {
	return sqlerr.New(sqlerr.InvalidTextRepresentation, "the text is not valid JSON: expected %s at character %d",
		what, utf8.RuneCountInString(p.text[:p.at])+1)
}

// next returns the byte at hand, or 0 at the end.
func (p *parser) next() byte {
	if p.at == len(p.text) {
		return 0
	}
	return p.text[p.at]
}

func (p *parser) skipBlanks() {
	for c := p.next(); c == ' ' || c == '\n' || c == '\t' || c == '\r'; c = p.next() {
		p.at++
	}
}

func (p *parser) accept(word string) bool {
	found := strings.HasPrefix(p.text[p.at:], word)
	if found {
		p.at += len(word)
	}
	return found
}

// acceptMark is accept after any blanks.
func (p *parser) acceptMark(mark string) bool {
	p.skipBlanks()
	return p.accept(mark)
}

func (p *parser) value(depth int) (n Node, err error) {
	p.skipBlanks()
	p.nodes++
	start := p.at
	switch {
	case depth > MaxDepth:
		return n, errDeep
	case p.nodes > MaxNodes:
		return n, errLong
	case p.accept(`"`):
		n.Kind = String
		n.Text, err = p.characters()
	case p.accept("{"):
		n, err = p.container(Object, "}", depth)
	case p.accept("["):
		n, err = p.container(Array, "]", depth)
	case p.accept("true"), p.accept("false"):
		n.Kind, n.Text = Boolean, p.text[start:p.at]
	case p.accept("null"):
	default:
		err = p.number()
		n.Kind, n.Text = Number, p.text[start:p.at]
	}
	n.Source = p.text[start:p.at]
	return n, err
}

func (p *parser) container(kind Kind, closing string, depth int) (Node, error) {
	n := Node{Kind: kind}
	if p.acceptMark(closing) {
		return n, nil
	}
	for more := true; more; more = p.acceptMark(",") {
		if kind == Object {
			key, err := p.key()
			if err != nil {
				return n, err
			}
			n.Keys = append(n.Keys, key)
		}
		item, err := p.value(depth + 1)
		if err != nil {
			return n, err
		}
		n.Items = append(n.Items, item)
	}
	if !p.accept(closing) {
		return n, p.expected("a comma or " + closing)
	}
	return n, nil
}

func (p *parser) key() (string, error) {
	if !p.acceptMark(`"`) {
		return "", p.expected("a key in double quotes")
	}
	key, err := p.characters()
	if err == nil && !p.acceptMark(":") {
		return "", p.expected("a colon")
	}
	return key, err
}

func (p *parser) digits() bool {
	start := p.at
	for p.next() >= '0' && p.next() <= '9' {
		p.at++
	}
	return p.at > start
}

func (p *parser) number() error {
	p.accept("-")
	if !p.accept("0") && !p.digits() {
		return p.expected("a value")
	}
	if p.accept(".") && !p.digits() {
		return p.expected("a digit")
	}
	if !p.accept("e") && !p.accept("E") {
		return nil
	}
	if !p.accept("+") {
		p.accept("-")
	}
	if !p.digits() {
		return p.expected("a digit")
	}
	return nil
}

// characters reads a string after its opening quote.
func (p *parser) characters() (string, error) {
	var read []byte // up to start
	for start := p.at; ; {
		switch c := p.next(); {
		case c == '"':
			last := p.text[start:p.at]
			p.at++
			return string(read) + last, nil
		case c == '\\':
			read = append(read, p.text[start:p.at]...)
			r, err := p.escape()
			if err != nil {
				return "", err
			}
			read, start = utf8.AppendRune(read, r), p.at
		case c < ' ':
			return "", p.expected("a closing quote")
		default:
			p.at++
		}
	}
}

// The characters that have an escape of one letter, and those letters.
const (
	escaped = "\"\\\b\f\n\r\t/"
	letters = `"\bfnrt/`
)

func (p *parser) escape() (rune, error) {
	if r, is := p.codeUnit(); is {
		if !utf16.IsSurrogate(r) {
			return r, nil
		}
		low, _ := p.codeUnit()
		r = utf16.DecodeRune(r, low)
		if r == utf8.RuneError {
			return 0, p.expected("both halves of a surrogate pair")
		}
		return r, nil
	}
	p.at++
	at := strings.IndexByte(letters, p.next())
	if at < 0 {
		return 0, p.expected("an escape sequence")
	}
	p.at++
	return rune(escaped[at]), nil
}

// codeUnit takes \u and four hexadecimal digits, if those come next.
func (p *parser) codeUnit() (rune, bool) {
	const size = len(`\u0000`)
	rest := p.text[p.at:]
	if len(rest) < size || !strings.HasPrefix(rest, `\u`) {
		return 0, false
	}
	unit, err := strconv.ParseUint(rest[2:size], 16, 16)
	if err != nil {
		return 0, false
	}
	p.at += size
	return rune(unit), true
}
