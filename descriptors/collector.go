package descriptors

import (
	"sync"

	"github.com/invertadb/inverta/isn"
)

// Collector gathers ISNs from any number of searches, so that their union is
// made only once. The zero Collector is empty.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Collector struct {
	sets  []*isn.Set
	loose *[]isn.ISN // nil until it is needed
}

// looseBuffers keeps what a wide search would spend much of its time growing.
var looseBuffers = sync.Pool{New: func() any { return new([]isn.ISN) }}

// maxLoose bounds the ISNs that a Collector holds outside of sets.
const maxLoose = 1 << 20

// Add adds the ISNs of a set, which must not change until the call of Set.
func (c *Collector) Add(set *isn.Set) { c.sets = append(c.sets, set) }

func (c *Collector) addSegment(s segment) (err error) {
	if s.isBitmap() {
		set, err := s.bitmap()
		if err == nil {
			c.Add(set)
		}
		return err
	}
	if c.loose == nil {
		c.loose = looseBuffers.Get().(*[]isn.ISN)
	}
	if *c.loose, err = s.appendISNs(*c.loose); len(*c.loose) >= maxLoose {
		all := c.Set()
		c.Add(all)
	}
	return err
}

// Set returns all ISNs as a new set, and empties the Collector.
func (c *Collector) Set() *isn.Set {
	sets, loose := c.sets, c.loose
	if *c = (Collector{}); loose == nil {
		return isn.Union(sets...)
	}
	all := isn.Gather(*loose, sets...)
	*loose = (*loose)[:0]
	looseBuffers.Put(loose)
	return all
}
