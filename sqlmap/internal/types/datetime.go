package types

import (
	"math"
	"time"
)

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

// NewTimestamp returns the TIMESTAMP so many microseconds after 1970-01-01 00:00.
func NewTimestamp(micros int64) Value { return Value{kind: Timestamp, n: micros} }

// NewInterval returns an INTERVAL. Months are kept apart because their length varies.
func NewInterval(months int32, micros int64) Value {
	return Value{kind: Interval, months: months, n: micros}
}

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
	if t.Elapsed {
		return MaxElapsed
	}
	return MicrosPerDay
}

// Micros returns a date, time or timestamp in microseconds; a date stands for
// its midnight.
func (v Value) Micros() int64 {
	if v.kind == Date {
		return v.n * MicrosPerDay
	}
	return v.n
}

// Time returns a date, time or timestamp in UTC. A time falls on 1970-01-01.
func (v Value) Time() time.Time { return time.UnixMicro(v.Micros()).UTC() }

// Interval returns the parts of an interval.
func (v Value) Interval() (months int32, micros int64) { return v.months, v.n }

// span returns the length by which intervals are ordered.
func (v Value) span() (days, micros int64) {
	days, micros = SplitDays(v.n)
	return days + int64(v.months)*DaysPerMonth, micros
}

// AddInterval returns the sum of two intervals, and whether it is in range.
func (v Value) AddInterval(w Value) (Value, bool) {
	months := int64(v.months) + int64(w.months)
	micros, ok := AddInt(v.n, w.n)
	return NewInterval(int32(months), micros), ok && months == int64(int32(months))
}

// ScaleInterval returns a multiple of an interval, to the nearest microsecond,
// and whether it is in range. A fraction of a month becomes days.
func (v Value) ScaleInterval(factor float64) (Value, bool) {
	const precision = 1e9 // so that a third of three months is a month
	months, fraction := math.Modf(math.Round(float64(v.months)*factor*precision) / precision)
	micros := math.Round(float64(v.n)*factor + fraction*float64(DaysPerMonth*MicrosPerDay))
	return NewInterval(int32(months), int64(micros)), math.Abs(months) <= math.MaxInt32 && math.Abs(micros) < math.MaxInt64
}
