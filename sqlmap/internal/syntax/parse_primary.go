package syntax

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func primaryRules() map[string]func(*parser) Expr {
	return map[string]func(*parser) Expr{
		"null": (*parser).constant, "true": (*parser).constant, "false": (*parser).constant,
		"default":  (*parser).constant,
		"try_cast": (*parser).cast,
		"case":     (*parser).caseExpr, "cast": (*parser).cast, "exists": (*parser).exists, "row": (*parser).row,

		"user": (*parser).register, "current_user": (*parser).register, "session_user": (*parser).register,
		"current_date": (*parser).register, "current_time": (*parser).register, "current_timestamp": (*parser).register,

		"left": (*parser).keywordCall, "right": (*parser).keywordCall,
		"extract": (*parser).keywordCall, "position": (*parser).keywordCall, "trim": (*parser).keywordCall,
		"substring": (*parser).keywordCall, "overlay": (*parser).keywordCall,

		"date": (*parser).typedLiteral, "time": (*parser).typedLiteral, "timestamp": (*parser).typedLiteral,
		"interval": (*parser).intervalLiteral,
	}
}

func (p *parser) primary() Expr {
	at := expression{p.here()}
	switch t := p.tok; {
	case t.kind == tokNumber:
		if p.advance(); p.tok.kind == tokWord && p.tok.start == t.end {
			p.fail(at.At, "%.40q is neither a number nor a name", p.lexer.text[t.start:p.tok.end])
		}
		return &Literal{at, NumberLiteral, t.text}
	case p.isString(t):
		return p.stringLiteral()
	case t.kind == tokBits || t.kind == tokHex:
		return p.binaryLiteral()
	case t.kind == tokMarker:
		return p.param()
	case t.kind == tokVariable:
		param := p.param()
		if p.acceptIndicator() {
			param.Indicator = p.param()
		}
		return param
	case t.is("("):
		return p.parenthesized()
	case t.kind == tokWord:
		if rule, ok := p.grammar.primaries[t.text]; ok {
			if e := rule(p); e != nil {
				return e
			}
		}
	}
	if !p.isName(p.tok) {
		p.unexpected("an expression")
	}
	return p.reference()
}

// stringLiteral parses a string, which goes on in another that starts a new line.
func (p *parser) stringLiteral() *Literal {
	e := &Literal{expression{p.here()}, StringLiteral, p.advance().text}
	var parts []string
	for p.tok.kind == tokString && strings.Contains(p.lexer.text[p.lastEnd:p.tok.start], "\n") {
		parts = append(parts, p.advance().text)
	}
	e.Text += strings.Join(parts, "")
	return e
}

// binaryLiteral parses Y'..' or H'..' with any further groups of digits.
func (p *parser) binaryLiteral() Expr {
	at := p.here()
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
			if bits = fmt.Appendf(bits, "%0*b", width, digit); len(bits) > types.MaxBinaryBits {
				p.raise(at, sqlerr.New(sqlerr.StringTruncation, "a binary constant has at most %d bits", types.MaxBinaryBits))
			}
		}
	}
	return &Literal{expression{at}, BinaryLiteral, string(bits)}
}

func (p *parser) constant() Expr {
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

func (p *parser) parenthesized() Expr {
	at := expression{p.here()}
	query, items := p.queryOrList()
	switch {
	case query != nil:
		return &Subquery{at, query}
	case len(items) > 1:
		return &Row{at, items}
	case p.accept("."):
		return &FieldSelection{at, items[0], p.label().Name}
	}
	return items[0]
}

// queryOrList parses parentheses around a query or around expressions.
func (p *parser) queryOrList() (*Query, []Expr) {
	p.expect("(")
	if p.atQuery() {
		return p.closeQuery(p.query()), nil
	}
	items := list(p, p.expr)
	if sub, ok := items[0].(*Subquery); ok && len(items) == 1 {
		return p.closeQuery(p.continueQuery(sub.Query)), nil
	}
	p.endList()
	return nil, items
}

// reference parses what starts with a name: a column, a star, SEQNO or a call.
func (p *parser) reference() Expr {
	at := expression{p.here()}
	var table Name
	var last Ident
	if p.dialect.Reserved[p.tok.text] && !p.at("seqno") && !p.peek().is("(") {
		last = p.qualifier()
	} else {
		last = p.label()
	}
	for table.Schema == "" && p.accept(".") {
		table = Name{at.At, table.Name, last.Name}
		if p.accept("*") {
			p.nonstandard(at.At, "a qualified *")
			return &Star{at, table}
		}
		last = p.label()
	}
	switch {
	case !p.at("(") || p.at("(", "+", ")"):
		return &ColumnRef{at, table, last.Name}
	case last.Name == "seqno":
		return &Seqno{at, table, p.level()}
	case table.Schema != "":
		p.fail(at.At, "a function's name has at most two parts")
	}
	return p.call(Name{at.At, table.Name, last.Name})
}

// level parses the optional (n) after SEQNO.
func (p *parser) level() (level int) {
	if p.accept("(") {
		level = p.integer("the level of SEQNO", 0, 2)
		p.expect(")")
	}
	return level
}

func (p *parser) caseExpr() Expr {
	e := &Case{expression: expression{p.here()}}
	if p.advance(); !p.at("when") {
		e.Operand = p.expr()
	}
	for p.expect("when"); ; {
		condition := p.expr()
		p.expect("then")
		e.Whens = append(e.Whens, When{condition, p.expr()})
		p.checkListLength(len(e.Whens))
		switch p.expectAny("when", "else", "end") {
		case "else":
			e.Else = p.expr()
			p.expect("end")
			return e
		case "end":
			return e
		}
	}
}

func (p *parser) cast() Expr {
	e := &Cast{expression: expression{p.here()}, Try: p.at("try_cast")}
	if e.Try && !p.peek().is("(") {
		return nil
	}
	p.advance()
	p.expect("(")
	e.Operand = p.expr()
	p.expect("as")
	e.Type = p.typeName()
	p.expect(")")
	return e
}

func (p *parser) exists() Expr {
	at := expression{p.here()}
	if !p.accept("exists", "(") {
		return nil
	}
	return &Exists{at, p.closeQuery(p.query())}
}

func (p *parser) row() Expr {
	at := expression{p.here()}
	if !p.at("row", "(") {
		return nil
	}
	p.advance()
	return &Row{at, enclosed(p, p.expr)}
}

func (p *parser) typedLiteral() Expr {
	if p.peek().kind != tokString && !p.at(p.tok.text, "without", "time") && !p.at(p.tok.text, "with", "time") {
		return nil
	}
	name := p.typeName()
	if p.tok.kind != tokString {
		p.unexpected("a string")
	}
	return &Cast{expression{name.At}, p.stringLiteral(), name, false}
}

// intervalLiteral parses INTERVAL 'text' [unit [TO unit]], and moves the units
// into the text.
func (p *parser) intervalLiteral() Expr {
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
func (p *parser) spellInterval(value *Literal, first, last string) string {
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
