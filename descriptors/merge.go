package descriptors

import (
	"bytes"

	"github.com/invertadb/inverta/isn"
)

// source gives entries, as [List.appendEntry] writes them, in ascending order.
type source interface {
	// next returns an entry with some of its ISNs, both valid until the next
	// call, or a nil entry at the end. An entry may come several times over.
	next() (entry []byte, isns []isn.ISN, err error)
}

// listSource gives the segments of a stored list.
type listSource struct {
	walker  *walker
	started bool
	isns    []isn.ISN
}

func (s *listSource) next() (entry []byte, isns []isn.ISN, err error) {
	w := s.walker
	if s.started && !w.forward() || !s.started && !w.seek(nil) {
		return nil, nil, w.err
	}
	s.started = true
	entry, _ = splitISN(w.leaf().key)
	s.isns, err = w.segment().appendISNs(s.isns[:0])
	return entry, s.isns, err
}

// mergeHead is a source and what it gave last.
type mergeHead struct {
	source source
	order  int
	entry  []byte
	isns   []isn.ISN
}

// mergeHeap has the least entry first. Of equal ones the earlier source wins,
// which keeps ISNs that were added in order from needing a sort.
type mergeHeap []*mergeHead

func (h mergeHeap) less(i, j int) bool {
	c := bytes.Compare(h[i].entry, h[j].entry)
	return c < 0 || c == 0 && h[i].order < h[j].order
}

// advance moves the first source on, and restores the order.
func (h mergeHeap) advance() (rest mergeHeap, err error) {
	if h[0].entry, h[0].isns, err = h[0].source.next(); err != nil {
		return nil, err
	}
	if h[0].entry == nil {
		h[0], h = h[len(h)-1], h[:len(h)-1]
	}
	for i, least := 0, 1; least < len(h); i, least = least, 2*least+1 {
		if least+1 < len(h) && h.less(least+1, least) {
			least++
		}
		if !h.less(least, i) {
			break
		}
		h[i], h[least] = h[least], h[i]
	}
	return h, nil
}

// merge passes each entry of the sources to emit once, in order, with all its ISNs.
func merge(sources []source, emit func(entry []byte, isns *gathering) error) (err error) {
	// Heads without an entry sort first, and so are advanced before all else.
	heap := make(mergeHeap, len(sources))
	for i, s := range sources {
		heap[i] = &mergeHead{source: s, order: i}
	}
	var entry []byte
	var isns gathering
	for len(heap) > 0 {
		entry = append(entry[:0], heap[0].entry...)
		isns.reset()
		for len(heap) > 0 && bytes.Equal(heap[0].entry, entry) {
			isns.add(heap[0].isns)
			if heap, err = heap.advance(); err != nil {
				return err
			}
		}
		if err := emit(entry, &isns); err != nil {
			return err
		}
	}
	return nil
}

// gatheredISNs is about the most that a gathering keeps in a slice. Tests make it smaller.
var gatheredISNs = 1 << 20

// gathering has the ISNs of one entry. Those of a common one move to a set, which
// takes at most a bit for each ISN of the file.
type gathering struct {
	loose []isn.ISN
	set   *isn.Set // nil while there are few
}

func (g *gathering) reset() { g.loose, g.set = g.loose[:0], nil }

func (g *gathering) add(isns []isn.ISN) {
	g.loose = append(g.loose, isns...)
	if len(g.loose) < gatheredISNs {
		return
	}
	if g.set == nil {
		g.set = new(isn.Set)
	}
	g.set.AddMany(g.loose)
	g.loose = g.loose[:0]
}

// each visits the ISNs in ascending order and without repeats, in pieces that
// end where a chunk does.
func (g *gathering) each(visit func([]isn.ISN) error) error {
	if g.set == nil {
		if len(g.loose) == 0 {
			return nil
		}
		return visit(sortedSet(g.loose))
	}
	g.set.AddMany(g.loose)
	g.loose = g.loose[:0]
	for n := range g.set.All() {
		if len(g.loose) >= gatheredISNs/2 && chunkOf(n) != chunkOf(g.loose[len(g.loose)-1]) {
			if err := visit(g.loose); err != nil {
				return err
			}
			g.loose = g.loose[:0]
		}
		g.loose = append(g.loose, n)
	}
	return visit(g.loose)
}
