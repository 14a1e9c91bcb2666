package syntax

import (
	"cmp"
	"math"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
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
	s.Name = p.names.newName()
	add := alter && p.accept("add")
	if p.at("(") || !alter {
		s.Parameters = enclosed(p.reader, p.parameter)
	} else if add {
		s.Parameters = []*ColumnDef{p.parameter()}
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
	key := &ProcedureKey{Kind: strings.ToUpper(p.acceptAny("unique", "primary"))}
	p.expect("key")
	o := Object{Kind: KeyObject, Part: p.names.newIdent()}
	p.expect("on")
	o.Name = p.names.name()
	key.Parameters = enclosed(p.reader, p.names.ident)
	if start := p.here(); p.storage.keptClauses(o) != nil {
		key.Estimates = p.source(start)
	}
	p.ignored = nil
	return &Annotate{definition{at}, o, "KEY", p.ignore(at), key}
}

// parameter parses that of a procedure. Only the procedure can check its values.
func (p *procedureParser) parameter() *ColumnDef {
	c := p.columns.column(false)
	if c.Unsigned && len(c.Constraints) == 1 {
		c.Unsigned, c.Constraints = false, nil
		p.ignored = append(p.ignored, "UNSIGNED for parameter "+c.Name)
	}
	return c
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
	if !alter {
		p.noteLength(Ident{s.Object.Name.At, s.Object.Name.Name}, p.dialect.Lengths.AccessModule)
		p.expect("from")
		s.Add = list(p.reader, p.module)
	} else if p.atEnd() {
		p.ignore(at)
	}
	for !p.atEnd() {
		p.accessModuleClause(s)
	}
	return s
}

func (p *procedureParser) accessModuleClause(s *AccessModule) {
	start := p.here()
	if modes, found := p.transactions.singleMode(); found {
		s.Access.Reading = cmp.Or(modes.Reading, s.Access.Reading)
		if modes.Reading == "" {
			s.Access.ReadOnly, s.Access.ReadWrite = modes.ReadOnly, modes.ReadWrite
		}
		return
	}
	switch p.expectAny("add", "drop", "replace", "map", "auto", "validate", "default", "ready") {
	case "add":
		s.Add = append(s.Add, list(p.reader, p.module)...)
	case "drop":
		s.Drop = append(s.Drop, list(p.reader, p.module)...)
	case "replace": // the latest statements are always the ones that run
		if p.acceptAny("all", "changed") == "" {
			s.Replace = list(p.reader, p.module)
		}
		p.ignore(start)
	case "map":
		s.Maps = append(s.Maps, list(p.reader, p.schemaMap)...)
	case "default":
		p.expect("isolation")
	default: // statements are checked now, and planned again when they need it
		for !p.atEnd() && (p.tok.kind != tokWord || !accessModuleClauses[p.tok.text]) {
			if p.advance().is(".") {
				p.names.label()
			}
		}
		p.ignore(start)
	}
}

var accessModuleClauses = dialect.NewWords("add drop replace map auto validate default ready read")

// module parses the name of a module. Every dictionary is this store, which keeps one version of each.
func (p *procedureParser) module() Ident {
	name := Ident{p.here(), p.arguments.specifier().Text}
	if p.accept(".") {
		name = Ident{p.here(), p.arguments.specifier().Text}
	}
	p.noteLength(name, p.dialect.Lengths.AccessModule)
	if start := p.here(); p.accept("version") {
		p.integer("the version", 1, math.MaxInt16)
		p.ignore(start)
	}
	return name
}

func (p *procedureParser) schemaMap() (m SchemaMap) {
	if !p.accept("null") {
		m.From = p.names.ident()
	}
	p.expect("to")
	m.To = p.names.ident()
	return m
}
