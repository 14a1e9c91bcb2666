package types

import (
	"encoding/binary"
	"math/bits"
)

// Order is the direction of one sort key. The zero Order is ascending with
// NULLs last, and serves keys that are only tested for equality.
type Order struct {
	Descending bool
	NullsFirst bool // whatever the direction
}

// Compare orders row i of v and row j of w.
func (o Order) Compare(v *Vector, i int, w *Vector, j int) int {
	c := v.Compare(i, w, j)
	reverse := o.Descending
	if v.IsNull(i) || w.IsNull(j) {
		reverse = o.NullsFirst
	}
	if reverse {
		return -c
	}
	return c
}

// The first byte of a key is one of these, or lies between the two for NULL.
const (
	keyNullFirst = 0x00
	keyWideLow   = 0x76 // a coefficient below the int64 range
	keyZero      = 0x80
	keyWideHigh  = 0x89
	keyNaN       = 0x8a
	keyNullLast  = 0xff
)

// AppendKey appends the key of row i. Keys of KeyCompatible types compare as
// bytes the way o.Compare compares their values, and none is a prefix of
// another, so the keys of several columns can be concatenated.
func (v *Vector) AppendKey(dst []byte, i int, o Order) []byte {
	if v.IsNull(i) {
		if o.NullsFirst {
			return append(dst, keyNullFirst)
		}
		return append(dst, keyNullLast)
	}
	start := len(dst)
	switch {
	case v.rep == RepInt:
		dst = appendIntKey(dst, v.Ints[i])
	case v.Type.Kind.IsText() && v.Type.Collation == nil:
		dst = appendTextKey(dst, v.Strings[i])
	default:
		dst = appendKey(dst, v.Type, v.Value(i))
	}
	if o.Descending {
		invert(dst[start:])
	}
	return dst
}

// appendKey appends the ascending key of a value of type t that is not NULL.
func appendKey(dst []byte, t Type, v Value) []byte {
	switch e := &entries[t.Kind]; {
	case e.key != nil:
		return e.key(dst, t, v)
	case e.rep == RepFloat:
		return binary.BigEndian.AppendUint64(append(dst, keyZero), orderedFloatBits(v.Float()))
	}
	return appendIntKey(dst, v.n)
}

// StartsPast reports whether the first bytes of a text show that its key is
// above another, without making the key. If it reports false, nothing is known.
func (v *Vector) StartsPast(i int, o Order, key []byte) bool {
	if !v.Type.Kind.IsText() || v.Type.Collation != nil || v.IsNull(i) {
		return false
	}
	var flip byte
	if o.Descending {
		flip = 0xFF
	}
	if key[0] != keyZero^flip {
		return false
	}
	for n, text := 0, v.Strings[i]; n < len(text) && n+1 < len(key) && text[n] != ' '; n++ {
		if own := text[n] ^ flip; own != key[n+1] {
			return own > key[n+1]
		}
	}
	return false
}

// AppendRowKey appends the key of row i of the columns, for tests of equality.
func AppendRowKey(dst []byte, columns []*Vector, i int) []byte {
	for _, col := range columns {
		dst = col.AppendKey(dst, i, Order{})
	}
	return dst
}

func invert(b []byte) {
	for i := range b {
		b[i] = ^b[i]
	}
}

// appendIntKey writes the significant bytes of n after a byte that grows with
// their number for positive n and shrinks with it for negative n.
func appendIntKey(dst []byte, n int64) []byte {
	size := (bits.Len64(uint64(n^n>>63)) + 7) / 8
	if n < 0 {
		dst = append(dst, byte(keyZero-1-size))
	} else {
		dst = append(dst, byte(keyZero+size))
	}
	for shift := 8 * (size - 1); shift >= 0; shift -= 8 {
		dst = append(dst, byte(n>>shift))
	}
	return dst
}
