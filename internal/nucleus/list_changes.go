package nucleus

import (
	"bytes"
	"encoding/binary"
	"iter"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
)

// listChanges is what a commit does to one inverted list. A record may have dozens
// of entries, so they are packed, in a fraction of the memory that they take as structs:
//
//	change = length(uvarint) key occurrence(uvarint) isn(uvarint)
//
// The length is 0 if the key is that of the change before, and else one more than
// the key's. The occurrence is doubled, and odd for a removal. The changes of one
// transaction are sorted. Those of several are joined by appending.
type listChanges []byte

func packChanges(changes []descriptors.Change) (packed listChanges) {
	for i, c := range changes {
		if i > 0 && bytes.Equal(c.Key, changes[i-1].Key) {
			packed = append(packed, 0)
		} else {
			packed = append(binary.AppendUvarint(packed, uint64(len(c.Key)+1)), c.Key...)
		}
		packed = binary.AppendUvarint(packed, uint64(2*c.Occurrence+count(c.Remove)))
		packed = binary.AppendUvarint(packed, uint64(c.ISN))
	}
	return packed
}

// all yields changes whose keys point into l.
func (l listChanges) all() iter.Seq[descriptors.Change] {
	return func(yield func(descriptors.Change) bool) {
		rest := l
		number := func() uint64 {
			n, size := binary.Uvarint(rest)
			rest = rest[size:]
			return n
		}
		var c descriptors.Change
		for len(rest) > 0 {
			if length := number(); length > 0 {
				c.Key, rest = slices.Clip(rest[:length-1]), rest[length-1:]
			}
			occurrence := number()
			c.Occurrence, c.Remove = int(occurrence/2), occurrence%2 == 1
			c.ISN = isn.ISN(number())
			if !yield(c) {
				return
			}
		}
	}
}

// sorted returns the changes in order, in the memory of a buffer.
func (l listChanges) sorted(buffer []descriptors.Change) []descriptors.Change {
	changes := slices.AppendSeq(buffer[:0], l.all())
	slices.SortFunc(changes, descriptors.Change.Compare)
	return changes
}

// listChangesOf returns what some changes of records do to each list of a layout.
func listChangesOf(l *layout, changed []*records.Change, scratch *descriptors.Entries) ([]listChanges, error) {
	lists := make([]listChanges, len(l.lists))
	var changes []descriptors.Change
	var keys arena
	for i, list := range l.lists {
		changes = changes[:0]
		for _, c := range changed {
			removed, added, err := diff(list.Descriptor, scratch, *c)
			if err != nil {
				return nil, entryFailure(l.File, c.ISN, list.Descriptor, err)
			}
			for side, entries := range [...][]descriptors.Entry{removed, added} {
				for _, e := range entries {
					e.Key = keys.copy(e.Key)
					changes = append(changes, descriptors.Change{Entry: e, ISN: c.ISN, Remove: side == 0})
				}
			}
		}
		slices.SortFunc(changes, descriptors.Change.Compare)
		lists[i] = packChanges(changes)
	}
	return lists, nil
}
