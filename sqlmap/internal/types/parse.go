package types

import (
	"encoding/hex"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/shopspring/decimal"
)

// maxParsedText bounds the text of anything but a text value.
const maxParsedText = 4 * MaxPrecision

// Parse reads text as a value of t's kind, ignoring blanks around anything but
// a text. It reads what Value.String writes, and the usual other spellings. It
// does not fit the value to the range, length or scale of t.
func Parse(text string, t Type) (Value, error) {
	if t.Kind.IsText() || t.Kind == Unknown {
		return NewText(text), nil
	}
	text = strings.TrimSpace(text)
	switch {
	case t.Kind == Binary:
		return parseBinary(text)
	case len(text) > maxParsedText:
		return Null, invalidText(text, t.Kind)
	case t.Kind == Boolean:
		return parseBool(text)
	case t.Kind.IsInteger():
		n, err := strconv.ParseInt(text, 10, 64)
		return NewInt(n), numberError(err, text, t.Kind)
	case t.Kind.IsDecimal():
		return parseDecimal(text)
	case t.Kind.IsFloat():
		return parseFloat(text)
	case t.Kind == Interval:
		return parseInterval(text)
	}
	return parseDateTime(text, t)
}

// ParseNumber reads a numeric literal: a float if it has an exponent, an
// integer if it has no point and fits a BIGINT, and otherwise a decimal.
func ParseNumber(literal string) (Value, error) {
	if strings.ContainsAny(literal, "eE") {
		return Parse(literal, DoubleType)
	}
	if n, err := strconv.ParseInt(literal, 10, 64); err == nil {
		return NewInt(n), nil
	}
	return Parse(literal, FreeDecimalType)
}

// Excerpt returns the start of a text, quoted, for a message.
func Excerpt(text string) string {
	const limit = 60
	if len(text) > limit {
		return strconv.Quote(strings.ToValidUTF8(text[:limit], "") + "...")
	}
	return strconv.Quote(text)
}

func invalidText(text string, kind Kind) *sqlerr.Error {
	state := sqlerr.InvalidTextRepresentation
	if kind.IsDateTime() || kind == Interval {
		state = sqlerr.InvalidDatetimeFormat
	}
	return sqlerr.New(state, "%s is not a valid %s", Excerpt(text), kind)
}

func numberError(err error, text string, kind Kind) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, strconv.ErrRange):
		return sqlerr.New(sqlerr.NumericOutOfRange, "%s is out of range for %s", Excerpt(text), kind)
	}
	return invalidText(text, kind)
}

func parseBool(text string) (Value, error) {
	switch strings.ToLower(text) {
	case "t", "true", "y", "yes", "on", "1":
		return NewBool(true), nil
	case "f", "false", "n", "no", "off", "0":
		return NewBool(false), nil
	}
	return Null, invalidText(text, Boolean).WithHint("write true or false")
}

var numberPattern = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

func parseDecimal(text string) (Value, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return NewScaled(n, 0), nil
	}
	if !numberPattern.MatchString(text) {
		return Null, invalidText(text, Decimal)
	}
	if d, err := decimal.NewFromString(text); err == nil {
		if v, ok := NewDecimal(d); ok {
			return v, nil
		}
	}
	return Null, numberError(strconv.ErrRange, text, Decimal)
}

func parseFloat(text string) (Value, error) {
	f, err := strconv.ParseFloat(text, 64)
	switch mantissa, _, _ := strings.Cut(strings.ToLower(text), "e"); {
	case err != nil:
	case strings.ContainsAny(mantissa, "x_"):
		err = strconv.ErrSyntax
	case f == 0 && strings.ContainsAny(mantissa, "123456789"):
		err = strconv.ErrRange
	}
	return NewFloat(f), numberError(err, text, Double)
}

func parseBinary(text string) (Value, error) {
	digits := strings.TrimPrefix(strings.TrimPrefix(text, `\x`), "0x")
	b, err := hex.DecodeString(strings.Repeat("0", len(digits)%2) + digits)
	if err != nil {
		return Null, invalidText(text, Binary).WithHint("write hexadecimal digits")
	}
	return NewBinary(b), nil
}

// dateTimePattern matches a date, a time or both, then a zone, which is not used.
var dateTimePattern = regexp.MustCompile(`^(?:(\d{4})-(\d\d?)-(\d\d?)(?:$|T| +))?` +
	`(?:(\d{1,4}):(\d\d)(?::(\d\d)(\.\d+)?)?)? *(?:Z|UTC|[-+]\d\d(?::?\d\d){0,2})?$`)

func parseDateTime(text string, t Type) (Value, error) {
	kind, m := t.Kind, dateTimePattern.FindStringSubmatch(text)
	if m == nil || kind == Time && m[4] == "" || kind != Time && m[1] == "" {
		example := map[Kind]string{Date: "2024-12-31", Time: "23:59:59", Timestamp: "2024-12-31 23:59:59"}[kind]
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
		return Null, sqlerr.New(sqlerr.DatetimeOverflow, "there is no %s %s", strings.ToLower(kind.String()), Excerpt(text))
	}
	micros := int64(part(4)*3600+part(5)*60+part(6))*MicrosPerSecond + min(int64(math.Round(fraction*1e6)), MicrosPerSecond-1)
	switch {
	case kind == Time:
		return NewTime(micros), nil
	case kind == Timestamp:
		return NewTimestamp(days*MicrosPerDay + micros), nil
	case micros != 0:
		return Null, invalidText(text, Date).WithHint("leave out the time of day")
	}
	return NewDate(days), nil
}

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
		"century centuries": NewInterval(1200, 0),
		"decade":            NewInterval(120, 0),
		"year yr y":         NewInterval(12, 0),
		"quarter":           NewInterval(3, 0),
		"month mon":         NewInterval(1, 0),
		"week w":            NewInterval(0, 7*MicrosPerDay),
		"day d":             NewInterval(0, MicrosPerDay),
		"hour hr h":         NewInterval(0, MicrosPerHour),
		"minute min m":      NewInterval(0, MicrosPerMinute),
		"second sec s":      NewInterval(0, MicrosPerSecond),
		"millisecond ms":    NewInterval(0, 1000),
		"microsecond us":    NewInterval(0, 1),
	} {
		for name := range strings.FieldsSeq(names) {
			units[name] = unit
		}
	}
	return units
}()

// intervalTerm matches a clock, a year-month pair, or a number and maybe a unit.
var intervalTerm = regexp.MustCompile(`^\s*([-+]?)(?:(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d+)?))?|(\d+)-(\d\d?)|(\d+\.?\d*|\.\d+)\s*([a-z]*))`)

func parseInterval(text string) (Value, error) {
	rest, ago := strings.CutSuffix(strings.ToLower(text), " ago")
	sum := NewInterval(0, 0)
	for first := true; first || rest != ""; first = false {
		m := intervalTerm.FindStringSubmatch(rest)
		if m == nil {
			return Null, invalidText(text, Interval).WithHint("write it like '1 year 2 months 3 days 04:05:06'")
		}
		rest = rest[len(m[0]):]
		unitName := m[8]
		if unitName == "" && rest == "" {
			unitName = "second"
		} else if unitName == "" {
			unitName = "day" // as in '3 04:05'
		}
		for i, name := range []string{"hour", "minute", "second", "year", "month", unitName} {
			if m[2+i] == "" {
				continue
			}
			unit, known := IntervalUnit(name)
			if !known {
				return Null, invalidText(text, Interval).WithHint("%s is not a unit of time", Excerpt(name))
			}
			count, _ := strconv.ParseFloat(m[2+i], 64) // an infinity fails below
			if (m[1] == "-") != ago {
				count = -count
			}
			term, scaled := unit.ScaleInterval(count)
			var added bool
			if sum, added = sum.AddInterval(term); !scaled || !added {
				return Null, sqlerr.New(sqlerr.DatetimeOverflow, "the interval %s is out of range", Excerpt(text))
			}
		}
	}
	return sum, nil
}
