package records

import (
	"errors"

	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/tablespace"
)

// openSegment is a segment with a snapshot that has its parts.
type openSegment struct {
	*cached
	snapshot tablespace.Snapshot
	scanning bool
}

var _ segment.Source = (*openSegment)(nil)

func (r *Reader) open(number, edition uint32) (*openSegment, error) {
	name := segmentName{r.generation, number, edition}
	s := &openSegment{cached: r.cache.find(name, r.Scanning), snapshot: r.snapshot, scanning: r.Scanning}
	if s.cached != nil {
		return s, nil
	}
	opened, err := readSegment(r.snapshot, r.generation, number, headerItem)
	if err != nil {
		return nil, err
	}
	if opened.Edition != edition {
		return nil, damagedSegment(number, errors.New("it is of another edition than its amendments"))
	}
	s.cached = r.cache.add(name, opened, r.Scanning)
	return s, nil
}

func readSegment(snapshot tablespace.Snapshot, g tablespace.Generation, number uint32, item int) (*segment.Segment, error) {
	header, err := readItem(snapshot, g, number, item)
	if err != nil {
		return nil, err
	}
	s, err := segment.Open(header)
	if err != nil {
		return nil, damagedSegment(number, err)
	}
	return s, nil
}

func readItem(snapshot tablespace.Snapshot, g tablespace.Generation, number uint32, item int) ([]byte, error) {
	data, err := snapshot.Get(appendRangeKey(nil, g, number, item))
	if errors.Is(err, tablespace.ErrNotFound) {
		return nil, damagedSegment(number, errors.New("a part of it is missing"))
	}
	return data, err
}

func damagedSegment(number uint32, cause error) error {
	return damaged("the segment of ISNs %d to %d: %v", max(isnAt(number, 0), 1), lastOf(number), cause)
}

func (s *openSegment) Fetch(part int) ([]byte, error) {
	return readItem(s.snapshot, s.name.generation, s.name.number, firstPartItem+part)
}

func (s *openSegment) Kept(bytes int) { s.cache.grow(s.cached, bytes, s.scanning) }

func (s *openSegment) Damaged(cause error) error { return damagedSegment(s.name.number, cause) }
