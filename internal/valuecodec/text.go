package valuecodec

import (
	"fmt"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
)

func (c *Codec) decodeText(dst, src []byte) ([]byte, error) {
	switch {
	case c.utf16:
		return c.decodeUTF16(dst, src)
	case c.joined && c.field.Format == fdt.Binary:
		return fdt.AppendBinary(dst, src), nil
	case c.joined:
		return c.decodeJoined(dst, src), nil
	case c.field.Format == fdt.Binary:
		start := len(dst)
		dst = c.page.Decode(dst, src)
		return fdt.AppendBinary(dst[:start], dst[start:]), nil
	}
	if !c.field.Has(fdt.NB) {
		blank := c.page.Blank()
		for len(src) > 0 && src[len(src)-1] == blank {
			src = src[:len(src)-1]
		}
	}
	return c.page.Decode(dst, src), nil
}

func (c *Codec) decodeUTF16(dst, src []byte) ([]byte, error) {
	start := len(dst)
	if len(src)%2 != 0 {
		return dst, fmt.Errorf("%w: UTF-16 text cannot have %d bytes", ErrInvalid, len(src))
	}
	for i := 0; i < len(src); i += 2 {
		r := rune(c.arch.Uint(src[i : i+2]))
		if utf16.IsSurrogate(r) {
			first := r
			i += 2
			r = utf16.DecodeRune(first, rune(c.arch.Uint(src[i:min(i+2, len(src))])))
			if r == utf8.RuneError {
				return dst[:start], fmt.Errorf("%w: %04X is half of a UTF-16 surrogate pair", ErrInvalid, first)
			}
		}
		dst = utf8.AppendRune(dst, r)
	}
	if c.field.Has(fdt.NB) {
		return dst, nil
	}
	return dst[:start+len(fdt.TrimBlanks(dst[start:]))], nil
}

func (c *Codec) encodeText(dst []byte, v fdt.Value) (out []byte, err error) {
	start := len(dst)
	if c.field.Format == fdt.Binary {
		dst = appendRepeat(dst, 0, c.field.Length-len(v))
	}
	switch {
	case c.utf16:
		dst, err = c.appendUTF16(dst, v)
	case c.joined && c.field.Format == fdt.Binary:
		dst = append(dst, v...)
	case c.joined && c.Recodes():
		dst, err = c.encodeJoined(dst, v)
	default:
		dst, err = c.page.Encode(dst, v)
	}
	if err != nil {
		return dst, fmt.Errorf("%w: %w", ErrUnencodable, err)
	}
	length := c.shape.Length
	if size := len(dst) - start; length > 0 && size > length {
		if !c.shape.Cut {
			return dst, fmt.Errorf("%w: it takes %d bytes, and there is room for %d", fdt.ErrTooLong, size, length)
		}
		dst = append(dst[:start], c.wholeCharacters(dst[start:], length)...)
	}
	missing := length - (len(dst) - start)
	if !c.utf16 {
		return appendRepeat(dst, c.page.Blank(), missing), nil
	}
	if length%2 != 0 {
		return dst, fmt.Errorf("%w: UTF-16 text cannot have %d bytes", ErrUnencodable, length)
	}
	for ; missing > 0; missing -= 2 {
		dst = c.arch.AppendUint(dst, ' ', 2)
	}
	return dst, nil
}

func (c *Codec) appendUTF16(dst, text []byte) ([]byte, error) {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			return dst, fmt.Errorf("byte 0x%02X is not UTF-8, so it has no meaning in UTF-16", text[0])
		}
		if high, low := utf16.EncodeRune(r); high != utf8.RuneError {
			dst, r = c.arch.AppendUint(dst, uint64(high), 2), low
		}
		dst, text = c.arch.AppendUint(dst, uint64(r), 2), text[size:]
	}
	return dst, nil
}

// wholeCharacters returns the longest start of the encoded text that has at most
// limit bytes and splits no character. The text is longer.
func (c *Codec) wholeCharacters(text []byte, limit int) []byte {
	switch {
	case c.utf16:
		limit -= limit % 2
		if next := c.arch.Uint(text[limit : limit+2]); next >= 0xDC00 && next <= 0xDFFF {
			return text[:limit-2]
		}
	case c.page != nil:
		return c.page.Cut(text, limit)
	case !c.field.Has(fdt.NV):
		for i := limit - 1; i >= 0 && i > limit-utf8.UTFMax; i-- {
			if _, size := utf8.DecodeRune(text[i:]); i+size > limit {
				return text[:i]
			}
		}
	}
	return text[:limit]
}
