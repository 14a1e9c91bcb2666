package export

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unsafe"

	"github.com/parquet-go/parquet-go"
	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/internal/columnar"
)

// The most digits that each of Parquet's forms of a decimal holds. Spark, Trino
// and DuckDB read no more than the last.
const (
	int32Digits  = 9
	int64Digits  = 18
	int128Digits = 38
	int128Bytes  = 16
)

const secondsPerDay = 24 * 60 * 60

// fixDecimals gives each Decimal column without a precision the least one that
// holds its values, which takes a pass over the rows. One with more digits than
// readers accept becomes text.
func (d *Directory) fixDecimals(t *Table) error {
	whole := map[int]int{}
	for i, c := range t.Columns {
		if c.Kind == Decimal && c.Precision == 0 {
			whole[i] = 1
		}
	}
	if len(whole) > 0 {
		err := t.each(func(b *columnar.Batch) error {
			for i := range whole {
				for _, text := range b.Columns[i].Texts {
					before, after, _ := strings.Cut(strings.TrimPrefix(text, "-"), ".")
					whole[i], t.Columns[i].Scale = max(whole[i], len(before)), max(t.Columns[i].Scale, len(after))
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	for i := range t.Columns {
		c := &t.Columns[i]
		if digits, free := whole[i]; free {
			c.Precision = digits + c.Scale
		}
		if c.Precision > int128Digits {
			d.warn("column %s of %s is written as text: it has more than %d digits", c.Name, t.Name, int128Digits)
		}
	}
	return nil
}

func parquetType(c Column) parquet.Node {
	switch c.Kind {
	case Binary:
		return parquet.Leaf(parquet.ByteArrayType)
	case Boolean:
		return parquet.Leaf(parquet.BooleanType)
	case SmallInt:
		return parquet.Int(16)
	case Integer:
		return parquet.Int(32)
	case BigInt:
		return parquet.Int(64)
	case Real:
		return parquet.Leaf(parquet.FloatType)
	case Double:
		return parquet.Leaf(parquet.DoubleType)
	case Date:
		return parquet.Date()
	case Time:
		return parquet.TimeAdjusted(parquet.Microsecond, false)
	case Timestamp:
		return parquet.TimestampAdjusted(parquet.Microsecond, false)
	case TimestampTZ:
		return parquet.TimestampAdjusted(parquet.Microsecond, true)
	case UUID:
		return parquet.UUID()
	case Decimal:
		switch {
		case c.Precision <= int32Digits:
			return parquet.Decimal(c.Scale, c.Precision, parquet.Int32Type)
		case c.Precision <= int64Digits:
			return parquet.Decimal(c.Scale, c.Precision, parquet.Int64Type)
		case c.Precision <= int128Digits:
			return parquet.Decimal(c.Scale, c.Precision, parquet.FixedLenByteArrayType(int128Bytes))
		}
	}
	return parquet.String()
}

// arena holds the bytes of the values that wait to be written.
type arena []byte

// convert sets dst to the values of some entries, or returns the row at which that
// fails. What it sets for a null or an empty list means nothing. The commonest
// types have loops of their own, since a parquet.Value is slow to pass around.
func (a *arena) convert(dst []parquet.Value, c *Column, v *columnar.Vector, entries []entry) (failed int, err error) {
	rowOf := func(e entry) int32 { return max(e.row, 0) }
	switch {
	case len(v.Texts) > 0 && c.Kind.isText():
		for i, e := range entries {
			dst[i] = parquet.ByteArrayValue(bytesOf(v.Texts[rowOf(e)]))
		}
	case v.Form == columnar.Exact && c.isInt64():
		for i, e := range entries {
			dst[i] = parquet.Int64Value(v.Ints[rowOf(e)])
		}
	case v.Form == columnar.Dates || v.Form == columnar.Exact && c.Precision <= int32Digits:
		for i, e := range entries {
			n := v.Ints[rowOf(e)]
			if n != int64(int32(n)) {
				return int(rowOf(e)), c.misfit(string(v.AppendText(nil, int(rowOf(e)))))
			}
			dst[i] = parquet.Int32Value(int32(n))
		}
	default:
		for i, e := range entries {
			if e.row == noRow || v.Nulls[e.row] {
				continue
			}
			if dst[i], err = a.value(c, v, int(e.row)); err != nil {
				return int(e.row), err
			}
		}
	}
	return 0, nil
}

// isInt64 reports whether that is the parquetType of an exact number.
func (c *Column) isInt64() bool {
	return c.Kind == BigInt || c.Precision > int32Digits && c.Precision <= int64Digits
}

func (c *Column) misfit(text string) error { return fmt.Errorf("%s does not fit %s", text, c.Type) }

// value converts a value that is not null, and for which convert has no loop.
func (a *arena) value(c *Column, v *columnar.Vector, row int) (parquet.Value, error) {
	switch v.Form {
	case columnar.Spelt:
		return a.parse(c, v.Texts[row])
	case columnar.Booleans:
		return parquet.BooleanValue(v.Ints[row] != 0), nil
	case columnar.Times, columnar.Moments:
		return parquet.Int64Value(v.Ints[row]), nil
	case columnar.Reals:
		return parquet.FloatValue(float32(floatAt(v, row))), nil
	case columnar.Doubles:
		return parquet.DoubleValue(floatAt(v, row)), nil
	}
	if c.Precision <= int128Digits {
		return a.exact(c, v.Ints[row])
	}
	start := len(*a)
	*a = v.AppendText(*a, row)
	return parquet.ByteArrayValue((*a)[start:]), nil
}

// exact converts an integer, or a decimal without its point.
func (a *arena) exact(c *Column, n int64) (parquet.Value, error) {
	switch {
	case c.Kind == Decimal && c.Precision > int64Digits:
		*a = binary.BigEndian.AppendUint64(*a, uint64(n>>63))
		*a = binary.BigEndian.AppendUint64(*a, uint64(n))
		return parquet.FixedLenByteArrayValue((*a)[len(*a)-int128Bytes:]), nil
	case c.isInt64():
		return parquet.Int64Value(n), nil
	case n != int64(int32(n)):
		return parquet.Value{}, c.misfit(decimal.New(n, int32(-c.Scale)).String())
	}
	return parquet.Int32Value(int32(n)), nil
}

// parse converts the text of a value.
func (a *arena) parse(c *Column, text string) (parquet.Value, error) {
	switch c.Kind {
	case Boolean:
		return parquet.BooleanValue(text == "true"), nil
	case SmallInt, Integer:
		n, err := strconv.ParseInt(text, 10, 32)
		return parquet.Int32Value(int32(n)), err
	case BigInt:
		n, err := strconv.ParseInt(text, 10, 64)
		return parquet.Int64Value(n), err
	case Real:
		x, err := parseFloat(text, c.Kind)
		return parquet.FloatValue(float32(x)), err
	case Double:
		x, err := parseFloat(text, c.Kind)
		return parquet.DoubleValue(x), err
	case Date:
		t, err := time.Parse(time.DateOnly, text)
		return parquet.Int32Value(int32(t.Unix() / secondsPerDay)), err
	case Time:
		t, err := time.Parse(time.TimeOnly, text)
		return parquet.Int64Value(t.AddDate(1970, 0, 0).UnixMicro()), err
	case Timestamp:
		t, err := time.Parse(time.DateTime, text)
		return parquet.Int64Value(t.UnixMicro()), err
	case TimestampTZ:
		t, err := time.Parse(time.DateTime+"-07", text)
		return parquet.Int64Value(t.UnixMicro()), err
	case UUID:
		before := len(*a)
		var err error
		*a, err = hex.AppendDecode(*a, bytesOf(strings.ReplaceAll(text, "-", "")))
		return parquet.FixedLenByteArrayValue((*a)[before:]), err
	case Binary:
		before := len(*a)
		var err error
		*a, err = hex.AppendDecode(*a, bytesOf(text))
		return parquet.ByteArrayValue((*a)[before:]), err
	case Decimal:
		if c.Precision <= int128Digits {
			return a.decimal(c, text)
		}
	}
	return parquet.ByteArrayValue(bytesOf(text)), nil
}

// bytesOf returns the bytes of a text without copying them, for reading only.
func bytesOf(text string) []byte { return unsafe.Slice(unsafe.StringData(text), len(text)) }

var twoTo128 = new(big.Int).Lsh(big.NewInt(1), 8*int128Bytes)

func (a *arena) decimal(c *Column, text string) (parquet.Value, error) {
	if n, small := smallUnscaled(text, c.Scale); small {
		return a.exact(c, n)
	}
	d, err := decimal.NewFromString(text)
	d = d.Shift(int32(c.Scale))
	if err != nil || !d.IsInteger() || d.Abs().Cmp(decimal.New(1, int32(c.Precision))) >= 0 {
		return parquet.Value{}, c.misfit(text)
	}
	large := d.BigInt()
	if large.IsInt64() {
		return a.exact(c, large.Int64())
	}
	if large.Sign() < 0 {
		large.Add(large, twoTo128)
	}
	*a = append(*a, make([]byte, int128Bytes)...)
	return parquet.FixedLenByteArrayValue(large.FillBytes((*a)[len(*a)-int128Bytes:])), nil
}
