package tablespace

import (
	"encoding/binary"
	"hash/crc32"
)

// A patch makes a value out of the one before it. It has the CRC-32C of the
// result in 4 bytes, and then steps, whose numbers are uvarints:
//
//	a count, and so many new bytes
//	a count of bytes to copy from the old value, and where they start

// shortestCopy is also how many bytes are hashed to find one.
const shortestCopy = 8

// makePatch is meant for values of up to 64 KB. It finds less to copy in longer ones.
func makePatch(old, value []byte) []byte {
	const bits, stride = 12, 4
	hash := func(data []byte) uint64 { return binary.LittleEndian.Uint64(data) * 0x9E3779B97F4A7C15 >> (64 - bits) }
	var places [1 << bits]uint16
	for at := 0; at+shortestCopy <= len(old); at += stride {
		places[hash(old[at:])] = uint16(at)
	}
	patch := binary.BigEndian.AppendUint32(nil, crc32.Checksum(value, castagnoli))
	done, shift := 0, 0 // shift leads from a place in value to that in old, as of the last copy
	for at := 0; at+shortestCopy <= len(value); {
		from := min(at+shift, len(old))
		length := commonLength(old[from:], value[at:])
		if length < shortestCopy {
			from = int(places[hash(value[at:])])
			length = commonLength(old[from:], value[at:])
		}
		if length < shortestCopy {
			at++
			continue
		}
		for at > done && from > 0 && old[from-1] == value[at-1] {
			at, from, length = at-1, from-1, length+1
		}
		patch = appendStep(patch, value[done:at], length, from)
		shift = from - at
		at += length
		done = at
	}
	if done < len(value) {
		patch = appendStep(patch, value[done:], 0, 0)
	}
	return patch
}

func commonLength(a, b []byte) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

func appendStep(patch, fresh []byte, length, from int) []byte {
	patch = append(binary.AppendUvarint(patch, uint64(len(fresh))), fresh...)
	return binary.AppendUvarint(binary.AppendUvarint(patch, uint64(length)), uint64(from))
}

// applyPatch reports false if the patch is broken, or was made for another value.
func applyPatch(old, patch []byte) (value []byte, ok bool) {
	if len(patch) < checksumSize {
		return nil, false
	}
	steps, ok := patch[checksumSize:], true
	upTo := func(limit int) int {
		number, n := binary.Uvarint(steps)
		if n <= 0 || number > uint64(limit) {
			ok = false
			return 0
		}
		steps = steps[n:]
		return int(number)
	}
	value = make([]byte, 0, len(old)+len(patch))
	for ok && len(steps) > 0 {
		fresh := upTo(len(steps) - 1)
		fresh = min(fresh, len(steps))
		value, steps = append(value, steps[:fresh]...), steps[fresh:]
		length := upTo(len(old))
		from := upTo(len(old) - length)
		value = append(value, old[from:from+length]...)
	}
	return value, ok && crc32.Checksum(value, castagnoli) == binary.BigEndian.Uint32(patch)
}
