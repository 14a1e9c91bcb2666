// Package framing reads and writes the headers of a compressed record, which
// fdt.Compressed describes.
package framing

import (
	"encoding/binary"
	"slices"
)

// A header below Long is the length of its body, and one above Apart stands for
// that many absent slots.
const (
	Long  = 0xC0 // the length follows as a uvarint
	Apart = 0xC1 // the body is kept elsewhere

	maxAbsentRun = 0xFF - Apart
)

// Cut splits b after its first header and body. It fails if there is no body.
func Cut(b []byte) (body, rest []byte, ok bool) {
	if len(b) == 0 || b[0] > Long {
		return nil, nil, false
	}
	length, start := uint64(b[0]), 1
	if b[0] == Long {
		var n int
		length, n = binary.Uvarint(b[1:])
		if n <= 0 {
			return nil, nil, false
		}
		start += n
	}
	if length > uint64(len(b)-start) {
		return nil, nil, false
	}
	end := start + int(length)
	return b[start:end:end], b[end:], true
}

// AppendAbsent appends the headers for so many absent slots.
func AppendAbsent(dst []byte, slots int) []byte {
	for ; slots > 0; slots -= maxAbsentRun {
		dst = append(dst, byte(Apart+min(slots, maxAbsentRun)))
	}
	return dst
}

// AppendBody appends a body under its header.
func AppendBody(dst, body []byte) []byte {
	if len(body) < Long {
		return append(append(dst, byte(len(body))), body...)
	}
	return append(binary.AppendUvarint(append(dst, Long), uint64(len(body))), body...)
}

// CloseBody fills in the header at dst[start] for the body that follows it.
func CloseBody(dst []byte, start int) []byte {
	length := len(dst) - start - 1
	if length >= Long {
		return closeLongBody(dst, start, length)
	}
	dst[start] = byte(length)
	return dst
}

func closeLongBody(dst []byte, start, length int) []byte {
	dst[start] = Long
	var long [binary.MaxVarintLen64]byte
	return slices.Insert(dst, start+1, binary.AppendUvarint(long[:0], uint64(length))...)
}
