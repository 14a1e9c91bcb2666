package segment

import (
	"encoding/binary"
	"math/bits"
)

// maxWidth is the most bits that one load of 8 bytes yields from any bit on.
const maxWidth = 56

// packed is numbers of equal width. It is stored as their count (a uvarint), the
// width (a byte), the bits from the lowest on, and 8 bytes of padding.
type packed struct {
	data  []byte
	width uint
	mask  uint64
	count int
}

func (p *packed) at(i int) uint64 { return unpack(p.data, p.width, p.mask, i) }

// unpack is for loops, which keep the fields of a packed in registers.
func unpack(data []byte, width uint, mask uint64, i int) uint64 {
	bit := uint(i) * width
	return binary.LittleEndian.Uint64(data[bit>>3:bit>>3+8:bit>>3+8]) >> (bit & 7) & mask
}

func packedSize(count int, width uint) int { return (count*int(width)+7)/8 + 8 }

// appendPacked takes numbers of at most maxWidth bits.
func appendPacked(dst []byte, numbers []uint64) []byte {
	var union uint64
	for _, n := range numbers {
		union |= n
	}
	width := uint(bits.Len64(union))
	dst = append(binary.AppendUvarint(dst, uint64(len(numbers))), byte(width))
	at := len(dst)
	dst = append(dst, make([]byte, packedSize(len(numbers), width))...)
	var pending uint64
	var filled uint
	for _, n := range numbers {
		pending |= n << filled
		filled += width
		binary.LittleEndian.PutUint64(dst[at:], pending)
		at += int(filled >> 3)
		pending >>= filled &^ 7
		filled &= 7
	}
	return dst
}

// starts returns where each piece begins, and the last one ends, if the numbers
// are the lengths of pieces. It fails if those exceed maxTotal together.
func (p *packed) starts(scratch *Scratch) ([]uint32, bool) {
	starts := scratch.take(p.count + 1)
	starts[0] = 0
	data, width, mask := p.data, p.width, p.mask
	perLoad := maxWidth / int(max(width, 1))
	var total uint64
	for at := 0; at < p.count; at += perLoad {
		bit := uint(at) * width
		lengths := binary.LittleEndian.Uint64(data[bit>>3:]) >> (bit & 7)
		ends := starts[1+at : 1+min(at+perLoad, p.count)]
		for i := range ends {
			total += lengths & mask
			lengths >>= width & 63
			ends[i] = uint32(total)
		}
		if total > maxTotal {
			return nil, false
		}
	}
	return starts, true
}

// maxTotal bounds every count and length in a segment.
const maxTotal = Size * MaxRecord

// decoder reads stored bytes. Once they prove malformed, it gives zeros.
type decoder struct {
	rest      []byte
	malformed bool
	scratch   *Scratch // may be nil
}

func (d *decoder) require(sound bool) {
	if !sound {
		d.rest, d.malformed = nil, true
	}
}

func (d *decoder) uvarint() uint64 {
	n, length := binary.Uvarint(d.rest)
	d.require(length > 0)
	if d.malformed {
		return 0
	}
	d.rest = d.rest[length:]
	return n
}

// upTo reads a uvarint that must not exceed a limit.
func (d *decoder) upTo(limit int) int {
	n := d.uvarint()
	d.require(n <= uint64(limit))
	if d.malformed {
		return 0
	}
	return int(n)
}

func (d *decoder) bytes(length int) []byte {
	d.require(length <= len(d.rest))
	if d.malformed {
		return nil
	}
	taken := d.rest[:length:length]
	d.rest = d.rest[length:]
	return taken
}

// counted reads bytes after their length.
func (d *decoder) counted() []byte { return d.bytes(d.upTo(maxTotal)) }

func appendCounted(dst, data []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(data))), data...)
}

func (d *decoder) packed() packed {
	count, width := d.upTo(maxTotal), uint(d.upTo(maxWidth))
	data := d.bytes(packedSize(count, width))
	if d.malformed {
		return packed{}
	}
	return packed{data: data, width: width, mask: 1<<width - 1, count: count}
}

// starts reads the packed lengths of so many pieces.
func (d *decoder) starts(pieces int) []uint32 {
	lengths := d.packed()
	starts, fits := lengths.starts(d.scratch)
	d.require(fits && lengths.count == pieces)
	if d.malformed {
		return []uint32{0}
	}
	return starts
}

func (d *decoder) finish() error {
	if d.malformed || len(d.rest) > 0 {
		return ErrMalformed
	}
	return nil
}
