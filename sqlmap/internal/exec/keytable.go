package exec

import (
	"math/bits"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// keyTable numbers distinct rows of keys from 0, in the order in which they
// first come. NULL equals NULL.
//
// As long as single integers come in ascending order, as those of a file that was
// loaded by its key do, each is either the last one or new. They are hashed only
// when that ends.
type keyTable struct {
	keys   *types.Batch
	hashes []uint64 // by number; empty while the keys ascend
	slots  []int32  // open addressing: a number plus 1, or 0; at most half are used
}

const (
	absent      = -1 // the number of a key that is not in the table
	minSlots    = 16
	keyOverhead = 24 // bytes per key in hashes and slots
)

func newKeyTable(columns []types.Type) keyTable {
	return keyTable{keys: types.NewBatch(columns), slots: make([]int32, minSlots)}
}

func (t *keyTable) len() int { return t.keys.Len }

// reset empties the table, and frees its memory if that is large.
func (t *keyTable) reset(large bool) {
	if large {
		*t = newKeyTable(t.keys.Types())
		return
	}
	t.keys.Reset()
	t.hashes, t.slots = t.hashes[:0], t.slots[:minSlots]
	clear(t.slots)
}

// keyLookup is the working memory of one goroutine that uses a keyTable.
type keyLookup struct {
	hashes  []uint64
	numbers []int32
}

// find returns the number of each of n rows of keys, or absent. The result is
// valid until the next call.
func (l *keyLookup) find(t *keyTable, keys []*types.Vector, n int) []int32 {
	numbers, _ := l.resolve(t, keys, n, false)
	return numbers
}

// resolve is find that, if admit is set, adds the absent keys and returns how
// many bytes they take.
func (l *keyLookup) resolve(t *keyTable, keys []*types.Vector, n int, admit bool) (numbers []int32, added int) {
	l.hashes, l.numbers = slices.Grow(l.hashes[:0], n)[:n], slices.Grow(l.numbers[:0], n)[:n]
	ints, texts := plainKey(t, keys)
	if len(t.hashes) == 0 && admit && ints != nil && t.continuesInOrder(ints) {
		return l.numbers, t.addInOrder(l.numbers, ints)
	}
	t.hashAll()
	clear(l.hashes)
	for _, key := range keys {
		key.Hash(l.hashes)
	}
	for row, hash := range l.hashes {
		if ints != nil && row > 0 && ints[row] == ints[row-1] {
			l.numbers[row] = l.numbers[row-1] // rows often come in the order of their key
			continue
		}
		mask := uint64(len(t.slots) - 1)
		slot := hash & mask
		number := t.slots[slot] - 1
		for ; number != absent; number = t.slots[slot] - 1 {
			if t.hashes[number] == hash && (ints != nil && ints[row] == t.keys.Cols[0].Ints[number] ||
				texts != nil && texts[row] == t.keys.Cols[0].Strings[number] || sameKey(keys, row, t.keys.Cols, int(number))) {
				break
			}
			slot = (slot + 1) & mask
		}
		if number == absent && admit {
			number = int32(t.len())
			added += t.add(slot, hash, keys, row)
		}
		l.numbers[row] = number
	}
	return l.numbers, added
}

func (t *keyTable) continuesInOrder(ints []int64) bool {
	own := t.keys.Cols[0].Ints
	return slices.IsSorted(ints) && (len(own) == 0 || len(ints) == 0 || own[len(own)-1] <= ints[0])
}

// addInOrder numbers keys that continue in order, and returns the bytes of the new ones.
func (t *keyTable) addInOrder(numbers []int32, ints []int64) (bytes int) {
	own := roomy(t.keys.Cols[0].Ints, len(ints))
	for row, n := range ints {
		if len(own) == 0 || own[len(own)-1] != n {
			own = append(own, n)
		}
		numbers[row] = int32(len(own) - 1)
	}
	bytes = (len(own) - t.keys.Len) * (keyOverhead + 8)
	t.keys.Cols[0].Ints, t.keys.Len = own, len(own)
	return bytes
}

// hashAll makes up for the hashing that keys in order were spared.
func (t *keyTable) hashAll() {
	if len(t.hashes) < t.len() {
		t.hashes = zeroed(t.hashes, t.len())
		t.keys.Cols[0].Hash(t.hashes)
		t.rehash(max(1<<bits.Len(uint(2*t.len())), minSlots))
	}
}

// plainKey returns the cells of a single key column without NULLs, where
// identical cells are sure to be equal keys.
func plainKey(t *keyTable, keys []*types.Vector) (ints []int64, texts []string) {
	if len(keys) != 1 || keys[0].MayHaveNulls() || t.keys.Cols[0].MayHaveNulls() || !keys[0].SameRep(t.keys.Cols[0]) {
		return nil, nil
	}
	switch keys[0].Rep() {
	case types.RepInt:
		return keys[0].Ints, nil
	case types.RepString:
		return nil, keys[0].Strings
	}
	return nil, nil
}

func (t *keyTable) add(slot, hash uint64, keys []*types.Vector, row int) (bytes int) {
	bytes = keyOverhead
	for i, key := range keys {
		if own := t.keys.Cols[i]; own.Rep() == types.RepInt && key.SameRep(own) && !key.IsNull(row) {
			own.Ints = append(roomy(own.Ints, 1), key.Ints[row])
		} else {
			own.AppendRow(key, row)
		}
		bytes += cellSize(key, row)
	}
	t.keys.Len++
	t.hashes = append(roomy(t.hashes, 1), hash)
	t.slots[slot] = int32(t.len())
	if 2*t.len() > len(t.slots) {
		t.rehash(2 * len(t.slots))
	}
	return bytes
}

// roomy returns s with room for n more. It doubles, since append grows a long slice
// in small steps and so copies it many times.
func roomy[T int64 | uint64](s []T, n int) []T {
	if len(s)+n > cap(s) {
		return slices.Grow(s, max(n, len(s)))
	}
	return s
}

func cellSize(v *types.Vector, row int) int {
	if v.Rep() == types.RepInt || v.Rep() == types.RepFloat {
		return 8
	}
	return v.Value(row).Size()
}

func (t *keyTable) rehash(size int) {
	t.slots = slices.Grow(t.slots[:0], size)[:size]
	clear(t.slots)
	mask := uint64(size - 1)
	for number, hash := range t.hashes {
		slot := hash & mask
		for t.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		t.slots[slot] = int32(number + 1)
	}
}
