package descriptors

import (
	"bytes"

	"github.com/invertadb/inverta/isn"
)

// SearchAmong is [List.Search] for the records of a set. Of the pages that a
// common key fills, it reads only those in which one of these records could stand.
func (l List) SearchAmong(r Reader, among *isn.Set, ranges []Range, occurrence int) (*isn.Set, error) {
	if among.IsEmpty() {
		return new(isn.Set), nil
	}
	s := narrowSearch{walker: l.walk(r), among: among, occurrence: occurrence}
	defer s.release()
	for _, keys := range ranges {
		s.keys, s.path = keys, s.path[:0]
		s.visit(nil, nil)
		if s.err != nil {
			return nil, s.err
		}
	}
	return intersect(s.found.Set(), among), nil
}

// intersect may change found. It narrows the smaller of the sets, which is done
// in place, whereas the bitmaps of a common key would be copied out of their pages.
func intersect(found, among *isn.Set) *isn.Set {
	if found.Len() <= among.Len() {
		found.And(among)
		return found
	}
	both := among.Clone()
	both.And(found)
	return both
}

// narrowSearch descends only into the pages whose bounds admit a wanted record.
type narrowSearch struct {
	*walker
	among      *isn.Set
	keys       Range
	occurrence int
	found      Collector
}

// visit searches the page that push opens. Its postings are at or above low and
// below high, where an empty bound sets no limit.
func (s *narrowSearch) visit(low, high []byte) {
	depth := len(s.path)
	if !s.push() {
		return
	}
	if s.leaf().page.level() == 0 {
		s.visitLeaf()
	} else {
		s.visitBranch(depth, low, high)
	}
	s.path = s.path[:depth]
}

func (s *narrowSearch) visitLeaf() {
	leaf := s.leaf()
	for ok := leaf.seek(s.keys.Start); ok && s.err == nil && s.keys.EndsAfter(s.key()); ok = leaf.forward() {
		if segment := s.segment(); s.occurrence == 0 || segment.occurrence == s.occurrence {
			s.err = s.found.addSegment(segment)
		}
	}
}

// visitBranch goes by the depth of its page, since the readers move in memory as the path grows.
func (s *narrowSearch) visitBranch(depth int, low, high []byte) {
	s.path[depth].seekChild(s.keys.Start)
	first := s.path[depth].index
	s.path[depth].moveTo(first)
	next := pageReader{page: s.path[depth].page} // one item ahead, for its bound
	next.moveTo(first)
	for more := true; more && s.err == nil; more = s.path[depth].forward() {
		from, below := low, high
		if s.path[depth].index > 0 {
			from = s.path[depth].key
		}
		if next.forward() {
			below = next.key
		}
		if !s.keys.EndsAfter(from) {
			return
		}
		if s.mayHave(from, below) {
			s.visit(from, below)
		}
	}
}

// mayHave reports whether a wanted posting can lie between two bounds. They
// tell that only if they belong to the same entry.
func (s *narrowSearch) mayHave(low, high []byte) bool {
	if len(low) < s.suffix || len(low) != len(high) {
		return true
	}
	entry, first := splitISN(low)
	sameEntry, end := splitISN(high)
	if !bytes.Equal(entry, sameEntry) {
		return true
	}
	if s.occurrence != 0 && s.occurrence != s.occurrenceOf(entry) {
		return false
	}
	wanted := s.among.After(first - 1)
	return wanted != 0 && wanted < end
}
