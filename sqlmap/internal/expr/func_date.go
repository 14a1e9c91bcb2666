package expr

import (
	"math"
	"strings"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// extractable has the types that have fields.
var extractable = params(timestampType, dateType, timeType, intervalType, zonedType, types.TimeTZType)

func dateFunctions() []*Function {
	clock := func(name string, t types.Type) *Function {
		return register(name, t, func(env *Env) types.Value { return env.nowAs(t) })
	}
	functions := []*Function{
		clock("current_date", dateType),
		register("current_time", timeType, currentTime),
		clock("current_timestamp", timestampType),
		{Name: "clock_timestamp", Result: timestampType, Volatility: Volatile, Apply: func(*Env, values) (types.Value, error) {
			return types.TimestampOf(time.Now()), nil
		}},
		define("age", params(timestampType, timestampType), intervalType, func(a values) (types.Value, error) { return age(a[0], a[1]) }),
		{Name: "age", Params: params(timestampType), Result: intervalType, Volatility: Stable, Apply: func(env *Env, a values) (types.Value, error) {
			return age(env.nowAs(dateType), a[0])
		}},
		define("date_trunc", params(textType, timestampType), timestampType, truncateTime).withInfinity(),
		define("make_date", params(intType, intType, intType), dateType, makeDate),
		define("make_time", params(intType, intType, floatType), timeType, makeTime),
		define("make_timestamp", params(intType, intType, intType, intType, intType, floatType), timestampType, makeTimestamp),
		define("to_timestamp", params(floatType), timestampType, fromEpoch),
		total("last_day", params(dateType), dateType, func(a values) types.Value {
			year, month, day := a[0].Time().Date()
			return types.NewDate(a[0].Int() + int64(daysIn(year, month)-day))
		}),
		conversion("date", dateType),
		define("+", params(dateType, timeType), timestampType, func(a values) (types.Value, error) {
			return checkTimestamp(a[0].Micros()+a[1].Micros(), true)
		}),
	}
	for _, t := range extractable {
		functions = append(functions, define("extract", params(textType, t), anyType, extract).typed(extractedType))
	}
	for _, field := range []string{"year", "quarter", "month", "week", "day", "hour", "minute", "second"} {
		functions = append(functions, &Function{Name: field, Params: params(anyType), Expand: func(b *Builder, args []Expr) (Expr, error) {
			return b.Call("extract", NewLiteral(field), args[0])
		}})
	}
	functions = append(functions, toDigits("current_time"), toDigits("current_timestamp"))
	functions = append(functions, clock("localtimestamp", timestampType), toDigits("localtimestamp"))
	return withAliases(functions, map[string]string{
		"now": "current_timestamp", "statement_timestamp": "current_timestamp",
		"localtime": "current_time", "date_part": "extract",
	})
}

// toDigits returns the form of a clock that takes a number of digits, as CURRENT_TIMESTAMP(0).
func toDigits(clock string) *Function {
	return expansion(clock, params(intType), func(b *Builder, args []Expr) (Expr, error) {
		digits, err := constantInt(args[0], "the number of digits", 0, types.MaxFraction)
		if err != nil {
			return nil, err
		}
		now, err := b.Call(clock)
		if err != nil {
			return nil, err
		}
		return b.Cast(now, now.Type().WithFraction(digits))
	})
}

// nowAs returns the run's date, time or timestamp.
func (env *Env) nowAs(t types.Type) types.Value {
	v, _ := Convert(env, env.now(), t, Explicit) // a timestamp converts to all three
	return v
}

func fromEpoch(a values) (types.Value, error) {
	micros := math.Round(a[0].Float() * float64(types.MicrosPerSecond))
	return checkTimestamp(int64(micros), math.Abs(micros) < math.MaxInt64)
}

// calendarFields are the fields of a date.
var calendarFields = map[string]func(time.Time) int{
	"millennium": func(t time.Time) int { return (t.Year() + 999) / 1000 },
	"century":    func(t time.Time) int { return (t.Year() + 99) / 100 },
	"decade":     func(t time.Time) int { return t.Year() / 10 },
	"year":       time.Time.Year,
	"quarter":    func(t time.Time) int { return (int(t.Month()) + 2) / 3 },
	"month":      func(t time.Time) int { return int(t.Month()) },
	"day":        time.Time.Day,
	"doy":        time.Time.YearDay,
	"dow":        func(t time.Time) int { return int(t.Weekday()) },
	"isodow":     func(t time.Time) int { return (int(t.Weekday())+6)%7 + 1 },
	"week":       func(t time.Time) int { _, week := t.ISOWeek(); return week },
	"isoyear":    func(t time.Time) int { year, _ := t.ISOWeek(); return year },
}

// fieldName returns the name of a field in lower case and in the singular.
func fieldName(v types.Value) string { return strings.TrimSuffix(strings.ToLower(v.Text()), "s") }

// extractedType is INTEGER for a field that is known to have no fraction.
func extractedType(args []Expr) types.Type {
	if c, ok := args[0].(*Constant); ok {
		if name := fieldName(c.Value); calendarFields[name] != nil || name == "hour" || name == "minute" {
			return types.IntegerType
		}
	}
	return decimalType
}

func extract(a values) (types.Value, error) {
	from := extractFromMoment
	if a[1].Kind() == types.Interval {
		from = extractFromInterval
	}
	v, found := from(fieldName(a[0]), a[1])
	if !found {
		return types.Null, badArgument("the type %s has no field %s", a[1].Kind(), types.Excerpt(a[0].Text()))
	}
	return v, nil
}

// extractFromMoment reports false for a field that the date, time or timestamp lacks.
func extractFromMoment(name string, v types.Value) (_ types.Value, found bool) {
	hasZone := v.Kind() == types.TimestampTZ || v.Kind() == types.TimeTZ
	switch name {
	case "timezone":
		return types.NewInt(int64(v.Offset())), hasZone
	case "timezone_hour":
		return types.NewInt(int64(v.Offset() / 3600)), hasZone
	case "timezone_minute":
		return types.NewInt(int64(v.Offset() / 60 % 60)), hasZone
	case "epoch":
		micros := v.Micros() - int64(v.Offset())*types.MicrosPerSecond
		return types.NewScaled(micros, 6).TrimZeros(0), true
	}
	if field := calendarFields[name]; field != nil {
		return types.NewInt(int64(field(v.Time()))), v.Kind().HasDate()
	}
	_, clock := types.SplitDays(v.Micros())
	return extractFromClock(name, clock)
}

func extractFromClock(name string, micros int64) (_ types.Value, found bool) {
	switch name {
	case "hour":
		return types.NewInt(micros / types.MicrosPerHour), true
	case "minute":
		return types.NewInt(micros / types.MicrosPerMinute % 60), true
	case "second":
		return types.NewScaled(micros%types.MicrosPerMinute, 6).TrimZeros(0), true
	case "millisecond":
		return types.NewScaled(micros%types.MicrosPerMinute, 3).TrimZeros(0), true
	case "microsecond":
		return types.NewInt(micros % types.MicrosPerMinute), true
	}
	return types.Null, false
}

func unitNamed(name types.Value) (types.Value, error) {
	lower := strings.ToLower(name.Text())
	unit, known := types.IntervalUnit(lower)
	if !known {
		return types.Null, badArgument("%s is not a unit of time", types.Excerpt(lower))
	}
	return unit, nil
}

// isOfCalendar reports whether a unit is a day or more.
func isOfCalendar(unit types.Value) bool {
	_, _, micros := unit.Interval()
	return micros == 0
}

func truncateTime(a values) (types.Value, error) {
	unit, err := unitNamed(a[0])
	if err != nil || a[1].Infinity() != 0 {
		return a[1], err
	}
	months, _, _ := unit.Interval()
	if months == 0 {
		// Steps count from 0001-01-01, which is a Monday.
		step, _ := lengthOf(unit)
		return types.NewTimestamp(a[1].Int() - (a[1].Int()-types.MinDate*types.MicrosPerDay)%step), nil
	}
	t := a[1].Time()
	month, first := t.Year()*12+int(t.Month())-1, 0
	if months >= 100*12 {
		first = 12 // centuries start in year 1
	}
	month -= (month - first) % int(months)
	days, ok := types.DaysOf(month/12, month%12+1, 1)
	return checkTimestamp(days*types.MicrosPerDay, ok)
}

func makeDate(a values) (types.Value, error) {
	part := func(i int) int { return int(max(min(a[i].Int(), math.MaxInt32), 0)) }
	days, ok := types.DaysOf(part(0), part(1), part(2))
	if !ok {
		return types.Null, sqlerr.New(sqlerr.DatetimeOverflow, "there is no date %04d-%02d-%02d", a[0].Int(), a[1].Int(), a[2].Int())
	}
	return types.NewDate(days), nil
}

func makeTime(a values) (types.Value, error) {
	hour, minute, micros := a[0].Int(), a[1].Int(), math.Round(a[2].Float()*float64(types.MicrosPerSecond))
	if valid := micros >= 0 && micros < float64(types.MicrosPerMinute); !valid || hour < 0 || hour > 23 || minute < 0 || minute > 59 {
		return types.Null, sqlerr.New(sqlerr.DatetimeOverflow, "there is no time %02d:%02d:%02v", hour, minute, a[2].Float())
	}
	return types.NewTime(hour*types.MicrosPerHour + minute*types.MicrosPerMinute + int64(micros)), nil
}

func makeTimestamp(a values) (types.Value, error) {
	date, err := makeDate(a)
	if err != nil {
		return date, err
	}
	clock, err := makeTime(a[3:])
	return types.NewTimestamp(date.Micros() + clock.Int()), err
}
