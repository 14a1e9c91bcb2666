package expr

import (
	"cmp"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Comparable reports whether values of the two types can be compared with, and
// assigned to, each other.
func Comparable(a, b types.Type) bool {
	_, ok := CommonType(a, b)
	return ok
}

// CommonType returns the type that holds the values of both a and b, if there
// is one. The unknown type gives way to any other.
func CommonType(a, b types.Type) (types.Type, bool) {
	if a.Kind > b.Kind {
		a, b = b, a
	}
	length := max(a.Length, b.Length)
	if a.Length == 0 || b.Length == 0 {
		length = 0
	}
	switch {
	case a == b || a.Kind == types.Unknown:
		return b, true
	case a.Kind == types.Reg || b.Kind == types.Reg:
		return commonWithReg(a, b)
	case a.Kind.IsNumber() && b.Kind.IsNumber():
		return commonNumber(a, b).Plain(), true
	case a.Kind.IsNumber() && isBytes(b.Kind):
		return CommonType(a, b.AsNumber())
	case a.Kind == types.Binary && b.Kind == types.Bytea, a.Kind.IsText() && (b.Kind == types.UUID || b.Kind == types.Inet),
		a.Kind == types.Time && b.Kind == types.TimeTZ:
		return b.Unbounded(), true
	case a.Kind.IsText() && b.Kind.IsText():
		agree := a.Collation == nil || b.Collation == nil || a.Collation == b.Collation
		return types.Type{Kind: b.Kind, Length: length, Collation: cmp.Or(a.Collation, b.Collation)}, agree
	case a.Kind == types.Record && b.Kind == types.Record:
		return commonRecord(a, b)
	case a.Kind.IsJSON() && b.Kind.IsJSON():
		return b, true
	case a.Kind == types.Array && b.Kind == types.Array:
		element, ok := CommonType(a.Element(), b.Element())
		return types.ArrayOf(element), ok
	case a.Kind.IsText() && b.Kind == types.Array: // the text is read as one
		return b.Unbounded(), true
	case a.Kind == b.Kind, a.Kind.IsClock() && b.Kind.IsClock():
		return types.Type{Kind: b.Kind, Length: length}, true
	case a.Kind.HasDate() && b.Kind.HasDate():
		return b.Unbounded(), true
	}
	return types.Type{}, false
}

// commonNumber is CommonType for numbers, of which b has the higher kind.
func commonNumber(a, b types.Type) types.Type {
	switch {
	case b.Kind == types.Real && a.Kind.IsInteger():
		return types.DoubleType // a REAL cannot hold every integer
	case !b.Kind.IsDecimal():
		return b
	case a.IsFree() || b.IsFree():
		return types.FreeDecimalType
	}
	a = asDecimal(a)
	scale := max(a.Scale, b.Scale)
	return decimalOrFree(b.Kind, max(wholeDigits(a), wholeDigits(b))+scale, scale)
}

// asDecimal returns the decimal type to which the Adabas SQL Server manual converts an exact type.
func asDecimal(t types.Type) types.Type {
	switch t.Kind {
	case types.SmallInt:
		return types.DecimalType(5, 0)
	case types.Integer:
		return types.DecimalType(11, 0)
	case types.BigInt:
		return types.DecimalType(19, 0)
	}
	return t
}

func wholeDigits(t types.Type) int { return t.Precision - t.Scale }

func decimalOrFree(kind types.Kind, precision, scale int) types.Type {
	if precision > types.MaxPrecision {
		return types.FreeDecimalType
	}
	return types.Type{Kind: kind, Precision: precision, Scale: scale}
}

// preservesValue reports whether every value of from is one of to, in the same order.
func preservesValue(from, to types.Type) bool {
	fromDigits, _ := from.Fraction()
	toDigits, _ := to.Fraction()
	switch {
	case from.Collation != to.Collation, fromDigits > toDigits, from.Kind == types.Array, to.Alias() != from.Alias() && to.Alias() != types.NoAlias:
		return false
	case from.Kind == types.Binary && to.Kind.IsExact():
		return preservesValue(from.AsNumber(), to)
	case from.Kind.IsExact() && to.Kind.IsExact():
		if to.IsFree() || to.Kind.IsInteger() {
			return to.IsFree() || from.Kind <= to.Kind
		}
		from = asDecimal(from)
		return !from.IsFree() && from.Scale <= to.Scale && wholeDigits(from) <= wholeDigits(to)
	case from.Kind.IsText() && to.Kind.IsText(), from.Kind == to.Kind:
		return to.Length == 0 || from.Length > 0 && from.Length <= to.Length
	}
	return from.Kind == types.Real && to.Kind == types.Double ||
		from.Kind == types.Date && to.Kind == types.Timestamp ||
		from.Kind == types.Time && to.Kind == types.Elapsed
}

// arithType returns the type of the result of arithmetic on two numbers.
func arithType(d *dialect.Dialect, op ArithOp, a, b types.Type) types.Type {
	switch {
	case a.Kind.IsFloat() || b.Kind.IsFloat():
		return types.DoubleType
	case a.Kind.IsInteger() && b.Kind.IsInteger():
		return types.Type{Kind: max(a.Kind, b.Kind, types.Integer)}
	case a.IsFree() || b.IsFree() || op == Div && !d.FixedDecimals:
		return types.FreeDecimalType
	}
	a, b = asDecimal(a), asDecimal(b)
	scale := max(a.Scale, b.Scale)
	precision := max(wholeDigits(a), wholeDigits(b)) + scale + 1
	limit := max(types.DefaultPrecision, a.Precision, b.Precision)
	switch op {
	case Mul:
		precision, scale = a.Precision+b.Precision, a.Scale+b.Scale
	case Div:
		precision, scale = limit, max(0, limit-wholeDigits(a)-b.Scale)
	}
	if d.FixedDecimals {
		precision, scale = min(precision, limit), min(scale, limit)
	}
	return decimalOrFree(types.Decimal, precision, scale)
}
