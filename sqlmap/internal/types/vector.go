package types

import (
	"slices"
	"unsafe"
)

// Rep says which slice of a Vector holds its values.
type Rep uint8

// The representations.
const (
	RepString Rep = iota // Strings: text, binary and the unknown type, as Value.Text
	RepInt               // Ints: booleans, integers, dates, times and narrow decimals, as Value.Int
	RepFloat             // Floats
	RepValue             // Values: free and widened decimals, and all other kinds
)

// Rep returns the representation with which a vector of type t starts. A
// vector of fixed-scale decimals starts as RepInt whatever the precision, and
// widens to RepValue when it receives a value that needs it; so ask the vector.
func (t Type) Rep() Rep {
	if t.IsFree() {
		return RepValue
	}
	return entries[t.Kind].rep
}

// Vector is a column of values of one type. Only the slice that Rep names is
// in use; loops may read it, write it and append to it directly. What that
// slice holds for a NULL row is arbitrary.
//
// Strings taken from a vector stay valid for good: the memory they point into
// is never reused. A Vector must not be copied.
type Vector struct {
	Type    Type
	Ints    []int64
	Floats  []float64
	Strings []string
	Values  []Value
	// Nulls marks the NULL rows. It may be shorter than the vector, and rows
	// past its end are not NULL; so it is empty in a vector without any.
	Nulls []bool

	rep   Rep
	arena []byte
}

// NewVector returns an empty vector.
func NewVector(t Type) *Vector { return &Vector{Type: t, rep: t.Rep()} }

// Init empties v and gives it the type t, keeping its memory.
func (v *Vector) Init(t Type) {
	v.Type = t
	v.Reset()
}

// Reset empties v, keeping its memory.
func (v *Vector) Reset() {
	v.Ints, v.Floats, v.Strings, v.Values = v.Ints[:0], v.Floats[:0], v.Strings[:0], v.Values[:0]
	v.Nulls = v.Nulls[:0]
	v.rep = v.Type.Rep()
}

// Rep returns the present representation.
func (v *Vector) Rep() Rep { return v.rep }

// Len returns the number of rows.
func (v *Vector) Len() int { return len(v.Ints) + len(v.Floats) + len(v.Strings) + len(v.Values) }

// Resize makes v n rows long. Added rows are not NULL, and hold arbitrary
// values until they are set.
func (v *Vector) Resize(n int) {
	switch v.rep {
	case RepInt:
		v.Ints = resized(v.Ints, n)
	case RepFloat:
		v.Floats = resized(v.Floats, n)
	case RepString:
		v.Strings = resized(v.Strings, n)
	default:
		v.Values = resized(v.Values, n)
	}
	v.Nulls = v.Nulls[:min(n, len(v.Nulls))]
}

func resized[T any](s []T, n int) []T {
	if n > cap(s) {
		s = slices.Grow(s, n-len(s))
	}
	return s[:n]
}

// MayHaveNulls reports false if no row is NULL.
func (v *Vector) MayHaveNulls() bool { return len(v.Nulls) > 0 }

// IsNull reports whether row i is NULL.
func (v *Vector) IsNull(i int) bool { return i < len(v.Nulls) && v.Nulls[i] }

// SetNull makes the existing row i NULL.
func (v *Vector) SetNull(i int) {
	if i >= len(v.Nulls) {
		v.extendNulls(i + 1)
	}
	v.Nulls[i] = true
}

func (v *Vector) extendNulls(n int) {
	if old := len(v.Nulls); n > old {
		v.Nulls = resized(v.Nulls, n)
		clear(v.Nulls[old:])
	}
}

// MergeNulls makes every row NULL that is NULL in src, which is no longer than v.
func (v *Vector) MergeNulls(src *Vector) {
	v.extendNulls(len(src.Nulls))
	for i, null := range src.Nulls {
		v.Nulls[i] = v.Nulls[i] || null
	}
}

// Value returns row i.
func (v *Vector) Value(i int) Value {
	if v.IsNull(i) {
		return Null
	}
	switch v.rep {
	case RepInt:
		return FromInt(v.Type, v.Ints[i])
	case RepFloat:
		value := NewFloat(v.Floats[i])
		value.kind = v.Type.Kind
		return value
	case RepString:
		if v.Type.Kind == Unknown {
			return NewText(v.Strings[i])
		}
		return Value{kind: v.Type.Kind, s: v.Strings[i]}
	}
	return v.Values[i]
}

// Set replaces row i. The value is NULL or one that v's type holds exactly,
// though a number may be of another numeric kind or scale.
func (v *Vector) Set(i int, value Value) {
	if value.IsNull() {
		v.SetNull(i)
		return
	}
	if i < len(v.Nulls) {
		v.Nulls[i] = false
	}
	if v.Type.Kind.IsExact() {
		if value.Scale() != v.Type.Scale && !v.Type.IsFree() {
			value, _ = value.Rescale(v.Type.Scale, HalfUp)
		}
		value.kind = v.Type.Kind
		if value.IsWide() {
			v.widen()
		}
	}
	switch v.rep {
	case RepInt:
		v.Ints[i] = value.n
	case RepFloat:
		v.Floats[i] = value.Float()
	case RepString:
		v.Strings[i] = value.s
	default:
		v.Values[i] = value
	}
}

func (v *Vector) widen() {
	if v.rep != RepInt {
		return
	}
	v.Values = resized(v.Values, len(v.Ints))
	for i, n := range v.Ints {
		v.Values[i] = FromInt(v.Type, n)
	}
	v.Ints, v.rep = v.Ints[:0], RepValue
}

// Append adds a row, under the conditions of Set.
func (v *Vector) Append(value Value) {
	n := v.Len()
	v.Resize(n + 1)
	v.Set(n, value)
}

// AppendNull adds a NULL.
func (v *Vector) AppendNull() { v.Append(Null) }

// AppendInt adds the row that Value.Int represents as n, also to a widened vector.
func (v *Vector) AppendInt(n int64) {
	if v.rep == RepInt {
		v.Ints = append(v.Ints, n)
	} else {
		v.Values = append(v.Values, FromInt(v.Type, n))
	}
}

// maxArena bounds the memory that one retained string can keep alive.
const maxArena = 8 << 10

// AppendBytes adds a copy of b to a RepString vector. Copies share blocks of
// memory, so that there is no allocation per row.
func (v *Vector) AppendBytes(b []byte) {
	if len(b) > cap(v.arena)-len(v.arena) {
		v.arena = make([]byte, 0, max(len(b), min(4*cap(v.arena), maxArena)))
	}
	start := len(v.arena)
	v.arena = append(v.arena, b...)
	v.Strings = append(v.Strings, unsafe.String(unsafe.SliceData(v.arena[start:]), len(b)))
}

// AppendRepeated adds n rows of one value, under the conditions of Set.
func (v *Vector) AppendRepeated(value Value, n int) {
	if n == 0 {
		return
	}
	first := v.Len()
	v.Resize(first + n)
	v.Set(first, value)
	switch {
	case value.IsNull():
		v.extendNulls(first + n)
		repeatFirst(v.Nulls[first:])
	case v.rep == RepInt:
		repeatFirst(v.Ints[first:])
	case v.rep == RepFloat:
		repeatFirst(v.Floats[first:])
	case v.rep == RepString:
		repeatFirst(v.Strings[first:])
	default:
		repeatFirst(v.Values[first:])
	}
}

func repeatFirst[T any](s []T) {
	for done := 1; done < len(s); done *= 2 {
		copy(s[done:], s[:done])
	}
}

// SameRep reports whether equal cells of v and w mean equal values, so that
// they can be copied and compared as they are.
func (v *Vector) SameRep(w *Vector) bool {
	return v.rep == w.rep && v.Type.Scale == w.Type.Scale && v.Type.IsFree() == w.Type.IsFree()
}

// AppendRow adds row i of src. Here and in the other methods that copy, src is
// another vector, whose values meet the conditions of Set.
func (v *Vector) AppendRow(src *Vector, i int) { v.AppendRange(src, i, i+1) }

// AppendVector adds all rows of src.
func (v *Vector) AppendVector(src *Vector) { v.AppendRange(src, 0, src.Len()) }

// AppendRange adds the rows of src from start up to, but not including, end.
func (v *Vector) AppendRange(src *Vector, start, end int) {
	if !v.SameRep(src) {
		for i := start; i < end; i++ {
			v.Append(src.Value(i))
		}
		return
	}
	if start < len(src.Nulls) {
		v.extendNulls(v.Len())
		v.Nulls = append(v.Nulls, src.Nulls[start:min(end, len(src.Nulls))]...)
	}
	switch v.rep {
	case RepInt:
		v.Ints = append(v.Ints, src.Ints[start:end]...)
	case RepFloat:
		v.Floats = append(v.Floats, src.Floats[start:end]...)
	case RepString:
		v.Strings = append(v.Strings, src.Strings[start:end]...)
	default:
		v.Values = append(v.Values, src.Values[start:end]...)
	}
}

// Gather adds the listed rows of src, in the order given. A negative number
// adds a NULL, as an outer join needs.
func (v *Vector) Gather(src *Vector, rows []int32) {
	first := v.Len()
	v.Resize(first + len(rows))
	var missing bool
	switch {
	case !v.SameRep(src):
		for i, row := range rows {
			if row < 0 {
				missing = true
			} else {
				v.Set(first+i, src.Value(int(row)))
			}
		}
	case v.rep == RepInt:
		missing = gather(v.Ints[first:], src.Ints, rows)
	case v.rep == RepFloat:
		missing = gather(v.Floats[first:], src.Floats, rows)
	case v.rep == RepString:
		missing = gather(v.Strings[first:], src.Strings, rows)
	default:
		missing = gather(v.Values[first:], src.Values, rows)
	}
	if missing || src.MayHaveNulls() {
		v.extendNulls(first + len(rows))
		for i, row := range rows {
			v.Nulls[first+i] = row < 0 || src.IsNull(int(row))
		}
	}
}

func gather[T any](dst, src []T, rows []int32) (missing bool) {
	for i, row := range rows {
		if row < 0 {
			missing = true
		} else {
			dst[i] = src[row]
		}
	}
	return missing
}

// Keep drops all but the listed rows, which are in strictly ascending order.
func (v *Vector) Keep(rows []int32) {
	if v.MayHaveNulls() {
		v.extendNulls(v.Len())
		gather(v.Nulls, v.Nulls, rows)
	}
	switch v.rep {
	case RepInt:
		gather(v.Ints, v.Ints, rows)
	case RepFloat:
		gather(v.Floats, v.Floats, rows)
	case RepString:
		gather(v.Strings, v.Strings, rows)
	default:
		gather(v.Values, v.Values, rows)
	}
	v.Resize(len(rows))
}

// Size returns about how many bytes of memory the rows take. It visits every
// row of a text vector, so add up the sizes of batches as they arrive.
func (v *Vector) Size() int {
	size := 8*(len(v.Ints)+len(v.Floats)) + len(v.Nulls)
	for _, s := range v.Strings {
		size += int(unsafe.Sizeof(s)) + len(s)
	}
	for _, value := range v.Values {
		size += value.Size()
	}
	return size
}
