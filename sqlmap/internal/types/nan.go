package types

import (
	"math"
	"math/big"
)

// NaN is the decimal that stands for the result of an overflow or a division by
// zero, where a mode lets a query go on after one. Its coefficient is larger
// than that of any number, so it sorts last without a rule of its own. Any
// vector of decimals can hold it, but no conversion to a column's type passes it.
var NaN = NewBigScaled(new(big.Int).Exp(big.NewInt(10), big.NewInt(3*MaxPrecision), nil), 0)

// IsNaN reports whether v is that decimal, or a float that is not a number.
func (v Value) IsNaN() bool {
	if v.kind.IsFloat() {
		return math.IsNaN(v.Float())
	}
	return v.s == NaN.s && v.kind.IsDecimal()
}
