package valuecodec

import (
	"slices"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
)

// The value of a superdescriptor may join text and numbers. Only the text belongs
// to a code page. The numbers are stored with ASCII zones and the signs C and D.

// joinsNumbers reports whether the values are converted part by part.
func (c *Codec) joinsNumbers() bool {
	f := c.field
	isText := func(p fdt.Part) bool { return p.Field().Format.IsText() }
	isNumber := func(p fdt.Part) bool { return !isText(p) }
	switch {
	case f.Kind != fdt.Super || c.utf16:
		return false
	case f.Format == fdt.Binary:
		return c.kind != numberKind && !slices.ContainsFunc(f.Parts, isText)
	}
	return f.Format.IsText() && slices.ContainsFunc(f.Parts, isNumber)
}

func widthOf(p fdt.Part) int { return p.To - p.From + 1 }

// characters returns the bytes that the first n characters of UTF-8 text take.
func characters(text []byte, n int) (size int) {
	for ; n > 0 && size < len(text); n-- {
		_, step := utf8.DecodeRune(text[size:])
		size += step
	}
	return size
}

// decodeJoined appends the stored form of a value that has format A or W.
func (c *Codec) decodeJoined(dst, src []byte) []byte {
	start := len(dst)
	for _, p := range c.field.Parts {
		size := min(widthOf(p), len(src))
		if p.Field().Format.IsText() {
			size = c.textSize(src, widthOf(p))
			dst = c.page.Decode(dst, src[:size])
		} else {
			dst = append(dst, src[:size]...)
			c.storeNumber(p, dst[len(dst)-size:])
		}
		src = src[size:]
	}
	dst = c.page.Decode(dst, src)
	return dst[:start+len(fdt.TrimBlanks(dst[start:]))]
}

// textSize returns the bytes that the first n characters of the caller's text take.
func (c *Codec) textSize(src []byte, n int) int {
	if !c.Recodes() {
		return characters(src, n)
	}
	size := min(n, len(src))
	for !c.page.SingleByte() && size < len(src) && utf8.RuneCount(c.page.Decode(nil, c.page.Cut(src, size))) < n {
		size++
	}
	return size
}

// encodeJoined appends the caller's form of a value that has format A or W, without padding.
func (c *Codec) encodeJoined(dst, v []byte) (out []byte, err error) {
	start := len(dst)
	v = appendRepeat(slices.Clip(v), ' ', c.field.Length)
	for _, p := range c.field.Parts {
		size := widthOf(p)
		if p.Field().Format.IsText() {
			size = characters(v, size)
			if dst, err = c.page.Encode(dst, v[:size]); err != nil {
				return dst, err
			}
		} else {
			dst = append(dst, v[:size]...)
			c.showNumber(p, dst[len(dst)-size:])
		}
		v = v[size:]
	}
	for len(dst) > start && dst[len(dst)-1] == c.page.Blank() {
		dst = dst[:len(dst)-1]
	}
	return dst, nil
}

// convertNumbers returns a value of format B at its full length, with each part converted.
func (c *Codec) convertNumbers(v []byte, convert func(fdt.Part, []byte)) []byte {
	whole := append(make([]byte, max(c.field.Length-len(v), 0)), v...)
	rest := whole[len(whole)-c.field.Length:]
	for _, p := range c.field.Parts {
		convert(p, rest[:widthOf(p)])
		rest = rest[widthOf(p):]
	}
	return whole
}

// storeNumber changes the caller's slice of a number into the stored one. Bytes that
// are no digits stay, since programs write low and high values at the ends of a range.
func (c *Codec) storeNumber(p fdt.Part, slice []byte) {
	switch format := p.Field().Format; {
	case format == fdt.Packed && p.From == 1 && len(slice) == widthOf(p):
		last := &slice[len(slice)-1]
		switch digit, sign := *last>>4, *last&0xF; {
		case digit > 9 || sign <= 9:
		case sign == 0xB || sign == 0xD:
			*last = digit<<4 | 0xD
		default:
			*last = digit<<4 | 0xC
		}
	case format == fdt.Unpacked && c.arch.Encoding.EBCDIC():
		for i, b := range slice {
			switch zone, digit := b>>4, b&0xF; {
			case b == c.arch.Encoding.Blank():
				slice[i] = ' '
			case digit > 9 || zone <= 9:
			case zone == 0xB || zone == 0xD:
				slice[i] = 0x70 | digit
			default:
				slice[i] = 0x30 | digit
			}
		}
	}
}

// showNumber changes the stored slice of a number into the caller's.
func (c *Codec) showNumber(p fdt.Part, slice []byte) {
	if p.Field().Format != fdt.Unpacked || !c.arch.Encoding.EBCDIC() {
		return
	}
	for i, b := range slice {
		slice[i] = 0xF0 | b&0xF
		if b>>4 == 7 {
			slice[i] = 0xD0 | b&0xF
		}
	}
}
