package descriptors

import (
	"bytes"
	"encoding/binary"
)

// Estimate is the size of a part of a list.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Estimate struct {
	Entries int // pairs of an entry and a record; the records, unless [Descriptor.Repeats]
	Values  int // distinct keys
}

func (e *Estimate) add(other Estimate) {
	e.Entries += other.Entries
	e.Values += other.Values
}

// child is the payload of a branch's item: three uvarints. A key that spans
// pages counts in the last of them. The size is renewed only when it has
// drifted, so that most commits rewrite no branch.
type child struct {
	page uint32
	size Estimate
}

func childOf(payload []byte) child {
	number, a := binary.Uvarint(payload)
	entries, b := binary.Uvarint(payload[a:])
	values, _ := binary.Uvarint(payload[a+b:])
	return child{uint32(number), Estimate{int(entries), int(values)}}
}

func (c child) appendTo(dst []byte) []byte {
	dst = binary.AppendUvarint(dst, uint64(c.page))
	dst = binary.AppendUvarint(dst, uint64(c.size.Entries))
	return binary.AppendUvarint(dst, uint64(c.size.Values))
}

// drifted reports whether two sizes differ by more than an eighth.
func (e Estimate) drifted(from Estimate) bool {
	far := func(a, b int) bool { return 8*max(a-b, b-a) > b }
	return far(e.Entries, from.Entries) || far(e.Values, from.Values)
}

// Estimate returns the size of the given ranges; the zero Range stands for the
// whole list. It reads only the pages on the way to each range's two ends. It
// is exact for a list fresh from a [Builder], and stays within about a third.
func (l List) Estimate(r Reader, ranges ...Range) (Estimate, error) {
	w := l.walk(r)
	defer w.release()
	var total Estimate
	for _, keys := range ranges {
		w.path = w.path[:0]
		size := w.estimate(keys)
		if w.err != nil {
			return Estimate{}, w.err
		}
		total.add(size)
	}
	return total, nil
}

// estimate returns the size of a range within the page that push opens.
func (w *walker) estimate(keys Range) (size Estimate) {
	depth := len(w.path)
	if keys.IsEmpty() || !w.push() {
		return size
	}
	if w.leaf().page.level() == 0 {
		return w.estimateLeaf(keys)
	}
	// The readers move in memory as the path grows, so they go by index.
	last := w.path[depth].page.len() - 1
	if keys.End != nil {
		w.path[depth].seekChild(keys.End)
		last = w.path[depth].index
	}
	w.path[depth].seekChild(keys.Start)
	for first := w.path[depth].index; w.err == nil; w.path[depth].forward() {
		var part Range
		index := w.path[depth].index
		if index == first {
			part.Start = keys.Start
		}
		if index == last {
			part.End = keys.End
		}
		if part.Start == nil && part.End == nil {
			size.add(childOf(w.path[depth].payload).size)
		} else {
			size.add(w.estimate(part))
			w.path = w.path[:depth+1]
		}
		if index >= last {
			break
		}
	}
	return size
}

func (w *walker) estimateLeaf(keys Range) (size Estimate) {
	var buffer [64]byte
	previous := buffer[:0]
	leaf := w.leaf()
	for ok := leaf.seek(keys.Start); ok && keys.EndsAfter(w.key()); ok = leaf.forward() {
		size.Entries += payloadLen(leaf.payload)
		if !bytes.Equal(previous, w.key()) {
			size.Values++
			previous = append(previous[:0], w.key()...)
		}
	}
	if size.Values > 0 && leaf.index == leaf.page.len() && w.continues(previous) {
		size.Values--
	}
	return size
}

// continues reports whether the bound above the current leaf has the given key.
func (w *walker) continues(key []byte) bool {
	for depth := len(w.path) - 2; depth >= 0; depth-- {
		if branch := &w.path[depth]; branch.index+1 < branch.page.len() {
			above := pageReader{page: branch.page}
			above.moveTo(branch.index + 1)
			return bytes.HasPrefix(above.key, key)
		}
	}
	return false
}
