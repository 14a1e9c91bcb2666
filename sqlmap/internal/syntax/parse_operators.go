package syntax

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// operatorParser parses expressions, by the precedence of their operators.
type operatorParser struct {
	*reader
	names      *nameParser
	predicates *predicateParser
	primaries  *primaryParser
	types      *typeParser
}

// precedence orders the operators, from loose to tight, as PostgreSQL does.
type precedence uint8

const (
	levelOr precedence = iota + 1
	levelAnd
	levelNot
	levelIs
	levelCompare
	levelPredicate // BETWEEN, IN, LIKE
	levelOther
	levelAdd
	levelMultiply
	levelPower
	levelZone
	levelCollate
	levelSign
	levelPostfix
)

// infixLevels has the precedence of each token that can follow an operand.
var infixLevels = map[string]precedence{
	"or": levelOr, "and": levelAnd,
	"is": levelIs, "isnull": levelIs, "notnull": levelIs,
	"not": levelPredicate, "between": levelPredicate, "in": levelPredicate, "like": levelPredicate,
	"ilike": levelPredicate, "similar": levelPredicate, "sounds": levelPredicate,
	"||": levelOther, "&": levelOther, "|": levelOther, "#": levelOther, "<<": levelOther, ">>": levelOther,
	"~": levelOther, "~*": levelOther, "!~": levelOther, "!~*": levelOther,
	"~~": levelOther, "~~*": levelOther, "!~~": levelOther, "!~~*": levelOther, "operator": levelOther,
	"->": levelOther, "->>": levelOther, "#>": levelOther, "#>>": levelOther, "@>": levelOther, "<@": levelOther, "&&": levelOther,
	"+": levelAdd, "-": levelAdd,
	"*": levelMultiply, "/": levelMultiply, "%": levelMultiply, "div": levelMultiply, "mod": levelMultiply,
	"^":       levelPower,
	"at":      levelZone,
	"collate": levelCollate,
	"::":      levelPostfix, "[": levelPostfix, "(": levelPostfix,
}

// levelAtHand returns the precedence of the token at hand, or 0 if it is no operator.
func (p *operatorParser) levelAtHand() precedence {
	if p.atQuestionMark() {
		return levelOther
	}
	if p.tok.kind != tokWord && p.tok.kind != tokSymbol || p.tok.text == "," || p.tok.text == ")" {
		return 0
	}
	if _, compares := comparisons[p.tok.text]; compares {
		return levelCompare
	}
	return infixLevels[p.tok.text]
}

func (p *operatorParser) expr() Expr { return p.above(0) }

// above parses an expression whose operators all bind tighter than level.
func (p *operatorParser) above(level precedence) Expr {
	outer := p.enter()
	enclosed := p.at("(") // what stands in there has been looked at
	left := p.prefixed()
	if !enclosed {
		p.limitExpression(left)
	}
	for own := p.levelAtHand(); own > level; own = p.levelAtHand() {
		next := p.infix(left, own)
		if next == nil {
			break
		}
		left = markedAsWhole(next)
		p.limitExpression(next)
		p.link()
	}
	p.leave(outer)
	return left
}

// infix parses an operator and whatever follows it. It returns nil, having taken
// nothing, if the token at hand is no operator after all.
func (p *operatorParser) infix(left Expr, level precedence) Expr {
	if p.atQuestionMark() {
		return p.keyTest(left)
	}
	switch p.tok.text {
	case "or", "and":
		return p.logical(left)
	case "is":
		return p.predicates.is(left)
	case "isnull", "notnull":
		return p.predicates.nullTest(left)
	case "not", "between", "in", "like", "ilike", "similar", "sounds":
		return p.predicates.predicate(left)
	case "~~", "~~*", "!~~", "!~~*":
		return p.predicates.likeOperator(left)
	case "~", "~*", "!~", "!~*":
		return p.predicates.match(left)
	case "operator":
		return p.qualifiedOperator(left)
	case "+", "-":
		return p.sum(left)
	case "div", "mod":
		if !p.grammar.Additions || !p.operandFollows() {
			return nil
		}
	case "at":
		return p.atTimeZone(left)
	case "collate":
		return p.collate(left)
	case "::":
		return p.postfixCast(left)
	case "[":
		return p.subscript(left)
	case "(":
		return p.outerMark(left)
	}
	if level == levelCompare {
		return p.predicates.comparison(left)
	}
	return p.binary(left, level)
}

func (p *operatorParser) prefixed() Expr {
	at := expression{p.here()}
	switch {
	case p.accept("not"):
		return &Unary{at, "not", p.above(levelNot)}
	case p.at("-") || p.at("+") || p.at("~"):
		op := p.advance().text
		operand := p.above(levelSign)
		if n, ok := operand.(*Literal); ok && op == "-" && n.Kind == NumberLiteral && n.Text[0] != '-' {
			return &Literal{at, NumberLiteral, "-" + n.Text}
		}
		return &Unary{at, op, operand}
	}
	return p.primaries.primary()
}

func (p *operatorParser) binary(left Expr, level precedence) *Binary {
	at := p.here()
	op := p.advance().text
	if isArithmetic(op) && (p.at("-") || p.at("+")) {
		p.limitation(p.here(), "a sign right after an operator")
	}
	return &Binary{expression{at}, op, left, p.above(level)}
}

func (p *operatorParser) logical(left Expr) Expr {
	word, level := p.tok.text, levelAnd
	e := &Logical{expression{p.here()}, word == "or", []Expr{left}}
	if e.Or {
		level = levelOr
	}
	for p.accept(word) {
		e.Operands = append(e.Operands, p.above(level))
		p.checkListLength(len(e.Operands))
	}
	return e
}

var durationUnits = dialect.NewWords("year month day hour minute second microsecond")

// sum parses + or -, whose right operand may be a labeled duration.
func (p *operatorParser) sum(left Expr) Expr {
	e := p.binary(left, levelAdd)
	unit := strings.TrimSuffix(p.tok.text, "s")
	if !p.grammar.Durations || p.tok.kind != tokWord || !durationUnits[unit] {
		return e
	}
	p.advance()
	return &Shift{expression: e.expression, Moment: left, Back: e.Op == "-", Amount: e.Right, Unit: unit}
}

// qualifiedOperator parses OPERATOR(pg_catalog.op).
func (p *operatorParser) qualifiedOperator(left Expr) Expr {
	at := p.here()
	if !p.accept("operator", "(") {
		return nil
	}
	p.accept("pg_catalog", ".")
	if p.tok.kind != tokSymbol {
		p.unexpected("an operator")
	}
	op := p.advance().text
	p.expect(")")
	if standard, ok := comparisons[op]; ok {
		return p.predicates.compared(at, standard, left)
	}
	return &Binary{expression{at}, op, left, p.above(levelOther)}
}

// atTimeZone makes a call of the function timezone.
func (p *operatorParser) atTimeZone(left Expr) Expr {
	at := p.here()
	if !p.accept("at", "time", "zone") {
		return nil
	}
	return &Call{expression: expression{at}, Name: Name{At: at, Name: "timezone"}, Args: []Expr{p.above(levelZone), left}}
}

func (p *operatorParser) collate(left Expr) Expr {
	if !p.operandFollows() {
		return nil
	}
	at := p.here()
	p.advance()
	return &Collate{expression{at}, left, p.names.name()}
}

func (p *operatorParser) postfixCast(left Expr) Expr {
	p.advance()
	return &Cast{expression{At(left.Pos())}, left, p.types.typeName(), false}
}

// atQuestionMark reports whether a ? is at hand, which after an operand is no parameter.
func (p *operatorParser) atQuestionMark() bool { return p.tok.kind == tokMarker && p.tok.text == "" }

// keyTest parses ?, ?| or ?&.
func (p *operatorParser) keyTest(left Expr) Expr {
	at, op := expression{p.here()}, "?"
	if mark := p.advance(); p.tok.start == mark.end {
		op += p.acceptAny("|", "&")
	}
	return &Binary{at, op, left, p.above(levelOther)}
}

// subscript parses all the brackets that follow an operand, and any field after them.
func (p *operatorParser) subscript(left Expr) Expr {
	e := &Subscript{expression: expression{p.here()}, Operand: left}
	for p.accept("[") {
		e.Brackets = append(e.Brackets, p.bracket())
		p.checkListLength(len(e.Brackets))
	}
	return p.primaries.fields(e.expression, e)
}

// bracket parses what follows a [. There, a first :name is a host variable, and a later one an upper bound.
func (p *operatorParser) bracket() (b Bracket) {
	if !p.at(":") {
		b.High = p.expr()
	}
	if p.tok.kind == tokVariable {
		p.tok = token{tokSymbol, ":", p.tok.start, p.tok.start + 1}
		p.lexer.offset = p.tok.end
	}
	if p.accept(":") {
		b = Bracket{Low: b.High, Slice: true}
		if !p.at("]") {
			b.High = p.expr()
		}
	}
	p.expect("]")
	return b
}

func (p *operatorParser) outerMark(left Expr) Expr {
	at := p.here()
	if !p.grammar.Additions || !p.accept("(", "+", ")") {
		return nil
	}
	return &OuterMark{expression{at}, left}
}

// markedAsWhole lets the (+) of "a + 1 (+)" mark the sum, since a constant belongs to no table.
func markedAsWhole(e Expr) Expr {
	operation, is := e.(*Binary)
	if !is || infixLevels[operation.Op] < levelOther {
		return e
	}
	mark, is := operation.Right.(*OuterMark)
	if !is {
		return e
	}
	switch mark.Operand.(type) {
	case *Literal, *Param:
		operation.Right, mark.Operand = mark.Operand, operation
		return mark
	}
	return e
}
