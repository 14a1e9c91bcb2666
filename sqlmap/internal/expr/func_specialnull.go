package expr

import (
	"math"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the special NULL of ADABAS D, which is NaN.

func specialNullOperators() []*Function {
	return []*Function{onNumbers("?", specialNull), onNumbers("!", ordinary)}
}

// specialNull makes an overflow or a division by zero in its argument NaN.
var specialNull = &Function{
	Name:  "special_null",
	Apply: func(_ *Env, a values) (types.Value, error) { return a[0], nil },
	Rescue: func(err error, t types.Type) (types.Value, bool) {
		state := sqlerr.From(err).State
		return nanOf(t), state == sqlerr.DivisionByZero || state == sqlerr.NumericOutOfRange
	},
}

// ordinary turns NaN back into an overflow, so that what is computed from it is NaN too.
var ordinary = define("ordinary", nil, anyType, func(a values) (types.Value, error) {
	if a[0].IsNaN() {
		return types.Null, outOfRange(a[0], a[0].Type())
	}
	return a[0], nil
})

func nanOf(t types.Type) types.Value {
	if t.Kind.IsFloat() {
		return types.NewFloat(math.NaN())
	}
	return types.NaN
}

// onNumbers returns an operator that applies f to a value whose type can hold NaN.
func onNumbers(operator string, f *Function) *Function {
	return &Function{Name: operator, Params: params(anyType), Expand: func(_ *Builder, args []Expr) (Expr, error) {
		if t := args[0].Type(); (t.Kind.IsDecimal() || t.Kind.IsFloat()) && !is[*Constant](args[0], nil) {
			return &Call{f, args, t}, nil
		}
		return args[0], nil
	}}
}
