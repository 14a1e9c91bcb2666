package expr

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func arrayFunctions() []*Function {
	// bound is NULL for an array without elements, and for any dimension but the first.
	bound := func(name string, of func(array types.Value) int64) *Function {
		return total(name, params(arrayType, intType), types.IntegerType, func(a values) types.Value {
			if a[0].Len() == 0 || a[1].Int() != 1 {
				return types.Null
			}
			return types.NewInt(of(a[0]))
		})
	}
	toText := define("array_to_string", params(arrayType, textType, textType), textType, arrayToText).optional(1)
	fromText := define("string_to_array", threeTexts, arrayType, textToArray).optional(1)
	toText.TakesNulls, fromText.TakesNulls = true, true
	return []*Function{
		bound("array_length", func(array types.Value) int64 { return int64(array.Len()) }),
		bound("array_lower", types.Value.LowerBound),
		bound("array_upper", func(array types.Value) int64 { return array.LowerBound() + int64(array.Len()) - 1 }),
		total("cardinality", params(arrayType), types.IntegerType, func(a values) types.Value { return types.NewInt(int64(a[0].Len())) }),
		expansion("array_position", params(arrayType, anyType), arrayPosition),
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

var makeArray = define("array", nil, anyType, func(a values) (types.Value, error) {
	array := types.NewArray(a...)
	return array, checkTextSize(int64(array.Size()))
}).ofAnyValues()

// Array returns ARRAY[items...]. Items that have no common type become texts.
func (b *Builder) Array(items ...Expr) (Expr, error) {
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
		return nil, types.ErrNestedArray
	case kind == types.Unknown || kind.IsText():
		return b.Cast(e, types.ArrayOf(element))
	}
	return nil, sqlerr.New(sqlerr.DatatypeMismatch, "an array is needed, not %s", e.Type())
}

var arrayElement = total("subscript", params(arrayType, intType), anyType, func(a values) types.Value {
	at := clamped(a[1]) - a[0].LowerBound()
	if at < 0 || at >= int64(a[0].Len()) {
		return types.Null
	}
	return a[0].Elements()[at]
}).typed(func(args []Expr) types.Type { return args[0].Type().Element() })

// Subscript returns array[index], which is NULL where the array has no element.
func (b *Builder) Subscript(array, index Expr) (Expr, error) {
	return b.CallOneOf([]*Function{arrayElement}, []Expr{array, index})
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

func (b *Builder) addElement(array, element Expr, inFront bool) (Expr, error) {
	array, element, err := b.arrayAndElement(array, element)
	if err != nil {
		return nil, err
	}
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
	return types.NewArray(append(a[0].Elements(), a[1].Elements()...)...), nil
}).ofAnyValues()

func (b *Builder) concatArrays(left, right Expr) (_ Expr, err error) {
	if left.Type().Kind != types.Array && right.Type().Kind != types.Array {
		if left, err = b.AsArray(left, textType); err != nil {
			return nil, err
		}
	}
	args, t, err := b.toCommonType(left, right)
	if err != nil {
		return nil, err
	}
	return b.fold(&Call{catArrays, args, t}), nil
}

var findElement = total("array_position", nil, anyType, func(a values) types.Value {
	at := slices.IndexFunc(a[0].Elements(), func(v types.Value) bool { return types.Compare(v, a[1]) == 0 })
	if at < 0 {
		return types.Null
	}
	return types.NewInt(a[0].LowerBound() + int64(at))
}).ofAnyValues()

func arrayPosition(b *Builder, args []Expr) (Expr, error) {
	sought, err := b.AsElement(args[1])
	if err != nil {
		return nil, err
	}
	array, element, err := b.arrayAndElement(args[0], sought)
	if err != nil {
		return nil, err
	}
	return b.fold(&Call{findElement, []Expr{array, element}, types.IntegerType}), nil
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

// textToArray splits at a separator, or between all characters if that is NULL.
func textToArray(a values) (types.Value, error) {
	text, separator, null := a[0], a[1], argOr(a, 2, types.Null)
	var parts []string
	switch {
	case text.IsNull():
		return types.Null, nil
	case text.Text() == "":
	case !separator.IsNull() && separator.Text() == "":
		parts = []string{text.Text()}
	case strings.Count(text.Text(), separator.Text()) > types.MaxElements:
		return types.Null, types.ErrLongArray
	default:
		parts = strings.Split(text.Text(), separator.Text())
	}
	elements := make(values, len(parts))
	for i, part := range parts {
		if null.IsNull() || part != null.Text() {
			elements[i] = types.NewText(part)
		}
	}
	return types.NewArray(elements...), nil
}
