package descriptors

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sort"

	"github.com/invertadb/inverta/isn"
)

// storedBitmap changes a set in the form that [isn.Set.MarshalBinary] gave it, which for a
// few ISNs is far cheaper than decoding and encoding it. It knows the usual case
// of one container, which stays an array or a bitmap:
//
//	cookie(4) containers(4) key(2) count-1(2) offset(4) container
type storedBitmap struct{ data []byte }

const (
	cookieWithoutRuns = 12346
	keyAt, countAt    = 8, 10
	containerAt       = 16
	maxArrayLen       = 4096
	bitmapSize        = 8192
)

var little = binary.LittleEndian

// load starts over with a copy of a stored set.
func (s *storedBitmap) load(data []byte) { s.data = append(s.data[:0], data...) }

// bytes returns the stored form, which is valid until the next call.
func (s *storedBitmap) bytes() []byte { return s.data }

// len returns the number of ISNs, once a Change has succeeded.
func (s *storedBitmap) len() int { return int(little.Uint16(s.data[countAt:])) + 1 }

// min returns the lowest ISN, once a Change has succeeded.
func (s *storedBitmap) min() isn.ISN {
	container := s.data[containerAt:]
	low := int(little.Uint16(container))
	if s.len() > maxArrayLen {
		at := slices.IndexFunc(container, func(b byte) bool { return b != 0 })
		low = 8*at + bits.TrailingZeros8(container[at])
	}
	return isn.ISN(little.Uint16(s.data[keyAt:]))<<16 | isn.ISN(low)
}

// change puts n in the set, or takes it out. It reports false, and does nothing,
// outside the usual case.
func (s *storedBitmap) change(n isn.ISN, present bool) bool {
	if len(s.data) < containerAt || little.Uint64(s.data) != 1<<32|cookieWithoutRuns || little.Uint16(s.data[keyAt:]) != uint16(n>>16) {
		return false
	}
	count, low, container := s.len(), uint16(n), s.data[containerAt:]
	if len(container) != min(2*count, bitmapSize) || count == 1 || count == maxArrayLen || count == maxArrayLen+1 {
		return false
	}
	if count > maxArrayLen {
		if container[low/8]>>(low%8)&1 == 1 == present {
			return true
		}
		container[low/8] ^= 1 << (low % 8)
	} else {
		i := sort.Search(count, func(i int) bool { return little.Uint16(container[2*i:]) >= low })
		switch at := containerAt + 2*i; {
		case present == (i < count && little.Uint16(s.data[at:]) == low):
			return true
		case present:
			s.data = slices.Insert(s.data, at, byte(low), byte(low>>8))
		default:
			s.data = slices.Delete(s.data, at, at+2)
		}
	}
	count--
	if present {
		count += 2
	}
	little.PutUint16(s.data[countAt:], uint16(count-1))
	return true
}
