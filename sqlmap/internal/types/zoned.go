package types

import (
	"database/sql/driver"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A TIMESTAMPTZ is an instant. It also carries the offset of the zone in which it
// is shown, which does not count when instants are compared.

func timestampTZEntry() entry {
	return entry{
		name:       "TIMESTAMPTZ",
		spellings:  map[string]Type{"timestamptz": TimestampTZType},
		rep:        RepValue,
		parse:      parseZoned,
		format:     func(v Value) string { return formatTimestamp(v) + formatOffset(v.Offset()) },
		compare:    compareMoments,
		postgres:   PostgresType{1184, "timestamptz", "timestamp with time zone", 8, "D"},
		wireBinary: appendWireTimestamp,
		goValue:    func(_ Type, v Value) driver.Value { return v.Instant() },
	}
}

// WithZone returns t WITH TIME ZONE, or the unknown type if there is no such type.
func (t Type) WithZone() Type {
	if t.Kind != Timestamp {
		return UnknownType
	}
	t.Kind = TimestampTZ
	return t
}

// NewZoned returns the TIMESTAMPTZ of an instant, shown in t's zone.
func NewZoned(t time.Time) Value {
	_, offset := t.Zone()
	return Value{kind: TimestampTZ, extra: int32(offset), n: t.UnixMicro()}
}

// Offset returns the seconds by which the zone of a TIMESTAMPTZ is ahead of UTC.
func (v Value) Offset() int { return int(v.extra) }

// Instant returns a TIMESTAMPTZ.
func (v Value) Instant() time.Time { return time.UnixMicro(v.n).In(time.FixedZone("", v.Offset())) }

// InZone returns a TIMESTAMPTZ as a zone shows it. A date or a TIMESTAMP is taken
// for what a clock shows there: an hour that comes twice is the later, and one
// that is skipped has the offset from before.
func (v Value) InZone(zone *time.Location) Value {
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
	clock, err := parseDateTime(text, TimestampType)
	if err != nil {
		return Null, err
	}
	m := dateTimePattern.FindStringSubmatch(text)
	zone := m[len(m)-1]
	if zone == "" {
		return clock, nil
	}
	offset := 0
	if zone[0] == '+' || zone[0] == '-' {
		digits := (strings.ReplaceAll(zone[1:], ":", "") + "0000")[:len("HHMMSS")]
		n, _ := strconv.Atoi(digits) // the pattern leaves only digits
		hours, minutes, seconds := n/10000, n/100%100, n%100
		if hours > 15 || minutes > 59 || seconds > 59 {
			return Null, invalidText(text, TimestampTZ).WithHint("no zone has the offset %s", zone)
		}
		offset = hours*3600 + minutes*60 + seconds
	}
	if zone[0] == '-' {
		offset = -offset
	}
	return Value{kind: TimestampTZ, extra: int32(offset), n: clock.n - int64(offset)*MicrosPerSecond}, nil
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
