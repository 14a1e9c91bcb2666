// Package codepage converts text between UTF-8 and the code pages that Adabas
// data comes in: pages of one byte to a character, the double-byte pages of
// Windows, and the mixed EBCDIC pages, which shift between one byte and two.
//
// Decoding never fails and loses nothing. A code to which a page gives no
// character becomes a stand-in from Unicode's private use area, which encodes
// to that code again.
package codepage

import (
	"bytes"
	"fmt"
	"unicode/utf8"
)

// A Page is a character encoding. It is immutable. The nil Page is UTF-8, which
// passes all bytes through, valid or not.
type Page struct {
	name   string
	ebcdic bool
	gaps   bool      // decoding may give stand-ins
	runes  [256]rune // the character of each single byte
	low    [256]code // the code of each character below U+0100, or noCode
	high   map[rune]code
	double *doubleBytes // nil in a single-byte page
}

// A code is a byte, or two bytes with the first in the high half.
type code int32

const (
	noCode  code = -1
	maxByte code = 0xFF
	maxCode code = 0xFFFF
)

// firstStandIn is the stand-in of code 0, and the start of Unicode's plane 15.
const firstStandIn = 0xF0000

func standIn(c code) rune { return firstStandIn + rune(c) }

// UTF8 is the encoding of stored text.
var UTF8 *Page

// A mapping gives a code its character.
type mapping struct {
	code      code
	character rune
	mark      rune // a combining character that follows, or 0
	// secondary is set if the character has another code, to which it encodes.
	secondary bool
}

// newPage makes a page of mappings. Of two for one code the later counts, and
// of two primary ones for one character the later too.
func newPage(name string, mappings []mapping) *Page {
	p := &Page{name: name, high: make(map[rune]code, len(mappings))}
	for b := range p.runes {
		p.runes[b], p.low[b] = standIn(code(b)), noCode
	}
	for _, m := range mappings {
		if m.code <= maxByte {
			p.runes[m.code] = m.character
			continue
		}
		if p.double == nil {
			p.double = new(doubleBytes)
		}
		p.double.add(m)
	}
	for _, m := range mappings {
		switch {
		case m.secondary || m.mark != 0 || p.character(m.code) != m.character:
		case m.character < 256:
			p.low[m.character] = m.code
		default:
			p.high[m.character] = m.code
		}
	}
	p.ebcdic, p.gaps = p.runes[0x40] == ' ', p.double != nil
	for b, r := range p.runes {
		p.gaps = p.gaps || r == standIn(code(b))
	}
	return p
}

// character returns the character of a code, or its stand-in.
func (p *Page) character(c code) rune {
	if c <= maxByte {
		return p.runes[c]
	}
	if p.double != nil && p.double.runes[c] != 0 {
		return p.double.runes[c]
	}
	return standIn(c)
}

// String returns the page's usual name, which Open accepts.
func (p *Page) String() string {
	if p == nil {
		return "utf-8"
	}
	return p.name
}

// EBCDIC reports whether p is a mainframe page. All others extend ASCII.
func (p *Page) EBCDIC() bool { return p != nil && p.ebcdic }

// SingleByte reports whether every character of p takes one byte.
func (p *Page) SingleByte() bool { return p != nil && p.double == nil }

// Blank returns the byte that pads text.
func (p *Page) Blank() byte {
	if p.EBCDIC() {
		return 0x40
	}
	return ' '
}

// HasStandIn reports whether text that p decoded had a code without a character.
func (p *Page) HasStandIn(text []byte) bool {
	const firstByte = 0xF3 // of every stand-in in UTF-8, and of little else
	if p == nil || !p.gaps || bytes.IndexByte(text, firstByte) < 0 {
		return false
	}
	return bytes.ContainsFunc(text, func(r rune) bool { return r >= firstStandIn && r <= standIn(maxCode) })
}

// Decode appends the UTF-8 form of src to dst. In a mixed page src starts with
// single bytes, as every field does.
func (p *Page) Decode(dst, src []byte) []byte {
	switch {
	case p == nil:
		return append(dst, src...)
	case p.double != nil:
		d := Decoder{Page: p}
		return d.Flush(d.Decode(dst, src))
	}
	for _, b := range src {
		if r := p.runes[b]; r < utf8.RuneSelf {
			dst = append(dst, byte(r))
		} else {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}

// Encode appends text, which is UTF-8, to dst in the encoding p. It fails on a
// character that p lacks and on bytes that are not UTF-8; it substitutes nothing.
// In a mixed page the result ends with single bytes.
func (p *Page) Encode(dst, text []byte) ([]byte, error) {
	switch {
	case p == nil:
		return append(dst, text...), nil
	case p.double != nil:
		return p.encodeDouble(dst, text)
	}
	for len(text) > 0 {
		c, size, err := p.firstCode(text)
		if err != nil {
			return dst, err
		}
		dst, text = append(dst, byte(c)), text[size:]
	}
	return dst, nil
}

// firstCode returns the code of the first character of text, and its size there.
func (p *Page) firstCode(text []byte) (c code, size int, err error) {
	r, size := utf8.DecodeRune(text)
	if r == utf8.RuneError && size == 1 {
		return 0, 0, fmt.Errorf("byte 0x%02X is not UTF-8, so it has no meaning in %s", text[0], p.name)
	}
	c = p.codeOf(r)
	if c == noCode {
		return 0, 0, fmt.Errorf("%s has no character %q (%U)", p.name, r, r)
	}
	return c, size, nil
}

func (p *Page) codeOf(r rune) code {
	if r < 256 {
		return p.low[r]
	}
	if c, ok := p.high[r]; ok {
		return c
	}
	switch c := code(r - firstStandIn); {
	case c < 0 || c > maxCode:
	case p.double != nil, c <= maxByte && p.runes[c] == r:
		return c
	}
	return noCode
}
