package syntax

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// literalParser parses constants.
type literalParser struct {
	*reader
	types *typeParser
}

func (p *literalParser) constant() Expr {
	at := expression{p.here()}
	switch word := p.advance().text; word {
	case "null":
		return &Literal{expression: at, Kind: NullLiteral}
	case "default":
		return &DefaultValue{at}
	default:
		return &Literal{at, BooleanLiteral, word}
	}
}

// stringLiteral parses a string, which goes on in another that starts a new line.
func (p *literalParser) stringLiteral() *Literal {
	e := &Literal{expression{p.here()}, StringLiteral, p.advance().text}
	var parts []string
	for p.tok.kind == tokString && p.startsLine() {
		parts = append(parts, p.advance().text)
	}
	e.Text += strings.Join(parts, "")
	return e
}

// binaryLiteral parses Y'..' or H'..' with any further groups of digits.
func (p *literalParser) binaryLiteral() Expr {
	at := p.here()
	if digits := len(p.tok.text); p.dialect.ByteLiterals && p.tok.kind == tokHex && (digits == 0 || 4*digits > types.MaxBinaryBits) && p.peek().kind != tokString {
		bytes := TypeName{At: at, Name: "bytea", Type: types.ByteaType} // BINARY cannot be that short or that long
		return &Cast{expression{at}, textLiteral(at, `\x`+p.advance().text), bytes, false}
	}
	base, width, what := 2, 1, "binary"
	if p.tok.kind == tokHex {
		base, width, what = 16, 4, "hexadecimal"
	}
	var bits []byte
	for more := true; more; more = p.tok.kind == tokString {
		// Two groups with nothing between them look like a doubled quote.
		for _, r := range strings.ReplaceAll(p.advance().text, "'", "") {
			digit, err := strconv.ParseUint(string(r), base, 8)
			if err != nil {
				p.raise(at, sqlerr.New(sqlerr.InvalidTextRepresentation, "%q is not a %s digit", r, what))
			}
			bits = fmt.Appendf(bits, "%0*b", width, digit)
			if len(bits) > types.MaxBinaryBits {
				p.raise(at, sqlerr.New(sqlerr.StringTruncation, "a binary constant has at most %d bits", types.MaxBinaryBits))
			}
		}
	}
	return &Literal{expression{at}, BinaryLiteral, string(bits)}
}

// atTypedLiteral tells the name of a type, with a string after it, from a column or a function.
func (p *literalParser) atTypedLiteral() bool {
	l := p.look()
	l.skip()
	if l.skipAny("(") && (l.skip().kind != tokNumber || !l.skipAny(")")) {
		return false
	}
	return l.kind == tokString || l.skipAny("with", "without") && l.is("time")
}

func (p *literalParser) typedLiteral() Expr {
	if !p.atTypedLiteral() {
		return nil
	}
	name := p.types.typeName()
	if p.tok.kind != tokString {
		p.unexpected("a string")
	}
	return &Cast{expression{name.At}, p.stringLiteral(), name, false}
}

// intervalLiteral parses INTERVAL 'text' [unit [TO unit]], and moves the units
// into the text.
func (p *literalParser) intervalLiteral() Expr {
	if kind := p.peek().kind; kind != tokString && kind != tokNumber {
		return nil
	}
	name := TypeName{At: p.here(), Name: p.advance().text, Type: types.IntervalType}
	value := &Literal{expression{p.here()}, StringLiteral, strings.TrimSpace(p.advance().text)}
	units := []string{"year", "month", "day", "hour", "minute", "second"}
	first := p.acceptAny(units...)
	switch {
	case first == "":
	case p.accept("to"):
		value.Text = p.spellInterval(value, first, p.expectAny(units...))
	default:
		value.Text += " " + first
	}
	return &Cast{expression{name.At}, value, name, false}
}

// spellInterval rewrites a value such as '1-6' YEAR TO MONTH as '1 year 6 month'.
func (p *literalParser) spellInterval(value *Literal, first, last string) string {
	units := "year month day hour minute second"
	from, to := strings.Index(units, first), strings.Index(units, last)
	text, sign := strings.TrimPrefix(value.Text, "+"), ""
	if rest, negative := strings.CutPrefix(text, "-"); negative {
		text, sign = rest, "-"
	}
	fields := strings.FieldsFunc(text, func(r rune) bool { return r == '-' || r == ' ' || r == ':' })
	var spanned []string
	if from < to {
		spanned = strings.Fields(units[from : to+len(last)])
	}
	if len(spanned) == 0 || len(fields) != len(spanned) {
		p.raise(value.At, sqlerr.New(sqlerr.InvalidDatetimeFormat, "%.40q is not an interval of %s TO %s",
			value.Text, strings.ToUpper(first), strings.ToUpper(last)))
	}
	for i, unit := range spanned {
		fields[i] = sign + fields[i] + " " + unit
	}
	return strings.Join(fields, " ")
}
