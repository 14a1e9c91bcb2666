package syntax

import (
	"math"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// utilityParser parses EXPLAIN, COPY and the statements that look after a store.
type utilityParser struct {
	*reader
	arguments  *argumentParser
	changes    *changeParser
	names      *nameParser
	procedures *procedureParser
	queries    *queryParser
	results    *resultParser
}

func (p *utilityParser) explain(at At) Statement {
	p.advance()
	s := &Explain{statement: statement{at}}
	if p.grammar.ResultTables {
		s.Table = "show"
	}
	switch next := p.peek(); {
	case p.grammar.Additions && p.at("access", "module"):
		s.AccessModule = p.procedures.accessModuleName()
		if p.accept("module") {
			s.Modules = list(p.reader, p.procedures.module)
		}
		return p.explainInto(s)
	case p.grammar.Additions && p.accept("statement"):
		p.quotedStatement(s)
		return p.explainInto(s)
	case p.acceptAny("analyze", "analyse") != "":
		s.Analyze = true
	case p.grammar.ResultTables && p.at("(") && p.isName(next) && !next.is("analyze"):
		p.advance()
		s.Table = p.names.ident().Name
		p.expect(")")
	}
	if p.at("(") && slices.ContainsFunc(explainOptions, p.peek().is) {
		p.elements(func() { p.explainOption(s) })
	}
	if p.grammar.ResultTables && p.accept("declare") {
		p.arguments.specifier()
		p.expect("cursor", "for")
	}
	if p.grammar.ResultTables && p.at("select") && p.results.atNamedSelect() {
		_, s.Statement = p.results.namedQuery(p.here())
		return s
	}
	s.Statement = p.changes.dataStatement(p.here())
	return s
}

var explainOptions = []string{"analyze", "analyse", "format", "verbose", "costs", "settings", "buffers", "wal", "timing", "summary"}

func (p *utilityParser) explainOption(s *Explain) {
	if !slices.ContainsFunc(explainOptions, p.tok.is) {
		p.unexpected("an option of EXPLAIN")
	}
	option := p.arguments.option()
	value := strings.ToLower(strings.Join(option.Values, " "))
	on := value == "" || value == "true" || value == "on" || value == "1"
	switch {
	case option.Name == "format" && value != "text":
		p.unsupported(option.At, "this FORMAT of EXPLAIN", "a plan comes only as TEXT")
	case option.Name == "analyze" || option.Name == "analyse":
		s.Analyze = on
	case on:
		p.ignore(option.At)
	}
}

// quotedStatement parses what follows EXPLAIN STATEMENT.
func (p *utilityParser) quotedStatement(s *Explain) {
	start := p.here()
	text := p.text("a statement")
	first := lookahead{rest: lexer{text: text}}
	first.skip()
	for first.skipAny(";") {
	}
	if first.is("explain") {
		p.fail(start, "EXPLAIN cannot explain another")
	}
	inner, err := Parse(text, p.dialect)
	if err != nil {
		p.raise(start, sqlerr.From(err))
	}
	if inner.Statement == nil {
		p.fail(start, "the text has no statement to explain")
	}
	s.Statement, s.Params = inner.Statement, len(inner.Params)
	if p.accept("statement", "number") {
		s.Number = p.integer("the statement's number", 0, math.MaxInt32)
	}
}

// explainInto parses the table and the area that may end an EXPLAIN.
func (p *utilityParser) explainInto(s *Explain) Statement {
	if p.accept("into", "table") {
		s.Into = p.names.name()
	}
	if start := p.here(); p.accept("in") {
		p.names.name()
		p.ignore(start)
	}
	return s
}

func (p *utilityParser) copy(at At) Statement {
	p.advance()
	s := &Copy{statement: statement{at}}
	if p.accept("(") {
		s.Query = p.queries.closeQuery(p.queries.query())
		p.expect("to")
	} else {
		s.Table, s.Columns = p.names.name(), p.names.optionalColumns()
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
	p.accept("with")
	if p.at("(") {
		s.Options = p.arguments.options()
		return s
	}
	for p.tok.kind == tokWord {
		s.Options = append(s.Options, p.oldCopyOption())
		p.checkListLength(len(s.Options))
	}
	return s
}

func (p *utilityParser) oldCopyOption() Option {
	o := Option{At: p.here()}
	if p.accept("force") {
		return p.oldForceOption(o)
	}
	o.Name = p.expectAny("binary", "csv", "header", "freeze", "delimiter", "null", "quote", "escape", "encoding")
	switch o.Name {
	case "binary", "csv":
		o.Name, o.Values = "format", []string{o.Name}
	case "header", "freeze":
	default:
		p.accept("as")
		o.Values = []string{p.text("a value")}
	}
	return o
}

func (p *utilityParser) oldForceOption(o Option) Option {
	o.Name = "force_"
	if p.accept("not") {
		o.Name += "not_"
	}
	o.Name += p.expectAny("quote", "null")
	o.Values = []string{"*"}
	if !p.accept("*") {
		o.Values = Names(list(p.reader, p.names.ident))
	}
	return o
}

func (p *utilityParser) backup(at At) Statement {
	p.expect("backup", "to")
	return &Backup{statement{at}, p.text("the name of a file")}
}

func (p *utilityParser) maintenance(at At) Statement {
	s := &Maintenance{statement: statement{at}, Command: strings.ToUpper(p.advance().text)}
	for p.acceptAny("full", "freeze", "verbose", "analyze") != "" {
	}
	if p.isName(p.tok) {
		s.Tables = list(p.reader, p.names.name)
	}
	return s
}

// atUpdateStatistics tells UPDATE STATISTICS from the UPDATE of a table with that name.
func (p *utilityParser) atUpdateStatistics() bool {
	l := p.look()
	l.skip()
	if !p.grammar.Additions || !l.skipAny("statistics", "stat") || l.skipAny("set", "(", ".", "as", "values") {
		return false
	}
	l.skip()
	return !l.is("set")
}

// updateStatistics commits, as the original does. The planner needs no statistics.
func (p *utilityParser) updateStatistics(at At) Statement {
	p.advance()
	p.advance()
	s := &Maintenance{statement: statement{at}, Command: "UPDATE STATISTICS"}
	switch {
	case p.at("column", "("):
		p.advance()
		s.Columns = p.names.optionalColumns()
		p.expect("for")
		s.Tables = []Name{p.names.name()}
	case p.accept("column"):
		column := p.names.tablePart(ColumnObject, p.names.name())
		s.Tables, s.Columns = []Name{column.Name}, []Ident{column.Part}
	case !p.accept("*"):
		name := unqualified(p.names.label())
		if p.accept(".") && !p.at("*") {
			name = Name{name.At, name.Name, p.names.label().Name}
		}
		if !p.accept("*") {
			s.Tables = []Name{name}
		}
	}
	return s
}

func (p *utilityParser) existsTable(at At) Statement {
	p.expect("exists", "table")
	return &ExistsTable{statement{at}, p.names.name()}
}

func (p *utilityParser) monitor(at At) Statement {
	p.advance()
	return &SessionControl{statement{at}, "monitor " + p.expectAny("on", "off")}
}
