package adawire

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/direct"
)

// The bytes of an entry in the ISN buffer, and in the multifetch buffer after its count.
const (
	isnSize     = 4
	fetchedSize = 16
)

// noRoom is the size of a record buffer that is missing or empty.
const noRoom = -1

// commandTime is what every call returns as its time. It shows that a control block has been kept.
const commandTime = 1

// NewSession starts a session for the calls of one client.
func NewSession(store *adabas.Store, database int, order binary.ByteOrder) (*direct.Session, error) {
	return direct.NewSession(store, direct.Options{Database: database, BigEndian: isBigEndian(order), MarkSequences: true})
}

// Run runs the call in a session, and fills in its outcome. The error says more about a response.
func (c *Call) Run(ctx context.Context, session *direct.Session) error {
	call, refusal := c.decode()
	if refusal != nil {
		c.Refuse(refusal.Response, refusal.Subcode)
		return refusal
	}
	err := session.Call(ctx, call)
	c.encode(call)
	if call.Response == 0 || call.Response == direct.Incomplete {
		c.fillBuffers(call)
	}
	return err
}

func (c *Call) decode() (*direct.Call, *adabas.Error) {
	isn := func(offset int) adabas.ISN {
		return adabas.ISN(min(c.Order.Uint64(c.Control[offset:]), math.MaxUint32))
	}
	options := c.Control[optionsOffset:][:8]
	if len(bytes.Trim(options[3:], " \x00")) > 0 {
		return nil, &adabas.Error{Response: direct.InvalidOption, Subcode: 1, Message: "no command has an option 4 to 8"}
	}
	call := &direct.Call{
		Command: c.Command(), CommandID: direct.CommandID(c.Control[commandIDOffset:]),
		Database: c.Database(), File: int(c.Order.Uint32(c.Control[fileOffset:])),
		ISN: isn(isnOffset), ISNLowerLimit: isn(lowerLimitOffset), ISNQuantity: int(isn(quantityOffset)),
		Option1: options[0], Option2: options[1], Option3: options[2],
		Additions1: string(c.Control[additions1Offset:][:8]), Additions4: direct.CommandID(c.Control[additions4Offset:]),
		Reused: c.Order.Uint64(c.Control[commandTimeOffset:]) == commandTime,
	}
	return call, c.decodeBuffers(call)
}

func (c *Call) decodeBuffers(call *direct.Call) *adabas.Error {
	pairs := []direct.Pair{{RecordSize: noRoom}}
	var counts [256]int
	for _, b := range c.Buffers {
		nth := counts[b.Kind]
		counts[b.Kind]++
		switch {
		case nth > 0 && (b.Kind == 'S' || b.Kind == 'V' || b.Kind == 'I'):
			return &adabas.Error{Response: adabas.ErrInvalidCommand, Message: fmt.Sprintf("a call has at most one buffer of kind %c", b.Kind)}
		case nth == len(pairs) && (b.Kind == 'F' || b.Kind == 'R'):
			pairs = append(pairs, direct.Pair{RecordSize: noRoom})
		}
		switch b.Kind {
		case 'F':
			pairs[nth].Format = string(b.Sent)
		case 'R':
			pairs[nth].Record, pairs[nth].RecordSize = b.Sent, cmp.Or(b.Size, noRoom)
		case 'M':
			room := max((b.Size-4)/fetchedSize, 1)
			call.FetchSize = min(cmp.Or(call.FetchSize, room), room)
		case 'S':
			call.Search = string(b.Sent)
		case 'V':
			call.Value = b.Sent
		case 'I':
			call.ISNSize = b.Size / isnSize
			for at := 0; at+isnSize <= len(b.Sent); at += isnSize {
				call.ISNs = append(call.ISNs, adabas.ISN(c.Order.Uint32(b.Sent[at:])))
			}
		}
	}
	call.FetchSize = max(call.FetchSize, 1)
	call.Format, call.Record, call.RecordSize, call.More = pairs[0].Format, pairs[0].Record, pairs[0].RecordSize, pairs[1:]
	return nil
}

// faultyBuffers has the kind of buffer that a response is about.
var faultyBuffers = map[adabas.Response]byte{
	direct.FormatSyntax: 'F', adabas.ErrInvalidField: 'F', direct.FormatNotUsable: 'F', direct.OpenSyntax: 'R', direct.RecordTooShort: 'R',
	adabas.ErrSearchSyntax: 'S', adabas.ErrInvalidSearch: 'S', direct.ValueTooShort: 'V', direct.InvalidISNBuffer: 'I',
}

func (c *Call) encode(call *direct.Call) {
	c.setResponse(call.Response, call.Subcode, call.ErrorField)
	if call.Response == 0 {
		c.setAdditions2(call.StoredLength, call.RecordLength)
	}
	c.Control[errorBufferOffset] = faultyBuffers[call.Response]
	copy(c.Control[commandIDOffset:], call.CommandID[:])
	copy(c.Control[additions1Offset:][:8], call.Additions1)
	copy(c.Control[additions3Offset:], "        ") // a password does not go back
	c.Order.PutUint64(c.Control[isnOffset:], uint64(call.ISN))
	c.Order.PutUint64(c.Control[lowerLimitOffset:], uint64(call.ISNLowerLimit))
	c.Order.PutUint64(c.Control[quantityOffset:], uint64(call.ISNQuantity))
	c.Order.PutUint64(c.Control[errorOffsetOffset:], uint64(call.ErrorOffset))
	c.Order.PutUint64(c.Control[storedLengthOffset:], uint64(call.StoredLength))
	c.Order.PutUint64(c.Control[recordLengthOffset:], uint64(call.RecordLength))
	c.Order.PutUint64(c.Control[commandTimeOffset:], commandTime)
}

func (c *Call) fillBuffers(call *direct.Call) {
	pairs := slices.Concat([]direct.Pair{{Record: call.Record, Fetched: call.Fetched}}, call.More)
	var counts [256]int
	for i, b := range c.Buffers {
		nth := counts[b.Kind]
		counts[b.Kind]++
		var data []byte
		switch {
		case b.Kind == 'R':
			data = pairs[nth].Record
		case b.Kind == 'M' && nth < len(pairs):
			data = c.multifetchBuffer(pairs[nth], call.ISN)
		case b.Kind == 'I':
			for _, id := range call.ISNs {
				data = c.appendNumbers(data, int(id))
			}
		}
		c.Buffers[i].Received = data[:min(len(data), b.Size)]
	}
}

// multifetchBuffer also describes the one record of a call without multifetch, as the Go client expects.
func (c *Call) multifetchBuffer(p direct.Pair, id adabas.ISN) []byte {
	switch {
	case len(p.Fetched) > 0:
	case len(p.Record) > 0:
		p.Fetched = []direct.Fetched{{Length: len(p.Record), ISN: id}}
	default:
		return nil
	}
	data := c.appendNumbers(nil, len(p.Fetched))
	for _, f := range p.Fetched {
		const response = 0
		data = c.appendNumbers(data, f.Length, response, int(f.ISN), f.ISNQuantity)
	}
	return data
}

func (c *Call) appendNumbers(data []byte, numbers ...int) []byte {
	for _, n := range numbers {
		data = append(data, 0, 0, 0, 0)
		c.Order.PutUint32(data[len(data)-4:], uint32(n))
	}
	return data
}
