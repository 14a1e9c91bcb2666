package exec

import (
	"slices"
	"unsafe"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// textMemo numbers text keys by their address. The texts that come out of a
// segment's dictionary share their memory, so an address is as good as a code,
// and each is hashed once for a segment. That is safe because the memory of a
// text is never reused, and the memo keeps it alive.
type textMemo struct {
	entries [memoSize]struct {
		text   string
		number int32 // plus 1; 0 in an unused entry
	}
	single  *types.Vector
	numbers []int32
}

const memoSize = 1024

// suitsMemo reports whether keys are many texts with few values.
func suitsMemo(t *keyTable, keys []*types.Vector, n int) bool {
	return n >= types.BatchSize/16 && t.len() < memoSize/2 && len(keys) == 1 && keys[0].Rep() == types.RepString && !keys[0].MayHaveNulls()
}

// resolve is keyLookup.resolve that admits. It gives up, and returns no numbers,
// if the texts do not share addresses.
func (m *textMemo) resolve(l *keyLookup, t *keyTable, key *types.Vector) (numbers []int32, added int) {
	if m.single == nil {
		m.single = types.NewVector(key.Type)
	}
	m.numbers = slices.Grow(m.numbers[:0], len(key.Strings))[:len(key.Strings)]
	numbers = m.numbers
	misses := 0
	for row, text := range key.Strings {
		address := unsafe.StringData(text)
		e := &m.entries[uintptr(unsafe.Pointer(address))%memoSize]
		if e.number == 0 || unsafe.StringData(e.text) != address || len(e.text) != len(text) {
			misses++
			if misses > 64+row/4 {
				return nil, added
			}
			m.single.Strings = append(m.single.Strings[:0], text)
			found, bytes := l.resolve(t, []*types.Vector{m.single}, 1, true)
			e.text, e.number = text, found[0]+1
			added += bytes
		}
		numbers[row] = e.number - 1
	}
	return numbers, added
}
