package expr

import (
	"math"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// postgresTyped returns the functions whose results differ in type where a mode has PostgresTypes.
func postgresTyped() []*Function {
	functions := []*Function{
		{Name: "gen_random_uuid", Result: types.UUIDType, Volatility: Volatile, Apply: func(*Env, values) (types.Value, error) { return randomUUID(), nil }},
		register("current_time", types.TimeTZType, func(env *Env) types.Value {
			_, offset := env.instant().Zone()
			return types.NewZonedTime(currentTime(env).Int(), offset)
		}),
		toDigits("current_time"),
		register("localtime", timeType, currentTime),
		toDigits("localtime"),
	}
	for _, t := range extractable {
		functions = append(functions,
			define("extract", params(textType, t), decimalType, extractWithScale),
			define("date_part", params(textType, t), floatType, extract))
	}
	return append(functions, roundingToEven()...)
}

// roundingToEven returns a round that takes a float's half to the even number.
func roundingToEven() []*Function {
	toEven := total("round", params(floatType), floatType, func(a values) types.Value { return types.NewFloat(math.RoundToEven(a[0].Float())) })
	halfUp := rounders("round", types.HalfUp)
	exact, float := halfUp[0], halfUp[1]
	return []*Function{exact, toEven, float}
}

// extractWithScale gives the fields that have a fraction all its digits.
func extractWithScale(a values) (types.Value, error) {
	v, err := extract(a)
	if err != nil || a[1].Kind() == types.Date {
		return v, err
	}
	switch fieldName(a[0]) {
	case "second", "epoch":
		v, _ = v.Rescale(types.MaxFraction, types.Truncate)
	case "millisecond":
		v, _ = v.Rescale(types.MaxFraction-3, types.Truncate)
	}
	return v, nil
}

// truncationOfDates takes a date for its midnight in the session's zone.
func truncationOfDates() []*Function {
	truncate := inSession("date_trunc", params(textType, dateType), zonedType, func(env *Env, a values) (types.Value, error) {
		return truncateZoned(env, a[0], a[1].InZone(env.zone()), env.zone())
	})
	return []*Function{truncate.withInfinity()}
}

// transactionClocks returns the clocks of a mode in which time stands still during a transaction.
func transactionClocks() []*Function {
	return []*Function{
		register("transaction_timestamp", zonedType, func(env *Env) types.Value { return types.NewZoned(env.instant()) }),
		register("statement_timestamp", zonedType, func(env *Env) types.Value {
			return types.NewZoned(env.instant().Add(env.SinceNow))
		}),
	}
}
