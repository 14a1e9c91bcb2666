package expr

import (
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// dateOperators returns the arithmetic on dates, times and intervals. Where an
// untyped operand suits several, the order decides: it is added as an interval,
// or to a date as days, and subtracted as the other operand's type.
func dateOperators() []*Function {
	shifter := func(name string, from, by, to types.Type) *Function {
		return define(name, params(from, by), to, func(a values) (types.Value, error) { return Shift(a[0], a[1], name == "-") }).withInfinity()
	}
	difference := func(t types.Type) *Function {
		return total("-", params(t, t), intervalType, func(a values) types.Value { return types.NewInterval(0, a[0].Int()-a[1].Int()) })
	}
	commuting := []*Function{
		shifter("+", dateType, intType, dateType),
		shifter("+", intervalType, intervalType, intervalType),
		shifter("+", timestampType, intervalType, timestampType),
		shifter("+", timeType, intervalType, timeType),
		shifter("+", types.TimeTZType, intervalType, types.TimeTZType),
		define("*", params(intervalType, floatType), intervalType, func(a values) (types.Value, error) {
			return checkInterval(a[0].ScaleInterval(a[1].Float()))
		}),
	}
	operators := append(commuting,
		total("-", params(dateType, dateType), types.IntegerType, func(a values) types.Value { return types.NewInt(a[0].Int() - a[1].Int()) }),
		difference(timestampType),
		difference(timeType),
		shifter("-", dateType, intType, dateType),
		shifter("-", intervalType, intervalType, intervalType),
		shifter("-", timestampType, intervalType, timestampType),
		shifter("-", timeType, intervalType, timeType),
		shifter("-", types.TimeTZType, intervalType, types.TimeTZType),
		define("-", params(intervalType), intervalType, func(a values) (types.Value, error) { return negateInterval(a[0]) }),
		define("/", params(intervalType, floatType), intervalType, func(a values) (types.Value, error) {
			if a[1].Float() == 0 {
				return types.Null, errDivisionByZero
			}
			return checkInterval(a[0].DivideInterval(a[1].Float()))
		}),
		// Only numbers have a remainder; this one makes the message for others.
		define("%", params(decimalType, decimalType), decimalType, func(a values) (types.Value, error) {
			return arith(Mod, a[0], a[1], decimalType)
		}),
	)
	for _, f := range commuting {
		operators = append(operators, &Function{
			Name: f.Name, Params: params(f.Params[1], f.Params[0]), Result: f.Result, takesInfinity: true,
			Apply: func(env *Env, a values) (types.Value, error) { return f.Apply(env, values{a[1], a[0]}) },
		})
	}
	return operators
}

var errDateRange = sqlerr.New(sqlerr.DatetimeOverflow, "the result is outside the years 1 to 9999")

func checkInterval(v types.Value, inRange bool) (types.Value, error) {
	if !inRange {
		return types.Null, sqlerr.New(sqlerr.DatetimeOverflow, "the interval is out of range")
	}
	return v, nil
}

func negateInterval(v types.Value) (types.Value, error) { return checkInterval(v.NegateInterval()) }

func checkDate(days int64) (types.Value, error) {
	if days < types.MinDate || days > types.MaxDate {
		return types.Null, errDateRange
	}
	return types.NewDate(days), nil
}

func checkTimestamp(micros int64, fits bool) (types.Value, error) {
	if days, _ := types.SplitDays(micros); !fits || days < types.MinDate || days > types.MaxDate {
		return types.Null, errDateRange
	}
	return types.NewTimestamp(micros), nil
}

// Shift returns v plus offset, or minus it if back: a number moved by a number,
// a date by a number of days, or a date, time, timestamp or interval by an
// interval. Neither is NULL.
func Shift(v, offset types.Value, back bool) (_ types.Value, err error) {
	if v.Infinity() != 0 {
		return v, nil
	}
	if offset.Kind() != types.Interval {
		op, t := Add, decimalType
		if back {
			op = Sub
		}
		switch {
		case v.Kind() == types.Date:
			days, err := arith(op, types.NewInt(v.Int()), offset, intType)
			if err != nil {
				return types.Null, errDateRange
			}
			return checkDate(days.Int())
		case v.Kind().IsFloat() || offset.Kind().IsFloat():
			t = floatType
		}
		return arith(op, v, offset, t)
	}
	if back {
		if offset, err = negateInterval(offset); err != nil {
			return offset, err
		}
	}
	months, _, micros := offset.Interval()
	switch v.Kind() {
	case types.Interval:
		return checkInterval(v.AddInterval(offset))
	case types.Time, types.Elapsed:
		_, timeOfDay := types.SplitDays(v.Int() + micros%types.MicrosPerDay)
		return types.NewTime(timeOfDay), nil
	case types.TimeTZ:
		_, timeOfDay := types.SplitDays(v.Int() + micros%types.MicrosPerDay)
		return types.NewZonedTime(timeOfDay, v.Offset()), nil
	}
	start := v.Micros()
	if months != 0 {
		if start, err = addMonths(v.Time(), months); err != nil {
			return types.Null, err
		}
	}
	length, fits := lengthOf(offset)
	if !fits {
		return types.Null, errDateRange
	}
	return checkTimestamp(types.AddInt(start, length))
}

// ShiftIn is Shift for a value that may have a zone, which is then the session's.
func ShiftIn(env *Env, v, offset types.Value, back bool) (_ types.Value, err error) {
	if v.Kind() != types.TimestampTZ {
		return Shift(v, offset, back)
	}
	if back {
		if offset, err = negateInterval(offset); err != nil {
			return offset, err
		}
	}
	return shiftZoned(env, v, offset)
}

// addMonths returns the microseconds of the same day and time in another month,
// or of its last day if it is shorter.
func addMonths(t time.Time, months int64) (int64, error) {
	month := int64(t.Year())*12 + int64(t.Month()-1) + months
	if month < 12 || month >= 10000*12 {
		return 0, errDateRange
	}
	year, inYear := int(month/12), time.Month(month%12+1)
	day := min(t.Day(), daysIn(year, inYear))
	return time.Date(year, inYear, day, t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), time.UTC).UnixMicro(), nil
}

func daysIn(year int, month time.Month) int {
	return time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day()
}

// age returns a - b in years, months, days and a time, as people count an age.
func age(a, b types.Value) (types.Value, error) {
	if a.Micros() < b.Micros() {
		v, _ := age(b, a)
		return negateInterval(v)
	}
	later, earlier := a.Time(), b.Time()
	inMonth := func(v types.Value) int64 {
		_, timeOfDay := types.SplitDays(v.Micros())
		return int64(v.Time().Day())*types.MicrosPerDay + timeOfDay
	}
	months := (later.Year()-earlier.Year())*12 + int(later.Month()-earlier.Month())
	micros := inMonth(a) - inMonth(b)
	if micros < 0 {
		months--
		micros += int64(daysIn(earlier.Year(), earlier.Month())) * types.MicrosPerDay
	}
	return types.NewInterval(int32(months), micros), nil
}
