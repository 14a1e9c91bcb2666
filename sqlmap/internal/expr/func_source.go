package expr

import (
	"encoding/hex"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file reads fields that a program has redefined: text whose bytes are
// partly packed, zoned or binary numbers. A load has turned those bytes into
// characters, one for each, and source_bytes turns them back.
//
// A BINARY value has no leading zero bytes, and a text no trailing blanks. Their
// types say how many there were, so each call is given that length.

func sourceFunctions() []*Function {
	return []*Function{
		expansion("source_bytes", params(textType, textType, intType, intType), bytesOfText).optional(2),
		expansion("source_bytes", params(binaryType, intType, intType), bytesOfBinary),
		readerOf("source_text", params(binaryType, textType), textType, textOfBytes),
		numberReader("from_packed", unpack, func(bytes int) int { return 2*bytes - 1 }),
		numberReader("from_zoned", unzone, func(bytes int) int { return bytes }),
		numberReader("from_binary", twosComplement, func(bytes int) int { return types.BinaryType(max(8*bytes, 64)).AsNumber().Precision }),
		readerOf("is_packed", params(binaryType), boolType, recognises(unpack)),
		readerOf("is_zoned", params(binaryType), boolType, recognises(unzone)),
		readerOf("from_stck", params(binaryType), timestampType, fromStoreClock),
		define("from_stck", params(decimalType), timestampType, func(a values) (types.Value, error) {
			clock, err := Convert(nil, a[0], types.BinaryType(8*storeClockBytes), Lossless)
			if err != nil {
				return types.Null, err
			}
			return fromStoreClock(paddedBytes(clock, storeClockBytes), nil)
		}),
	}
}

// byteLength returns the bytes of a binary type, or 0 if it has no length.
func byteLength(t types.Type) int { return (t.Length + 7) / 8 }

func paddedBytes(v types.Value, length int) []byte {
	return []byte(types.BinaryType(8 * length).Pad(v.Text()))
}

func intConstant(n int) Expr { return NewConstant(types.NewInt(int64(n))) }

// pageNamed also takes "none", for a field with option NV, whose bytes were not converted.
func pageNamed(name types.Value) (*codepage.Page, error) {
	if strings.EqualFold(name.Text(), "none") {
		return codepage.UTF8, nil
	}
	page, err := codepage.Lookup(name.Text())
	if err != nil {
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, "there is no code page %s", types.Excerpt(name.Text())).
			WithHint("name the encoding with which the file was loaded, such as cp037, or none for a field with option NV")
	}
	return page, nil
}

// sliceOfText takes a text, a code page, a position, a count, and the length of the text's type.
var sliceOfText = define("source_bytes", params(textType, textType, intType, intType, intType), anyType, func(a values) (types.Value, error) {
	page, err := pageNamed(a[1])
	if err != nil {
		return types.Null, err
	}
	source, err := page.Encode(nil, []byte(a[0].Text()))
	if err != nil {
		return types.Null, sqlerr.New(sqlerr.CharacterNotInRepertoire, "%s was not loaded from %s: %v", types.Excerpt(a[0].Text()), page, err)
	}
	length := a[4].Int()
	if length == 0 { // a text without a length ends in as many blanks as are asked for
		length = min(clamped(a[2])-1+a[3].Int(), types.MaxCharLength)
	}
	for int64(len(source)) < length {
		source = append(source, page.Blank())
	}
	return sliceBytes(source, a[2], a[3])
}).typed(func(args []Expr) types.Type { return countedBinary(args[3]) })

// sliceOfBinary takes a binary value, a position, a count, and the length of the value's type.
var sliceOfBinary = define("source_bytes", params(binaryType, intType, intType, intType), anyType, func(a values) (types.Value, error) {
	return sliceBytes(paddedBytes(a[0], int(a[3].Int())), a[1], a[2])
}).typed(func(args []Expr) types.Type { return countedBinary(args[2]) })

func countedBinary(count Expr) types.Type {
	return types.BinaryType(8 * int(count.(*Constant).Value.Int()))
}

func sliceBytes(source []byte, position, count types.Value) (types.Value, error) {
	start := clamped(position) - 1
	if start < 0 || start+count.Int() > int64(len(source)) {
		return types.Null, sqlerr.New(sqlerr.SubstringError, "a value of %d bytes has no %s bytes from position %s on", len(source), count, position)
	}
	return types.NewBinary(source[start : start+count.Int()]), nil
}

func bytesOfText(b *Builder, args []Expr) (Expr, error) {
	length := args[0].Type().Length
	if c, known := args[0].(*Constant); known && length == 0 {
		length = utf8.RuneCountInString(c.Value.Text())
	}
	if len(args) == 2 {
		args = append(args, intConstant(1))
	}
	if len(args) == 3 {
		if length == 0 {
			return nil, badArgument("source_bytes needs a position and a count for a text that has no length")
		}
		position, err := constantInt(args[2], "without a count, the position", 1, length)
		if err != nil {
			return nil, err
		}
		args = append(args, intConstant(length-position+1))
	}
	if _, err := constantInt(args[3], "the count of bytes", 1, types.MaxCharLength); err != nil {
		return nil, err
	}
	return b.CallOneOf([]*Function{sliceOfText}, append(args, intConstant(args[0].Type().Length)))
}

func bytesOfBinary(b *Builder, args []Expr) (Expr, error) {
	if _, err := constantInt(args[2], "the count of bytes", 1, types.MaxCharLength); err != nil {
		return nil, err
	}
	return b.CallOneOf([]*Function{sliceOfBinary}, append(args, intConstant(byteLength(args[0].Type()))))
}

// readerOf returns a function that reads all the bytes of its first argument.
func readerOf(name string, declared []types.Type, result types.Type, read func(source []byte, others values) (types.Value, error)) *Function {
	withLength := define(name, append(slices.Clip(declared), intType), result, func(a values) (types.Value, error) {
		last := len(a) - 1
		return read(paddedBytes(a[0], int(a[last].Int())), a[1:last])
	})
	return expansion(name, declared, func(b *Builder, args []Expr) (Expr, error) {
		return b.CallOneOf([]*Function{withLength}, append(args, intConstant(byteLength(args[0].Type()))))
	})
}

func textOfBytes(source []byte, others values) (types.Value, error) {
	page, err := pageNamed(others[0])
	if err != nil {
		return types.Null, err
	}
	text := page.Decode(nil, source)
	if !utf8.Valid(text) {
		return types.Null, sqlerr.New(sqlerr.CharacterNotInRepertoire, "H'%X' is no text in %s", source, page)
	}
	return types.NewText(types.TrimBlanks(string(text))), nil
}

// A decoding gives the whole number that some bytes are, or nil if they are none.
type decoding func(source []byte) *big.Int

// numberReader returns a function of bytes and a scale. Digits says how many
// digits a number of bytes can have.
func numberReader(name string, decode decoding, digits func(bytes int) int) *Function {
	read := define(name, params(binaryType, intType, intType), anyType, func(a values) (types.Value, error) {
		source := paddedBytes(a[0], int(a[2].Int()))
		n := decode(source)
		if n == nil {
			form := strings.TrimPrefix(name, "from_")
			return types.Null, sqlerr.New(sqlerr.InvalidBinaryRepresentation, "H'%X' is no %s number", source, form).
				WithHint("CASE WHEN is_%s(...) passes over such values", form)
		}
		return types.NewBigScaled(n, int(a[1].Int())), nil
	}).typed(func(args []Expr) types.Type {
		bytes, scale := byteLength(args[0].Type()), int(args[1].(*Constant).Value.Int())
		if bytes == 0 {
			return decimalType
		}
		return decimalOrFree(types.Decimal, max(digits(bytes), scale), scale)
	})
	return expansion(name, params(binaryType, intType), func(b *Builder, args []Expr) (Expr, error) {
		if len(args) == 1 {
			args = append(args, intConstant(0))
		}
		if _, err := constantInt(args[1], "the scale", 0, types.MaxPrecision); err != nil {
			return nil, err
		}
		return b.CallOneOf([]*Function{read}, append(args, intConstant(byteLength(args[0].Type()))))
	}).optional(1)
}

func recognises(decode decoding) func([]byte, values) (types.Value, error) {
	return func(source []byte, _ values) (types.Value, error) { return types.NewBool(decode(source) != nil), nil }
}

// signed returns the number with some hexadecimal digits, which must be decimal
// ones, and a sign: B and D are minus, and A, C, E and F plus.
func signed(digits []byte, sign byte) *big.Int {
	n, ok := new(big.Int).SetString(string(digits), 10)
	switch {
	case !ok || sign < 0xA:
		return nil
	case sign == 0xB || sign == 0xD:
		return n.Neg(n)
	}
	return n
}

// unpack reads two digits to a byte, with the sign in place of the last.
func unpack(source []byte) *big.Int {
	digits := hex.AppendEncode(nil, source)
	return signed(digits[:len(digits)-1], source[len(source)-1]&0xF)
}

// unzone reads a digit to a byte, with the sign as the zone of the last. In
// EBCDIC the other zones are F. In ASCII they are 3, and the sign is 3 or, for minus, 7.
func unzone(source []byte) *big.Int {
	last := len(source) - 1
	zone, sign := byte(0xF), source[last]>>4
	switch sign {
	case 0x3:
		zone, sign = 0x3, 0xC
	case 0x7:
		zone, sign = 0x3, 0xD
	}
	digits := make([]byte, len(source))
	for i, b := range source {
		if i < last && b>>4 != zone {
			return nil
		}
		digits[i] = '0' + b&0xF
	}
	return signed(digits, sign)
}

func twosComplement(source []byte) *big.Int {
	n := new(big.Int).SetBytes(source)
	if source[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(source))))
	}
	return n
}

// The store clock counts from 1900-01-01 in units of which 4,096 are a
// microsecond. STCKE puts a byte before its 8 bytes and 7 after them.
const (
	storeClockBytes    = 8
	extendedClockBytes = 16
	storeClockEpoch    = -25567 * types.MicrosPerDay
	clockFractionBits  = 12
)

// fromStoreClock reads a value of STCK or STCKE, or the upper half of the first,
// which counts in about a second. Zero means "not set".
func fromStoreClock(source []byte, _ values) (types.Value, error) {
	switch {
	case len(source) == extendedClockBytes:
		source = source[:1+storeClockBytes]
	case len(source) == storeClockBytes/2:
		source = append(source, 0, 0, 0, 0)
	case len(source) != storeClockBytes:
		return types.Null, badArgument("a store clock has 4, 8 or 16 bytes, not %d", len(source))
	}
	clock := new(big.Int).SetBytes(source)
	if clock.Sign() == 0 {
		return types.Null, nil
	}
	return checkTimestamp(storeClockEpoch+clock.Rsh(clock, clockFractionBits).Int64(), true)
}
