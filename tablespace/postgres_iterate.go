package tablespace

import "bytes"

func (r *postgresSnapshot) Iterate(keys Range, d Direction) Iterator {
	w := &postgresWalker{snapshot: r, direction: d}
	it := newIterator(w, keys, d)
	w.bounds = it.bounds
	return it
}

// postgresWalker reads pages of rows, which grow to about a megabyte.
type postgresWalker struct {
	snapshot  *postgresSnapshot
	bounds    Range
	direction Direction

	rest    Range // not yet fetched
	page    []storedRow
	length  int // of the next page; 0 after the last
	current storedRow
	// err is a failure to fetch. The walker then stands on the start of its
	// bounds, so that the iterator asks for the value and gets the error.
	err error
}

func (w *postgresWalker) seek(key []byte) bool {
	const firstPage = 16
	w.rest, w.page, w.length = w.bounds, nil, firstPage
	if w.direction == Ascending {
		w.rest = w.rest.Intersect(Range{Start: bytes.Clone(key)})
	} else {
		w.rest = w.rest.Intersect(Range{End: successor(key)})
	}
	return w.step()
}

func (w *postgresWalker) step() bool {
	for {
		if len(w.page) == 0 && w.length > 0 {
			if w.err = w.nextPage(); w.err != nil {
				w.current = storedRow{key: w.bounds.Start}
				return true
			}
		}
		if len(w.page) == 0 {
			return false
		}
		w.current, w.page = w.page[0], w.page[1:]
		if w.current.frame != nil {
			return true
		}
	}
}

func (w *postgresWalker) nextPage() (err error) {
	const pageSize = 1 << 20
	if w.page, err = w.snapshot.fetchRange(w.rest, w.direction, w.length); len(w.page) < w.length {
		w.length = 0
		return err
	}
	size := 0
	for _, row := range w.page {
		size += row.size()
	}
	w.length = max(min(4*w.length, w.length*pageSize/size), 1)
	if last := w.page[len(w.page)-1].key; w.direction == Ascending {
		w.rest.Start = successor(last)
	} else {
		w.rest.End = last
	}
	return nil
}

func (w *postgresWalker) key() []byte { return w.current.key }

func (w *postgresWalker) value() ([]byte, error) {
	if w.err != nil {
		return nil, w.err
	}
	value, _, err := w.current.value()
	return value, err
}

func (w *postgresWalker) close() { w.page = nil }
