package exec

import (
	"slices"
	"strconv"
	"sync"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// KeySource is one key of a hash join, whose values the join offers to the
// operators on its left side. A row with another value can have no match, so
// they may leave it out. The pointer is what identifies a source.
type KeySource struct {
	Key int // the position in HashJoin.RightKeys
}

// KeySet is the values that the right rows of a join have in one key, without
// NULL. It is valid until the join is closed, and safe for concurrent use.
type KeySet struct {
	index *keyIndex

	mu       sync.Mutex
	byLength map[int]*KeySet // what Digits has returned
}

// offer is a source whose join is opening its left side.
type offer struct {
	source *KeySource
	table  *joinTable
}

// Keys is for a stream that is being opened. It returns nil if the source has
// nothing to offer, since its rows did not fit in memory.
func (r *Run) Keys(source *KeySource) *KeySet {
	i := slices.IndexFunc(r.offers, func(o offer) bool { return o.source == source })
	if i < 0 {
		return nil
	}
	return &KeySet{index: r.offers[i].table.indexOf(source.Key)}
}

// Len returns the number of values.
func (s *KeySet) Len() int { return len(s.index.firsts) }

// Value returns one of the values, which are in no order.
func (s *KeySet) Value(i int) types.Value { return s.index.keys[0].Value(int(s.index.firsts[i])) }

// Digits is for a set of texts without a collation. It returns the numbers that
// those of so many digits spell, and -1 for a blank text.
func (s *KeySet) Digits(length int) *KeySet {
	s.mu.Lock()
	defer s.mu.Unlock()
	if set := s.byLength[length]; set != nil {
		return set
	}
	numbers := types.NewVector(types.BigIntType)
	for _, row := range s.index.firsts {
		switch text := types.TrimBlanks(s.index.keys[0].Strings[row]); len(text) {
		case 0:
			numbers.AppendInt(-1)
		case length:
			if n, err := strconv.ParseUint(text, 10, 63); err == nil {
				numbers.AppendInt(int64(n))
			}
		}
	}
	set := &KeySet{index: new(keyIndex)}
	set.index.build([]*types.Vector{numbers}, numbers.Len())
	if s.byLength == nil {
		s.byLength = map[int]*KeySet{}
	}
	s.byLength[length] = set
	return set
}

// KeyTester is the working memory of one goroutine that tests values against sets.
type KeyTester struct{ finder keyFinder }

// Members returns the rows of v whose value is in the set, and perhaps a few others,
// in ascending order. The result is valid until the next call.
func (t *KeyTester) Members(s *KeySet, v *types.Vector) []int32 {
	return t.finder.candidates(s.index, v)
}
