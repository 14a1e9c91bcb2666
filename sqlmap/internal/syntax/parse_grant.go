package syntax

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// grantParser parses GRANT and REVOKE.
type grantParser struct {
	*reader
	drops      *dropParser
	names      *nameParser
	procedures *procedureParser
	roles      *roleParser
	users      *userParser
}

func (p *grantParser) grantOrRevoke(at At) Statement {
	revoke := p.advance().is("revoke")
	if p.grammar.Additions {
		if !revoke && (p.at("user") || p.at("usergroup")) {
			return p.users.handOver(at)
		}
		if s := p.roles.grantOrRevoke(at, revoke); s != nil {
			return s
		}
	}
	switch {
	case p.grammar.PrivilegeLists:
		return p.grantLists(at, revoke)
	case p.grammar.Additions && p.atDefinitionPrivileges():
		return p.grantDefinitions(at, revoke)
	}
	return p.grant(at, revoke)
}

func (p *grantParser) grant(at At, revoke bool) Statement {
	s := p.privileges(at, revoke)
	switch start := p.here(); {
	case p.grammar.Additions && p.accept("all"):
		s.Sequences = p.expectAny("tables", "sequences") == "sequences"
		p.expect("in", "schema")
		s.Schemas = list(p.reader, p.names.ident)
	case p.accept("table"):
		p.nonstandard(start, "the word TABLE after ON")
	case p.grammar.Additions && p.at("sequence") && p.isName(p.peek()) && !p.peek().is("to"):
		s.Sequences = p.accept("sequence")
	}
	if s.Schemas == nil {
		s.Tables = list(p.reader, p.names.name)
	}
	p.recipients(s)
	if p.dialect.KeepsToManual() {
		noteRepeated(p.reader, s.Tables, Name.String)
		noteRepeated(p.reader, s.Grantees, func(user Ident) string { return user.Name })
	}
	return s
}

// privileges parses a GRANT or REVOKE from its second word to the word ON.
func (p *grantParser) privileges(at At, revoke bool) *Grant {
	s := &Grant{definition: definition{at}, Revoke: revoke}
	s.GrantOption = s.Revoke && p.accept("grant", "option", "for")
	if start := p.here(); !p.accept("all") {
		s.Privileges = slices.DeleteFunc(list(p.reader, p.privilege), func(named Privilege) bool { return named.Name == "" })
		if len(s.Privileges) == 0 {
			p.unsupported(start, "a privilege of its own for TRUNCATE or TRIGGER", "TRUNCATE needs the DELETE privilege")
		}
	} else if !p.accept("privileges") {
		p.nonstandard(start, "ALL without PRIVILEGES")
	}
	p.expect("on")
	return s
}

// privilege returns one without a name for those of PostgreSQL that there are not.
func (p *grantParser) privilege() Privilege {
	switch at := p.here(); {
	case p.grammar.Additions && p.accept("usage"):
		return Privilege{At: at, Name: "usage"}
	case p.grammar.Additions && p.acceptAny("truncate", "trigger") != "":
		p.ignored = append(p.ignored, "the privilege "+p.source(at))
		return Privilege{}
	}
	return Privilege{p.here(), p.expectAny("select", "insert", "update", "delete", "references"), p.names.optionalColumns()}
}

// recipients parses what follows the objects of a GRANT or REVOKE.
func (p *grantParser) recipients(s *Grant) {
	if s.Revoke {
		p.expect("from")
		s.Grantees = list(p.reader, p.names.user)
		p.drops.demandBehavior("REVOKE")
		s.Cascade, s.Restrict = p.drops.behavior()
		return
	}
	p.expect("to")
	s.Grantees = list(p.reader, p.names.user)
	s.GrantOption = p.accept("with")
	if s.GrantOption {
		p.expect("grant", "option")
	}
}

// grantees parses what follows the object of a GRANT or REVOKE of Adabas D or
// IDMS. It returns a statement that still lacks its privileges and tables.
func (p *grantParser) grantees(at At, revoke bool) Grant {
	s := Grant{definition: definition{at}, Revoke: revoke}
	if revoke {
		p.expect("from")
		s.Grantees = list(p.reader, p.names.user)
		s.Cascade, s.Restrict = p.drops.behavior()
		return s
	}
	p.expect("to")
	s.Grantees = list(p.reader, p.names.user)
	s.GrantOption = p.accept("with", "grant", "option")
	return s
}

// tablePrivileges collects what a GRANT or REVOKE asks for on some tables.
type tablePrivileges struct {
	rows   []Privilege
	all    bool     // of those on rows
	others []string // for a Permit
	tables []Name
}

func (t *tablePrivileges) definitions(s Grant) (all []Definition) {
	if t.all || t.rows != nil {
		s.Privileges, s.Tables = t.rows, t.tables
		all = append(all, &s)
	}
	for _, table := range t.tables {
		if t.others != nil {
			all = append(all, &Permit{s.definition, s.Revoke, s.GrantOption, t.others, Object{Kind: TableObject, Name: table}, s.Grantees})
		}
	}
	return all
}

// grantLists parses a GRANT or REVOKE of Adabas D, which can have several lists
// of privileges, each with its tables.
func (p *grantParser) grantLists(at At, revoke bool) Statement {
	if p.at("execute") {
		p.unsupported(p.here(), "EXECUTE on a DB procedure", "a registered procedure needs the SELECT privilege")
	}
	asked := list(p.reader, p.privilegesOnTables)
	s := p.grantees(at, revoke)
	var all []Definition
	for _, t := range asked {
		all = append(all, t.definitions(s)...)
	}
	return several(at, all...)
}

var privilegeWords = dialect.NewWords("all select insert update delete references selupd index alter")

func (p *grantParser) privilegesOnTables() *tablePrivileges {
	t := new(tablePrivileges)
	t.all = p.accept("all")
	if t.all {
		p.acceptAny("privileges", "priv")
		t.others = []string{"ALTER", "INDEX"}
	}
	for more := !t.all; more; more = p.accept(",") {
		switch at, word := p.here(), p.expectAny("select", "insert", "update", "delete", "references", "selupd", "index", "alter"); word {
		case "index", "alter":
			t.others = append(t.others, strings.ToUpper(word))
		case "selupd":
			columns := p.names.optionalColumns()
			t.rows = append(t.rows, Privilege{at, "select", columns}, Privilege{at, "update", columns})
		default:
			t.rows = append(t.rows, Privilege{at, word, p.names.optionalColumns()})
		}
	}
	p.expect("on")
	p.accept("table")
	t.tables = []Name{p.names.name()}
	for p.at(",") && !privilegeWords[p.peek().text] {
		p.advance()
		t.tables = append(t.tables, p.names.name())
	}
	return t
}

// atDefinitionPrivileges reports whether the privileges at hand include one from IDMS.
func (p *grantParser) atDefinitionPrivileges() (found bool) {
	l := p.look()
	if l.skipAny("all") {
		return p.grammar.AllIncludesDefinitions
	}
	for more := true; more; more = l.skipAny(",") {
		if l.skipAny("access", "define", "alter", "create", "display", "drop", "execute") {
			found = true
		} else if !l.skipAny("select", "insert", "update", "delete", "references") {
			return false
		}
	}
	return found && l.is("on")
}

var onDefinitions = []string{"ALTER", "CREATE", "DISPLAY", "DROP"}

// definitionPrivileges parses what atDefinitionPrivileges has seen.
func (p *grantParser) definitionPrivileges(at At) *tablePrivileges {
	t := &tablePrivileges{all: p.accept("all")}
	if t.all {
		p.accept("privileges")
		t.others = onDefinitions
		return t
	}
	for more := true; more; more = p.accept(",") {
		switch word := p.advance().text; word {
		case "access":
			t.rows = append(t.rows, Privilege{at, "select", nil}, Privilege{at, "insert", nil}, Privilege{at, "update", nil}, Privilege{at, "delete", nil})
		case "define":
			t.rows, t.others = append(t.rows, Privilege{at, "references", nil}), append(t.others, onDefinitions...)
		case "select", "insert", "update", "delete", "references":
			t.rows = append(t.rows, Privilege{at, word, nil})
		default:
			t.others = append(t.others, strings.ToUpper(word))
		}
	}
	return t
}

// grantDefinitions parses a GRANT or REVOKE of IDMS, on tables, a schema or an access module.
func (p *grantParser) grantDefinitions(at At, revoke bool) Statement {
	t := p.definitionPrivileges(at)
	p.expect("on")
	var o Object
	switch {
	case p.at("access", "module"):
		o = p.procedures.accessModuleName()
	case p.at("schema") && !p.peek().is("to"):
		p.advance()
		o = Object{Kind: SchemaObject, Name: unqualified(p.names.ident())}
	default:
		p.accept("table")
		t.tables = list(p.reader, p.names.name)
	}
	s := p.grantees(at, revoke)
	s.WithDefinitions = true
	if t.tables != nil {
		return several(at, t.definitions(s)...)
	}
	if t.all || slices.ContainsFunc(t.rows, func(row Privilege) bool { return row.Name != "references" }) {
		p.fail(at, "privileges on rows are granted on tables")
	}
	return &Permit{definition{at}, revoke, s.GrantOption, t.others, o, s.Grantees}
}
