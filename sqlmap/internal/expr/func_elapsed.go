package expr

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// elapsedFunctions returns the functions that compute with ELAPSED TIME.
func elapsedFunctions() []*Function {
	functions := []*Function{
		define("maketime", params(decimalType, decimalType, decimalType), elapsedType, func(a values) (types.Value, error) {
			if slices.ContainsFunc(a, func(part types.Value) bool { return part.Sign() < 0 }) {
				return types.Null, badArgument("maketime takes no negative numbers")
			}
			return elapsed(math.Trunc(a[0].Float())*3600 + math.Trunc(a[1].Float())*60 + math.Trunc(a[2].Float()))
		}),
	}
	for verb, sign := range map[string]int64{"add": 1, "sub": -1} {
		functions = append(functions,
			define(verb+"time", params(elapsedType, elapsedType), elapsedType, func(a values) (types.Value, error) { return elapsed(secondsOf(a[0].Int() + sign*a[1].Int())) }),
			define(verb+"time", params(timestampType, elapsedType), timestampType, func(a values) (types.Value, error) { return checkTimestamp(a[0].Micros()+sign*a[1].Int(), true) }))
	}
	for _, t := range params(elapsedType, timestampType) {
		functions = append(functions, define("timediff", params(t, t), elapsedType, func(a values) (types.Value, error) {
			return elapsed(secondsOf(max(a[0].Micros()-a[1].Micros(), a[1].Micros()-a[0].Micros()) % types.MaxElapsed))
		}))
	}
	return functions
}

// elapsedMeanings returns the functions that take more, or other text, in ADABAS D.
func elapsedMeanings() []*Function {
	functions := []*Function{
		conversion("date", dateType),
		conversion("time", elapsedType),
		conversion("timestamp", timestampType),
		define("timestamp", params(dateType, elapsedType), timestampType, func(a values) (types.Value, error) { return checkTimestamp(a[0].Micros()+a[1].Micros(), true) }),
	}
	fromText := functions[0].Expand
	functions[0].Expand = func(b *Builder, args []Expr) (Expr, error) {
		if !args[0].Type().Kind.IsNumber() {
			return fromText(b, args)
		}
		return b.Call("adddate", NewConstant(types.NewDate(types.MinDate-1)), args[0])
	}
	for name, unit := range map[string]int64{"hour": types.MicrosPerHour, "minute": types.MicrosPerMinute, "second": types.MicrosPerSecond} {
		part := func(micros int64) types.Value {
			if unit < types.MicrosPerHour {
				micros %= 60 * unit
			}
			return types.NewInt(micros / unit)
		}
		functions = append(functions,
			total(name, params(elapsedType), types.IntegerType, func(a values) types.Value { return part(a[0].Micros()) }),
			total(name, params(timestampType), types.IntegerType, func(a values) types.Value {
				_, timeOfDay := types.SplitDays(a[0].Micros())
				return part(timeOfDay)
			}))
	}
	return functions
}

func secondsOf(micros int64) float64 { return float64(micros / types.MicrosPerSecond) }

func elapsed(seconds float64) (types.Value, error) {
	if seconds < 0 || seconds >= secondsOf(types.MaxElapsed) {
		return types.Null, sqlerr.New(sqlerr.DatetimeOverflow, "%.0f seconds are not a time from 0 to 9999 hours", seconds)
	}
	return types.NewElapsed(int64(seconds) * types.MicrosPerSecond), nil
}
