package syntax

import (
	"cmp"
	"math"
	"strings"
)

// createParser parses CREATE, as far as no other part knows the object.
type createParser struct {
	*reader
	arguments   *argumentParser
	constraints *constraintParser
	indexes     *indexParser
	names       *nameParser
	objects     *objectParser
	procedures  *procedureParser
	queries     *queryParser
	roles       *roleParser
	sequences   *sequenceParser
	storage     *storageParser
	tables      *tableParser
	users       *userParser
}

const objectKinds = "TABLE, CLUSTER, VIEW, INDEX, SCHEMA, DATABASE, TABLESPACE and USER"

func (p *createParser) create(at At) Statement {
	p.advance()
	if p.grammar.Additions {
		if s := p.createAdded(at); s != nil {
			return s
		}
	}
	switch word := p.keyword(); word {
	case "database":
		return p.createDatabase(at)
	case "schema":
		return p.createSchema(at)
	case "table":
		temporary := p.dialect.QualifiedTemp && p.at("table", "temp", ".")
		table, fill := p.tables.createTable(at)
		if temporary {
			return p.tables.temporary(table, fill, "")
		}
		return p.tables.permanent(table, fill)
	case "cluster":
		return p.tables.createCluster(at)
	case "index", "unique", "uqindex":
		return p.indexes.createIndex(at)
	case "view", "or":
		return p.createView(at)
	case "tablespace", "default":
		return p.createTablespace(at)
	case "user":
		return p.users.createUser(at)
	case "temporary", "temp", "trigger", "sequence", "function", "procedure", "materialized", "domain", "extension", "rule", "policy":
		p.unsupported(at, "CREATE "+strings.ToUpper(word), "the objects are "+objectKinds)
	}
	words := "cluster database default index or schema table tablespace unique uqindex user view"
	if p.grammar.Additions {
		words += " access calc constraint domain key procedure role sequence snapshot synonym temporary usergroup"
	}
	p.unexpected("one of "+objectKinds, strings.Fields(words)...)
	return nil
}

// createAdded returns nil if what follows CREATE is none of the objects of Adabas D and IDMS.
func (p *createParser) createAdded(at At) Statement {
	if start := p.here(); p.accept("unlogged") {
		p.ignore(start)
	}
	if next := p.peek(); next.is("temp") || next.is("temporary") {
		p.acceptAny("global", "local")
	}
	switch word := p.keyword(); {
	case word == "type":
		return p.objects.createEnum(at)
	case word == "sequence":
		return p.sequences.createSequence(at)
	case p.roles.atRole():
		return p.roles.role(at, false)
	case word == "temp" || word == "temporary":
		p.advance()
		if p.at("sequence") || p.at("view") {
			p.unsupported(at, "a temporary "+p.keyword(), "only tables are temporary")
		}
		table, fill := p.tables.createTable(at)
		return p.tables.temporary(table, fill, word)
	case word == "domain":
		return p.createDomain(at)
	case word == "synonym":
		return p.createSynonym(at)
	case word == "snapshot":
		return p.createSnapshot(at)
	case word == "usergroup":
		return p.users.createGroup(at)
	case word == "dbproc" || word == "dbprocedure" || word == "dbfunction":
		p.refuseRoutine()
	case word == "link":
		return p.createLink(at)
	case word == "calc" || p.at("unique", "calc"):
		return p.indexes.createCalc(at)
	case word == "constraint":
		return p.constraints.createConstraint(at)
	case word == "key" || word == "primary" || p.at("unique", "key"):
		return p.procedures.createKey(at)
	case word == "access":
		return p.procedures.accessModule(at, false)
	case p.procedures.atProcedure():
		return p.procedures.procedure(at, false)
	}
	return nil
}

func (p *createParser) createDatabase(at At) Statement {
	p.nonstandard(at, "CREATE DATABASE")
	p.advance()
	s := &CreateDatabase{definition: definition{at}, IfNotExists: p.ifNotExists(), Name: p.names.ident()}
	if p.accept("as") || p.at("database") || p.at("number") {
		p.accept("database")
		p.expect("number")
		s.Number = p.integer("the database number", 1, math.MaxUint16)
	}
	return s
}

func (p *createParser) createSchema(at At) Statement {
	p.advance()
	s := &CreateSchema{definition: definition{at}, IfNotExists: p.ifNotExists()}
	if !p.at("authorization") {
		s.Name = p.names.newIdent()
	}
	if p.accept("authorization") {
		s.Owner = p.names.user()
		s.Name = cmp.Or(s.Name, s.Owner)
	}
	return p.storage.withKeptClauses(s, Object{Kind: SchemaObject, Name: unqualified(s.Name)})
}

func (p *createParser) createView(at At) Statement {
	s := &CreateView{definition: definition{at}, OrReplace: p.accept("or", "replace")}
	p.expect("view")
	s.IfNotExists, s.Name, s.Columns = p.ifNotExists(), p.names.newName(), p.names.optionalColumns()
	p.expect("as")
	start := p.here()
	s.Query = p.queries.query()
	s.Text = p.storedSource(start, "a view")
	if _, combines := s.Query.Body.(*SetOperation); combines || s.Query.OrderBy != nil {
		p.limitation(start, "a view with UNION or ORDER BY")
	}
	p.objectIf(s.Query.OrderBy != nil, start, "a view with ORDER BY")
	if p.accept("with") {
		s.Check = CascadedCheck
		if p.acceptAny("local", "cascaded") == "local" {
			s.Check = LocalCheck
		}
		p.expect("check", "option")
	}
	return s
}

func (p *createParser) createTablespace(at At) Statement {
	p.nonstandard(at, "CREATE TABLESPACE")
	s := &CreateTablespace{definition: definition{at}, Default: p.accept("default")}
	p.expect("tablespace")
	s.IfNotExists = p.ifNotExists()
	s.Name = p.names.tablespaceName(s.Default)
	s.Attributes = p.arguments.options()
	return s
}

func (p *createParser) createDomain(at At) Statement {
	p.advance()
	s := &CreateDomain{definition: definition{at}, Name: p.names.name()}
	p.accept("as")
	start := p.here()
	for !p.atEnd() {
		p.objectIf(p.at("constraint") && p.atNamedCheck(), p.here(), "a name for the constraint of a domain")
		p.advance()
	}
	if p.lastEnd < int(start) {
		p.unexpected("a data type")
	}
	s.Text = p.source(start)
	return s
}

func (p *createParser) atNamedCheck() bool {
	l := p.look()
	l.skip()
	l.skip()
	return l.is("check")
}

// createLink parses the former way to add a foreign key.
func (p *createParser) createLink(at At) Statement {
	p.advance()
	k := &Constraint{At: at, Kind: ForeignKey, Name: p.names.ident()}
	p.expect("foreign", "key")
	table := p.names.name()
	k.Columns = enclosed(p.reader, p.names.ident)
	p.expect("references")
	k.References = p.constraints.references()
	return alterTable(at, table, &AddConstraint{alteration{at}, k})
}

func (p *createParser) createSynonym(at At) Statement {
	p.advance()
	s := &CreateSynonym{definition: definition{at}, Name: p.names.name()}
	p.expect("for")
	s.Target = p.names.name()
	return s
}

func (p *createParser) createSnapshot(at At) Statement {
	if p.at("snapshot", "log", "on") {
		return p.snapshotLog(at, "create")
	}
	p.advance()
	table := &CreateTableAs{definition: definition{at}, Name: p.names.name(), Columns: p.names.optionalColumns()}
	p.expect("as")
	start := p.here()
	table.Query = p.queries.query()
	return &CreateSnapshot{definition{at}, table, p.storedSource(start, "a snapshot")}
}

func (p *createParser) snapshotLog(at At, verb string) Statement {
	p.expect("snapshot", "log", "on")
	return &SnapshotLog{definition{at}, verb, p.names.name()}
}

func (p *createParser) refreshSnapshot(at At) Statement {
	p.expect("refresh", "snapshot")
	s := &RefreshSnapshot{definition{at}, p.names.name()}
	p.accept("complete")
	return s
}
