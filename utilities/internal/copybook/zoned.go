package copybook

import "strings"

// zoning is how a platform writes DISPLAY numbers.
type zoning struct {
	digit, positive, negative byte // the high halves of a digit, and of one with a sign
	plus, minus               byte // separate signs
}

func zoningOf(ebcdic bool) zoning {
	if ebcdic {
		return zoning{digit: 0xF0, positive: 0xC0, negative: 0xD0, plus: 0x4E, minus: 0x60}
	}
	return zoning{digit: 0x30, positive: 0x30, negative: 0x70, plus: '+', minus: '-'}
}

// readZoned appends the digits of a DISPLAY number, and reports whether it is one.
// A sign is taken even where the picture has none, as programs do leave them there.
func readZoned(digits, src []byte, sign signPlace, ebcdic bool) (all []byte, negative, ok bool) {
	z, signAt := zoningOf(ebcdic), len(src)-1
	if sign.leading {
		signAt = 0
	}
	for i, b := range src {
		digit := b & 0x0F
		switch {
		case i != signAt:
			ok = b&0xF0 == z.digit
		case sign.separate:
			negative = b == z.minus
			if !negative && b != z.plus {
				return digits, false, false
			}
			continue
		default:
			digit, negative, ok = signedDigit(b, ebcdic)
		}
		if !ok || digit > 9 {
			return digits, false, false
		}
		digits = append(digits, '0'+digit)
	}
	return digits, negative, true
}

// signedDigit reads the byte that has both. In ASCII that may have been
// translated from EBCDIC, which makes a letter or brace of it.
func signedDigit(b byte, ebcdic bool) (digit byte, negative, ok bool) {
	zone := b >> 4
	if ebcdic {
		return b & 0x0F, zone == 0xB || zone == 0xD, zone >= 0xA
	}
	if at := strings.IndexByte("{ABCDEFGHI}JKLMNOPQR", b); at >= 0 {
		return byte(at % 10), at >= 10, true
	}
	return b & 0x0F, zone == 0x7, zone == 0x3 || zone == 0x7
}

func appendZoned(dst, digits []byte, s *shape, negative, ebcdic bool) []byte {
	z := zoningOf(ebcdic)
	zone, mark := z.positive, z.plus
	if negative {
		zone, mark = z.negative, z.minus
	}
	if s.sign.separate && s.sign.leading {
		dst = append(dst, mark)
	}
	signAt := len(dst)
	for _, digit := range digits {
		dst = append(dst, z.digit|digit&0x0F)
	}
	if !s.sign.leading {
		signAt = len(dst) - 1
	}
	switch {
	case s.sign.separate && !s.sign.leading:
		dst = append(dst, mark)
	case !s.sign.separate && (s.signed || negative):
		dst[signAt] = zone | dst[signAt]&0x0F
	}
	return dst
}
