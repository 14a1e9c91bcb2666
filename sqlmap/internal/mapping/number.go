package mapping

import (
	"math"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// signedForm is an exact number whose coefficient is in a field of format F, P or U.
type signedForm struct{ *column }

func (f signedForm) decode(v fdt.Value) (types.Value, error) {
	if n, fits := v.Int64(); fits {
		return types.FromInt(f.t, n), nil
	}
	return types.NewBigScaled(v.BigInt(), f.t.Scale), nil
}

// decodeInts reports false if a number does not fit an int64.
func decodeInts(dst []int64, values []fdt.Value) bool {
	fits := true
	for i := 0; i < len(values) && fits; i++ {
		dst[i], fits = values[i].Int64()
	}
	return fits
}

func (signedForm) encode(dst []byte, v types.Value) ([]byte, *sqlerr.Error, error) {
	return appendCoefficient(dst, v), nil, nil
}

func appendCoefficient(dst []byte, v types.Value) []byte {
	if v.IsWide() {
		return fdt.AppendBigInt(dst, v.Coefficient())
	}
	return fdt.AppendInt(dst, v.Int())
}

func (f signedForm) floor(v types.Value) (fdt.Value, place) {
	floor, same := within(v, f.t.Scale, types.MaxStoredPrecision+1)
	return appendCoefficient(nil, floor), placeOf(same)
}

// within rounds a number down to a scale. One with more than so many digits,
// which no field holds, gives way to a power of ten with its sign.
func within(v types.Value, scale, digits int) (floor types.Value, same bool) {
	floor, same = v.Rescale(scale, types.Floor)
	if floor.IsNaN() || floor.IsWide() && floor.Digits() > digits {
		floor, _ = types.NewInt(int64(floor.Sign())).Rescale(digits, types.Floor)
		return floor, false
	}
	return floor, same
}

// unsignedForm is an exact number whose coefficient is in a field of format B.
type unsignedForm struct{ *column }

func (f unsignedForm) decode(v fdt.Value) (types.Value, error) {
	number := types.Unsigned(v, f.t.Scale)
	switch {
	case !f.t.Kind.IsInteger() && number.Digits() <= f.t.Precision:
		return number, nil
	case f.t.Kind.IsInteger() && !number.IsWide() && f.t.Kind.Holds(number.Int()):
		return types.FromInt(f.t, number.Int()), nil
	}
	return types.Null, sqlerr.New(sqlerr.NumericOutOfRange, "field %s holds %s, which is out of range for %s", f.field, number, f.t).
		WithHint("%s holds all its values", types.BinaryType(8*f.field.Capacity()).AsNumber())
}

func (f unsignedForm) encode(dst []byte, v types.Value) ([]byte, *sqlerr.Error, error) {
	if v.Sign() < 0 {
		return dst, nil, sqlerr.New(sqlerr.NumericOutOfRange, "field %s has no sign, and cannot hold %s", f.field, v)
	}
	return append(dst, v.Coefficient().Bytes()...), nil, nil
}

func (f unsignedForm) floor(v types.Value) (fdt.Value, place) { return unsignedFloor(v, f.t.Scale) }

// binaryDigits is more digits than any field of format B holds.
const binaryDigits = 304

func unsignedFloor(v types.Value, scale int) (fdt.Value, place) {
	if v.Sign() < 0 {
		return nil, belowAll
	}
	floor, same := within(v, scale, binaryDigits)
	return floor.Coefficient().Bytes(), placeOf(same)
}

// floatForm is a field of format G.
type floatForm struct{ *column }

func (f floatForm) decode(v fdt.Value) (types.Value, error) {
	if f.t.Kind == types.Real {
		return types.NewReal(float32(v.Float64(f.field.Length))), nil
	}
	return types.NewFloat(v.Float64(f.field.Length)), nil
}

func (f floatForm) encode(dst []byte, v types.Value) ([]byte, *sqlerr.Error, error) {
	if v.Float() == 0 { // minus zero is stored as zero
		return dst, nil, nil
	}
	return fdt.AppendFloat(dst, v.Float(), f.field.Length), nil, nil
}

func (f floatForm) floor(v types.Value) (fdt.Value, place) {
	number, floor := v.Float(), v.Float()
	if f.t.Kind == types.Real {
		floor = float64(float32(number))
		if floor > number {
			floor = float64(math.Nextafter32(float32(floor), float32(math.Inf(-1))))
		}
	}
	if floor == 0 {
		return nil, placeOf(number == 0)
	}
	return fdt.AppendFloat(nil, floor, f.field.Length), placeOf(types.CompareFloats(floor, number) == 0)
}

// boolForm reads anything but the empty value as true.
type boolForm struct{}

func (boolForm) decode(v fdt.Value) (types.Value, error) { return types.NewBool(!v.IsEmpty()), nil }

func (boolForm) encode(dst []byte, v types.Value) ([]byte, *sqlerr.Error, error) {
	return fdt.AppendInt(dst, v.Int()), nil, nil
}

func (boolForm) floor(v types.Value) (fdt.Value, place) { return fdt.AppendInt(nil, v.Int()), at }
