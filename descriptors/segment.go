package descriptors

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// A segment is an item of a leaf: some of the ISNs of one entry.
//
//	key      the entry's key; its occurrence(2) in a periodic list; the first ISN(4)
//	payload  nothing, for one ISN; else their count(uvarint), and then
//	         up to maxGaps ISNs: the gap(uvarint) from each to the next
//	         more ISNs: a Roaring bitmap of them all
//
// A bitmap stays within one chunk of ISNs, which is one Roaring container, so
// a segment has at most about 8 KB however long the list is.
type segment struct {
	occurrence int
	first      isn.ISN
	payload    []byte
}

const (
	isnSize        = 4
	occurrenceSize = 2
	maxGaps        = 256
	chunkBits      = 16
)

func chunkOf(n isn.ISN) isn.ISN { return n >> chunkBits }

// payloadLen returns the number of ISNs in the segment with the given payload.
func payloadLen(payload []byte) int {
	if len(payload) == 0 {
		return 1
	}
	count, _ := binary.Uvarint(payload)
	return int(count)
}

func (s segment) isBitmap() bool { return payloadLen(s.payload) > maxGaps }

// bitmap returns the ISNs of a segment for which isBitmap holds.
func (s segment) bitmap() (*isn.Set, error) {
	_, size := binary.Uvarint(s.payload)
	set, err := isn.ViewSet(s.payload[size:])
	if err != nil {
		return nil, fmt.Errorf("%w: an inverted list: %w", tablespace.ErrCorrupt, err)
	}
	return set, nil
}

// appendISNs appends the ISNs of any segment in ascending order.
func (s segment) appendISNs(dst []isn.ISN) ([]isn.ISN, error) {
	if len(s.payload) == 0 {
		return append(dst, s.first), nil
	}
	if s.isBitmap() {
		set, err := s.bitmap()
		if err != nil {
			return dst, err
		}
		return set.AppendTo(dst), nil
	}
	_, size := binary.Uvarint(s.payload)
	n := s.first
	dst = append(dst, n)
	for gaps := s.payload[size:]; len(gaps) > 0; gaps = gaps[size:] {
		var gap uint64
		if len(gaps) > 1 && gaps[0]&gaps[1] < 0x80 { // one byte or two, told apart without a branch
			more := uint64(gaps[0] >> 7)
			gap, size = uint64(gaps[0]&0x7F)|uint64(gaps[1])<<7*more, 1+int(more)
		} else if gap, size = binary.Uvarint(gaps); size <= 0 {
			return dst, fmt.Errorf("%w: an inverted list has a malformed ISN", tablespace.ErrCorrupt)
		}
		n += isn.ISN(gap)
		dst = append(dst, n)
	}
	return dst, nil
}

// nextSegmentLen returns how many of the ascending ISNs the next segment takes:
// those of the first chunk if they call for a bitmap, else as many as gaps can
// hold, short of a chunk that does.
func nextSegmentLen(isns []isn.ISN) int {
	if len(isns) <= maxGaps {
		return len(isns)
	}
	chunk := chunkOf(isns[maxGaps])
	byChunk := func(n, chunk isn.ISN) int { return int(chunkOf(n)) - int(chunk) }
	start, _ := slices.BinarySearchFunc(isns, chunk, byChunk)
	if start > 0 {
		return start
	}
	end, _ := slices.BinarySearchFunc(isns, chunk+1, byChunk)
	return end
}

// appendPayload appends the payload for ISNs that nextSegmentLen chose.
func appendPayload(dst []byte, isns []isn.ISN) ([]byte, error) {
	switch {
	case len(isns) == 1:
		return dst, nil
	case len(isns) > maxGaps:
		return appendBitmapPayload(dst, isn.NewSet(isns...))
	}
	dst = binary.AppendUvarint(dst, uint64(len(isns)))
	for i, n := range isns[1:] {
		dst = binary.AppendUvarint(dst, uint64(n-isns[i]))
	}
	return dst, nil
}

func appendBitmapPayload(dst []byte, set *isn.Set) ([]byte, error) {
	return set.AppendBinary(binary.AppendUvarint(dst, uint64(set.Len())))
}
