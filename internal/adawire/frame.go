package adawire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/adabas"
)

// Frame is a message of ADATCP. It starts with a big-endian header:
//
//	 0  "ADATCP01"
//	 8  the length of the frame
//	12  its kind
//	16  the session ID
//	32  an error code
//	36  'C' for a single database, and padding
type Frame struct {
	Kind    Kind
	Session [16]byte
	Code    adabas.Response
	Payload []byte
}

const (
	headerSize = 40
	eyecatcher = "ADATCP01"
)

// Kind says what a frame is.
type Kind uint32

// The kinds of frame.
const (
	ConnectRequest    Kind = 1
	ConnectReply      Kind = 2
	ConnectError      Kind = 3
	DisconnectRequest Kind = 4
	DisconnectReply   Kind = 5
	DataRequest       Kind = 7
	DataReply         Kind = 8
	DataError         Kind = 9
)

// ErrMalformed is the error for bytes that are not what the protocol has in their place.
var ErrMalformed = errors.New("the frame is malformed")

var network = binary.BigEndian

// ReadFrame reads a frame of at most limit bytes.
func ReadFrame(r io.Reader, limit int) (Frame, error) {
	var header [headerSize]byte
	_, err := io.ReadFull(r, header[:])
	length := int64(network.Uint32(header[8:]))
	switch {
	case err != nil:
		return Frame{}, err
	case !bytes.HasPrefix(header[:], []byte(eyecatcher)) || length < headerSize:
		return Frame{}, ErrMalformed
	case length > int64(limit):
		return Frame{}, fmt.Errorf("the frame has %d bytes, and the limit is %d", length, limit)
	}
	// The buffer grows only as bytes arrive.
	var body bytes.Buffer
	_, err = io.CopyN(&body, r, length-headerSize)
	return Frame{Kind(network.Uint32(header[12:])), [16]byte(header[16:]), adabas.Response(network.Uint32(header[32:])), body.Bytes()}, err
}

// Bytes returns the frame as it is sent.
func (f Frame) Bytes() []byte {
	data := network.AppendUint32([]byte(eyecatcher), uint32(headerSize+len(f.Payload)))
	data = append(network.AppendUint32(data, uint32(f.Kind)), f.Session[:]...)
	data = append(network.AppendUint32(data, uint32(f.Code)), 'C', 0, 0, 0)
	return append(data, f.Payload...)
}

// The payload of a connect request and of its reply.
const (
	helloSize       = 72
	nameOffset      = 16
	databaseOffset  = 52
	byteOrderOffset = 64 // then the character set and the kind of floats
	bigEndian       = 1
	littleEndian    = 2
	ascii           = 1
	ieee            = 1
)

// ConnectFrameSize is the length of a connect request and of its reply.
const ConnectFrameSize = headerSize + helloSize

func isBigEndian(order binary.ByteOrder) bool { return order.Uint16([]byte{0, 1}) == 1 }

// Hello returns the payload of a connect request.
func Hello(order binary.ByteOrder) []byte {
	payload := make([]byte, helloSize)
	copy(payload[byteOrderOffset:], []byte{littleEndian, ascii, ieee})
	if isBigEndian(order) {
		payload[byteOrderOffset] = bigEndian
	}
	return payload
}

// ReadHello returns the byte order of the client that sent a connect request.
func ReadHello(payload []byte) (binary.ByteOrder, error) {
	switch {
	case len(payload) != helloSize:
		return nil, ErrMalformed
	case payload[byteOrderOffset+1] != ascii:
		return nil, errors.New("the client must use ASCII")
	case payload[byteOrderOffset] == bigEndian:
		return binary.BigEndian, nil
	case payload[byteOrderOffset] == littleEndian:
		return binary.LittleEndian, nil
	}
	return nil, errors.New("the client must name its byte order")
}

// Welcome returns the payload of the reply to a connect request.
func Welcome(hello []byte, database int) []byte {
	payload := bytes.Clone(hello)
	copy(payload, "7.0.0.0         ")
	copy(payload[nameOffset:], "INVERTA         ")
	network.PutUint32(payload[databaseOffset:], uint32(database))
	return payload
}
