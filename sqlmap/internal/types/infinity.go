package types

import "strings"

// Dates and timestamps have two infinite values, which no field can store. They are
// held as days far outside the calendar, and so compare and convert as others do.

const infiniteDays = 100_000_000

// Infinity returns 1 or -1 for a date or timestamp that is infinite in that direction, and otherwise 0.
func (v Value) Infinity() int {
	switch {
	case !v.kind.HasDate():
		return 0
	case v.Micros() == infiniteDays*MicrosPerDay:
		return 1
	case v.Micros() == -infiniteDays*MicrosPerDay:
		return -1
	}
	return 0
}

// Infinite returns the value of a kind with a date that is infinite in the direction of a sign.
func Infinite(kind Kind, sign int) Value {
	if kind == Date {
		return NewDate(int64(sign) * infiniteDays)
	}
	return Value{kind: kind, n: int64(sign) * infiniteDays * MicrosPerDay}
}

var infinitySigns = map[string]int{"infinity": 1, "+infinity": 1, "-infinity": -1}

// parseInfinity reports false for any other text.
func parseInfinity(text string, kind Kind) (Value, bool) {
	if !kind.HasDate() || !strings.HasSuffix(text, "y") && !strings.HasSuffix(text, "Y") {
		return Null, false
	}
	sign := infinitySigns[strings.ToLower(text)]
	return Infinite(kind, sign), sign != 0
}

// orInfinity returns a way to write values that knows the infinite ones.
func orInfinity(format func(Value) string) func(Value) string {
	return func(v Value) string {
		switch v.Infinity() {
		case 1:
			return "infinity"
		case -1:
			return "-infinity"
		}
		return format(v)
	}
}
