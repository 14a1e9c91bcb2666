package expr

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// arraySearches returns the functions and operators that look for elements.
func arraySearches() []*Function {
	return []*Function{
		setTest("@>", func(shared, of int) bool { return shared == of }, false),
		setTest("<@", func(shared, of int) bool { return shared == of }, true),
		setTest("&&", func(shared, _ int) bool { return shared > 0 }, false),
		search("array_position", params(arrayType, anyType, intType), firstPosition).typed(always(types.IntegerType)).expanded(1).optional(1),
		search("array_positions", params(arrayType, anyType), allPositions).typed(always(types.ArrayOf(types.IntegerType))).expanded(1),
		search("array_remove", params(arrayType, anyType), removeElements).typed(firstArgType).expanded(1),
		search("array_replace", params(arrayType, anyType, anyType), replaceElements).typed(firstArgType).expanded(2),
	}
}

func always(t types.Type) func([]Expr) types.Type { return func([]Expr) types.Type { return t } }

// setTest returns an operator that counts how many elements of its right side the
// left has. NULL is not among them.
func setTest(name string, holds func(shared, of int) bool, swapped bool) *Function {
	test := total(name, nil, boolType, func(a values) types.Value {
		left, right := a[0].Elements(), a[1].Elements()
		if swapped {
			left, right = right, left
		}
		slices.SortFunc(left, types.Compare)
		shared := 0
		for _, element := range right {
			if _, found := slices.BinarySearchFunc(left, element, types.Compare); found && !element.IsNull() {
				shared++
			}
		}
		return types.NewBool(holds(shared, len(right)))
	})
	return expansion(name, params(arrayType, arrayType), func(b *Builder, args []Expr) (Expr, error) {
		args, _, err := b.toCommonArrays(args[0], args[1])
		if err != nil {
			return nil, err
		}
		return b.fold(&Call{test, args, boolType}), nil
	})
}

// search returns a function of an array and of elements, which may be NULL.
func search(name string, list []types.Type, apply func(values) (types.Value, error)) *Function {
	f := define(name, list, anyType, func(a values) (types.Value, error) {
		switch {
		case a[0].IsNull():
			return types.Null, nil
		case len(a[0].Dimensions()) > 1 && name != "array_replace":
			return types.Null, sqlerr.New(sqlerr.FeatureNotSupported, "%s needs an array of one dimension", name)
		}
		return apply(a)
	})
	f.TakesNulls = true
	return f
}

// expanded returns f with its array, and so many arguments after that, converted to a common type.
func (f *Function) expanded(elements int) *Function {
	return expansion(f.Name, f.Params, func(b *Builder, args []Expr) (_ Expr, err error) {
		for range 2 { // a later element may widen the array again
			for i := 1; i <= elements; i++ {
				if args[i], err = b.AsElement(args[i]); err != nil {
					return nil, err
				}
				if args[0], args[i], err = b.arrayAndElement(args[0], args[i]); err != nil {
					return nil, err
				}
			}
		}
		rest, err := b.subscripts(args[1+elements:])
		if err != nil {
			return nil, err
		}
		args = append(args[:1+elements], rest...)
		return b.fold(&Call{f, args, f.ResultOf(args)}), nil
	})
}

func isSame(sought types.Value) func(types.Value) bool {
	return func(v types.Value) bool { return types.Compare(v, sought) == 0 }
}

func positionsOf(array, sought types.Value) (positions values) {
	for i, element := range array.Elements() {
		if types.Compare(element, sought) == 0 {
			positions = append(positions, types.NewInt(array.LowerBound()+int64(i)))
		}
	}
	return positions
}

func firstPosition(a values) (types.Value, error) {
	start := argOr(a, 2, types.NewInt(0))
	if start.IsNull() {
		return types.Null, sqlerr.New(sqlerr.NullNotAllowed, "array_position cannot start at NULL")
	}
	for _, at := range positionsOf(a[0], a[1]) {
		if at.Int() >= start.Int() {
			return at, nil
		}
	}
	return types.Null, nil
}

func allPositions(a values) (types.Value, error) {
	return types.NewArray(positionsOf(a[0], a[1])...), nil
}

func removeElements(a values) (types.Value, error) {
	return types.NewArray(slices.DeleteFunc(a[0].Elements(), isSame(a[1]))...), nil
}

func replaceElements(a values) (types.Value, error) {
	elements, size := a[0].Elements(), int64(0)
	for i, element := range elements {
		if types.Compare(element, a[1]) == 0 {
			elements[i] = a[2]
			size += int64(len(a[2].Text()))
		}
	}
	if err := checkTextSize(size); err != nil {
		return types.Null, err
	}
	return a[0].WithElements(elements), nil
}
