package faultydisk

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
)

// Harm is what has happened to one file.
type Harm struct {
	Path string
	How  string
}

func (h Harm) String() string { return h.Path + " " + h.How }

// Harmed returns the image with one file damaged at random: it is missing or
// cut, or has a flipped bit or byte. The place is most often among the bytes in
// use, and sometimes near the end, where files keep what they know of themselves.
func (i Image) Harmed(random *rand.Rand) (Image, Harm) {
	paths := slices.DeleteFunc(i.Paths(), func(path string) bool { return i[path].size == 0 })
	path := paths[random.IntN(len(paths))]
	c, harmed := i[path], maps.Clone(i)
	at := random.Int64N(c.size)
	switch used := slices.Sorted(maps.Keys(c.sectors)); {
	case random.IntN(8) == 0:
		at = c.size - 1 - random.Int64N(min(c.size, 100))
	case len(used) > 0 && random.IntN(20) > 0:
		start := used[random.IntN(len(used))]
		at = start + random.Int64N(min(sectorSize, c.size-start))
	}
	switch kind := random.IntN(20); {
	case kind == 0:
		delete(harmed, path)
		return harmed, Harm{path, "is missing"}
	case kind < 5:
		harmed[path] = c.cut(at)
		return harmed, Harm{path, fmt.Sprint("is cut at byte ", at)}
	case kind < 12:
		harmed[path] = c.flipped(at, 0xFF)
		return harmed, Harm{path, fmt.Sprint("has all bits flipped in byte ", at)}
	default:
		bit := random.IntN(8)
		harmed[path] = c.flipped(at, 1<<bit)
		return harmed, Harm{path, fmt.Sprint("has bit ", bit, " flipped in byte ", at)}
	}
}

// edited returns the content with a new size, and the sector of a byte changed.
func (c *content) edited(size, at int64, edit func(rest []byte)) *content {
	sectors := maps.Clone(c.sectors)
	start, changed := at-at%sectorSize, new(sector)
	if old := sectors[start]; old != nil {
		*changed = *old
	}
	edit(changed[at-start:])
	sectors[start] = changed
	maps.DeleteFunc(sectors, func(offset int64, s *sector) bool { return offset >= size || *s == (sector{}) })
	return newContent(size, sectors)
}

func (c *content) cut(at int64) *content { return c.edited(at, at, func(rest []byte) { clear(rest) }) }

func (c *content) flipped(at int64, bits byte) *content {
	return c.edited(c.size, at, func(rest []byte) { rest[0] ^= bits })
}
