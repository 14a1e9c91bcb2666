package segment

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/framing"
)

// encoding is the way in which codes stand for values.
type encoding uint8

const (
	// numbers are those of formats F, P and U: the least, plus a multiple of a step.
	numbers encoding = iota
	// digits are texts of as many digits each, such as keys and post codes. They
	// are coded as the numbers that they spell.
	digits
	// dictionary lists the distinct values in order.
	dictionary
)

// maxDigits is the longest text that is coded as a number.
const maxDigits = 16

// Column is the values of one field. It is stored as these uvarints:
//
//	the encoding
//	first: 1 if code 0 stands for an absent value, and otherwise 0
//	end: the code after that of the greatest value
//	numbers: the least (as a uint64) and the step
//	digits: the same, and the length
//	dictionary: the packed lengths of the values, and then their bytes
//
// and then the packed code of each row.
type Column struct {
	codes      packed
	encoding   encoding
	first, end uint64

	origin, step int64 // a code's number is origin + code*step
	length       int   // of digits

	starts []uint32 // in text, for each code from first on
	text   []byte
}

func (c *Column) decode(d *decoder, rows int) {
	c.encoding = encoding(d.upTo(int(dictionary)))
	c.first, c.end = uint64(d.upTo(1)), d.uvarint()
	d.require(c.first <= c.end && c.end <= 1<<maxWidth)
	if c.encoding == dictionary {
		c.starts = d.starts(int(c.end - c.first))
		c.text = d.bytes(int(c.starts[len(c.starts)-1]))
	} else {
		least := int64(d.uvarint())
		c.step = int64(d.uvarint())
		c.origin = least - int64(c.first)*c.step
	}
	if c.encoding == digits {
		c.length = d.upTo(maxDigits)
	}
	c.codes = d.packed()
	d.require(c.codes.count == rows)
}

// holds reports whether a code stands for a value. Any other reads as absent.
func (c *Column) holds(code uint64) bool { return code-c.first < c.end-c.first }

func (c *Column) number(code uint64) int64 { return c.origin + int64(code)*c.step }

func (c *Column) entry(code uint64) fdt.Value {
	start, end := c.starts[code-c.first], c.starts[code-c.first+1]
	return c.text[start:end:end]
}

// appendValue appends the value of a code that the column holds.
func (c *Column) appendValue(dst []byte, code uint64) []byte {
	switch c.encoding {
	case numbers:
		return fdt.AppendInt(dst, c.number(code))
	case digits:
		return appendDigits(dst, uint64(c.number(code)), c.length)
	}
	return append(dst, c.entry(code)...)
}

// appendBody appends the value of a code as it stands in a record.
func (c *Column) appendBody(dst []byte, code uint64) []byte {
	start := len(dst)
	dst = append(dst, 0)
	if !c.holds(code) {
		return dst
	}
	return framing.CloseBody(c.appendValue(dst, code), start)
}

var digitPairs = func() (pairs [100][2]byte) {
	for n := range pairs {
		pairs[n] = [2]byte{byte('0' + n/10), byte('0' + n%10)}
	}
	return pairs
}()

func appendDigits(dst []byte, n uint64, length int) []byte {
	dst = slices.Grow(dst, length)[:len(dst)+length]
	text := dst[len(dst)-length:]
	for ; len(text) >= 2; text, n = text[:len(text)-2], n/100 {
		*(*[2]byte)(text[len(text)-2:]) = digitPairs[n%100]
	}
	if len(text) == 1 {
		text[0] = byte('0' + n%10)
	}
	return dst
}

// Values sets dst to the values in some rows, and to nil where they are absent.
// Those that are not stored as bytes are appended to memory, which it returns.
// If that lacks room, it takes new memory and leaves the old as it is.
func (c *Column) Values(dst []fdt.Value, places []Place, memory []byte) []byte {
	dst = dst[:len(places)]
	if c.encoding == dictionary {
		c.entries(dst, places)
		return memory
	}
	const numberSize = 8
	if need := len(places) * max(c.length, numberSize); cap(memory)-len(memory) < need {
		memory = make([]byte, 0, max(need, min(4*cap(memory), 8<<10)))
	}
	for i, p := range places {
		dst[i] = nil
		if code := c.codes.at(p.Row()); c.holds(code) {
			start := len(memory)
			memory = c.appendValue(memory, code)
			dst[i] = memory[start:len(memory):len(memory)]
		}
	}
	return memory
}

func (c *Column) entries(dst []fdt.Value, places []Place) {
	data, width, mask := c.codes.data, c.codes.width, c.codes.mask
	first, starts, text := c.first, c.starts, c.text
	for i, p := range places {
		var v fdt.Value
		if at := unpack(data, width, mask, p.Row()) - first; at < uint64(len(starts)-1) {
			v = text[starts[at]:starts[at+1]:starts[at+1]]
		}
		dst[i] = v
	}
}

// Numbers is Values for a field of format F, P or U, where an absent value is
// zero. It reports false if the column has a number that does not fit.
func (c *Column) Numbers(dst []int64, places []Place) bool {
	if c.encoding != numbers {
		return false
	}
	dst = dst[:len(places)]
	data, width, mask := c.codes.data, c.codes.width, c.codes.mask
	origin, step, first := c.origin, c.step, c.first
	for i, p := range places {
		code := unpack(data, width, mask, p.Row())
		n := origin + int64(code)*step
		if code < first {
			n = 0
		}
		dst[i] = n
	}
	return true
}

// Digits sets dst to the numbers that the texts in some rows spell, and to -1 where
// they are absent. It returns their length, or 0 if they are not coded as numbers.
func (c *Column) Digits(dst []int64, places []Place) (length int) {
	if c.encoding != digits {
		return 0
	}
	dst = dst[:len(places)]
	data, width, mask := c.codes.data, c.codes.width, c.codes.mask
	for i, p := range places {
		code := unpack(data, width, mask, p.Row())
		dst[i] = c.number(code)
		if !c.holds(code) {
			dst[i] = -1
		}
	}
	return c.length
}

// Absences sets dst to whether the value in each of some rows is absent.
func (c *Column) Absences(dst []bool, places []Place) {
	for i, p := range places {
		dst[i] = c.codes.at(p.Row()) < c.first
	}
}
