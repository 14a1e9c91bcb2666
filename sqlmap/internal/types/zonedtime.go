package types

import (
	"cmp"
	"encoding/binary"
	"time"
)

// A TIMETZ is a time of day with the offset of a zone. Two are equal only if both parts are.

func timeTZEntry() entry {
	return entry{
		name:      "TIMETZ",
		spellings: map[string]Type{"timetz": TimeTZType},
		rep:       RepValue,
		parse:     parseZonedTime,
		format:    func(v Value) string { return formatTime(v) + formatOffset(v.Offset()) },
		compare: func(a, b Value) int {
			return cmp.Or(cmp.Compare(a.TimeInUTC(), b.TimeInUTC()), cmp.Compare(b.extra, a.extra))
		},
		key: func(dst []byte, _ Type, v Value) []byte {
			return appendIntKey(appendIntKey(dst, v.TimeInUTC()), int64(-v.extra))
		},
		field:    storedAs(sortableField),
		postgres: PostgresType{1266, "timetz", "time with time zone", 12, "D"},
		wireBinary: func(dst []byte, _ Type, v Value) []byte {
			return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(dst, uint64(v.n)), uint32(-v.extra))
		},
	}
}

// TimeTZType is TIME WITH TIME ZONE.
var TimeTZType = Type{Kind: TimeTZ}

// NewZonedTime returns the TIMETZ so many microseconds after midnight, in a zone
// that is so many seconds ahead of UTC.
func NewZonedTime(micros int64, offset int) Value {
	return Value{kind: TimeTZ, extra: int32(offset), n: micros}
}

// TimeInUTC returns the microseconds from midnight in UTC to a TIMETZ. They may be
// negative, or more than a day's.
func (v Value) TimeInUTC() int64 { return v.n - int64(v.extra)*MicrosPerSecond }

// parseZonedTime gives a TIME for text without a zone, since only the session knows which is meant.
func parseZonedTime(text string, _ Type) (Value, error) {
	clock, zone, err := parseWithZone(text, TimeType)
	if err != nil || zone == nil {
		return clock, err
	}
	if zoned, err := parseZoned(text, TimestampTZType); err == nil { // it has a date
		return NewZonedTime(clock.n, zoned.Offset()), nil
	}
	now := time.Now().In(zone)
	_, offset := now.Zone()
	if _, change := now.ZoneBounds(); !change.IsZero() || max(offset, -offset)/3600 > mostHours {
		return Null, invalidText(text, TimeTZ).WithHint("write an offset from UTC, such as +01")
	}
	return NewZonedTime(clock.n, offset), nil
}
