package syntax

import (
	"math"
	"slices"
)

// procedureParser parses procedures and access modules.
type procedureParser struct {
	*reader
	arguments    *argumentParser
	columns      *columnParser
	names        *nameParser
	storage      *storageParser
	transactions *transactionParser
}

// atProcedure tells [TABLE] PROCEDURE from a table with that name.
func (p *procedureParser) atProcedure() bool {
	l := p.look()
	if !l.skipAny("table") {
		return l.is("procedure")
	}
	return l.skipAny("procedure") && p.isName(l.token) && !l.skipAny("add", "rename")
}

func (p *procedureParser) procedure(at At, alter bool) Statement {
	s := &Procedure{definition: definition{at}, Alter: alter, ManyRows: p.accept("table")}
	p.expect("procedure")
	s.Name = p.names.name()
	parameter := func() *ColumnDef { return p.columns.column(false) }
	add := alter && p.accept("add")
	if p.at("(") || !alter {
		s.Parameters = enclosed(p.reader, parameter)
	} else if add {
		s.Parameters = []*ColumnDef{parameter()}
	}
	if p.accept("external", "name") {
		s.External = p.arguments.optionValue()
	} else if !alter {
		p.unexpected("EXTERNAL NAME")
	}
	return p.storage.withKeptClauses(s, Object{Kind: ProcedureObject, Name: s.Name})
}

// createKey keeps the key of a procedure, which only guides the original's optimizer.
func (p *procedureParser) createKey(at At) Statement {
	p.acceptAny("unique", "primary")
	p.expect("key")
	o := Object{Kind: KeyObject, Part: p.names.ident()}
	p.expect("on")
	o.Name = p.names.name()
	enclosed(p.reader, p.names.ident)
	p.storage.keptClauses(o)
	p.ignored = nil
	return &Annotate{definition{at}, o, "KEY", p.ignore(at)}
}

func (p *procedureParser) accessModuleName() Object {
	p.expect("access", "module")
	o := Object{Kind: AccessModuleObject, Name: p.names.name()}
	if p.accept("version") {
		o.Version = p.integer("the version", 1, math.MaxInt16)
	}
	return o
}

func (p *procedureParser) accessModule(at At, alter bool) Statement {
	s := &AccessModule{definition: definition{at}, Alter: alter, Object: p.accessModuleName()}
	modules := func() []Ident {
		return list(p.reader, func() Ident { return Ident{p.here(), p.arguments.specifier().Text} })
	}
	if !alter {
		p.expect("from")
		s.Add = modules()
	}
	for !p.atEnd() {
		start := p.here()
		if modes, found := p.transactions.singleMode(); found {
			s.Access = modes
			continue
		}
		switch word := p.expectAny("add", "drop", "replace", "map", "auto", "validate", "default", "ready"); word {
		case "add":
			s.Add = modules()
		case "drop":
			s.Drop = modules()
		case "replace": // the latest statements are always the ones that run
			if p.acceptAny("all", "changed") == "" {
				s.Add = modules()
				s.Drop = s.Add
			}
		case "map":
			if !p.accept("null", "to") {
				p.unsupported(start, "MAP of a named schema", "MAP NULL TO gives the schema of unqualified names")
			}
			s.DefaultSchema = p.names.ident()
		case "default":
			p.expect("isolation")
		default: // statements are checked now, and planned again when they need it
			for !p.atEnd() && !slices.Contains([]string{"auto", "validate", "default", "ready", "read"}, p.tok.text) {
				p.advance()
			}
			p.ignore(start)
		}
	}
	return s
}
