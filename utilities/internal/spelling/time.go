package spelling

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/invertadb/inverta/utilities/format"
)

// Moment is a date, a time of day, or both.
type Moment struct {
	// Time is in UTC. One written with an offset has been converted.
	// Without a date it falls on January 1 of year 0.
	Time              time.Time
	HasDate, HasClock bool

	written time.Time // before the offset is applied
}

// Day returns the date as written, and whether the moment is the start of that day.
func (m Moment) Day() (time.Time, bool) {
	return m.written, m.HasDate && m.written.Equal(m.written.Truncate(24*time.Hour))
}

var errUnknownForm = errors.New("is not a date or time; write it as 1998-04-03 or 1998-04-03T14:30:00")

// ErrImpossible matches the errors for text that has the form of a date or time
// and yet is none, such as 1998-02-30.
var ErrImpossible = errors.New("impossible date or time")

type impossible string

func (e impossible) Error() string      { return string(e) }
func (impossible) Is(target error) bool { return target == ErrImpossible }

// Time reads a date with a four-digit year first or last and the month as a
// number or English name, a time of day with optional fraction, AM or PM and
// offset, or both. The order may be unset.
func Time(text []byte, order format.DateOrder) (Moment, error) {
	m, err := readMoment(string(text[:min(len(text), MaxLength)]), order)
	if err != nil {
		return m, fmt.Errorf("%s %w", Quote(text), err)
	}
	return m, nil
}

func readMoment(s string, order format.DateOrder) (m Moment, err error) {
	date, clock := s, ""
	if colon := strings.IndexByte(s, ':'); colon >= 0 {
		date = strings.TrimRightFunc(s[:colon], unicode.IsDigit)
		clock = s[len(date):]
		date = strings.TrimRight(date, "Tt ,")
	}
	m.HasDate, m.HasClock = date != "" || clock == "", clock != ""
	m.written = time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)
	if m.HasDate {
		if m.written, err = readDate(date, order); err != nil {
			return m, err
		}
	}
	var since, offset time.Duration
	if m.HasClock {
		if since, offset, err = readClock(clock); err != nil {
			return m, err
		}
	}
	if offset != 0 && !m.HasDate {
		return m, errors.New("has a zone offset but no date")
	}
	m.written = m.written.Add(since)
	m.Time = m.written.Add(-offset)
	return m, nil
}

func readDate(s string, order format.DateOrder) (time.Time, error) {
	parts := strings.FieldsFunc(s, func(r rune) bool { return strings.ContainsRune("-/., ", r) })
	if len(s) == len("19980403") && isDigits(s) {
		parts = []string{s[:4], s[4:6], s[6:]}
	}
	if len(parts) != 3 || s[0] == '-' {
		return time.Time{}, errUnknownForm
	}
	day, month, year := parts[0], parts[1], parts[2]
	switch {
	case len(day) == 4 && isDigits(day):
		year, day = day, year
	case len(year) == 2 && isDigits(year):
		return time.Time{}, errors.New("has a two-digit year, which leaves the century open; write four digits")
	case len(year) != 4:
		return time.Time{}, errUnknownForm
	case !isDigits(month):
	case !isDigits(day), order == format.MonthFirst:
		day, month = month, day
	case order == format.DayFirst, strings.Contains(s, "."), number(day) > 12, number(day) == number(month):
	case number(month) > 12:
		day, month = month, day
	default:
		return time.Time{}, errors.New("is ambiguous: day or month may come first; say which with --date-order dmy or --date-order mdy")
	}
	y, m, d := number(year), monthOf(month), number(day)
	if y < 0 || m < 0 || d < 0 {
		return time.Time{}, errUnknownForm
	}
	t := time.Date(y, m, d, 0, 0, 0, 0, time.UTC)
	if y < 1 || t.Month() != m || t.Day() != d {
		return time.Time{}, impossible("is not a day of the calendar")
	}
	return t, nil
}

// number returns the value of up to four digits, or -1.
func number(s string) int {
	if len(s) > 4 || !isDigits(s) {
		return -1
	}
	n, _ := strconv.Atoi(s)
	return n
}

func monthOf(s string) time.Month {
	if isDigits(s) {
		return time.Month(number(s))
	}
	for m := time.January; m <= time.December; m++ {
		if name := m.String(); len(s) >= 3 && len(s) <= len(name) && strings.EqualFold(s, name[:len(s)]) {
			return m
		}
	}
	return -1
}

// readClock returns the time since midnight, and the zone's offset from UTC.
func readClock(s string) (since, offset time.Duration, err error) {
	suffix := strings.TrimLeft(s, "0123456789:.,")
	digits, fraction, _ := strings.Cut(strings.Replace(s[:len(s)-len(suffix)], ",", ".", 1), ".")
	parts := strings.Split(digits, ":")
	if len(parts) == 2 && fraction == "" {
		parts = append(parts, "00")
	}
	nanos, err := strconv.ParseUint((fraction + "000000000")[:9], 10, 32)
	if len(parts) != 3 || err != nil || len(strings.TrimRight(fraction, "0")) > 9 {
		return 0, 0, errUnknownForm
	}
	hour, minute, second := number(parts[0]), number(parts[1]), number(parts[2])
	suffix = strings.ToUpper(strings.TrimSpace(suffix))
	if half := suffix[:min(2, len(suffix))]; (half == "AM" || half == "PM") && hour >= 1 && hour <= 12 {
		hour, suffix = hour%12, strings.TrimSpace(suffix[2:])
		if half == "PM" {
			hour += 12
		}
	}
	if min(hour, minute, second) < 0 || hour > 23 || minute > 59 || second > 59 {
		return 0, 0, impossible("is not a time of day")
	}
	offset, err = readOffset(suffix)
	return time.Duration((hour*60+minute)*60+second)*time.Second + time.Duration(nanos), offset, err
}

func readOffset(s string) (time.Duration, error) {
	if s == "" || s == "Z" || s == "UTC" || s == "GMT" {
		return 0, nil
	}
	for _, layout := range []string{"-07:00", "-0700", "-07"} {
		if t, err := time.Parse(layout, s); err == nil {
			_, seconds := t.Zone()
			return time.Duration(seconds) * time.Second, nil
		}
	}
	return 0, errors.New("does not end in a known time zone; write an offset such as +01:00")
}
