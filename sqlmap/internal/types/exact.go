package types

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"

	"github.com/shopspring/decimal"
)

// This file has the arithmetic of exact numbers.
//
// An exact number is coefficient / 10^scale. The coefficient is an int64
// whenever it fits one; otherwise the value is wide. All of this file accepts
// integers as decimals of scale 0.

// MaxInt64Digits is the number of decimal digits that always fit an int64.
const MaxInt64Digits = 18

var powersOfTen = func() (p [MaxInt64Digits + 1]int64) {
	p[0] = 1
	for i := 1; i < len(p); i++ {
		p[i] = p[i-1] * 10
	}
	return p
}()

// Pow10 returns 10^n for n from 0 to MaxInt64Digits.
func Pow10(n int) int64 { return powersOfTen[n] }

// AddInt returns a+b and whether it fits.
func AddInt(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (a^sum)&(b^sum) >= 0
}

// SubInt returns a-b and whether it fits.
func SubInt(a, b int64) (int64, bool) {
	diff := a - b
	return diff, (a^b)&(a^diff) >= 0
}

// MulInt returns a*b and whether it fits.
func MulInt(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	return int64(lo), int64(hi)-(a>>63&b)-(b>>63&a) == int64(lo)>>63
}

// NewScaled returns the DECIMAL coefficient / 10^scale. The scale is not negative.
func NewScaled(coefficient int64, scale int) Value {
	return Value{kind: Decimal, scale: int16(scale), n: coefficient}
}

// NewBigScaled is NewScaled for a coefficient of any size.
func NewBigScaled(coefficient *big.Int, scale int) Value {
	if coefficient.IsInt64() {
		return NewScaled(coefficient.Int64(), scale)
	}
	return Value{kind: Decimal, scale: int16(scale), n: int64(coefficient.Sign()), s: string(coefficient.Bytes())}
}

// NewDecimal returns d as a DECIMAL. It reports false if that takes more than
// MaxPrecision digits.
func NewDecimal(d decimal.Decimal) (Value, bool) {
	exponent := int(d.Exponent())
	if -exponent > MaxPrecision || d.NumDigits()+max(exponent, 0) > MaxPrecision {
		return Null, false
	}
	if exponent > 0 {
		return NewBigScaled(d.BigInt(), 0), true
	}
	return NewBigScaled(d.Coefficient(), -exponent), true
}

// Scale returns the number of digits after the point of an exact number.
func (v Value) Scale() int { return int(v.scale) }

// IsWide reports whether the coefficient of an exact number is no int64: it
// exceeds one, or the number is NaN.
func (v Value) IsWide() bool { return v.s != "" || v.nan }

// Coefficient returns the digits of an exact number as a new integer.
func (v Value) Coefficient() *big.Int {
	if !v.IsWide() {
		return big.NewInt(v.n)
	}
	c := new(big.Int).SetBytes([]byte(v.s))
	if v.n < 0 {
		c.Neg(c)
	}
	return c
}

// Decimal returns an exact number.
func (v Value) Decimal() decimal.Decimal {
	return decimal.NewFromBigInt(v.Coefficient(), -int32(v.scale))
}

// Sign returns -1, 0 or 1 for an exact number.
func (v Value) Sign() int { return cmp.Compare(v.n, 0) }

// Digits returns the number of digits in the coefficient of an exact number;
// zero has none.
func (v Value) Digits() int {
	if v.IsWide() {
		c := v.Coefficient()
		return len(c.Abs(c).String())
	}
	size := magnitude(v.n)
	digits := bits.Len64(size) * 1233 >> 12 // 1233/4096 is log10(2)
	if digits <= MaxInt64Digits && size >= uint64(powersOfTen[digits]) {
		digits++
	}
	return digits
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

func (v Value) exactToFloat() float64 {
	if !v.IsWide() && (v.scale == 0 || v.scale <= MaxInt64Digits && magnitude(v.n) <= 1<<53) {
		return float64(v.n) / float64(powersOfTen[v.scale])
	}
	// The only possible error is a range error, which comes with an infinity. NaN is spelt alike.
	f, _ := strconv.ParseFloat(v.String(), 64)
	return f
}

// Rounding says what becomes of digits that a scale has no room for.
type Rounding uint8

// The ways to round.
const (
	HalfUp   Rounding = iota // to the nearest; a half away from zero
	Truncate                 // toward zero
	Floor
	Ceiling
)

// step returns what to add to a truncated quotient whose remainder is not
// zero, given the sign of the true quotient.
func (r Rounding) step(sign int, atLeastHalf bool) int64 {
	if r == HalfUp && atLeastHalf || r == Floor && sign < 0 || r == Ceiling && sign > 0 {
		return int64(sign)
	}
	return 0
}

// Rescale returns an exact number as a decimal of the given scale, and whether
// it is still the same number.
func (v Value) Rescale(scale int, r Rounding) (result Value, same bool) {
	shift := scale - v.Scale()
	switch {
	case shift == 0, v.nan:
		v.kind = Decimal
		return v, true
	case v.IsWide() || shift > MaxInt64Digits || -shift > MaxInt64Digits:
	case shift > 0:
		if n, ok := MulInt(v.n, powersOfTen[shift]); ok {
			return NewScaled(n, scale), true
		}
	default:
		unit := powersOfTen[-shift]
		quotient, rest := v.n/unit, magnitude(v.n%unit)
		if rest != 0 {
			quotient += r.step(v.Sign(), 2*rest >= uint64(unit))
		}
		return NewScaled(quotient, scale), rest == 0
	}
	return divideBig(v.Coefficient(), big.NewInt(1), shift, scale, r)
}

// divideBig returns the decimal whose coefficient is a * 10^shift / b. It
// changes a and b.
func divideBig(a, b *big.Int, shift, scale int, r Rounding) (result Value, exact bool) {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(shift, -shift))), nil)
	if shift >= 0 {
		a.Mul(a, power)
	} else {
		b.Mul(b, power)
	}
	sign := a.Sign() * b.Sign()
	quotient, rest := a.QuoRem(a, b, power)
	if rest.Sign() != 0 {
		quotient.Add(quotient, big.NewInt(r.step(sign, rest.Lsh(rest, 1).CmpAbs(b) >= 0)))
	}
	return NewBigScaled(quotient, scale), rest.Sign() == 0
}

// TrimZeros returns an exact number without the trailing zeros of its
// fraction, keeping at least minScale of its digits after the point.
func (v Value) TrimZeros(minScale int) Value {
	for v.IsWide() && v.Scale() > minScale {
		shorter, same := v.Rescale(v.Scale()-1, Truncate)
		if !same {
			return v
		}
		v = shorter
	}
	for v.Scale() > minScale && v.n%10 == 0 {
		v.n /= 10
		v.scale--
	}
	return v
}

// align returns two exact numbers at the larger of their scales.
func align(a, b Value) (Value, Value) {
	scale := max(a.Scale(), b.Scale())
	a, _ = a.Rescale(scale, Truncate)
	b, _ = b.Rescale(scale, Truncate)
	return a, b
}

// Add returns the sum of exact numbers, at the larger of their scales.
func (v Value) Add(w Value) Value {
	if v.nan || w.nan {
		return NaN
	}
	v, w = align(v, w)
	if sum, ok := AddInt(v.n, w.n); ok && !v.IsWide() && !w.IsWide() {
		return NewScaled(sum, v.Scale())
	}
	c := v.Coefficient()
	return NewBigScaled(c.Add(c, w.Coefficient()), v.Scale())
}

// Neg returns an exact number with the other sign, as a decimal.
func (v Value) Neg() Value {
	if v.nan {
		return NaN
	}
	if !v.IsWide() && v.n != math.MinInt64 {
		return NewScaled(-v.n, v.Scale())
	}
	c := v.Coefficient()
	return NewBigScaled(c.Neg(c), v.Scale())
}

// Mul returns the product of exact numbers, at the sum of their scales.
func (v Value) Mul(w Value) Value {
	if v.nan || w.nan {
		return NaN
	}
	if product, ok := MulInt(v.n, w.n); ok && !v.IsWide() && !w.IsWide() {
		return NewScaled(product, v.Scale()+w.Scale())
	}
	c := v.Coefficient()
	return NewBigScaled(c.Mul(c, w.Coefficient()), v.Scale()+w.Scale())
}

// Div returns the quotient of exact numbers at the given scale. The divisor is
// not zero.
func (v Value) Div(w Value, scale int, r Rounding) Value {
	if v.nan || w.nan {
		return NaN
	}
	quotient, _ := divideBig(v.Coefficient(), w.Coefficient(), scale-v.Scale()+w.Scale(), scale, r)
	return quotient
}

// Mod returns the remainder of exact numbers, with the sign of v and the larger
// of their scales. The divisor is not zero.
func (v Value) Mod(w Value) Value {
	if v.nan || w.nan {
		return NaN
	}
	v, w = align(v, w)
	if !v.IsWide() && !w.IsWide() {
		return NewScaled(v.n%w.n, v.Scale())
	}
	c := v.Coefficient()
	return NewBigScaled(c.Rem(c, w.Coefficient()), v.Scale())
}

// compareNumbers orders any two numbers. An exact number meets a float as a float.
func compareNumbers(a, b Value) int {
	switch {
	case a.kind.IsFloat() || b.kind.IsFloat():
		return CompareFloats(a.Float(), b.Float())
	case a.nan || b.nan:
		return compareNulls(a.nan, b.nan) // it sorts as they do
	}
	if a.scale != b.scale {
		a, b = align(a, b)
	}
	if !a.IsWide() && !b.IsWide() {
		return cmp.Compare(a.n, b.n)
	}
	if a.Sign() != b.Sign() {
		return cmp.Compare(a.Sign(), b.Sign())
	}
	// A narrow value has no magnitude bytes, so it is the nearer to zero.
	return a.Sign() * compareMagnitudes(a.s, b.s)
}
