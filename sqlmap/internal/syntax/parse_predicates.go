package syntax

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// predicateParser parses comparisons and the other tests that follow an operand.
type predicateParser struct {
	*reader
	operators *operatorParser
	primaries *primaryParser
}

// comparisons maps every spelling of a comparison to the standard one.
var comparisons = map[string]string{
	"=": "=", "<>": "<>", "<": "<", "<=": "<=", ">": ">", ">=": ">=",
	"eq": "=", "ne": "<>", "lt": "<", "le": "<=", "gt": ">", "ge": ">=",
	"!=": "<>", "^=": "<>", "~=": "<>", "~>": "<=", "~<": ">=",
}

func (p *predicateParser) comparison(left Expr) Expr {
	if p.tok.kind == tokWord && !p.operandFollows() {
		return nil
	}
	at := p.here()
	spelling := p.advance().text
	op := comparisons[spelling]
	if op != spelling {
		p.nonstandard(at, "the operator "+strings.ToUpper(spelling))
	}
	return p.compared(at, op, left)
}

func (p *predicateParser) atQuantifier() bool {
	return p.at("all") || p.at("any", "(") || p.at("some", "(")
}

// compared parses the right side of a comparison.
func (p *predicateParser) compared(at At, op string, left Expr) Expr {
	if !p.atQuantifier() {
		return &Binary{expression{at}, op, left, p.operators.above(levelCompare)}
	}
	e := &Quantified{expression: expression{at}, Op: op, All: p.advance().is("all"), Left: left}
	query, items := p.primaries.queryOrList()
	e.Query = query
	if query == nil {
		e.Array = items[0]
	}
	if len(items) > 1 { // a list is a query of its values
		rows := &Values{At: at}
		for _, item := range items {
			if row, is := item.(*Row); is {
				rows.Rows = append(rows.Rows, row.Items)
			} else {
				rows.Rows = append(rows.Rows, []Expr{item})
			}
			if len(rows.Rows[len(rows.Rows)-1]) != len(rows.Rows[0]) {
				p.fail(At(item.Pos()), "the rows of the list differ in length")
			}
		}
		e.Array, e.Query = nil, &Query{statement: statement{at}, Body: rows}
	}
	return e
}

func (p *predicateParser) is(left Expr) Expr {
	at := expression{p.here()}
	p.advance()
	not := p.accept("not")
	test := p.expectAny("null", "true", "false", "unknown", "distinct")
	if test != "distinct" {
		return &Is{at, left, not, test}
	}
	p.expect("from")
	return &IsDistinct{at, left, p.operators.above(levelIs), not}
}

func (p *predicateParser) nullTest(left Expr) Expr {
	return &Is{expression{p.here()}, left, p.advance().is("notnull"), "null"}
}

var predicateWords = dialect.NewWords("between in like ilike similar")

// isPredicateWord reports whether t is a word that can follow an operand and NOT.
func (p *predicateParser) isPredicateWord(t token) bool {
	return t.kind == tokWord && predicateWords[t.text] || t.is("sounds") && p.grammar.Additions
}

func (p *predicateParser) predicate(left Expr) Expr {
	at := expression{p.here()}
	not := p.at("not")
	switch {
	case not && !p.isPredicateWord(p.peek()):
		return nil // NOT may also start the NOT NULL after a column's default
	case not:
		p.advance()
	case !p.isPredicateWord(p.tok), p.isName(p.tok) && !p.operandFollows():
		return nil
	}
	switch word := p.advance().text; word {
	case "between":
		e := &Between{expression: at, Operand: left, Not: not}
		e.Symmetric = p.acceptAny("symmetric", "asymmetric") == "symmetric"
		e.Low = p.operators.above(levelPredicate)
		p.expect("and")
		e.High = p.operators.above(levelPredicate)
		return e
	case "in":
		return p.in(&In{expression: at, Operand: left, Not: not})
	case "sounds":
		p.accept("like")
		return &SoundsLike{at, left, p.operators.above(levelPredicate), not}
	case "similar":
		return p.similar(at, left, not)
	default:
		if p.atQuantifier() {
			return p.compared(at.At, likeSymbol(not, word == "ilike"), left)
		}
		e := &Like{expression: at, Operand: left, Not: not, IgnoreCase: word == "ilike", Pattern: p.operators.above(levelPredicate)}
		if p.accept("escape") {
			e.Escape = p.operators.above(levelPredicate)
		}
		return e
	}
}

func likeSymbol(not, ignoresCase bool) string {
	op := "~~"
	if not {
		op = "!" + op
	}
	if ignoresCase {
		op += "*"
	}
	return op
}

// similar parses the rest of SIMILAR TO, which is a match with a regular expression.
func (p *predicateParser) similar(at expression, left Expr, not bool) Expr {
	p.expect("to")
	pattern := call(at.At, "similar_to_escape", p.operators.above(levelPredicate))
	if p.accept("escape") {
		pattern.Args = append(pattern.Args, p.operators.above(levelPredicate))
	}
	if not {
		return &Binary{at, "!~", left, pattern}
	}
	return &Binary{at, "~", left, pattern}
}

// match parses an operator of regular expressions.
func (p *predicateParser) match(left Expr) Expr {
	at := p.here()
	op := p.advance().text
	if p.atQuantifier() {
		return p.compared(at, op, left)
	}
	return &Binary{expression{at}, op, left, p.operators.above(levelOther)}
}

func (p *predicateParser) in(e *In) Expr {
	if p.accept("(", ")") {
		return e
	}
	if p.grammar.BareIn && (!p.at("(") || p.atEnclosedOperand()) {
		e.List = []Expr{p.operators.above(levelPredicate)}
		return e
	}
	e.Query, e.List = p.primaries.queryOrList()
	for _, item := range e.List {
		if call, ok := item.(*Call); ok && call.Name.Name == "current_user" {
			p.nonstandard(call.At, "USER in an IN list")
		}
	}
	return e
}

// atEnclosedOperand reports whether an operator of values follows the parentheses at hand.
func (p *predicateParser) atEnclosedOperand() bool {
	l := p.lexer
	for depth := 1; depth > 0; {
		switch t := l.next(); {
		case t.kind == tokEnd || t.kind >= tokInvalid, depth == 1 && t.is(","):
			return false
		case t.is("("):
			depth++
		case t.is(")"):
			depth--
		}
	}
	next := l.next()
	return next.is("+") || next.is("-") || next.is("*") || next.is("/") || next.is("||")
}

func (p *predicateParser) likeOperator(left Expr) Expr {
	at := expression{p.here()}
	op := p.advance().text
	if p.atQuantifier() {
		return p.compared(at.At, op, left)
	}
	return &Like{
		expression: at, Operand: left, Pattern: p.operators.above(levelOther),
		Not: op[0] == '!', IgnoreCase: strings.HasSuffix(op, "*"), Symbolic: true,
	}
}
