package records

import (
	"encoding/binary"
	"errors"
	"slices"
	"sort"

	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

func rangeOf(id isn.ISN) uint32 { return uint32(id / segment.Size) }

func offsetOf(id isn.ISN) int { return int(id % segment.Size) }

func isnAt(number uint32, offset int) isn.ISN { return isn.ISN(number)*segment.Size + isn.ISN(offset) }

// lastOf returns the highest ISN in a range.
func lastOf(number uint32) isn.ISN { return min(isnAt(number, segment.Size-1), isn.Max) }

// The keys of a range lie together, so that damage to one place of a table
// costs few ranges. Each ends in one of these numbers.
const (
	amendmentsItem = iota
	headerItem
	firstPartItem

	// Only a salvage reads the copy of the header, without which no part can be read.
	spareHeaderItem = 0xFFFF
)

func rangeKeys(g tablespace.Generation) []byte { return append(g.Prefix(), 'c') }

func appendRangeKey(dst []byte, g tablespace.Generation, number uint32, item int) []byte {
	dst = binary.BigEndian.AppendUint32(append(dst, rangeKeys(g)...), number)
	return binary.BigEndian.AppendUint16(dst, uint16(item))
}

// amendments name the ISNs of a range for which its segment does not count.
// They are stored big-endian:
//
//	4 bytes    the edition of the segment, or 0 if there is none
//	2 bytes    how many entries the last fold had to leave
//	2 bytes    for each entry, in order: twice the offset, plus 1 if the record is gone
type amendments struct {
	edition uint32
	left    int
	entries []byte
}

const amendmentsHeader = 6

func decodeAmendments(data []byte) (amendments, error) {
	if len(data) < amendmentsHeader || len(data)%2 != 0 {
		return amendments{}, errors.New("its amendments are cut off")
	}
	return amendments{
		edition: binary.BigEndian.Uint32(data),
		left:    int(binary.BigEndian.Uint16(data[4:])),
		entries: data[amendmentsHeader:],
	}, nil
}

func (a amendments) encode() []byte {
	data := binary.BigEndian.AppendUint32(make([]byte, 0, amendmentsHeader+len(a.entries)), a.edition)
	return append(binary.BigEndian.AppendUint16(data, uint16(a.left)), a.entries...)
}

func (a amendments) len() int { return len(a.entries) / 2 }

// backlog returns how many entries have come since the last fold.
func (a amendments) backlog() int { return a.len() - a.left }

func (a amendments) at(i int) (offset int, gone bool) {
	entry := binary.BigEndian.Uint16(a.entries[2*i:])
	return int(entry>>1) % segment.Size, entry&1 != 0
}

// from returns the position of the first entry from an offset on.
func (a amendments) from(offset int) int {
	return sort.Search(a.len(), func(i int) bool {
		found, _ := a.at(i)
		return found >= offset
	})
}

// form is the way in which a range has a record.
type form uint8

const (
	unamended form = iota // in the segment, if anywhere
	inBlock
	gone
)

func (a amendments) formOf(offset int) form {
	i := a.from(offset)
	if i == a.len() {
		return unamended
	}
	switch found, isGone := a.at(i); {
	case found != offset:
		return unamended
	case isGone:
		return gone
	}
	return inBlock
}

// slotsInBlock returns a bit for each record that the block from an offset on must have.
func (a amendments) slotsInBlock(first int) (used uint32) {
	for i := a.from(first); i < a.len(); i++ {
		offset, isGone := a.at(i)
		if offset >= first+blockSlots {
			break
		}
		if !isGone {
			used |= 1 << (offset - first)
		}
	}
	return used
}

// set changes the entries in place, and reports whether they were otherwise.
func (a *amendments) set(offset int, to form) bool {
	was, at := a.formOf(offset), 2*a.from(offset)
	if was == to {
		return false
	}
	if was == unamended {
		a.entries = slices.Insert(a.entries, at, 0, 0)
	}
	entry := uint16(offset << 1)
	if to == gone {
		entry |= 1
	}
	binary.BigEndian.PutUint16(a.entries[at:], entry)
	return true
}
