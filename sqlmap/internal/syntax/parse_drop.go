package syntax

import "strings"

// dropParser parses DROP and TRUNCATE.
type dropParser struct {
	*reader
	creates    *createParser
	names      *nameParser
	procedures *procedureParser
	roles      *roleParser
	tables     *tableParser
}

func (p *dropParser) drop(at At) Statement {
	p.advance()
	if p.grammar.Additions {
		p.refuseRoutine()
		if s := p.dropAdded(at); s != nil {
			return s
		}
	}
	s := &Drop{definition: definition{at}, Kind: p.objectKind()}
	if s.Kind == IndexObject && p.grammar.Additions && p.isName(p.peek()) && !afterTable[p.peek().text] {
		p.accept("concurrently")
	}
	s.IfExists = p.ifExists()
	s.Names = list(p.reader, func() Name { return p.droppedName(s.Kind) })
	if s.Kind == IndexObject && p.accept("on") {
		s.On = p.names.name()
	}
	switch s.Kind {
	case TableObject, SchemaObject:
		p.demandBehavior("DROP " + string(s.Kind))
	case ViewObject:
	default:
		p.nonstandard(at, "DROP "+string(s.Kind))
	}
	s.Cascade, s.Restrict = p.behavior()
	return s
}

func (p *dropParser) objectKind() ObjectKind {
	if p.accept("default", "tablespace") {
		return DefaultTablespaceObject
	}
	if p.accept("uqindex") {
		return IndexObject
	}
	if p.grammar.Additions && (p.at("sequence") || p.at("role") || p.at("type")) {
		return ObjectKind(strings.ToUpper(p.advance().text))
	}
	kind := ObjectKind(strings.ToUpper(p.expectAny("table", "cluster", "view", "index", "schema", "database", "tablespace", "user")))
	if (kind == TableObject || kind == ClusterObject) && p.tables.acceptDescription() {
		kind += " DESCRIPTION"
	}
	return kind
}

func (p *dropParser) droppedName(kind ObjectKind) Name {
	switch kind {
	case UserObject, RoleObject:
		return unqualified(p.names.user())
	case DatabaseObject, SchemaObject:
		return unqualified(p.names.ident())
	case TablespaceObject, DefaultTablespaceObject:
		return p.names.tablespaceName(kind == DefaultTablespaceObject)
	default:
		return p.names.name()
	}
}

// dropAdded returns nil if what follows DROP is none of the forms of Adabas D and IDMS.
func (p *dropParser) dropAdded(at At) Statement {
	if p.accept("link") {
		name := p.names.ident()
		p.expect("references")
		return &DropObject{definition: definition{at}, Object: Object{Kind: LinkObject, Name: p.names.name(), Part: name}}
	}
	l := p.look()
	l.skip()
	l.skip()
	switch word := p.keyword(); {
	case word == "index" && l.is(".") && p.grammar.ColumnIndexes:
		p.advance()
		index := p.names.indexName()
		return &Drop{definition: definition{at}, Kind: IndexObject, Names: []Name{unqualified(index.Part)}, On: index.Name}
	case (word == "index" || word == "constraint" || word == "key") && l.is("from"):
		return p.dropFromTable(at)
	case word == "owned":
		return p.roles.owned(at)
	case word == "access":
		s := &DropObject{definition: definition{at}, Object: p.procedures.accessModuleName()}
		if start := p.here(); p.accept("preserve") {
			p.ignore(start) // privileges go with their object
		}
		return s
	case word == "procedure" || p.at("table", "procedure") && p.isName(l.token):
		p.accept("table")
		return p.dropObject(at)
	case p.accept("calc"):
		p.accept("key")
		p.expect("from")
		table := p.names.name()
		return alterTable(at, table, &DropIndex{alteration: alteration{at}, Name: Ident{at, CalcName(table.Name)}})
	case p.at("snapshot", "log", "on"):
		return p.creates.snapshotLog(at, "drop")
	case word == "domain" || word == "synonym" || word == "snapshot" || word == "usergroup":
		return p.dropObject(at)
	}
	return nil
}

// dropObject parses a kind of object, a name and a behavior.
func (p *dropParser) dropObject(at At) Statement {
	kind := ObjectKind(strings.ToUpper(p.advance().text))
	s := &DropObject{definition: definition{at}, IfExists: p.ifExists(), Object: Object{Kind: kind, Name: p.names.name()}}
	s.Cascade, s.Restrict = p.behavior()
	return s
}

// dropFromTable parses INDEX, CONSTRAINT or KEY with "name FROM table".
func (p *dropParser) dropFromTable(at At) Statement {
	o := Object{Kind: ObjectKind(strings.ToUpper(p.advance().text)), Part: p.names.ident()}
	p.expect("from")
	o.Name = p.names.name()
	switch o.Kind {
	case IndexObject:
		return alterTable(at, o.Name, &DropIndex{alteration: alteration{at}, Name: o.Part})
	case KeyObject:
		return &Annotate{definition: definition{at}, Object: o, Topic: "KEY"}
	default:
		return &DropObject{definition: definition{at}, Object: o}
	}
}

func (p *dropParser) truncate(at At) Statement {
	p.advance()
	p.accept("table")
	s := &Truncate{definition: definition{at}, Tables: list(p.reader, p.names.wholeTable)}
	s.RestartIdentity = !p.accept("continue", "identity") && p.accept("restart", "identity")
	s.Cascade = p.cascade()
	return s
}

// behavior parses an optional CASCADE or RESTRICT.
func (p *dropParser) behavior() (cascade, restrict bool) {
	word := p.acceptAny("cascade", "restrict")
	return word == "cascade", word == "restrict"
}

// cascade is behavior where the default is RESTRICT in every mode.
func (p *dropParser) cascade() bool { return p.acceptAny("cascade", "restrict") == "cascade" }

// demandBehavior fails unless one of the words comes next, in a mode that keeps to the ANSI subset.
func (p *dropParser) demandBehavior(what string) {
	if !p.at("cascade") && !p.at("restrict") {
		p.nonstandard(p.here(), what+" without RESTRICT or CASCADE")
	}
}
