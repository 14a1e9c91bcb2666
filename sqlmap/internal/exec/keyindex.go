package exec

import (
	"math"
	"math/bits"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// keyIndex finds the rows that have a key, among rows that no longer change. A row
// with a NULL in its key is never found. Look-ups may run concurrently.
//
// Integers that lie close together need no hashing: each has a bit, and the
// number of bits before it is its number.
type keyIndex struct {
	keys     []*types.Vector
	next     []int32 // by row: the next with the same key, or noRow
	firsts   []int32 // the first row of each key
	repeated bool    // some key has several rows

	// marks has a bit for each key: at its distance from least if the keys are
	// dense, and otherwise at a part of its hash, which others may share.
	marks []uint64
	dense bool
	least int64
	ranks []int32   // if dense: the bits before each word of marks
	slots []keySlot // otherwise: open addressing, with at most half in use
	own   keyFinder
}

type keySlot struct {
	tag    uint32 // the upper half of the hash
	number int32  // the place in firsts plus 1, or 0
}

// indexBytes is about what a row takes in an index.
const indexBytes = 48

// keyFinder is the working memory of one goroutine that uses a keyIndex.
type keyFinder struct {
	hashes []uint64
	rows   []int32
	ints   []int64
}

func sized[T int32 | int64 | uint64 | keySlot](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func zeroed[T int32 | uint64 | keySlot](s []T, n int) []T {
	s = sized(s, n)
	clear(s)
	return s
}

func hasNull(keys []*types.Vector, row int) bool {
	for _, key := range keys {
		if key.IsNull(row) {
			return true
		}
	}
	return false
}

// build makes x the index of n rows. It keeps the vectors.
func (x *keyIndex) build(keys []*types.Vector, n int) {
	x.keys, x.next, x.firsts, x.repeated = keys, sized(x.next, n), x.firsts[:0], false
	x.dense = len(keys) == 1 && keys[0].Rep() == types.RepInt && x.buildDense(keys[0])
	if !x.dense {
		x.buildHashed(n)
	}
}

// link puts a row at the head of a key's chain. Rows come last to first.
func (x *keyIndex) link(row int, number int32) {
	x.next[row] = x.firsts[number]
	x.repeated = x.repeated || x.firsts[number] != noRow
	x.firsts[number] = int32(row)
}

func (x *keyIndex) buildDense(key *types.Vector) bool {
	least, greatest := int64(math.MaxInt64), int64(math.MinInt64)
	for row, n := range key.Ints {
		if !key.IsNull(row) {
			least, greatest = min(least, n), max(greatest, n)
		}
	}
	const bitsPerRow, spareBits = 200, 1 << 14
	width := uint64(greatest) - uint64(least)
	if least > greatest || width > uint64(len(key.Ints))*bitsPerRow+spareBits {
		return false
	}
	x.least, x.marks = least, zeroed(x.marks, int(width/64+1))
	for row, n := range key.Ints {
		if !key.IsNull(row) {
			at := uint64(n - least)
			x.marks[at/64] |= 1 << (at % 64)
		}
	}
	x.ranks = sized(x.ranks, len(x.marks))
	count := 0
	for i, word := range x.marks {
		x.ranks[i] = int32(count)
		count += bits.OnesCount64(word)
	}
	x.firsts = repeated(slices.Grow(x.firsts, count), noRow, count)
	for row, n := range slices.Backward(key.Ints) {
		if !key.IsNull(row) {
			x.link(row, x.rank(uint64(n-least)))
		}
	}
	return true
}

func (x *keyIndex) rank(at uint64) int32 {
	return x.ranks[at/64] + int32(bits.OnesCount64(x.marks[at/64]&(1<<(at%64)-1)))
}

func (x *keyIndex) buildHashed(n int) {
	size := max(1<<bits.Len(uint(2*n)), minSlots)
	x.slots, x.marks = zeroed(x.slots, size), zeroed(x.marks, size/8)
	for row, hash := range slices.Backward(x.own.hash(x.keys, n)) {
		if hasNull(x.keys, row) {
			continue
		}
		slot := x.slotOf(hash, x.keys, row)
		if slot.number == 0 {
			x.firsts = append(x.firsts, noRow)
			*slot = keySlot{uint32(hash >> 32), int32(len(x.firsts))}
			word, bit := x.markOf(hash)
			*word |= bit
		}
		x.link(row, slot.number-1)
	}
}

func (x *keyIndex) markOf(hash uint64) (word *uint64, bit uint64) {
	return &x.marks[hash>>32&uint64(len(x.marks)-1)], 1 << (hash >> 58)
}

// slotOf returns the slot of the key in some row, or the free one where it belongs.
func (x *keyIndex) slotOf(hash uint64, keys []*types.Vector, row int) *keySlot {
	mask := uint64(len(x.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		slot := &x.slots[at]
		if slot.number == 0 || slot.tag == uint32(hash>>32) && sameKey(keys, row, x.keys, int(x.firsts[slot.number-1])) {
			return slot
		}
	}
}

// sameKey reports whether two rows of keys are not distinct.
func sameKey(a []*types.Vector, i int, b []*types.Vector, j int) bool {
	for c, v := range a {
		w := b[c]
		// Identical cells are equal values, but others may be too.
		identical := !v.MayHaveNulls() && !w.MayHaveNulls() &&
			(i < len(v.Ints) && j < len(w.Ints) && v.Ints[i] == w.Ints[j] || i < len(v.Strings) && j < len(w.Strings) && v.Strings[i] == w.Strings[j])
		if !identical && !v.Equal(i, w, j) {
			return false
		}
	}
	return true
}

func (f *keyFinder) hash(keys []*types.Vector, n int) []uint64 {
	f.hashes = zeroed(f.hashes, n)
	for _, key := range keys {
		key.Hash(f.hashes)
	}
	return f.hashes
}

// find returns, for each of n rows of keys, the first row that has the same key,
// or noRow. The result is valid until the next call.
func (f *keyFinder) find(x *keyIndex, keys []*types.Vector, n int) []int32 {
	f.rows = sized(f.rows, n)
	found := f.rows
	if !x.dense {
		for row, hash := range f.hash(keys, n) {
			found[row] = noRow
			if word, bit := x.markOf(hash); *word&bit == 0 {
				continue
			}
			if slot := x.slotOf(hash, keys, row); slot.number != 0 {
				found[row] = x.firsts[slot.number-1]
			}
		}
		return found
	}
	marks, least := x.marks, x.least
	for row, n := range f.integers(x, keys[0]) {
		found[row] = noRow
		if at := uint64(n - least); at/64 < uint64(len(marks)) && marks[at/64]>>(at%64)&1 != 0 {
			found[row] = x.firsts[x.rank(at)]
		}
	}
	return found
}

// candidates returns the rows of a single key that the index has and, unless it
// is dense, a few others. The result is valid until the next call.
func (f *keyFinder) candidates(x *keyIndex, key *types.Vector) []int32 {
	f.rows = sized(f.rows, key.Len())
	rows, count := f.rows, 0
	if !x.dense {
		for row, hash := range f.hash([]*types.Vector{key}, key.Len()) {
			rows[count] = int32(row)
			if word, bit := x.markOf(hash); *word&bit != 0 {
				count++
			}
		}
		return rows[:count]
	}
	marks, least := x.marks, x.least
	for row, n := range f.integers(x, key) {
		if at := uint64(n - least); at/64 < uint64(len(marks)) {
			rows[count] = int32(row)
			count += int(marks[at/64] >> (at % 64) & 1)
		}
	}
	return rows[:count]
}

// integers returns the cells of a key for a dense index, with a number outside it
// for each that is NULL or too wide.
func (f *keyFinder) integers(x *keyIndex, key *types.Vector) []int64 {
	if key.Rep() == types.RepInt && !key.MayHaveNulls() {
		return key.Ints
	}
	f.ints = sized(f.ints, key.Len())
	for row := range f.ints {
		f.ints[row] = x.least - 1
		switch {
		case key.IsNull(row):
		case key.Rep() == types.RepInt:
			f.ints[row] = key.Ints[row]
		case !key.Values[row].IsWide():
			f.ints[row] = key.Values[row].Int()
		}
	}
	return f.ints
}
