package descriptors

import (
	"bytes"
	"encoding/binary"
	"sort"
)

// A page is a sorted run of items, each a key and a payload:
//
//	level(1)  item...  restart(4)...  items(2)
//	item = shared(uvarint) rest(uvarint) payload(uvarint) key[shared:] payload
//
// An item's key shares its first bytes with the one before, except in every
// restartInterval'th item, whose offset is a restart. Level 0 is a leaf. Fixed
// numbers are big-endian.
type page []byte

const (
	restartInterval = 16
	restartSize     = 4
	pageOverhead    = 3
)

// pageSize is the size at which a page is full. A commit rewrites a page for
// each descriptor it touches, so pages are small. Tests make them smaller.
var pageSize = 2 << 10

func (p page) level() int { return int(p[0]) }

func (p page) len() int { return int(binary.BigEndian.Uint16(p[len(p)-2:])) }

func (p page) restarts() int { return (p.len() + restartInterval - 1) / restartInterval }

func (p page) restart(n int) int {
	return int(binary.BigEndian.Uint32(p[len(p)-2-(p.restarts()-n)*restartSize:]))
}

// item decodes the item at an offset, and returns the offset of the next.
func (p page) item(at int) (shared int, rest, payload []byte, next int) {
	var lengths [3]int
	if a, b, c := p[at], p[at+1], p[at+2]; a|b|c < 0x80 {
		lengths, at = [3]int{int(a), int(b), int(c)}, at+3
	} else {
		for i := range lengths {
			n, size := binary.Uvarint(p[at:])
			lengths[i], at = int(n), at+size
		}
	}
	middle := at + lengths[1]
	next = middle + lengths[2]
	return lengths[0], p[at:middle], p[middle:next:next], next
}

// pageReader is a position in a page. Its key is valid until it moves, and its
// payload for good.
type pageReader struct {
	page    page
	index   int // of the current item; -1 or the page's length when off its ends
	next    int // offset of the item after it
	key     []byte
	payload []byte
}

// open places the reader before the first item.
func (r *pageReader) open(p page) { r.page, r.index, r.next = p, -1, 1 }

func (r *pageReader) forward() bool {
	r.index++
	if r.index >= r.page.len() {
		r.index = r.page.len()
		return false
	}
	var shared int
	var rest []byte
	shared, rest, r.payload, r.next = r.page.item(r.next)
	r.key = append(r.key[:shared], rest...)
	return true
}

// moveTo goes to the item with the given index, and reports whether it exists.
func (r *pageReader) moveTo(index int) bool {
	if index < 0 {
		r.open(r.page)
		return false
	}
	r.beforeRestart(index / restartInterval)
	for r.index < index && r.forward() {
	}
	return true
}

func (r *pageReader) beforeRestart(n int) { r.index, r.next = n*restartInterval-1, r.page.restart(n) }

// seek goes to the first item at or after key, and reports whether there is one.
func (r *pageReader) seek(key []byte) bool {
	r.nearRestart(key)
	for r.forward() {
		if bytes.Compare(r.key, key) >= 0 {
			return true
		}
	}
	return false
}

// seekChild goes to the last item of a branch at or before key. The first
// item's key is empty, so there is one. Only its payload may be read.
func (r *pageReader) seekChild(key []byte) {
	r.nearRestart(key)
	for {
		index, next, payload := r.index, r.next, r.payload
		if !r.forward() || bytes.Compare(r.key, key) > 0 {
			// The key stays that of the item after, which is as good a base
			// for decoding that item again.
			r.index, r.next, r.payload = index, next, payload
			return
		}
	}
}

// nearRestart goes before the last restart at or below key.
func (r *pageReader) nearRestart(key []byte) {
	above := sort.Search(r.page.restarts(), func(n int) bool {
		_, first, _, _ := r.page.item(r.page.restart(n))
		return bytes.Compare(first, key) > 0
	})
	if above == 0 {
		r.open(r.page)
	} else {
		r.beforeRestart(above - 1)
	}
}

// pageWriter builds one page after another.
type pageWriter struct {
	items    []byte
	restarts []byte
	count    int
	last     []byte // the key added last
}

func (w *pageWriter) size() int { return pageOverhead + len(w.items) + len(w.restarts) }

func (w *pageWriter) add(key, payload []byte) {
	shared := 0
	if w.count%restartInterval == 0 {
		w.restarts = binary.BigEndian.AppendUint32(w.restarts, uint32(1+len(w.items)))
	} else {
		for limit := min(len(key), len(w.last)); shared < limit && key[shared] == w.last[shared]; {
			shared++
		}
	}
	items := binary.AppendUvarint(w.items, uint64(shared))
	items = binary.AppendUvarint(items, uint64(len(key)-shared))
	items = binary.AppendUvarint(items, uint64(len(payload)))
	w.items = append(append(items, key[shared:]...), payload...)
	w.last = append(w.last[:shared], key[shared:]...)
	w.count++
}

// finish returns the page, in memory of its own, and starts the next.
func (w *pageWriter) finish(level int) page {
	p := append(make([]byte, 0, w.size()), byte(level))
	p = append(append(p, w.items...), w.restarts...)
	p = binary.BigEndian.AppendUint16(p, uint16(w.count))
	w.items, w.restarts, w.count = w.items[:0], w.restarts[:0], 0
	return p
}
