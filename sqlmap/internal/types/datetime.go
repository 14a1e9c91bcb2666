package types

import (
	"cmp"
	"database/sql/driver"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// PostgreSQL counts days from 2000-01-01.
const postgresEpoch = 10957

// The digits of the plain numbers that are read as dates and times.
const (
	naturalDateDigits = 6
	naturalTimeDigits = 12
	elapsedDigits     = len("HHHHMMSS")
	fineTimeDigits    = len("HHMMSS") + MaxFraction
)

func dateEntry() entry {
	return entry{
		name:      "DATE",
		spellings: map[string]Type{"date": DateType, "natural date": NaturalDateType},
		rep:       RepInt,
		parse:     parseDateTime,
		format:    orInfinity(func(v Value) string { return v.Time().Format("2006-01-02") }),
		literal:   namedLiteral,
		compare:   compareMoments,
		field: func(t Type) fdt.Field {
			if t.Natural {
				return fdt.Field{Format: fdt.Packed, Length: 4, Natural: fdt.NaturalDate}
			}
			return fdt.Field{Format: fdt.Unpacked, Length: 8, Mask: fdt.MaskDate}
		},
		shows: func(t Type, f *fdt.Field) bool {
			mask := f.Calendar()
			return mask.HasDate() && !mask.HasTime() || t.Natural && isPlainNumber(f, naturalDateDigits)
		},
		postgres: PostgresType{1082, "date", "date", 4, "D"},
		wireBinary: func(dst []byte, _ Type, v Value) []byte {
			return binary.BigEndian.AppendUint32(dst, uint32(wireCount(v, postgresEpoch, math.MaxInt32)))
		},
		goValue: goTime,
	}
}

func timeEntry() entry {
	return entry{
		name:       "TIME",
		spellings:  map[string]Type{"time": TimeType, "natural time": NaturalTimeType},
		rep:        RepInt,
		parse:      parseDateTime,
		format:     formatTime,
		literal:    namedLiteral,
		compare:    compareMoments,
		field:      timeField,
		shows:      timeShows,
		postgres:   PostgresType{1083, "time", "time without time zone", 8, "D"},
		wireBinary: func(dst []byte, _ Type, v Value) []byte { return binary.BigEndian.AppendUint64(dst, uint64(v.n)) },
	}
}

// asksForFraction reports whether t is a TIME(n) that the mask TIME is too coarse for.
func (t Type) asksForFraction() bool {
	digits, stated := t.Fraction()
	return stated && digits > 0
}

func timeField(t Type) fdt.Field {
	switch {
	case t.Natural:
		return fdt.Field{Format: fdt.Packed, Length: 7, Natural: fdt.NaturalTime}
	case t.asksForFraction():
		return fdt.Field{Format: fdt.Unpacked, Length: fineTimeDigits}
	}
	return fdt.Field{Format: fdt.Unpacked, Length: 6, Mask: fdt.MaskTime}
}

func timeShows(t Type, f *fdt.Field) bool {
	switch mask := f.Calendar(); {
	case mask.HasTime() && !mask.HasDate():
		return true
	case t.Natural:
		return mask == fdt.MaskNatTime || isPlainNumber(f, naturalTimeDigits)
	}
	return t.asksForFraction() && isPlainNumber(f, fineTimeDigits)
}

func elapsedEntry() entry {
	return entry{
		name:       "ELAPSED TIME",
		spellings:  map[string]Type{"elapsed time": ElapsedTimeType},
		rep:        RepInt,
		parse:      parseDateTime,
		format:     formatTime,
		compare:    compareMoments,
		field:      storedAs(fdt.Field{Format: fdt.Unpacked, Length: elapsedDigits}),
		shows:      func(_ Type, f *fdt.Field) bool { return isPlainNumber(f, elapsedDigits) },
		outward:    Interval,
		wireBinary: func(dst []byte, t Type, v Value) []byte { return appendWireInterval(dst, t, NewInterval(0, v.n)) },
	}
}

func timestampEntry() entry {
	return entry{
		name:       "TIMESTAMP",
		spellings:  map[string]Type{"timestamp": TimestampType},
		rep:        RepInt,
		parse:      parseDateTime,
		format:     orInfinity(formatTimestamp),
		literal:    namedLiteral,
		compare:    compareMoments,
		field:      storedAs(fdt.Field{Format: fdt.Packed, Length: 11, Mask: fdt.MaskTimestamp}),
		shows:      func(_ Type, f *fdt.Field) bool { return f.Calendar().HasDate() && f.Calendar().HasTime() },
		postgres:   PostgresType{1114, "timestamp", "timestamp without time zone", 8, "D"},
		wireBinary: appendWireTimestamp,
		goValue:    goTime,
	}
}

// goTime gives a text for an infinite value, which no time.Time is.
func goTime(t Type, v Value) driver.Value {
	if v.Infinity() != 0 {
		return t.Format(v)
	}
	return v.Time()
}

// wireCount returns the days or microseconds since an epoch. The ends of an integer's range are infinite.
func wireCount(v Value, epoch, most int64) int64 {
	switch v.Infinity() {
	case 1:
		return most
	case -1:
		return -most - 1
	}
	return v.n - epoch
}

func appendWireTimestamp(dst []byte, _ Type, v Value) []byte {
	return binary.BigEndian.AppendUint64(dst, uint64(wireCount(v, postgresEpoch*MicrosPerDay, math.MaxInt64)))
}

// compareMoments orders two instants if both have a zone, and otherwise what clocks show.
func compareMoments(a, b Value) int {
	if a.kind == b.kind {
		return cmp.Compare(a.n, b.n)
	}
	return cmp.Compare(a.Micros(), b.Micros())
}

func formatTime(v Value) string { return v.formatClock("%02d", ":04:05.999999") }

func formatTimestamp(v Value) string { return v.Time().Format("2006-01-02 15:04:05.999999") }

// formatClock writes the hours of a time, which may be more than a day's, and the rest in a layout of package time.
func (v Value) formatClock(hours, rest string) string {
	return fmt.Sprintf(hours, v.n/MicrosPerHour) + v.Time().Format(rest)
}

// dateTimePattern matches a date, a time or both, then a zone.
var dateTimePattern = lazy.Regexp(`^(?:(\d{4})-(\d\d?)-(\d\d?)(?:$|[Tt]| +))?` +
	`(?:(\d{1,4}):(\d\d)(?::(\d\d)(\.\d+)?)?)? *([A-Za-z][\w/:+-]*|[-+]\d\d?(?::?\d\d){0,2})?$`)

// parseDateTime does not use the zone.
func parseDateTime(text string, t Type) (Value, error) {
	v, _, err := parseWithZone(text, t)
	return v, err
}

// parseWithZone returns what a text says of the clock, and its zone or nil.
func parseWithZone(text string, t Type) (_ Value, zone *time.Location, err error) {
	if infinite, is := parseInfinity(text, t.Kind); is {
		return infinite, nil, nil
	}
	if t.Kind.HasDate() && strings.EqualFold(text, "epoch") {
		return parseWithZone("1970-01-01 00:00Z", t)
	}
	m := dateTimePattern().FindStringSubmatch(text)
	v, err := clockOf(text, m, t)
	if err != nil || m[len(m)-1] == "" {
		return v, nil, err
	}
	name := m[len(m)-1]
	zone, known := zoneAfterTime(name)
	if !known && (zone == nil || t.Kind == TimestampTZ) { // an offset that does not count may be any
		return Null, nil, invalidText(text, t.Kind).WithHint("%s is no time zone", Excerpt(name))
	}
	return v, zone, nil
}

// clockOf returns the date or time in a match of dateTimePattern, which may be nil.
func clockOf(text string, m []string, t Type) (Value, error) {
	kind := t.Kind
	if m == nil || kind.IsClock() && m[4] == "" || kind.HasDate() && m[1] == "" {
		example := map[Kind]string{Date: "2024-12-31", Time: "23:59:59", Elapsed: "100:30:00", Timestamp: "2024-12-31 23:59:59",
			TimestampTZ: "2024-12-31 23:59:59+01"}[kind]
		return Null, invalidText(text, kind).WithHint("write it like %s", example)
	}
	// The pattern leaves only digits, or nothing for a part that is then zero.
	part := func(i int) int {
		n, _ := strconv.Atoi(m[i])
		return n
	}
	fraction, _ := strconv.ParseFloat("0"+m[7], 64)
	days, ok := DaysOf(part(1), part(2), part(3))
	if !ok && m[1] != "" || int64(part(4))*MicrosPerHour >= t.TimeLimit() || part(5) > 59 || part(6) > 59 {
		return Null, sqlerr.New(sqlerr.DatetimeOverflow, "there is no %s %s", strings.ToLower(kind.Listed().String()), Excerpt(text))
	}
	micros := int64(part(4)*3600+part(5)*60+part(6))*MicrosPerSecond + min(int64(math.Round(fraction*1e6)), MicrosPerSecond-1)
	switch {
	case kind.IsClock():
		return FromInt(t, micros), nil
	case kind != Date:
		return NewTimestamp(days*MicrosPerDay + micros), nil
	case micros != 0:
		return Null, invalidText(text, Date).WithHint("leave out the time of day")
	}
	return NewDate(days), nil
}
