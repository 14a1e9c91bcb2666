package syntax

import (
	"cmp"
	"slices"
	"strings"
)

// storageParser parses the clauses of IDMS that have no effect, and are kept with their object.
type storageParser struct {
	*reader
	arguments *argumentParser
	names     *nameParser
}

// idleClauses are those about storage and programs, which have no effect. In
// their patterns a "_" is a value, "n" a dotted name, "a" an area, and "[" starts an optional rest.
var idleClauses = []string{
	"in a", "compress [ using n", "compressed", "uncompressed", "clustered", "estimated rows _", "estimated ios _",
	"index block contains _ keys", "displacement is _ pages", "displacement _ [ pages", "no displacement", "default area a", "dbname _",
	"for nonsql schema n [ version _",
	"protocol _", "user mode", "system mode", "local work area _", "global work area _ [ key _",
}

// opposites has, for a topic, the one whose place it takes.
var opposites = map[string]string{
	"USER MODE": "SYSTEM MODE", "SYSTEM MODE": "USER MODE", "COMPRESSED": "UNCOMPRESSED", "UNCOMPRESSED": "COMPRESSED",
}

// idleClause parses one of them, and returns its keywords and its text. That is "" if NULL takes the clause away.
func (p *storageParser) idleClause() (topic, text string) {
	start := p.here()
	for _, pattern := range idleClauses {
		words := strings.Fields(pattern)
		keywords := words[:cmp.Or(max(slices.IndexFunc(words, func(w string) bool { return len(w) == 1 }), 0), len(words))]
		if !p.accept(keywords[0], keywords[1:]...) {
			continue
		}
		topic = strings.ToUpper(strings.Join(keywords, " "))
		if (topic == "DEFAULT AREA" || topic == "DBNAME") && p.accept("null") {
			p.ignore(start)
			return topic, ""
		}
		for rest := words[len(keywords):]; len(rest) > 0 && (rest[0] != "[" || p.at(rest[1])); rest = rest[1:] {
			switch rest[0] {
			case "a":
				p.area()
			case "_", "n":
				p.arguments.optionValue()
				for rest[0] == "n" && p.accept(".") {
					p.names.label()
				}
			case "[":
			case "keys":
				p.expectAny("keys", "key")
			default:
				p.expect(rest[0])
			}
		}
		return topic, p.ignore(start)
	}
	return "", ""
}

// keptClauses parses idle clauses, and returns the definitions that keep them with an object.
func (p *storageParser) keptClauses(o Object) (all []Definition) {
	for {
		at := p.here()
		topic, text := p.idleClause()
		if topic == "" {
			return all
		}
		if opposite := opposites[topic]; opposite != "" {
			all = append(all, &Annotate{definition: definition{at}, Object: o, Topic: opposite})
		}
		all = append(all, &Annotate{definition{at}, o, topic, text, nil})
	}
}

// withKeptClauses parses the idle clauses that may follow a definition.
func (p *storageParser) withKeptClauses(s Definition, o Object) Definition {
	if !p.grammar.Additions {
		return s
	}
	return several(At(s.Pos()), append([]Definition{s}, p.keptClauses(o)...)...)
}

// alterStorage parses one or more idle clauses.
func (p *storageParser) alterStorage(at At, o Object) Statement {
	clauses := p.keptClauses(o)
	if clauses == nil && p.grammar.Tasks && o.Kind == SchemaObject {
		p.ignore(at)
		return &Annotate{definition: definition{at}, Object: o, Topic: "ALTER"} // which only looks for the schema
	}
	if clauses == nil {
		p.unexpected("a clause about storage")
	}
	return several(at, clauses...)
}

// idleAlteration takes a change to how PostgreSQL stores a table or a column, and reports whether there was one.
func (p *storageParser) idleAlteration() bool {
	switch at := p.here(); {
	case p.at("set", "(") || p.at("reset", "("):
		p.advance()
		p.arguments.options()
		p.ignore(at)
	case p.accept("set", "statistics") || p.accept("set", "storage") || p.accept("set", "compression") || p.accept("set", "tablespace") ||
		p.accept("cluster", "on") || p.accept("replica", "identity"):
		p.arguments.optionValue()
		p.ignore(at)
	case p.accept("set", "unlogged"):
		p.ignore(at)
	default:
		return p.accept("set", "logged") || p.accept("set", "without", "oids")
	}
	return true
}

// area parses the name of an area, which that of its segment may qualify.
func (p *storageParser) area() {
	name := Ident{p.here(), p.arguments.optionValue()}
	for p.accept(".") {
		p.noteLength(name, p.dialect.Lengths.Segment)
		name = p.names.label()
	}
	p.noteLength(name, p.dialect.Lengths.Object)
}
