package types

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

func intervalEntry() entry {
	return entry{
		name:      "INTERVAL",
		spellings: map[string]Type{"interval": IntervalType},
		rep:       RepValue,
		parse:     parseInterval,
		format:    formatInterval,
		literal:   namedLiteral,
		compare: func(a, b Value) int {
			aDays, aMicros := a.span()
			bDays, bMicros := b.span()
			return cmp.Or(cmp.Compare(aDays, bDays), cmp.Compare(aMicros, bMicros))
		},
		key: func(dst []byte, _ Type, v Value) []byte {
			days, micros := v.span()
			return appendIntKey(appendIntKey(dst, days), micros)
		},
		postgres:   PostgresType{1186, "interval", "interval", 16, "T"},
		wireBinary: appendWireInterval,
	}
}

func appendWireInterval(dst []byte, _ Type, v Value) []byte {
	dst = binary.BigEndian.AppendUint64(dst, uint64(v.n%MicrosPerDay))
	dst = binary.BigEndian.AppendUint32(dst, uint32(v.n/MicrosPerDay))
	return binary.BigEndian.AppendUint32(dst, uint32(v.extra))
}

// NewInterval returns an INTERVAL. Months are kept apart because their length varies.
func NewInterval(months int32, micros int64) Value {
	return Value{kind: Interval, extra: months, n: micros}
}

// Interval returns the parts of an interval.
func (v Value) Interval() (months int32, micros int64) { return v.extra, v.n }

// span returns the length by which intervals are ordered.
func (v Value) span() (days, micros int64) {
	days, micros = SplitDays(v.n)
	return days + int64(v.extra)*DaysPerMonth, micros
}

// AddInterval returns the sum of two intervals, and whether it is in range.
func (v Value) AddInterval(w Value) (Value, bool) {
	months := int64(v.extra) + int64(w.extra)
	micros, ok := AddInt(v.n, w.n)
	return NewInterval(int32(months), micros), ok && months == int64(int32(months))
}

// ScaleInterval returns a multiple of an interval, to the nearest microsecond,
// and whether it is in range. A fraction of a month becomes days.
func (v Value) ScaleInterval(factor float64) (Value, bool) {
	const precision = 1e9 // so that a third of three months is a month
	months, fraction := math.Modf(math.Round(float64(v.extra)*factor*precision) / precision)
	micros := math.Round(float64(v.n)*factor + fraction*float64(DaysPerMonth*MicrosPerDay))
	return NewInterval(int32(months), int64(micros)), math.Abs(months) <= math.MaxInt32 && math.Abs(micros) < math.MaxInt64
}

func formatInterval(v Value) string {
	var parts []string
	add := func(n int64, unit string) {
		if n == 1 {
			parts = append(parts, "1 "+unit)
		} else if n != 0 {
			parts = append(parts, fmt.Sprintf("%d %ss", n, unit))
		}
	}
	add(int64(v.extra/12), "year")
	add(int64(v.extra%12), "mon")
	add(v.n/MicrosPerDay, "day")
	if rest := v.n % MicrosPerDay; rest < 0 {
		parts = append(parts, "-"+NewTime(-rest).String())
	} else if rest > 0 || len(parts) == 0 {
		parts = append(parts, NewTime(rest).String())
	}
	return strings.Join(parts, " ")
}

// IntervalUnit returns one of the named unit, which is in lower case and may be
// plural or abbreviated.
func IntervalUnit(name string) (Value, bool) {
	unit, ok := intervalUnits[name]
	if !ok {
		unit, ok = intervalUnits[strings.TrimSuffix(name, "s")]
	}
	return unit, ok
}

var intervalUnits = func() map[string]Value {
	units := map[string]Value{}
	for names, unit := range map[string]Value{
		"century centuries": NewInterval(1200, 0),
		"decade":            NewInterval(120, 0),
		"year yr y":         NewInterval(12, 0),
		"quarter":           NewInterval(3, 0),
		"month mon":         NewInterval(1, 0),
		"week w":            NewInterval(0, 7*MicrosPerDay),
		"day d":             NewInterval(0, MicrosPerDay),
		"hour hr h":         NewInterval(0, MicrosPerHour),
		"minute min m":      NewInterval(0, MicrosPerMinute),
		"second sec s":      NewInterval(0, MicrosPerSecond),
		"millisecond ms":    NewInterval(0, 1000),
		"microsecond us":    NewInterval(0, 1),
	} {
		for name := range strings.FieldsSeq(names) {
			units[name] = unit
		}
	}
	return units
}()

// intervalTerm matches a clock, a year-month pair, or a number and maybe a unit.
var intervalTerm = regexp.MustCompile(`^\s*([-+]?)(?:(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d+)?))?|(\d+)-(\d\d?)|(\d+\.?\d*|\.\d+)\s*([a-z]*))`)

func parseInterval(text string, _ Type) (Value, error) {
	rest, ago := strings.CutSuffix(strings.ToLower(text), " ago")
	sum := NewInterval(0, 0)
	for first := true; first || rest != ""; first = false {
		m := intervalTerm.FindStringSubmatch(rest)
		if m == nil {
			return Null, invalidText(text, Interval).WithHint("write it like '1 year 2 months 3 days 04:05:06'")
		}
		rest = rest[len(m[0]):]
		unitName := m[8]
		if unitName == "" && rest == "" {
			unitName = "second"
		} else if unitName == "" {
			unitName = "day" // as in '3 04:05'
		}
		for i, name := range []string{"hour", "minute", "second", "year", "month", unitName} {
			if m[2+i] == "" {
				continue
			}
			unit, known := IntervalUnit(name)
			if !known {
				return Null, invalidText(text, Interval).WithHint("%s is not a unit of time", Excerpt(name))
			}
			count, _ := strconv.ParseFloat(m[2+i], 64) // an infinity fails below
			if (m[1] == "-") != ago {
				count = -count
			}
			term, scaled := unit.ScaleInterval(count)
			var added bool
			sum, added = sum.AddInterval(term)
			if !scaled || !added {
				return Null, sqlerr.New(sqlerr.DatetimeOverflow, "the interval %s is out of range", Excerpt(text))
			}
		}
	}
	return sum, nil
}
