package syntax

// primaryParser parses the operands of expressions.
type primaryParser struct {
	*reader
	arguments *argumentParser
	calls     *callParser
	literals  *literalParser
	names     *nameParser
	operators *operatorParser
	queries   *queryParser
	types     *typeParser
}

func (p *primaryParser) primary() Expr {
	at := expression{p.here()}
	switch t := p.tok; {
	case t.kind == tokNumber:
		p.advance()
		if p.tok.kind == tokWord && p.tok.start == t.end {
			p.fail(at.At, "%.40q is neither a number nor a name", p.lexer.text[t.start:p.tok.end])
		}
		return &Literal{at, NumberLiteral, t.text}
	case p.isString(t):
		return p.literals.stringLiteral()
	case t.kind == tokBits || t.kind == tokHex:
		return p.literals.binaryLiteral()
	case t.kind == tokMarker:
		return p.arguments.param()
	case t.kind == tokVariable:
		param := p.arguments.param()
		if p.arguments.acceptIndicator() {
			param.Indicator = p.arguments.param()
		}
		return param
	case t.is("("):
		return p.parenthesized()
	case t.kind == tokWord:
		if e := p.keywordPrimary(); e != nil {
			return e
		}
	}
	if !p.isName(p.tok) && !p.atLooseName() {
		p.unexpected("an expression")
	}
	return p.reference()
}

// keywordPrimary parses an operand that starts with a keyword. It returns nil,
// having taken nothing, if the word at hand is a name after all.
func (p *primaryParser) keywordPrimary() Expr {
	if e := p.calls.modeRegister(); e != nil {
		return e
	}
	switch p.tok.text {
	case "null", "true", "false", "default":
		return p.literals.constant()
	case "case":
		return p.caseExpr()
	case "cast", "try_cast":
		return p.cast()
	case "exists":
		return p.exists()
	case "row":
		return p.row()
	case "array":
		return p.array()
	case "user", "current_user", "session_user", "current_date", "current_time", "current_timestamp":
		return p.calls.register()
	case "left", "right", "extract", "position", "trim", "substring", "overlay":
		return p.calls.keywordCall()
	case "char":
		return p.calls.formatCall()
	case "mapchar":
		return p.calls.mapCall()
	case "json", "jsonb", "date", "time", "timestamp", "timestamptz", "timetz", "uuid", "bytea":
		return p.literals.typedLiteral()
	case "interval":
		return p.literals.intervalLiteral()
	case "table", "unique", "constraint":
		if p.grammar.KeywordColumns {
			return &ColumnRef{expression: expression{p.here()}, Name: p.advance().text}
		}
	}
	return nil
}

func (p *primaryParser) parenthesized() Expr {
	at := expression{p.here()}
	query, items := p.queryOrList()
	switch {
	case query != nil:
		return &Subquery{at, query}
	case len(items) > 1:
		return &Row{at, items}
	}
	return p.fields(at, items[0])
}

// fields parses any .name and .* after a value.
func (p *primaryParser) fields(at expression, e Expr) Expr {
	for p.accept(".") {
		if p.accept("*") {
			return &FieldSelection{expression: at, Operand: e, All: true}
		}
		e = &FieldSelection{expression: at, Operand: e, Name: p.names.label().Name}
		p.link()
	}
	return e
}

// queryOrList parses parentheses around a query or around expressions.
func (p *primaryParser) queryOrList() (*Query, []Expr) {
	p.expect("(")
	if p.queries.atQuery() {
		return p.queries.closeQuery(p.queries.query()), nil
	}
	items := list(p.reader, p.operators.expr)
	if sub, ok := items[0].(*Subquery); ok && len(items) == 1 {
		return p.queries.closeQuery(p.queries.continueQuery(sub.Query)), nil
	}
	p.endList()
	return nil, items
}

// reference parses what starts with a name: a column, a star, SEQNO or a call.
func (p *primaryParser) reference() Expr {
	at := expression{p.here()}
	var table Name
	var last Ident
	if p.dialect.Reserved[p.tok.text] && !p.at("seqno") && !p.peek().is("(") {
		last = p.names.qualifier()
	} else {
		last = p.names.label()
	}
	for table.Schema == "" && p.accept(".") {
		table = Name{at.At, p.mapped(table.Name), last.Name}
		if p.accept("*") {
			p.nonstandard(at.At, "a qualified *")
			return &Star{at, table}
		}
		last = p.names.label()
	}
	switch {
	case !p.at("(") || p.at("(", "+", ")"):
		return &ColumnRef{at, table, last.Name}
	case last.Name == "seqno":
		return &Seqno{at, table, p.level()}
	case table.Schema != "":
		p.fail(at.At, "a function's name has at most two parts")
	}
	return p.calls.call(Name{at.At, table.Name, last.Name})
}

// level parses the optional (n) after SEQNO.
func (p *primaryParser) level() (level int) {
	if p.accept("(") {
		level = p.integer("the level of SEQNO", 0, 2)
		p.expect(")")
	}
	return level
}

func (p *primaryParser) caseExpr() Expr {
	if p.atCaseColumn() {
		return nil
	}
	e := &Case{expression: expression{p.here()}}
	p.advance()
	if !p.at("when") {
		e.Operand = p.operators.expr()
	}
	p.expect("when")
	for {
		condition := p.operators.expr()
		p.expect("then")
		e.Whens = append(e.Whens, When{condition, p.operators.expr()})
		p.checkListLength(len(e.Whens))
		switch p.expectAny("when", "else", "end") {
		case "else":
			e.Else = p.operators.expr()
			p.expect("end")
			return e
		case "end":
			return e
		}
	}
}

func (p *primaryParser) cast() Expr {
	e := &Cast{expression: expression{p.here()}, Try: p.at("try_cast")}
	if (e.Try || p.atLooseName()) && !p.peek().is("(") {
		return nil
	}
	p.advance()
	p.expect("(")
	e.Operand = p.operators.expr()
	p.expect("as")
	e.Type = p.types.typeName()
	p.expect(")")
	return e
}

func (p *primaryParser) exists() Expr {
	at := expression{p.here()}
	if !p.accept("exists", "(") {
		return nil
	}
	return &Exists{at, p.queries.closeQuery(p.queries.query())}
}

func (p *primaryParser) row() Expr {
	at := expression{p.here()}
	if !p.at("row", "(") {
		return nil
	}
	p.advance()
	return &Row{at, enclosed(p.reader, p.operators.expr)}
}

func (p *primaryParser) array() Expr {
	at := expression{p.here()}
	switch {
	case p.accept("array", "("):
		return &Array{expression: at, Query: p.queries.closeQuery(p.queries.query())}
	case p.at("array", "["):
		p.advance()
		return p.arrayItems(at)
	}
	return nil
}

// arrayItems parses brackets around expressions, or around further such brackets.
func (p *primaryParser) arrayItems(at expression) Expr {
	defer p.leave(p.enter())
	p.expect("[")
	e := &Array{expression: at, Nested: p.at("[")}
	switch {
	case e.Nested:
		e.Items = list(p.reader, func() Expr { return p.arrayItems(expression{p.here()}) })
	case !p.at("]"):
		e.Items = list(p.reader, p.operators.expr)
	}
	p.expect("]")
	return e
}
