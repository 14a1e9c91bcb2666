package syntax

import (
	"math"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// addIDMSStatements adds to queries and sessions what conflicts with nothing.
func addIDMSStatements(g *grammar) {
	g.clauseStarts = append(g.clauseStarts, func(p *parser) bool {
		return p.at("optimize", "for") || p.at("preserve") && p.isName(p.peek()) && !aliasStops[p.peek().text]
	})
	g.afterWhere = func(p *parser, s *Select) {
		if p.accept("preserve") {
			s.Preserve = p.name()
		}
	}
	g.queryTails = append(g.queryTails, func(p *parser, _ *Query) bool {
		if !p.accept("optimize", "for") {
			return false
		}
		p.integer("the number of rows", 0, math.MaxInt32) // results stream, whatever is wanted of them
		return p.expectAny("rows", "row") != ""
	})
	g.statements["call"] = (*parser).callProcedure
	g.statements["allocate"] = func(p *parser, at At) Statement {
		p.advance()
		p.acceptAny("local", "global")
		s := &DeclareCursor{statement: statement{at}, Cursor: p.specifier()}
		p.expect("cursor", "for")
		p.acceptAny("local", "global")
		s.Prepared = p.prepared()
		return s
	}
	for _, word := range []string{"suspend", "resume"} {
		g.statements[word] = func(p *parser, at At) Statement {
			p.expect(word, "session")
			return &SessionControl{statement{at}, word}
		}
	}
	for _, word := range []string{"display", "dis", "disp", "punch", "pun"} {
		g.statements[word] = (*parser).display
	}
	after(g.statements, "commit", func(p *parser, s Statement) Statement {
		if p.accept("continue") {
			s.(*Commit).KeepingAll = true
		}
		return s
	})
	after(g.statements, "fetch", func(p *parser, s Statement) Statement {
		s.(*Fetch).Bulk = p.bulk()
		return s
	})
	before(g.statements, "insert", (*parser).bulkInsert)
	before(g.statements, "set", (*parser).setSession)
	before(g.statements, "explain", (*parser).explainText)
}

// asIDMSStatements gives queries and sessions the meanings that conflict with ours.
func asIDMSStatements(g *grammar) {
	g.bareIn = true
	for _, op := range []string{"+", "-"} {
		g.infixes[op] = infixRule{levelAdd, (*parser).sumOrDuration}
	}
	g.primaries["current"] = func(p *parser) Expr {
		function := map[string]string{
			"date": "current_date", "time": "current_time", "timestamp": "current_timestamp", "timezone": "current_timezone",
			"database": "current_database", "schema": "current_schema", "sqlid": "current_schema",
		}[p.peek().text]
		if function == "" {
			return nil
		}
		defer p.advance()
		return call(At(p.advance().start+1), function)
	}
	g.primaries["group"] = func(p *parser) Expr { return call(At(p.advance().start+1), "usergroup") }
	for _, word := range []string{"table", "unique", "constraint"} { // columns of the SYSTEM tables
		g.primaries[word] = func(p *parser) Expr { return &ColumnRef{expression: expression{p.here()}, Name: p.advance().text} }
	}
	before(g.statements, "release", func(p *parser, at At) Statement {
		if p.advance(); !p.atEnd() {
			return nil
		}
		return &SessionControl{statement{at}, "release"}
	})
	before(g.statements, "connect", func(p *parser, at At) Statement {
		if !p.accept("connect", "to") || p.at("default") {
			return nil
		}
		if p.specifier(); !p.atEnd() { // every dictionary is this store
			return nil
		}
		return &SessionControl{statement{at}, "release"}
	})
	before(g.statements, "declare", func(p *parser, at At) Statement {
		if p.advance(); !p.peek().is("external") {
			return nil
		}
		p.specifier()
		p.expect("external", "cursor")
		return sequence(at) // a session's cursors are known to all its statements
	})
	for _, word := range []string{"commit", "rollback", "finish"} {
		before(g.statements, word, (*parser).taskStatement)
	}
	g.creates["temporary"] = temporaryRule(true)
}

func (p *parser) sumOrDuration(left Expr) Expr {
	at := p.here()
	e := &Binary{expression{at}, p.advance().text, left, p.above(levelAdd)}
	unit := strings.TrimSuffix(p.tok.text, "s")
	if p.tok.kind != tokWord || !durationUnits[unit] {
		return e
	}
	if p.advance(); e.Op == "-" {
		e.Right = &Unary{e.expression, "-", e.Right}
	}
	return call(at, "+@", left, e.Right, textLiteral(at, unit))
}

var durationUnits = dialect.NewWords("year month day hour minute second microsecond")

func (p *parser) taskStatement(at At) Statement {
	verb := p.advance().text
	if !p.accept("task") {
		return nil
	}
	var end Statement = &Commit{statement{at}, verb == "commit" && !p.accept("all")}
	if verb == "rollback" {
		end = &Rollback{statement: statement{at}}
	}
	if verb == "commit" || verb == "rollback" && p.accept("continue") {
		return end
	}
	return sequence(at, end, &SessionControl{statement{at}, "release"})
}

func (p *parser) callProcedure(at At) Statement {
	p.advance()
	name := p.name()
	invocation := &Call{expression: expression{at}, Name: name}
	if p.at("(") {
		invocation = p.call(name)
	}
	q := selectFrom(name, nil, new(Star))
	q.Body.(*Select).From = []TableExpr{&TableFunction{At: name.At, Call: invocation, Procedure: true}}
	return q
}

func (p *parser) bulk() *Bulk {
	b := &Bulk{At: p.here()}
	if !p.accept("bulk") {
		return nil
	}
	if b.Array = p.variable(); p.accept("start") {
		b.Start = p.primary()
	}
	if p.accept("rows") {
		b.Rows = p.primary()
	}
	return b
}

func (p *parser) bulkInsert(at At) Statement {
	if !p.accept("insert", "into") {
		return nil
	}
	s := &Insert{statement: statement{at}, Table: &Table{Name: p.name()}}
	if p.at("(") && !p.atEnclosedQuery() {
		s.Columns = enclosed(p, p.targetColumn)
	}
	if s.Bulk = p.bulk(); s.Bulk == nil {
		return nil
	}
	return s
}

// idmsModes parses an isolation or an access mode.
func (p *parser) idmsModes() (modes TransactionModes, found bool) {
	switch {
	case p.accept("cursor", "stability"):
		return TransactionModes{Isolation: ReadCommitted}, true
	case p.accept("transient", "read"):
		return TransactionModes{Isolation: ReadCommitted, ReadOnly: true}, true
	case p.accept("read", "only"):
		return TransactionModes{ReadOnly: true}, true
	}
	return TransactionModes{ReadWrite: true}, p.accept("read", "write")
}

func (p *parser) setSession(at At) Statement {
	p.advance()
	set := func(name string, values ...string) *Set {
		return &Set{statement: statement{at}, Name: name, Values: values}
	}
	if p.accept("access", "module") {
		return set("access_module", strings.TrimPrefix(p.name().String(), "."))
	}
	scope := p.acceptAny("session", "transaction")
	var all []Statement
	for scope != "" {
		if modes, found := p.idmsModes(); found {
			all = append(all, &SetTransaction{statement{at}, scope == "session", modes})
		} else if scope == "session" && p.accept("current", "schema", "null") {
			all = append(all, set("schema"))
		} else if scope == "session" && p.accept("current", "schema") {
			all = append(all, set("schema", p.ident().Name))
		} else if scope == "session" && p.accept("check", "syntax") {
			if !p.accept("extended") {
				p.unsupported(p.here(), "checking for SQL89 or FIPS", "SET SQLMODE ANSI refuses extensions")
			}
			all = append(all, sequence(at))
		} else {
			break
		}
		p.accept(",")
	}
	if all == nil || !p.atEnd() {
		return nil
	}
	return sequence(at, all...)
}

func (p *parser) explainText(at At) Statement {
	if p.advance(); p.at("access", "module") {
		p.unsupported(at, "EXPLAIN of an access module", "explain its statements one by one")
	} else if !p.accept("statement") {
		return nil
	}
	start := p.here()
	inner, err := Parse(p.text("a statement"), p.dialect)
	if err != nil {
		p.raise(start, sqlerr.From(err))
	}
	if p.accept("statement", "number") {
		p.integer("the statement's number", 0, math.MaxInt32)
	}
	if p.at("into") || inner.Params != nil || inner.Statement == nil {
		p.unsupported(at, "EXPLAIN with INTO TABLE or with parameters", "the plan is the statement's result")
	}
	return &Explain{statement: statement{at}, Statement: inner.Statement}
}

// abbreviated takes one of some words, or its first three letters or more.
func (p *parser) abbreviated(words ...string) string {
	for _, word := range words {
		if p.tok.kind == tokWord && len(p.tok.text) >= min(3, len(word)) && strings.HasPrefix(word, p.tok.text) {
			p.advance()
			return word
		}
	}
	return ""
}

func (p *parser) display(at At) Statement {
	p.advance()
	s := &Display{statement: statement{at}}
	listing := p.acceptAny("all", "first", "last")
	if listing != "" && listing != "all" {
		if s.Limit = 1; p.tok.kind == tokNumber {
			s.Limit = p.integer("the number of objects", 1, math.MaxInt32)
		}
		if listing == "last" {
			s.Limit = -s.Limit
		}
	}
	s.Kind = p.displayedKind()
	switch {
	case listing != "" && p.accept("where"):
		s.Where = p.nameFilter()
	case listing != "":
	case s.Kind == CalcObject:
		p.expect("on")
		s.Table = p.name()
		s.Name = Name{At: at, Name: CalcName(s.Table.Name)}
	default:
		if s.Name = p.name(); p.accept("on") {
			s.Table = p.name()
		}
	}
	for p.displayOption(s) {
	}
	return s
}

func (p *parser) displayedKind() ObjectKind {
	word := p.abbreviated("tables", "views", "indexes", "constraints", "schemas", "procedures", "calc", "keys", "access")
	switch {
	case word == "":
		p.unexpected("a kind of object")
	case word == "calc":
		p.abbreviated("keys")
	case word == "access" && p.abbreviated("modules") != "":
		return AccessModuleObject
	case word == "tables" && (p.at("procedure") || p.at("procedures")):
		word = p.advance().text
	case word == "indexes":
		return IndexObject
	}
	return ObjectKind(strings.ToUpper(strings.TrimSuffix(word, "s")))
}

func (p *parser) displayOption(s *Display) bool {
	switch at, word := p.here(), p.abbreviated("as", "verb", "like", "also", "with", "without", "full"); word {
	case "as":
		form := p.abbreviated("syntax", "comments")
		if s.Syntax = form == "syntax"; form == "" {
			p.unexpected("SYNTAX or COMMENTS")
		}
	case "verb":
		verb := p.abbreviated("create", "drop")
		if s.Drop = verb == "drop"; verb == "" {
			p.unsupported(at, "this VERB", "the verbs are CREATE and DROP")
		}
	case "like":
		p.unsupported(at, "LIKE RECORD", "inverta describe prints a record's layout")
	case "full":
		s.Parts = Parts{true, true, true, true}
	case "with", "without":
		for part := "-"; part != ""; {
			part = p.abbreviated("all", "none", "details", "history", "columns", "calc", "keys", "indexes", "constraints", "views", "tables")
			for name, shown := range map[string]*bool{"calc": &s.Parts.Calc, "indexes": &s.Parts.Indexes, "constraints": &s.Parts.Constraints, "views": &s.Parts.Views} {
				if part == name || part == "all" || part == "none" {
					*shown = word == "with" && part != "none"
				}
			}
		}
	case "":
		return false
	}
	return true
}
