package types

import (
	"math"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// This file reads intervals, in PostgreSQL's forms and in those of ISO 8601.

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
		"millennium millennia mil": NewInterval(12000, 0),
		"century centuries cent c": NewInterval(1200, 0),
		"decade dec":               NewInterval(120, 0),
		"year yr y":                NewInterval(12, 0),
		"quarter qtr":              NewInterval(3, 0),
		"month mon":                NewInterval(1, 0),
		"week w":                   NewInterval(0, 7*MicrosPerDay),
		"day d":                    NewInterval(0, MicrosPerDay),
		"hour hr h":                NewInterval(0, MicrosPerHour),
		"minute min m":             NewInterval(0, MicrosPerMinute),
		"second sec s":             NewInterval(0, MicrosPerSecond),
		"millisecond msec ms":      NewInterval(0, 1000),
		"microsecond usec us":      NewInterval(0, 1),
	} {
		for name := range strings.FieldsSeq(names) {
			units[name] = unit
		}
	}
	return units
}()

// amount is a number, as it was written, of a named unit.
type amount struct{ number, unit string }

const unsignedNumber = `(?:\d+\.?\d*|\.\d+)`

var (
	// intervalTerm matches a clock, a year-month pair, or a number and maybe a unit.
	intervalTerm = lazy.Regexp(`^[\s,]*([-+]?) *(?:(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d+)?)|(\.\d+))?|(\d+)-(\d\d?)|(` +
		unsignedNumber + `)\s*([a-z]*))`)

	// The two forms of ISO 8601 have a group for each of isoUnits.
	isoUnits      = []string{"year", "month", "week", "day", "hour", "minute", "second"}
	isoDesignated = lazy.Regexp(strings.ReplaceAll(`^p(?:#y)?(?:#m)?(?:#w)?(?:#d)?(?:t(?:#h)?(?:#m)?(?:#s)?)?$`,
		"#", `([-+]?`+unsignedNumber+`)`))
	isoPositional = lazy.Regexp(`^p(\d+)-(\d+)-()(\d+)(?:t(\d+):(\d+):(` + unsignedNumber + `))?$`)
)

func parseInterval(text string, _ Type) (Value, error) {
	rest, ago := strings.CutSuffix(strings.TrimPrefix(strings.ToLower(text), "@"), " ago")
	split := splitInterval
	if strings.HasPrefix(rest, "p") {
		split = splitISOInterval
	}
	amounts := split(rest)
	if len(amounts) == 0 {
		return Null, invalidText(text, Interval).WithHint("write it like '1 year 2 months 3 days 04:05:06'")
	}
	sum := NewDuration(0)
	for _, a := range amounts {
		unit, known := IntervalUnit(a.unit)
		if !known {
			return Null, invalidText(text, Interval).WithHint("%s is not a unit of time", Excerpt(a.unit))
		}
		term, fits := unit.timesNumber(a.number)
		if fits && ago {
			term, fits = term.NegateInterval()
		}
		if fits {
			sum, fits = sum.AddInterval(term)
		}
		if !fits {
			return Null, sqlerr.New(sqlerr.DatetimeOverflow, "the interval %s is out of range", Excerpt(text))
		}
	}
	return sum, nil
}

// splitInterval returns nil for text that is malformed.
func splitInterval(text string) (amounts []amount) {
	for text != "" {
		m := intervalTerm().FindStringSubmatch(text)
		if m == nil {
			return nil
		}
		text = text[len(m[0]):]
		sign, number, unit := m[1], m[8], m[9]
		add := func(number, unit string) {
			if number != "" {
				amounts = append(amounts, amount{sign + number, unit})
			}
		}
		if fraction := m[5]; fraction != "" { // as in '02:03.5'
			add(m[2], "minute")
			add(m[3]+fraction, "second")
			continue
		}
		for i, unit := range []string{2: "hour", 3: "minute", 4: "second", 6: "year", 7: "month"} {
			if unit != "" {
				add(m[i], unit)
			}
		}
		switch {
		case unit != "":
			add(number, unit)
		case text == "":
			add(number, "second")
		default:
			add(number, "day") // as in '3 04:05'
		}
	}
	return amounts
}

// splitISOInterval returns nil for text that is malformed.
func splitISOInterval(text string) (amounts []amount) {
	m := isoDesignated().FindStringSubmatch(text)
	if m == nil {
		m = isoPositional().FindStringSubmatch(text)
	}
	for i := 1; i < len(m); i++ {
		if m[i] != "" {
			amounts = append(amounts, amount{m[i], isoUnits[i-1]})
		}
	}
	return amounts
}

// timesNumber multiplies a unit by a written number, whose whole part counts exactly.
// A fraction of a year is rounded to months.
func (v Value) timesNumber(number string) (_ Value, fits bool) {
	digits, decimals, _ := strings.Cut(strings.TrimLeft(number, "+-"), ".")
	whole, err := strconv.ParseInt("0"+digits, 10, 64)
	fraction, _ := strconv.ParseFloat("0."+decimals, 64) // they are digits
	months, days, micros := v.Interval()
	micros, fits = MulInt(micros, whole)
	if err != nil || !fits || months+days > 0 && whole > math.MaxInt32 {
		return Null, false
	}
	product, fits := IntervalOf(months*whole, days*whole, micros)
	rest, _ := v.ScaleInterval(fraction) // it is less than the unit
	if months >= 12 {
		rest = NewInterval(int32(math.RoundToEven(fraction*float64(months))), 0)
	}
	if fits {
		product, fits = product.AddInterval(rest)
	}
	if fits && strings.HasPrefix(number, "-") {
		return product.NegateInterval()
	}
	return product, fits
}
