package fdt

import "github.com/invertadb/inverta/internal/framing"

// Pick reads the same slots, in ascending order, out of many records: cells[k][i]
// gets the body of slots[k] in records[i], or nil if that is absent.
//
// Each header in a record can be found only from the one before. So Pick walks
// four records at a time, whose waits for memory then overlap.
//
// Deprecated: Inverta scans column segments, and no longer uses it. Use [Compressed.Slots].
func Pick(cells [][]Value, records []Compressed, slots []int) {
	i := 0
	for ; i+len(convoy{}) <= len(records); i += len(convoy{}) {
		c := convoy{{data: records[i]}, {data: records[i+1]}, {data: records[i+2]}, {data: records[i+3]}}
		for k, slot := range slots {
			if slot > c[0].next {
				c.approach(slot)
			}
			out := cells[k][i : i+len(c)]
			for j := range c {
				s := &c[j]
				if s.next == slot && s.at < len(s.data) {
					if header := int(s.data[s.at]); header < framing.Long && s.at+header < len(s.data) {
						end := s.at + 1 + header
						out[j], s.at, s.next = Value(s.data[s.at+1:end:end]), end, slot+1
						continue
					}
				}
				out[j], _ = s.Seek(slot)
			}
		}
	}
	for ; i < len(records); i++ {
		reader := records[i].Slots()
		for k, slot := range slots {
			cells[k][i], _ = reader.Seek(slot)
		}
	}
}

type convoy [4]Slots

// A place is a slot number and, in its lower half, the offset of that slot's header.
type place uint64

func placeOf(slot, offset int) place { return place(slot)<<32 | place(offset) }

func (p place) offset() int { return int(uint32(p)) }
func (p place) slot() int   { return int(p >> 32) }

// strides has what each header adds to a place. A long one adds nothing, and is left to Seek.
var strides = func() (strides [256]place) {
	for header := range strides {
		if header < framing.Long {
			strides[header] = placeOf(1, 1+header)
		} else if header >= framing.Apart {
			strides[header] = placeOf(max(header-framing.Apart, 1), 1)
		}
	}
	return strides
}()

// approach moves all readers towards a slot, until one of them is there or at its end.
func (c *convoy) approach(slot int) {
	a, b, x, y := c[0].data, c[1].data, c[2].data, c[3].data
	p, q, r, s := placeOf(c[0].next, c[0].at), placeOf(c[1].next, c[1].at), placeOf(c[2].next, c[2].at), placeOf(c[3].next, c[3].at)
	goal := placeOf(slot, 0)
	for steps := slot - c[0].next; steps > 0 && p < goal && q < goal && r < goal && s < goal; steps-- {
		if p.offset() >= len(a) || q.offset() >= len(b) || r.offset() >= len(x) || s.offset() >= len(y) {
			break
		}
		p, q, r, s = p+strides[a[p.offset()]], q+strides[b[q.offset()]], r+strides[x[r.offset()]], s+strides[y[s.offset()]]
	}
	c[0].next, c[1].next, c[2].next, c[3].next = p.slot(), q.slot(), r.slot(), s.slot()
	c[0].at, c[1].at, c[2].at, c[3].at = p.offset(), q.offset(), r.offset(), s.offset()
}
