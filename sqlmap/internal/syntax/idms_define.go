package syntax

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// CalcName returns the name of the index that is a table's CALC key.
func CalcName(table string) string { return table + " calc" }

// addIDMSDefinitions adds the definitions that conflict with nothing.
func addIDMSDefinitions(g *grammar) {
	g.types["longint"] = func(_ *parser, t *TypeName) { t.Type = types.BigIntType }
	for name, usual := range map[string]types.Type{"graphic": types.CharType(1), "vargraphic": types.VarCharType(1)} {
		g.types[name] = func(p *parser, t *TypeName) {
			if t.Type = usual; p.at("(") {
				p.typeArguments(t)
			}
		}
	}
	g.columnTypes = slices.Insert(g.columnTypes, 0, func(p *parser, c *ColumnDef) bool {
		if !p.accept("unsigned") {
			return false
		}
		c.Type, c.Sized = p.columnType().Type, true
		p.addCheck(c, QuoteName(c.Name)+" >= 0")
		c.Constraints[len(c.Constraints)-1].OfType = true
		return true
	})
	g.creates["calc"], g.creates["constraint"] = (*parser).createCalc, (*parser).createConstraint
	g.creates["key"], g.creates["primary"] = (*parser).createKey, (*parser).createKey
	g.creates["access"] = func(p *parser, at At) Statement { return p.accessModule(at, false) }
	g.creates["procedure"] = func(p *parser, at At) Statement { return p.procedure(at, false) }
	before(g.creates, "table", func(p *parser, at At) Statement { return p.procedure(at, false) })
	before(g.creates, "unique", (*parser).createCalc)
	before(g.creates, "unique", (*parser).createKey)
	for _, word := range []string{"table", "index", "unique", "schema"} {
		after(g.creates, word, (*parser).keepClauses)
	}
	before(g.statements, "alter", (*parser).alterIDMSObject)
	before(g.statements, "drop", (*parser).dropIDMSObject)
	before(g.statements, "grant", (*parser).idmsGrant)
	before(g.statements, "revoke", (*parser).idmsGrant)
	g.statements["transfer"] = func(p *parser, at At) Statement {
		p.expect("transfer", "ownership", "of", "schema")
		s := &Transfer{definition: definition{at}, Schema: p.ident()}
		p.expect("to")
		s.To = p.user()
		return s
	}
}

// asIDMSDefinitions makes BINARY count bytes, and ALL PRIVILEGES cover definitions.
func asIDMSDefinitions(g *grammar) {
	g.allDefines = true
	for _, name := range []string{"binary", "bin"} {
		g.types[name] = func(p *parser, t *TypeName) {
			if t.Type = types.BinaryType(8); p.accept("(") {
				t.Type.Length *= p.integer("the number of bytes", 1, types.MaxBinaryBits/8)
				p.expect(")")
			}
		}
	}
}

// idleClauses are those about storage and programs, which have no effect. In
// their patterns a "_" is a value, "n" a dotted name, and "[" starts an optional rest.
var idleClauses = []string{
	"in n", "compress [ using n", "compressed", "uncompressed", "clustered", "estimated rows _", "estimated ios _",
	"index block contains _ keys", "displacement is _ pages", "displacement _ [ pages", "no displacement", "default area n", "dbname _",
	"protocol _", "user mode", "system mode", "local work area _", "global work area _ [ key _",
}

// idleClause parses one of them, and returns its keywords and its text.
func (p *parser) idleClause() (topic, text string) {
	start := p.here()
	for _, pattern := range idleClauses {
		words := strings.Fields(pattern)
		keywords := words[:cmp.Or(max(slices.IndexFunc(words, func(w string) bool { return len(w) == 1 }), 0), len(words))]
		if !p.accept(keywords[0], keywords[1:]...) {
			continue
		}
		for rest := words[len(keywords):]; len(rest) > 0 && (rest[0] != "[" || p.at(rest[1])); rest = rest[1:] {
			switch rest[0] {
			case "_", "n":
				for p.optionValue(); rest[0] == "n" && p.accept("."); {
					p.label()
				}
			case "[":
			default:
				p.expect(rest[0])
			}
		}
		return strings.ToUpper(strings.Join(keywords, " ")), p.ignore(start)
	}
	return "", ""
}

// keptClauses parses idle clauses, and returns the definitions that keep them with an object.
func (p *parser) keptClauses(o Object) (all []Definition) {
	for {
		at := p.here()
		topic, text := p.idleClause()
		if topic == "" {
			return all
		}
		all = append(all, &Annotate{definition{at}, o, topic, text})
	}
}

func (p *parser) keepClauses(s Statement) Statement {
	var o Object
	switch s := s.(type) {
	case *CreateTable:
		o = Object{Kind: TableObject, Name: s.Name}
	case *CreateIndex:
		o = Object{Kind: IndexObject, Name: s.Table, Part: s.Index.Name}
	case *CreateSchema:
		if o = (Object{Kind: SchemaObject, Name: unqualified(s.Name)}); p.at("for", "nonsql") {
			p.unsupported(p.here(), "FOR NONSQL SCHEMA", "files that are defined natively have their tables in the schema dba")
		}
	default:
		return s
	}
	return several(At(s.Pos()), slices.Insert(p.keptClauses(o), 0, s.(Definition))...)
}

func (p *parser) createCalc(at At) Statement {
	index := &IndexDef{At: at}
	if p.accept("unique") {
		index.Kind = UniqueIndex
	}
	if !p.accept("calc") {
		return nil
	}
	p.accept("key")
	p.expect("on")
	table := p.name()
	index.Name, index.Parts = Ident{at, CalcName(table.Name)}, enclosed(p, p.indexPart)
	return &CreateIndex{definition: definition{at}, Table: table, Index: index}
}

// createConstraint gives a linked constraint an index on its columns and its order.
func (p *parser) createConstraint(at At) Statement {
	p.advance()
	k := &Constraint{At: at, Kind: ForeignKey, Name: p.ident()}
	table := p.name()
	k.Columns = enclosed(p, p.ident)
	p.expect("references")
	k.References = p.references()
	add := alterTable(at, table, &AddConstraint{alteration{at}, k})
	start, linked := p.here(), p.acceptAny("linked", "unlinked")
	if linked == "" {
		return add
	}
	if !p.at("index", "block") {
		p.accept("index")
	}
	p.keptClauses(Object{})
	if linked == "linked" {
		index := &IndexDef{At: at, Name: Ident{at, LinkName(k.Name.Name)}}
		for _, column := range k.Columns {
			index.Parts = append(index.Parts, IndexPart{Column: column})
		}
		if p.accept("order", "by") {
			if index.Parts = append(index.Parts, enclosed(p, p.indexPart)...); p.accept("unique") {
				index.Kind = UniqueIndex
			}
		}
		add.Changes = append(add.Changes, &AddIndex{alteration{at}, index})
	}
	return several(at, add, &Annotate{definition{at}, Object{Kind: ConstraintObject, Name: table, Part: k.Name}, "LINKAGE", p.source(start)})
}

// LinkName returns the name of the index of a linked constraint.
func LinkName(constraint string) string { return constraint + " link" }

// createKey keeps the key of a procedure, which only guides the original's optimizer.
func (p *parser) createKey(at At) Statement {
	if p.acceptAny("unique", "primary"); !p.accept("key") {
		return nil
	}
	o := Object{Kind: KeyObject, Part: p.ident()}
	p.expect("on")
	o.Name = p.name()
	enclosed(p, p.ident)
	p.keptClauses(o)
	p.ignored = nil
	return &Annotate{definition{at}, o, "KEY", p.ignore(at)}
}

func (p *parser) procedure(at At, alter bool) Statement {
	s := &Procedure{definition: definition{at}, Alter: alter, ManyRows: p.accept("table")}
	if !p.accept("procedure") || s.ManyRows && (!p.isName(p.tok) || p.at("add") || p.at("rename")) {
		return nil
	}
	s.Name = p.name()
	parameter := func() *ColumnDef { return p.column(false) }
	if add := alter && p.accept("add"); p.at("(") || !alter {
		s.Parameters = enclosed(p, parameter)
	} else if add {
		s.Parameters = []*ColumnDef{parameter()}
	}
	if p.accept("external", "name") {
		s.External = p.optionValue()
	} else if !alter {
		p.unexpected("EXTERNAL NAME")
	}
	return several(at, slices.Insert(p.keptClauses(Object{Kind: ProcedureObject, Name: s.Name}), 0, Definition(s))...)
}

func (p *parser) accessModuleName() Object {
	p.expect("access", "module")
	o := Object{Kind: AccessModuleObject, Name: p.name()}
	if p.accept("version") {
		o.Version = p.integer("the version", 1, math.MaxInt16)
	}
	return o
}

func (p *parser) accessModule(at At, alter bool) Statement {
	s := &AccessModule{definition: definition{at}, Alter: alter, Object: p.accessModuleName()}
	modules := func() []Ident {
		return list(p, func() Ident { return Ident{p.here(), p.specifier().Text} })
	}
	if !alter {
		p.expect("from")
		s.Add = modules()
	}
	for !p.atEnd() {
		start := p.here()
		if modes, found := p.idmsModes(); found {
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
			s.DefaultSchema = p.ident()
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

func (p *parser) alterIDMSObject(at At) Statement {
	var o Object
	switch p.advance(); {
	case p.at("catalog"):
		p.unsupported(at, "ALTER CATALOG", "text sorts by Unicode code point")
	case p.at("access"):
		return p.accessModule(at, true)
	case p.at("procedure") || p.at("table", "procedure"):
		return p.procedure(at, true)
	case p.accept("index"):
		o = p.indexName()
	case p.accept("schema"):
		o = Object{Kind: SchemaObject, Name: unqualified(p.ident())}
	case p.accept("table") && p.isName(p.tok):
		o = Object{Kind: TableObject, Name: p.name()}
		if start := p.here(); p.accept("drop", "check") {
			return alterTable(at, o.Name, &DropChecks{alteration{start}})
		} else if p.accept("drop", "default", "index") {
			p.ignore(start)
			return alterTable(at, o.Name)
		}
	default:
		return nil
	}
	if clauses := p.keptClauses(o); clauses != nil {
		return several(at, clauses...)
	}
	return nil
}

func (p *parser) dropIDMSObject(at At) Statement {
	p.advance()
	s := &DropObject{definition: definition{at}}
	switch {
	case p.at("access"):
		s.Object = p.accessModuleName()
	case p.accept("procedure") || p.at("table", "procedure") && p.accept("table") && p.isName(p.peek()) && p.accept("procedure"):
		s.Object, s.Cascade = Object{Kind: ProcedureObject, Name: p.name()}, p.cascade()
	case p.accept("calc"):
		p.accept("key")
		p.expect("from")
		table := p.name()
		return alterTable(at, table, &DropIndex{alteration: alteration{at}, Name: Ident{at, CalcName(table.Name)}})
	case p.at("constraint") || p.at("key") || p.at("index"):
		kind := ObjectKind(strings.ToUpper(p.advance().text))
		if !p.peek().is("from") {
			return nil
		}
		name := p.ident()
		p.advance()
		switch s.Object = (Object{Kind: kind, Name: p.name(), Part: name}); kind {
		case IndexObject:
			return alterTable(at, s.Object.Name, &DropIndex{alteration: alteration{at}, Name: name})
		case KeyObject:
			return &Annotate{definition: s.definition, Object: s.Object, Topic: "KEY"}
		}
	default:
		return nil
	}
	return s
}

var definitionPrivileges = []string{"ALTER", "CREATE", "DISPLAY", "DROP"}

// idmsGrant parses a GRANT or REVOKE that has a privilege which the common grammar lacks.
func (p *parser) idmsGrant(at At) Statement {
	revoke, t, own := p.advance().is("revoke"), new(tablePrivileges), false
	if t.all = p.grammar.allDefines && p.accept("all"); t.all {
		p.accept("privileges")
		t.others, own = definitionPrivileges, true
	}
	for more := !t.all; more; more = p.accept(",") {
		switch word := p.acceptAny("access", "define", "alter", "create", "display", "drop", "execute", "select", "insert", "update", "delete", "references"); word {
		case "":
			return nil
		case "access":
			t.rows, own = append(t.rows, Privilege{at, "select", nil}, Privilege{at, "insert", nil}, Privilege{at, "update", nil}, Privilege{at, "delete", nil}), true
		case "define":
			t.rows, t.others, own = append(t.rows, Privilege{at, "references", nil}), append(t.others, definitionPrivileges...), true
		case "select", "insert", "update", "delete", "references":
			t.rows = append(t.rows, Privilege{at, word, nil})
		default:
			t.others, own = append(t.others, strings.ToUpper(word)), true
		}
	}
	if !own || !p.accept("on") {
		return nil
	}
	var o Object
	switch {
	case p.at("access", "module"):
		o = p.accessModuleName()
	case p.at("schema") && !p.peek().is("to") && p.accept("schema"):
		o = Object{Kind: SchemaObject, Name: unqualified(p.ident())}
	default:
		p.accept("table")
		t.tables = list(p, p.name)
	}
	grantees, option, cascade := p.grantees(revoke)
	if t.tables != nil {
		return several(at, t.definitions(at, revoke, grantees, option, cascade)...)
	}
	if t.all || slices.ContainsFunc(t.rows, func(row Privilege) bool { return row.Name != "references" }) {
		p.fail(at, "privileges on rows are granted on tables")
	}
	return &Permit{definition{at}, revoke, option, t.others, o, grantees}
}
