package exec

import (
	"iter"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// ValueIndex finds the places of a value among many. It counts towards the memory
// of a run, and serves one goroutine.
type ValueIndex struct {
	values *types.Vector
	index  keyIndex
	finder keyFinder
	wanted []*types.Vector
	memory reservation
}

// NewValueIndex returns an empty index for values of one type, in which those of
// a KeyCompatible one are looked up. The caller must Release it.
func NewValueIndex(run *Run, stored, wanted types.Type) *ValueIndex {
	return &ValueIndex{values: types.NewVector(stored), wanted: []*types.Vector{types.NewVector(wanted)}, memory: reservation{run: run}}
}

// Add appends values, and reports whether the run has the memory for them.
func (x *ValueIndex) Add(v *types.Vector) (fits bool) {
	x.values.AppendVector(v)
	x.memory.grow(v.Size() + indexBytes*v.Len())
	return !x.memory.exceeded()
}

// Finish follows the last Add. It returns the number of different values.
func (x *ValueIndex) Finish() int {
	x.index.build([]*types.Vector{x.values}, x.values.Len())
	return len(x.index.firsts)
}

// Places gives the positions of a value in ascending order. NULL has none.
func (x *ValueIndex) Places(value types.Value) iter.Seq[int32] {
	x.wanted[0].Reset()
	x.wanted[0].Append(value)
	first := x.finder.find(&x.index, x.wanted, 1)[0]
	return func(yield func(int32) bool) {
		row := first
		for row != noRow && yield(row) {
			row = x.index.next[row]
		}
	}
}

// Release gives the memory back to the run.
func (x *ValueIndex) Release() { x.memory.release() }
