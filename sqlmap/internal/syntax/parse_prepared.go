package syntax

// preparedParser parses dynamic SQL.
type preparedParser struct {
	*reader
	arguments *argumentParser
	changes   *changeParser
	literals  *literalParser
	names     *nameParser
	operators *operatorParser
	types     *typeParser
}

// prepared parses the identification of one prepared statement.
func (p *preparedParser) prepared() *Prepared {
	s := p.preparedOrModule()
	if s.Module != nil && s.Procedure == nil {
		p.unexpected("PROCEDURE")
	}
	if s.Module != nil && s.Version == nil {
		p.limitation(s.At, "a persistent statement without a VERSION")
	}
	return s
}

func (p *preparedParser) preparedOrModule() *Prepared {
	s := &Prepared{At: p.here()}
	if !p.at("module") || !p.operandFollows() {
		s.Name = p.arguments.extendedName()
		return s
	}
	p.nonstandard(s.At, "a persistent statement")
	p.advance()
	s.Module = p.arguments.specifier()
	if p.accept("procedure") {
		s.Procedure = p.arguments.specifier()
	}
	if p.accept("version") {
		s.Version = p.version()
	}
	return s
}

// version parses a version code, which may also be a number or hexadecimal.
func (p *preparedParser) version() *Specifier {
	if p.tok.kind == tokNumber || p.tok.kind == tokHex {
		return &Specifier{At: p.here(), Text: p.advance().text}
	}
	return p.arguments.specifier()
}

func (p *preparedParser) acceptDescriptor() bool {
	return p.accept("sql", "descriptor") || p.accept("descriptor")
}

// area parses the name of a descriptor area.
func (p *preparedParser) area() string {
	p.acceptDescriptor()
	if p.tok.kind == tokVariable {
		return p.arguments.variable()
	}
	return p.names.label().Name
}

// areas parses an optional INTO with descriptor areas.
func (p *preparedParser) areas() (areas Areas) {
	if !p.accept("into") {
		return areas
	}
	for more := true; more; more = p.accept(",") || p.at("input") || p.at("output") {
		at, area := p.here(), &areas.Output
		if p.acceptAny("input", "output") == "input" {
			area = &areas.Input
		}
		if *area != "" {
			p.fail(at, "INTO takes one OUTPUT and one INPUT area")
		}
		*area = p.area()
		if start := p.here(); p.accept("using", "names") {
			p.ignore(start)
		}
	}
	return areas
}

func (p *preparedParser) using() *Using {
	u := &Using{At: p.here()}
	if !p.accept("using") {
		return nil
	}
	p.nonstandard(u.At, "USING")
	if p.acceptDescriptor() {
		u.Descriptor = p.area()
	} else {
		u.Values = list(p.reader, p.operators.expr)
		p.refuseBuffer()
	}
	return u
}

func (p *preparedParser) prepare(at At) Statement {
	p.nonstandard(at, "PREPARE")
	p.advance()
	s := &Prepare{statement: statement{at}, Prepared: p.prepared(), Into: p.areas()}
	if p.accept("from") {
		s.Source = p.statementText()
		if p.grammar.Additions && s.Into == (Areas{}) && p.accept("describe") {
			side := p.acceptAny("input", "output")
			p.expect("using")
			s.Into = p.sides(side)
		}
		return s
	}
	if p.at("(") {
		s.Types = enclosed(p.reader, p.types.wholeType)
	}
	if !p.accept("as") {
		p.expectAny("from", "as")
	}
	// The statement's parameters are its own, not those of PREPARE.
	own, named, numbered := p.params, p.named, p.numbered
	p.params, p.named = nil, nil
	start := p.here()
	p.changes.dataStatement(start)
	p.params, p.named, p.numbered = own, named, numbered
	s.Source = &Specifier{At: start, Text: p.source(start)}
	return s
}

func (p *preparedParser) statementText() *Specifier {
	if p.tok.kind == tokVariable || p.tok.kind == tokMarker {
		return p.arguments.specifier()
	}
	if p.tok.kind == tokString {
		return &Specifier{At: p.here(), Text: p.literals.stringLiteral().Text}
	}
	return &Specifier{At: p.here(), Text: p.text("a statement")}
}

func (p *preparedParser) execute(at At) Statement {
	p.nonstandard(at, "EXECUTE")
	p.advance()
	if p.accept("immediate") {
		return &ExecuteImmediate{statement{at}, p.statementText()}
	}
	s := &Execute{statement: statement{at}, Prepared: p.prepared()}
	if start := p.here(); p.grammar.Additions && p.accept("using", "bulk") {
		s.Using = &Using{At: start, Bulk: p.changes.bulkArray(start)}
		return s
	}
	s.Using = p.using()
	if s.Using == nil && p.at("(") {
		s.Using = &Using{At: p.here(), Values: enclosed(p.reader, p.operators.expr)}
	}
	return s
}

func (p *preparedParser) describe(at At) Statement {
	p.nonstandard(at, "DESCRIBE")
	p.advance()
	s := &Describe{statement: statement{at}}
	side := p.acceptAny("input", "output")
	s.Prepared, s.Into = p.prepared(), p.areas()
	if p.accept("using") {
		s.Into = p.sides(side)
	}
	if side == "input" && s.Into.Input == "" {
		s.Into = Areas{Input: s.Into.Output}
	}
	s.Input = side == "input" || s.Into.Input != ""
	s.Output = !s.Input || s.Into.Output != ""
	return s
}

// sides parses the area of one side, which is the output unless it is "input",
// and then that of the other if there is one.
func (p *preparedParser) sides(first string) (areas Areas) {
	own, other, otherSide := &areas.Output, &areas.Input, "input"
	if first == "input" {
		own, other, otherSide = other, own, "output"
	}
	*own = p.area()
	if p.accept(otherSide) {
		p.expectAny("using", "into")
		*other = p.area()
	}
	return areas
}

func (p *preparedParser) deallocate(at At) Statement {
	p.nonstandard(at, "DEALLOCATE")
	p.advance()
	p.accept("prepare")
	s := &Deallocate{statement: statement{at}}
	if p.accept("all") {
		return s
	}
	s.Prepared = p.preparedOrModule()
	if s.Prepared.Version != nil {
		p.fail(s.Prepared.Version.At, "DEALLOCATE PREPARE takes no VERSION")
	}
	return s
}
