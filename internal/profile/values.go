package profile

import (
	"cmp"
	"encoding/binary"
	"maps"
	"math"
	"math/bits"
	"slices"
)

// valueTally counts values, exactly for as long as they fit its memory. From
// then on it drops the rarer half whenever it is full (lossy counting, after
// Manku and Motwani), and estimates the number of distinct ones from a sketch.
type valueTally struct {
	entries      map[string]*entry
	used, memory int
	key          []byte

	floor  int64   // no value that was dropped had occurred more often
	sketch *sketch // nil while the counts are exact
	known  int64   // the distinct values when the sketch began
}

type entry struct {
	value  string // if long, its start and a hash of it all
	count  int64
	missed int64 // how often it may have occurred before it was counted
}

// entryMemory is what an entry takes beside its value.
const entryMemory = 96

func newValueTally(memory int) *valueTally {
	return &valueTally{entries: make(map[string]*entry), memory: memory}
}

func (t *valueTally) add(value []byte) {
	if len(value) > keptBytes {
		t.key = binary.BigEndian.AppendUint64(append(t.key[:0], value[:keptBytes]...), hash(value))
		value = t.key
	}
	if e := t.entries[string(value)]; e != nil {
		e.count++
		return
	}
	if t.used > t.memory {
		t.dropRarerHalf()
	}
	if t.sketch != nil {
		t.sketch.add(hash(value))
	}
	e := &entry{value: string(value), count: 1, missed: t.floor}
	t.entries[e.value] = e
	t.used += entryMemory + len(value)
}

func (t *valueTally) dropRarerHalf() {
	if t.sketch == nil {
		t.sketch, t.known = new(sketch), int64(len(t.entries))
		for value := range t.entries {
			t.sketch.add(hash(value))
		}
	}
	bounds := make([]int64, 0, len(t.entries))
	for _, e := range t.entries {
		bounds = append(bounds, e.count+e.missed)
	}
	slices.Sort(bounds)
	t.floor = bounds[len(bounds)/2]
	for value, e := range t.entries {
		if e.count+e.missed <= t.floor {
			delete(t.entries, value)
			t.used -= entryMemory + len(value)
		}
	}
}

func (t *valueTally) distinct() Count {
	if t.sketch == nil {
		return Count{N: int64(len(t.entries))}
	}
	return Count{N: max(t.sketch.estimate(), t.known+1), Estimate: true}
}

// commonest leaves out values that occur once, and those that a dropped one may outnumber.
func (t *valueTally) commonest(n int) []*entry {
	entries := slices.DeleteFunc(slices.Collect(maps.Values(t.entries)), func(e *entry) bool { return e.count <= max(t.floor, 1) })
	slices.SortFunc(entries, func(a, b *entry) int { return cmp.Or(cmp.Compare(b.count, a.count), cmp.Compare(a.value, b.value)) })
	return entries[:min(n, len(entries))]
}

// hash is FNV-1a with the final mixing of SplitMix64. It has no seed, so that a
// file always gets the same estimate.
func hash[T string | []byte](value T) uint64 {
	h := uint64(14695981039346656037)
	for i := range len(value) {
		h = (h ^ uint64(value[i])) * 1099511628211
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
