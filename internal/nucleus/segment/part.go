package segment

import (
	"fmt"
	"unsafe"

	"github.com/invertadb/inverta/fdt"
)

// Source has the stored parts of a segment.
type Source interface {
	// Fetch returns one of Encoded.Parts, which must never change.
	Fetch(number int) ([]byte, error)
	// Kept tells that the segment now takes so many bytes more.
	Kept(bytes int)
	// Damaged returns the error to give for a part that cannot be used.
	Damaged(cause error) error
}

// Part is what a segment has of one field or PE group. It is stored as the
// edition in 4 bytes, the packed count of occurrences in each row if it has
// such, and the Column if it has one.
type Part struct {
	Column
	firstRows []uint32 // of the occurrences of each row, and the end of the last
}

// Part returns the part of a field or PE group, or nil if it is absent from every row.
func (s *Segment) Part(f *fdt.Field, source Source) (*Part, error) {
	n := s.nodeOf(f)
	if n == nil {
		return nil, nil
	}
	if f.Has(fdt.MU|fdt.PE) != (n.shape != plain) {
		return nil, source.Damaged(fmt.Errorf("its part for %s is of another kind", f))
	}
	return s.partOf(n, source)
}

func (s *Segment) partOf(n *node, source Source) (*Part, error) {
	if p := n.part.Load(); p != nil {
		return p, nil
	}
	return s.readPart(n, source)
}

func (s *Segment) readPart(n *node, source Source) (_ *Part, err error) {
	data := n.inline
	if len(data) == 0 {
		if data, err = source.Fetch(n.number); err != nil {
			return nil, err
		}
	}
	d, p, rows := &decoder{rest: data, scratch: s.scratch}, new(Part), n.rows
	if edition := d.edition(); edition != s.Edition {
		return nil, source.Damaged(fmt.Errorf("part %d is of edition %d, not %d", n.number, edition, s.Edition))
	}
	if n.shape != plain {
		p.firstRows = d.starts(rows)
		rows = int(p.firstRows[len(p.firstRows)-1])
	}
	if n.shape == periodic {
		d.require(rows == n.occurrences)
	} else {
		p.decode(d, rows)
	}
	if err := d.finish(); err != nil {
		return nil, source.Damaged(err)
	}
	if n.part.CompareAndSwap(nil, p) {
		source.Kept(int(unsafe.Sizeof(*p)) + cap(data) + 4*(len(p.firstRows)+len(p.starts)))
	}
	return n.part.Load(), nil
}

// Span is the occurrences that one row has: Count places from First on.
type Span struct {
	First Place
	Count int
}

// Spans sets dst to the occurrences of an MU field or PE group in some rows.
func (p *Part) Spans(dst []Span, places []Place) {
	dst = dst[:len(places)]
	for i, place := range places {
		row := place.Row()
		first, end := p.firstRows[row], p.firstRows[row+1]
		dst[i] = Span{First: place - Place(row) + Place(first), Count: int(end - first)}
	}
}
