package isn

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"
)

// Roaring cuts a set into chunks, and keeps one that has few ISNs as a sorted
// array. Merging or sorting those mispredicts a branch for every other ISN, so
// this file sets bits in plain words instead, unless most would stay empty.
const (
	chunkBits   = 16
	chunkWords  = 1 << chunkBits / 64
	maxArrayLen = 4096
)

// Union returns a new set of the ISNs that are in any of the sets.
func Union(sets ...*Set) *Set { return Gather(nil, sets...) }

// Gather is Union with further ISNs, in any order, which it may change.
func Gather(loose []ISN, sets ...*Set) *Set {
	var thin []*Set
	var merged []*roaring.Bitmap
	count, chunks, low, high := len(loose), 0, Max, ISN(0)
	for _, s := range sets {
		if n := s.Len(); n > maxArrayLen*chunksOf(s.Min(), s.Max()) {
			merged = append(merged, &s.bits)
		} else if n > 0 {
			thin, count, chunks = append(thin, s), count+n, chunks+chunksOf(s.Min(), s.Max())
			low, high = min(low, s.Min()), max(high, s.Max())
		}
	}
	for _, n := range loose {
		low, high = min(low, n), max(high, n)
	}
	sorted := slices.IsSorted(loose)
	if span := chunksOf(low, high); count > 0 && span*chunkWords <= 16*count && (!sorted || 2*chunks > 3*span) {
		all := spareBits.Get().(*plainBits)
		defer spareBits.Put(all)
		all.firstChunk, all.words = low>>chunkBits, append(all.words[:0], make([]uint64, span*chunkWords)...)
		all.add(loose)
		for _, s := range thin {
			all.addSet(s)
		}
		thin = []*Set{all.set()}
	} else if len(loose) > 0 {
		slices.Sort(loose)
		thin = append(thin, NewSet(loose...))
	}
	if len(thin) == 1 && len(merged) == 0 && !slices.Contains(sets, thin[0]) {
		return thin[0]
	}
	for _, s := range thin {
		merged = append(merged, &s.bits)
	}
	return &Set{*roaring.FastOr(merged...)}
}

func chunksOf(low, high ISN) int { return int(high>>chunkBits) - int(low>>chunkBits) + 1 }

// plainBits has a bit for each ISN of some whole chunks.
type plainBits struct {
	firstChunk ISN
	words      []uint64
}

var spareBits = sync.Pool{New: func() any { return new(plainBits) }}

func (p plainBits) add(isns []ISN) {
	for _, n := range isns {
		p.words[(n-p.firstChunk<<chunkBits)/64] |= 1 << (n % 64)
	}
}

func (p plainBits) addSet(s *Set) {
	var buffer [512]ISN
	it := s.bits.ManyIterator()
	for n := len(buffer); n > 0; p.add(buffer[:n]) {
		n = it.NextMany(asUint32s(buffer[:]))
	}
}

// set writes the bits in Roaring's portable format, and views that:
//
//	cookie(4) chunks(4), then for each chunk: key(2) count-1(2), then offset(4), then its data
func (p plainBits) set() *Set {
	const cookie, header, overrun = 12346, 8, 8
	little := binary.LittleEndian
	var keys, counts []int
	size := header + overrun
	for key := 0; key*chunkWords < len(p.words); key++ {
		count := 0
		for _, word := range p.words[key*chunkWords:][:chunkWords] {
			count += bits.OnesCount64(word)
		}
		if count > 0 {
			keys, counts, size = append(keys, key), append(counts, count), size+8+2*min(count, maxArrayLen)
		}
	}
	data, at := make([]byte, size), header+8*len(keys)
	little.PutUint64(data, uint64(len(keys))<<32|cookie)
	for i, key := range keys {
		little.PutUint32(data[header+4*i:], uint32(counts[i]-1)<<16|uint32(int(p.firstChunk)+key))
		little.PutUint32(data[header+4*(len(keys)+i):], uint32(at))
		if words := p.words[key*chunkWords:][:chunkWords]; counts[i] > maxArrayLen {
			for w, word := range words {
				little.PutUint64(data[at+8*w:], word)
			}
		} else {
			listBits(data[at:], words)
		}
		at += 2 * min(counts[i], maxArrayLen)
	}
	s := new(Set)
	_, _ = s.bits.FromUnsafeBytes(data[:at]) // it was made above
	return s
}

// listBits writes the positions of the set bits, four at a time whether there
// are so many or not, and so up to eight bytes of nothing after them.
func listBits(dst []byte, words []uint64) {
	at := 0
	for w, word := range words {
		end := at + 2*bits.OnesCount64(word)
		for more := true; more; more = at < end {
			var four uint64
			for shift := 0; shift < 64; shift += 16 {
				four |= uint64(w*64+bits.TrailingZeros64(word)) << shift
				word &= word - 1
			}
			binary.LittleEndian.PutUint64(dst[at:], four)
			at += 8
		}
		at = end
	}
}
