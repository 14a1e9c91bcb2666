package descriptors

import (
	"bytes"
	"slices"

	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Cursor walks the keys of a list, for one goroutine at a time. It needs no
// closing, and can be used for as long as its Reader.
//
// The methods that take an occurrence count only the entries of that PE
// occurrence, or with 0 all of them.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Cursor struct {
	walker    *walker
	keys      Range
	direction tablespace.Direction
	started   bool
	ahead     bool // the walker stands on a segment of the next key

	key      []byte
	segments []segment // of the key, in ascending order
}

// Cursor returns a cursor placed before the first key of a range, in the given
// direction.
func (l List) Cursor(r Reader, keys Range, direction tablespace.Direction) *Cursor {
	return &Cursor{walker: l.walk(r), keys: keys, direction: direction}
}

// Next moves to the next key. It returns false at the end or on an error.
func (c *Cursor) Next() bool {
	w := c.walker
	seek, start, step := w.seek, c.keys.Start, w.forward
	if c.direction == tablespace.Descending {
		seek, start, step = w.seekBefore, c.keys.End, w.backward
	}
	if !c.started {
		c.started, c.ahead = true, seek(start)
	}
	if !c.ahead || !c.keys.Contains(w.key()) {
		return false
	}
	c.key, c.segments = append(c.key[:0], w.key()...), c.segments[:0]
	for c.ahead && bytes.Equal(w.key(), c.key) {
		c.segments = append(c.segments, w.segment())
		c.ahead = step()
	}
	if c.direction == tablespace.Descending {
		slices.Reverse(c.segments)
	}
	return w.err == nil
}

// Err returns the error that ended the walk, if any.
func (c *Cursor) Err() error { return c.walker.err }

// Key returns the current key, which is valid until the next call of Next.
func (c *Cursor) Key() []byte { return c.key }

// AppendOccurrences appends the PE occurrences in which the key stands, in
// ascending order. For a list that is not periodic, that is the one number 0.
func (c *Cursor) AppendOccurrences(dst []int) []int {
	for i, s := range c.segments {
		if i == 0 || s.occurrence != c.segments[i-1].occurrence {
			dst = append(dst, s.occurrence)
		}
	}
	return dst
}

// within returns the segments of an occurrence, and whether a record can be in
// two of them.
func (c *Cursor) within(occurrence int) (segments []segment, overlap bool) {
	if occurrence == 0 {
		return c.segments, c.segments[0].occurrence != c.segments[len(c.segments)-1].occurrence
	}
	byOccurrence := func(s segment, occurrence int) int { return s.occurrence - occurrence }
	start, _ := slices.BinarySearchFunc(c.segments, occurrence, byOccurrence)
	end, _ := slices.BinarySearchFunc(c.segments, occurrence+1, byOccurrence)
	return c.segments[start:end], false
}

// Count returns the number of records with the key. It reads no ISN, unless it
// must unite several occurrences.
func (c *Cursor) Count(occurrence int) (int, error) {
	segments, overlap := c.within(occurrence)
	if overlap {
		set, err := c.Set(occurrence)
		if err != nil {
			return 0, err
		}
		return set.Len(), nil
	}
	count := 0
	for _, s := range segments {
		count += payloadLen(s.payload)
	}
	return count, nil
}

// Set returns a new set of the records with the key.
func (c *Cursor) Set(occurrence int) (*isn.Set, error) {
	segments, _ := c.within(occurrence)
	var found Collector
	for _, s := range segments {
		if err := found.addSegment(s); err != nil {
			return nil, err
		}
	}
	return found.Set(), nil
}

// AppendISNs appends the records with the key, in ascending order. For a key
// with few records it is much cheaper than Set.
func (c *Cursor) AppendISNs(dst []isn.ISN, occurrence int) (out []isn.ISN, err error) {
	segments, overlap := c.within(occurrence)
	start := len(dst)
	for _, s := range segments {
		if dst, err = s.appendISNs(dst); err != nil {
			return dst[:start], err
		}
	}
	if overlap {
		dst = dst[:start+len(sortedSet(dst[start:]))]
	}
	return dst, nil
}

// sortedSet sorts ISNs in place and drops the repeats.
func sortedSet(isns []isn.ISN) []isn.ISN {
	if len(isns) < 2 {
		return isns
	}
	slices.Sort(isns)
	return slices.Compact(isns)
}
