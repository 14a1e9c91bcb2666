package expr

import (
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func numberFunctions() []*Function {
	two := params(anyType, anyType)
	functions := []*Function{
		total("-", params(decimalType), anyType, func(a values) types.Value { return a[0].Neg() }).typed(signedType),
		total("abs", params(decimalType), anyType, func(a values) types.Value {
			if a[0].Sign() < 0 {
				return a[0].Neg()
			}
			return a[0]
		}).typed(signedType),
		floatFunction("-", func(x float64) float64 { return -x }).typed(firstArgType),
		floatFunction("abs", math.Abs).typed(firstArgType),
		total("sign", params(decimalType), types.IntegerType, func(a values) types.Value { return types.NewInt(int64(a[0].Sign())) }),
		total("sign", params(floatType), types.IntegerType, func(a values) types.Value {
			if math.IsNaN(a[0].Float()) {
				return types.NewInt(0)
			}
			return types.NewInt(int64(types.CompareFloats(a[0].Float(), 0)))
		}),
		{Name: "mod", Params: two, Expand: func(b *Builder, args []Expr) (Expr, error) { return b.Arith(Mod, args[0], args[1]) }},
		define("div", params(decimalType, decimalType), decimalType, func(a values) (types.Value, error) {
			return arith(Div, a[0], a[1], types.DecimalType(types.MaxPrecision, 0))
		}),
		total("gcd", params(intType, intType), intType, func(a values) types.Value {
			return types.NewBigScaled(new(big.Int).GCD(nil, nil, a[0].Coefficient(), a[1].Coefficient()), 0)
		}),
		define("power", params(decimalType, intType), decimalType, exactPower),
		define("power", params(floatType, floatType), floatType, func(a values) (types.Value, error) {
			return checkFloat("power", math.Pow(a[0].Float(), a[1].Float()), a)
		}),
		define("log", params(floatType, floatType), floatType, func(a values) (types.Value, error) {
			return checkFloat("log", math.Log2(a[1].Float())/math.Log2(a[0].Float()), a)
		}),
		define("atan2", params(floatType, floatType), floatType, func(a values) (types.Value, error) {
			return checkFloat("atan2", math.Atan2(a[0].Float(), a[1].Float()), a)
		}),
		total("pi", nil, floatType, func(values) types.Value { return types.NewFloat(math.Pi) }),
		{Name: "random", Result: floatType, Volatility: Volatile, Apply: func(*Env, values) (types.Value, error) {
			return types.NewFloat(rand.Float64()), nil
		}},
	}
	for name, f := range map[string]func(float64) float64{
		"sqrt": math.Sqrt, "cbrt": math.Cbrt, "exp": math.Exp, "ln": math.Log, "log": log10, "log10": log10,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"cot":     func(x float64) float64 { return 1 / math.Tan(x) },
		"degrees": func(x float64) float64 { return x / math.Pi * 180 },
		"radians": func(x float64) float64 { return x / 180 * math.Pi },
	} {
		functions = append(functions, floatFunction(name, f))
	}
	for name, r := range map[string]types.Rounding{"round": types.HalfUp, "trunc": types.Truncate, "floor": types.Floor, "ceil": types.Ceiling} {
		functions = append(functions, rounders(name, r)...)
	}
	return withAliases(functions, map[string]string{"ceiling": "ceil", "pow": "power", "^": "power", "truncate": "trunc"})
}

// bitOperators returns those that work on the two's complement of a BIGINT.
func bitOperators() []*Function {
	operator := func(name string, f func(a, b int64) int64) *Function {
		return total(name, params(intType, intType), intType, func(a values) types.Value { return types.NewInt(f(a[0].Int(), a[1].Int())) })
	}
	return []*Function{
		operator("&", func(a, b int64) int64 { return a & b }),
		operator("|", func(a, b int64) int64 { return a | b }),
		operator("#", func(a, b int64) int64 { return a ^ b }),
		operator("<<", func(a, b int64) int64 { return a << uint64(b) }),
		operator(">>", func(a, b int64) int64 { return a >> uint64(b) }),
		total("~", params(intType), intType, func(a values) types.Value { return types.NewInt(^a[0].Int()) }),
	}
}

// signedType is the type of an exact argument with either sign.
func signedType(args []Expr) types.Type {
	if t := args[0].Type(); t.Kind != types.SmallInt {
		return t
	}
	return types.IntegerType
}

// log10 is exact for powers of ten, which math.Log10 is not.
func log10(x float64) float64 {
	log := math.Log10(x)
	if whole := math.Round(log); types.IsFinite(log) && math.Pow10(int(whole)) == x {
		return whole
	}
	return log
}

func floatFunction(name string, f func(float64) float64) *Function {
	return define(name, params(floatType), floatType, func(a values) (types.Value, error) {
		return checkFloat(name, f(a[0].Float()), a)
	})
}

// checkFloat refuses a result that is not finite although the arguments are.
func checkFloat(name string, result float64, args values) (types.Value, error) {
	last := args[len(args)-1].Float()
	if types.IsFinite(result) || !types.IsFinite(args[0].Float()) || !types.IsFinite(last) {
		return types.NewFloat(result), nil
	}
	state := sqlerr.NumericOutOfRange
	switch {
	case name == "ln" || name == "log" || name == "log10":
		state = sqlerr.InvalidLogarithmArgument
	case name == "sqrt" || name == "power" && (math.IsNaN(result) || args[0].Float() == 0):
		state = sqlerr.InvalidPowerArgument
	}
	text := args[0].String()
	if len(args) > 1 {
		text += ", " + args[1].String()
	}
	return types.Null, sqlerr.New(state, "%s(%s) has no finite value", name, text)
}

// exactPower multiplies out a power that has few enough digits, and computes any
// other in floating point.
func exactPower(args values) (types.Value, error) {
	base, exponent := args[0].TrimZeros(0), args[1].Int()
	times := max(exponent, -exponent)
	if times < 0 || times > types.MaxPrecision*4 || times*int64(max(base.Digits(), base.Scale())) > types.MaxPrecision {
		v, err := checkFloat("power", math.Pow(base.Float(), float64(exponent)), args)
		if err != nil {
			return v, err
		}
		return Convert(nil, v, decimalType, Explicit)
	}
	c := base.Coefficient()
	power := types.NewBigScaled(c.Exp(c, big.NewInt(times), nil), base.Scale()*int(times))
	if exponent < 0 {
		return arith(Div, types.NewInt(1), power, decimalType)
	}
	return power, nil
}

// rounders returns a function that rounds to a number of digits after the point,
// by default none, for exact numbers and for floats.
func rounders(name string, r types.Rounding) []*Function {
	round := func(v, places types.Value) types.Value {
		digits := int(max(min(places.Int(), types.MaxPrecision), -types.MaxPrecision-1))
		v, _ = v.Rescale(digits, r)
		v, _ = v.Rescale(max(digits, 0), r)
		return v
	}
	zero := types.NewInt(0)
	exact := total(name, params(decimalType, intType), anyType, func(a values) types.Value {
		return round(a[0], argOr(a, 1, zero))
	})
	float := define(name, params(floatType, intType), floatType, func(a values) (types.Value, error) {
		if !types.IsFinite(a[0].Float()) {
			return a[0], nil
		}
		v, err := Convert(nil, a[0], decimalType, Explicit)
		if err != nil {
			return v, err
		}
		return Convert(nil, round(v, argOr(a, 1, zero)), floatType, Explicit)
	})
	return []*Function{exact.optional(1).typed(roundedType), float.optional(1)}
}

// roundedType has a fixed scale if the number of digits is a constant.
func roundedType(args []Expr) types.Type {
	t, scale := args[0].Type(), 0
	if len(args) > 1 {
		c, ok := args[1].(*Constant)
		if !ok {
			return decimalType
		}
		scale = int(max(0, min(c.Value.Int(), types.MaxPrecision)))
	}
	switch {
	case t.IsFree():
		return t
	case t.Kind.IsInteger() && scale == 0:
		return signedType(args)
	}
	return decimalOrFree(types.Decimal, wholeDigits(asDecimal(t))+1+scale, scale)
}
