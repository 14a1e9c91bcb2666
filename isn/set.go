package isn

import (
	"bytes"
	"fmt"
	"iter"
	"unsafe"

	"github.com/RoaringBitmap/roaring/v2"
)

// Set is a set of ISNs, kept as a Roaring bitmap. The zero Set is empty and
// ready to use. Any number of goroutines may read a set that none changes.
type Set struct {
	bits roaring.Bitmap
}

// NewSet returns the set of the given ISNs. Ascending order is the fastest.
func NewSet(isns ...ISN) *Set {
	s := new(Set)
	s.AddMany(isns)
	return s
}

// Intersection returns a new set of the ISNs that are in both a and b.
func Intersection(a, b *Set) *Set { return &Set{*roaring.And(&a.bits, &b.bits)} }

// Difference returns a new set of the ISNs that are in a but not in b.
func Difference(a, b *Set) *Set { return &Set{*roaring.AndNot(&a.bits, &b.bits)} }

// Add puts n in the set.
func (s *Set) Add(n ISN) { s.bits.Add(uint32(n)) }

// AddMany puts the ISNs in the set. Ascending order is the fastest.
func (s *Set) AddMany(isns []ISN) { s.bits.AddMany(asUint32s(isns)) }

// AddRange puts the ISNs from first to last, inclusive, in the set.
func (s *Set) AddRange(first, last ISN) { s.bits.AddRange(uint64(first), uint64(last)+1) }

// Remove takes n out of the set.
func (s *Set) Remove(n ISN) { s.bits.Remove(uint32(n)) }

// RemoveRange takes the ISNs from first to last, inclusive, out of the set.
func (s *Set) RemoveRange(first, last ISN) { s.bits.RemoveRange(uint64(first), uint64(last)+1) }

// And removes the ISNs that are not in other.
func (s *Set) And(other *Set) { s.bits.And(&other.bits) }

// Or adds the ISNs of other.
func (s *Set) Or(other *Set) { s.bits.Or(&other.bits) }

// AndNot removes the ISNs of other.
func (s *Set) AndNot(other *Set) { s.bits.AndNot(&other.bits) }

// Clone returns an independent copy.
func (s *Set) Clone() *Set { return &Set{*s.bits.Clone()} }

// Contains reports whether n is in the set.
func (s *Set) Contains(n ISN) bool { return s.bits.Contains(uint32(n)) }

// Len returns the number of ISNs.
func (s *Set) Len() int { return int(s.bits.GetCardinality()) }

// IntersectionLen returns the number of ISNs that are also in other.
func (s *Set) IntersectionLen(other *Set) int { return int(s.bits.AndCardinality(&other.bits)) }

// IsEmpty reports whether the set has no ISN.
func (s *Set) IsEmpty() bool { return s.bits.IsEmpty() }

// Equal reports whether both sets hold the same ISNs.
func (s *Set) Equal(other *Set) bool { return s.bits.Equals(&other.bits) }

// Min returns the lowest ISN, or 0 if the set is empty.
func (s *Set) Min() ISN {
	if s.IsEmpty() {
		return 0
	}
	return ISN(s.bits.Minimum())
}

// Max returns the highest ISN, or 0 if the set is empty.
func (s *Set) Max() ISN {
	if s.IsEmpty() {
		return 0
	}
	return ISN(s.bits.Maximum())
}

// Rank returns the number of ISNs up to and including n.
func (s *Set) Rank(n ISN) int { return int(s.bits.Rank(uint32(n))) }

// After returns the lowest ISN above n, or 0 if there is none.
func (s *Set) After(n ISN) ISN {
	return ISN(max(s.bits.NextValue(uint32(min(n, Max))+1), 0))
}

// All yields the ISNs in ascending order. The set must not change meanwhile.
func (s *Set) All() iter.Seq[ISN] { return s.From(0) }

// From yields the ISNs from first on, in ascending order.
func (s *Set) From(first ISN) iter.Seq[ISN] {
	return func(yield func(ISN) bool) {
		var it roaring.IntIterator
		it.Initialize(&s.bits)
		it.AdvanceIfNeeded(uint32(first))
		for it.HasNext() && yield(ISN(it.Next())) {
		}
	}
}

// Backward yields the ISNs in descending order.
func (s *Set) Backward() iter.Seq[ISN] {
	return func(yield func(ISN) bool) {
		for it := s.bits.ReverseIterator(); it.HasNext() && yield(ISN(it.Next())); {
		}
	}
}

// AppendTo appends the ISNs to dst in ascending order.
func (s *Set) AppendTo(dst []ISN) []ISN {
	start := len(dst)
	dst = append(dst, make([]ISN, s.Len())...)
	s.bits.ManyIterator().NextMany(asUint32s(dst[start:]))
	return dst
}

// String lists the ISNs in braces, cutting a long list short.
func (s *Set) String() string { return s.bits.String() }

// MarshalBinary returns the set in Roaring's portable format. It compacts the
// set first, and so counts as a change.
func (s *Set) MarshalBinary() ([]byte, error) { return s.AppendBinary(nil) }

// AppendBinary appends what MarshalBinary returns.
func (s *Set) AppendBinary(dst []byte) ([]byte, error) {
	s.bits.RunOptimize()
	buffer := bytes.NewBuffer(dst)
	_, err := s.bits.WriteTo(buffer)
	return buffer.Bytes(), err
}

// UnmarshalBinary replaces the set by the one that MarshalBinary wrote.
func (s *Set) UnmarshalBinary(data []byte) error {
	var bits roaring.Bitmap
	err := bits.UnmarshalBinary(data)
	if err == nil {
		err = bits.Validate()
	}
	if err != nil {
		return fmt.Errorf("not an ISN set: %w", err)
	}
	s.bits = bits
	return nil
}

// ViewSet returns the set that MarshalBinary wrote, without copying or
// validating it. The data must be trusted and must never change; the set may.
func ViewSet(data []byte) (*Set, error) {
	s := new(Set)
	if _, err := s.bits.FromUnsafeBytes(data); err != nil {
		return nil, fmt.Errorf("not an ISN set: %w", err)
	}
	return s, nil
}

// asUint32s views the same memory under the type that Roaring takes.
func asUint32s(isns []ISN) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.SliceData(isns)), len(isns))
}
