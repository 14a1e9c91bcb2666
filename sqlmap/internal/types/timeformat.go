package types

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"github.com/invertadb/inverta/internal/lazy"
)

// TimeFormats are the names of the ways in which the neighbouring dialects write dates and times.
var TimeFormats = []string{"INTERNAL", "ISO", "JIS", "EUR", "USA"}

// The layouts of package time, by format.
var (
	dateLayouts = map[string]string{"INTERNAL": "20060102", "EUR": "02.01.2006", "USA": "01/02/2006"}
	timeLayouts = map[string]string{"JIS": "15:04:05", "EUR": "15.04.05"}
)

const twelveHours = "3:04 PM"

// FormatTime writes a date, time or timestamp in one of the TimeFormats. The
// dialects disagree on ISO's time, so its layout is given.
func FormatTime(v Value, format, isoTime string) string {
	t := time.UnixMicro(v.Micros()).UTC()
	switch {
	case v.Infinity() != 0:
		return v.String()
	case v.Kind() == Date:
		return t.Format(cmp.Or(dateLayouts[format], time.DateOnly))
	case v.kind.IsClock() && format == "INTERNAL":
		return v.formatClock("%04d", "0405")
	case v.kind.IsClock() && format == "USA" && v.n < MicrosPerDay:
		return t.Format(twelveHours)
	case v.kind.IsClock():
		return v.formatClock("%02d", strings.TrimPrefix(cmp.Or(timeLayouts[format], isoTime), "15"))
	case format == "INTERNAL":
		return strings.Replace(t.Format("20060102150405.000000"), ".", "", 1)
	}
	return t.Format("2006-01-02-15.04.05.000000")
}

type respelling struct {
	pattern  func() *regexp.Regexp
	standard string
}

var (
	dateRespellings = []respelling{
		{lazy.Regexp(`^(\d{4})(\d\d)(\d\d)$`), "$1-$2-$3"},
		{lazy.Regexp(`^(\d\d?)\.(\d\d?)\.(\d{4})$`), "$3-$2-$1"},
		{lazy.Regexp(`^(\d\d?)/(\d\d?)/(\d{4})$`), "$3-$1-$2"},
		{lazy.Regexp(`^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d{6})$`), "$1-$2-$3 $4:$5:$6.$7"},
		{lazy.Regexp(`^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$`), "$1-$2-$3 $4:$5:$6"},
		{lazy.Regexp(`^(\d{4}-\d\d?-\d\d?)-(\d\d?)\.(\d\d)\.(\d\d(?:\.\d+)?)$`), "$1 $2:$3:$4"},
	}
	timeRespellings = []respelling{
		{lazy.Regexp(`^(\d{4})(\d\d)(\d\d)$`), "$1:$2:$3"},
		{lazy.Regexp(`^(\d{1,4})[.:](\d\d?)[.:](\d\d?)$`), "$1:$2:$3"},
		{lazy.Regexp(`^(\d\d?)\.(\d\d)$`), "$1:$2"},
	}
)

// singleDigit finds minutes and seconds that lack their leading zero.
var singleDigit = lazy.Regexp(`:(\d)\b`)

// StandardTime rewrites text in any of the TimeFormats as Parse takes it for a
// kind. No text has a meaning in two of them.
func StandardTime(text string, kind Kind) string {
	text = strings.TrimSpace(text)
	known := dateRespellings
	if kind.IsClock() {
		for _, layout := range []string{twelveHours, "3 PM"} {
			if t, err := time.Parse(layout, strings.ToUpper(text)); err == nil {
				return t.Format(time.TimeOnly)
			}
		}
		known = timeRespellings
	}
	for _, r := range known {
		if r.pattern().MatchString(text) {
			return singleDigit().ReplaceAllString(r.pattern().ReplaceAllString(text, r.standard), ":0$1")
		}
	}
	return text
}

var formattedTimestamp = lazy.Regexp(`^\s*(\d{14}|\d{20}|\d{4}-\d\d?-\d\d?-[\d.]+)\s*$`)

// TimestampIn returns the timestamp that a text has in one of the TimeFormats, if it has one.
// The hour may be 24 at the very end of a day.
func TimestampIn(text string) (moment Value, found bool) {
	if !formattedTimestamp().MatchString(text) {
		return Null, false
	}
	standard := StandardTime(text, Timestamp)
	if day, fraction, late := strings.Cut(standard, " 24:00:00"); late && strings.Trim(fraction, ".0") == "" {
		start, err := Parse(day, TimestampType)
		return NewTimestamp(start.Micros() + MicrosPerDay), err == nil
	}
	moment, err := Parse(standard, TimestampType)
	return moment, err == nil
}
