package valuecodec

import (
	"fmt"
	"strings"
)

// zones holds the half-bytes with which a platform writes decimal numbers.
type zones struct {
	digit, negative byte // the high half of a zoned digit, and of a negative number's last
	packedPlus      byte
}

var (
	asciiZones  = zones{digit: 0x3, negative: 0x7, packedPlus: 0xC}
	ebcdicZones = zones{digit: 0xF, negative: 0xD, packedPlus: 0xF}
)

const packedMinus = 0xD

func (c *Codec) zones() zones {
	if c.arch.Encoding.EBCDIC() {
		return ebcdicZones
	}
	return asciiZones
}

// isMinus tells the signs B and D from A, C, E and F.
func isMinus(sign byte) bool { return sign == 0xB || sign == packedMinus }

func readPacked(src []byte) (n number, err error) {
	last := len(src) - 1
	for i, b := range src {
		high, low := b>>4, b&0xF
		if high > 9 || low > 9 && i < last {
			return n, fmt.Errorf("%w: bad packed digit in byte %d of X'%X'", ErrInvalid, i+1, src)
		}
		n.pushDigit(high)
		if i < last {
			n.pushDigit(low)
		}
	}
	switch sign := src[last] & 0xF; {
	case sign <= 9:
		return n, fmt.Errorf("%w: bad packed sign %X at the end of X'%X'", ErrInvalid, sign, src)
	case isMinus(sign):
		n.negate()
	}
	return n, nil
}

func appendPacked(dst, digits []byte, negative bool, length int, z zones) []byte {
	dst = appendRepeat(dst, 0, length)
	last := len(dst) - 1
	dst[last] = z.packedPlus
	if negative {
		dst[last] = packedMinus
	}
	for half := 1; half <= len(digits); half++ {
		dst[last-half/2] |= (digits[len(digits)-half] & 0xF) << (4 * (half % 2))
	}
	return dst
}

// overpunches are the digits 0 to 9 with the sign plus, and then with minus.
const overpunches = "{ABCDEFGHI}JKLMNOPQR"

// IsOverpunched reports whether a has the last byte of an unpacked number stand
// for a digit and a sign that were translated from EBCDIC.
func (a Architecture) IsOverpunched(last byte) bool {
	return a.Overpunch && last > '9' && strings.IndexByte(overpunches, last) >= 0
}

func (c *Codec) readUnpacked(src []byte) (number, error) {
	last := len(src) - 1
	if !c.arch.IsOverpunched(src[last]) {
		return readZoned(src, c.zones())
	}
	var n number
	for i, b := range src[:last] {
		if b < '0' || b > '9' {
			return n, badUnpacked(src, i)
		}
		n.pushDigit(b - '0')
	}
	punch := strings.IndexByte(overpunches, src[last])
	n.pushDigit(byte(punch % 10))
	if punch >= 10 {
		n.negate()
	}
	return n, nil
}

func badUnpacked(src []byte, at int) error {
	return fmt.Errorf("%w: bad unpacked digit in byte %d of X'%X'", ErrInvalid, at+1, src)
}

func readZoned(src []byte, z zones) (n number, err error) {
	last := len(src) - 1
	for i, b := range src {
		zone := b >> 4
		signed := i == last && (zone == z.negative || z == ebcdicZones && zone >= 0xA)
		if b&0xF > 9 || zone != z.digit && !signed {
			return n, badUnpacked(src, i)
		}
		n.pushDigit(b & 0xF)
	}
	if sign := src[last] >> 4; sign == z.negative || isMinus(sign) {
		n.negate()
	}
	return n, nil
}

func appendZoned(dst, digits []byte, negative bool, length int, z zones) []byte {
	dst = appendRepeat(dst, z.digit<<4, length-len(digits))
	for _, d := range digits {
		dst = append(dst, z.digit<<4|d&0xF)
	}
	if negative {
		dst[len(dst)-1] = z.negative<<4 | dst[len(dst)-1]&0xF
	}
	return dst
}
