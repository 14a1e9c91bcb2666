package syntax

import "strings"

// objectParser parses the ALTER of objects other than tables, and what tables have in common with them.
type objectParser struct {
	*reader
	names     *nameParser
	sequences *sequenceParser
	storage   *storageParser
}

// alter parses what follows ALTER, if that is a kind of object that it knows. Otherwise it returns nil.
func (p *objectParser) alter(at At) Statement {
	kind := ObjectKind(strings.ToUpper(p.acceptAny("index", "schema", "sequence", "view", "type", "database")))
	if kind == "" {
		return nil
	}
	ifExists, o := p.ifExists(), Object{Kind: kind}
	switch kind {
	case IndexObject:
		o = p.names.indexName()
	case SchemaObject, DatabaseObject:
		o.Name = unqualified(p.names.ident())
	default:
		o.Name = p.names.name()
	}
	if s := p.change(at, ifExists, o); s != nil {
		return s
	}
	switch kind {
	case SequenceObject:
		return p.sequences.alterSequence(at, ifExists, o.Name)
	case TypeObject:
		return p.addLabel(at, o.Name)
	case ViewObject, DatabaseObject:
		p.unexpected("RENAME TO or OWNER TO")
	}
	return p.storage.alterStorage(at, o)
}

func (p *objectParser) createEnum(at At) *DefineEnum {
	p.expect("type")
	s := &DefineEnum{definition: definition{at}, Name: p.names.name()}
	if !p.accept("as", "enum") {
		p.unsupported(at, "a type other than an ENUM", "a domain gives a type a name, a default and a check")
	}
	if !p.accept("(", ")") {
		s.Labels = enclosed(p.reader, p.label)
	}
	return s
}

// block parses DO. The one block that it knows is how PostgreSQL's users write CREATE TYPE IF NOT EXISTS.
func (p *objectParser) block(at At) Statement {
	p.expect("do")
	s, err := parse(p.text("a block"), p.dialect, func(block *parser) *DefineEnum {
		block.expect("begin", "create")
		s := block.objects.createEnum(at)
		block.expect(";", "exception", "when", "duplicate_object", "then", "null", ";", "end")
		block.accept(";")
		return s
	})
	if err != nil {
		p.unsupported(at, "a procedural block", "DO takes only BEGIN CREATE TYPE ...; EXCEPTION WHEN duplicate_object THEN NULL; END")
	}
	s.IfNotExists, s.Name.At = true, at
	return s
}

func (p *objectParser) label() string { return p.text("a label") }

func (p *objectParser) addLabel(at At, name Name) Statement {
	if p.at("rename", "value") {
		p.unsupported(p.here(), "RENAME VALUE", "add the new label, and UPDATE the rows")
	}
	p.expect("add", "value")
	s := &DefineEnum{definition: definition{at}, Alter: true, Name: name, IfNotExists: p.ifNotExists(), Labels: []string{p.label()}}
	if p.accept("before") {
		s.Before = new(p.label())
	} else if p.accept("after") {
		s.After = new(p.label())
	}
	return s
}

// change parses RENAME TO, OWNER TO or SET SCHEMA, or returns nil.
func (p *objectParser) change(at At, ifExists bool, o Object) Statement {
	s := &AlterObject{definition: definition{at}, Object: o, IfExists: ifExists}
	switch {
	case o.Kind != TableObject && p.accept("rename", "to"):
		s.Name = p.names.ident()
	case p.accept("owner", "to"):
		s.ToCurrentUser = p.acceptAny("current_user", "current_role") != ""
		if !s.ToCurrentUser {
			s.Owner = p.names.user()
		}
	case p.accept("set", "schema"):
		s.Schema = p.names.ident()
	default:
		return nil
	}
	return s
}

func (p *objectParser) comment(at At) Statement {
	p.expect("comment", "on")
	p.refuseRoutine()
	s := &Annotate{definition: definition{at}, Topic: "comment"}
	word := p.expectAny("table", "view", "column", "index", "constraint", "sequence", "domain", "type", "user", "role", "schema", "database")
	switch kind := ObjectKind(strings.ToUpper(word)); kind {
	case ColumnObject:
		s.Object = p.names.tablePart(kind, p.names.name())
	case IndexObject:
		s.Object = p.names.indexName()
	case ConstraintObject:
		s.Object = Object{Kind: kind, Part: p.names.ident()}
		p.expect("on")
		s.Object.Name = p.names.name()
	case RoleObject:
		s.Object = Object{Kind: UserObject, Name: p.names.name()}
	default:
		s.Object = Object{Kind: kind, Name: p.names.name()}
	}
	p.expect("is")
	if !p.accept("null") {
		s.Text = p.text("the comment")
	}
	return s
}
