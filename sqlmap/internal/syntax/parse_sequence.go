package syntax

import (
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// sequenceParser parses sequences and identity columns.
type sequenceParser struct {
	*reader
	names *nameParser
	types *typeParser
}

func (p *sequenceParser) createSequence(at At) Statement {
	p.expect("sequence")
	return &DefineSequence{definition: definition{at}, Conditional: p.ifNotExists(), Name: p.names.name(), Options: p.options()}
}

// alterSequence parses what follows the name.
func (p *sequenceParser) alterSequence(at At, ifExists bool, name Name) Statement {
	if p.atEnd() {
		p.unexpected("an option of the sequence")
	}
	return &DefineSequence{definition: definition{at}, Alter: true, Conditional: ifExists, Name: name, Options: p.options()}
}

func (p *sequenceParser) options() SequenceOptions {
	o := SequenceOptions{At: p.here()}
	for p.option(&o) {
	}
	return o
}

// option parses one clause, and reports whether there was one.
func (p *sequenceParser) option(o *SequenceOptions) bool {
	switch at := p.here(); {
	case p.accept("as"):
		setOnce(p.reader, at, &o.Type, p.types.columnType())
	case p.accept("increment"):
		p.accept("by")
		setOnce(p.reader, at, &o.Increment, p.number())
	case p.accept("start"):
		p.accept("with")
		setOnce(p.reader, at, &o.Start, p.number())
	case p.accept("restart"):
		var restart OptionalNumber
		if p.accept("with") || p.tok.kind == tokNumber || p.at("-") {
			restart = OptionalNumber{true, p.number()}
		}
		setOnce(p.reader, at, &o.Restart, restart)
	case p.accept("cache"):
		setOnce(p.reader, at, &o.Cache, p.number())
	case p.accept("minvalue"):
		setOnce(p.reader, at, &o.Min, OptionalNumber{true, p.number()})
	case p.accept("maxvalue"):
		setOnce(p.reader, at, &o.Max, OptionalNumber{true, p.number()})
	case p.accept("no", "minvalue"):
		setOnce(p.reader, at, &o.Min, OptionalNumber{})
	case p.accept("no", "maxvalue"):
		setOnce(p.reader, at, &o.Max, OptionalNumber{})
	case p.accept("cycle"):
		setOnce(p.reader, at, &o.Cycle, true)
	case p.accept("no", "cycle"):
		setOnce(p.reader, at, &o.Cycle, false)
	case p.accept("owned", "by"):
		setOnce(p.reader, at, &o.OwnedBy, p.owner())
	case p.accept("sequence", "name"):
		setOnce(p.reader, at, &o.Name, p.names.name())
	default:
		return false
	}
	return true
}

func (p *sequenceParser) owner() Object {
	if !p.peek().is(".") && p.accept("none") {
		return Object{}
	}
	return p.names.tablePart(ColumnObject, p.names.name())
}

// setOnce keeps the value of a clause, which must not have been written before.
func setOnce[T any](p *reader, at At, clause **T, value T) {
	if *clause != nil {
		p.fail(at, "this option has been given before")
	}
	*clause = &value
}

func (p *sequenceParser) number() int64 {
	at, sign := p.here(), p.acceptAny("-", "+")
	if p.tok.kind != tokNumber {
		p.unexpected("a whole number")
	}
	text := sign + p.advance().text
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		p.raise(at, sqlerr.New(sqlerr.NumericOutOfRange, "%.40s is not a BIGINT", text))
	}
	return n
}

// identity parses GENERATED ... AS IDENTITY.
func (p *sequenceParser) identity() *Identity {
	at := p.here()
	identity := &Identity{Generation: p.generation(), Options: SequenceOptions{At: at}}
	p.expect("as")
	if p.at("(") {
		p.unsupported(at, "a computed column", "a view computes values")
	}
	p.expect("identity")
	if p.accept("(") {
		identity.Options = p.options()
		p.expect(")")
	}
	return identity
}

func (p *sequenceParser) generation() string {
	p.expect("generated")
	if p.expectAny("always", "by") == "always" {
		return "ALWAYS"
	}
	p.expect("default")
	return "BY DEFAULT"
}

// alterIdentity returns nil if what follows ALTER COLUMN c is not about its identity.
func (p *sequenceParser) alterIdentity(at alteration, column Ident) Alteration {
	s := &AlterIdentity{alteration: at, Column: column}
	switch {
	case p.at("add", "generated"):
		p.advance()
		s.Add, s.Identity = true, p.identity()
	case p.accept("drop", "identity"):
		s.IfExists = p.ifExists()
	case p.atIdentityChange():
		s.Identity = &Identity{Options: SequenceOptions{At: p.here()}}
		for p.atIdentityChange() {
			p.accept("set")
			if p.at("generated") {
				s.Identity.Generation = p.generation()
			} else if !p.option(&s.Identity.Options) {
				p.unexpected("an option of the sequence")
			}
		}
	default:
		return nil
	}
	return s
}

func (p *sequenceParser) atIdentityChange() bool {
	l := p.look()
	return l.is("restart") || l.skipAny("set") && l.skipAny("generated", "increment", "start", "cache", "minvalue", "maxvalue", "cycle", "no")
}

// RespellSequences returns a text with what rename makes of each name that it
// gives to nextval, currval or setval as a string.
func RespellSequences(text string, d *dialect.Dialect, rename func(Name) Name) string {
	var spelt strings.Builder
	var call, opening token
	l, copied := lexer{text: text, mainframe: d.MainframeNames}, 0
	for t := l.next(); t.kind != tokEnd; t = l.next() {
		if t.kind == tokString && opening.is("(") && (call.is("nextval") || call.is("currval") || call.is("setval")) {
			if name, err := ParseObjectName(t.text); err == nil {
				spelt.WriteString(text[copied:t.start] + QuoteString(rename(name).String()))
				copied = t.end
			}
		}
		call, opening = opening, t
	}
	return spelt.String() + text[copied:]
}

// ParseObjectName parses a name that stands in a string, where no word is reserved.
func ParseObjectName(text string) (Name, error) {
	return parse(text, dialect.Inverta, func(p *parser) Name {
		first := p.names.label()
		if p.accept(".") {
			return Name{Schema: first.Name, Name: p.names.label().Name}
		}
		return Name{Name: first.Name}
	})
}
