package types

import (
	"encoding/binary"
	"errors"
	"math"
)

// ErrBadEncoding is returned for bytes that Batch.Encode did not write.
var ErrBadEncoding = errors.New("encoded batch is damaged")

// Encode appends b to dst, for a temporary file of this process. The form is
// the number of rows, then for each column its representation, its Nulls and
// its cells that are not NULL; types are not recorded.
func (b *Batch) Encode(dst []byte) []byte {
	dst = binary.AppendVarint(dst, int64(b.Len))
	for _, v := range b.Cols {
		dst = binary.AppendVarint(dst, int64(v.rep))
		dst = binary.AppendVarint(dst, int64(len(v.Nulls)))
		for _, null := range v.Nulls {
			dst = append(dst, byte(NewBool(null).n))
		}
		for i := range b.Len {
			if !v.IsNull(i) {
				dst = v.encodeCell(dst, i)
			}
		}
	}
	return dst
}

func (v *Vector) encodeCell(dst []byte, i int) []byte {
	switch v.rep {
	case RepInt:
		return binary.AppendVarint(dst, v.Ints[i])
	case RepFloat:
		return binary.AppendVarint(dst, int64(math.Float64bits(v.Floats[i])))
	case RepString:
		return appendCounted(dst, v.Strings[i])
	}
	return v.Values[i].AppendIdentity(dst)
}

// AppendIdentity appends bytes that differ for any two values that can be told
// apart, even if they compare equal, as 1.0 and 1.00 do.
func (v Value) AppendIdentity(dst []byte) []byte {
	for _, n := range [...]int64{int64(v.kind), NewBool(v.nan).n, int64(v.scale), int64(v.extra), v.n} {
		dst = binary.AppendVarint(dst, n)
	}
	return appendCounted(dst, v.s)
}

func appendCounted(dst []byte, s string) []byte {
	return append(binary.AppendVarint(dst, int64(len(s))), s...)
}

// Decode replaces the rows of b with those that a batch of the same types
// encoded at the start of src, and returns the rest of src. It keeps no
// reference to src.
func (b *Batch) Decode(src []byte) (rest []byte, err error) {
	b.Reset()
	d := decoder{rest: src}
	b.Len = int(d.int())
	for _, v := range b.Cols {
		d.vector(v, b.Len)
	}
	if d.failed || b.Len < 0 {
		b.Reset()
		return nil, ErrBadEncoding
	}
	return d.rest, nil
}

type decoder struct {
	rest   []byte
	failed bool
}

func (d *decoder) int() int64 {
	n, size := binary.Varint(d.rest)
	if size <= 0 {
		d.failed = true
		return 0
	}
	d.rest = d.rest[size:]
	return n
}

func (d *decoder) counted() []byte {
	n := d.int()
	if n < 0 || n > int64(len(d.rest)) {
		d.failed = true
		return nil
	}
	b := d.rest[:n]
	d.rest = d.rest[n:]
	return b
}

func (d *decoder) vector(v *Vector, rows int) {
	rep := Rep(d.int())
	if rep == RepValue && v.Type.Kind.IsDecimal() {
		v.widen()
	}
	nulls := d.counted()
	d.failed = d.failed || rep != v.rep || len(nulls) > rows
	for i := 0; i < rows && !d.failed; i++ {
		switch {
		case i < len(nulls) && nulls[i] != 0:
			v.AppendNull()
		case rep == RepInt:
			v.Ints = append(v.Ints, d.int())
		case rep == RepFloat:
			v.Floats = append(v.Floats, math.Float64frombits(uint64(d.int())))
		case rep == RepString:
			v.AppendBytes(d.counted())
		default:
			v.Values = append(v.Values, d.value())
		}
	}
}

// value reads what AppendIdentity wrote.
func (d *decoder) value() Value {
	v := Value{kind: Kind(d.int()), nan: d.int() != 0, scale: int16(d.int()), extra: int32(d.int()), n: d.int(), s: string(d.counted())}
	d.failed = d.failed || v.kind >= kindCount
	return v
}
