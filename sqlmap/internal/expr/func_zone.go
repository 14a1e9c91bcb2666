package expr

import (
	"strings"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// zoneFunctions returns what keeps the zone of a TIMESTAMPTZ. Other functions take
// it for the TIMESTAMP that the session's clock shows.
func zoneFunctions() []*Function {
	return []*Function{
		inSession("+", params(zonedType, intervalType), zonedType, func(env *Env, a values) (types.Value, error) {
			return shiftZoned(env, a[0], a[1])
		}),
		inSession("+", params(intervalType, zonedType), zonedType, func(env *Env, a values) (types.Value, error) {
			return shiftZoned(env, a[1], a[0])
		}),
		total("-", params(zonedType, zonedType), intervalType, func(a values) types.Value {
			return types.NewInterval(0, a[0].Int()-a[1].Int())
		}),
		inSession("-", params(zonedType, intervalType), zonedType, func(env *Env, a values) (types.Value, error) {
			back, err := negateInterval(a[1])
			if err != nil {
				return types.Null, err
			}
			return shiftZoned(env, a[0], back)
		}),
		inSession("date_trunc", params(textType, zonedType), zonedType, truncateZoned),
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
	}, map[string]string{"now": "current_timestamp", "statement_timestamp": "current_timestamp"})
}

// shiftZoned adds months and whole days on the calendar, so that the time of day
// stays across a change of the clocks, and the rest as time that passes.
func shiftZoned(env *Env, v, interval types.Value) (types.Value, error) {
	months, micros := interval.Interval()
	rest := micros % types.MicrosPerDay
	if months != 0 || micros != rest {
		day, err := Shift(v, types.NewInterval(months, micros-rest), false)
		if err != nil {
			return types.Null, err
		}
		v = day.InZone(env.zone())
	}
	return Convert(env, types.NewZoned(v.Instant().Add(time.Duration(rest)*time.Microsecond)), zonedType, Explicit)
}

func truncateZoned(env *Env, a values) (types.Value, error) {
	clock, err := truncateTime(values{a[0], types.NewTimestamp(a[1].Micros())})
	if err != nil {
		return types.Null, err
	}
	unit, _ := types.IntervalUnit(strings.ToLower(a[0].Text()))
	if months, micros := unit.Interval(); months > 0 || micros >= types.MicrosPerDay {
		return clock.InZone(env.zone()), nil
	}
	return shiftZoned(env, a[1], types.NewInterval(0, clock.Int()-a[1].Micros()))
}
