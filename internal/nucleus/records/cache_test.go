package records

import (
	"testing"

	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/tablespace"
)

const segmentBytes, cachedSegments = 1000, 1000

func smallCache() *Cache {
	c := NewCache(nil)
	c.limit = cachedSegments * segmentBytes
	return c
}

// scanThrough asks a cache for the segments from first up to end, and returns how many it had.
func scanThrough(c *Cache, g tablespace.Generation, first, end uint32) (hits int) {
	for number := first; number < end; number++ {
		name := segmentName{g, number, 1}
		if c.find(name, true) != nil {
			hits++
			continue
		}
		e := c.add(name, &segment.Segment{Memory: segmentBytes / 4}, true)
		c.grow(e, segmentBytes/4*3, true)
	}
	return hits
}

func TestRepeatedScansOfALargeFileFindAPartOfItInTheCache(t *testing.T) {
	c, hits := smallCache(), 0
	for range 10 {
		hits = scanThrough(c, 1, 0, 3*cachedSegments)
	}
	if hits < cachedSegments/2 || c.size > c.limit {
		t.Errorf("the last scan found %d segments in %d bytes; want at least %d", hits, c.size, cachedSegments/2)
	}
}

func TestAFullCacheTurnsToWhatIsScannedNow(t *testing.T) {
	const segments = cachedSegments / 5
	for _, now := range []struct {
		name       string
		generation tablespace.Generation
		scans      int
	}{
		{"another file", 2, 6},
		{"other records of the file", 1, 20},
	} {
		c, hits := smallCache(), 0
		scanThrough(c, 1, segments, 3*cachedSegments)
		for range now.scans {
			hits = scanThrough(c, now.generation, 0, segments)
		}
		if hits < segments*9/10 {
			t.Errorf("scan %d of %s found %d of its %d segments", now.scans, now.name, hits, segments)
		}
	}
}
