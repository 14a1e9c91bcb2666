package expr

import (
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// zoneFunctions returns what keeps the zone of a TIMESTAMPTZ. Other functions take
// it for the TIMESTAMP that the session's clock shows.
func zoneFunctions() []*Function {
	return []*Function{
		inSession("+", params(zonedType, intervalType), zonedType, func(env *Env, a values) (types.Value, error) {
			return shiftZoned(env, a[0], a[1])
		}).withInfinity(),
		inSession("+", params(intervalType, zonedType), zonedType, func(env *Env, a values) (types.Value, error) {
			return shiftZoned(env, a[1], a[0])
		}).withInfinity(),
		total("-", params(zonedType, zonedType), intervalType, func(a values) types.Value {
			return types.NewInterval(0, a[0].Int()-a[1].Int())
		}),
		inSession("-", params(zonedType, intervalType), zonedType, func(env *Env, a values) (types.Value, error) {
			return ShiftIn(env, a[0], a[1], true)
		}).withInfinity(),
		inSession("date_trunc", params(textType, zonedType), zonedType, func(env *Env, a values) (types.Value, error) {
			return truncateZoned(env, a[0], a[1], env.zone())
		}).withInfinity(),
	}
}

// zonedClocks returns the functions that give a TIMESTAMPTZ where a mode has ZonedNow.
func zonedClocks() []*Function {
	return withAliases([]*Function{
		register("current_timestamp", zonedType, func(env *Env) types.Value { return types.NewZoned(env.instant()) }),
		toDigits("current_timestamp"),
		{Name: "clock_timestamp", Result: zonedType, Volatility: Volatile, Apply: func(env *Env, _ values) (types.Value, error) {
			return types.NewZoned(time.Now().In(env.zone())), nil
		}},
		inSession("to_timestamp", params(floatType), zonedType, func(env *Env, a values) (types.Value, error) {
			utc, err := fromEpoch(a)
			if err != nil {
				return types.Null, err
			}
			return Convert(env, types.NewZoned(utc.Time()), zonedType, Explicit)
		}),
		toTimestamp(zonedType),
	}, map[string]string{"now": "current_timestamp"})
}

// shiftZoned adds months and then days on the calendar, so that the time of day
// stays across a change of the clocks, and the rest as time that passes.
func shiftZoned(env *Env, v, interval types.Value) (types.Value, error) {
	if v.Infinity() != 0 {
		return v, nil
	}
	months, days, micros := interval.Interval()
	for _, step := range [][2]int64{{months, 0}, {0, days}} {
		if step == [2]int64{} {
			continue
		}
		offset, _ := types.IntervalOf(step[0], step[1], 0) // they are parts of one
		day, err := Shift(v, offset, false)
		if err != nil {
			return types.Null, err
		}
		v = day.InZone(env.zone())
	}
	return env.zoned(types.AddInt(v.Int(), micros))
}

// zoned returns the TIMESTAMPTZ so many microseconds after 1970 began, if that number fits.
func (env *Env) zoned(micros int64, fits bool) (types.Value, error) {
	v := types.NewZoned(time.UnixMicro(micros).In(env.zone()))
	if !fits || !v.InCalendar() {
		return types.Null, errDateRange
	}
	return v, nil
}

// truncateZoned cuts a value to a unit on the clock of the zone in which it is shown.
func truncateZoned(env *Env, name, v types.Value, zone *time.Location) (types.Value, error) {
	clock, err := truncateTime(values{name, types.NewTimestamp(v.Micros())})
	if err != nil || v.Infinity() != 0 {
		return v, err
	}
	if unit, _ := unitNamed(name); isOfCalendar(unit) {
		return env.zoned(clock.InZone(zone).Int(), true)
	}
	return env.zoned(v.Int()+clock.Int()-v.Micros(), true)
}
