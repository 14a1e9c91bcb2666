package records

import (
	"bytes"
	"errors"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

const (
	// A large value is cut into parts of partSize; the last is shorter, if need be empty.
	partSize = 256 << 10
	// restSlot stands for the rest of a record among its large values.
	restSlot = -1
)

// noSlots asks for a record without the long fields that are kept apart.
var noSlots = []int{}

func largeValueID(id isn.ISN, slot int) uint64 { return uint64(id)<<32 | uint64(uint32(slot)) }

func partCount(value []byte) int { return len(value)/partSize + 1 }

// split returns what of a record goes into its block, and what is kept apart.
func split(record fdt.Compressed) (inline []byte, apart []fdt.Detached) {
	rest, apart := record.Detach(maxInline)
	if len(rest) > maxInline {
		return nil, append(apart, fdt.Detached{Slot: restSlot, Body: rest})
	}
	return rest, apart
}

// complete fetches what a partial record lacks. An empty one lacks its rest too.
func (r *Reader) complete(id isn.ISN, rest fdt.Compressed, slots []int) (fdt.Compressed, error) {
	if len(rest) == 0 {
		var err error
		if rest, err = r.largeValue(id, restSlot); err != nil {
			return nil, err
		}
	}
	if slots != nil && len(slots) == 0 {
		return rest, nil
	}
	return rest.Attach(make([]byte, 0, len(rest)), func(slot int) ([]byte, error) {
		if slots != nil && !slices.Contains(slots, slot) {
			return nil, nil
		}
		return r.largeValue(id, slot)
	})
}

func (r *Reader) largeValue(id isn.ISN, slot int) ([]byte, error) {
	var parts [][]byte
	for {
		part, err := r.snapshot.Get(r.generation.LargeValueKey(largeValueID(id, slot), uint32(len(parts))))
		switch {
		case errors.Is(err, tablespace.ErrNotFound):
			return nil, damaged("part %d of a large value of ISN %d is missing", len(parts), id)
		case err != nil:
			return nil, err
		case len(part) < partSize && len(parts) == 0:
			return part, nil
		}
		parts = append(parts, part)
		if len(part) < partSize {
			return slices.Concat(parts...), nil
		}
	}
}

// writeLargeValues leaves alone the values that stay the same.
func (w *Writer) writeLargeValues(id isn.ISN, before, after []fdt.Detached) {
	key := func(slot, part int) []byte {
		return w.reader.generation.LargeValueKey(largeValueID(id, slot), uint32(part))
	}
	for _, old := range before {
		kept := 0
		if body := bodyOf(after, old.Slot); body != nil {
			kept = partCount(body)
		}
		for part := kept; part < partCount(old.Body); part++ {
			w.batch.Delete(key(old.Slot, part))
		}
	}
	for _, value := range after {
		if bytes.Equal(bodyOf(before, value.Slot), value.Body) {
			continue
		}
		for part := range partCount(value.Body) {
			// A copy, lest the store's cache keep the whole record alive.
			data := bytes.Clone(value.Body[part*partSize : min((part+1)*partSize, len(value.Body))])
			w.batch.Put(key(value.Slot, part), data)
		}
	}
}

func bodyOf(values []fdt.Detached, slot int) []byte {
	if i := slices.IndexFunc(values, func(d fdt.Detached) bool { return d.Slot == slot }); i >= 0 {
		return values[i].Body
	}
	return nil
}
