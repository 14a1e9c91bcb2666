package expr

import (
	"math"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var errDivisionByZero = sqlerr.New(sqlerr.DivisionByZero, "division by zero")

// wideStep is the Work for each byte of a value that machine arithmetic cannot handle.
const wideStep = 16

// arithKernel first tries a whole batch in machine arithmetic, without regard to
// NULLs. If any row fails that, it goes through the rows one at a time.
type arithKernel struct {
	result
	op          ArithOp
	left, right kernel
}

func (k *arithKernel) eval(in input, rows []int32) (*types.Vector, error) {
	left, right, err := evalPair(k.left, k.right, in, rows)
	if err != nil {
		return nil, err
	}
	out := k.start(len(rows))
	if out.Rep() == left.Rep() && out.Rep() == right.Rep() && (k.ints(left, right) || k.floats(left, right)) {
		out.MergeNulls(left)
		out.MergeNulls(right)
		return out, nil
	}
	for i := range rows {
		v, err := arith(k.op, left.Value(i), right.Value(i), out.Type)
		if err == nil {
			err = in.env.Work(wideStep * v.Size())
		}
		if err != nil {
			return nil, err
		}
		out.Set(i, v)
	}
	return out, nil
}

func (k *arithKernel) ints(left, right *types.Vector) bool {
	t, out, a, b := k.out.Type, k.out.Ints, left.Ints, right.Ints
	switch {
	case k.out.Rep() != types.RepInt, k.op == Div && !t.Kind.IsInteger():
		return false
	case k.op == Mul:
		if t.Scale != left.Type.Scale+right.Type.Scale {
			return false
		}
	case left.Type.Scale < t.Scale: // then the right one has the scale of the result
		a = out
		if !scaleInts(out, left.Ints, t.Scale-left.Type.Scale) {
			return false
		}
	case right.Type.Scale < t.Scale:
		b = out
		if !scaleInts(out, right.Ints, t.Scale-right.Type.Scale) {
			return false
		}
	}
	if !intLoop(k.op, out, a, b) {
		return false
	}
	if t.Kind == types.Integer {
		for _, n := range out {
			if n != int64(int32(n)) {
				return false
			}
		}
	}
	return true
}

// intLoop reports false if a result does not fit or a divisor is zero.
func intLoop(op ArithOp, out, a, b []int64) bool {
	a, b = a[:len(out)], b[:len(out)]
	ok := true
	switch op {
	case Add:
		for i := 0; i < len(out) && ok; i++ {
			out[i], ok = types.AddInt(a[i], b[i])
		}
	case Sub:
		for i := 0; i < len(out) && ok; i++ {
			out[i], ok = types.SubInt(a[i], b[i])
		}
	case Mul:
		for i := 0; i < len(out) && ok; i++ {
			out[i], ok = types.MulInt(a[i], b[i])
		}
	default:
		for i := range out {
			switch {
			case b[i] == 0 || a[i] == math.MinInt64:
				return false
			case op == Div:
				out[i] = a[i] / b[i]
			default:
				out[i] = a[i] % b[i]
			}
		}
	}
	return ok
}

func (k *arithKernel) floats(left, right *types.Vector) bool {
	for i := range k.out.Floats {
		f := floatArith(k.op, left.Floats[i], right.Floats[i])
		if !types.IsFinite(f) {
			return false
		}
		k.out.Floats[i] = f
	}
	return k.out.Rep() == types.RepFloat
}

func floatArith(op ArithOp, a, b float64) float64 {
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	}
	return math.Mod(a, b)
}

// arith returns a op b as a number of type t. Where t has fewer digits after the
// point than the exact result, the rest is cut off.
func arith(op ArithOp, a, b types.Value, t types.Type) (types.Value, error) {
	switch {
	case a.IsNull() || b.IsNull():
		return types.Null, nil
	case t.Kind.IsFloat():
		x, y := a.Float(), b.Float()
		if op >= Div && y == 0 {
			return types.Null, errDivisionByZero
		}
		f := floatArith(op, x, y)
		if !types.IsFinite(f) && types.IsFinite(x) && types.IsFinite(y) {
			return types.Null, sqlerr.New(sqlerr.NumericOutOfRange, "%s %s %s is out of range for %s", a, op, b, t)
		}
		return types.NewFloat(f), nil
	case op >= Div && b.Sign() == 0:
		return types.Null, errDivisionByZero
	}
	var v types.Value
	switch {
	case op == Add:
		v = a.Add(b)
	case op == Sub:
		v = a.Add(b.Neg())
	case op == Mul:
		v = a.Mul(b)
	case op == Mod:
		v = a.Mod(b)
	case t.IsFree():
		v = freeQuotient(a, b)
	default:
		v = a.Div(b, t.Scale, types.Truncate)
	}
	v, _, err := fitExact(v, t, types.Truncate)
	return v, err
}

// quotientDigits is the least number of digits, both significant and after the
// point, to which a free quotient is rounded.
const quotientDigits = 16

// freeQuotient divides, and keeps no more trailing zeros than the dividend has
// digits after its point.
func freeQuotient(a, b types.Value) types.Value {
	leadingZeros := max(0, b.Digits()-b.Scale()-a.Digits()+a.Scale())
	scale := min(max(quotientDigits+leadingZeros, a.Scale()), types.MaxPrecision)
	return a.Div(b, scale, types.HalfUp).TrimZeros(a.Scale())
}
