package syntax

// fromParser parses tables and joins.
type fromParser struct {
	*reader
	calls     *callParser
	names     *nameParser
	operators *operatorParser
	queries   *queryParser
}

var joinKinds = map[string]JoinKind{"left": LeftJoin, "right": RightJoin, "full": FullJoin}

// joins parses a table with the joins that follow it.
func (p *fromParser) joins() TableExpr {
	defer p.leave(p.enter())
	left := p.tableOperand()
	for p.atJoin() {
		left = p.join(left)
		p.link()
	}
	return left
}

func (p *fromParser) atJoin() bool {
	switch p.tok.text {
	case "join", "inner", "left", "right", "full", "cross", "natural":
		return p.tok.kind == tokWord
	}
	return false
}

func (p *fromParser) join(left TableExpr) *Join {
	j := &Join{At: p.here(), Left: left}
	p.limitation(j.At, "JOIN")
	cross := p.accept("cross")
	if !cross {
		j.Natural = p.accept("natural")
		j.Kind = joinKinds[p.acceptAny("inner", "left", "right", "full")]
		if j.Kind != InnerJoin {
			p.accept("outer")
		}
	}
	p.expect("join")
	if cross || j.Natural {
		j.Right = p.tableOperand()
		return j
	}
	// In "a JOIN b JOIN c ON x ON y" the inner join is the right operand.
	j.Right = p.joins()
	if p.expectAny("on", "using") == "on" {
		j.On = p.operators.expr()
	} else {
		j.Using = enclosed(p.reader, p.names.ident)
	}
	return j
}

func (p *fromParser) tableOperand() TableExpr {
	lateral := p.at("lateral") && (p.peek().is("(") || p.isName(p.peek()))
	if lateral {
		p.advance()
	}
	at := p.here()
	if p.accept("(") {
		return p.enclosedTable(at, lateral)
	}
	if p.accept("rows", "from", "(") {
		return p.rowsFrom(at)
	}
	if p.at("only") && p.isName(p.peek()) {
		p.advance() // no table inherits from another
	}
	name := p.names.table()
	if !p.at("(") {
		return p.table(name)
	}
	f := &TableFunction{At: at, Call: p.calls.call(name), Ordinality: p.accept("with", "ordinality")}
	f.Alias.Ident = p.names.optionalAlias()
	if f.Alias.Name != "" && p.at("(") {
		f.Alias.Columns = enclosed(p.reader, func() Ident { return p.resultColumn(f) })
	}
	if f.Types != nil && len(f.Types) != len(f.Alias.Columns) {
		p.fail(f.Alias.At, "either all columns have a type, or none has")
	}
	return f
}

// table parses what follows the name of a table.
func (p *fromParser) table(name Name) *Table {
	t := &Table{Name: name}
	if !p.atSample() {
		t.Alias = p.tableAlias()
	}
	if p.atSample() {
		t.Sample = p.sample()
	}
	return t
}

// atSample looks at the method too, since TABLESAMPLE alone is an alias.
func (p *fromParser) atSample() bool {
	return p.at("tablesample", "system", "(") || p.at("tablesample", "bernoulli", "(")
}

func (p *fromParser) sample() *Sample {
	s := &Sample{At: p.here()}
	p.nonstandard(s.At, "TABLESAMPLE")
	p.expect("tablesample")
	s.WholeRecords = p.expectAny("system", "bernoulli") == "system"
	p.expect("(")
	s.Percent = p.operators.expr()
	p.expect(")")
	if p.accept("repeatable", "(") {
		s.Seed = p.operators.expr()
		p.expect(")")
	}
	return s
}

// resultColumn parses the name of a function's column, and adds any type to those of f.
func (p *fromParser) resultColumn(f *TableFunction) Ident {
	name := p.names.ident()
	if p.isName(p.tok) {
		f.Types = append(f.Types, p.operators.types.columnType())
	}
	return name
}

// rowsFrom parses the calls of ROWS FROM, after its opening parenthesis.
func (p *fromParser) rowsFrom(at At) TableExpr {
	calls := list(p.reader, func() *Call { return p.calls.call(p.names.name()) })
	p.endList()
	return &TableFunction{At: at, Call: calls[0], Beside: calls[1:], Ordinality: p.accept("with", "ordinality"), Alias: p.tableAlias()}
}

// enclosedTable parses what follows an opening parenthesis in FROM.
func (p *fromParser) enclosedTable(at At, lateral bool) TableExpr {
	if p.queries.atQuery() {
		p.limitation(at, "a query in FROM")
		return &Derived{at, p.queries.closeQuery(p.queries.query()), lateral, p.tableAlias()}
	}
	inner := p.joins()
	if first, ok := inner.(*Derived); ok && first.Alias.Name == "" {
		return &Derived{at, p.queries.closeQuery(p.queries.continueQuery(first.Query)), lateral, p.tableAlias()}
	}
	p.expect(")")
	if j, ok := inner.(*Join); ok && j.Alias.Name == "" {
		j.Alias = p.tableAlias()
	}
	return inner
}

func (p *fromParser) tableAlias() Alias {
	alias := Alias{Ident: p.names.optionalAlias()}
	if alias.Name != "" {
		alias.Columns = p.names.optionalColumns()
	}
	return alias
}
