package syntax

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// nameParser parses the names of objects, and aliases.
type nameParser struct {
	*reader
}

// ident parses a name that the mode does not reserve. The names of generated
// tables' key and schema stay usable in every mode, although the Adabas SQL Server manual lists them.
func (p *nameParser) ident() Ident {
	if word := p.tok.text; p.tok.kind == tokWord && p.dialect.Reserved[word] && word != "isn" && word != "dba" && !p.atLooseName() {
		err := sqlerr.New(sqlerr.SyntaxError, "syntax error at %s: expected a name, and this is a reserved word", strings.ToUpper(word))
		err = sqlerr.KeywordAsName.Of(err)
		if p.dialect.DoubleQuotedStrings {
			p.raise(p.here(), err.WithHint("in %s mode such a name can only follow its qualifier, as in t.%s", p.dialect.Name, word))
		}
		p.raise(p.here(), err.WithHint("if it is meant as a name, write %q", word))
	}
	return p.label()
}

// label parses a name in a place where any word is one, such as after a dot.
func (p *nameParser) label() Ident {
	if p.tok.kind != tokWord && !p.isName(p.tok) {
		p.unexpected("a name")
	}
	at, name := p.here(), p.tok.text
	if name == "" {
		p.fail(at, "a name cannot be empty")
	}
	if len(name) > MaxNameLength && utf8.RuneCountInString(name) > MaxNameLength {
		p.raise(at, sqlerr.New(sqlerr.NameTooLong, "the name %.20s... is longer than %d characters", name, MaxNameLength))
	}
	quoted := p.advance().kind == tokQuoted
	p.noteName(Ident{at, name}, quoted)
	if quoted && p.dialect.TwinColumns && name == strings.ToLower(name) {
		p.lowered = append(p.lowered, name)
	}
	if p.dialect.MainframeNames && name == strings.ToUpper(name) {
		name = strings.ToLower(name) // in quotes it is the same name as without
	}
	return Ident{at, name}
}

// qualifier parses a name before a dot, which only the grammar's own words cannot be.
func (p *nameParser) qualifier() Ident {
	if p.isName(p.tok) && p.peek().is(".") {
		return p.label()
	}
	return p.ident()
}

func (p *nameParser) name() Name {
	first := p.qualifier()
	if !p.accept(".") {
		return Name{At: first.At, Name: first.Name}
	}
	return Name{first.At, p.mapped(first.Name), p.label().Name}
}

// mapped returns the schema that stands in the place of one that was written.
func (p *reader) mapped(schema string) string { return cmp.Or(p.schemas[schema], schema) }

// table parses the name of a table that the statement reads or changes.
func (p *nameParser) table() Name {
	name := p.name()
	p.mentioned = append(p.mentioned, name)
	return name
}

// newName parses the name of an object that the statement makes in a schema.
func (p *nameParser) newName() Name {
	name := p.name()
	p.noteLength(Ident{name.At, name.Name}, p.dialect.Lengths.Object)
	return name
}

// newIdent is newName for a name that takes no schema.
func (p *nameParser) newIdent() Ident {
	name := p.ident()
	p.noteLength(name, p.dialect.Lengths.Object)
	return name
}

// user parses a user's name, which the Adabas SQL Server manual's keywords do not restrict.
func (p *nameParser) user() Ident {
	if p.isName(p.tok) {
		return p.label()
	}
	return p.ident()
}

// optionalColumns parses a list of names in parentheses, if there is one.
func (p *nameParser) optionalColumns() []Ident {
	if !p.at("(") {
		return nil
	}
	return enclosed(p.reader, p.ident)
}

// tablePart parses the rest of [schema.]table.part, whose first one or two names have been taken.
func (p *nameParser) tablePart(kind ObjectKind, first Name) Object {
	switch {
	case p.accept("."):
		return Object{Kind: kind, Name: first, Part: p.label()}
	case first.Schema == "":
		p.unexpected(`"." and a column`)
	}
	return Object{Kind: kind, Name: Name{At: first.At, Name: first.Schema}, Part: Ident{first.At, first.Name}}
}

// indexName parses "index [ON table]", or table.column for the unnamed index of a column, whose name that is.
func (p *nameParser) indexName() Object {
	if p.peek().is(".") {
		o := p.tablePart(IndexObject, p.name())
		o.Part.Name = o.Name.Name + "." + o.Part.Name
		return o
	}
	o := Object{Kind: IndexObject, Part: p.label()}
	if p.accept("on") {
		o.Name = p.name()
	}
	return o
}

func (p *nameParser) tablespaceName(ofSchema bool) Name {
	p.accept("for")
	if ofSchema {
		p.accept("schema")
		return unqualified(p.ident())
	}
	p.acceptAny("table", "cluster")
	return p.name()
}

// aliasStops are not reserved, but start a clause where an alias without AS could stand.
var aliasStops = dialect.NewWords("limit offset natural returning window")

// optionalAlias parses [AS] name.
func (p *nameParser) optionalAlias() Ident {
	if p.atLastName() {
		return p.label()
	}
	if p.accept("as") || p.isName(p.tok) && (p.tok.kind != tokWord || !aliasStops[p.tok.text]) && !p.atClause() {
		return p.ident()
	}
	return Ident{}
}

// atClause reports whether the word at hand, which could be an alias, starts a
// clause of Adabas D or IDMS.
func (p *nameParser) atClause() bool {
	if !p.grammar.Additions {
		return false
	}
	next := p.peek()
	return p.atKey() || p.atBulk() || next.is("duplicates") || p.at("optimize", "for") || p.at("preserve") && p.isName(next) && !aliasStops[next.text]
}

// atKey reports whether KEY comes next, with a column and its value.
func (p *nameParser) atKey() bool {
	l := p.look()
	return p.grammar.Additions && l.skipAny("key") && p.isName(l.skip()) && l.is("=")
}

// afterTable has the words that can follow the name of a table in a definition.
var afterTable = dialect.NewWords("add alter cascade continue drop modify owner rename restart restrict validate")

// wholeTable parses the name of a table after an optional ONLY, which changes nothing where no table inherits.
func (p *nameParser) wholeTable() Name {
	if next := p.peek(); p.grammar.Additions && p.isName(next) && (next.kind != tokWord || !afterTable[next.text]) {
		p.accept("only")
	}
	return p.name()
}

// plainCollation parses the COLLATE of a column or an index, if there is one, and reports whether there was.
func (p *nameParser) plainCollation() bool {
	at := p.here()
	if !p.grammar.Additions || !p.accept("collate") {
		return false
	}
	if name := p.name().Name; !slices.Contains([]string{"default", "C", "POSIX", "ucs_basic"}, name) {
		p.unsupported(at, "the collation "+QuoteName(name)+" in a definition", "stored text sorts by Unicode code point; a query can use COLLATE")
	}
	return true
}
