package types

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
)

// An INTERVAL counts months, days and microseconds apart, since the length of a
// month varies, and that of a day when the clocks change.

func intervalEntry() entry {
	return entry{
		name:      "INTERVAL",
		spellings: map[string]Type{"interval": IntervalType},
		rep:       RepValue,
		parse:     parseInterval,
		format:    formatInterval,
		literal:   namedLiteral,
		compare: func(a, b Value) int {
			aDays, aMicros := a.Span()
			bDays, bMicros := b.Span()
			return cmp.Or(cmp.Compare(aDays, bDays), cmp.Compare(aMicros, bMicros))
		},
		key: func(dst []byte, _ Type, v Value) []byte {
			days, micros := v.Span()
			return appendIntKey(appendIntKey(dst, days), micros)
		},
		field:      storedAs(sortableField),
		postgres:   PostgresType{1186, "interval", "interval", 16, "T"},
		wireBinary: appendWireInterval,
	}
}

func appendWireInterval(dst []byte, _ Type, v Value) []byte {
	months, days, micros := v.Interval()
	dst = binary.BigEndian.AppendUint64(dst, uint64(micros))
	dst = binary.BigEndian.AppendUint32(dst, uint32(days))
	return binary.BigEndian.AppendUint32(dst, uint32(months))
}

// IntervalOf returns the INTERVAL with these parts, and whether it is in range.
func IntervalOf(months, days, micros int64) (Value, bool) {
	v := Value{kind: Interval, extra: int32(months), n: micros}
	if days != 0 {
		v.s = string(binary.LittleEndian.AppendUint32(make([]byte, 0, 4), uint32(days)))
	}
	return v, months == int64(int32(months)) && days == int64(int32(days))
}

// NewInterval returns an INTERVAL in which each 24 hours are a day.
func NewInterval(months int32, micros int64) Value {
	v, _ := IntervalOf(int64(months), micros/MicrosPerDay, micros%MicrosPerDay) // no int64 has too many days
	return v
}

// NewDuration returns an INTERVAL without months and days.
func NewDuration(micros int64) Value { return Value{kind: Interval, n: micros} }

// Interval returns the parts of an interval.
func (v Value) Interval() (months, days, micros int64) {
	if v.s != "" {
		days = int64(int32(fourBytes(v.s)))
	}
	return int64(v.extra), days, v.n
}

// Span returns the length by which intervals are ordered. The microseconds are
// less than a day's, and never negative.
func (v Value) Span() (days, micros int64) {
	months, own, micros := v.Interval()
	days, micros = SplitDays(micros)
	return days + own + months*DaysPerMonth, micros
}

// AddInterval returns the sum of two intervals, and whether it is in range.
func (v Value) AddInterval(w Value) (Value, bool) {
	months, days, micros := v.Interval()
	moreMonths, moreDays, moreMicros := w.Interval()
	micros, added := AddInt(micros, moreMicros)
	sum, fits := IntervalOf(months+moreMonths, days+moreDays, micros)
	return sum, added && fits
}

// NegateInterval returns the opposite of an interval, and whether it is in range.
func (v Value) NegateInterval() (Value, bool) {
	months, days, micros := v.Interval()
	opposite, fits := IntervalOf(-months, -days, -micros)
	return opposite, fits && micros != math.MinInt64
}

// ScaleInterval returns a multiple of an interval, to the nearest microsecond, and
// whether it is in range. A fraction of a month becomes days, and one of a day, time.
func (v Value) ScaleInterval(factor float64) (Value, bool) {
	return v.mapInterval(func(part float64) float64 { return part * factor })
}

// DivideInterval is ScaleInterval for a divisor other than zero.
func (v Value) DivideInterval(divisor float64) (Value, bool) {
	return v.mapInterval(func(part float64) float64 { return part / divisor })
}

func (v Value) mapInterval(scale func(float64) float64) (Value, bool) {
	// tidy drops the error of floats, so that a third of three months is a month.
	tidy := func(f float64) float64 { return math.RoundToEven(f*1e6) / 1e6 }
	ownMonths, ownDays, ownMicros := v.Interval()
	months, monthFraction := math.Modf(scale(float64(ownMonths)))
	days, dayFraction := math.Modf(scale(float64(ownDays)))
	daysOfMonths, moreFraction := math.Modf(tidy(monthFraction * DaysPerMonth))
	seconds := tidy((dayFraction + moreFraction) * float64(secondsPerDay))
	daysOfSeconds := math.Trunc(seconds / float64(secondsPerDay))
	seconds -= daysOfSeconds * float64(secondsPerDay)
	days += daysOfMonths + daysOfSeconds
	micros := math.RoundToEven(scale(float64(ownMicros)) + seconds*float64(MicrosPerSecond))
	scaled, _ := IntervalOf(int64(months), int64(days), int64(micros))
	return scaled, math.Abs(months) <= math.MaxInt32 && math.Abs(days) <= math.MaxInt32 && math.Abs(micros) < math.MaxInt64
}

// carry moves whole units from a lower part of an interval to a higher one, and
// gives both one sign.
func carry(high, low, unit int64) (_, _ int64) {
	high, low = high+low/unit, low%unit
	switch {
	case high > 0 && low < 0:
		return high - 1, low + unit
	case high < 0 && low > 0:
		return high + 1, low - unit
	}
	return high, low
}

// JustifyHours makes a day of each 24 hours, and reports whether that is in range.
func (v Value) JustifyHours() (Value, bool) {
	months, days, micros := v.Interval()
	days, micros = carry(days, micros, MicrosPerDay)
	return IntervalOf(months, days, micros)
}

// JustifyDays makes a month of each 30 days, and reports whether that is in range.
func (v Value) JustifyDays() (Value, bool) {
	months, days, micros := v.Interval()
	months, days = carry(months, days, DaysPerMonth)
	return IntervalOf(months, days, micros)
}

// JustifyInterval does both, and gives all parts one sign.
func (v Value) JustifyInterval() (Value, bool) {
	days, micros := v.Span()
	days, micros = carry(days, micros, MicrosPerDay)
	return IntervalOf(days/DaysPerMonth, days%DaysPerMonth, micros)
}

// formatInterval gives a plus sign to a part that follows a negative one.
func formatInterval(v Value) string {
	var parts []string
	plus := ""
	add := func(n int64, unit string) {
		if n != 1 {
			unit += "s"
		}
		switch {
		case n < 0:
			parts, plus = append(parts, fmt.Sprintf("%d %s", n, unit)), "+"
		case n > 0:
			parts, plus = append(parts, fmt.Sprintf("%s%d %s", plus, n, unit)), ""
		}
	}
	months, days, micros := v.Interval()
	add(months/12, "year")
	add(months%12, "mon")
	add(days, "day")
	hours, rest := micros/MicrosPerHour, micros%MicrosPerHour
	if micros < 0 {
		plus, hours, rest = "-", -hours, -rest
	}
	if micros != 0 || len(parts) == 0 {
		parts = append(parts, fmt.Sprintf("%s%02d%s", plus, hours, NewTime(rest).Time().Format(":04:05.999999")))
	}
	return strings.Join(parts, " ")
}
