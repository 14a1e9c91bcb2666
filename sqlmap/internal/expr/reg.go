package expr

import (
	"math"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// A value of kind Reg, such as a regclass, counts as its number beside numbers,
// and as its name beside texts.

// commonWithReg is CommonType for two different types of which one is a Reg.
func commonWithReg(a, b types.Type) (types.Type, bool) {
	if a.Kind == types.Reg {
		a = b
	}
	switch {
	case a.Kind.IsText():
		return textType, true
	case a.Kind == types.Reg || a.Alias() == types.OID:
		return types.OID.Type(), true
	}
	return CommonType(a, intType)
}

func isReg(e Expr) bool { return e.Type().Kind == types.Reg }

// isName reports whether e is a text, or a string constant that is no number.
func isName(e Expr) bool {
	text, known := constantText(e)
	return e.Type().Kind.IsText() || known && strings.Trim(text, "0123456789") != ""
}

// regsCompared converts each Reg among operands that are compared with each other.
func (b *Builder) regsCompared(operands []Expr) []Expr {
	if !slices.ContainsFunc(operands, isReg) {
		return operands
	}
	as := types.OID.Type()
	if slices.ContainsFunc(operands, isName) {
		as = textType
	}
	converted := slices.Clone(operands)
	for i, e := range operands {
		if isReg(e) {
			converted[i] = b.cast(e, as, Lossless)
		}
	}
	return converted
}

// toOID reads a negative INTEGER as unsigned, as PostgreSQL does.
func toOID(v types.Value, to types.Type) (_ types.Value, same bool, err error) {
	number, same, err := toExact(v, intType)
	if err != nil || number.Int() < math.MinInt32 || number.Int() > math.MaxUint32 {
		return types.Null, false, outOfRange(v, to)
	}
	return types.NewInt(int64(uint32(number.Int()))), same, nil
}
