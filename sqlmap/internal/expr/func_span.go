package expr

import (
	"math"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// intervalFunctions returns those that make intervals, take them apart, or count in them.
func intervalFunctions() []*Function {
	justifier := func(name string, justify func(types.Value) (types.Value, bool)) *Function {
		return define(name, params(intervalType), intervalType, func(a values) (types.Value, error) { return checkInterval(justify(a[0])) })
	}
	functions := []*Function{
		justifier("justify_hours", types.Value.JustifyHours),
		justifier("justify_days", types.Value.JustifyDays),
		justifier("justify_interval", types.Value.JustifyInterval),
		define("make_interval", params(intType, intType, intType, intType, intType, intType, floatType), intervalType, makeInterval).optional(7),
		define("date_trunc", params(textType, intervalType), intervalType, truncateInterval),
		define("date_bin", params(intervalType, timestampType, timestampType), timestampType, func(a values) (types.Value, error) {
			start, err := startOfBin(a)
			if err != nil {
				return types.Null, err
			}
			return checkTimestamp(start, true)
		}),
		inSession("date_bin", params(intervalType, zonedType, zonedType), zonedType, func(env *Env, a values) (types.Value, error) {
			start, err := startOfBin(a)
			if err != nil {
				return types.Null, err
			}
			return env.zoned(start, true)
		}),
		{Name: "to_char", Params: params(intervalType, textType), Result: textType, Apply: formatSpanByTemplate},
	}
	for _, t := range params(dateType, timestampType, zonedType, intervalType) {
		isFinite := total("isfinite", params(t), boolType, func(a values) types.Value { return types.NewBool(a[0].Infinity() == 0) })
		functions = append(functions, isFinite.withInfinity())
	}
	return functions
}

func makeInterval(a values) (types.Value, error) {
	sum := types.NewDuration(0)
	for i, name := range []string{"year", "month", "week", "day", "hour", "minute", "second"}[:len(a)] {
		unit, _ := types.IntervalUnit(name)
		term, fits := unit.ScaleInterval(a[i].Float())
		if fits {
			sum, fits = sum.AddInterval(term)
		}
		if !fits {
			return checkInterval(sum, false)
		}
	}
	return sum, nil
}

func truncateInterval(a values) (types.Value, error) {
	unit, err := unitNamed(a[0])
	if err != nil {
		return types.Null, err
	}
	months, days, micros := a[1].Interval()
	switch unitMonths, unitDays, unitMicros := unit.Interval(); {
	case unitMonths > 0:
		months, days, micros = months-months%unitMonths, 0, 0
	case unitDays > 1:
		return types.Null, sqlerr.New(sqlerr.FeatureNotSupported, "an interval cannot be cut to weeks, of which a month has no whole number")
	case unitDays == 1:
		micros = 0
	default:
		micros -= micros % unitMicros
	}
	return checkInterval(types.IntervalOf(months, days, micros))
}

// startOfBin returns the last moment up to a[1] that is a whole number of strides a[0] from a[2].
func startOfBin(a values) (int64, error) {
	if months, _, _ := a[0].Interval(); months != 0 {
		return 0, sqlerr.New(sqlerr.FeatureNotSupported, "the stride %s has months, whose length varies", a[0])
	}
	stride, fits := lengthOf(a[0])
	if !fits || stride <= 0 || stride > math.MaxInt64/2 {
		return 0, sqlerr.New(sqlerr.DatetimeOverflow, "the stride %s is out of range", a[0]).WithHint("it must be more than zero")
	}
	past := ((a[1].Int()-a[2].Int())%stride + stride) % stride
	return a[1].Int() - past, nil
}

// lengthOf returns the microseconds in the days and the time of an interval, and whether they fit.
func lengthOf(v types.Value) (int64, bool) {
	_, days, micros := v.Interval()
	ofDays, multiplied := types.MulInt(days, types.MicrosPerDay)
	length, added := types.AddInt(ofDays, micros)
	return length, multiplied && added
}

// extractFromInterval reports false for a field that intervals lack.
func extractFromInterval(name string, v types.Value) (_ types.Value, found bool) {
	const secondsPerDay, secondsPerYear = 86400, 365.25 * 86400
	months, days, micros := v.Interval()
	switch name {
	case "epoch":
		seconds := months/12*secondsPerYear + (months%12*types.DaysPerMonth+days)*secondsPerDay
		return types.NewScaled(micros, 6).Add(types.NewInt(seconds)).TrimZeros(0), true
	case "millennium", "century", "decade", "year":
		unit, _ := types.IntervalUnit(name)
		unitMonths, _, _ := unit.Interval()
		return types.NewInt(months / unitMonths), true
	case "quarter":
		return types.NewInt(months%12/3 + 1), true
	case "month":
		return types.NewInt(months % 12), true
	case "day":
		return types.NewInt(days), true
	}
	return extractFromClock(name, micros)
}

// formatSpanByTemplate writes the parts of an interval, which has no place in the calendar.
func formatSpanByTemplate(_ *Env, a values) (types.Value, error) {
	items, err := splitTemplate(a[1].Text())
	if err != nil {
		return types.Null, err
	}
	var out strings.Builder
	for _, item := range items {
		if item.pattern == nil {
			out.WriteString(item.text)
			continue
		}
		n, found := partOfInterval(item.pattern, a[0])
		if !found {
			return types.Null, sqlerr.New(sqlerr.InvalidDatetimeFormat, "the pattern %s does not apply to an interval", item.text)
		}
		if n < 0 {
			out.WriteByte('-')
		}
		out.WriteString(item.format(int(max(n, -n))))
	}
	return types.NewText(out.String()), nil
}

func partOfInterval(p *timePattern, v types.Value) (n int64, found bool) {
	months, days, micros := v.Interval()
	switch {
	case p.names != nil:
	case p.code == "YYYY":
		return months / 12, true
	case p.part == partYear:
		return months / 12 % types.Pow10(p.digits), true
	case p.part == partMonth:
		return months % 12, true
	case p.part == partDay:
		return days, true
	case p.code == "HH24":
		return micros / types.MicrosPerHour, true
	case p.part == partHour && micros/types.MicrosPerHour%12 == 0:
		return 12, true
	case p.part == partHour:
		return micros / types.MicrosPerHour % 12, true
	case p.part == partMinute:
		return micros / types.MicrosPerMinute % 60, true
	case p.part == partSecond:
		return micros / types.MicrosPerSecond % 60, true
	case p.part == partSecondOfDay:
		return micros / types.MicrosPerSecond, true
	case p.part == partFraction:
		return micros % types.MicrosPerSecond / types.Pow10(types.MaxFraction-p.digits), true
	}
	return 0, false
}
