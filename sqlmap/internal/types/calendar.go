package types

import "time"

// Dates and times have no zone, use the proleptic Gregorian calendar and count
// in microseconds.
const (
	MicrosPerSecond = int64(1_000_000)
	MicrosPerMinute = 60 * MicrosPerSecond
	MicrosPerHour   = 60 * MicrosPerMinute
	MicrosPerDay    = 24 * MicrosPerHour

	// MaxElapsed is the first time that an ELAPSED TIME cannot hold.
	MaxElapsed = 10_000 * MicrosPerHour

	MinDate = -719162 // 0001-01-01, in days since 1970-01-01
	MaxDate = 2932896 // 9999-12-31

	// DaysPerMonth is what a month counts for when intervals are compared or divided.
	DaysPerMonth = 30

	secondsPerDay = MicrosPerDay / MicrosPerSecond
)

// NewDate returns the DATE so many days after 1970-01-01.
func NewDate(days int64) Value { return Value{kind: Date, n: days} }

// NewTime returns the TIME so many microseconds after midnight.
func NewTime(micros int64) Value { return Value{kind: Time, n: micros} }

// NewElapsed returns the ELAPSED TIME of so many microseconds.
func NewElapsed(micros int64) Value { return Value{kind: Elapsed, n: micros} }

// NewTimestamp returns the TIMESTAMP so many microseconds after 1970-01-01 00:00.
func NewTimestamp(micros int64) Value { return Value{kind: Timestamp, n: micros} }

// TimestampOf returns the TIMESTAMP that a wall clock shows at t in t's zone.
func TimestampOf(t time.Time) Value {
	_, offset := t.Zone()
	return NewTimestamp(t.UnixMicro() + int64(offset)*MicrosPerSecond)
}

// DaysOf returns the number of a calendar day, and whether there is such a day
// in the years 1 to 9999.
func DaysOf(year, month, day int) (int64, bool) {
	if year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31 {
		return 0, false
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return t.Unix() / secondsPerDay, t.Day() == day
}

// SplitDays divides microseconds into whole days and a time of day, which is
// never negative.
func SplitDays(micros int64) (days, timeOfDay int64) {
	days, timeOfDay = micros/MicrosPerDay, micros%MicrosPerDay
	if timeOfDay < 0 {
		return days - 1, timeOfDay + MicrosPerDay
	}
	return days, timeOfDay
}

// TimeLimit returns the first time that a type of that kind cannot hold.
func (t Type) TimeLimit() int64 {
	if t.Kind == Elapsed {
		return MaxElapsed
	}
	return MicrosPerDay
}

// Micros returns a date, time or timestamp in microseconds; a date stands for
// its midnight, and a timestamp with a zone for what a clock shows there.
func (v Value) Micros() int64 {
	switch v.kind {
	case Date:
		return v.n * MicrosPerDay
	case TimestampTZ:
		return v.n + int64(v.extra)*MicrosPerSecond
	}
	return v.n
}

// Time returns the Micros of a date, time or timestamp in UTC. A time falls on 1970-01-01.
func (v Value) Time() time.Time { return time.UnixMicro(v.Micros()).UTC() }

// MaxFraction is the number of digits that a time has after the point.
const MaxFraction = 6

// TakesFraction reports whether a number after the name of t counts the digits
// of its fractions of a second.
func (t Type) TakesFraction() bool {
	return t == TimeType || t == TimestampType || t == TimestampTZType || t == TimeTZType || t == IntervalType
}

// WithFraction returns t with so many digits after the point of its seconds.
func (t Type) WithFraction(digits int) Type {
	t.fraction = uint8(digits + 1)
	return t
}

// WithoutFraction returns t as if it were written without a number of digits.
func (t Type) WithoutFraction() Type {
	t.fraction = 0
	return t
}

// Fraction returns the digits that t has after the point of its seconds, and
// whether they were stated.
func (t Type) Fraction() (digits int, stated bool) {
	if t.fraction == 0 {
		return MaxFraction, false
	}
	return int(t.fraction) - 1, true
}

// RoundFraction rounds a time, timestamp or interval to the digits of t. One that would
// pass the end of the day or of the calendar is rounded down.
func (t Type) RoundFraction(v Value) Value {
	digits, _ := t.Fraction()
	step, end := Pow10(MaxFraction-digits), (MaxDate+1)*MicrosPerDay
	switch {
	case v.kind == Interval: // away from zero
		rest := v.n % step
		if rounded, fits := AddInt(v.n-rest, 2*rest/step*step); fits {
			v.n = rounded
		}
		return v
	case v.kind.IsClock() || v.kind == TimeTZ:
		end = t.TimeLimit()
	}
	rest := (v.n%step + step) % step
	v.n -= rest
	if 2*rest >= step && v.Micros()+step < end {
		v.n += step
	}
	return v
}
