package columnar

import (
	"math"
	"slices"
	"strconv"
	"time"
)

// AppendText appends the value of a row as sqlmap.Result.Text gives it, and
// nothing for null.
func (v *Vector) AppendText(dst []byte, row int) []byte {
	if v.Nulls[row] {
		return dst
	}
	switch v.Form {
	case Exact:
		return appendExact(dst, v.Ints[row], v.Scale)
	case Booleans:
		return strconv.AppendBool(dst, v.Ints[row] != 0)
	case Dates:
		return appendDate(dst, v.Ints[row])
	case Times:
		return time.UnixMicro(v.Ints[row]).UTC().AppendFormat(dst, "15:04:05.999999")
	case Moments:
		return time.UnixMicro(v.Ints[row]).UTC().AppendFormat(dst, "2006-01-02 15:04:05.999999")
	case Reals:
		return appendFloat(dst, v.Floats[row], 32)
	case Doubles:
		return appendFloat(dst, v.Floats[row], 64)
	}
	return append(dst, v.Texts[row]...)
}

func appendExact(dst []byte, n int64, scale int) []byte {
	size := uint64(n)
	if n < 0 {
		dst, size = append(dst, '-'), -size
	}
	start := len(dst)
	dst = strconv.AppendUint(dst, size, 10)
	if scale == 0 {
		return dst
	}
	for len(dst)-start <= scale {
		dst = slices.Insert(dst, start, '0')
	}
	return slices.Insert(dst, len(dst)-scale, '.')
}

// appendDate takes a day of the years 1 to 9999.
func appendDate(dst []byte, days int64) []byte {
	const secondsPerDay = 24 * 60 * 60
	year, month, day := time.Unix(days*secondsPerDay, 0).UTC().Date()
	dst = appendPair(appendPair(dst, year/100), year%100)
	dst = appendPair(append(dst, '-'), int(month))
	return appendPair(append(dst, '-'), day)
}

func appendPair(dst []byte, n int) []byte { return append(dst, byte('0'+n/10), byte('0'+n%10)) }

func appendFloat(dst []byte, f float64, bits int) []byte {
	switch size := math.Abs(f); {
	case math.IsInf(f, 1):
		return append(dst, "Infinity"...)
	case math.IsInf(f, -1):
		return append(dst, "-Infinity"...)
	case size == 0:
		return append(dst, '0')
	case size < 1e-4 || size >= 1e15:
		return strconv.AppendFloat(dst, f, 'e', -1, bits)
	}
	return strconv.AppendFloat(dst, f, 'f', -1, bits)
}
