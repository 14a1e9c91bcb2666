package syntax

import (
	"math"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// indexParser parses indexes and short names.
type indexParser struct {
	*reader
	arguments *argumentParser
	names     *nameParser
	operators *operatorParser
	primaries *primaryParser
	queries   *queryParser
	storage   *storageParser
}

func (p *indexParser) createIndex(at At) Statement {
	p.nonstandard(at, "CREATE INDEX")
	s := &CreateIndex{definition: definition{at}, Index: &IndexDef{At: at, Kind: p.indexKind()}}
	if p.grammar.Additions && (!p.peek().is("on") || p.dialect.PostgresNames) {
		p.accept("concurrently")
	}
	s.IfNotExists = p.ifNotExists()
	var name Name
	if !p.at("on") {
		name = p.names.newName()
	}
	if p.grammar.Additions && name.Schema != "" && !p.at("on") {
		// The unnamed index of one column is known by its table and its column.
		column := p.names.tablePart(ColumnObject, name)
		s.Table = column.Name
		s.Index.Name = Ident{at, column.Name.Name + "." + column.Part.Name}
		s.Index.Parts = []IndexPart{{Column: column.Part, Descending: p.queries.direction()}}
	} else {
		s.Schema, s.Index.Name = name.Schema, Ident{name.At, name.Name}
		p.expect("on")
		s.Table = p.names.wholeTable()
		p.method()
		s.Index.Parts = enclosed(p.reader, p.createdPart)
		s.Index.ShortName = p.optionalShortName()
		p.idleClauses()
		if p.grammar.Additions && p.accept("where") {
			start := p.here()
			p.operators.expr()
			s.Index.Where = p.storedSource(start, "an index")
		}
	}
	return p.storage.withKeptClauses(s, Object{Kind: IndexObject, Name: s.Table, Part: s.Index.Name})
}

// method parses an optional USING.
func (p *indexParser) method() {
	if at := p.here(); p.accept("using") && p.acceptAny("btree", "hash") == "" {
		p.unsupported(at, "an index USING "+p.names.label().Name, "every index is an inverted list, which serves as a btree does")
	}
}

// idleClauses parses what PostgreSQL allows after the columns of an index or a key.
func (p *indexParser) idleClauses() {
	for p.grammar.Additions {
		switch at := p.here(); {
		case p.accept("include"):
			enclosed(p.reader, p.names.ident)
			p.ignore(at)
		case p.at("with", "("):
			p.advance()
			p.arguments.options()
			p.ignore(at)
		case !p.nullsDistinct():
			return
		}
	}
}

// nullsDistinct takes the words that say what is so anyway, and reports whether they were there.
func (p *indexParser) nullsDistinct() bool {
	if p.at("nulls", "not", "distinct") {
		p.unsupported(p.here(), "NULLS NOT DISTINCT", "a unique index on COALESCE of the column admits one NULL")
	}
	return p.accept("nulls", "distinct")
}

// createdPart parses a part of CREATE INDEX, which may be an expression.
func (p *indexParser) createdPart() (part IndexPart) {
	if !p.grammar.Additions {
		return p.indexPart()
	}
	if l := p.look(); l.is("(") || l.skip().kind == tokWord && l.skipAny("(") && l.kind != tokNumber {
		part = p.expressionPart()
	} else {
		part = p.indexPart()
	}
	p.names.plainCollation()
	if p.isName(p.tok) && strings.HasSuffix(p.tok.text, "_ops") {
		part.Class = p.names.label().Name
	}
	part.Descending = part.Descending || p.queries.direction()
	if p.accept("nulls") { // a query finds its own order
		p.expectAny("first", "last")
	}
	return part
}

func (p *indexParser) expressionPart() IndexPart {
	start := p.here()
	switch e := p.primaries.primary().(type) {
	case *ColumnRef:
		return IndexPart{Column: Ident{start, e.Name}}
	case *Call:
		return IndexPart{Column: Ident{start, e.Name.Name}, Expression: p.storedSource(start, "an index")}
	default:
		return IndexPart{Column: Ident{start, "expr"}, Expression: p.storedSource(start, "an index")}
	}
}

func (p *indexParser) createCalc(at At) Statement {
	index := &IndexDef{At: at}
	if p.accept("unique") {
		index.Kind = UniqueIndex
	}
	p.expect("calc")
	p.accept("key")
	p.expect("on")
	table := p.names.name()
	index.Name, index.Parts = Ident{at, CalcName(table.Name)}, enclosed(p.reader, p.indexPart)
	s := &CreateIndex{definition: definition{at}, Table: table, Index: index}
	return p.storage.withKeptClauses(s, Object{Kind: IndexObject, Name: table, Part: index.Name})
}

// atTableIndex tells an index from a column named "index".
func (p *indexParser) atTableIndex() bool {
	if !p.at("index") && !p.at("uqindex") {
		return p.at("having") || p.at("unique", "index")
	}
	l := p.lexer
	next := l.next()
	if next.is("(") {
		return true
	}
	if next.is("shortname") {
		l.next()
		return l.next().is("(") && l.next().kind != tokNumber
	}
	after := l.next()
	isType := types.Named(next.text) != types.UnknownType
	return after.is("(") && l.next().kind != tokNumber || after.is("shortname") && !isType
}

func (p *indexParser) indexKind() IndexKind {
	switch {
	case p.accept("having") || p.at("unique"):
		p.expect("unique", "index")
		return UniqueIndex
	case p.expectAny("index", "uqindex") == "index":
		return PlainIndex
	}
	return UQIndex
}

func (p *indexParser) tableIndex() *IndexDef {
	index := &IndexDef{At: p.here(), Kind: p.indexKind()}
	p.nonstandard(index.At, "an index")
	if !p.at("(") && !p.at("shortname") {
		index.Name = p.names.ident()
	}
	if at := p.here(); p.accept("shortname") {
		index.ShortName = p.shortName(at)
	}
	index.Parts = enclosed(p.reader, p.indexPart)
	if index.ShortName == nil {
		index.ShortName = p.optionalShortName()
	}
	return index
}

// indexPart parses a column with an optional range: (1, 4), (1:4), (1-4) or (1 TO 4).
func (p *indexParser) indexPart() IndexPart {
	part := IndexPart{Column: p.names.ident()}
	if p.accept("(") {
		part.From = p.integer("the start position", 1, math.MaxUint16)
		p.expectAny(",", ":", "-", "to")
		part.To = p.integer("the end position", part.From, math.MaxUint16)
		if part.To == part.From {
			p.limitation(part.Column.At, "a range that ends where it starts")
		}
		p.expect(")")
	}
	part.Descending = p.queries.direction()
	return part
}

// shortName parses the name after SHORTNAME, which started at the given place.
func (p *indexParser) shortName(at At) *ShortName {
	p.nonstandard(at, "SHORTNAME")
	p.accept("=")
	if p.tok.kind != tokWord && p.tok.kind != tokString && p.tok.kind != tokQuoted {
		p.unexpected("a short name")
	}
	return &ShortName{At: p.here(), Name: strings.ToUpper(p.advance().text)}
}

func (p *indexParser) optionalShortName() *ShortName {
	if at := p.here(); p.accept("shortname") {
		return p.shortName(at)
	}
	return nil
}
