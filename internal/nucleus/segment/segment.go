package segment

import (
	"encoding/binary"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/invertadb/inverta/fdt"
)

const editionSize = 4

// Segment is an open segment, which reads its parts as they are asked for and
// keeps them. It is safe for concurrent use.
type Segment struct {
	Edition     uint32
	Rows        int
	StoredParts int // the length of Encoded.Parts
	Memory      int // about what it takes without those

	// If the ISNs have no gap between them, first is the offset of the first.
	// Otherwise offsets has that of each row.
	first   int
	offsets []uint16

	slots     []node
	someApart bool
	scratch   *Scratch // nil unless it is from OpenIn
}

// shape says what a slot holds.
type shape uint8

const (
	absent shape = iota // in every row
	plain
	multiple
	periodic
)

// node is what the header says of one slot.
type node struct {
	part    atomic.Pointer[Part] // nil until it is read
	shape   shape
	number  int // among the stored parts, unless it is inline
	inline  []byte
	rows    int
	apart   []uint16 // the rows whose body is kept apart
	members []node

	occurrences     int // of a PE group
	limited         bool
	least, greatest fdt.Value
}

// Open reads a header, which must never change. It has the edition in 4 bytes,
// the packed count of unused ISNs before each record, and the slots. Those are
// their count, and for each these uvarints:
//
//	the count of the rows that keep its body apart, and each of them
//	its shape; nothing follows for an absent one
//	if plain: 1 and the least and the greatest value after their lengths, or 0
//	its part after the length, or 0 if that is the next of the stored ones
//	if periodic: the count of all occurrences, and the slots of the members
func Open(header []byte) (*Segment, error) {
	d := &decoder{rest: header}
	s := &Segment{Edition: d.edition(), Memory: len(header)}
	gaps := d.packed()
	if gaps.count > Size {
		return nil, ErrMalformed
	}
	s.Rows = gaps.count
	s.readOffsets(d, &gaps)
	s.slots = s.readSlots(d, s.Rows, true)
	return s, d.finish()
}

func (d *decoder) edition() uint32 {
	if data := d.bytes(editionSize); data != nil {
		return binary.BigEndian.Uint32(data)
	}
	return 0
}

func (s *Segment) readOffsets(d *decoder, gaps *packed) {
	if gaps.width == 0 || s.Rows == 0 {
		return
	}
	offsets := make([]uint16, s.Rows)
	var next uint64
	for row := range offsets {
		next += gaps.at(row)
		d.require(next < Size)
		offsets[row] = uint16(next)
		next++
	}
	s.first = int(offsets[0])
	if int(next)-s.first != s.Rows {
		s.offsets = offsets
		s.Memory += 2 * s.Rows
	}
}

func (s *Segment) readSlots(d *decoder, rows int, outer bool) []node {
	nodes := make([]node, d.upTo(len(d.rest)))
	s.Memory += len(nodes) * int(unsafe.Sizeof(node{}))
	for i := range nodes {
		n := &nodes[i]
		n.rows = rows
		for range d.upTo(Size) {
			n.apart = append(n.apart, uint16(d.upTo(Size)))
			s.someApart = true
		}
		n.shape = shape(d.upTo(int(periodic)))
		if n.shape == absent {
			continue
		}
		if n.shape == plain && d.upTo(1) == 1 {
			n.limited, n.least, n.greatest = true, d.counted(), d.counted()
		}
		n.inline = d.counted()
		if len(n.inline) == 0 {
			n.number = s.StoredParts
			s.StoredParts++
		}
		if n.shape == periodic {
			d.require(outer)
			n.occurrences = d.upTo(maxTotal)
			n.members = s.readSlots(d, n.occurrences, false)
		}
	}
	return nodes
}

// Offset returns the offset of a row's ISN.
func (s *Segment) Offset(row int) int {
	if s.offsets == nil {
		return s.first + row
	}
	return int(s.offsets[row])
}

// Find returns the number of rows before an offset, and whether one has that offset.
func (s *Segment) Find(offset int) (row int, found bool) {
	if s.offsets != nil {
		return slices.BinarySearch(s.offsets, uint16(offset))
	}
	row = offset - s.first
	return min(max(row, 0), s.Rows), row >= 0 && row < s.Rows
}

// SomeApart reports whether any record has a value that is kept apart.
func (s *Segment) SomeApart() bool { return s.someApart }

// IsApart reports whether a record has such a value in one of some slots.
func (s *Segment) IsApart(row int, slots []int) bool {
	for i := range s.slots {
		if s.slots[i].isApart(row) && isWanted(slots, i) {
			return true
		}
	}
	return false
}

// isWanted reports whether a slot is among some, where nil stands for all.
func isWanted(slots []int, slot int) bool { return slots == nil || slices.Contains(slots, slot) }

func (n *node) isApart(row int) bool {
	if n.apart == nil {
		return false
	}
	_, found := slices.BinarySearch(n.apart, uint16(row))
	return found
}

// nodeOf returns nil if a field or PE group is absent from every row.
func (s *Segment) nodeOf(f *fdt.Field) *node {
	nodes := s.slots
	if group := f.Periodic(); group != nil {
		if group.Slot() >= len(nodes) {
			return nil
		}
		nodes = nodes[group.Slot()].members
	}
	if f.Slot() >= len(nodes) || nodes[f.Slot()].shape == absent {
		return nil
	}
	return &nodes[f.Slot()]
}
