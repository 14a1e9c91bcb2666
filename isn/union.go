package isn

import (
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"
)

// Roaring cuts a set into chunks, and keeps one that has few ISNs as a sorted
// array. Merging or sorting those mispredicts a branch for every other ISN, so
// Gather sets bits in plain words instead, unless most would stay empty.
const (
	chunkSize   = 1 << 16
	maxArrayLen = 4096
)

// Union returns a new set of the ISNs that are in any of the sets.
func Union(sets ...*Set) *Set { return Gather(nil, sets...) }

// Gather is Union with further ISNs, in any order, which it may change.
func Gather(loose []ISN, sets ...*Set) *Set {
	var thick, thin []*roaring.Bitmap
	count, chunks, high := len(loose), 0, ISN(0)
	for _, s := range sets {
		if n, own := s.Len(), int(s.Max()/chunkSize-s.Min()/chunkSize)+1; n > maxArrayLen*own {
			thick = append(thick, &s.bits)
		} else {
			thin, count, chunks, high = append(thin, &s.bits), count+n, chunks+own, max(high, s.Max())
		}
	}
	for _, n := range loose {
		high = max(high, n)
	}
	words := int(high/64) + 1
	overlapping := 2*chunks > 3*(int(high/chunkSize)+1)
	var made *Set
	if words <= 16*count && (overlapping || !slices.IsSorted(loose)) {
		made, thin = throughWords(words, loose, thin), nil
	} else {
		slices.Sort(loose)
		made = NewSet(loose...)
	}
	if rest := slices.Concat(thick, thin); len(rest) > 0 {
		return &Set{*roaring.FastOr(append(rest, &made.bits)...)}
	}
	return made
}

var spareWords = sync.Pool{New: func() any { return new([]uint64) }}

// throughWords returns a union whose ISNs all have a bit in so many words.
func throughWords(size int, loose []ISN, sets []*roaring.Bitmap) *Set {
	spare := spareWords.Get().(*[]uint64)
	defer spareWords.Put(spare)
	words := append((*spare)[:0], make([]uint64, size)...)
	*spare = words
	add := func(isns []uint32) {
		for _, n := range isns {
			words[n/64] |= 1 << (n % 64)
		}
	}
	add(asUint32s(loose))
	var buffer [512]uint32
	for _, set := range sets {
		for it, n := set.ManyIterator(), len(buffer); n > 0; add(buffer[:n]) {
			n = it.NextMany(buffer[:])
		}
	}
	return &Set{*roaring.FromDense(words, true)}
}
