package syntax

import (
	"fmt"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// typeParser parses data types.
type typeParser struct {
	*reader
	names *nameParser
}

// maxVarCharLength is PostgreSQL's limit, so that its definitions carry over.
const maxVarCharLength = 10 << 20

// Resolve returns the type, or an error if it is none of ours.
func (t TypeName) Resolve() (types.Type, error) {
	if t.Type.Kind != types.Unknown {
		return t.Type, nil
	}
	return types.UnknownType, t.undefined()
}

func (t TypeName) undefined() *sqlerr.Error {
	err := sqlerr.InvalidType.Of(sqlerr.New(sqlerr.UndefinedObject, "there is no type %q", t.Name)).At(t.Pos())
	switch {
	case strings.HasSuffix(t.Name, "serial"):
		return err.WithHint("a column of type SEQNO numbers its rows")
	}
	return err.WithSuggestion(t.Name, types.Names())
}

func (p *typeParser) typeName() TypeName {
	t := TypeName{At: p.here()}
	if !p.isName(p.tok) {
		p.unexpected("a data type")
	}
	if p.tok.text == "pg_catalog" && p.peek().is(".") { // in quotes or not
		p.advance()
		p.advance()
	}
	p.accept("national")
	t.Quoted = p.tok.kind == tokQuoted
	t.Name = p.names.label().Name
	if t.Name != "information_schema" && p.accept(".") {
		t.Schema, t.Name = t.Name, p.names.label().Name
		t.Array = p.dimensions(p.dialect.StrictArrays)
		return t
	}
	if t.Name == "num" && !t.Quoted && p.grammar.ShortNumeric {
		t.Name = "numeric"
	}
	sized := p.at("(")
	if p.addedType(&t) || p.modeArguments(&t) {
		t.Sized = sized
		return t
	}
	switch t.Name {
	case "natural":
		t.Name += " " + p.expectAny("date", "time")
		p.nonstandard(t.At, strings.ToUpper(t.Name))
	case "elapsed":
		p.expect("time")
		t.Name += " time"
		p.nonstandard(t.At, "ELAPSED TIME")
	case "double":
		p.accept("precision")
	case "char", "character", "nchar":
		if p.accept("varying") {
			t.Name = "varchar"
		}
	case "information_schema":
		p.expect(".")
		t.Name = p.names.label().Name
	}
	t.Type = types.Named(t.Name)
	t.Sized = p.at("(")
	if t.Sized {
		p.typeArguments(&t)
	}
	if t.Name == "time" || t.Name == "timestamp" {
		if p.accept("with", "time", "zone") {
			t.Name, t.Type = t.Name+"tz", t.Type.WithZone()
		}
		p.accept("without", "time", "zone")
	}
	t.Array = p.dimensions(p.dialect.StrictArrays)
	return t
}

// dimensions parses ARRAY or any [] after a type, and reports whether there is one.
// If sizes are allowed in the brackets, they have no effect, as in PostgreSQL.
func (p *typeParser) dimensions(sized bool) (found bool) {
	found = p.accept("array")
	for p.at("[", "]") || sized && p.at("[") && p.peek().kind == tokNumber {
		p.advance()
		if !p.at("]") {
			p.size("the size of an array", 0, types.MaxElements)
		}
		p.expect("]")
		found = true
	}
	return found
}

// size parses a length, a precision or a scale.
func (p *typeParser) size(what string, low, high int) int {
	return p.integerOr(sqlerr.InvalidType, what, low, high)
}

func (p *typeParser) typeArguments(t *TypeName) {
	p.expect("(")
	switch kind := t.Type.Kind; {
	case kind == types.Char && p.grammar.WideTypes:
		t.Type = p.wideChar()
	case kind == types.Char:
		t.Type.Length = p.size("the length of CHAR", 1, types.MaxCharLength)
	case kind == types.VarChar:
		t.Type.Length = p.size("the length of VARCHAR", 1, maxVarCharLength)
	case kind == types.Binary:
		t.Type.Length = p.size("the number of bits", 1, types.MaxBinaryBits)
	case kind.IsDecimal():
		t.Type.Precision = p.size("the precision", 1, types.MaxPrecision)
		if p.accept(",") {
			t.Type.Scale = p.size("the scale", 0, t.Type.Precision)
		}
	case t.Name == "float":
		t.Type = p.floatBits()
	case t.Type.TakesFraction():
		t.Type = t.Type.WithFraction(p.size("the number of fractional digits", 0, types.MaxFraction))
	case kind == types.Unknown:
		p.raise(t.At, t.undefined())
	default:
		p.fail(t.At, "%s takes no length", t.Type)
	}
	p.expect(")")
}

// wideLength is the most that CHAR and BINARY take in a mode with WideTypes.
const wideLength = 32760

// wideChar parses the length of a CHAR. Only a VARCHAR can have the greatest ones.
func (p *typeParser) wideChar() types.Type {
	n := p.size("the length of CHAR", 1, wideLength)
	if n <= types.MaxCharLength {
		return types.CharType(n)
	}
	p.ignored = append(p.ignored, fmt.Sprintf("the padding of CHAR(%d), which is kept as a VARCHAR,", n))
	return types.VarCharType(n)
}

// floatBits parses a precision in bits.
func (p *typeParser) floatBits() types.Type {
	const ofReal, ofDouble, ofMainframe = 21, 53, 56
	most := ofDouble
	if p.grammar.WideTypes {
		most = ofMainframe
	}
	switch bits := p.size("the precision of FLOAT", 1, most); {
	case bits <= ofReal:
		return types.RealType
	case bits > ofDouble:
		p.ignored = append(p.ignored, fmt.Sprintf("the precision %d of a FLOAT, which keeps %d bits,", bits, ofDouble))
	}
	return types.DoubleType
}

// wholeType is typeName, with any [] as a part of the Type.
func (p *typeParser) wholeType() TypeName {
	t := p.typeName()
	t.Array = p.dimensions(true) || t.Array
	if t.Array && t.Type.Kind != types.Unknown {
		t.Type = types.ArrayOf(t.Type)
	}
	return t
}

// columnType parses a type that a column can have.
func (p *typeParser) columnType() TypeName {
	t := p.wholeType()
	if _, err := t.Resolve(); err != nil {
		panic(failure{err})
	}
	return t
}

// code parses ASCII, EBCDIC or BYTE after a type of text, and reports whether one was there.
func (p *typeParser) code(t *types.Type, ebcdic *bool) bool {
	switch {
	case !t.Kind.IsText():
		return false
	case p.accept("ascii"):
	case p.accept("ebcdic"):
		*ebcdic = true
	case !p.accept("byte"):
		return false
	case t.Length == 0:
		*t = types.ByteaType
	default:
		*t = types.ByteString(t.Length)
	}
	return true
}

// addedTypes are the names that addedType knows.
var addedTypes = dialect.NewWords("fixed long longint graphic vargraphic")

// addedType parses the rest of a type of Adabas D or IDMS whose name means
// nothing else, and reports whether t is one.
func (p *typeParser) addedType(t *TypeName) bool {
	if !p.grammar.Additions || !addedTypes[t.Name] {
		return false
	}
	switch t.Name {
	case "fixed":
		t.Type = types.DecimalType(1, 0)
		p.typeArguments(t)
	case "long":
		p.accept("varchar")
		t.Type = types.TextType
	case "longint":
		t.Type = types.BigIntType
	case "graphic":
		p.optionalArguments(t, types.CharType(1))
	case "vargraphic":
		p.optionalArguments(t, types.VarCharType(1))
	}
	return true
}

// modeArguments parses the arguments of a type if the mode allows others than the
// standard does, and reports whether it has.
func (p *typeParser) modeArguments(t *TypeName) bool {
	switch {
	case !p.at("("):
		return false
	case p.dialect.BinaryInBytes && (t.Name == "binary" || t.Name == "bin"):
		p.advance()
		t.Type = types.BinaryType(p.size("the number of bytes", 1, wideLength))
		p.expect(")")
	case !p.grammar.DigitsOnNumbers:
		return false
	case t.Name == "integer" || t.Name == "int" || t.Name == "smallint":
		t.Type = types.DecimalType(1, 0)
		p.typeArguments(t)
	case t.Name == "float" || t.Name == "real":
		p.floatDigits(t)
	default:
		return false
	}
	return true
}

func (p *typeParser) optionalArguments(t *TypeName, without types.Type) {
	t.Type = without
	if p.at("(") {
		p.typeArguments(t)
	}
}

// floatDigits parses a precision in decimal digits. Those that a double lacks take a free decimal.
func (p *typeParser) floatDigits(t *TypeName) {
	const ofDouble, most = 15, 18
	p.expect("(")
	digits := p.size("the precision of FLOAT", 1, 64)
	p.expect(")")
	t.Type = types.DoubleType
	switch {
	case digits < ofDouble:
		t.Digits = digits
	case digits > ofDouble && digits <= most:
		t.Type = types.FreeDecimalType
	case digits > most:
		p.ignored = append(p.ignored, fmt.Sprintf("the precision %d of a FLOAT, which keeps 15 digits,", digits))
	}
}
