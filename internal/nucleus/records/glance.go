package records

import (
	"errors"
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// A whole record needs every part of its segment. In a file that is far larger
// than the cache, those would be pushed out again before anyone else needs them.
// So once the cache is full, a reader only glances at a segment: it reads the parts
// into memory that it reuses, and keeps nothing but the record. The segment
// enters the cache when another of its records is asked for soon after.

// bufferedGetter is a snapshot that can put a value into the caller's memory.
type bufferedGetter interface {
	// GetInto is Get, and uses buffer for the value if that has room.
	GetInto(buffer, key []byte) ([]byte, error)
}

// glimpse is the record that a glance at a segment has found.
type glimpse struct {
	name   segmentName
	id     isn.ISN
	record fdt.Compressed
}

// glimpses remembers the latest ones, and forgets on collision.
type glimpses [64]atomic.Pointer[glimpse]

func (g *glimpses) slotOf(name segmentName) *atomic.Pointer[glimpse] {
	return &g[(name.number+uint32(name.generation)*97)%uint32(len(g))]
}

// glance returns a whole record of the entered range's segment. It returns nil
// if the usual way is better, and for all that is unusual, such as an error.
func (r *Reader) glance(id isn.ISN) fdt.Compressed {
	if r.Scanning || r.segment != nil || r.amendments.edition == 0 || !r.cache.full.Load() {
		return nil
	}
	name := segmentName{r.generation, r.rangeNumber, r.amendments.edition}
	getter, able := r.snapshot.(bufferedGetter)
	if !able || r.cache.hasWhole(name) {
		return nil
	}
	slot := r.cache.glimpses.slotOf(name)
	if last := slot.Load(); last != nil && last.name == name {
		if last.id == id {
			return last.record // an update reads its record more than once
		}
		slot.Store(nil)
		return nil
	}
	source := passingSources.Get().(*passingSource)
	defer passingSources.Put(source)
	record := source.read(getter, name, id)
	if record != nil {
		slot.Store(&glimpse{name, id, record})
	}
	return record
}

// passingSource gives parts that are valid only until it reads the next record.
type passingSource struct {
	getter  bufferedGetter
	name    segmentName
	key     []byte
	memory  []byte
	used    int
	scratch segment.Scratch
}

var _ segment.Source = (*passingSource)(nil)

var passingSources = sync.Pool{New: func() any { return &passingSource{memory: make([]byte, 512<<10)} }}

func (p *passingSource) read(getter bufferedGetter, name segmentName, id isn.ISN) fdt.Compressed {
	p.getter, p.name, p.used = getter, name, 0
	defer func() { p.getter = nil }()
	header, err := p.item(headerItem)
	if err != nil {
		return nil
	}
	s, err := segment.OpenIn(header, &p.scratch)
	if err != nil || s.Edition != name.edition {
		return nil
	}
	row, found := s.Find(offsetOf(id))
	if !found || s.IsApart(row, nil) {
		return nil
	}
	record, err := s.AppendRecord(make([]byte, 0, leastRecordMemory), row, nil, p)
	if err != nil {
		return nil
	}
	return record[:len(record):len(record)]
}

func (p *passingSource) item(item int) ([]byte, error) {
	p.key = appendRangeKey(p.key[:0], p.name.generation, p.name.number, item)
	value, err := p.getter.GetInto(p.memory[p.used:p.used], p.key)
	if len(value) <= len(p.memory)-p.used {
		p.used += len(value)
	}
	return value, err
}

func (p *passingSource) Fetch(part int) ([]byte, error) { return p.item(firstPartItem + part) }

func (p *passingSource) Kept(int) {}

func (p *passingSource) Damaged(cause error) error { return errors.Join(tablespace.ErrCorrupt, cause) }
