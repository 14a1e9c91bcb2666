package plog

import (
	"crypto/sha256"
	"encoding/binary"
	"hash/crc32"

	"github.com/invertadb/inverta/internal/sealed"
)

const (
	magic   = "INVERTAL"
	version = 1
	purpose = sealed.Purpose("protection log")

	preambleSize = len(magic) + 4
	lengthSize   = 8
	headSize     = lengthSize + crc32.Size
	tailSize     = crc32.Size + 1
)

// The states of a frame. They differ in several bits, and neither is what a
// disk gives for a sector that was never written.
const (
	unconfirmed byte = 0x3F
	confirmed   byte = 0xA5
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// codec ties frames to one file. The zero codec is that of a header.
type codec struct {
	place [sha256.Size + 8]byte // the header's hash, and the offset of the frame at hand
	seal  *sealed.Frames        // nil in the clear
}

func newCodec(header []byte, seal *sealed.Frames) codec {
	c, hash := codec{seal: seal}, sha256.Sum256(header)
	copy(c.place[:], hash[:])
	return c
}

// moveTo returns the value from which the checksums of the frame at an offset start.
func (c *codec) moveTo(offset int64) (seed uint32) {
	binary.BigEndian.PutUint64(c.place[sha256.Size:], uint64(offset))
	return crc32.Checksum(c.place[:], castagnoli)
}

func (c *codec) appendFrame(dst, contents []byte, offset int64, state byte) []byte {
	seed, length := c.moveTo(offset), len(contents)
	if c.seal != nil {
		length += sealed.FrameOverhead
	}
	dst = binary.BigEndian.AppendUint64(dst, uint64(length))
	dst = binary.BigEndian.AppendUint32(dst, crc32.Update(seed, castagnoli, dst[len(dst)-lengthSize:]))
	if c.seal != nil {
		dst = c.seal.Seal(dst, contents, c.place[:])
	} else {
		dst = append(dst, contents...)
	}
	dst = binary.BigEndian.AppendUint32(dst, crc32.Update(seed, castagnoli, dst[len(dst)-length:]))
	return append(dst, state)
}

// length returns that of the payload which follows a frame's head.
func (c *codec) length(head []byte, offset int64) (length uint64, sound bool) {
	sum := crc32.Update(c.moveTo(offset), castagnoli, head[:lengthSize])
	return binary.BigEndian.Uint64(head), sum == binary.BigEndian.Uint32(head[lengthSize:])
}

// contents takes apart what follows a frame's head.
func (c *codec) contents(rest []byte, offset int64) (contents []byte, state byte, sound bool) {
	payload, tail := rest[:len(rest)-tailSize], rest[len(rest)-tailSize:]
	state = tail[crc32.Size]
	sum := crc32.Update(c.moveTo(offset), castagnoli, payload)
	if sum != binary.BigEndian.Uint32(tail) || state != confirmed && state != unconfirmed {
		return nil, state, false
	}
	if c.seal == nil {
		return payload, state, true
	}
	contents, err := c.seal.Open(nil, payload, c.place[:])
	return contents, state, err == nil
}
