package types

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// An array is a list of values of one type, any of which may be NULL. Its subscripts
// start at 1, except in a vector: PostgreSQL's catalog has lists of numbers that
// start at 0, and are written with blanks between them.
//
// Go programs and exports get an array as text.
func arrayEntry() entry {
	return entry{
		name:       "ARRAY",
		rep:        RepValue,
		parse:      parseArray,
		format:     formatArray,
		compare:    compareArrays,
		key:        appendArrayKey,
		outward:    Text,
		wireText:   appendArrayText,
		wireBinary: appendArrayBinary,
	}
}

// MaxElements bounds an array that is made from a text or from other arrays.
const MaxElements = 8_000_000

// ErrLongArray refuses an array with more.
var ErrLongArray = sqlerr.New(sqlerr.ProgramLimitExceeded, "an array may have at most %d elements", MaxElements)

// ErrOtherLowerBound refuses an array whose subscripts start elsewhere.
var ErrOtherLowerBound = sqlerr.New(sqlerr.FeatureNotSupported, "the subscripts of an array must start at 1")

// ArrayOf returns the type of arrays of t, which is no array itself. The unknown
// type gives the type that stands for any array among a function's parameters.
func ArrayOf(t Type) Type {
	t.Kind, t.element, t.Collation = Array, t.Kind, nil
	return t
}

// Element returns the type of the elements of an array.
func (t Type) Element() Type {
	t.Kind, t.element = t.element, Unknown
	t.alias = t.alias.ofElements()
	return t
}

// NewArray returns an array. Each element is NULL or has the array's element
// type, with its scale.
func NewArray(elements ...Value) Value {
	var encoded []byte
	for _, v := range elements {
		encoded = v.AppendIdentity(encoded)
	}
	return Value{kind: Array, extra: 1, n: int64(len(elements)), s: string(encoded)}
}

// Len returns the number of elements of an array.
func (v Value) Len() int { return int(v.n) }

// LowerBound returns the subscript of the first element of an array.
func (v Value) LowerBound() int64 { return int64(v.extra) }

// WithLowerBound returns an array whose subscripts start at 0 or at 1.
func (v Value) WithLowerBound(first int64) Value {
	v.extra = int32(first)
	return v
}

// Elements returns the elements of an array in a new slice, row by row. NULL has none.
func (v Value) Elements() []Value {
	elements, d := make([]Value, v.n), v.elementDecoder()
	for i := range elements {
		elements[i] = d.value()
	}
	return elements
}

// Element returns one of the Elements.
func (v Value) Element(at int) (element Value) {
	d := v.elementDecoder()
	for range at + 1 {
		element = d.value()
	}
	return element
}

// elementDecoder returns a decoder that is past the lengths of the dimensions.
func (v Value) elementDecoder() decoder {
	d := decoder{rest: []byte(v.s)}
	for range v.scale {
		d.int()
	}
	return d
}

// compareArrays goes by the elements, and then by the dimensions.
func compareArrays(a, b Value) int {
	if c := slices.CompareFunc(a.Elements(), b.Elements(), Compare); c != 0 {
		return c
	}
	return cmp.Or(cmp.Compare(a.scale, b.scale), slices.Compare(a.Dimensions(), b.Dimensions()))
}

// elementKind returns the kind of an array's elements, as far as they tell it.
func (v Value) elementKind() Kind {
	kind := Unknown
	for _, element := range v.Elements() {
		kind = cmp.Or(kind, element.kind)
	}
	return cmp.Or(kind, Text)
}

// appendArrayKey ends the keys of the elements with a byte that is below them all.
func appendArrayKey(dst []byte, t Type, v Value) []byte {
	dst = append(dst, keyZero)
	for _, element := range v.Elements() {
		if element.IsNull() {
			dst = append(dst, keyNullLast)
		} else {
			dst = appendKey(dst, t.Element(), element)
		}
	}
	dst = append(dst, keyNullFirst, byte(v.scale))
	for _, length := range v.Dimensions()[:v.scale] {
		dst = appendIntKey(dst, int64(length))
	}
	return dst
}
