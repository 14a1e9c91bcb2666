package hostvar

import (
	"fmt"
	"math"
	"math/big"
	"sort"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Loss says what a variable had no room for. The zero value is nothing.
type Loss struct {
	Characters int // of the whole text, if that was cut
	Digits     int // of the whole number, if decimals were cut
}

// Write stores a value that is not NULL. It cuts text and decimals to fit. After
// an error the variable is as it was.
func (v Variable) Write(value Value) (Loss, error) {
	switch {
	case v.IsText() && v.Kind != Constant:
		return v.writeAsText(value)
	case v.Kind == Bytes && value.Class == Binary:
		return Loss{}, v.writeBytes(value.Text)
	case v.Kind == Boolean && (value.Text == "0" || value.Text == "1") && value.Class != Binary:
		v.Data[0] = value.Text[0] - '0'
		return Loss{}, nil
	case v.Kind == Float:
		return Loss{}, v.writeFloat(value)
	case v.IsExact():
		return v.writeExact(value)
	}
	return Loss{}, sqlerr.New(ErrorInAssignment, "the value is not of its type")
}

// textRoom returns how many bytes of text the variable holds.
func (v Variable) textRoom() int {
	switch v.Kind {
	case String:
		return len(v.Data) - 1
	case Varying:
		return len(v.Data) - v.Digits
	default:
		return len(v.Data)
	}
}

func (v Variable) writeAsText(value Value) (loss Loss, err error) {
	text, room := value.Text, v.textRoom()
	if value.Class == Binary {
		text = fmt.Sprintf("%X", text)
	}
	if len(text) > room {
		if value.Class != Text && value.Class != Char {
			return loss, sqlerr.New(sqlerr.NumericOutOfRange, "it has no room for %s", types.Excerpt(text))
		}
		if len(strings.TrimRight(text, " ")) > room {
			loss.Characters = utf8.RuneCountInString(text)
		}
		end := room
		for end > 0 && !utf8.RuneStart(text[end]) {
			end--
		}
		text = text[:end]
	}
	if v.Kind == String && value.Class != Char {
		v.Data[copy(v.Data, text)] = 0
		return loss, nil
	}
	padded := v.Data[:room]
	switch v.Kind {
	case String:
		v.Data[room] = 0
	case Varying:
		var length Variable
		length, padded = v.parts()
		if !length.holds(big.NewInt(int64(len(text)))) {
			return Loss{}, sqlerr.New(sqlerr.NumericOutOfRange, "its length cannot count %d bytes", len(text))
		}
		length.setBits(uint64(len(text)))
	default:
	}
	for i := copy(padded, text); i < len(padded); i++ {
		padded[i] = ' '
	}
	return loss, nil
}

func (v Variable) writeBytes(value string) error {
	if len(value) > len(v.Data) {
		return sqlerr.New(sqlerr.StringTruncation, "it has %d bytes, and the binary value %d", len(v.Data), len(value))
	}
	clear(v.Data)
	copy(v.Data[len(v.Data)-len(value):], value)
	return nil
}

// digits returns a value as it is written as a number.
func (value Value) digits() string {
	if value.Class == Binary {
		return new(big.Int).SetBytes([]byte(value.Text)).String()
	}
	return strings.TrimSpace(value.Text)
}

func notANumber(value Value) error {
	return sqlerr.New(ErrorInAssignment, "it takes numbers, and not %s", types.Excerpt(value.Text))
}

func outOfRange(value Value) error {
	return sqlerr.New(sqlerr.NumericOutOfRange, "it cannot hold %s", types.Excerpt(value.digits()))
}

func (v Variable) writeFloat(value Value) error {
	if value.Class == Text || value.Class == Char { // in which NAN and INF are words
		if _, err := decimal.NewFromString(value.digits()); err != nil {
			return notANumber(value)
		}
	}
	f, err := strconv.ParseFloat(value.digits(), 8*len(v.Data))
	switch {
	case err != nil && math.IsInf(f, 0):
		return outOfRange(value)
	case err != nil:
		return notANumber(value)
	case len(v.Data) == 4:
		v.setBits(uint64(math.Float32bits(float32(f))))
	default:
		v.setBits(math.Float64bits(f))
	}
	return nil
}

// exact returns a value as a decimal, for a variable with so many decimals. A double
// counts for its 15 reliable digits, so that 0.1 + 0.7 is not cut to 0.7, unless the
// variable takes all of those.
func (value Value) exact(scale int) (decimal.Decimal, error) {
	const reliableDigits = 15
	d, err := decimal.NewFromString(value.digits())
	if err != nil {
		return d, notANumber(value)
	}
	if d.Exponent() > types.MaxPrecision || d.Exponent() < -types.MaxPrecision {
		return d, outOfRange(value)
	}
	decimals := reliableDigits - d.NumDigits() - int(d.Exponent())
	if value.Class == Double && d.NumDigits() > reliableDigits && decimals > scale {
		return d.Round(int32(decimals)), nil
	}
	return d, nil
}

func (v Variable) writeExact(value Value) (loss Loss, err error) {
	d, err := value.exact(v.Scale)
	if err != nil {
		return loss, err
	}
	shifted := d.Shift(int32(v.Scale))
	n := shifted.BigInt()
	if !v.holds(n) {
		return loss, outOfRange(value)
	}
	if !shifted.IsInteger() {
		loss.Digits = d.NumDigits()
	}
	v.setCoefficient(n)
	return loss, nil
}

// holds reports whether a number without its decimal point is in the variable's range.
func (v Variable) holds(n *big.Int) bool {
	digits := len(strings.TrimPrefix(n.String(), "-"))
	switch {
	case n.Sign() < 0 && v.has(Unsigned), v.Digits > 0 && digits > v.Digits:
		return false
	case v.Kind != Integer:
		return digits <= v.digitRoom()
	case v.has(Unsigned):
		return n.BitLen() <= 8*len(v.Data)
	case n.Sign() < 0:
		return new(big.Int).Not(n).BitLen() < 8*len(v.Data)
	}
	return n.BitLen() < 8*len(v.Data)
}

func (v Variable) setCoefficient(n *big.Int) {
	negative := n.Sign() < 0
	switch {
	case v.Kind == Integer && negative:
		v.setBits(uint64(n.Int64()))
	case v.Kind == Integer:
		v.setBits(n.Uint64())
	case v.Kind == Packed:
		v.writePacked(fmt.Sprintf("%0*d", v.digitRoom(), new(big.Int).Abs(n)), negative)
	default:
		v.writeZoned(fmt.Sprintf("%0*d", v.digitRoom(), new(big.Int).Abs(n)), negative)
	}
}

// SetIndicator stores -1, -2, 0 or a length. For a length that is too great for
// the variable it stores the greatest number that fits.
func (v Variable) SetIndicator(n int) error {
	if !v.IsExact() || v.has(Unsigned) || v.Scale != 0 {
		return sqlerr.New(ErrorInAssignment, "an indicator must be a whole number with a sign")
	}
	if !v.holds(big.NewInt(int64(n))) {
		n = sort.Search(n, func(i int) bool { return !v.holds(big.NewInt(int64(i))) }) - 1
	}
	v.setCoefficient(big.NewInt(int64(n)))
	return nil
}
