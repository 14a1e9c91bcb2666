package syntax

import (
	"cmp"
	"math"
)

// cursorParser parses the statements about cursors.
type cursorParser struct {
	*reader
	arguments *argumentParser
	changes   *changeParser
	dynamic   *preparedParser
	operators *operatorParser
	queries   *queryParser
}

func (p *cursorParser) declare(at At) Statement {
	p.advance()
	s := &DeclareCursor{statement: statement{at}, Cursor: p.arguments.specifier()}
	p.defining = true
	p.noteLength(Ident{s.Cursor.At, s.Cursor.Text}, p.dialect.Lengths.Cursor)
	p.defining = false
	if p.grammar.Tasks && p.accept("external") {
		p.expect("cursor")
		p.ignore(at)
		return sequence(at) // a session's cursors are known to all its statements
	}
	s.Binary = p.accept("binary")
	for p.accept("insensitive") || p.accept("no", "scroll") {
	}
	s.Scroll = p.acceptAny("global", "scroll") == "scroll"
	p.expect("cursor")
	s.Hold = !p.accept("without", "hold") && p.accept("with", "hold")
	p.expect("for")
	if p.queries.atQuery() || p.at("(") {
		s.Query = p.queries.query()
	} else {
		s.Prepared = p.dynamic.prepared()
	}
	if p.grammar.ResultTables {
		s.Scroll, s.Hold, s.Table = true, true, s.Query != nil
	}
	return s
}

func (p *cursorParser) allocate(at At) Statement {
	p.advance()
	p.acceptAny("local", "global")
	s := &DeclareCursor{statement: statement{at}, Cursor: p.arguments.specifier()}
	p.expect("cursor", "for")
	p.acceptAny("local", "global")
	s.Prepared = p.dynamic.prepared()
	return s
}

func (p *cursorParser) open(at At) Statement {
	p.advance()
	s := &Open{statement: statement{at}, Cursor: p.arguments.extendedName()}
	if p.accept("cursor", "for") {
		s.Prepared = p.dynamic.prepared()
	}
	s.Using = p.dynamic.using()
	return s
}

func (p *cursorParser) fetch(at At) Statement {
	s := &Fetch{statement: statement{at}, Move: p.advance().is("move"), Count: 1}
	if p.operandFollows() || p.peek().is("from") || p.grammar.ResultTables {
		p.fetchDirection(s)
	}
	p.acceptAny("from", "in")
	s.Cursor = p.cursorName()
	p.fetchTargets(s)
	if !s.Move {
		s.Bulk = p.changes.bulk()
	}
	return s
}

func (p *cursorParser) fetchTargets(s *Fetch) {
	switch start := p.here(); p.acceptAny("into", "using") {
	case "":
		p.nonstandard(s.At, "FETCH without INTO")
		return
	case "using":
		p.nonstandard(start, "USING")
	}
	if p.dynamic.acceptDescriptor() {
		s.Descriptor = p.dynamic.area()
	} else {
		s.Into = list(p.reader, p.arguments.hostVariable)
		p.refuseBuffer()
	}
}

func (p *cursorParser) fetchDirection(s *Fetch) {
	if next := p.peek(); !p.grammar.ResultTables && (next.is("into") || next.is("using") || next.is("bulk")) {
		return // the word at hand is the cursor's name
	}
	if p.scroll(s) {
		return
	}
	p.acceptAny("next", "forward")
	if p.accept("all") {
		s.Count = FetchAll
	} else if p.tok.kind == tokNumber {
		s.Count = p.integer("the number of rows", 1, math.MaxInt32)
	}
}

// scroll parses a direction other than forward.
func (p *cursorParser) scroll(s *Fetch) bool {
	number := func(text string) Expr { return &Literal{expression{p.here()}, NumberLiteral, text} }
	switch word := p.acceptAny("first", "last", "prior", "prev", "backward", "same", "absolute", "relative", "pos"); word {
	case "":
		return false
	case "absolute", "pos", "relative":
		p.objectIf(word == "pos" && p.at("(") && (p.peek().is("-") || p.peek().text == "0"), p.here(), "a position below 1")
		s.Absolute, s.Position = word != "relative", p.operators.prefixed()
	default:
		s.Absolute, s.Position = word == "first" || word == "last", number(cmp.Or(map[string]string{"first": "1", "same": "0"}[word], "-1"))
	}
	return true
}

func (p *cursorParser) cursorName() *Specifier {
	if p.grammar.ResultTables && (p.atEnd() || p.at("into")) {
		return &Specifier{At: p.here()}
	}
	return p.arguments.extendedName()
}

func (p *cursorParser) close(at At) Statement {
	s := &Close{statement: statement{at}}
	p.advance()
	if !p.accept("all") {
		s.Cursor = p.cursorName()
	}
	return s
}
