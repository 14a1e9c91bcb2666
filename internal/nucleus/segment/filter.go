package segment

import (
	"slices"
	"sort"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
)

// Filter admits some values of a field that is not MU. It serves one goroutine.
type Filter struct {
	Field     *fdt.Field
	intervals []descriptors.Interval
	absent    bool

	// What it admits, in the codes of the column that it saw last:
	column *Column
	ranges []codeRange
	table  []uint8 // 1 for each code in the ranges; empty if there are too many codes
	memory []byte
}

// codeRange is the codes from low up to, but not including, end.
type codeRange struct{ low, end uint64 }

// Set makes f admit the values in some intervals, which ascend and do not
// overlap, and says whether it admits a row without a value.
func (f *Filter) Set(field *fdt.Field, intervals []descriptors.Interval, absent bool) {
	f.Field, f.intervals, f.absent, f.column = field, intervals, absent, nil
}

// Admits tests one value, which is nil if it is absent.
func (f *Filter) Admits(v fdt.Value) bool {
	if v == nil {
		return f.absent
	}
	return f.reaches(v, v)
}

// reaches reports whether an interval has anything from least to greatest.
func (f *Filter) reaches(least, greatest fdt.Value) bool {
	i := sort.Search(len(f.intervals), func(i int) bool { return !f.isAbove(least, f.intervals[i].High) })
	return i < len(f.intervals) && !f.isBelow(greatest, f.intervals[i].Low)
}

func (f *Filter) isBelow(v fdt.Value, low descriptors.Bound) bool {
	if low.Kind == descriptors.Unbounded {
		return false
	}
	order := f.Field.Compare(v, low.Value)
	return order < 0 || order == 0 && low.Kind == descriptors.Exclusive
}

func (f *Filter) isAbove(v fdt.Value, high descriptors.Bound) bool {
	if high.Kind == descriptors.Unbounded {
		return false
	}
	order := f.Field.Compare(v, high.Value)
	return order > 0 || order == 0 && high.Kind == descriptors.Exclusive
}

// Keep copies to dst those of some places in s that f admits, and returns their
// number. dst may be places itself, or begin before it. If the limits in the
// header rule out every row, the field's part is not read.
func (f *Filter) Keep(dst, places []Place, s *Segment, source Source) (kept int, err error) {
	switch n := s.nodeOf(f.Field); {
	case n == nil && f.absent:
		return copy(dst, places), nil
	case n == nil, n.limited && !f.absent && !f.reaches(n.least, n.greatest):
		return 0, nil
	}
	p, err := s.Part(f.Field, source)
	if err != nil {
		return 0, err
	}
	c := &p.Column
	// Translating an interval takes two binary searches.
	const translationCost = 16
	if c != f.column && len(places) < translationCost*len(f.intervals) {
		return keepIf(dst, places, c, func(code uint64) bool { return f.Admits(f.valueOf(c, code)) }), nil
	}
	if c != f.column {
		f.translate(c)
	}
	switch {
	case len(f.ranges) == 0:
		return 0, nil
	case len(f.ranges) == 1:
		return keepRange(dst, places, &c.codes, f.ranges[0]), nil
	case len(f.table) > 0:
		return keepListed(dst, places, c.codes, f.table), nil
	}
	return keepIf(dst, places, c, f.inRanges), nil
}

// valueOf returns a value that is valid until the next call.
func (f *Filter) valueOf(c *Column, code uint64) fdt.Value {
	if !c.holds(code) {
		return nil
	}
	f.memory = c.appendValue(slices.Grow(f.memory[:0], maxDigits), code)
	return f.memory
}

func (f *Filter) translate(c *Column) {
	f.column, f.ranges, f.table = c, f.ranges[:0], f.table[:0]
	if f.absent {
		f.addRange(0, c.first)
	}
	end := c.first
	for _, in := range f.intervals {
		low := firstCode(end, c.end, func(code uint64) bool { return !f.isBelow(f.valueOf(c, code), in.Low) })
		end = firstCode(low, c.end, func(code uint64) bool { return f.isAbove(f.valueOf(c, code), in.High) })
		f.addRange(low, end)
	}
	const widestTable = 14
	if len(f.ranges) < 2 || c.codes.width > widestTable {
		return
	}
	f.table = append(f.table, make([]uint8, 1<<c.codes.width)...)
	for _, r := range f.ranges {
		for code := r.low; code < min(r.end, uint64(len(f.table))); code++ {
			f.table[code] = 1
		}
	}
}

// firstCode returns the first code from low on that has reached a goal, or else end.
func firstCode(low, end uint64, reached func(code uint64) bool) uint64 {
	for low < end {
		if middle := low + (end-low)/2; reached(middle) {
			end = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

func (f *Filter) addRange(low, end uint64) {
	switch last := len(f.ranges) - 1; {
	case low == end:
	case last >= 0 && f.ranges[last].end == low:
		f.ranges[last].end = end
	default:
		f.ranges = append(f.ranges, codeRange{low, end})
	}
}

func (f *Filter) inRanges(code uint64) bool {
	i := sort.Search(len(f.ranges), func(i int) bool { return f.ranges[i].end > code })
	return i < len(f.ranges) && f.ranges[i].low <= code
}

func keepRange(dst, places []Place, codes *packed, r codeRange) (kept int) {
	if fours := len(places) &^ 3; hasVectors && codes.count > 0 {
		kept = keepRangeByFours(dst[:fours], places[:fours], codes, r.low, r.end)
		places = places[fours:]
	}
	return kept + keepRangeSingly(dst[kept:], places, *codes, r)
}

// The loops write every place and count only those that stay, since a branch
// that depends on the data would be guessed wrong half of the time.

func keepRangeSingly(dst, places []Place, codes packed, r codeRange) (kept int) {
	low, span := r.low, r.end-r.low
	data, width, mask := codes.data, codes.width, codes.mask
	for _, p := range places {
		dst[kept] = p
		var admitted int
		if unpack(data, width, mask, p.Row())-low < span {
			admitted = 1
		}
		kept += admitted
	}
	return kept
}

func keepListed(dst, places []Place, codes packed, table []uint8) (kept int) {
	data, width, mask := codes.data, codes.width, codes.mask
	for _, p := range places {
		dst[kept] = p
		kept += int(table[unpack(data, width, mask, p.Row())])
	}
	return kept
}

func keepIf(dst, places []Place, c *Column, admits func(code uint64) bool) (kept int) {
	for _, p := range places {
		if admits(c.codes.at(p.Row())) {
			dst[kept] = p
			kept++
		}
	}
	return kept
}
