package expr

import (
	"math"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func adabasDTimeFunctions() []*Function {
	functions := []*Function{
		total("datediff", params(timestampType, timestampType), types.IntegerType, func(a values) types.Value {
			first, _ := types.SplitDays(a[0].Micros())
			second, _ := types.SplitDays(a[1].Micros())
			return types.NewInt(max(first-second, second-first))
		}),
		define("makedate", params(intType, intType), dateType, func(a values) (types.Value, error) {
			first, err := makeDate(values{a[0], types.NewInt(1), types.NewInt(1)})
			if err != nil {
				return first, err
			}
			return checkDate(first.Int() + clamped(a[1]) - 1)
		}),
		define("maketime", params(decimalType, decimalType, decimalType), elapsedType, func(a values) (types.Value, error) {
			if slices.ContainsFunc(a, func(part types.Value) bool { return part.Sign() < 0 }) {
				return types.Null, badArgument("maketime takes no negative numbers")
			}
			return elapsed(math.Trunc(a[0].Float())*3600 + math.Trunc(a[1].Float())*60 + math.Trunc(a[2].Float()))
		}),
		total("microsecond", params(timestampType), types.IntegerType, func(a values) types.Value { return types.NewInt(int64(a[0].Time().Nanosecond() / 1000)) }),
		{Name: "char", Params: params(anyType, textType), Optional: 1, Result: textType, Volatility: Stable, Apply: func(env *Env, a values) (types.Value, error) {
			format := strings.ToUpper(argOr(a, 1, types.Null).Text())
			if !a[0].Kind().IsDateTime() || format != "" && !slices.Contains(types.TimeFormats, format) {
				return types.Null, badArgument("char takes a date, time or timestamp, and one of %s", strings.Join(types.TimeFormats, ", "))
			}
			return types.NewText(env.formatTime(a[0], format)), nil
		}},
	}
	for name, field := range map[string]string{"dayofweek": "isodow", "dayofmonth": "day", "dayofyear": "doy", "weekofyear": "week"} {
		functions = append(functions, total(name, params(timestampType), types.IntegerType, func(a values) types.Value {
			return types.NewInt(int64(calendarFields[field](a[0].Time())))
		}))
	}
	for name, layout := range map[string]string{"dayname": "Monday", "monthname": "January"} {
		functions = append(functions, total(name, params(timestampType), textType, func(a values) types.Value { return types.NewText(a[0].Time().Format(layout)) }))
	}
	for verb, sign := range map[string]int64{"add": 1, "sub": -1} {
		functions = append(functions,
			define(verb+"date", params(dateType, intType), dateType, func(a values) (types.Value, error) { return checkDate(a[0].Int() + sign*clamped(a[1])) }),
			define(verb+"date", params(timestampType, intType), timestampType, func(a values) (types.Value, error) {
				return checkTimestamp(a[0].Micros()+sign*a[1].Int()*types.MicrosPerDay, max(a[1].Int(), -clamped(a[1])) < 1<<23)
			}),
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

// adabasDTimeMeanings returns the functions that take more, or other text, in ADABAS D.
func adabasDTimeMeanings() []*Function {
	functions := []*Function{
		conversion("date", dateType),
		conversion("time", elapsedType),
		conversion("timestamp", timestampType),
		define("timestamp", params(dateType, timeType), timestampType, func(a values) (types.Value, error) { return checkTimestamp(a[0].Micros()+a[1].Micros(), true) }),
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
	return types.NewTime(int64(seconds) * types.MicrosPerSecond), nil
}
