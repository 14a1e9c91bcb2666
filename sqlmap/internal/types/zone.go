package types

import (
	"strconv"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // zones must be known on every machine

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// This file finds time zones by their names.

// mostHours bounds an offset.
const mostHours = 15

// abbreviations gives the hours by which some common ones are ahead of UTC.
var abbreviations = map[string]int{
	"Z": 0, "ZULU": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "BST": 1, "CET": 1, "MET": 1, "MEZ": 1,
	"CEST": 2, "MEST": 2, "MESZ": 2, "EET": 2, "SAST": 2, "EEST": 3, "HKT": 8, "AWST": 8, "JST": 9, "KST": 9,
	"AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "BRT": -3, "ADT": -3, "AST": -4, "EDT": -4, "EST": -5, "CDT": -5,
	"CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8, "AKDT": -8, "AKST": -9, "HST": -10,
}

// ZoneOrAbbreviation is Zone where an abbreviation such as CET is a fixed offset.
func ZoneOrAbbreviation(name string) (*time.Location, error) {
	upper := strings.ToUpper(name)
	if hours, known := abbreviations[upper]; known {
		return time.FixedZone(upper, hours*3600), nil
	}
	return Zone(name)
}

// posixZone is a name and the time by which it is behind UTC, as in UTC-3.
var posixZone = lazy.Regexp(`^([A-Za-z]{3,}|<[^<>]+>)?([-+]?\d\d?(?::\d\d){0,2})$`)

// Zone returns the zone with a name such as Europe/Berlin, or with an offset in
// the form of POSIX, which counts to the west.
func Zone(name string) (*time.Location, error) {
	if m := posixZone().FindStringSubmatch(name); m != nil {
		if west, valid := parseOffset(m[2]); valid {
			return time.FixedZone(strings.ToUpper(name), -west), nil
		}
	}
	if zone := namedZone(name); zone != nil {
		return zone, nil
	}
	return nil, sqlerr.New(sqlerr.InvalidParameterValue, "there is no time zone %s", Excerpt(name)).
		WithHint("write it like Europe/Berlin or UTC")
}

var (
	zoneName   = lazy.Regexp(`^[A-Za-z][\w+-]*(?:/[\w+-]+){0,2}$`)
	zoneWord   = lazy.Regexp(`[a-z]+`)
	namedZones sync.Map // of *time.Location, by the name in lower case

	// oddWords are those words in the names of zones that have no single capital at the start.
	oddWords = func() map[string]string {
		words := map[string]string{}
		for word := range strings.FieldsSeq("US GMT UTC UCT GB NZ au es of McMurdo DumontDUrville DeNoronha EasterIsland") {
			words[strings.ToLower(word)] = word
		}
		return words
	}()
)

// namedZone takes a name in any case, and returns nil if it is unknown.
func namedZone(name string) *time.Location {
	lower := strings.ToLower(name)
	if zone, known := namedZones.Load(lower); known {
		return zone.(*time.Location)
	}
	if !zoneName().MatchString(name) || lower == "local" {
		return nil
	}
	capitalised := zoneWord().ReplaceAllStringFunc(lower, func(word string) string {
		if odd, is := oddWords[word]; is {
			return odd
		}
		return strings.ToUpper(word[:1]) + word[1:]
	})
	for _, spelling := range []string{name, capitalised, strings.ToUpper(name)} {
		if zone, err := time.LoadLocation(spelling); err == nil {
			namedZones.Store(lower, zone)
			return zone
		}
	}
	return nil
}

// parseOffset returns the seconds in a sign and digits, such as +5, -0330 or +05:30:15.
func parseOffset(text string) (seconds int, valid bool) {
	digits := strings.ReplaceAll(strings.TrimLeft(text, "+-"), ":", "")
	digits = strings.Repeat("0", len(digits)%2) + digits + "0000"
	n, _ := strconv.Atoi(digits[:len("HHMMSS")]) // they are digits
	hours, minutes, seconds := n/10000, n/100%100, n%100
	valid = hours <= mostHours && minutes <= 59 && seconds <= 59
	seconds += hours*3600 + minutes*60
	if text[0] == '-' {
		return -seconds, valid
	}
	return seconds, valid
}

// zoneAfterTime returns the zone that ends the text of a time. There an offset counts to the east.
func zoneAfterTime(text string) (_ *time.Location, known bool) {
	if text[0] == '+' || text[0] == '-' {
		offset, valid := parseOffset(text)
		return time.FixedZone("", offset), valid
	}
	zone, err := ZoneOrAbbreviation(text)
	return zone, err == nil
}

// ZoneAhead returns the zone that is an interval ahead of UTC, with a name that Zone takes.
func ZoneAhead(offset Value) (*time.Location, error) {
	months, days, micros := offset.Interval()
	if months != 0 || days != 0 || micros/MicrosPerHour > mostHours || micros/MicrosPerHour < -mostHours {
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, "no time zone has the offset %s", offset)
	}
	east := int(micros / MicrosPerSecond)
	return time.FixedZone("<"+formatOffset(east)+">"+formatOffset(-east), east), nil
}
