package expr

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file reads and replaces the parts of an array that subscripts name.

// Bounds is one dimension of a slice. An end that is nil is that of the array.
type Bounds struct{ Low, High Expr }

// openEnd stands for an end that is left out. No subscript that is written reaches it.
const openEnd = 1 << 62

// subscripts converts the operands in brackets, which round as a cast does.
func (b *Builder) subscripts(written []Expr) ([]Expr, error) {
	return mapExprs(written, func(e Expr) (Expr, error) {
		if t := e.Type(); t.Kind != types.Unknown && !t.Kind.IsNumber() {
			return nil, sqlerr.New(sqlerr.DatatypeMismatch, "a subscript must be an integer, not %s", t)
		}
		return b.Cast(e, intType)
	})
}

// ends lists the low and the high end of each dimension.
func (b *Builder) ends(bounds []Bounds) ([]Expr, error) {
	var ends []Expr
	for _, pair := range bounds {
		if pair.Low == nil {
			pair.Low = NewConstant(types.NewInt(-openEnd))
		}
		if pair.High == nil {
			pair.High = NewConstant(types.NewInt(openEnd))
		}
		ends = append(ends, pair.Low, pair.High)
	}
	return b.subscripts(ends)
}

// offsetOf returns the position among an array's elements that subscripts name, or -1.
func offsetOf(array types.Value, subscripts values) int {
	lengths := array.Dimensions()
	if len(lengths) != len(subscripts) {
		return -1
	}
	offset := 0
	for i, length := range lengths {
		at := clamped(subscripts[i]) - array.LowerBound()
		if at < 0 || at >= int64(length) {
			return -1
		}
		offset = offset*length + int(at)
	}
	return offset
}

var arrayElement = total("subscript", nil, anyType, func(a values) types.Value {
	at := offsetOf(a[0], a[1:])
	if at < 0 {
		return types.Null
	}
	return a[0].Element(at)
})

// Subscript returns array[i][j]..., which is NULL where the array has no element.
func (b *Builder) Subscript(array Expr, written ...Expr) (Expr, error) {
	subscripts, err := b.subscripts(written)
	if err != nil {
		return nil, err
	}
	return b.fold(&Call{arrayElement, slices.Insert(subscripts, 0, array), array.Type().Element()}), nil
}

var arraySlice = define("slice", nil, anyType, func(a values) (types.Value, error) {
	if len(a[1:]) > 2*len(a[0].Dimensions()) {
		return types.NewArray(), nil
	}
	return sliceOf(a[0], a[1:])
})

func sliceOf(array types.Value, ends values) (types.Value, error) {
	parts, first := array.Unstack(), array.LowerBound()
	low, high := max(ends[0].Int(), first)-first, min(ends[1].Int(), first+int64(len(parts))-1)
	if high < first+low {
		return types.NewArray(), nil
	}
	parts = parts[low : high-first+1]
	if len(array.Dimensions()) == 1 {
		return types.NewArray(parts...), nil
	}
	for i := 0; i < len(parts) && len(ends) > 2; i++ {
		var err error
		if parts[i], err = sliceOf(parts[i], ends[2:]); err != nil {
			return types.Null, err
		}
	}
	return types.Stack(parts)
}

// Slice returns array[low:high]..., whose subscripts start at 1.
func (b *Builder) Slice(array Expr, bounds []Bounds) (Expr, error) {
	ends, err := b.ends(bounds)
	if err != nil {
		return nil, err
	}
	return b.fold(&Call{arraySlice, slices.Insert(ends, 0, array), types.ArrayOf(array.Type().Element())}), nil
}

var (
	errNullSubscript = sqlerr.New(sqlerr.NullNotAllowed, "a subscript that is assigned to cannot be NULL")
	errOtherBound    = sqlerr.New(sqlerr.FeatureNotSupported, "the assignment would make an array that does not start at subscript 1")
	errNoElement     = sqlerr.New(sqlerr.ArraySubscriptError, "an array with several dimensions has no element there, and cannot grow")
)

// overwrite puts elements into an array of one dimension from a subscript on. Any gap gets NULLs.
func overwrite(array types.Value, from int64, elements values) (types.Value, error) {
	switch {
	case from < 1, from > 1 && array.Len() == 0, array.Len() > 0 && array.LowerBound() != 1:
		return types.Null, errOtherBound
	case from > int64(types.MaxElements-len(elements)):
		return types.Null, types.ErrLongArray
	}
	all := array.Elements()
	all = append(all, make(values, max(0, int(from)-1+len(elements)-len(all)))...)
	copy(all[from-1:], elements)
	return types.NewArray(all...), nil
}

// withElement takes an array, an element and subscripts.
var withElement = define("with_element", nil, anyType, func(a values) (types.Value, error) {
	array, subscripts := a[0], a[2:]
	switch {
	case slices.ContainsFunc(subscripts, types.Value.IsNull):
		return types.Null, errNullSubscript
	case len(subscripts) == 1 && len(array.Dimensions()) <= 1:
		return overwrite(array, subscripts[0].Int(), a[1:2])
	}
	at := offsetOf(array, subscripts)
	if at < 0 {
		return types.Null, errNoElement
	}
	elements := array.Elements()
	elements[at] = a[1]
	return array.WithElements(elements), nil
}).ofAnyValues()

// WithElement returns an array after the assignment array[i][j]... = element.
func (b *Builder) WithElement(array, element Expr, written ...Expr) (Expr, error) {
	subscripts, err := b.subscripts(written)
	if err != nil {
		return nil, err
	}
	if array, element, err = b.arrayAndElement(array, element); err != nil {
		return nil, err
	}
	return b.fold(&Call{withElement, slices.Insert(subscripts, 0, array, element), array.Type()}), nil
}

// withSlice takes an array, the new elements and the two ends.
var withSlice = define("with_slice", nil, anyType, func(a values) (types.Value, error) {
	array, source, low, high := a[0], a[1], a[2].Int(), a[3].Int()
	if low == -openEnd {
		low = 1
	}
	if high == openEnd {
		high = int64(array.Len())
	}
	switch {
	case a[2].IsNull() || a[3].IsNull():
		return types.Null, errNullSubscript
	case source.IsNull():
		return array, nil
	case len(array.Dimensions()) > 1:
		return types.Null, errSliceAssignment
	case low < 1:
		return types.Null, errOtherBound
	case high < low:
		return types.Null, sqlerr.New(sqlerr.ArraySubscriptError, "the slice ends before it starts")
	case high-low >= int64(source.Len()):
		return types.Null, sqlerr.New(sqlerr.ArraySubscriptError, "%d elements are too few for the slice [%d:%d]", source.Len(), low, high)
	}
	return overwrite(array, low, source.Elements()[:high-low+1])
}).ofAnyValues()

var errSliceAssignment = sqlerr.New(sqlerr.FeatureNotSupported, "a slice can be assigned only in an array of one dimension")

// WithSlice returns an array after the assignment array[low:high] = source.
func (b *Builder) WithSlice(array, source Expr, bounds []Bounds) (Expr, error) {
	if len(bounds) > 1 {
		return nil, errSliceAssignment
	}
	ends, err := b.ends(bounds)
	if err != nil {
		return nil, err
	}
	arrays, t, err := b.toCommonArrays(array, source)
	if err != nil {
		return nil, err
	}
	return b.fold(&Call{withSlice, append(arrays, ends...), t}), nil
}
