package expr

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has arithmetic as Adabas D does it: in decimal, within 18 digits.

// fixedPointFunctions returns those whose names mean nothing else.
func fixedPointFunctions() []*Function {
	return []*Function{
		{Name: "fixed", Params: params(anyType, intType, intType), Optional: 2, Expand: toFixed},
		{Name: "num", Params: params(anyType), Expand: func(b *Builder, args []Expr) (Expr, error) {
			if args[0].Type().Kind == types.Boolean {
				return b.Cast(args[0], types.IntegerType)
			}
			return b.Cast(b.timeOrTextAs(args[0], textType), decimalType)
		}},
	}
}

// fixedPointMeanings returns the functions that mean something else in other modes.
func fixedPointMeanings() []*Function {
	return []*Function{
		{Name: "noround", Params: params(anyType), Expand: func(_ *Builder, args []Expr) (Expr, error) { return args[0], nil }},
		total("sqrt", params(floatType), floatType, func(a values) types.Value {
			if a[0].Float() < 0 {
				return types.Null
			}
			return types.NewFloat(math.Sqrt(a[0].Float()))
		}),
		define("power", params(decimalType, intType), decimalType, exactPower),
		define("power", params(floatType, intType), floatType, func(a values) (types.Value, error) {
			return checkFloat("power", math.Pow(a[0].Float(), float64(a[1].Int())), a[:1])
		}),
		total("pi", params(intType), floatType, func(values) types.Value { return types.NewFloat(math.Pi) }).optional(1),
	}
}

const (
	fixedDigits = 18
	// A FLOAT of ADABAS D is decimal. Ours is a double that keeps the 15 decimal digits which it can.
	floatDigits = 15
)

func floatArithmetic(op ArithOp) *Function {
	return define(op.String(), params(floatType, floatType), floatType, func(a values) (types.Value, error) {
		left, leftErr := Convert(nil, a[0], decimalType, Explicit)
		right, rightErr := Convert(nil, a[1], decimalType, Explicit)
		exact, err := arith(op, left, right, decimalType)
		if err = cmp.Or(leftErr, rightErr, err); err != nil {
			return types.Null, err
		}
		rounded, err := strconv.ParseFloat(strconv.FormatFloat(exact.Float(), 'e', floatDigits-1, 64), 64)
		if err != nil || !types.IsFinite(rounded) {
			return types.Null, sqlerr.New(sqlerr.NumericOutOfRange, "the result is too large for a FLOAT")
		}
		return types.NewFloat(rounded), nil
	})
}

// WithDigits rounds a number to so many significant digits, with a warning, unless that is 0.
func (b *Builder) WithDigits(e Expr, digits int) (Expr, error) {
	if digits == 0 {
		return e, nil
	}
	return b.CallOneOf(significant, []Expr{e, intConstant(digits)})
}

var significant = []*Function{inSession("significant", params(floatType, intType), floatType, func(env *Env, a values) (types.Value, error) {
	digits := int(a[1].Int())
	rounded, err := RoundToDigits(a[0], digits)
	if err == nil && types.Compare(rounded, a[0]) != 0 {
		env.Warn(sqlerr.New(sqlerr.WarningRounding, "%s became %s to fit FLOAT(%d)", a[0], rounded, digits))
	}
	return rounded, err
})}

// RoundToDigits rounds a double to so many significant digits, unless that is 0.
func RoundToDigits(v types.Value, digits int) (types.Value, error) {
	if digits == 0 || v.IsNull() || !types.IsFinite(v.Float()) {
		return v, nil
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v.Float(), 'e', -1, 64), "e")
	exact, err := decimal.NewFromString(mantissa)
	if err != nil {
		return types.Null, err
	}
	rounded, err := strconv.ParseFloat(exact.Round(int32(digits-1)).String()+"e"+exponent, 64)
	if err != nil {
		return types.Null, outOfRange(v, floatType)
	}
	return types.NewFloat(rounded), nil
}

// DecimalArith is Arith for +, -, * and / in which integers count as decimals.
func (b *Builder) DecimalArith(op ArithOp, x, y Expr) (Expr, error) {
	args := []Expr{x, y}
	left, right := args[0].Type().Kind, args[1].Type().Kind
	switch {
	case left.IsFloat() || right.IsFloat():
		return b.CallOneOf(onFloats[op], args)
	case left.IsInteger() && (right.IsInteger() || right == types.Unknown):
		args[0] = b.cast(args[0], asDecimal(args[0].Type()), Lossless)
	case right.IsInteger() && left == types.Unknown:
		args[1] = b.cast(args[1], asDecimal(args[1].Type()), Lossless)
	}
	if op == Div && left.IsExact() && right.IsExact() {
		if scale, fits := quotientScale(args[0], args[1].Type()); fits {
			return b.fold(&Call{quotient, append(args, NewConstant(types.NewInt(int64(scale)))), decimalType}), nil
		}
	}
	return b.Arith(op, args[0], args[1])
}

var onFloats = map[ArithOp][]*Function{
	Add: {floatArithmetic(Add)}, Sub: {floatArithmetic(Sub)}, Mul: {floatArithmetic(Mul)}, Div: {floatArithmetic(Div)},
}

// WholeQuotient returns x DIV y.
func (b *Builder) WholeQuotient(x, y Expr) (Expr, error) {
	return b.CallOneOf(wholeQuotient, b.floatsAsDecimals(x, y))
}

// WholeRemainder returns x MOD y.
func (b *Builder) WholeRemainder(x, y Expr) (Expr, error) {
	return b.CallOneOf(wholeRemainder, b.floatsAsDecimals(x, y))
}

var (
	wholeQuotient = []*Function{define("div", params(decimalType, decimalType), decimalType, func(a values) (types.Value, error) {
		v, err := arith(Div, a[0], a[1], types.DecimalType(types.MaxPrecision, 0))
		return v, cmp.Or(err, requireWhole("DIV", a))
	})}
	wholeRemainder = []*Function{{Name: "mod", Params: params(decimalType, decimalType), Result: decimalType, Apply: positiveRemainder}}
)

// quotientScale returns the digits that a FIXED has left for the fraction of a quotient.
func quotientScale(dividend Expr, divisor types.Type) (scale int, fits bool) {
	whole := wholeDigits(dividend.Type())
	if c, known := dividend.(*Constant); known {
		whole = max(c.Value.Digits()-c.Value.Scale(), 1)
	}
	scale = fixedDigits - whole - divisor.Scale
	return scale, scale >= 0 && !dividend.Type().IsFree() && !divisor.IsFree()
}

// quotient takes two exact numbers and a scale, and drops the zeros that the dividend lacks.
var quotient = define("quotient", nil, decimalType, func(a values) (types.Value, error) {
	if a[1].Sign() == 0 {
		return types.Null, errDivisionByZero
	}
	return a[0].Div(a[1], int(a[2].Int()), types.HalfUp).TrimZeros(a[0].Scale()), nil
})

func requireWhole(operator string, a values) error {
	if a[0].TrimZeros(0).Scale() > 0 || a[1].TrimZeros(0).Scale() > 0 {
		return badArgument("%s needs whole numbers, not %s and %s", operator, a[0], a[1])
	}
	return nil
}

func positiveRemainder(_ *Env, a values) (types.Value, error) {
	if a[1].Sign() < 0 {
		return types.Null, badArgument("MOD cannot have the negative divisor %s", a[1])
	}
	rest, err := arith(Mod, a[0], a[1], decimalType)
	if err == nil && rest.Sign() < 0 {
		rest = rest.Add(a[1])
	}
	return rest, cmp.Or(err, requireWhole("MOD", a))
}

func toFixed(b *Builder, args []Expr) (Expr, error) {
	sizes := []int{fixedDigits, 0}
	for i, arg := range args[1:] {
		c, known := arg.(*Constant)
		if !known || !c.DataType.Kind.IsInteger() || c.Value.Int() < int64(1-i) || c.Value.Int() > int64(sizes[0]) {
			return nil, badArgument("fixed takes a constant precision up to 18, and a scale up to that")
		}
		sizes[i] = int(c.Value.Int())
	}
	return b.Cast(args[0], types.DecimalType(sizes[0], sizes[1]))
}

// bytesOfNumber returns those in which the original keeps one: one for each two digits, and one more.
func bytesOfNumber(t types.Type) int {
	digits := floatDigits
	if t.Kind.IsExact() {
		digits = cmp.Or(asDecimal(t).Precision, fixedDigits)
	}
	return (digits+1)/2 + 1
}

func numberLength(b *Builder, args []Expr) (Expr, error) {
	return b.Case(nil, []Expr{b.IsNull(args[0], true)}, []Expr{intConstant(bytesOfNumber(args[0].Type()))}, nil)
}

// packedNumber gives a number in so many bytes: one for its sign and exponent, then
// its digits, which for a negative number are those of the complement to ten.
var packedNumber = []*Function{define("packed", params(decimalType, intType), byteaType, func(a values) (types.Value, error) {
	const zero, positive, negative, mostExponent = 0x80, 0xC0, 0x40, 63
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(a[0].String(), "-"), ".")
	digits := []byte(strings.TrimLeft(whole+fraction, "0"))
	exponent := len(digits) - len(fraction)
	digits = bytes.TrimRight(digits, "0")
	if a[0].IsNaN() || len(digits) > 0 && max(exponent, -exponent) > mostExponent {
		return types.Null, outOfRange(a[0], decimalType)
	}
	packed := make([]byte, max(int(a[1].Int()), 1+(len(digits)+1)/2))
	packed[0] = byte([]int{negative - exponent, zero, positive + exponent}[a[0].Sign()+1])
	for i, digit := range digits {
		digit -= '0'
		if a[0].Sign() < 0 && i == len(digits)-1 {
			digit = 10 - digit
		} else if a[0].Sign() < 0 {
			digit = 9 - digit
		}
		packed[1+i/2] |= digit << (4 * (1 - i%2))
	}
	return types.NewBytea(string(packed)), nil
})}

// numberBytes returns a number as bytes of the length that LENGTH gives it.
func (b *Builder) numberBytes(number Expr) (Expr, error) {
	return b.CallOneOf(packedNumber, []Expr{b.cast(number, decimalType, Explicit), intConstant(bytesOfNumber(number.Type()))})
}

// wholeArguments converts the numbers with a fraction for which every signature wants a whole one.
// Only an exponent must be whole already.
func (b *Builder) wholeArguments(name string, signatures []*Function, args []Expr) []Expr {
	if !b.Dialect.WholeArguments || signatures[0].isOperator() {
		return args
	}
	args = slices.Clone(args)
	for i, arg := range args {
		wantsWhole := func(f *Function) bool { return i < len(f.Params) && f.Params[i] == intType }
		takesIt := func(f *Function) bool {
			return (i < len(f.Params) || f.Variadic) && passingCost(arg.Type(), f.param(i)) >= 0
		}
		if !arg.Type().Kind.IsNumber() || !slices.ContainsFunc(signatures, wantsWhole) || slices.ContainsFunc(signatures, takesIt) {
			continue
		}
		if name != "power" {
			arg, _ = b.Call("trunc", arg) // which takes any number
		}
		args[i] = b.cast(arg, intType, Lossless)
	}
	return args
}

// floatsAsDecimals serves the operators that need exact numbers.
func (b *Builder) floatsAsDecimals(args ...Expr) []Expr {
	for i, arg := range args {
		if arg.Type().Kind.IsFloat() {
			args[i] = b.cast(arg, decimalType, Lossless)
		}
	}
	return args
}
