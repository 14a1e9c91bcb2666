package segment

import (
	"encoding/binary"

	"github.com/invertadb/inverta/internal/framing"
)

// AppendRecord appends the record of a row as [Builder.Build] was given it. If
// slots is not nil, all others are left absent.
func (s *Segment) AppendRecord(dst []byte, row int, slots []int, source Source) ([]byte, error) {
	return s.appendSlots(dst, s.slots, row, slots, source)
}

func (s *Segment) appendSlots(dst []byte, nodes []node, row int, slots []int, source Source) ([]byte, error) {
	next := 0 // the slot after the last one written
	for i := range nodes {
		n := &nodes[i]
		if !isWanted(slots, i) {
			continue
		}
		if n.isApart(row) {
			dst = append(framing.AppendAbsent(dst, i-next), framing.Apart)
			next = i + 1
			continue
		}
		if n.shape == absent {
			continue
		}
		p, err := s.partOf(n, source)
		if err != nil {
			return nil, err
		}
		if n.shape == plain {
			if code := p.codes.at(row); p.holds(code) {
				dst = p.appendBody(framing.AppendAbsent(dst, i-next), code)
				next = i + 1
			}
		} else if first, end := int(p.firstRows[row]), int(p.firstRows[row+1]); first < end {
			if dst, err = s.appendOccurrences(framing.AppendAbsent(dst, i-next), n, first, end, source); err != nil {
				return nil, err
			}
			next = i + 1
		}
	}
	return dst, nil
}

// appendOccurrences appends the slot of an MU field or PE group whose part has been read.
func (s *Segment) appendOccurrences(dst []byte, n *node, first, end int, source Source) (_ []byte, err error) {
	p, start := n.part.Load(), len(dst)
	dst = binary.AppendUvarint(append(dst, 0), uint64(end-first))
	for row := first; row < end; row++ {
		if n.shape == multiple {
			dst = p.appendBody(dst, p.codes.at(row))
			continue
		}
		occurrence := len(dst)
		if dst, err = s.appendSlots(append(dst, 0), n.members, row, nil, source); err != nil {
			return nil, err
		}
		dst = framing.CloseBody(dst, occurrence)
	}
	return framing.CloseBody(dst, start), nil
}
