package expr

import (
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the patterns of the templates for dates and times, which are PostgreSQL's.

// timePart is what a pattern stands for.
type timePart int

const (
	partYear timePart = iota
	partMonth
	partDay
	partDayOfYear
	partWeek // of the year, from January 1
	partWeekOfMonth
	partQuarter
	partWeekday
	partCentury
	partEra
	partJulianDay
	partISOYear
	partISOWeek
	partISOWeekday
	partISODayOfYear

	partHour // the first that is not part of a date
	partMinute
	partSecond
	partSecondOfDay
	partFraction
	partHalfDay

	partZoneName // the first that is part of a zone
	partOffset
	partOffsetHours
	partOffsetMinutes
	timeParts
)

// timePattern is a number of so many digits, or one of some names.
type timePattern struct {
	code   string
	part   timePart
	digits int      // the width to which it is padded
	names  []string // for the numbers from 1
	of     func(time.Time) int
}

// julianEpoch is the Julian day number of 1970-01-01.
const julianEpoch = 2440588

// timePatterns has the longest codes first.
var timePatterns = func() []timePattern {
	names := func(n int, name func(i int) string) (long, short []string) {
		for i := range n {
			long, short = append(long, name(i)), append(short, name(i)[:3])
		}
		return long, short
	}
	months, shortMonths := names(12, func(i int) string { return time.Month(i + 1).String() })
	days, shortDays := names(7, func(i int) string { return time.Weekday(i).String() })
	month, isoWeek, isoWeekday := calendarFields["month"], calendarFields["week"], calendarFields["isodow"]
	weekday := func(t time.Time) int { return int(t.Weekday()) + 1 }
	hour12 := func(t time.Time) int { return (t.Hour()+11)%12 + 1 }
	halfDay := func(t time.Time) int { return t.Hour()/12 + 1 }
	secondOfDay := func(t time.Time) int { return t.Hour()*3600 + t.Minute()*60 + t.Second() }
	era := func(time.Time) int { return 1 }
	fraction := func(digits int) func(time.Time) int {
		return func(t time.Time) int { return t.Nanosecond() / int(types.Pow10(9-digits)) }
	}
	patterns := []timePattern{
		{"Y,YYY", partYear, 4, nil, time.Time.Year},
		{"CC", partCentury, 2, nil, calendarFields["century"]},
		{"Q", partQuarter, 1, nil, calendarFields["quarter"]},
		{"MONTH", partMonth, 9, months, month},
		{"MON", partMonth, 3, shortMonths, month},
		{"MM", partMonth, 2, nil, month},
		{"RM", partMonth, 4, strings.Fields("I II III IV V VI VII VIII IX X XI XII"), month},
		{"WW", partWeek, 2, nil, func(t time.Time) int { return (t.YearDay() + 6) / 7 }},
		{"W", partWeekOfMonth, 1, nil, func(t time.Time) int { return (t.Day() + 6) / 7 }},
		{"DDD", partDayOfYear, 3, nil, time.Time.YearDay},
		{"DD", partDay, 2, nil, time.Time.Day},
		{"DAY", partWeekday, 9, days, weekday},
		{"DY", partWeekday, 3, shortDays, weekday},
		{"D", partWeekday, 1, nil, weekday},
		{"J", partJulianDay, 7, nil, func(t time.Time) int {
			days, _ := types.DaysOf(t.Year(), int(t.Month()), t.Day())
			return int(days) + julianEpoch
		}},
		{"IW", partISOWeek, 2, nil, isoWeek},
		{"ID", partISOWeekday, 1, nil, isoWeekday},
		{"IDDD", partISODayOfYear, 3, nil, func(t time.Time) int { return 7*(isoWeek(t)-1) + isoWeekday(t) }},
		{"HH24", partHour, 2, nil, time.Time.Hour},
		{"HH12", partHour, 2, nil, hour12},
		{"HH", partHour, 2, nil, hour12},
		{"MI", partMinute, 2, nil, time.Time.Minute},
		{"SS", partSecond, 2, nil, time.Time.Second},
		{"SSSS", partSecondOfDay, 5, nil, secondOfDay},
		{"SSSSS", partSecondOfDay, 5, nil, secondOfDay},
		{"MS", partFraction, 3, nil, fraction(3)},
		{"US", partFraction, 6, nil, fraction(6)},
		{code: "TZ", part: partZoneName},
		{code: "OF", part: partOffset},
		{code: "TZH", part: partOffsetHours, digits: 2},
		{code: "TZM", part: partOffsetMinutes, digits: 2},
	}
	for _, pair := range [][]string{{"AM", "PM"}, {"A.M.", "P.M."}} {
		patterns = append(patterns, timePattern{pair[0], partHalfDay, 2, pair, halfDay}, timePattern{pair[1], partHalfDay, 2, pair, halfDay})
	}
	for _, pair := range [][]string{{"AD", "BC"}, {"A.D.", "B.C."}} {
		patterns = append(patterns, timePattern{pair[0], partEra, 2, pair, era}, timePattern{pair[1], partEra, 2, pair, era})
	}
	for digits := 1; digits <= 4; digits++ {
		last := func(year func(time.Time) int) func(time.Time) int {
			return func(t time.Time) int { return year(t) % int(types.Pow10(digits)) }
		}
		patterns = append(patterns,
			timePattern{"YYYY"[:digits], partYear, digits, nil, last(time.Time.Year)},
			timePattern{"IYYY"[:digits], partISOYear, digits, nil, last(calendarFields["isoyear"])})
	}
	for digits := 1; digits <= types.MaxFraction; digits++ {
		patterns = append(patterns, timePattern{"FF" + strconv.Itoa(digits), partFraction, digits, nil, fraction(digits)})
	}
	slices.SortStableFunc(patterns, func(a, b timePattern) int { return len(b.code) - len(a.code) })
	return patterns
}()

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

// templateItem is a pattern as it was written, or literal text if pattern is nil.
type templateItem struct {
	pattern  *timePattern
	text     string
	quoted   bool
	unpadded bool   // by the prefix FM or TM
	ordinal  string // the suffix TH, as it was written
}

const maxTemplateSize = 100_000 // bytes

func splitTemplate(template string) ([]templateItem, error) {
	if len(template) > maxTemplateSize {
		return nil, badArgument("a template may have at most %d bytes", maxTemplateSize)
	}
	var items []templateItem
	for template != "" {
		var item templateItem
		if hasPrefixFold(template, "FX") { // which asks for the strictness that we always have
			template = template[len("FX"):]
			continue
		}
		item.unpadded = hasPrefixFold(template, "FM")
		if item.unpadded || hasPrefixFold(template, "TM") && patternAt(template[2:]) != nil {
			template = template[2:]
			item.unpadded = item.unpadded || patternAt(template).names != nil
		}
		item.pattern = patternAt(template)
		switch {
		case item.pattern != nil:
			item.text, template = template[:len(item.pattern.code)], template[len(item.pattern.code):]
			// In DDTHH24, as people write for ISO 8601, the H belongs to the hour.
			if item.pattern.names == nil && hasPrefixFold(template, "TH") && !hasPrefixFold(template, "THH") {
				item.ordinal, template = template[:2], template[2:]
			}
		case strings.HasPrefix(template, `"`):
			item.text, template = cutQuoted(template[1:])
			item.quoted = true
		case strings.HasPrefix(template, `\"`):
			item.text, template = `"`, template[2:]
		default:
			item.text, template = prefixOf(template, 1), after(template, 1)
		}
		items = append(items, item)
	}
	return items, nil
}

func patternAt(template string) *timePattern {
	for i := range timePatterns {
		if hasPrefixFold(template, timePatterns[i].code) {
			return &timePatterns[i]
		}
	}
	return nil
}

// cutQuoted reads up to a double quote. A backslash makes the next character plain.
func cutQuoted(template string) (text, rest string) {
	var read []byte
	for i := 0; i < len(template); i++ {
		if template[i] == '"' {
			return string(read), template[i+1:]
		}
		if template[i] == '\\' && i+1 < len(template) {
			i++
		}
		read = append(read, template[i])
	}
	return string(read), ""
}

// isStrayLetter reports whether the item is a letter that may have been meant as a pattern.
func (item templateItem) isStrayLetter() bool {
	return item.pattern == nil && !item.quoted && len(item.text) == 1 && unicode.IsLetter(rune(item.text[0]))
}

func ordinalSuffix(n int) string {
	if n%10 < 1 || n%10 > 3 || n%100/10 == 1 {
		return "th"
	}
	return [...]string{1: "st", 2: "nd", 3: "rd"}[n%10]
}
