package expr

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func arrayFunctions() []*Function {
	// bound is NULL for a dimension that the array lacks.
	bound := func(name string, of func(first, length int64) int64) *Function {
		return total(name, params(arrayType, intType), types.IntegerType, func(a values) types.Value {
			lengths, dimension := a[0].Dimensions(), a[1].Int()
			if dimension < 1 || dimension > int64(len(lengths)) {
				return types.Null
			}
			return types.NewInt(of(a[0].LowerBound(), int64(lengths[dimension-1])))
		})
	}
	shape := func(name string, result types.Type, of func(array types.Value) types.Value) *Function {
		return total(name, params(arrayType), result, func(a values) types.Value {
			if a[0].Len() == 0 {
				return types.Null
			}
			return of(a[0])
		})
	}
	toText := define("array_to_string", params(arrayType, textType, textType), textType, arrayToText).optional(1)
	fromText := define("string_to_array", threeTexts, arrayType, textToArray).optional(1)
	fill := define("array_fill", params(anyType, types.ArrayOf(intType)), anyType, fillArray).
		typed(func(args []Expr) types.Type { return types.ArrayOf(args[0].Type()) })
	toText.TakesNulls, fromText.TakesNulls, fill.TakesNulls = true, true, true
	return []*Function{
		bound("array_length", func(_, length int64) int64 { return length }),
		bound("array_lower", func(first, _ int64) int64 { return first }),
		bound("array_upper", func(first, length int64) int64 { return first + length - 1 }),
		shape("array_ndims", types.IntegerType, func(array types.Value) types.Value { return types.NewInt(int64(len(array.Dimensions()))) }),
		shape("array_dims", textType, func(array types.Value) types.Value {
			return types.NewText(types.FormatBounds(array.LowerBound(), array.Dimensions()))
		}),
		total("cardinality", params(arrayType), types.IntegerType, func(a values) types.Value { return types.NewInt(int64(a[0].Len())) }),
		define("trim_array", params(arrayType, intType), anyType, trimArray).typed(firstArgType),
		fill,
		expansion("array_cat", params(arrayType, arrayType), func(b *Builder, args []Expr) (Expr, error) {
			return b.concatArrays(args[0], args[1])
		}),
		expansion("array_append", params(arrayType, anyType), func(b *Builder, args []Expr) (Expr, error) {
			return b.addElement(args[0], args[1], false)
		}),
		expansion("array_prepend", params(anyType, arrayType), func(b *Builder, args []Expr) (Expr, error) {
			return b.addElement(args[1], args[0], true)
		}),
		toText,
		fromText,
	}
}

func trimArray(a values) (types.Value, error) {
	length, cut := int64(len(a[0].Unstack())), a[1].Int()
	if cut < 0 || cut > length {
		return types.Null, sqlerr.New(sqlerr.ArraySubscriptError, "trim_array can take away 0 to %d elements, not %d", length, cut)
	}
	return sliceOf(a[0], values{types.NewInt(-openEnd), types.NewInt(a[0].LowerBound() + length - cut - 1)})
}

// fillArray takes an element and the lengths of the dimensions.
func fillArray(a values) (types.Value, error) {
	switch {
	case a[1].IsNull() || slices.ContainsFunc(a[1].Elements(), types.Value.IsNull):
		return types.Null, sqlerr.New(sqlerr.NullNotAllowed, "the dimensions of array_fill cannot be NULL")
	case a[0].Kind() == types.Array:
		return types.Null, errArrayElement
	case a[1].Len() > types.MaxDimensions:
		return types.Null, types.ErrDeepArray
	}
	var lengths []int
	count := int64(min(a[1].Len(), 1))
	for _, length := range a[1].Elements() {
		n := length.Int()
		if !length.Kind().IsInteger() {
			return types.Null, badArgument("the dimensions of array_fill must be integers")
		}
		if n < 0 || n > types.MaxElements || n*count > types.MaxElements {
			return types.Null, types.ErrLongArray
		}
		lengths, count = append(lengths, int(n)), n*count
	}
	if err := checkTextSize(count * int64(a[0].Size())); err != nil {
		return types.Null, err
	}
	return types.NewShapedArray(lengths, slices.Repeat(a[:1], int(count))), nil
}

var errArrayElement = sqlerr.New(sqlerr.DatatypeMismatch, "an array cannot be an element of an array")

// stackArrays counts NULL as an empty array.
var stackArrays = define("array", nil, anyType, func(a values) (types.Value, error) { return types.Stack(a) }).ofAnyValues()

// Stack returns ARRAY[[...], ...], which has one dimension more than its items.
func (b *Builder) Stack(items ...Expr) (Expr, error) {
	arrays, t, err := b.toCommonArrays(items...)
	if err != nil {
		return nil, err
	}
	return b.fold(&Call{stackArrays, arrays, t}), nil
}

func isArray(e Expr) bool { return e.Type().Kind == types.Array }

// toCommonArrays converts expressions to one array type, which is TEXT[] if none has a type.
func (b *Builder) toCommonArrays(exprs ...Expr) (_ []Expr, _ types.Type, err error) {
	if !slices.ContainsFunc(exprs, isArray) {
		if exprs[0], err = b.AsArray(exprs[0], textType); err != nil {
			return nil, anyType, err
		}
	}
	return b.toCommonType(exprs...)
}

var makeArray = define("array", nil, anyType, func(a values) (types.Value, error) {
	array := types.NewArray(a...)
	return array, checkTextSize(int64(array.Size()))
}).ofAnyValues()

// Array returns ARRAY[items...]. Items that have no common type become texts.
func (b *Builder) Array(items ...Expr) (Expr, error) {
	if b.Dialect.StrictArrays && slices.ContainsFunc(items, isArray) {
		return b.Stack(items...)
	}
	items, err := mapExprs(items, b.AsElement)
	if err != nil {
		return nil, err
	}
	t, err := commonTypeOf(items)
	if err != nil || t.Kind == types.Unknown || slices.ContainsFunc(items, func(e Expr) bool { return b.isOnlyText(e, t) }) {
		t = types.TextType
	} else if !t.Kind.IsInteger() {
		t = t.Unbounded() // so that each decimal keeps its own scale
	}
	elements, err := mapExprs(items, func(e Expr) (Expr, error) {
		if t.Kind.IsText() {
			return b.asText(e), nil
		}
		return b.Coerce(e, t)
	})
	if err != nil {
		return nil, err
	}
	return b.fold(&Call{makeArray, elements, types.ArrayOf(t)}), nil
}

// isOnlyText reports whether e is a string constant that spells neither an array
// nor a value of an element's type.
func (b *Builder) isOnlyText(e Expr, element types.Type) bool {
	c, known := e.(*Constant)
	if !known || !isUntyped(c) || spellsArray(c) {
		return false
	}
	_, err := b.inferBeside(c, element)
	return err != nil
}

func spellsArray(c *Constant) bool {
	return !c.Value.IsNull() && strings.HasPrefix(strings.TrimSpace(c.Value.Text()), "{")
}

// AsArray returns e if it is an array. A text, or what has no type yet, is read as
// an array of the given elements.
func (b *Builder) AsArray(e Expr, element types.Type) (Expr, error) {
	e = b.splitNested(e)
	switch kind := e.Type().Kind; {
	case kind == types.Array:
		return e, nil
	case element.Kind == types.Array:
		return nil, errArrayElement
	case kind == types.Unknown || kind.IsText():
		return b.Cast(e, types.ArrayOf(element))
	}
	return nil, sqlerr.New(sqlerr.DatatypeMismatch, "an array is needed, not %s", e.Type())
}

// joinArrays returns left || right, of which at least one is an array. The other
// is an element, unless it is an array too, is written as one, or can only be a text.
func (b *Builder) joinArrays(left, right Expr) (Expr, error) {
	isElement := func(e Expr) bool {
		if c, known := e.(*Constant); known && isUntyped(c) {
			return !c.Value.IsNull() && !spellsArray(c)
		}
		return !isUntyped(e) && e.Type().Kind != types.Array
	}
	array, other := left, right
	if left.Type().Kind != types.Array {
		array, other = right, left
	}
	if b.isOnlyText(other, array.Type().Element()) {
		return concatenation(b, []Expr{b.asText(left), b.asText(right)})
	}
	if !isElement(other) {
		return b.concatArrays(left, right)
	}
	return b.addElement(array, other, other == left)
}

var oneDimension = define("one_dimension", nil, anyType, func(a values) (types.Value, error) {
	if len(a[0].Dimensions()) > 1 {
		return types.Null, sqlerr.New(sqlerr.DataException, "an element can be added only to an array of one dimension")
	}
	return a[0], nil
})

func (b *Builder) addElement(array, element Expr, inFront bool) (Expr, error) {
	array, element, err := b.arrayAndElement(array, element)
	if err != nil {
		return nil, err
	}
	array = b.fold(&Call{oneDimension, []Expr{array}, array.Type()})
	single := b.fold(&Call{makeArray, []Expr{element}, array.Type()})
	if inFront {
		return b.concatArrays(single, array)
	}
	return b.concatArrays(array, single)
}

// arrayAndElement converts a value, and the elements of an array, to their common type.
func (b *Builder) arrayAndElement(array, element Expr) (_, _ Expr, err error) {
	if array, err = b.AsArray(array, b.Settle(element).Type().Unbounded()); err != nil {
		return nil, nil, err
	}
	t, ok := CommonType(array.Type().Element(), element.Type())
	if !ok || t.Kind == types.Array {
		return nil, nil, sqlerr.New(sqlerr.DatatypeMismatch, "%s is no element of %s", element.Type(), array.Type())
	}
	if !t.Kind.IsInteger() {
		t = t.Unbounded()
	}
	element, err = b.Coerce(element, t)
	return b.cast(array, types.ArrayOf(t), Lossless), element, err
}

var catArrays = define("||", nil, anyType, func(a values) (types.Value, error) {
	if a[0].IsNull() && a[1].IsNull() {
		return types.Null, nil
	}
	if a[0].Len()+a[1].Len() > types.MaxElements {
		return types.Null, types.ErrLongArray
	}
	if err := checkTextSize(int64(a[0].Size() + a[1].Size())); err != nil {
		return types.Null, err
	}
	left, right := len(a[0].Dimensions()), len(a[1].Dimensions())
	if max(left, right) < 2 {
		return types.NewArray(append(a[0].Elements(), a[1].Elements()...)...), nil
	}
	var parts values
	for _, array := range a {
		if n := len(array.Dimensions()); n > 0 && n < max(left, right) {
			parts = append(parts, array)
		} else {
			parts = append(parts, array.Unstack()...)
		}
	}
	return types.Stack(parts)
}).ofAnyValues()

func (b *Builder) concatArrays(left, right Expr) (Expr, error) {
	args, t, err := b.toCommonArrays(left, right)
	if err != nil {
		return nil, err
	}
	return b.fold(&Call{catArrays, args, t}), nil
}

// arrayToText joins the elements, and leaves out NULLs unless it is given a text for them.
func arrayToText(a values) (types.Value, error) {
	if a[0].IsNull() || a[1].IsNull() {
		return types.Null, nil
	}
	elements := a[0].Elements()
	for i, v := range elements {
		if v.IsNull() {
			elements[i] = argOr(a, 2, types.Null)
		} else {
			elements[i] = types.NewText(string(v.Type().AppendWireText(nil, v)))
		}
	}
	return joinValues(elements, a[1].Text())
}

func textToArray(a values) (types.Value, error) {
	elements, err := SplitText(nil, a)
	if a[0].IsNull() {
		return types.Null, nil
	}
	return types.NewArray(elements...), err
}

// SplitText splits a text at a separator, or between all characters if that is NULL.
// A third argument is the part that stands for NULL.
func SplitText(_ *Env, a []types.Value) ([]types.Value, error) {
	text, separator, null := a[0], a[1], argOr(a, 2, types.Null)
	var parts []string
	switch {
	case text.Text() == "":
	case !separator.IsNull() && separator.Text() == "":
		parts = []string{text.Text()}
	case strings.Count(text.Text(), separator.Text()) > types.MaxElements:
		return nil, types.ErrLongArray
	default:
		parts = strings.Split(text.Text(), separator.Text())
	}
	elements := make(values, len(parts))
	for i, part := range parts {
		if null.IsNull() || part != null.Text() {
			elements[i] = types.NewText(part)
		}
	}
	return elements, nil
}
