package catalog

import (
	"fmt"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// TypeOf returns the type that an elementary field has when no statement gives one.
func TypeOf(f *fdt.Field) types.Type {
	mask := f.Calendar()
	switch {
	case f.Natural == fdt.NaturalLogical:
		return types.BooleanType
	case mask.HasDate() && mask.HasTime():
		return types.TimestampType
	case mask.HasDate():
		return types.DateType
	case mask.HasTime():
		return types.TimeType
	}
	switch f.Format {
	case fdt.Binary:
		if f.Natural == fdt.NaturalNumber {
			return types.BinaryType(8 * f.Capacity()).AsNumber()
		}
		return types.BinaryType(8 * f.Capacity())
	case fdt.Float:
		if f.Length == 4 {
			return types.RealType
		}
		return types.DoubleType
	case fdt.Packed:
		return types.DecimalType(f.Digits(), f.Scale)
	case fdt.Unpacked:
		return types.NumericType(f.Digits(), f.Scale)
	case fdt.Fixed:
		return fixedType(f)
	}
	if f.Has(fdt.LB) {
		return types.TextType
	}
	return types.VarCharType(f.Capacity())
}

func fixedType(f *fdt.Field) types.Type {
	switch {
	case f.Scale > 0:
		return types.DecimalType(f.Digits(), f.Scale)
	case f.Length <= 2:
		return types.SmallIntType
	case f.Length == 4:
		return types.IntegerType
	}
	return types.BigIntType
}

// CheckType returns an error unless a column of type t can show the field.
func CheckType(f *fdt.Field, t types.Type) error {
	if t.Shows(f) {
		return nil
	}
	return fmt.Errorf("type %s does not fit field %s, which has format %s and length %d and reads as %s", t, f, f.Format, f.Length, TypeOf(f))
}
