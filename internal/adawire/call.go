// Package adawire has direct calls as bytes: the two control blocks, the buffer
// descriptions, and the frames of ADATCP that carry them. The server and the C
// library share it, so that a call means the same on either path.
package adawire

import (
	"bytes"
	"encoding/binary"

	"github.com/invertadb/inverta/adabas"
)

// Call is an extended control block (ACBX) with its buffers.
type Call struct {
	Order   binary.ByteOrder
	Control []byte // of ControlSize bytes, changed in place
	Buffers []Buffer
}

// Buffer is one buffer of a call. The nth format, record and multifetch buffer belong together.
type Buffer struct {
	Kind     byte // F, R, M, S, V or I; others are passed over
	Size     int
	Sent     []byte
	Received []byte // at most Size bytes
}

// The sizes of the extended control block and of a buffer description (ABD).
const (
	ControlSize     = 192
	DescriptionSize = 48
)

// Offsets in the extended control block.
const (
	versionOffset      = 2
	lengthOffset       = 4
	commandOffset      = 6
	responseOffset     = 10
	commandIDOffset    = 12
	dbidOffset         = 16
	fileOffset         = 20
	isnOffset          = 24
	lowerLimitOffset   = 32
	quantityOffset     = 40
	optionsOffset      = 48
	additions1Offset   = 56
	additions2Offset   = 64
	additions3Offset   = 68
	additions4Offset   = 76
	errorOffsetOffset  = 104
	errorFieldOffset   = 112
	subcodeOffset      = 114
	errorBufferOffset  = 116
	storedLengthOffset = 128
	recordLengthOffset = 136
	commandTimeOffset  = 144
)

// Offsets in a buffer description.
const (
	kindOffset     = 4
	locationOffset = 6
	sizeOffset     = 16
	sentOffset     = 24
	receivedOffset = 32
)

// Command returns the command code, such as "L1".
func (c *Call) Command() string { return string(c.Control[commandOffset:][:2]) }

// Database returns the database ID, in which 0 is the default.
func (c *Call) Database() int { return int(c.Order.Uint32(c.Control[dbidOffset:])) }

// Response returns the response code.
func (c *Call) Response() adabas.Response {
	return adabas.Response(c.Order.Uint16(c.Control[responseOffset:]))
}

// Clone returns a call that asks for the same, and shares no memory.
func (c *Call) Clone() *Call {
	clone := &Call{Order: c.Order, Control: bytes.Clone(c.Control)}
	for _, b := range c.Buffers {
		clone.Buffers = append(clone.Buffers, Buffer{Kind: b.Kind, Size: b.Size, Sent: bytes.Clone(b.Sent)})
	}
	return clone
}

// Refuse gives a call the outcome of one that did not run.
func (c *Call) Refuse(response adabas.Response, subcode int) {
	for i := range c.Buffers {
		c.Buffers[i].Received = nil
	}
	c.setResponse(response, subcode, "")
}

// setResponse clears the rest of the outcome. Additions 2 gets the name of the field
// concerned, or else the subcode, and then the subcode: programs look for it in either half.
func (c *Call) setResponse(response adabas.Response, subcode int, field string) {
	clear(c.Control[errorOffsetOffset : recordLengthOffset+8])
	c.Order.PutUint16(c.Control[responseOffset:], uint16(response))
	c.Order.PutUint16(c.Control[subcodeOffset:], uint16(subcode))
	copy(c.Control[errorFieldOffset:][:2], field)
	c.setAdditions2(subcode, subcode)
	copy(c.Control[additions2Offset:][:2], field)
}

func (c *Call) setAdditions2(first, second int) {
	const most = 1<<16 - 1
	c.Order.PutUint16(c.Control[additions2Offset:], uint16(min(first, most)))
	c.Order.PutUint16(c.Control[additions2Offset+2:], uint16(min(second, most)))
}
