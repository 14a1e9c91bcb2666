package tables

import (
	"hash/crc32"
	"math/bits"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// rewinder runs the CRC-32C register backwards. Each step forwards leaves a
// different top byte, which so tells the row of the table that it used.
type rewinder struct{ rowOf [256]byte }

func newRewinder() *rewinder {
	r := new(rewinder)
	for row, value := range castagnoli {
		r.rowOf[value>>24] = byte(row)
	}
	return r
}

// before returns what the register held before it took in a byte.
func (r *rewinder) before(register uint32, b byte) uint32 {
	row := r.rowOf[register>>24]
	return (register^castagnoli[row])<<8 | uint32(row^b)
}

// undoFlip gives data a checksum by flipping one bit, if that can be done.
//
// A CRC is linear: the difference of two checksums is the register after the
// flipped bit and the zeros that follow it. Rewinding over zeros finds that bit.
// Other damage can look the same by chance; the checksums of blocks catch that.
func undoFlip(data []byte, checksum uint32) bool {
	r := newRewinder()
	difference := crc32.Checksum(data, castagnoli) ^ checksum
	for at := len(data) - 1; at >= 0 && difference != 0; at-- {
		difference = r.before(difference, 0)
		if difference <= 0xFF && bits.OnesCount32(difference) == 1 {
			data[at] ^= byte(difference)
			return true
		}
	}
	return false
}

// lengthWith returns how many bytes at the end of data have a checksum, if any do.
func (r *rewinder) lengthWith(data []byte, checksum uint32) (length int, found bool) {
	register := ^checksum
	for at := len(data) - 1; at >= 0; at-- {
		register = r.before(register, data[at])
		if register == ^uint32(0) {
			return len(data) - at, true
		}
	}
	return 0, false
}
