package execute

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
)

// This file has the structures of inverta_sql.h and SQLCA.cpy. A C long is taken
// to be as wide as a pointer, as it is on Unix.

type cHost struct {
	data                unsafe.Pointer
	size                uintptr
	kind, digits, scale int32
	rows, stride        uintptr
}

type cCall struct {
	mode, text unsafe.Pointer
	hosts      *cHost
	sqlca      *cSQLCA
	cobolSQLCA *[cobolSQLCASize]byte // may be nil
	count      int32
	line       int32
	cobol      int32
}

type cSQLCA struct {
	id            [8]byte
	size, code    int
	messageLength int16
	message       [256]byte
	product       [8]byte
	details       [6]int
	warnings      [8]byte
	state         [6]byte
}

// The offsets of the fields of the COBOL SQLCA.
const (
	cobolCode          = 8
	cobolSession       = 12
	cobolDetails       = 20
	cobolRows          = 28
	cobolLine          = 44
	cobolMessageCount  = 48
	cobolMessageLength = 68
	cobolMessage       = 72
	cobolState         = 328
	cobolWarnings      = 352
	cobolSQLCASize     = 360
)

// Serve runs the statement of a struct inverta_call, and fills in its SQLCA.
func (r *Runtime) Serve(address unsafe.Pointer) {
	c := (*cCall)(address)
	call := Call{Mode: string(stringAt(c.mode)), Text: string(stringAt(c.text)), COBOL: c.cobol != 0}
	for _, h := range unsafe.Slice(c.hosts, c.count) {
		v := hostvar.Variable{Type: hostvar.TypeOf(int(h.kind), int(h.digits), int(h.scale)), Data: memoryAt(h.data, int(h.size))}
		if v.Kind == hostvar.Constant {
			v.Data = stringAt(h.data)
		}
		call.Hosts = append(call.Hosts, Host{v, int(h.rows), int(h.stride)})
	}
	status := r.Run(call)
	status.writeC(c.sqlca, int(c.line))
	if c.cobolSQLCA != nil {
		status.writeCOBOL(c.cobolSQLCA[:], int(c.line))
	}
}

func memoryAt(address unsafe.Pointer, size int) []byte {
	if address == nil {
		return nil
	}
	return unsafe.Slice((*byte)(address), size)
}

// stringAt returns the bytes before the next that is zero.
func stringAt(address unsafe.Pointer) []byte {
	size := 0
	for address != nil && *(*byte)(unsafe.Add(address, size)) != 0 {
		size++
	}
	return memoryAt(address, size)
}

// addressIn returns the pointer that some storage holds, which need not be aligned.
func addressIn(storage []byte) (address unsafe.Pointer) {
	copy(memoryAt(unsafe.Pointer(&address), int(unsafe.Sizeof(address))), storage)
	return address
}

func (s *Status) writeC(ca *cSQLCA, line int) {
	*ca = cSQLCA{size: int(unsafe.Sizeof(*ca)), code: s.Code, warnings: s.Warnings}
	copy(ca.id[:], "SQLCA")
	copy(ca.product[:], "INVERTA")
	copy(ca.state[:], s.State)
	ca.messageLength = int16(copy(ca.message[:], s.messageWithin(len(ca.message)-1)))
	ca.details[2], ca.details[4] = int(s.Rows), line
}

func (s *Status) writeCOBOL(ca []byte, line int) {
	for i := range ca {
		ca[i] = ' '
	}
	clear(ca[cobolDetails:cobolMessage])
	put := func(offset, n int) { binary.BigEndian.PutUint32(ca[offset:], uint32(n)) }
	message := s.messageWithin(cobolState - cobolMessage - 1)
	if message != "" {
		put(cobolMessageCount, 1)
	}
	if message != "" && s.counted {
		message = string([]byte{byte(len(message))}) + message
	}
	copy(ca, "SQLCA*")
	put(cobolCode, s.Code)
	copy(ca[cobolSession:], "INVERTA")
	put(cobolRows, int(min(s.Rows, math.MaxInt32)))
	put(cobolLine, line)
	put(cobolMessageLength, copy(ca[cobolMessage:], message))
	copy(ca[cobolState:], s.State)
	copy(ca[cobolWarnings:], s.Warnings[:])
}
