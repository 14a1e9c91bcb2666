package profile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// valueTally counts values, exactly for as long as they fit its memory. From
// then on it drops the rarer half whenever it is full (lossy counting, after
// Manku and Motwani), and estimates the number of distinct ones from a sketch.
//
// It is a hash table without pointers, so that a value costs no allocation.
type valueTally struct {
	entries      []entry
	values       []byte  // those of the entries, in their order
	slots        []int32 // 0, or an entry's position plus 1; a power of 2, and at most half full
	used, memory int
	key          []byte

	floor  int64   // no value that was dropped had occurred more often
	sketch *sketch // nil while the counts are exact
	known  int64   // the distinct values when the sketch began
}

// entry counts a value. Of a long one it keeps the start, and a hash of it all.
type entry struct {
	hash   uint64
	count  int64
	missed int64 // how often it may have occurred before it was counted
	start  int   // in valueTally.values
	length uint16
	class  uint16 // for the caller to set
}

// entryMemory is what an entry takes beside its value, with its slots and room to grow.
const entryMemory = 96

func newValueTally(memory int) *valueTally {
	const fewSlots = 16
	return &valueTally{slots: make([]int32, fewSlots), memory: memory}
}

func (t *valueTally) valueOf(e *entry) []byte { return t.values[e.start : e.start+int(e.length)] }

// add counts a value. It returns its entry, which is valid until the next call,
// and whether that is sure to have counted the same value before.
func (t *valueTally) add(value []byte) (_ *entry, known bool) {
	whole := len(value) <= keptBytes
	if !whole {
		t.key = binary.BigEndian.AppendUint64(append(t.key[:0], value[:keptBytes]...), hash(value))
		value = t.key
	}
	h, mask := hash(value), uint64(len(t.slots)-1)
	for at := h & mask; t.slots[at] != 0; at = (at + 1) & mask {
		if e := &t.entries[t.slots[at]-1]; e.hash == h && bytes.Equal(t.valueOf(e), value) {
			e.count++
			return e, whole
		}
	}
	return t.insert(value, h), false
}

func (t *valueTally) insert(value []byte, h uint64) *entry {
	if t.used > t.memory {
		t.dropRarerHalf()
	}
	if t.sketch != nil {
		t.sketch.add(h)
	}
	if 2*len(t.entries) >= len(t.slots) {
		t.slots = make([]int32, 2*len(t.slots))
		t.placeAll()
	}
	t.entries = append(t.entries, entry{hash: h, count: 1, missed: t.floor, start: len(t.values), length: uint16(len(value))})
	t.values = append(t.values, value...)
	t.used += entryMemory + len(value)
	t.place(len(t.entries) - 1)
	return &t.entries[len(t.entries)-1]
}

// place gives the entry at a position a slot.
func (t *valueTally) place(position int) {
	mask := uint64(len(t.slots) - 1)
	at := t.entries[position].hash & mask
	for t.slots[at] != 0 {
		at = (at + 1) & mask
	}
	t.slots[at] = int32(position + 1)
}

func (t *valueTally) placeAll() {
	clear(t.slots)
	for position := range t.entries {
		t.place(position)
	}
}

func (t *valueTally) dropRarerHalf() {
	if t.sketch == nil {
		t.sketch, t.known = new(sketch), int64(len(t.entries))
		for _, e := range t.entries {
			t.sketch.add(e.hash)
		}
	}
	bounds := make([]int64, len(t.entries))
	for i, e := range t.entries {
		bounds[i] = e.count + e.missed
	}
	slices.Sort(bounds)
	t.floor = bounds[len(bounds)/2]

	kept, values := t.entries[:0], t.values[:0]
	for _, e := range t.entries {
		if e.count+e.missed > t.floor {
			value := t.valueOf(&e)
			e.start = len(values)
			kept, values = append(kept, e), append(values, value...)
		}
	}
	t.entries, t.values = kept, values
	t.used = entryMemory*len(kept) + len(values)
	t.placeAll()
}

func (t *valueTally) distinct() Count {
	if t.sketch == nil {
		return Count{N: int64(len(t.entries))}
	}
	return Count{N: max(t.sketch.estimate(), t.known+1), Estimate: true}
}

// counted is a value with the counts of its entry.
type counted struct {
	value         string
	count, missed int64
}

// commonest leaves out values that occur once, and those that a dropped one may outnumber.
func (t *valueTally) commonest(n int) (top []counted) {
	var repeated []*entry
	for i := range t.entries {
		if e := &t.entries[i]; e.count > max(t.floor, 1) {
			repeated = append(repeated, e)
		}
	}
	slices.SortFunc(repeated, func(a, b *entry) int {
		return cmp.Or(cmp.Compare(b.count, a.count), bytes.Compare(t.valueOf(a), t.valueOf(b)))
	})
	for _, e := range repeated[:min(n, len(repeated))] {
		top = append(top, counted{string(t.valueOf(e)), e.count, e.missed})
	}
	return top
}

// hash is FNV-1a with the final mixing of SplitMix64. It has no seed, so that a
// file always gets the same estimate.
func hash(value []byte) uint64 {
	h := uint64(14695981039346656037)
	for _, b := range value {
		h = (h ^ uint64(b)) * 1099511628211
	}
	h = (h ^ h>>30) * 0xBF58476D1CE4E5B9
	h = (h ^ h>>27) * 0x94D049BB133111EB
	return h ^ h>>31
}

// sketch is a HyperLogLog (Flajolet and others), with a standard error of 0.8%.
type sketch [1 << sketchBits]uint8

const sketchBits = 14

func (s *sketch) add(hash uint64) {
	register := &s[hash>>(64-sketchBits)]
	*register = max(*register, uint8(bits.LeadingZeros64(hash<<sketchBits|1)+1))
}

func (s *sketch) estimate() int64 {
	const registers = float64(len(s))
	var sum, unused float64
	for _, rank := range s {
		sum += math.Ldexp(1, -int(rank))
		if rank == 0 {
			unused++
		}
	}
	estimate := 0.7213 / (1 + 1.079/registers) * registers * registers / sum
	if estimate < 3*registers && unused > 0 {
		estimate = registers * math.Log(registers/unused)
	}
	return int64(math.Round(estimate))
}
