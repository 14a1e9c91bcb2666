package expr

import (
	"math"
	"math/big"
	"slices"
	"sort"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// mathFunctions returns the rarer functions of numbers: scales, buckets, degrees and counts.
func mathFunctions() []*Function {
	const degree = math.Pi / 180
	functions := []*Function{
		total("lcm", params(intType, intType), intType, leastCommonMultiple),
		define("factorial", params(intType), decimalType, factorial),
		total("scale", params(decimalType), types.IntegerType, func(a values) types.Value { return types.NewInt(int64(a[0].Scale())) }),
		total("min_scale", params(decimalType), types.IntegerType, func(a values) types.Value { return types.NewInt(int64(a[0].TrimZeros(0).Scale())) }),
		total("trim_scale", params(decimalType), decimalType, func(a values) types.Value { return a[0].TrimZeros(0) }),
		define("width_bucket", params(decimalType, decimalType, decimalType, intType), types.IntegerType, widthBucket),
		define("width_bucket", params(floatType, floatType, floatType, intType), types.IntegerType, widthBucket),
		expansion("width_bucket", params(anyType, arrayType), func(b *Builder, args []Expr) (Expr, error) {
			return thresholdBucket.Expand(b, []Expr{args[1], args[0]})
		}),
		total("atan2d", params(floatType, floatType), floatType, func(a values) types.Value {
			return types.NewFloat(snapped(math.Atan2(a[0].Float(), a[1].Float())/degree, 15))
		}),
		total("num_nulls", params(anyType), types.IntegerType, func(a values) types.Value { return types.NewInt(int64(len(a) - countPresent(a))) }).ofAnyValues(),
		total("num_nonnulls", params(anyType), types.IntegerType, func(a values) types.Value { return types.NewInt(int64(countPresent(a))) }).ofAnyValues(),
		floatFunction("asinh", math.Asinh),
		floatFunction("acosh", math.Acosh),
		floatFunction("atanh", math.Atanh),
		floatFunction("sind", sineOfDegrees),
		floatFunction("cosd", cosineOfDegrees),
		// Adding 0 turns -0 into 0.
		total("tand", params(floatType), floatType, func(a values) types.Value {
			return types.NewFloat(snapped(sineOfDegrees(a[0].Float())/cosineOfDegrees(a[0].Float()), 1) + 0)
		}),
		total("cotd", params(floatType), floatType, func(a values) types.Value {
			return types.NewFloat(snapped(cosineOfDegrees(a[0].Float())/sineOfDegrees(a[0].Float()), 1) + 0)
		}),
	}
	for name, inverse := range map[string]func(float64) float64{"asind": math.Asin, "acosd": math.Acos, "atand": math.Atan} {
		functions = append(functions, floatFunction(name, func(x float64) float64 { return snapped(inverse(x)/degree, 15) }))
	}
	return functions
}

func countPresent(a values) int { return len(slices.DeleteFunc(slices.Clone(a), types.Value.IsNull)) }

// snapped returns the multiple of a step that x misses only by rounding, or else x.
func snapped(x, step float64) float64 {
	if near := math.Round(x/step) * step; math.Abs(x-near) <= math.Abs(near)*0x1p-51 {
		return near
	}
	return x
}

// sineOfDegrees is exact at the multiples of 30 degrees that have a rational sine.
func sineOfDegrees(x float64) float64 {
	x = math.Remainder(x, 360)
	if math.Abs(x) > 90 {
		x = math.Copysign(180, x) - x
	}
	return snapped(math.Sin(x*math.Pi/180), 0.5)
}

func cosineOfDegrees(x float64) float64 { return sineOfDegrees(90 - math.Abs(math.Remainder(x, 360))) }

func leastCommonMultiple(a values) types.Value {
	x, y := a[0].Coefficient(), a[1].Coefficient()
	product := new(big.Int).Mul(x, y)
	if product.Sign() != 0 {
		product.Quo(product.Abs(product), new(big.Int).GCD(nil, nil, x, y))
	}
	return types.NewBigScaled(product, 0)
}

func factorial(a values) (types.Value, error) {
	const largest = 449 // whose factorial has fewer than types.MaxPrecision digits
	if n := a[0].Int(); n < 0 || n > largest {
		return types.Null, sqlerr.New(sqlerr.NumericOutOfRange, "factorial takes 0 to %d, not %d", largest, n)
	}
	return types.NewBigScaled(new(big.Int).MulRange(1, a[0].Int()), 0), nil
}

// widthBucket takes a number, the two ends of a range, and how many buckets that has.
func widthBucket(a values) (types.Value, error) {
	v, start, end, count := a[0], a[1], a[2], a[3].Int()
	direction := types.Compare(end, start)
	switch {
	case count < 1 || direction == 0 || math.IsNaN(v.Float()) || !types.IsFinite(end.Float()-start.Float()):
		return types.Null, sqlerr.New(sqlerr.InvalidWidthBucket, "width_bucket needs a number, two different finite ends, and a count above 0")
	case types.Compare(start, v) == direction:
		return types.NewInt(0), nil
	case types.Compare(end, v) != direction:
		return types.NewInt(clamped(a[3]) + 1), nil
	case v.Kind().IsFloat():
		share := (v.Float() - start.Float()) / (end.Float() - start.Float())
		return types.NewInt(min(int64(share*float64(count))+1, count)), nil
	}
	return v.Add(start.Neg()).Mul(a[3]).Div(end.Add(start.Neg()), 0, types.Truncate).Add(types.NewInt(1)), nil
}

// thresholdBucket counts the elements of a sorted array that are not above a value.
var thresholdBucket = search("width_bucket", params(arrayType, anyType), func(a values) (types.Value, error) {
	thresholds := a[0].Elements()
	switch {
	case a[1].IsNull():
		return types.Null, nil
	case slices.ContainsFunc(thresholds, types.Value.IsNull):
		return types.Null, sqlerr.New(sqlerr.NullNotAllowed, "a threshold of width_bucket cannot be NULL")
	}
	return types.NewInt(int64(sort.Search(len(thresholds), func(i int) bool { return types.Compare(thresholds[i], a[1]) > 0 }))), nil
}).typed(always(types.IntegerType)).expanded(1)
