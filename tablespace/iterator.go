package tablespace

import "bytes"

// walker moves over all keys of a snapshot in one direction. An iterator adds
// the bounds and the error handling.
type walker interface {
	// seek moves to key or the nearest one beyond, step to the next one. They
	// report whether there is such a key.
	seek(key []byte) bool
	step() bool
	key() []byte
	value() ([]byte, error)
	close()
}

type iterator struct {
	walker    walker // nil once closed
	bounds    Range
	direction Direction
	failure   func() error // if set, why a part of the walker has ended early

	target  []byte // where Next must seek to, if seeking
	seeking bool
	ended   bool

	key, value []byte
	err        error
}

func newIterator(w walker, r Range, d Direction) *iterator {
	it := &iterator{walker: w, direction: d}
	it.bounds = r.Intersect(Range{Start: []byte{firstKeyByte}, End: []byte{lastKeyByte + 1}})
	if d == Ascending {
		it.Seek(it.bounds.Start)
	} else {
		it.Seek(it.bounds.End)
	}
	return it
}

func (it *iterator) Seek(key []byte) {
	switch {
	case bytes.Compare(key, it.bounds.Start) < 0 && it.direction == Ascending:
		key = it.bounds.Start
	case !it.bounds.EndsAfter(key) && it.direction == Descending:
		key = it.bounds.End
	}
	it.target = append(it.target[:0], key...)
	it.seeking, it.ended = true, !it.bounds.Contains(key) && !bytes.Equal(key, it.bounds.End)
}

func (it *iterator) Next() bool {
	if it.ended || it.err != nil || it.walker == nil {
		return false
	}
	it.err = it.move()
	return !it.ended && it.err == nil
}

func (it *iterator) move() (err error) {
	var ok bool
	if it.seeking {
		it.seeking = false
		ok = it.walker.seek(it.target)
		if ok && it.direction == Descending && !it.bounds.EndsAfter(it.walker.key()) {
			ok = it.walker.step()
		}
	} else {
		ok = it.walker.step()
	}
	if it.failure != nil {
		if err := it.failure(); err != nil {
			return err
		}
	}
	if !ok {
		it.ended = true
		return nil
	}
	// The value is read even past the bounds: its checksum is what shows that
	// the key belongs there, and was not moved by damage.
	it.key = it.walker.key()
	it.value, err = it.walker.value()
	it.ended = !it.bounds.Contains(it.key)
	return err
}

func (it *iterator) Key() []byte   { return it.key }
func (it *iterator) Value() []byte { return it.value }
func (it *iterator) Err() error    { return it.err }

func (it *iterator) Close() {
	if it.walker != nil {
		it.walker.close()
		it.walker = nil
	}
}
