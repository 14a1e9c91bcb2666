package main

// #include "include/adabas.h"
import "C"

import (
	"encoding/binary"
	"math"
	"os"
	"strings"
	"sync"
	"time"
	"unsafe"

	"github.com/invertadb/inverta/cmd/libinverta/internal/link"
	"github.com/invertadb/inverta/cmd/libinverta/internal/process"
	"github.com/invertadb/inverta/internal/adawire"
)

// The functions here are called by direct.c, which knows the calling thread's Adabas ID.

// badBuffer is the response to a control block or buffer description that cannot be used.
const badBuffer = 253

// Its subcodes.
const (
	noAddress     = 1 // plus the buffer's place in "FRSVIUPM"
	badKind       = 9
	badVersion    = 11
	badControl    = 12
	badLocation   = 16
	noDescription = 17
	tooMany       = 18
	badLength     = 20
)

const bufferKinds = adawire.ClassicKinds + "UPM"

var theLink = sync.OnceValue(func() *link.Link {
	l := link.New(os.Stderr)
	process.AtExit(l.Close)
	return l
})

func userOf(id *C.ADAID) link.User {
	const start = unsafe.Offsetof(id.node)
	return *(*link.User)(unsafe.Add(unsafe.Pointer(id), start))
}

func bytesAt(address unsafe.Pointer, length int) []byte {
	if address == nil {
		return nil
	}
	return unsafe.Slice((*byte)(address), length)
}

// invertaClassicCall takes the addresses as numbers, since those that a program
// has left out are arbitrary, and must not reach the garbage collector.
//
//export invertaClassicCall
func invertaClassicCall(id *C.ADAID, control unsafe.Pointer, addresses *C.uintptr_t) C.int {
	acb := adawire.Classic(bytesAt(control, adawire.ClassicSize))
	sent, received := acb.Uses()
	var buffers [len(adawire.ClassicKinds)][]byte
	for i, kind := range adawire.ClassicKinds {
		if strings.ContainsRune(sent+received, kind) && acb.Length(i) > 0 {
			address := &unsafe.Slice(addresses, len(buffers))[i]
			buffers[i] = bytesAt(*(*unsafe.Pointer)(unsafe.Pointer(address)), acb.Length(i))
		}
	}
	call := acb.Extend(buffers)
	theLink().Call(userOf(id), call)
	for i, b := range call.Buffers {
		copy(buffers[i], b.Received)
	}
	acb.TakeOutcome(call)
	return C.int(call.Response())
}

//export invertaExtendedCall
func invertaExtendedCall(id *C.ADAID, control *C.ACBX, count C.int, list **C.ABD) C.int {
	call := &adawire.Call{Order: binary.NativeEndian, Control: bytesAt(unsafe.Pointer(control), adawire.ControlSize)}
	refuse := func(subcode int) C.int {
		call.Refuse(badBuffer, subcode)
		return badBuffer
	}
	switch {
	case control.acbxver[0] != 'F':
		return badBuffer // it may be a classic one, which is too short for an outcome
	case control.acbxlen != adawire.ControlSize:
		return refuse(badControl)
	case count < 0 || count > math.MaxInt16:
		return refuse(tooMany)
	case count > 0 && list == nil:
		return refuse(noDescription)
	}
	descriptions := unsafe.Slice(list, count)
	contents := make([][]byte, count)
	for i, d := range descriptions {
		if subcode := faultIn(d); subcode != 0 {
			return refuse(subcode)
		}
		contents[i] = contentsOf(d)
		call.Buffers = append(call.Buffers, adawire.Buffer{Kind: byte(d.abdid), Size: len(contents[i]), Sent: contents[i][:d.abdsend]})
	}
	theLink().Call(userOf(id), call)
	for i, d := range descriptions {
		d.abdrecv = C.uint64_t(copy(contents[i], call.Buffers[i].Received))
	}
	return C.int(call.Response())
}

// faultIn returns the subcode for what is wrong with a buffer description, or 0.
func faultIn(d *C.ABD) int {
	if d == nil {
		return noDescription
	}
	kind := strings.IndexByte(bufferKinds, byte(d.abdid))
	switch {
	case d.abdver[0] != 'G':
		return badVersion
	case d.abdlen != adawire.DescriptionSize || d.abdsend > d.abdsize || d.abdsize > math.MaxInt32:
		return badLength
	case kind < 0:
		return badKind
	case d.abdloc != 'I' && d.abdloc != ' ' && d.abdloc != 0:
		return badLocation
	case d.abdloc == 'I' && d.abdaddr == nil && d.abdsize > 0:
		return noAddress + kind
	}
	return 0
}

func contentsOf(d *C.ABD) []byte {
	if d.abdloc == 'I' {
		return bytesAt(d.abdaddr, int(d.abdsize))
	}
	return bytesAt(unsafe.Add(unsafe.Pointer(d), adawire.DescriptionSize), int(d.abdsize))
}

//export invertaEndUser
func invertaEndUser(id *C.ADAID) { theLink().End(userOf(id)) }

//export invertaSetTimeout
func invertaSetTimeout(database, seconds C.int) {
	theLink().SetTimeout(int(database), time.Duration(seconds)*time.Second)
}

//export invertaNotePassword
func invertaNotePassword() { theLink().Warn(adawire.NoPasswords) }
