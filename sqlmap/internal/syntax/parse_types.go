package syntax

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// maxVarCharLength is PostgreSQL's limit, so that its definitions carry over.
const maxVarCharLength = 10 << 20

// Resolve returns the type, or an error if it is none of ours.
func (t TypeName) Resolve() (types.Type, error) {
	if t.Type.Kind != types.Unknown && !t.Array {
		return t.Type, nil
	}
	return types.UnknownType, t.undefined()
}

func (t TypeName) undefined() *sqlerr.Error {
	if t.Array {
		return sqlerr.New(sqlerr.FeatureNotSupported, "array types are not supported").
			WithHint("a subtable of a cluster holds repeated values").At(t.Pos())
	}
	err := sqlerr.New(sqlerr.UndefinedObject, "there is no type %q", t.Name).At(t.Pos())
	switch {
	case strings.HasSuffix(t.Name, "serial"):
		return err.WithHint("a column of type SEQNO numbers its rows")
	case strings.HasSuffix(t.Name, "tz"):
		return err.WithHint("TIME and TIMESTAMP have no time zone")
	}
	return err.WithSuggestion(t.Name, types.Names())
}

func (p *parser) typeName() TypeName {
	t := TypeName{At: p.here()}
	if !p.isName(p.tok) {
		p.unexpected("a data type")
	}
	p.accept("pg_catalog", ".")
	p.accept("national")
	t.Name = p.label().Name
	if rule := p.grammar.types[t.Name]; rule != nil {
		t.Sized = p.at("(")
		rule(p, &t)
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
		t.Name = p.label().Name
	}
	t.Type = types.Named(t.Name)
	if t.Sized = p.at("("); t.Sized {
		p.typeArguments(&t)
	}
	if t.Name == "time" || t.Name == "timestamp" {
		if p.accept("with", "time", "zone") {
			t.Name, t.Type = t.Name+"tz", t.Type.WithZone()
		}
		p.accept("without", "time", "zone")
	}
	for p.accept("[", "]") {
		t.Array = true
	}
	return t
}

func (p *parser) typeArguments(t *TypeName) {
	p.expect("(")
	switch kind := t.Type.Kind; {
	case kind == types.Char:
		t.Type.Length = p.integer("the length of CHAR", 1, types.MaxCharLength)
	case kind == types.VarChar:
		t.Type.Length = p.integer("the length of VARCHAR", 1, maxVarCharLength)
	case kind == types.Binary:
		t.Type.Length = p.integer("the number of bits", 1, types.MaxBinaryBits)
	case kind.IsDecimal():
		t.Type.Precision = p.integer("the precision", 1, types.MaxPrecision)
		if p.accept(",") {
			t.Type.Scale = p.integer("the scale", 0, t.Type.Precision)
		}
	case t.Name == "float":
		if p.integer("the precision of FLOAT", 1, 53) < 22 {
			t.Type = types.RealType
		}
	case t.Type.TakesFraction():
		t.Type = t.Type.WithFraction(p.integer("the number of fractional digits", 0, types.MaxFraction))
	case kind == types.Unknown:
		p.raise(t.At, t.undefined())
	default:
		p.fail(t.At, "%s takes no length", t.Type)
	}
	p.expect(")")
}

// columnType parses the type of a column, which has a fixed scale unless the
// mode lets it do without.
func (p *parser) columnType() TypeName {
	t := p.typeName()
	if _, err := t.Resolve(); err != nil {
		panic(failure{err})
	}
	if t.Type == types.Named("bytea") {
		p.unsupported(t.At, "a column of type BYTEA", "use BINARY(n) for up to 126 bytes")
	}
	if t.Type.IsFree() && !p.dialect.BareNumericKeepsScale {
		t.Type.Precision = types.DefaultPrecision
	}
	return t
}
