package syntax

import "strings"

// addPostgres adds what PostgreSQL's clients send beyond the standard.
func addPostgres(g *grammar) {
	g.statements["copy"] = (*parser).copy
	g.statements["vacuum"] = (*parser).maintenance
	g.statements["analyze"] = (*parser).maintenance
	g.statements["discard"] = (*parser).discard

	g.primaries["array"] = (*parser).array

	addOperators(g.infixes, levelOther, "~", "~*", "!~", "!~*", "&", "|", "#", "<<", ">>")
	addOperators(g.infixes, levelPower, "^")
	for _, op := range []string{"~~", "~~*", "!~~", "!~~*"} {
		g.infixes[op] = infixRule{levelOther, (*parser).likeOperator}
	}
	g.infixes["operator"] = infixRule{levelOther, (*parser).qualifiedOperator}
	g.infixes["isnull"] = infixRule{levelIs, (*parser).nullTest}
	g.infixes["notnull"] = infixRule{levelIs, (*parser).nullTest}
	g.infixes["::"] = infixRule{levelPostfix, (*parser).postfixCast}
	g.infixes["["] = infixRule{levelPostfix, (*parser).subscript}
}

func (p *parser) array() Expr {
	e := &Array{expression: expression{p.here()}}
	switch {
	case p.accept("array", "("):
		e.Query = p.closeQuery(p.query())
	case p.accept("array", "["):
		if !p.at("]") {
			e.Items = list(p, p.expr)
		}
		p.expect("]")
	default:
		return nil
	}
	return e
}

func (p *parser) likeOperator(left Expr) Expr {
	at := expression{p.here()}
	op := p.advance().text
	return &Like{expression: at, Operand: left, Pattern: p.above(levelOther),
		Not: op[0] == '!', IgnoreCase: strings.HasSuffix(op, "*")}
}

// qualifiedOperator parses OPERATOR(pg_catalog.op).
func (p *parser) qualifiedOperator(left Expr) Expr {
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
		return p.compared(at, standard, left)
	}
	return &Binary{expression{at}, op, left, p.above(levelOther)}
}

func (p *parser) nullTest(left Expr) Expr {
	return &Is{expression{p.here()}, left, p.advance().is("notnull"), "null"}
}

func (p *parser) postfixCast(left Expr) Expr {
	p.advance()
	return &Cast{expression{At(left.Pos())}, left, p.typeName(), false}
}

func (p *parser) subscript(left Expr) Expr {
	at := expression{p.here()}
	p.advance()
	e := &Subscript{at, left, p.expr()}
	p.expect("]")
	return e
}

func (p *parser) discard(at At) Statement {
	p.expect("discard", "all")
	return &Set{statement: statement{at}, Name: "all"}
}

func (p *parser) maintenance(at At) Statement {
	s := &Maintenance{statement: statement{at}, Command: strings.ToUpper(p.advance().text)}
	for p.acceptAny("full", "freeze", "verbose", "analyze") != "" {
	}
	if p.isName(p.tok) {
		s.Tables = list(p, p.name)
	}
	return s
}

func (p *parser) copy(at At) Statement {
	p.advance()
	s := &Copy{statement: statement{at}}
	if p.accept("(") {
		s.Query = p.closeQuery(p.query())
		p.expect("to")
	} else {
		s.Table, s.Columns = p.name(), p.optionalColumns()
		s.From = p.expectAny("from", "to") == "from"
	}
	if p.tok.kind == tokString || p.at("program") {
		p.unsupported(p.here(), "COPY with a file or program on the server", `use STDIN or STDOUT, as psql's \copy does`)
	}
	if s.From {
		p.expect("stdin")
	} else {
		p.expect("stdout")
	}
	if p.accept("with"); p.at("(") {
		s.Options = p.options()
		return s
	}
	for p.tok.kind == tokWord {
		s.Options = append(s.Options, p.oldCopyOption())
		p.checkListLength(len(s.Options))
	}
	return s
}

func (p *parser) oldCopyOption() Option {
	o := Option{At: p.here()}
	switch o.Name = p.expectAny("binary", "csv", "header", "freeze", "delimiter", "null", "quote", "escape", "encoding"); o.Name {
	case "binary", "csv":
		o.Name, o.Values = "format", []string{o.Name}
	case "header", "freeze":
	default:
		p.accept("as")
		o.Values = []string{p.text("a value")}
	}
	return o
}
