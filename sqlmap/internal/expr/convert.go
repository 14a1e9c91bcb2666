package expr

import (
	"math/bits"
	"time"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Conversion says what happens to a value that has more digits after the
// point, more characters or more of a time of day than its new type. Under all
// rules a number out of range is an error, a float is the nearest one, and
// trailing blanks may be cut.
type Conversion uint8

// The rules of conversion.
const (
	Lossless      Conversion = iota // any loss is an error
	Explicit                        // rounds and cuts, as CAST is asked to
	Assignment                      // rounds with a warning; text that is too long is an error
	AssignmentCut                   // rounds and cuts, with a warning
	Attempt                         // as Explicit, but what fails is NULL, as TRY_CAST asks
)

// AssignmentRules returns the rules for storing a value in a column.
func AssignmentRules(d *dialect.Dialect) Conversion {
	if d.TruncateText {
		return AssignmentCut
	}
	return Assignment
}

// Convert returns v as a value of type to. Only the assignment rules and
// TIMESTAMPTZ need env, for their warnings and the session's zone.
func Convert(env *Env, v types.Value, to types.Type, rules Conversion) (types.Value, error) {
	if env != nil {
		v = takenInMode(env.Dialect, v, to, rules)
	}
	converted, warning, err := convertBy(env, v, to, rules)
	if env == nil || err != nil {
		return converted, err
	}
	if warning != nil {
		env.Warn(warning)
	}
	return givenInMode(env.Dialect, converted, to)
}

// ConvertNoting is Convert for a caller that reports the warning itself.
func ConvertNoting(v types.Value, to types.Type, rules Conversion) (converted types.Value, warning *sqlerr.Error, err error) {
	return convertBy(nil, v, to, rules)
}

func convertBy(env *Env, v types.Value, to types.Type, rules Conversion) (converted types.Value, warning *sqlerr.Error, err error) {
	if v.IsNull() {
		return v, nil, nil
	}
	converted, same, err := convert(env, v, to)
	isText := to.Kind.IsText()
	switch {
	case err != nil && rules == Attempt:
		return types.Null, nil, nil
	case err != nil || same || rules == Explicit || rules == Attempt:
		return converted, nil, err
	case isText && rules == AssignmentCut:
		return converted, sqlerr.New(sqlerr.WarningTruncation, "%s was cut to fit %s", types.Excerpt(v.String()), to), nil
	case isText:
		return types.Null, nil, sqlerr.New(sqlerr.StringTruncation, "%s has %d characters, too many for %s",
			types.Excerpt(v.String()), utf8.RuneCountInString(v.String()), to)
	case to.Kind.IsClock() && losesDate(v):
		return converted, sqlerr.New(sqlerr.WarningRounding, "%s became %s, since %s has no date", v, converted, to).
			WithHint("a TIMESTAMP keeps both"), nil
	case rules == Lossless:
		return types.Null, nil, sqlerr.New(sqlerr.DataException, "%s is not a value of type %s", v.SQL(), to).
			WithHint("use CAST to round it or to ask for another type")
	}
	return converted, sqlerr.New(sqlerr.WarningRounding, "%s became %s to fit %s", v, converted, to), nil
}

// losesDate reports whether a value that becomes a time of day had a date. Programs
// whose language has no time of day send one on the first day of their calendar.
func losesDate(v types.Value) bool {
	if v.Kind().IsText() {
		v, _ = types.Parse(v.Text(), types.TimestampType) // a time alone gives NULL
	}
	if !v.Kind().HasDate() {
		return false
	}
	days, _ := types.SplitDays(v.Micros())
	return days != 0 && days > types.MinDate
}

// convert returns the value of type to that is nearest to v, and whether
// nothing was lost.
func convert(env *Env, v types.Value, to types.Type) (_ types.Value, same bool, err error) {
	if to.Kind.IsText() || to.Kind == types.Unknown {
		v, same = fitText(v.String(), to)
		return v, same, nil
	}
	given := v
	if v.Kind().IsText() {
		if v, err = types.Parse(v.Text(), to); err != nil {
			return types.Null, false, err
		}
	}
	if v.Kind() == types.Reg && to.Kind != types.Reg {
		v = types.NewInt(v.Int())
	}
	if v.Kind() == types.Bytea && isNumeric(to.Kind) && to.Kind != types.Bytea {
		v = types.NewBinary([]byte(v.Text()))
	}
	switch from := v.Kind(); {
	case from.IsExact() && to.Kind == types.BigInt && to.Alias() != types.NoAlias:
		return toOID(v, to)
	case from == types.Array && to.Kind == types.Array:
		return toArray(env, v, to)
	case from.IsJSON() || to.Kind.IsJSON():
		return convertJSON(env, v, to)
	case from == types.Interval && to.Kind == types.Elapsed: // as which clients send one
		months, _, _ := v.Interval()
		if micros, fits := lengthOf(v); fits && months == 0 && micros >= 0 && micros < types.MaxElapsed {
			return types.NewElapsed(micros), true, nil
		}
		return types.Null, false, sqlerr.New(sqlerr.DatetimeOverflow, "%s is not a time from 0 to 9999 hours", v)
	case !castableKind(from, to.Kind):
		return types.Null, false, cannotCast(types.Type{Kind: from}, to)
	case to.Kind.IsExact():
		return toExact(v, to)
	case to.Kind.IsFloat():
		v, err = toFloat(v, to)
		return v, true, err
	case to.Kind == types.Binary:
		v, err = toBinary(v, to)
		return v, true, err
	case to.Kind == types.Bytea && from != types.Bytea:
		v, err = toBinary(v, binaryType)
		return types.NewBytea(binaryType.Pad(v.Text())), true, err
	case to.Kind == types.Interval && from == types.Interval:
		rounded := to.RoundFraction(v)
		return rounded, rounded == v, nil
	case to.Kind.IsDateTime() || to.Kind == types.TimeTZ:
		v, same, err = toMoment(env, v, to)
		return v, same && (!to.Kind.IsClock() || !losesDate(given)), err
	case from == to.Kind:
		return v, true, nil
	case to.Kind == types.Boolean:
		return types.NewBool(v.Sign() != 0), v.Int() == 0 || v.Int() == 1, nil
	}
	return types.NewDuration(v.Int()), true, nil // of a clock, which is all that is left
}

// castable reports whether CAST leads from one type to the other.
func castable(from, to types.Type) bool {
	if from.Kind == types.Array && to.Kind == types.Array {
		return castableKind(from.Element().Kind, to.Element().Kind)
	}
	return castableKind(from.Kind, to.Kind)
}

func castableKind(from, to types.Kind) bool {
	switch {
	case from == to, from == types.Unknown, from.IsText(), to.IsText(), isNumeric(from) && isNumeric(to):
		return true
	case from == types.Reg:
		return to.IsNumber()
	case from.IsJSON() || to.IsJSON():
		return castableJSON(from, to)
	case from == types.Boolean || to == types.Boolean:
		return from.IsInteger() || to.IsInteger()
	case from == types.Date:
		return to.HasDate()
	case from == types.TimeTZ || from == types.Interval:
		return to == types.Time
	case to == types.TimeTZ:
		return from == types.Time || from == types.TimestampTZ
	case from.IsClock():
		return to.IsClock() || to == types.Interval
	}
	return from.HasDate() && to.IsDateTime()
}

// isNumeric reports whether values of a kind can stand for numbers.
func isNumeric(k types.Kind) bool { return k.IsNumber() || isBytes(k) }

func isBytes(k types.Kind) bool { return k == types.Binary || k == types.Bytea }

// needsSession reports whether a conversion to t depends on the session's zone.
func needsSession(t types.Type) bool {
	return t.Kind == types.TimestampTZ || t.Kind == types.TimeTZ || t.Kind == types.Array && needsSession(t.Element())
}

func toArray(env *Env, v types.Value, to types.Type) (_ types.Value, same bool, err error) {
	elements, same := v.Elements(), true
	for i, element := range elements {
		if element.IsNull() {
			continue
		}
		var kept bool
		if elements[i], kept, err = convert(env, element, to.Element()); err != nil {
			return types.Null, false, err
		}
		same = same && kept
	}
	return v.WithElements(elements), same, nil
}

// toMoment converts among dates, times and timestamps.
func toMoment(env *Env, v types.Value, to types.Type) (_ types.Value, same bool, err error) {
	days, timeOfDay := types.SplitDays(v.Micros())
	switch {
	case v.Infinity() != 0 && to.Kind.HasDate():
		return types.Infinite(to.Kind, v.Infinity()), true, nil
	case v.Infinity() != 0:
		return types.Null, false, sqlerr.New(sqlerr.DatetimeOverflow, "%s has no time of day", v)
	case to.Kind == types.TimeTZ && v.Kind() == types.Time:
		_, offset := time.Now().In(env.zone()).Zone()
		v = types.NewZonedTime(timeOfDay, offset)
	case to.Kind == types.TimeTZ:
		v = types.NewZonedTime(timeOfDay, v.Offset())
	case to.Kind != types.TimestampTZ && to.Kind.HasDate() && (days < types.MinDate || days > types.MaxDate):
		return types.Null, false, errDateRange
	case to.Kind == types.Date:
		return types.NewDate(days), timeOfDay == 0, nil
	case to.Kind == types.Timestamp:
		v = types.NewTimestamp(v.Micros())
	case to.Kind == types.TimestampTZ:
		v = v.InZone(env.zone())
		if !v.InCalendar() {
			return types.Null, false, errDateRange
		}
	case v.Kind().HasDate() || v.Kind() == types.Interval:
		v = types.FromInt(to, timeOfDay)
	case v.Int() >= to.TimeLimit():
		return types.Null, false, sqlerr.New(sqlerr.DatetimeOverflow, "%s is no time of day", v)
	default:
		v = types.FromInt(to, v.Int())
	}
	rounded := to.RoundFraction(v)
	return rounded, rounded == v, nil
}

func cannotCast(from, to types.Type) error {
	return sqlerr.New(sqlerr.CannotCoerce, "%s cannot be converted to %s", from, to)
}

func outOfRange(v types.Value, t types.Type) error {
	return sqlerr.New(sqlerr.NumericOutOfRange, "%s is out of range for %s", v, t)
}

func fitText(s string, to types.Type) (v types.Value, same bool) {
	same = true
	if to.Length > 0 && len(s) > to.Length {
		kept := prefixOf(s, int64(to.Length))
		s, same = kept, types.TrimBlanks(s[len(kept):]) == ""
	}
	if to.Kind == types.Char {
		s = types.TrimBlanks(s)
	}
	return types.NewText(s), same
}

// prefixOf returns the first n characters of s.
func prefixOf(s string, n int64) string {
	for i := range s {
		n--
		if n < 0 {
			return s[:i]
		}
	}
	return s
}

func toExact(v types.Value, to types.Type) (_ types.Value, same bool, err error) {
	number := v
	switch {
	case v.Kind() == types.Boolean:
		number = types.NewInt(v.Int())
	case v.Kind() == types.Binary && len(v.Text()) > types.MaxPrecision:
		return types.Null, false, sqlerr.New(sqlerr.NumericOutOfRange, "%d bytes are too many for %s", len(v.Text()), to)
	case v.Kind() == types.Binary:
		number = types.Unsigned([]byte(v.Text()), 0)
	case !v.Kind().IsFloat():
	case !types.IsFinite(v.Float()):
		return types.Null, false, outOfRange(v, to)
	case v.Kind() == types.Real:
		number, _ = types.NewDecimal(decimal.NewFromFloat32(float32(v.Float())))
	default: // no float has too many digits
		number, _ = types.NewDecimal(decimal.NewFromFloat(v.Float()))
	}
	return fitExact(number, to, types.HalfUp)
}

// fitExact gives an exact number the scale of an exact type, and checks its range.
func fitExact(v types.Value, to types.Type, r types.Rounding) (_ types.Value, same bool, err error) {
	scale, precision := to.Scale, to.Precision
	if to.IsFree() {
		scale, precision = min(v.Scale(), types.MaxPrecision), types.MaxPrecision
	}
	fitted, same := v.Rescale(scale, r)
	if !to.Kind.IsInteger() {
		if fitted.Digits() > precision || fitted.IsNaN() {
			return types.Null, false, outOfRange(v, to)
		}
		return fitted, same, nil
	}
	if fitted.IsWide() || !to.Kind.Holds(fitted.Int()) {
		return types.Null, false, outOfRange(v, to)
	}
	return types.FromInt(to, fitted.Int()), same, nil
}

func toFloat(v types.Value, to types.Type) (types.Value, error) {
	if v.Kind() == types.Binary {
		v = types.Unsigned([]byte(v.Text()), 0)
	}
	result := types.NewFloat(v.Float())
	if to.Kind == types.Real {
		result = types.NewReal(float32(v.Float()))
	}
	wasFinite, wasZero := !v.IsNaN(), v.Sign() == 0
	if v.Kind().IsFloat() {
		wasFinite, wasZero = types.IsFinite(v.Float()), v.Float() == 0
	}
	if types.IsFinite(result.Float()) != wasFinite || result.Float() == 0 && !wasZero {
		return types.Null, outOfRange(v, to)
	}
	return result, nil
}

func toBinary(v types.Value, to types.Type) (types.Value, error) {
	if v.Kind().IsNumber() {
		whole, same, err := toExact(v, types.DecimalType(types.MaxPrecision, 0))
		if err != nil || !same || whole.Sign() < 0 {
			return types.Null, outOfRange(v, to)
		}
		v = types.NewBinary(whole.Coefficient().Bytes())
	}
	if s := v.Text(); to.Length > 0 && s != "" {
		if size := 8*len(s) - bits.LeadingZeros8(s[0]); size > to.Length {
			return types.Null, sqlerr.New(sqlerr.StringTruncation, "a binary value of %d bits is too long for %s", size, to)
		}
	}
	return v, nil
}
