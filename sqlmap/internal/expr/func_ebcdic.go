package expr

import (
	"github.com/invertadb/inverta/internal/codepage"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the code attributes of Adabas D. All text is Unicode, so EBCDIC is an order.

// ebcdicPage is the one that the ADABAS D manual names.
const ebcdicPage = "cp500"

// InEBCDIC gives a text the order of the code attribute EBCDIC.
func (b *Builder) InEBCDIC(text Expr) (Expr, error) { return b.Collate(text, ebcdicPage) }

// IsEBCDIC reports whether a type has that order.
func IsEBCDIC(t types.Type) bool { return t.Collation != nil && t.Collation.String() == ebcdicPage }

func codeFunctions() []*Function {
	toASCII := expansion("ascii", oneText, func(b *Builder, args []Expr) (Expr, error) { return b.collated(b.Settle(args[0]), nil), nil })
	toEBCDIC := expansion("ebcdic", oneText, func(b *Builder, args []Expr) (Expr, error) { return b.InEBCDIC(args[0]) })
	inHex := expansion("hex", params(anyType), hexOfCode)
	toASCII.setsOrder, toEBCDIC.setsOrder, inHex.setsOrder = true, true, true
	return []*Function{toASCII, toEBCDIC, inHex}
}

// hexOfCode is HEX, which shows a text in its code.
func hexOfCode(b *Builder, args []Expr) (_ Expr, err error) {
	value := b.timeOrTextAs(args[0], textType)
	switch t := value.Type(); {
	case t.Kind == types.Boolean:
		value, err = b.Case(value, []Expr{True, False}, []Expr{NewConstant(types.NewBytea("\x01")), NewConstant(types.NewBytea("\x00"))}, nil)
	case t.Kind.IsExact() || t.Kind.IsFloat():
		value, err = b.numberBytes(value)
	case IsEBCDIC(t):
		value, err = b.CallOneOf(ebcdicBytes, []Expr{value})
	}
	if err != nil {
		return nil, err
	}
	return b.CallOneOf(Signatures(dialect.Inverta, "hex"), []Expr{value})
}

var ebcdicBytes = []*Function{define("ebcdic_bytes", oneText, byteaType, func(a values) (types.Value, error) {
	page, err := codepage.Lookup(ebcdicPage)
	if err != nil {
		return types.Null, err
	}
	bytes, err := page.Encode(nil, []byte(a[0].Text()))
	if err != nil {
		return types.Null, sqlerr.New(sqlerr.CharacterNotInRepertoire, "%s cannot be written in EBCDIC: %v", types.Excerpt(a[0].Text()), err)
	}
	return types.NewBytea(string(bytes)), nil
})}
