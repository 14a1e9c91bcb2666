package types

import (
	"cmp"
	"hash/maphash"
)

// Compare returns -1, 0 or 1 as a sorts before, with or after b. Both are
// numbers, texts, dates or timestamps, or of one other kind; or NULL, which
// equals NULL and sorts last. An exact number meets a float as a float.
func Compare(a, b Value) int {
	if a.IsNull() || b.IsNull() {
		return compareNulls(a.IsNull(), b.IsNull())
	}
	return entries[a.kind].compare(a, b)
}

// Compare orders two values of type t, in its collation if it has one.
func (t Type) Compare(a, b Value) int {
	if t.Collation != nil && !a.IsNull() && !b.IsNull() {
		return t.Collation.Compare(a.s, b.s)
	}
	return Compare(a, b)
}

func compareNulls(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// Compare orders row i of v and row j of w as the type of v does.
func (v *Vector) Compare(i int, w *Vector, j int) int {
	switch {
	case v.IsNull(i) || w.IsNull(j):
		return compareNulls(v.IsNull(i), w.IsNull(j))
	case v.rep == RepInt && w.rep == RepInt && v.Type.Kind == w.Type.Kind && v.Type.Scale == w.Type.Scale:
		return cmp.Compare(v.Ints[i], w.Ints[j])
	case v.Type.Kind.IsText() && v.Type.Collation == nil:
		return CompareText(v.Strings[i], w.Strings[j])
	}
	return v.Type.Compare(v.Value(i), w.Value(j))
}

// Equal reports whether row i of v and row j of w are not distinct: equal, or
// both NULL.
func (v *Vector) Equal(i int, w *Vector, j int) bool { return v.Compare(i, w, j) == 0 }

// KeyCompatible reports whether equal values of the two types have equal keys
// and hashes, so that they can be joined or merged without a cast.
func KeyCompatible(a, b Type) bool {
	switch {
	case a.Kind.IsExact() && b.Kind.IsExact():
		return a.Scale == b.Scale && a.IsFree() == b.IsFree()
	case a.Kind.IsFloat() && b.Kind.IsFloat(), a.Kind.IsClock() && b.Kind.IsClock():
		return true
	case a.Kind.IsText() && b.Kind.IsText():
		return a.Collation == b.Collation
	case a.Kind == Array && b.Kind == Array:
		return KeyCompatible(a.Element(), b.Element())
	}
	return a.Kind == b.Kind
}

var hashSeed = maphash.MakeSeed()

const nullHash = 0x5bd1e9955bd1e995

// Hash mixes each row into the hash at its position; start with zeros, and call
// it for each column of a key. Rows that are Equal, in vectors of KeyCompatible
// types, hash alike. Hashes differ from process to process.
func (v *Vector) Hash(hashes []uint64) {
	if v.rep == RepInt && !v.MayHaveNulls() {
		for i, n := range v.Ints {
			hashes[i] = mix(hashes[i], uint64(n))
		}
		return
	}
	if v.rep == RepString && !v.MayHaveNulls() {
		for i, s := range v.Strings {
			hashes[i] = mix(hashes[i], hashText(s))
		}
		return
	}
	for i := range v.Len() {
		hashes[i] = mix(hashes[i], v.hashRow(i))
	}
}

func (v *Vector) hashRow(i int) uint64 {
	switch {
	case v.IsNull(i):
		return nullHash
	case v.rep == RepInt:
		return uint64(v.Ints[i])
	case v.rep == RepFloat:
		return orderedFloatBits(v.Floats[i])
	case v.rep == RepString:
		return hashText(v.Strings[i])
	}
	value := v.Values[i]
	if v.Type.IsFree() {
		value = value.TrimZeros(0)
	}
	if v.Type.Kind.IsDecimal() && !value.IsWide() {
		return uint64(value.n) // as in a vector that has not widened
	}
	return maphash.Bytes(hashSeed, appendKey(nil, v.Type, value))
}

// hashText takes a short text for a number, since mix follows.
func hashText(s string) uint64 {
	switch s = TrimBlanks(s); {
	case len(s) > 8:
		return maphash.String(hashSeed, s)
	case len(s) >= 4:
		return fourBytes(s)<<32 | fourBytes(s[len(s)-4:]) + uint64(len(s))
	case len(s) > 0:
		return uint64(s[0])<<24 | uint64(s[len(s)/2])<<16 | uint64(s[len(s)-1])<<8 | uint64(len(s))
	}
	return 0
}

func fourBytes(s string) uint64 {
	return uint64(s[3])<<24 | uint64(s[2])<<16 | uint64(s[1])<<8 | uint64(s[0])
}

// mix is the finaliser of SplitMix64, so that all bits of a hash are usable.
func mix(hash, x uint64) uint64 {
	x += hash*31 + 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
