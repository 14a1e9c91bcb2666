package expr

import "github.com/invertadb/inverta/sqlmap/internal/types"

// dayFunctions returns the functions that count and name days.
func dayFunctions() []*Function {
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
		total("microsecond", params(timestampType), types.IntegerType, func(a values) types.Value { return types.NewInt(int64(a[0].Time().Nanosecond() / 1000)) }),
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
			}))
	}
	return functions
}
