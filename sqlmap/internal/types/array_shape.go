package types

import (
	"encoding/binary"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// An array with several dimensions has the type of one with a single dimension.
// Its elements lie row by row, after the length of each dimension.

// MaxDimensions is PostgreSQL's limit.
const MaxDimensions = 6

// Errors about the dimensions of arrays.
var (
	ErrUnevenArray = sqlerr.New(sqlerr.ArraySubscriptError, "the arrays within an array must all have the same dimensions")
	ErrDeepArray   = sqlerr.New(sqlerr.ProgramLimitExceeded, "an array may have at most %d dimensions", MaxDimensions)
)

// NewShapedArray returns an array whose dimensions have the given lengths. Their
// product is the number of elements.
func NewShapedArray(lengths []int, elements []Value) Value {
	v := NewArray(elements...)
	if len(lengths) < 2 || len(elements) == 0 {
		return v
	}
	var shape []byte
	for _, length := range lengths {
		shape = binary.AppendVarint(shape, int64(length))
	}
	v.scale, v.s = int16(len(lengths)), string(shape)+v.s
	return v
}

// Dimensions returns the length of each dimension of an array. An empty array has none.
func (v Value) Dimensions() []int {
	switch {
	case v.n == 0:
		return nil
	case v.scale == 0:
		return []int{v.Len()}
	}
	d := decoder{rest: []byte(v.s[:min(len(v.s), MaxDimensions*binary.MaxVarintLen32)])}
	lengths := make([]int, v.scale)
	for i := range lengths {
		lengths[i] = int(d.int())
	}
	return lengths
}

// WithElements returns an array of the same shape with other elements.
func (v Value) WithElements(elements []Value) Value {
	return NewShapedArray(v.Dimensions(), elements).WithLowerBound(v.LowerBound())
}

// Stack returns an array that has one dimension more than the given ones.
func Stack(arrays []Value) (Value, error) {
	if len(arrays) == 0 {
		return NewArray(), nil
	}
	lengths := arrays[0].Dimensions()
	switch {
	case len(lengths) == MaxDimensions:
		return Null, ErrDeepArray
	case len(arrays)*arrays[0].Len() > MaxElements:
		return Null, ErrLongArray
	}
	var elements []Value
	for _, array := range arrays {
		if !slices.Equal(array.Dimensions(), lengths) {
			return Null, ErrUnevenArray
		}
		elements = append(elements, array.Elements()...)
	}
	return NewShapedArray(slices.Insert(lengths, 0, len(arrays)), elements), nil
}

// Unstack returns what an array has at each subscript of its first dimension:
// elements, or arrays with one dimension less.
func (v Value) Unstack() []Value {
	elements, lengths := v.Elements(), v.Dimensions()
	if len(lengths) < 2 {
		return elements
	}
	var arrays []Value
	for part := range slices.Chunk(elements, len(elements)/lengths[0]) {
		arrays = append(arrays, NewShapedArray(lengths[1:], part))
	}
	return arrays
}
