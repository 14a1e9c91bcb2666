package codepage

import "unicode/utf8"

// The bytes that start and end double-byte text in a mixed EBCDIC page.
const (
	shiftOut = 0x0E
	shiftIn  = 0x0F
)

// doubleBytes is the part of a page whose codes have two bytes.
type doubleBytes struct {
	runes [maxCode + 1]rune // 0 where there is no character
	leads [256]bool         // the bytes that a code starts with
	// A few Japanese codes stand for a character and a combining mark.
	marks  map[code]rune
	marked map[[2]rune]code
}

func (d *doubleBytes) add(m mapping) {
	d.runes[m.code], d.leads[m.code>>8] = m.character, true
	if m.mark == 0 {
		delete(d.marks, m.code)
		return
	}
	if d.marks == nil {
		d.marks, d.marked = map[code]rune{}, map[[2]rune]code{}
	}
	d.marks[m.code], d.marked[[2]rune{m.character, m.mark}] = m.mark, m.code
}

// A Decoder decodes a text that comes in pieces, which may end inside a
// character or between a shift-out and its shift-in.
type Decoder struct {
	Page *Page

	shifted bool // after a shift-out
	waiting bool // lead is the first byte of a code
	lead    byte
}

// Decode appends the UTF-8 form of the next piece to dst.
func (d *Decoder) Decode(dst, src []byte) []byte {
	p := d.Page
	if p == nil || p.double == nil {
		return p.Decode(dst, src)
	}
	for _, b := range src {
		// No code has a control character, a blank or a digit of ASCII as its second byte.
		if d.waiting && b >= 0x40 {
			dst, d.waiting = p.appendDouble(dst, code(d.lead)<<8|code(b)), false
			continue
		}
		dst = d.Flush(dst)
		switch {
		case p.ebcdic && (b == shiftOut || b == shiftIn):
			d.shifted = b == shiftOut
		case d.shifted && b >= 0x40, !p.ebcdic && p.double.leads[b]:
			d.lead, d.waiting = b, true
		default:
			dst = utf8.AppendRune(dst, p.runes[b])
		}
	}
	return dst
}

// Flush ends the text. It appends a stand-in for the half of a code, if there is one.
func (d *Decoder) Flush(dst []byte) []byte {
	if !d.waiting {
		return dst
	}
	d.waiting = false
	return utf8.AppendRune(dst, standIn(code(d.lead)))
}

func (p *Page) appendDouble(dst []byte, c code) []byte {
	dst = utf8.AppendRune(dst, p.character(c))
	if mark, ok := p.double.marks[c]; ok {
		dst = utf8.AppendRune(dst, mark)
	}
	return dst
}

func (p *Page) encodeDouble(dst, text []byte) ([]byte, error) {
	shifted := false
	for len(text) > 0 {
		c, size, err := p.firstMarkedCode(text)
		if err != nil {
			return dst, err
		}
		// The half of a code that a field's end cut off goes back among double bytes.
		r, _ := utf8.DecodeRune(text)
		double := c > maxByte || r == standIn(c) && p.runes[c] != r
		if p.ebcdic && double && !shifted {
			dst = append(dst, shiftOut)
		}
		if p.ebcdic && !double && shifted {
			dst = append(dst, shiftIn)
		}
		if c > maxByte {
			dst = append(dst, byte(c>>8))
		}
		dst, text, shifted = append(dst, byte(c)), text[size:], double
	}
	if p.ebcdic && shifted {
		dst = append(dst, shiftIn)
	}
	return dst, nil
}

// firstMarkedCode is firstCode for a page that may have a code for two characters.
func (p *Page) firstMarkedCode(text []byte) (c code, size int, err error) {
	if p.double.marked != nil {
		character, first := utf8.DecodeRune(text)
		mark, second := utf8.DecodeRune(text[first:])
		if c, ok := p.double.marked[[2]rune{character, mark}]; ok {
			return c, first + second, nil
		}
	}
	return p.firstCode(text)
}

// Cut returns the longest start of encoded text that has at most limit bytes,
// splits no character and ends with single bytes. It may overwrite text. The
// page is not UTF-8.
func (p *Page) Cut(text []byte, limit int) []byte {
	if len(text) <= limit || p.double == nil {
		return text[:min(len(text), limit)]
	}
	end, open := 0, false // the best place so far, and whether it lacks a shift-in
	for at, shifted := 0, false; at < limit; {
		switch b := text[at]; {
		case p.ebcdic && b == shiftOut:
			at, shifted = at+1, true
			continue
		case p.ebcdic && b == shiftIn:
			at, shifted = at+1, false
		case shifted || !p.ebcdic && p.double.leads[b]:
			at += 2
		default:
			at++
		}
		if at < limit || at == limit && !shifted {
			end, open = at, shifted
		}
	}
	if open {
		return append(text[:end], shiftIn)
	}
	return text[:end]
}
