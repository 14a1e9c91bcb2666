package syntax

import (
	"math"
	"strings"
)

// sessionParser parses the statements about settings and connections.
type sessionParser struct {
	*reader
	arguments    *argumentParser
	names        *nameParser
	transactions *transactionParser
	users        *userParser
}

func (p *sessionParser) set(at At) Statement {
	p.advance()
	if p.accept("connection") {
		p.nonstandard(at, "SET CONNECTION")
		return &SetConnection{statement{at}, p.arguments.specifierOrDefault()}
	}
	if p.grammar.Additions && p.accept("access", "module") {
		return &Set{statement: statement{at}, Name: "access_module", Values: []string{p.names.name().String()}}
	}
	if p.grammar.Additions && p.accept("constraints") {
		return p.setConstraints(at)
	}
	if p.atSessionOptions() {
		return p.sessionOptions(at)
	}
	if p.at("local", "transaction") || p.at("session", "transaction") {
		p.advance()
	}
	if session := p.accept("session", "characteristics", "as"); session || p.at("transaction") {
		return p.setTransaction(at, session)
	}
	s := &Set{statement: statement{at}, Local: p.accept("local")}
	if !p.at("session", "authorization") {
		p.accept("session")
	}
	s.Name = p.setting()
	p.acceptAny("to", "=")
	switch {
	case s.Name == "timezone" && p.accept("interval"):
		s.Values = []string{"interval " + p.arguments.optionValue()}
		if p.accept("hour") && !p.accept("to", "minute") {
			s.Values[0] += " hours"
		}
	case !p.accept("default"):
		s.Values = list(p.reader, p.arguments.optionValue)
	}
	return s
}

func (p *sessionParser) setTransaction(at At, session bool) Statement {
	p.expect("transaction")
	start := p.here()
	if !session && p.accept("snapshot") {
		return &SetTransaction{statement: statement{at}, Snapshot: new(p.text("the name of a snapshot"))}
	}
	s := &SetTransaction{statement: statement{at}, Session: session, Modes: p.transactions.transactionModes()}
	if p.here() == start && p.grammar.Tasks && p.atEnd() {
		p.ignore(at)
	} else if p.here() == start {
		p.unexpected("ISOLATION LEVEL, READ ONLY or READ WRITE")
	}
	return s
}

func (p *sessionParser) setConstraints(at At) Statement {
	s := &SetConstraints{statement: statement{at}}
	if !p.accept("all") {
		s.Names = list(p.reader, p.names.name)
	}
	s.Deferred = p.expectAny("deferred", "immediate") == "deferred"
	return s
}

// atSessionOptions reports whether SESSION comes next with the options of IDMS.
func (p *sessionParser) atSessionOptions() bool {
	l := p.look()
	if !p.grammar.Additions || !l.skipAny("session") {
		return false
	}
	first, second := l.skip(), l.skip()
	if first.is("current") && second.is("schema") {
		return l.is("null") || p.isName(l.token) && !l.is("to")
	}
	return first.is("cursor") && second.is("stability") || first.is("transient") && second.is("read") ||
		first.is("read") && (second.is("only") || second.is("write")) || first.is("check") && second.is("syntax")
}

func (p *sessionParser) sessionOptions(at At) Statement {
	p.expect("session")
	var all []Statement
	for ; !p.atEnd(); p.accept(",") {
		switch modes, found := p.transactions.singleMode(); {
		case found:
			all = append(all, &SetTransaction{statement: statement{at}, Session: true, Modes: modes})
		case p.accept("current", "schema", "null"):
			all = append(all, &Set{statement: statement{at}, Name: "schema"})
		case p.accept("current", "schema"):
			all = append(all, &Set{statement: statement{at}, Name: "schema", Values: []string{p.names.ident().Name}})
		case p.accept("check", "syntax"):
			standard := p.expectAny("sql89", "fips", "extended")
			all = append(all, &Set{statement: statement{at}, Name: "check_syntax", Values: []string{standard}})
		default:
			p.unexpected("an option of the session")
		}
	}
	return sequence(at, all...)
}

// setting parses the name of a setting.
func (p *sessionParser) setting() string {
	switch {
	case p.accept("time", "zone"):
		return "timezone"
	case p.accept("names"):
		return "client_encoding"
	case p.accept("current", "schema"):
		return "schema"
	case p.accept("session", "authorization"):
		return "session_authorization"
	case p.accept("transaction", "isolation", "level"):
		return "transaction_isolation"
	}
	name := p.names.label().Name
	if p.accept(".") {
		name += "." + p.names.label().Name
	}
	return strings.ToLower(name)
}

func (p *sessionParser) reset(at At) Statement {
	p.advance()
	return &Set{statement: statement{at}, Name: p.setting(), Reset: true}
}

func (p *sessionParser) discard(at At) Statement {
	p.advance()
	what := p.expectAny("all", "plans", "sequences", "temp", "temporary")
	if what == "all" {
		return &Set{statement: statement{at}, Name: "all", Discard: true}
	}
	return &SessionControl{statement{at}, "discard " + strings.TrimSuffix(what, "orary")}
}

func (p *sessionParser) unlisten(at At) Statement {
	p.advance()
	if !p.accept("*") {
		p.names.ident()
	}
	return &SessionControl{statement{at}, "unlisten"}
}

func (p *sessionParser) show(at At) Statement {
	p.advance()
	if p.grammar.CatalogShows {
		if q := p.catalogShow(); q != nil {
			return q
		}
	}
	return &Show{statement{at}, p.setting()}
}

func (p *sessionParser) connect(at At) Statement {
	p.nonstandard(at, "CONNECT")
	p.advance()
	if p.grammar.Additions && p.peek().is("identified") {
		return p.identifiedConnect(at)
	}
	s := &Connect{statement: statement{at}}
	if p.accept("to") {
		s.Server = p.arguments.specifierOrDefault()
	}
	if p.grammar.Tasks && s.Server != nil && p.atEnd() {
		p.ignored = append(p.ignored, "the name of the dictionary") // every dictionary is this store
		return &SessionControl{statement{at}, "release"}
	}
	if p.accept("as") {
		s.Name = p.arguments.specifier()
	}
	if p.accept("user") {
		s.User = p.arguments.specifier()
	}
	if p.accept("password") {
		word := p.tok.kind == tokWord
		s.Password = p.arguments.specifier()
		if word {
			s.Password.Text = p.source(s.Password.At)
		}
	}
	return s
}

func (p *sessionParser) identifiedConnect(at At) Statement {
	s := &Connect{statement: statement{at}, User: p.arguments.specifier()}
	p.expect("identified", "by")
	if p.tok.kind == tokVariable || p.tok.kind == tokMarker {
		s.Password = p.arguments.specifier()
	} else {
		s.Password = &Specifier{At: p.here(), Text: p.users.wordPassword()}
	}
	all := []Statement{s}
	for {
		switch start := p.here(); {
		case p.accept("sqlmode", "sql", "-", "db"):
			all = append(all, &Set{statement: s.statement, Name: "sqlmode", Values: []string{"ADABAS_D"}})
		case p.accept("lock"):
			isolation := ReadCommitted
			if p.expectAny("explicit", "normal", "implicit") == "implicit" {
				isolation = Serializable
			}
			all = append(all, &SetTransaction{statement: s.statement, Session: true, Modes: TransactionModes{Isolation: isolation}})
		case p.accept("sqlmode"):
			mode := map[string]string{"adabas": "ADABAS_D", "ansi": "ANSI"}[p.arguments.optionValue()]
			if mode == "" {
				p.unsupported(start, p.source(start), "the modes of CONNECT are ADABAS and ANSI")
			}
			all = append(all, &Set{statement: s.statement, Name: "sqlmode", Values: []string{mode}})
		case p.accept("isolation", "level"):
			modes := TransactionModes{Isolation: p.transactions.isolationNumber()}
			all = append(all, &SetTransaction{statement: s.statement, Session: true, Modes: modes})
		case p.acceptAny("timeout", "cachelimit") != "":
			p.integer("the limit", 0, math.MaxInt32)
			p.ignore(start)
		case p.accept("termchar", "set"):
			p.names.label()
			p.ignore(start)
		default:
			return sequence(at, all...)
		}
	}
}

func (p *sessionParser) disconnect(at At) Statement {
	p.nonstandard(at, "DISCONNECT")
	p.advance()
	word := p.acceptAny("all", "default", "current")
	s := &Disconnect{statement: statement{at}, All: word == "all", Default: word == "default"}
	if word == "" && !p.atEnd() {
		s.Name = p.arguments.specifier()
	}
	return s
}

func (p *sessionParser) suspendOrResume(at At) Statement {
	verb := p.advance().text
	p.expect("session")
	p.ignore(at)
	return &SessionControl{statement{at}, verb}
}
