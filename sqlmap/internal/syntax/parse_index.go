package syntax

import (
	"math"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// indexParser parses indexes and short names.
type indexParser struct {
	*reader
	names   *nameParser
	queries *queryParser
	storage *storageParser
}

func (p *indexParser) createIndex(at At) Statement {
	p.nonstandard(at, "CREATE INDEX")
	s := &CreateIndex{definition: definition{at}, Index: &IndexDef{At: at, Kind: p.indexKind()}}
	s.IfNotExists = p.ifNotExists()
	var name Name
	if !p.at("on") {
		name = p.names.name()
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
		s.Table = p.names.name()
		p.accept("using", "btree")
		s.Index.Parts = enclosed(p.reader, p.indexPart)
		s.Index.ShortName = p.optionalShortName()
	}
	return p.storage.withKeptClauses(s, Object{Kind: IndexObject, Name: s.Table, Part: s.Index.Name})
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
