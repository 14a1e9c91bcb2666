package types

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/lazy"
	"github.com/shopspring/decimal"
)

func decimalEntry() entry {
	return decimalKind("DECIMAL", map[string]Type{"decimal": FreeDecimalType, "dec": FreeDecimalType},
		func(t Type) fdt.Field {
			return fdt.Field{Format: fdt.Packed, Length: t.Precision/2 + 1, Scale: t.Scale}
		})
}

func numericEntry() entry {
	return decimalKind("NUMERIC", map[string]Type{"numeric": {Kind: Numeric}},
		func(t Type) fdt.Field { return fdt.Field{Format: fdt.Unpacked, Length: t.Precision, Scale: t.Scale} })
}

// decimalKind describes decimals that are stored in the given field if they fit one.
func decimalKind(name string, spellings map[string]Type, fixedField func(Type) fdt.Field) entry {
	return entry{
		name:      name,
		spellings: spellings,
		widest:    Decimal,
		rep:       RepInt,
		parse:     parseDecimal,
		format:    formatDecimal,
		literal:   formatDecimal,
		compare:   compareNumbers,
		key:       appendDecimalKey,
		field: func(t Type) fdt.Field {
			if t.IsStoredAsText() {
				return sortableField
			}
			return fixedField(t)
		},
		shows:      decimalShows,
		postgres:   PostgresType{1700, "numeric", "numeric", -1, "N"},
		wireBinary: appendWireDecimal,
	}
}

// decimalShows accepts a number that has the type's digits, or is stored in as many bytes.
func decimalShows(t Type, f *fdt.Field) bool {
	switch {
	case f.Format == fdt.Binary:
		return !t.IsFree()
	case t.IsStoredAsText():
		return f.Format == fdt.Alpha && f.Length == sortableField.Length
	case !f.Format.IsSigned(), f.Scale != 0 && f.Scale != t.Scale:
		return false
	}
	return t.Precision == f.Digits() || f.Format == fdt.Packed && t.Precision/2+1 == f.Length
}

// NaN is the decimal that stands for the result of an overflow or a division by
// zero, where a mode lets a query go on after one. It equals itself, sorts after
// all numbers, and is the result of any arithmetic with it. Any vector of
// decimals can hold it, but no column.
var NaN = Value{kind: Decimal, nan: true, n: 1}

// IsNaN reports whether v is that decimal, or a float that is not a number.
func (v Value) IsNaN() bool { return v.nan || v.kind.IsFloat() && math.IsNaN(v.Float()) }

var numberPattern = lazy.Regexp(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

func parseDecimal(text string, _ Type) (Value, error) {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return NewScaled(n, 0), nil
	}
	if !numberPattern().MatchString(text) {
		return Null, invalidText(text, Decimal)
	}
	if d, err := decimal.NewFromString(text); err == nil {
		if v, ok := NewDecimal(d); ok {
			return v, nil
		}
	}
	return Null, numberError(strconv.ErrRange, text, Decimal)
}

// magnitudeDigits returns the coefficient of an exact number without its sign.
func (v Value) magnitudeDigits() string {
	if v.IsWide() {
		return strings.TrimPrefix(v.Coefficient().String(), "-")
	}
	return strconv.FormatUint(magnitude(v.n), 10)
}

func formatDecimal(v Value) string {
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

func appendDecimalKey(dst []byte, t Type, v Value) []byte {
	switch {
	case v.nan:
		return append(dst, keyNaN)
	case t.IsFree():
		return appendFreeKey(dst, v)
	case v.IsWide():
		return appendSigned(dst, v, func(dst []byte) []byte { return appendMagnitudeKey(dst, v.s) })
	}
	return appendIntKey(dst, v.n)
}

// appendSigned writes the sign of a number other than zero, then the key of its
// magnitude, inverted if the number is negative.
func appendSigned(dst []byte, v Value, appendMagnitude func([]byte) []byte) []byte {
	if v.Sign() > 0 {
		return appendMagnitude(append(dst, keyWideHigh))
	}
	start := len(dst) + 1
	dst = appendMagnitude(append(dst, keyWideLow))
	invert(dst[start:])
	return dst
}

// appendFreeKey writes the position of the point and then the significant
// digits, so that the scale does not show.
func appendFreeKey(dst []byte, v Value) []byte {
	if v.Sign() == 0 {
		return append(dst, keyZero)
	}
	return appendSigned(dst, v, func(dst []byte) []byte {
		digits := v.magnitudeDigits()
		dst = appendIntKey(dst, int64(len(digits)-v.Scale()))
		return append(append(dst, strings.TrimRight(digits, "0")...), 0)
	})
}

// appendWireDecimal writes the number of groups of four digits, the place of the
// first, the sign and the scale, and then the groups.
func appendWireDecimal(dst []byte, _ Type, v Value) []byte {
	const group, negative, notANumber = 4, 0x4000, 0xC000
	sign, digits := 0, v.magnitudeDigits()
	switch {
	case v.nan:
		sign, digits = notANumber, "0"
	case v.n < 0:
		sign = negative
	}
	fractionGroups := (v.Scale() + group - 1) / group
	digits += strings.Repeat("0", fractionGroups*group-v.Scale())
	digits = strings.Repeat("0", (group-len(digits)%group)%group) + digits
	var groups []int
	for ; digits != ""; digits = digits[group:] {
		n, _ := strconv.Atoi(digits[:group]) // they are digits
		groups = append(groups, n)
	}
	weight := len(groups) - fractionGroups - 1
	for len(groups) > 0 && groups[len(groups)-1] == 0 {
		groups = groups[:len(groups)-1]
	}
	if len(groups) == 0 {
		weight = 0
	}
	for _, n := range append([]int{len(groups), weight, sign, v.Scale()}, groups...) {
		dst = binary.BigEndian.AppendUint16(dst, uint16(n))
	}
	return dst
}
