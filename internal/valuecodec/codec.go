// Package valuecodec converts a field's stored value to and from the bytes that
// stand for it in a raw record or a record buffer: in any format and length,
// and for the architecture of either platform. Only numbers of more than 18
// digits, and errors, allocate.
package valuecodec

import (
	"errors"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/codepage"
)

// The errors of this package wrap one of these, or for a value that does not
// fit one of fdt.ErrTooLong and fdt.ErrOutOfRange. They do not name the field.
var (
	// ErrConversion is from New: the field cannot have that format or length.
	ErrConversion = errors.New("impossible conversion")
	// ErrShort means that the source ends inside the value.
	ErrShort = errors.New("value cut off")
	// ErrInvalid means that the bytes are no value of their format.
	ErrInvalid = errors.New("invalid data")
	// ErrUnencodable means that the code page lacks a character of the text.
	ErrUnencodable = errors.New("text cannot be encoded")
	// ErrRounded is returned bare and, unlike the others, with valid results:
	// a floating-point number became the nearest one of the other form.
	ErrRounded = errors.New("floating-point number rounded")
)

// Architecture is how a platform writes values. The zero value is open systems
// on x86: UTF-8, little-endian, IEEE floats.
type Architecture struct {
	// Encoding is that of A fields. An EBCDIC page also selects the mainframe's
	// zones and signs.
	Encoding  *codepage.Page
	BigEndian bool
	IBMFloat  bool
	UTF16     bool // W fields are UTF-16 in the byte order, and not UTF-8
	// SwapUTF16 gives UTF-16 the other byte order than numbers have.
	SwapUTF16 bool
	// WideEncoding, unless nil, is the code page of W fields that are not UTF-16.
	WideEncoding *codepage.Page
	// Overpunch also reads the signs of unpacked numbers that were translated from
	// EBCDIC: {, A to I for plus and }, J to R for minus, in place of the last digit.
	Overpunch bool
}

// Uint reads a count, length or ISN of up to 8 bytes.
func (a Architecture) Uint(b []byte) (n uint64) {
	for i, c := range b {
		if a.BigEndian {
			n = n<<8 | uint64(c)
		} else {
			n |= uint64(c) << (8 * i)
		}
	}
	return n
}

// PutUint writes the low len(b) bytes of n to b.
func (a Architecture) PutUint(b []byte, n uint64) {
	for i := range b {
		b[i] = byte(n >> (8 * i))
	}
	if a.BigEndian {
		slices.Reverse(b)
	}
}

// AppendUint appends the low size bytes of n.
func (a Architecture) AppendUint(dst []byte, n uint64, size int) []byte {
	dst = appendRepeat(dst, 0, size)
	a.PutUint(dst[len(dst)-size:], n)
	return dst
}

// Shape is the outside form of a value.
type Shape struct {
	Format fdt.Format
	// Length is in bytes. With 0 the value is as long as it needs to be, after
	// a length that includes itself: of 1 byte, 2 for an LA field, 4 for LB.
	Length int
	// Bare, with Length 0, leaves that prefix out: Decode takes all its source.
	Bare bool
	// Cut makes Encode drop the characters of a text field that exceed Length,
	// where it would otherwise fail.
	Cut bool
}

// Standard returns the shape that the FDT gives a field.
func Standard(f *fdt.Field) Shape {
	if f.Has(fdt.LA | fdt.LB) {
		return Shape{Format: f.Format}
	}
	return Shape{Format: f.Format, Length: f.Length}
}

// Codec converts the values of one field to and from one shape. It never
// changes, and is safe for concurrent use.
type Codec struct {
	field  *fdt.Field
	shape  Shape
	arch   Architecture   // of the value; the field's NV and HF are applied
	frame  Architecture   // of the length prefix
	page   *codepage.Page // of text that is not UTF-16
	utf16  bool
	prefix int
	kind   kind
	joined bool // the value is numbers, or text and numbers, of a superdescriptor
}

type kind uint8

const (
	textKind kind = iota
	floatKind
	binaryKind // B as B, of any length
	numberKind
)

// New returns the codec of an elementary field or derived descriptor. A and W
// convert to each other; B, F, P and U to each other and to A, as a left-aligned
// unpacked number; G only to G. A superdescriptor of format B in shape A is its bytes.
func New(f *fdt.Field, shape Shape, arch Architecture) (Codec, error) {
	c := Codec{field: f, shape: shape, arch: arch, frame: arch}
	from, to := f.Format, shape.Format
	switch {
	case from == "":
		return c, fmt.Errorf("%w: a group has no value of its own", ErrConversion)
	case from.IsText() && to.IsText(), f.Kind == fdt.Super && from == fdt.Binary && to == fdt.Alpha:
		c.kind = textKind
	case from == fdt.Float && to == fdt.Float:
		c.kind = floatKind
	case from == fdt.Binary && to == fdt.Binary:
		c.kind = binaryKind
	case isInteger(from) && (isInteger(to) || to == fdt.Alpha):
		c.kind = numberKind
	default:
		return c, fmt.Errorf("%w: format %s does not convert to format %s", ErrConversion, from, to)
	}
	if !f.Has(fdt.NV) {
		c.utf16 = to == fdt.Wide && arch.UTF16
		switch {
		case to == fdt.Alpha:
			c.page = arch.Encoding
		case c.utf16:
			c.arch.BigEndian = arch.BigEndian != arch.SwapUTF16
		case to == fdt.Wide:
			c.page = arch.WideEncoding
		}
	}
	if f.Has(fdt.HF) && to == fdt.Binary {
		c.arch.BigEndian = true
	}
	if shape.Length == 0 && !shape.Bare {
		c.prefix = prefixSize(f)
	}
	c.joined = c.joinsNumbers()
	return c, c.checkLength()
}

func isInteger(f fdt.Format) bool { return f.IsSigned() || f == fdt.Binary }

func prefixSize(f *fdt.Field) int {
	switch {
	case f.Has(fdt.LB):
		return 4
	case f.Has(fdt.LA):
		return 2
	}
	return 1
}

func (c *Codec) checkLength() error {
	format, length := c.shape.Format, c.shape.Length
	var ok bool
	switch {
	case format == fdt.Fixed:
		ok = length == 1 || length == 2 || length == 4 || length == 8
	case format == fdt.Float:
		ok = length == 4 || length == 8
	case format.IsText():
		// Padding is allocated, so only a large object may ask for much of it.
		ok = length >= 0 && length <= max(c.field.Capacity(), 4*fdt.MaxLongAlpha)
	default:
		ok = length >= 0 && length <= format.MaxLength()
	}
	if !ok {
		return fmt.Errorf("%w: format %s cannot have length %d", ErrConversion, format, length)
	}
	return nil
}

// Recodes reports whether text has other bytes outside than in the store.
func (c *Codec) Recodes() bool { return c.utf16 || c.page != nil && c.page != codepage.UTF8 }

// Shape returns the shape that the codec was made for.
func (c *Codec) Shape() Shape { return c.shape }

// Decode reads the value at the start of src and appends its stored form to
// dst. It returns how many bytes of src the value took. Whether the value fits
// the field is left to [fdt.Field.Check], since a search value need not.
func (c *Codec) Decode(dst, src []byte) (out []byte, size int, err error) {
	size = c.shape.Length
	if size == 0 {
		if size, err = c.variableSize(src); err != nil {
			return dst, 0, err
		}
	}
	if size > len(src) {
		return dst, 0, fmt.Errorf("%w: it needs %d bytes, and %d are left", ErrShort, size, len(src))
	}
	src = src[c.prefix:size]
	start := len(dst)
	switch c.kind {
	case textKind:
		dst, err = c.decodeText(dst, src)
	case floatKind:
		dst, err = c.decodeFloat(dst, src)
	case binaryKind:
		dst = c.decodeBinary(dst, src)
	default:
		dst, err = c.decodeNumber(dst, src)
	}
	if c.joined && c.field.Format == fdt.Binary {
		dst = fdt.AppendBinary(dst[:start], c.convertNumbers(dst[start:], c.storeNumber))
	}
	return dst, size, err
}

func (c *Codec) variableSize(src []byte) (int, error) {
	if c.shape.Bare {
		return len(src), nil
	}
	if len(src) < c.prefix {
		return c.prefix, nil
	}
	size := c.frame.Uint(src[:c.prefix])
	if size < uint64(c.prefix) || size > fdt.MaxLargeObject+4 {
		return 0, fmt.Errorf("%w: %d is not a length that includes its own %d bytes", ErrInvalid, size, c.prefix)
	}
	return int(size), nil
}

// Encode appends the outside form of v to dst.
func (c *Codec) Encode(dst []byte, v fdt.Value) (out []byte, err error) {
	start := len(dst)
	dst = appendRepeat(dst, 0, c.prefix)
	if c.joined && c.field.Format == fdt.Binary && c.arch.Encoding.EBCDIC() {
		v = fdt.AppendBinary(nil, c.convertNumbers(v, c.showNumber))
	}
	switch c.kind {
	case textKind:
		dst, err = c.encodeText(dst, v)
	case floatKind:
		return c.encodeFloat(dst, v)
	case binaryKind:
		dst, err = c.encodeBinary(dst, v)
	default:
		dst, err = c.encodeNumber(dst, v)
	}
	if err != nil {
		return dst[:start], err
	}
	if c.prefix > 0 {
		size := uint64(len(dst) - start)
		if size >= 1<<(8*c.prefix) {
			return dst[:start], fmt.Errorf("%w: %d bytes are too many for a %d-byte length", fdt.ErrTooLong, size, c.prefix)
		}
		c.frame.PutUint(dst[start:start+c.prefix], size)
	}
	return dst, nil
}

func appendRepeat(dst []byte, b byte, n int) []byte {
	for range n {
		dst = append(dst, b)
	}
	return dst
}
