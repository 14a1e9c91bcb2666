package expr

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file reads dates and times by a template. Whatever the text says either
// goes into the result or is checked against it.

// toTimestamp gives a time in the session's zone, whichever zone the text names.
func toTimestamp(result types.Type) *Function {
	return inSession("to_timestamp", twoTexts, result, func(env *Env, a values) (types.Value, error) {
		v, err := parseByTemplate(env, a[0].Text(), a[1].Text())
		if err != nil {
			return types.Null, err
		}
		if v.Kind() == types.TimestampTZ {
			if v, err = Convert(env, v, zonedType, Explicit); err != nil {
				return types.Null, err
			}
		}
		return Convert(env, v, result, Explicit)
	})
}

// reading is what a text has said so far.
type reading struct {
	rest  string
	given [timeParts]bool
	parts [timeParts]int
	said  []saying

	yearDigits int  // of the pattern that gave the year
	west       bool // the offset is negative
}

// saying is the number that the text has for an item.
type saying struct {
	item templateItem
	n    int
}

// parseByTemplate returns a TIMESTAMP, or a TIMESTAMPTZ if the text has an offset.
func parseByTemplate(env *Env, text, template string) (types.Value, error) {
	r := reading{rest: text}
	mismatch := sqlerr.New(sqlerr.InvalidDatetimeFormat, "%s does not match the template %s", types.Excerpt(text), types.Excerpt(template))
	items, err := splitTemplate(template)
	if err != nil {
		return types.Null, err
	}
	for _, item := range items {
		switch {
		case item.pattern != nil && item.pattern.part == partZoneName:
			return types.Null, sqlerr.New(sqlerr.FeatureNotSupported, "the pattern %s is only for to_char", item.text).
				WithHint("OF, TZH and TZM read an offset")
		case r.take(item):
		case item.isStrayLetter():
			return types.Null, mismatch.WithHint("%s is no pattern, so the text must have that letter", item.text)
		default:
			return types.Null, mismatch
		}
	}
	if strings.TrimSpace(r.rest) != "" {
		return types.Null, mismatch
	}
	v, err := r.timestamp()
	if err != nil {
		return types.Null, err
	}
	for _, s := range r.said {
		if !s.agrees(v.Time()) {
			env.Warn(sqlerr.New(sqlerr.Warning, "what %s has for the pattern %s disagrees with the result %s, and has no effect",
				types.Excerpt(text), s.item.text, v))
		}
	}
	return r.inZone(v)
}

func (s saying) agrees(result time.Time) bool {
	switch p := s.item.pattern; {
	case p.of == nil:
		return true
	case p.part == partHour && p.code != "HH24":
		return s.n%12 == result.Hour()%12
	default:
		return s.n == p.of(result)
	}
}

// take reads an item from the start of the text, and reports whether it is there.
func (r *reading) take(item templateItem) (found bool) {
	r.rest = strings.TrimLeft(r.rest, " ")
	p := item.pattern
	switch {
	case p == nil:
		r.rest, found = strings.CutPrefix(r.rest, strings.TrimLeft(item.text, " "))
		return found
	case p.part == partOffset || p.part == partOffsetHours:
		return r.takeOffset(p.part == partOffset)
	}
	n, digits, found := r.takeNumber(p)
	if !found {
		return false
	}
	if item.ordinal != "" {
		if !slices.ContainsFunc([]string{"st", "nd", "rd", "th"}, func(suffix string) bool { return hasPrefixFold(r.rest, suffix) }) {
			return false
		}
		r.rest = r.rest[2:]
	}
	value := n
	switch p.part {
	case partFraction:
		n *= int(types.Pow10(p.digits - digits))
		value *= int(types.Pow10(types.MaxFraction - digits))
	case partYear, partISOYear:
		r.yearDigits = p.digits
	}
	r.given[p.part], r.parts[p.part] = true, value
	r.said = append(r.said, saying{item, n})
	return true
}

// takeNumber reads the digits of a pattern, or the longest of its names.
func (r *reading) takeNumber(p *timePattern) (n, length int, found bool) {
	for i, name := range p.names {
		if len(name) > length && hasPrefixFold(r.rest, name) {
			n, length = i+1, len(name)
		}
	}
	if p.code == "Y,YYY" && strings.Index(r.rest, ",") == 1 {
		r.rest = r.rest[:1] + r.rest[2:]
	}
	for p.names == nil && length < min(p.digits, len(r.rest)) && r.rest[length] >= '0' && r.rest[length] <= '9' {
		n = 10*n + int(r.rest[length]-'0')
		length++
	}
	r.rest = r.rest[length:]
	return n, length, length > 0
}

func (r *reading) takeOffset(withMinutes bool) (found bool) {
	twoDigits := &timePattern{digits: 2}
	r.rest, r.west = strings.CutPrefix(strings.TrimPrefix(r.rest, "+"), "-")
	r.parts[partOffsetHours], _, found = r.takeNumber(twoDigits)
	r.given[partOffsetHours] = true
	if rest, more := strings.CutPrefix(r.rest, ":"); found && more && withMinutes {
		r.rest = rest
		r.parts[partOffsetMinutes], _, found = r.takeNumber(twoDigits)
	}
	return found
}

// or returns a part, or a default if the text lacks it.
func (r *reading) or(part timePart, otherwise int) int {
	if r.given[part] {
		return r.parts[part]
	}
	return otherwise
}

// year completes a year that lacks digits, within the century or else to the one nearest to 2020.
func (r *reading) year(part timePart) int {
	year, century := r.parts[part], 100*(r.parts[partCentury]-1)
	switch {
	case !r.given[part] && r.given[partCentury]:
		return century + 1
	case !r.given[part]:
		return 1
	case r.yearDigits <= 2 && r.given[partCentury]:
		return century + cmp.Or(year, 100)
	case r.yearDigits == 4:
		return year
	case year < 70:
		return 2000 + year
	case year < 100:
		return 1900 + year
	case year < 520:
		return 2000 + year
	}
	return 1000 + year
}

func (r *reading) timestamp() (types.Value, error) {
	date, err := r.date()
	if err != nil {
		return types.Null, err
	}
	seconds := r.parts[partSecondOfDay]
	hour := r.or(partHour, seconds/3600)
	if r.given[partHalfDay] && hour <= 12 {
		hour = hour%12 + 12*(r.parts[partHalfDay]-1)
	}
	clock, err := makeTime(intValues(hour, r.or(partMinute, seconds/60%60), r.or(partSecond, seconds%60)))
	return types.NewTimestamp(date.Micros() + clock.Int() + int64(r.parts[partFraction])), err
}

func (r *reading) date() (types.Value, error) {
	switch {
	case r.or(partEra, 1) != 1:
		return types.Null, errDateRange
	case r.given[partJulianDay]:
		return checkDate(int64(r.parts[partJulianDay] - julianEpoch))
	case r.given[partISOYear] && !r.given[partYear] && !r.given[partMonth] && !r.given[partDay]:
		return r.isoDate()
	case r.given[partISOYear] || r.given[partISOWeek] || r.given[partISODayOfYear]:
		return types.Null, sqlerr.New(sqlerr.InvalidDatetimeFormat, "the template mixes the ISO calendar of weeks with the usual one").
			WithHint("IW, ID and IDDD go with IYYY, and MM and DD with YYYY")
	}
	year := r.year(partYear)
	if !r.given[partDayOfYear] && (!r.given[partWeek] || r.given[partMonth]) {
		return makeDate(intValues(year, r.or(partMonth, 1), r.or(partDay, 7*r.or(partWeekOfMonth, 1)-6)))
	}
	day := r.or(partDayOfYear, 7*r.parts[partWeek]-6)
	first, err := makeDate(intValues(year, 1, 1))
	date := types.NewDate(first.Int() + int64(day-1))
	if err == nil && date.Time().Year() != year {
		err = sqlerr.New(sqlerr.DatetimeOverflow, "the year %d has no day %d", year, day)
	}
	return date, err
}

// isoDate counts from the Monday of the week that has January 4.
func (r *reading) isoDate() (types.Value, error) {
	year := r.year(partISOYear)
	fourth, err := makeDate(intValues(year, 1, 4))
	if err != nil {
		return types.Null, err
	}
	weekday := r.or(partISOWeekday, (r.or(partWeekday, 2)+5)%7+1)
	day := r.or(partISODayOfYear, 7*(r.or(partISOWeek, 1)-1)+weekday)
	date, err := checkDate(fourth.Int() + int64(day-calendarFields["isodow"](fourth.Time())))
	if err == nil && calendarFields["isoyear"](date.Time()) != year {
		err = sqlerr.New(sqlerr.DatetimeOverflow, "the ISO year %d has no day %d", year, day)
	}
	return date, err
}

func (r *reading) inZone(clock types.Value) (types.Value, error) {
	if !r.given[partOffsetHours] && !r.given[partOffsetMinutes] {
		return clock, nil
	}
	sign := "+"
	if r.west {
		sign = "-"
	}
	return types.Parse(fmt.Sprintf("%s%s%02d:%02d", clock, sign, r.parts[partOffsetHours], r.parts[partOffsetMinutes]), zonedType)
}

func intValues(numbers ...int) values {
	list := make(values, len(numbers))
	for i, n := range numbers {
		list[i] = types.NewInt(int64(n))
	}
	return list
}
