package adawire

import (
	"encoding/binary"
	"strings"
)

// ClassicSize is the size of the classic control block (ACB).
const ClassicSize = 80

// ClassicKinds has the kinds of a classic call's buffers, in the order of its arguments.
const ClassicKinds = "FRSVI"

// Offsets in the classic control block.
const (
	classicCommand    = 2
	classicCommandID  = 4
	classicFile       = 8
	classicResponse   = 10
	classicISN        = 12 // then the lower limit and the quantity
	classicLengths    = 24 // of the five buffers
	classicOptions    = 34
	classicAdditions1 = 36 // then Additions 2 to 5
	classicAdditions  = 36 // the bytes of all five
	classicTime       = 72
)

// longNumbers is the call type with a file number of two bytes, and the database ID
// in the response field. Under any other, the file field has a byte of each.
const longNumbers = 0x30

// Classic is a classic control block, of ClassicSize bytes in the machine's byte order.
type Classic []byte

// Length returns the length that the control block gives the buffer at a position in [ClassicKinds].
func (acb Classic) Length(position int) int {
	return int(binary.NativeEndian.Uint16(acb[classicLengths+2*position:]))
}

// Uses returns the kinds of buffer that the command reads, and those that it fills.
// It must touch no other, since programs leave those out of the call.
func (acb Classic) Uses() (sent, received string) {
	command, option1, option2 := string(acb[classicCommand:][:2]), acb[classicOptions], acb[classicOptions+1]
	switch command {
	case "OP":
		sent = "R"
		if option2 == 'E' {
			received = "R"
		}
	case "CL", "C3", "ET", "BT":
		if option2 == 'E' && command != "BT" {
			sent = "R"
		}
		if (option1 == 'M' || option1 == 'P') && (command == "ET" || command == "BT") {
			sent += "I"
		}
	case "RE", "LF":
		received = "R"
	case "N1", "N2", "A1", "A4":
		sent = "FR"
	case "L1", "L2", "L4", "L5":
		sent, received = "F", "R"
	case "L3", "L6", "L9":
		sent, received = "FSV", "R"
	case "S1", "S2", "S4":
		sent, received = "FSV", "RI"
	case "S8":
		received = "I"
	case "S9":
		sent, received = "I", "I"
	}
	if acb.isMultifetch() {
		received += "I"
	}
	return sent, received
}

func (acb Classic) isMultifetch() bool {
	option := acb[classicOptions]
	return acb[classicCommand] == 'L' && acb[classicCommand+1] != 'F' && (option == 'M' || option == 'O')
}

// Extend returns the same call with an extended control block. It has the five
// buffers in their order; those that the command does not use may be nil.
func (acb Classic) Extend(buffers [len(ClassicKinds)][]byte) *Call {
	order := binary.NativeEndian
	control := make([]byte, ControlSize)
	copy(control[versionOffset:], "F2")
	order.PutUint16(control[lengthOffset:], ControlSize)
	copy(control[commandOffset:], acb[classicCommand:][:2])
	copy(control[commandIDOffset:], acb[classicCommandID:][:4])
	database, file := order.Uint16(acb[classicResponse:]), order.Uint16(acb[classicFile:])
	if acb[0] != longNumbers {
		database, file = file>>8, file&0xFF
	}
	order.PutUint32(control[dbidOffset:], uint32(database))
	order.PutUint32(control[fileOffset:], uint32(file))
	for i := range 3 {
		order.PutUint64(control[isnOffset+8*i:], uint64(order.Uint32(acb[classicISN+4*i:])))
	}
	copy(control[optionsOffset:], acb[classicOptions:][:2])
	copy(control[additions1Offset:], acb[classicAdditions1:][:classicAdditions])
	order.PutUint64(control[commandTimeOffset:], uint64(order.Uint32(acb[classicTime:])))

	c := &Call{Order: order, Control: control}
	sent, _ := acb.Uses()
	for i, data := range buffers {
		b := Buffer{Kind: ClassicKinds[i], Size: len(data)}
		if strings.IndexByte(sent, b.Kind) >= 0 {
			b.Sent = data
		}
		if b.Kind == 'I' && acb.isMultifetch() {
			b.Kind = 'M'
		}
		c.Buffers = append(c.Buffers, b)
	}
	return c
}

// TakeOutcome copies the outcome of the call that Extend returned into the control block.
func (acb Classic) TakeOutcome(c *Call) {
	copy(acb[classicCommandID:][:4], c.Control[commandIDOffset:])
	copy(acb[classicResponse:][:2], c.Control[responseOffset:])
	for i := range 3 {
		c.Order.PutUint32(acb[classicISN+4*i:], uint32(c.Order.Uint64(c.Control[isnOffset+8*i:])))
	}
	copy(acb[classicAdditions1:][:classicAdditions], c.Control[additions1Offset:])
	c.Order.PutUint32(acb[classicTime:], uint32(c.Order.Uint64(c.Control[commandTimeOffset:])))
}
