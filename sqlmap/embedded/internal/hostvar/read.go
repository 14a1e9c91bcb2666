package hostvar

import (
	"bytes"
	"math"
	"math/big"
	"strconv"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Read returns the variable's value. Fixed text comes without its padding.
func (v Variable) Read() (Value, error) {
	switch {
	case v.Data == nil:
		return Value{}, sqlerr.New(InvalidHostContent, "it is a null pointer")
	case v.IsText():
		text, err := v.RawText()
		if err == nil && !utf8.Valid(text) {
			err = sqlerr.New(sqlerr.CharacterNotInRepertoire, "its text is not UTF-8")
		}
		return Value{Text, string(text)}, err
	case v.IsExact():
		return v.readExact()
	case v.Kind == Bytes:
		return Value{Binary, string(v.Data)}, nil
	case v.Kind == Boolean:
		return Value{Truth, strconv.Itoa(int(min(v.Data[0], 1)))}, nil
	case v.Kind == Float && len(v.Data) == 4:
		return Value{Real, strconv.FormatFloat(float64(math.Float32frombits(uint32(v.bits()))), 'g', -1, 32)}, nil
	case v.Kind == Float:
		return Value{Double, strconv.FormatFloat(math.Float64frombits(v.bits()), 'g', -1, 64)}, nil
	}
	return Value{}, sqlerr.New(ErrorInAssignment, "it holds no SQL value")
}

// RawText returns the bytes that a variable of a text type holds, in whatever encoding.
func (v Variable) RawText() ([]byte, error) {
	switch v.Kind {
	case Fixed:
		return bytes.TrimRight(v.Data, " \x00"), nil
	case Varying:
		length, room := v.parts()
		n := int64(length.bits())
		if n < 0 || n > int64(len(room)) {
			return nil, sqlerr.New(sqlerr.StringLengthMismatch, "its length is %d, but it has room for %d bytes", n, len(room))
		}
		return room[:n], nil
	default:
		text, _, _ := bytes.Cut(v.Data, []byte{0})
		return text, nil
	}
}

// Int returns the value of an indicator, a count or a position.
func (v Variable) Int() (int, error) {
	value, err := v.Read()
	if err != nil {
		return 0, err
	}
	n, err := strconv.Atoi(value.Text)
	if err != nil || !v.IsExact() {
		return 0, sqlerr.New(ErrorInAssignment, "it holds no whole number")
	}
	return n, nil
}

func (v Variable) readExact() (Value, error) {
	coefficient, valid := v.coefficient()
	if !valid {
		return Value{}, sqlerr.New(InvalidHostContent, "its bytes X'%X' are not a number of its type", v.Data).WithHint("give it a value first")
	}
	if v.Kind == Integer && v.Scale == 0 && coefficient.IsInt64() {
		if len(v.Data) < 4 || len(v.Data) == 4 && !v.has(Unsigned) {
			return Value{Whole, coefficient.String()}, nil
		}
		return Value{Long, coefficient.String()}, nil
	}
	return Value{Decimal, decimal.NewFromBigInt(coefficient, int32(-v.Scale)).StringFixed(int32(max(v.Scale, 0)))}, nil
}

// coefficient returns an exact number without its decimal point.
func (v Variable) coefficient() (n *big.Int, valid bool) {
	if v.Kind == Integer && v.has(Unsigned) {
		return new(big.Int).SetUint64(v.bits()), true
	}
	if v.Kind == Integer {
		return big.NewInt(int64(v.bits())), true
	}
	read := v.readZoned
	if v.Kind == Packed {
		read = v.readPacked
	}
	digits, negative, valid := read()
	if !valid || len(bytes.Trim(digits, "0123456789")) > 0 {
		return nil, false
	}
	n, valid = new(big.Int).SetString(string(digits), 10)
	if valid && negative {
		n.Neg(n)
	}
	return n, valid
}
