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

// CheckType returns an error unless a column of type t can show the field:
//
//	text types        A and W, of the same length unless that is variable
//	exact numbers     F, P and U, where the type holds every value or is stored
//	                  in as many bytes; it gives the scale if the field has none
//	REAL, DOUBLE      G of the same length
//	BINARY            B of the same length
//	BOOLEAN           one byte of B, F, P or U
//	dates and times   a field whose mask has the same parts
//	NATURAL DATE/TIME also a number without a mask, read as Natural's D or T
//	ELAPSED TIME      a number without a mask, read as HHHHMMSS
func CheckType(f *fdt.Field, t types.Type) error {
	if typeFits(f, t) {
		return nil
	}
	return fmt.Errorf("type %s does not fit field %s, which has format %s and length %d and reads as %s", t, f, f.Format, f.Length, TypeOf(f))
}

func typeFits(f *fdt.Field, t types.Type) bool {
	switch kind := t.Kind; {
	case kind.IsText() && (f.Length == 0 || f.Has(fdt.LA|fdt.LB)):
		return f.Format.IsText() && t.Length <= f.Capacity()
	case kind.IsText():
		return f.Format.IsText() && (t.Length == f.Length || t.Length == 0)
	case kind.IsExact():
		return f.Format.IsSigned() && (f.Scale == 0 || f.Scale == t.Scale) && holdsDigits(f, t)
	case kind.IsFloat():
		return f.Format == fdt.Float && TypeOf(f) == t
	case kind == types.Binary:
		return f.Format == fdt.Binary && (t.Length+7)/8 == f.Capacity()
	case kind == types.Boolean:
		return f.Natural == fdt.NaturalLogical || f.Length == 1 && (f.Format.IsSigned() || f.Format == fdt.Binary)
	case t.Elapsed:
		return f.Calendar() == "" && f.Format.IsSigned() && f.Scale == 0 && f.Digits() >= len("HHHHMMSS")
	case t.Natural && kind == types.Time && f.Calendar() == fdt.MaskNatTime:
		return true
	case t.Natural && f.Calendar() == "":
		return f.Format.IsSigned() && f.Scale == 0 && f.Digits() >= naturalDigits[kind]
	}
	return t.Kind.IsDateTime() && TypeOf(f).Kind == t.Kind
}

// naturalDigits holds the digits that Natural's D and T formats have.
var naturalDigits = map[types.Kind]int{types.Date: 6, types.Time: 12}

// integerSizes gives the bytes of each integer type's field, and the number of
// digits up to which it holds every number.
var integerSizes = map[types.Kind]struct{ bytes, digits int }{
	types.SmallInt: {4, 4}, types.Integer: {4, 9}, types.BigInt: {8, 18},
}

func holdsDigits(f *fdt.Field, t types.Type) bool {
	switch {
	case t.Kind.IsInteger() && f.Format == fdt.Fixed:
		return f.Length <= integerSizes[t.Kind].bytes
	case t.Kind.IsInteger():
		return f.Digits() <= integerSizes[t.Kind].digits
	case f.Format == fdt.Packed:
		return t.Precision/2+1 == f.Length || t.Precision == f.Digits()
	}
	return t.Precision == f.Digits()
}
