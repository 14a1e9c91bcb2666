package jsonfile

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/invertadb/inverta/utilities/internal/document"
)

var errEnd = errors.New("the record is cut off")

// byteEscapes plus a byte from 0x80 is the code that stands for that byte.
const byteEscapes = 0xDC00

// parser reads one value. If the text ends too early, it stops at that end with errEnd.
type parser struct {
	doc  *document.Document
	text []byte
	at   int
	err  error
}

func parse(d *document.Document, text []byte) parser {
	d.Reset()
	p := parser{doc: d, text: text}
	p.err = p.value(nil, 0)
	if errors.Is(p.err, errEnd) {
		p.at = len(text)
	}
	return p
}

// peek skips white space and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	for ; p.at < len(p.text); p.at++ {
		if c := p.text[p.at]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

func (p *parser) expected(what string) error {
	if p.at == len(p.text) {
		return errEnd
	}
	found, _ := utf8.DecodeRune(p.text[p.at:])
	if found == '/' || found == '#' {
		return errors.New("JSON has no comments")
	}
	return fmt.Errorf("JSON needs %s here, not %q", what, found)
}

func (p *parser) value(key []byte, depth int) (err error) {
	if depth > document.MaxDepth || len(p.doc.Nodes) >= document.MaxNodes {
		return document.ErrTooComplex
	}
	c := p.peek()
	node := document.Node{Key: key, Offset: p.at}
	switch c {
	case '{':
		node.Kind = document.Object
		return p.container(node, '}', depth)
	case '[':
		node.Kind = document.List
		return p.container(node, ']', depth)
	case '"':
		node.Kind = document.String
		node.Text, err = p.quoted()
	default:
		node.Kind, node.Text, err = p.word()
	}
	p.doc.Add(node)
	return err
}

func (p *parser) container(node document.Node, closer byte, depth int) (err error) {
	parent := p.doc.Add(node)
	p.at++
	for first := true; p.peek() != closer; first = false {
		if !first {
			if p.peek() != ',' {
				return p.expected("a comma or " + string(closer))
			}
			p.at++
		}
		var key []byte
		if node.Kind == document.Object {
			if key, err = p.key(); err != nil {
				return err
			}
		}
		if err := p.value(key, depth+1); err != nil {
			return err
		}
	}
	p.at++
	p.doc.End(parent)
	return nil
}

func (p *parser) key() ([]byte, error) {
	if p.peek() != '"' {
		return nil, p.expected("a name in double quotes")
	}
	key, err := p.quoted()
	if err != nil {
		return nil, err
	}
	if p.peek() != ':' {
		return nil, p.expected("a colon")
	}
	p.at++
	return key, nil
}

// word reads a number or literal, or the NaN and Infinity that some programs write.
func (p *parser) word() (document.Kind, []byte, error) {
	end := p.at
	for ; end < len(p.text); end++ {
		if c := p.text[end]; (c < '0' || c > '9') && (c|0x20 < 'a' || c|0x20 > 'z') && c != '.' && c != '-' && c != '+' {
			break
		}
	}
	word, kind := p.text[p.at:end], document.Number
	switch string(word) {
	case "null":
		word, kind = nil, document.Null
	case "true", "false":
		kind = document.Bool
	case "NaN", "Infinity", "-Infinity":
		kind = document.String
	default:
		switch {
		case document.IsNumber(word):
		case end == len(p.text):
			return kind, nil, errEnd
		default:
			return kind, nil, p.expected("a value")
		}
	}
	p.at = end
	return kind, word, nil
}

func (p *parser) quoted() ([]byte, error) {
	p.at++
	from, unescaped := p.at, -1
	for p.at < len(p.text) {
		switch c := p.text[p.at]; {
		case c == '"' && unescaped < 0:
			p.at++
			return p.text[from : p.at-1], nil
		case c == '"':
			p.doc.Scratch = append(p.doc.Scratch, p.text[from:p.at]...)
			p.at++
			return p.doc.Scratch[unescaped:], nil
		case c == '\\':
			if unescaped < 0 {
				unescaped = len(p.doc.Scratch)
			}
			p.doc.Scratch = append(p.doc.Scratch, p.text[from:p.at]...)
			if err := p.escape(); err != nil {
				return nil, err
			}
			from = p.at
		case c == '\n' || c == '\r':
			return nil, errors.New("the line ends inside a string; a quote is missing, or a line break is not written as \\n")
		default:
			p.at++
		}
	}
	return nil, errEnd
}

const shortEscapes, shortEscaped = `"\/bfnrt`, "\"\\/\b\f\n\r\t"

func (p *parser) escape() error {
	rest := p.text[p.at:]
	if len(rest) < 2 {
		return errEnd
	}
	if i := strings.IndexByte(shortEscapes, rest[1]); i >= 0 {
		p.doc.Scratch, p.at = append(p.doc.Scratch, shortEscaped[i]), p.at+2
		return nil
	}
	r, err := readCode(rest)
	switch {
	case err != nil:
		return err
	case r >= byteEscapes+utf8.RuneSelf && r <= byteEscapes+0xFF:
		p.doc.Scratch, p.at = append(p.doc.Scratch, byte(r)), p.at+codeLength
		return nil
	case utf16.IsSurrogate(r):
		low, err := readCode(rest[codeLength:])
		if errors.Is(err, errEnd) {
			return err
		}
		r = utf16.DecodeRune(r, low)
		if r == utf8.RuneError {
			return fmt.Errorf("%s is half of a surrogate pair", rest[:codeLength])
		}
		p.at += codeLength
	}
	p.doc.Scratch, p.at = utf8.AppendRune(p.doc.Scratch, r), p.at+codeLength
	return nil
}

const codeLength = len(`\u0000`)

func readCode(text []byte) (rune, error) {
	if len(text) < codeLength && !bytes.Contains(text, []byte(`"`)) {
		return 0, errEnd
	}
	digits, ok := bytes.CutPrefix(text[:min(len(text), codeLength)], []byte(`\u`))
	code, err := strconv.ParseUint(string(digits), 16, 16)
	if !ok || err != nil {
		return 0, errors.New(`JSON has no such escape; write a backslash as \\`)
	}
	return rune(code), nil
}
