package descriptors

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// List is the inverted list of a descriptor: a B+ tree whose pages are the
// values of one generation. It is read by key alone, so any snapshot shows a
// consistent tree, and the store's cache is the only one. A generation that
// nothing was written to is an empty list.
//
// A posting is an entry and an ISN, written as the key of a [segment] that
// starts with that ISN. Leaves hold segments. The item of a branch has a child
// page as its payload, and as its key a bound: every posting under the child
// is at or above it, and below the bound of the next item.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type List struct {
	Descriptor *Descriptor
	Generation tablespace.Generation
}

// Reader is what a list needs of a [tablespace.Snapshot].
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Reader interface {
	Get(key []byte) ([]byte, error)
}

// The pages with fixed numbers. The header holds the highest page number in
// use, and exists once there is a page besides the root.
const (
	headerPage = 0
	rootPage   = 1
)

var emptyLeaf = new(pageWriter).finish(0)

// page reads a page, using scratch for its key.
func (l List) page(r Reader, number uint32, scratch *[]byte) (page, error) {
	*scratch = l.Generation.AppendPageKey((*scratch)[:0], number)
	data, err := r.Get(*scratch)
	switch {
	case err == nil && len(data) >= pageOverhead:
		return data, nil
	case err != nil && !errors.Is(err, tablespace.ErrNotFound):
		return nil, err
	case err != nil && number == rootPage:
		return emptyLeaf, nil
	}
	return nil, l.damaged("page %d is missing", number)
}

func (l List) damaged(format string, args ...any) error {
	return fmt.Errorf("%w: in the list of %s, %s", tablespace.ErrCorrupt, l.Descriptor.field, fmt.Sprintf(format, args...))
}

// suffixSize returns how many bytes follow the entry's key in a posting.
func (l List) suffixSize() int {
	if l.Descriptor.Periodic() {
		return occurrenceSize + isnSize
	}
	return isnSize
}

// appendEntry appends a posting, but for its ISN.
func (l List) appendEntry(dst, key []byte, occurrence int) []byte {
	dst = append(dst, key...)
	if l.Descriptor.Periodic() {
		dst = binary.BigEndian.AppendUint16(dst, uint16(occurrence))
	}
	return dst
}

func appendISN(dst []byte, n isn.ISN) []byte { return binary.BigEndian.AppendUint32(dst, uint32(n)) }

// splitISN splits a posting into what appendEntry and appendISN wrote.
func splitISN(posting []byte) (entry []byte, n isn.ISN) {
	at := len(posting) - isnSize
	return posting[:at], isn.ISN(binary.BigEndian.Uint32(posting[at:]))
}

// Search returns the ISNs that have a key in one of the ranges. An occurrence
// other than 0 admits only the entries of that PE occurrence.
func (l List) Search(r Reader, ranges []Range, occurrence int) (*isn.Set, error) {
	var found Collector
	if err := l.Collect(&found, r, ranges, occurrence); err != nil {
		return nil, err
	}
	return found.Set(), nil
}

// Collect is Search into a Collector.
func (l List) Collect(found *Collector, r Reader, ranges []Range, occurrence int) error {
	w := l.walk(r)
	defer w.release()
	for _, keys := range ranges {
		for ok := w.seek(keys.Start); ok && keys.EndsAfter(w.key()); ok = w.forward() {
			if s := w.segment(); occurrence == 0 || s.occurrence == occurrence {
				if err := found.addSegment(s); err != nil {
					return err
				}
			}
		}
		if w.err != nil {
			return w.err
		}
	}
	return nil
}

// Lookup is Search for one key with few records: it appends their ISNs to dst
// in ascending order, and allocates nothing else.
func (l List) Lookup(dst []isn.ISN, r Reader, key []byte, occurrence int) (out []isn.ISN, err error) {
	w := l.walk(r)
	defer w.release()
	start := len(dst)
	for ok := w.seek(key); ok && bytes.Equal(w.key(), key); ok = w.forward() {
		if s := w.segment(); occurrence == 0 || s.occurrence == occurrence {
			if dst, err = s.appendISNs(dst); err != nil {
				return dst[:start], err
			}
		}
	}
	if l.Descriptor.Periodic() {
		dst = dst[:start+len(sortedSet(dst[start:]))]
	}
	return dst, w.err
}
