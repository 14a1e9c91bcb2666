package fdt

import (
	"encoding/binary"
	"iter"

	"github.com/invertadb/inverta/internal/framing"
)

// Compressed is a record as it is stored: its slots (see [Field.Slot]) in
// order, each a header and a body. The header is one byte:
//
//	00-BF  the length of the body
//	C0     the length follows as a uvarint
//	C1     the body is kept apart (see [Compressed.Detach])
//	C2-FF  1 to 62 absent slots, which have no body
//
// An absent slot is an empty field, a null NC field, or an MU field or PE
// group without occurrences. Absent slots at the end are left out, which is why
// adding a field rewrites nothing. The body of a plain field is its [Value].
// That of an MU field or PE group is a uvarint count and then each occurrence
// under a header of its own: a Value, or the slots of the group's members.
//
// Each record has exactly one compressed form. Readers return slices of it,
// allocate nothing, and stop at a malformed header; [Record.Decompress]
// reports one.
type Compressed []byte

// Slots reads the slots of a record or a PE occurrence in ascending order.
type Slots struct {
	data Compressed
	at   int // offset of the next header
	next int // the slot it belongs to
}

// Slots returns a reader at the first slot.
func (c Compressed) Slots() Slots { return Slots{data: c} }

// Seek skips to a slot and returns its body, or false if it is absent or kept
// apart. Each call must name a higher slot than the one before.
func (s *Slots) Seek(slot int) (body []byte, present bool) {
	data, at, next := s.data, s.at, s.next
	for next <= slot && at < len(data) {
		header := int(data[at])
		switch {
		case header < framing.Long && next < slot:
			at += 1 + header
			next++
		case header < framing.Long && at+header < len(data):
			s.at, s.next = at+1+header, next+1
			return data[at+1 : s.at : s.at], true
		case header >= framing.Apart:
			at++
			next += max(header-framing.Apart, 1)
		default:
			body, rest, ok := framing.Cut(data[at:])
			at = len(data) - len(rest)
			next++
			if next > slot {
				s.at, s.next = at, next
				return body, ok
			}
		}
	}
	s.at, s.next = at, next
	return nil, false
}

// List reads the occurrences of an MU field or a PE group.
type List struct {
	rest []byte
	left int
}

// ListOf returns a reader for the body of an MU field's or a PE group's slot.
// The body of an absent slot gives an empty list.
func ListOf(body []byte) List {
	if len(body) == 0 {
		return List{}
	}
	if body[0] < 0x80 {
		return List{rest: body[1:], left: int(body[0])}
	}
	count, n := binary.Uvarint(body)
	if n <= 0 || count > uint64(len(body)) {
		return List{}
	}
	return List{rest: body[n:], left: int(count)}
}

// Len returns the number of occurrences not yet read.
func (l *List) Len() int { return l.left }

// Next returns the next occurrence: a [Value] of an MU field, or the members
// of a PE group as a [Compressed]. Past the end it returns an empty one.
func (l *List) Next() []byte {
	if l.left == 0 {
		return nil
	}
	l.left--
	if rest := l.rest; len(rest) > 0 && rest[0] < framing.Long && int(rest[0]) < len(rest) {
		end := 1 + int(rest[0])
		l.rest = rest[end:]
		return rest[1:end:end]
	}
	body, rest, _ := framing.Cut(l.rest)
	l.rest = rest
	return body
}

// Nth skips to the nth of the occurrences not yet read, counting from 1, and
// returns it and whether it exists.
func (l *List) Nth(n int) (body []byte, exists bool) {
	if n < 1 || n > l.left {
		return nil, false
	}
	for range n {
		body = l.Next()
	}
	return body, true
}

// Slot returns the body of one slot, as [Slots.Seek] does.
func (c Compressed) Slot(slot int) (body []byte, present bool) {
	slots := c.Slots()
	return slots.Seek(slot)
}

// List returns the occurrences of a PE group, or the values of an MU field in
// PE occurrence pe.
func (c Compressed) List(f *Field, pe int) List {
	body, _ := c.within(f, pe).Slot(f.slot)
	return ListOf(body)
}

// Value returns one value of an elementary field, and whether it is stored.
// One that is not is empty, or null under NC.
func (c Compressed) Value(f *Field, at At) (v Value, present bool) {
	if !f.Has(MU) {
		return c.within(f, at.PE).Slot(f.slot)
	}
	values := c.List(f, at.PE)
	return values.Nth(at.MU)
}

// within returns the part of the record that holds f's slot.
func (c Compressed) within(f *Field, pe int) Compressed {
	if f.periodic == nil {
		return c
	}
	occurrences := c.List(f.periodic, 0)
	occurrence, _ := occurrences.Nth(pe)
	return occurrence
}

// Values yields the values of an elementary field in a whole record: none
// for a null field, and the empty value for others that are not stored.
func (c Compressed) Values(f *Field) iter.Seq2[At, Value] {
	return func(yield func(At, Value) bool) {
		visit := func(holder Compressed, pe int) bool {
			body, present := holder.Slot(f.Slot())
			if !f.Has(MU) {
				return !present && f.Has(NC) || yield(At{PE: pe}, body)
			}
			values := ListOf(body)
			for mu := 1; values.Len() > 0; mu++ {
				if !yield(At{PE: pe, MU: mu}, values.Next()) {
					return false
				}
			}
			return true
		}
		if f.Periodic() == nil {
			visit(c, 0)
			return
		}
		occurrences := c.List(f.Periodic(), 0)
		for pe := 1; occurrences.Len() > 0 && visit(occurrences.Next(), pe); pe++ {
		}
	}
}
