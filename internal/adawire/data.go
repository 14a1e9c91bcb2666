package adawire

import (
	"bytes"
	"encoding/binary"
)

// The payload of a data frame, in the client's byte order, is a header, the
// control block, a description for each buffer, and the bytes of the buffers.
const (
	dataHeaderSize    = 24
	descriptionsStart = dataHeaderSize + ControlSize
	dataEyecatcher    = "DATA0001"
)

// Offsets in the data header.
const (
	dataLengthOffset = 8
	directionOffset  = 12
	buffersOffset    = 16
)

// The directions of a data frame.
const (
	isRequest = 1
	isReply   = 2
)

func description(payload []byte, i int) []byte {
	return payload[descriptionsStart+i*DescriptionSize:][:DescriptionSize]
}

// split returns the bytes of each buffer, whose lengths are at an offset in the descriptions.
func split(payload []byte, order binary.ByteOrder, lengthOffset int) ([][]byte, error) {
	if len(payload) < descriptionsStart || !bytes.HasPrefix(payload, []byte(dataEyecatcher)) {
		return nil, ErrMalformed
	}
	count, rest := int64(order.Uint32(payload[buffersOffset:])), payload[descriptionsStart:]
	if count*DescriptionSize > int64(len(rest)) {
		return nil, ErrMalformed
	}
	contents, data := make([][]byte, count), rest[count*DescriptionSize:]
	for i := range contents {
		length := order.Uint64(description(payload, i)[lengthOffset:])
		if length > uint64(len(data)) {
			return nil, ErrMalformed
		}
		contents[i], data = data[:length], data[length:]
	}
	return contents, nil
}

func (c *Call) finish(payload []byte, direction uint32) []byte {
	copy(payload[dataHeaderSize:], c.Control)
	c.Order.PutUint32(payload[directionOffset:], direction)
	c.Order.PutUint32(payload[dataLengthOffset:], uint32(len(payload)))
	return payload
}

// Request returns the payload of the frame that asks a server for the call.
func (c *Call) Request() []byte {
	payload := make([]byte, descriptionsStart+len(c.Buffers)*DescriptionSize)
	copy(payload, dataEyecatcher)
	c.Order.PutUint32(payload[buffersOffset:], uint32(len(c.Buffers)))
	for i, b := range c.Buffers {
		d := description(payload, i)
		c.Order.PutUint16(d, DescriptionSize)
		copy(d[versionOffset:], "G2")
		d[kindOffset], d[locationOffset] = b.Kind, 'I'
		c.Order.PutUint64(d[sizeOffset:], uint64(b.Size))
		c.Order.PutUint64(d[sentOffset:], uint64(len(b.Sent)))
		payload = append(payload, b.Sent...)
	}
	return c.finish(payload, isRequest)
}

// ReadRequest returns the call in the payload of a request. It takes the record
// buffers to have at most limit bytes together, and so each of the others.
func ReadRequest(payload []byte, order binary.ByteOrder, limit int) (*Call, error) {
	contents, err := split(payload, order, sentOffset)
	if err != nil {
		return nil, err
	}
	c := &Call{Order: order, Control: bytes.Clone(payload[dataHeaderSize:descriptionsStart])}
	room := limit
	for i, sent := range contents {
		d := description(payload, i)
		b := Buffer{Kind: d[kindOffset], Size: int(min(order.Uint64(d[sizeOffset:]), uint64(limit))), Sent: sent}
		if b.Kind == 'R' {
			b.Size = min(b.Size, room)
			room -= b.Size
		}
		c.Buffers = append(c.Buffers, b)
	}
	return c, nil
}

// Reply returns the payload of the reply to the request that the call was read from.
func (c *Call) Reply(request []byte) []byte {
	payload := bytes.Clone(request[:descriptionsStart+len(c.Buffers)*DescriptionSize])
	for i, b := range c.Buffers {
		c.Order.PutUint64(description(payload, i)[receivedOffset:], uint64(len(b.Received)))
		payload = append(payload, b.Received...)
	}
	return c.finish(payload, isReply)
}

// ReadReply gives the call the outcome in the payload of a reply.
func (c *Call) ReadReply(payload []byte) error {
	contents, err := split(payload, c.Order, receivedOffset)
	if err != nil || len(contents) != len(c.Buffers) {
		return ErrMalformed
	}
	for i, received := range contents {
		if len(received) > c.Buffers[i].Size {
			return ErrMalformed
		}
		c.Buffers[i].Received = received
	}
	copy(c.Control, payload[dataHeaderSize:])
	return nil
}
