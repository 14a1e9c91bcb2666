package copybook

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"strconv"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
	"github.com/invertadb/inverta/utilities/format"
)

// Platform is what the user has said of the machine that wrote the records. What
// is not said follows COBOL's habits, which are not those of Adabas: COMP is
// big-endian everywhere, and EBCDIC comes with the mainframe's numbers.
type Platform struct {
	ByteOrder format.ByteOrder
	Floats    format.Floats
}

// architectureOf returns how an item of some usage is written.
func (p Platform) architectureOf(u usage, arch valuecodec.Architecture) valuecodec.Architecture {
	mainframe := arch.Encoding.EBCDIC()
	if p.ByteOrder != format.LittleEndian && (mainframe || u == binary || u == national) {
		arch.BigEndian = true
	}
	arch.IBMFloat = arch.IBMFloat || mainframe && p.Floats != format.IEEE
	arch.UTF16 = true
	return arch
}

// A converter converts the values of one elementary item. It is not safe for concurrent use.
type converter struct {
	shape
	field   *fdt.Field
	arch    valuecodec.Architecture
	codec   valuecodec.Codec // unless the item is a DISPLAY number
	factor  *big.Int         // for the Ps at the end of the picture, or nil
	scratch []byte
	text    []byte
}

func newConverter(s shape, f *fdt.Field, arch valuecodec.Architecture) (c *converter, err error) {
	c = &converter{shape: s, field: f, arch: arch}
	if s.zeros > 0 {
		c.factor = new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(s.zeros)), nil)
	}
	outside := valuecodec.Shape{Format: f.Format, Length: s.size}
	switch {
	case c.isDisplayNumber():
		return c, nil
	case s.usage == doubleByte && (!arch.Encoding.EBCDIC() || arch.Encoding.SingleByte()):
		return nil, errors.New("double-byte text needs a mixed code page, such as --encoding cp930")
	case s.usage == packed:
		outside.Format = fdt.Packed
	case s.numeric && s.signed:
		outside.Format = fdt.Fixed
	case s.numeric:
		outside.Format = fdt.Binary
	}
	c.codec, err = valuecodec.New(f, outside, arch)
	return c, err
}

func (s *shape) isDisplayNumber() bool { return s.numeric && s.usage == display }

// The bytes around double-byte text in a mixed code page, and its blank.
const shiftOut, shiftIn, doubleBlank = "\x0e", "\x0f", "\x40\x40"

// decode is a [rawfile.Decoder].
func (c *converter) decode(dst, src []byte) (out []byte, size int, err error) {
	if len(src) < c.size {
		return dst, 0, fmt.Errorf("%w: it needs %d bytes, and %d are left", valuecodec.ErrShort, c.size, len(src))
	}
	start, src := len(dst), src[:c.size]
	switch {
	case c.isDisplayNumber():
		dst, err = c.decodeDisplay(dst, src)
	case c.usage == doubleByte:
		for bytes.HasSuffix(src, []byte(doubleBlank)) {
			src = src[:len(src)-len(doubleBlank)]
		}
		c.scratch = append(append(c.scratch[:0], shiftOut...), src...)
		dst = c.arch.Encoding.Decode(dst, c.scratch)
	default:
		dst, _, err = c.codec.Decode(dst, src)
	}
	if err == nil && c.factor != nil {
		n := fdt.Value(dst[start:]).BigInt()
		dst = fdt.AppendBigInt(dst[:start], n.Mul(n, c.factor))
	}
	return dst, c.size, err
}

func (c *converter) decodeDisplay(dst, src []byte) ([]byte, error) {
	var negative, ok bool
	switch {
	case c.blankWhenZero && len(bytes.Trim(src, string(rune(c.arch.Encoding.Blank())))) == 0:
		return dst, nil
	case c.edit != nil:
		c.text = c.arch.Encoding.Decode(c.text[:0], src)
		c.scratch, negative, ok = c.edit.read(c.scratch[:0], c.text)
	default:
		c.scratch, negative, ok = readZoned(c.scratch[:0], src, c.sign, c.arch.Encoding.EBCDIC())
	}
	if !ok {
		return dst, fmt.Errorf("%w: X'%X' is not a number of its picture", valuecodec.ErrInvalid, src)
	}
	const smallDigits = 18
	if len(c.scratch) > smallDigits {
		n, _ := new(big.Int).SetString(string(c.scratch), 10) // they are digits
		if negative {
			n.Neg(n)
		}
		return fdt.AppendBigInt(dst, n), nil
	}
	var n int64
	for _, digit := range c.scratch {
		n = 10*n + int64(digit-'0')
	}
	if negative {
		n = -n
	}
	return fdt.AppendInt(dst, n), nil
}

// encode appends the bytes of a value. Its errors are those of [valuecodec.Codec.Encode].
func (c *converter) encode(dst []byte, v fdt.Value) (out []byte, err error) {
	if c.factor != nil {
		n, rest := new(big.Int).QuoRem(v.BigInt(), c.factor, new(big.Int))
		if rest.Sign() != 0 {
			return dst, fmt.Errorf("%w: its picture holds only multiples of %v, and not %v", fdt.ErrOutOfRange, c.factor, v.BigInt())
		}
		v = fdt.AppendBigInt(nil, n)
	}
	switch {
	case c.isDisplayNumber():
		return c.encodeDisplay(dst, v)
	case c.usage == doubleByte:
		return c.encodeDoubleBytes(dst, v)
	}
	dst, err = c.codec.Encode(dst, v)
	if last := len(dst) - 1; err == nil && c.usage == packed {
		const plus, minus, unsigned = 0xC, 0xD, 0xF
		switch {
		case dst[last]&0xF == minus:
		case c.signed:
			dst[last] = dst[last]&0xF0 | plus
		default:
			dst[last] |= unsigned
		}
	}
	return dst, err
}

func (c *converter) encodeDisplay(dst []byte, v fdt.Value) ([]byte, error) {
	if n, small := v.Int64(); small {
		c.text = strconv.AppendInt(c.text[:0], n, 10)
	} else {
		c.text = v.BigInt().Append(c.text[:0], 10)
	}
	digits, negative := bytes.CutPrefix(c.text, []byte("-"))
	if len(digits) > c.digits || negative && !c.signed && c.edit != nil {
		return dst, fmt.Errorf("%w: %s does not fit its picture", fdt.ErrOutOfRange, c.text)
	}
	c.scratch = append(appendRepeat(c.scratch[:0], '0', c.digits-len(digits)), digits...)
	switch {
	case c.blankWhenZero && v.IsEmpty():
		return appendRepeat(dst, c.arch.Encoding.Blank(), c.size), nil
	case c.edit != nil:
		c.text = c.edit.print(c.text[:0], c.scratch, negative)
		return c.arch.Encoding.Encode(dst, c.text)
	}
	return appendZoned(dst, c.scratch, &c.shape, negative, c.arch.Encoding.EBCDIC()), nil
}

func (c *converter) encodeDoubleBytes(dst []byte, v fdt.Value) (out []byte, err error) {
	if c.scratch, err = c.arch.Encoding.Encode(c.scratch[:0], v); err != nil {
		return dst, fmt.Errorf("%w: %w", valuecodec.ErrUnencodable, err)
	}
	codes, shifted := bytes.CutPrefix(c.scratch, []byte(shiftOut))
	codes, after, _ := bytes.Cut(codes, []byte(shiftIn))
	switch {
	case len(v) > 0 && !shifted || len(after) > 0:
		return dst, fmt.Errorf("%w: its picture holds only double-byte characters", valuecodec.ErrUnencodable)
	case len(codes) > c.size:
		return dst, fmt.Errorf("%w: it takes %d bytes, and there is room for %d", fdt.ErrTooLong, len(codes), c.size)
	}
	return appendRepeat(append(dst, codes...), doubleBlank[0], c.size-len(codes)), nil
}

func appendRepeat(dst []byte, b byte, n int) []byte {
	for range n {
		dst = append(dst, b)
	}
	return dst
}
