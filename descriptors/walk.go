package descriptors

import (
	"encoding/binary"
	"sync"

	"github.com/invertadb/inverta/tablespace"
)

// walker moves over the segments of a list. Its moves report whether it stands
// on one; if not, err tells an error from the end.
type walker struct {
	list    List
	reader  Reader
	suffix  int
	path    []pageReader // from the root down to a leaf
	pageKey []byte
	err     error

	// branches has pages that earlier walks of this list in this snapshot have read.
	// A join looks up key after key, and workers would queue for the same few pages.
	branches [64]knownBranch
	epoch    uint64 // changes with the list or the snapshot
}

type knownBranch struct {
	epoch  uint64
	number uint32
	page   page
}

var walkers = sync.Pool{New: func() any { return new(walker) }}

func (l List) walk(r Reader) *walker {
	w := walkers.Get().(*walker)
	if _, unchanging := r.(tablespace.Snapshot); !unchanging || w.list != l || w.reader != r {
		w.epoch++
	}
	w.list, w.reader, w.suffix, w.err = l, r, l.suffixSize(), nil
	return w
}

func (w *walker) release() { walkers.Put(w) }

func (w *walker) page(number uint32) (p page, err error) {
	known := &w.branches[number%uint32(len(w.branches))]
	if known.epoch == w.epoch && known.number == number {
		return known.page, nil
	}
	if p, err = w.list.page(w.reader, number, &w.pageKey); err == nil && p.level() > 0 {
		*known = knownBranch{w.epoch, number, p}
	}
	return p, err
}

func (w *walker) leaf() *pageReader { return &w.path[len(w.path)-1] }

// key returns the key of the current segment's entry, valid until the next move.
func (w *walker) key() []byte {
	posting := w.leaf().key
	return posting[:len(posting)-w.suffix]
}

func (w *walker) segment() segment {
	leaf := w.leaf()
	entry, first := splitISN(leaf.key)
	return segment{occurrence: w.occurrenceOf(entry), first: first, payload: leaf.payload}
}

// occurrenceOf returns that of an entry as [List.appendEntry] writes it.
func (w *walker) occurrenceOf(entry []byte) int {
	if w.suffix == isnSize {
		return 0
	}
	return int(binary.BigEndian.Uint16(entry[len(entry)-occurrenceSize:]))
}

// push opens the root, or else the child that the path ends at.
func (w *walker) push() bool {
	number := uint32(rootPage)
	if len(w.path) > 0 {
		number = childOf(w.leaf().payload).page
	}
	var p page
	if p, w.err = w.page(number); w.err != nil {
		return false
	}
	if len(w.path) > 0 && p.level() != w.leaf().page.level()-1 {
		w.err = w.list.damaged("page %d has the wrong level", number)
		return false
	}
	if len(w.path) < cap(w.path) {
		w.path = w.path[:len(w.path)+1] // keeps the reader's key buffer
	} else {
		w.path = append(w.path, pageReader{})
	}
	w.leaf().open(p)
	return true
}

// descend goes to where key is or would be in its leaf, and reports whether a
// segment of that leaf stands there.
func (w *walker) descend(key []byte) bool {
	for w.path = w.path[:0]; w.push(); w.leaf().seekChild(key) {
		if w.leaf().page.level() == 0 {
			return w.leaf().seek(key)
		}
	}
	return false
}

// seek goes to the first segment at or after key.
func (w *walker) seek(key []byte) bool { return w.descend(key) || w.err == nil && w.forward() }

// seekBefore goes to the last segment before key, or with nil to the very last.
func (w *walker) seekBefore(key []byte) bool {
	if key == nil {
		w.path = w.path[:0]
		return w.descendEdge(lastItem)
	}
	w.descend(key)
	return w.err == nil && w.backward()
}

func (w *walker) forward() bool {
	return w.leaf().forward() || w.cross((*pageReader).forward, (*pageReader).forward)
}

func (w *walker) backward() bool { return previousItem(w.leaf()) || w.cross(previousItem, lastItem) }

func previousItem(r *pageReader) bool { return r.moveTo(r.index - 1) }

func lastItem(r *pageReader) bool { return r.moveTo(r.page.len() - 1) }

// cross goes to the neighbouring leaf: up until a step succeeds, then down.
func (w *walker) cross(step, edge func(*pageReader) bool) bool {
	for depth := len(w.path) - 2; depth >= 0; depth-- {
		if step(&w.path[depth]) {
			w.path = w.path[:depth+1]
			return w.descendEdge(edge)
		}
	}
	return false
}

// descendEdge extends the path to a leaf, along one edge of the subtree.
func (w *walker) descendEdge(edge func(*pageReader) bool) bool {
	for w.push() && edge(w.leaf()) {
		if w.leaf().page.level() == 0 {
			return true
		}
	}
	return false
}
