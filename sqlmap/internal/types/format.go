package types

import (
	"encoding/hex"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Format returns a value of type t as text: Value.String with the padding of t.
func (t Type) Format(v Value) string {
	if v.kind.IsText() || v.kind == Binary {
		v.s = t.Pad(v.s)
	}
	return v.String()
}

// String returns v as text that Parse reads back: numbers with all the digits
// of their scale, true or false, ISO dates and times, binary values in
// hexadecimal, intervals in PostgreSQL's style. NULL is "NULL".
func (v Value) String() string {
	switch v.kind {
	case Unknown:
		return "NULL"
	case Boolean:
		return strconv.FormatBool(v.Bool())
	case SmallInt, Integer, BigInt:
		return strconv.FormatInt(v.n, 10)
	case Numeric, Decimal:
		return v.formatDecimal()
	case Real:
		return formatFloat(v.Float(), 32)
	case Double:
		return formatFloat(v.Float(), 64)
	case Binary:
		return strings.ToUpper(hex.EncodeToString([]byte(BinaryType(0).Pad(v.s))))
	case Date:
		return v.Time().Format("2006-01-02")
	case Time:
		return v.formatClock("%02d", ":04:05.999999")
	case Timestamp:
		return v.Time().Format("2006-01-02 15:04:05.999999")
	case Interval:
		return v.formatInterval()
	}
	return v.s
}

// SQL returns v as an SQL literal.
func (v Value) SQL() string {
	switch {
	case v.kind.IsText():
		return "'" + strings.ReplaceAll(v.s, "'", "''") + "'"
	case v.kind == Binary:
		return "H'" + v.String() + "'"
	case v.kind == Boolean:
		return strings.ToUpper(v.String())
	case v.kind == Time && v.n >= MicrosPerDay:
		return "CAST('" + v.String() + "' AS ELAPSED TIME)"
	case v.kind.IsDateTime() || v.kind == Interval:
		return v.kind.String() + " '" + v.String() + "'"
	case v.kind.IsFloat() && !IsFinite(v.Float()):
		return "CAST('" + v.String() + "' AS " + v.kind.String() + ")"
	}
	return v.String()
}

// formatClock writes the hours of a time, which may be more than a day's, and the rest in a layout of package time.
func (v Value) formatClock(hours, rest string) string {
	return fmt.Sprintf(hours, v.n/MicrosPerHour) + v.Time().Format(rest)
}

// IsFinite reports whether f is neither infinite nor NaN.
func IsFinite(f float64) bool { return math.Abs(f) <= math.MaxFloat64 }

// magnitudeDigits returns the coefficient of an exact number without its sign.
func (v Value) magnitudeDigits() string {
	if v.IsWide() {
		return strings.TrimPrefix(v.Coefficient().String(), "-")
	}
	return strconv.FormatUint(magnitude(v.n), 10)
}

func (v Value) formatDecimal() string {
	if v.IsNaN() {
		return "NaN"
	}
	digits := v.magnitudeDigits()
	if scale := v.Scale(); scale > 0 {
		digits = strings.Repeat("0", max(0, scale+1-len(digits))) + digits
		digits = digits[:len(digits)-scale] + "." + digits[len(digits)-scale:]
	}
	if v.n < 0 {
		return "-" + digits
	}
	return digits
}

func formatFloat(f float64, bitSize int) string {
	switch size := math.Abs(f); {
	case math.IsInf(f, 1):
		return "Infinity"
	case math.IsInf(f, -1):
		return "-Infinity"
	case size == 0:
		return "0"
	case size < 1e-4 || size >= 1e15:
		return strconv.FormatFloat(f, 'e', -1, bitSize)
	}
	return strconv.FormatFloat(f, 'f', -1, bitSize)
}

func (v Value) formatInterval() string {
	var parts []string
	add := func(n int64, unit string) {
		if n == 1 {
			parts = append(parts, "1 "+unit)
		} else if n != 0 {
			parts = append(parts, fmt.Sprintf("%d %ss", n, unit))
		}
	}
	add(int64(v.months/12), "year")
	add(int64(v.months%12), "mon")
	add(v.n/MicrosPerDay, "day")
	if rest := v.n % MicrosPerDay; rest < 0 {
		parts = append(parts, "-"+NewTime(-rest).String())
	} else if rest > 0 || len(parts) == 0 {
		parts = append(parts, NewTime(rest).String())
	}
	return strings.Join(parts, " ")
}
