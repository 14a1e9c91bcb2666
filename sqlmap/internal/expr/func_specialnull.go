package expr

import (
	"math"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the special NULL of ADABAS D, which is NaN.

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

// OrSpecialNull returns e, or the special NULL where e overflows or divides by zero.
func OrSpecialNull(e Expr) Expr { return onNumbers(specialNull, e) }

// RefusingSpecialNull returns e, or an overflow where e is the special NULL.
func RefusingSpecialNull(e Expr) Expr { return onNumbers(ordinary, e) }

// onNumbers applies f to a value whose type can hold NaN.
func onNumbers(f *Function, e Expr) Expr {
	if t := e.Type(); (t.Kind.IsDecimal() || t.Kind.IsFloat()) && !is[*Constant](e, nil) {
		return &Call{f, []Expr{e}, t}
	}
	return e
}

// SpecialNullAsNull returns e, or NULL where e overflows or divides by zero.
func SpecialNullAsNull(e Expr) Expr { return onNumbers(plainNull, e) }

var plainNull = &Function{
	Name:  "special_null_as_null",
	Apply: specialNull.Apply,
	Rescue: func(err error, t types.Type) (types.Value, bool) {
		_, rescued := specialNull.Rescue(err, t)
		return types.Null, rescued
	},
}
