package types

import (
	"database/sql/driver"
	"fmt"
	"strings"
	"time"

	"github.com/invertadb/inverta/fdt"
)

// A TIMESTAMPTZ is an instant. It also carries the offset of the zone in which it
// is shown, which does not count when instants are compared.

func timestampTZEntry() entry {
	return entry{
		name:       "TIMESTAMPTZ",
		spellings:  map[string]Type{"timestamptz": TimestampTZType},
		rep:        RepValue,
		parse:      parseZoned,
		format:     orInfinity(formatZoned),
		compare:    compareMoments,
		field:      storedAs(fdt.Field{Format: fdt.Packed, Length: 11, Mask: fdt.MaskTimestamp, Options: fdt.TZ}),
		shows:      showsInstants,
		postgres:   PostgresType{1184, "timestamptz", "timestamp with time zone", 8, "D"},
		wireBinary: appendWireTimestamp,
		goValue: func(t Type, v Value) driver.Value {
			if v.Infinity() != 0 {
				return t.Format(v)
			}
			return v.Instant()
		},
	}
}

// showsInstants accepts the fields that Adabas keeps in UTC.
func showsInstants(_ Type, f *fdt.Field) bool {
	return f.Has(fdt.TZ) || f.Mask == fdt.MaskUnixTime || f.Mask == fdt.MaskXTimestamp
}

// WithZone returns t WITH TIME ZONE, or the unknown type if there is no such type.
func (t Type) WithZone() Type {
	switch t.Kind {
	case Timestamp:
		t.Kind = TimestampTZ
	case Time:
		t.Kind = TimeTZ
	default:
		return UnknownType
	}
	return t
}

// NewZoned returns the TIMESTAMPTZ of an instant, shown in t's zone.
func NewZoned(t time.Time) Value {
	_, offset := t.Zone()
	return Value{kind: TimestampTZ, extra: int32(offset), n: t.UnixMicro()}
}

// Offset returns the seconds by which the zone of a TIMESTAMPTZ or a TIMETZ is ahead of UTC.
func (v Value) Offset() int { return int(v.extra) }

// Instant returns a TIMESTAMPTZ.
func (v Value) Instant() time.Time { return time.UnixMicro(v.n).In(time.FixedZone("", v.Offset())) }

// InZone returns a TIMESTAMPTZ as a zone shows it. A date or a TIMESTAMP is taken
// for what a clock shows there: an hour that comes twice is the later, and one
// that is skipped has the offset from before.
func (v Value) InZone(zone *time.Location) Value {
	if sign := v.Infinity(); sign != 0 {
		return Infinite(TimestampTZ, sign)
	}
	if v.kind == TimestampTZ {
		return NewZoned(v.Instant().In(zone))
	}
	offsetAt := func(t time.Time) time.Duration {
		_, offset := t.In(zone).Zone()
		return time.Duration(offset) * time.Second
	}
	const day = 24 * time.Hour
	clock := v.Time()
	offset := offsetAt(clock.Add(day))
	if offsetAt(clock.Add(-offset)) != offset {
		offset = offsetAt(clock.Add(-day))
	}
	return NewZoned(clock.Add(-offset).In(zone))
}

// parseZoned gives a TIMESTAMP for text without a zone, since only the session knows which is meant.
func parseZoned(text string, _ Type) (Value, error) {
	// The days beside the calendar are read as their twins in another cycle of 400 years.
	const cycle = 146097 * MicrosPerDay
	var shift int64
	if rest, late := strings.CutPrefix(text, "10000-01-01 "); late {
		text, shift = "9600-01-01 "+rest, cycle
	} else if rest, early := strings.CutPrefix(text, "0001-12-31 "); early && strings.HasSuffix(rest, " BC") {
		text, shift = "0400-12-31 "+strings.TrimSuffix(rest, " BC"), -cycle
	}
	clock, zone, err := parseWithZone(text, TimestampTZType)
	clock.n += shift
	if err != nil || zone == nil {
		return clock, err
	}
	return clock.InZone(zone), nil
}

// formatZoned also writes the day before the calendar, on which a western zone shows its first hours.
func formatZoned(v Value) string {
	text := formatTimestamp(v) + formatOffset(v.Offset())
	if rest, early := strings.CutPrefix(text, "0000"); early {
		return "0001" + rest + " BC"
	}
	return text
}

// InCalendar reports whether a TIMESTAMPTZ lies in the years 1 to 9999, in UTC or in its zone.
func (v Value) InCalendar() bool {
	within := func(micros int64) bool { return micros >= MinDate*MicrosPerDay && micros < (MaxDate+1)*MicrosPerDay }
	return within(v.n) || within(v.Micros())
}

// formatOffset writes the hours, and the minutes and seconds as far as there are any.
func formatOffset(seconds int) string {
	sign := '+'
	if seconds < 0 {
		sign, seconds = '-', -seconds
	}
	text := fmt.Sprintf("%c%02d:%02d:%02d", sign, seconds/3600, seconds/60%60, seconds%60)
	return strings.TrimSuffix(strings.TrimSuffix(text, ":00"), ":00")
}
