package valuecodec

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/invertadb/inverta/fdt"
)

// number is an integer on its way between two formats.
type number struct {
	small int64
	large *big.Int // if not nil, it is the number
}

// pushDigit makes a number that is not negative one decimal digit longer.
func (n *number) pushDigit(digit byte) {
	if n.small < 1e17 {
		n.small = n.small*10 + int64(digit)
		return
	}
	n.pushLargeDigit(digit)
}

func (n *number) pushLargeDigit(digit byte) {
	if n.large == nil {
		n.large = big.NewInt(n.small)
	}
	n.large.Mul(n.large, big.NewInt(10)).Add(n.large, big.NewInt(int64(digit)))
}

func (n *number) negate() {
	n.small = -n.small
	if n.large != nil {
		n.large.Neg(n.large)
	}
}

func (n number) appendDecimal(dst []byte) []byte {
	if n.large != nil {
		return n.large.Append(dst, 10)
	}
	return strconv.AppendInt(dst, n.small, 10)
}

func (n number) String() string { return string(n.appendDecimal(nil)) }

// unsignedNumber reads a B value in stored form.
func unsignedNumber(v []byte) number {
	if len(v) < 8 || len(v) == 8 && v[0] < 0x80 {
		return number{small: int64(Architecture{BigEndian: true}.Uint(v))}
	}
	return number{large: new(big.Int).SetBytes(v)}
}

// appendUnsigned appends the stored form of n as a B value.
func (n number) appendUnsigned(dst []byte) ([]byte, error) {
	switch {
	case n.small < 0 || n.large != nil && n.large.Sign() < 0:
		return dst, fmt.Errorf("%w: %s is negative, and format B has no sign", fdt.ErrOutOfRange, n)
	case n.large != nil:
		return append(dst, n.large.Bytes()...), nil
	}
	start := len(dst)
	dst = fdt.AppendInt(dst, n.small)
	return fdt.AppendBinary(dst[:start], dst[start:]), nil
}

func (c *Codec) decodeBinary(dst, src []byte) []byte {
	if c.arch.BigEndian {
		return fdt.AppendBinary(dst, src)
	}
	start := len(dst)
	dst = append(dst, bytes.TrimRight(src, "\x00")...)
	slices.Reverse(dst[start:])
	return dst
}

func (c *Codec) encodeBinary(dst, v []byte) ([]byte, error) {
	length := c.lengthFor(max(len(v), 1))
	if len(v) > length {
		return dst, fmt.Errorf("%w: it takes %d bytes, and there is room for %d", fdt.ErrOutOfRange, len(v), length)
	}
	dst = append(appendRepeat(dst, 0, length-len(v)), v...)
	if !c.arch.BigEndian {
		slices.Reverse(dst[len(dst)-length:])
	}
	return dst, nil
}

// lengthFor returns the length of a value that needs the given number of bytes.
func (c *Codec) lengthFor(needed int) int {
	if c.shape.Length == 0 {
		return needed
	}
	return c.shape.Length
}

func (c *Codec) decodeNumber(dst, src []byte) (out []byte, err error) {
	var n number
	switch format := c.shape.Format; {
	case len(src) == 0:
	case len(src) > format.MaxLength() && format != fdt.Alpha:
		err = fmt.Errorf("%w: format %s cannot have length %d", ErrInvalid, format, len(src))
	case format == fdt.Packed:
		n, err = readPacked(src)
	case format == fdt.Unpacked:
		n, err = c.readUnpacked(src)
	case format == fdt.Fixed:
		unused := 64 - 8*len(src)
		n.small = int64(c.arch.Uint(src)) << unused >> unused
	case format == fdt.Binary:
		n = unsignedNumber(c.decodeBinary(dst, src)[len(dst):])
	default:
		n, err = c.readDigits(src)
	}
	switch {
	case err != nil:
		return dst, err
	case c.field.Format == fdt.Binary:
		return n.appendUnsigned(dst)
	case n.large != nil:
		return fdt.AppendBigInt(dst, n.large), nil
	}
	return fdt.AppendInt(dst, n.small), nil
}

// readDigits reads a number in shape A: an unpacked one with blanks around it.
func (c *Codec) readDigits(src []byte) (number, error) {
	blank := string(rune(c.arch.Encoding.Blank()))
	src = bytes.Trim(src, blank)
	if len(src) == 0 {
		return number{}, nil
	}
	return c.readUnpacked(src)
}

func (c *Codec) encodeNumber(dst []byte, v fdt.Value) ([]byte, error) {
	var n number
	if c.field.Format == fdt.Binary {
		n = unsignedNumber(v)
	} else if small, ok := v.Int64(); ok {
		n.small = small
	} else {
		n.large = v.BigInt()
	}
	var scratch [24]byte
	switch c.shape.Format {
	case fdt.Fixed:
		unused := 64 - 8*c.shape.Length
		if n.large != nil || n.small<<unused>>unused != n.small {
			return dst, c.tooLarge(n)
		}
		return c.arch.AppendUint(dst, uint64(n.small), c.shape.Length), nil
	case fdt.Binary:
		unsigned, err := n.appendUnsigned(scratch[:0])
		if err != nil {
			return dst, err
		}
		return c.encodeBinary(dst, unsigned)
	}
	digits := n.appendDecimal(scratch[:0])
	negative := digits[0] == '-'
	if negative {
		digits = digits[1:]
	}
	needed := len(digits)
	if c.shape.Format == fdt.Packed {
		needed = len(digits)/2 + 1
	}
	length := c.lengthFor(needed)
	switch {
	case needed > length:
		return dst, c.tooLarge(n)
	case c.shape.Format == fdt.Packed:
		return appendPacked(dst, digits, negative, length, c.zones()), nil
	case c.shape.Format == fdt.Unpacked:
		return appendZoned(dst, digits, negative, length, c.zones()), nil
	}
	dst = appendZoned(dst, digits, negative, needed, c.zones())
	return appendRepeat(dst, c.arch.Encoding.Blank(), length-needed), nil
}

func (c *Codec) tooLarge(n number) error {
	return fmt.Errorf("%w: %s does not fit length %d, format %s", fdt.ErrOutOfRange, n, c.shape.Length, c.shape.Format)
}
