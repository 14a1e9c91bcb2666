package tablespace

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/klauspost/compress/s2"
)

// On disk, each value stands in a frame:
//
//	checksum(4) method(1) data
//
// The checksum is the CRC-32C of the key, the method and the data. It is made
// once and travels with the value through every log and compaction, so damage
// on the way stays visible. Compressing each value alone lets a point read
// decode no more than it asked for.
const (
	checksumSize    = 4
	frameHeaderSize = checksumSize + 1

	methodPlain = 0
	methodS2    = 1

	minCompressed = 128
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func frameChecksum(key, frame []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, frame[checksumSize:])
}

// appendFrame appends the frame of a value. It is compressed if that saves an
// eighth.
func appendFrame(dst, key, value []byte) []byte {
	start := len(dst)
	dst = append(slices.Grow(dst, maxFrameSize(value)), 0, 0, 0, 0, methodPlain)
	compressed := value
	if len(value) >= minCompressed {
		compressed = s2.Encode(dst[len(dst):cap(dst)], value)
	}
	if len(compressed) < len(value)-len(value)/8 {
		dst[start+checksumSize] = methodS2
		dst = dst[:len(dst)+len(compressed)]
	} else {
		dst = append(dst, value...)
	}
	binary.BigEndian.PutUint32(dst[start:], frameChecksum(key, dst[start:]))
	return dst
}

func maxFrameSize(value []byte) int { return frameHeaderSize + s2.MaxEncodedLen(len(value)) }

// unframe returns the value in a frame, in buffer if that has room.
func unframe(buffer, key, frame []byte) ([]byte, error) {
	if isIntact(key, frame) {
		switch data := frame[frameHeaderSize:]; frame[checksumSize] {
		case methodPlain:
			return append(buffer[:0], data...), nil
		case methodS2:
			if value, err := s2.Decode(buffer[:cap(buffer)], data); err == nil {
				return value, nil
			}
		}
	}
	return nil, fmt.Errorf("%w: the value of key %x fails its checksum", ErrCorrupt, key)
}

// unframeInPlace is unframe for a frame that never changes, which it need not copy.
func unframeInPlace(key, frame []byte) ([]byte, error) {
	if len(frame) >= frameHeaderSize && frame[checksumSize] == methodPlain && isIntact(key, frame) {
		return slices.Clip(frame[frameHeaderSize:]), nil
	}
	return unframe(nil, key, frame)
}

func isIntact(key, frame []byte) bool {
	return len(frame) >= frameHeaderSize && binary.BigEndian.Uint32(frame) == frameChecksum(key, frame)
}
