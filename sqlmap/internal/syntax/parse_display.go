package syntax

import (
	"math"
	"strings"
)

// displayParser parses DISPLAY and PUNCH.
type displayParser struct {
	*reader
	names *nameParser
}

func (p *displayParser) display(at At) Statement {
	p.advance()
	s := &Display{statement: statement{at}}
	listing := p.acceptAny("all", "first", "last")
	if listing != "" && listing != "all" {
		s.Limit = 1
		if p.tok.kind == tokNumber {
			s.Limit = p.integer("the number of objects", 1, math.MaxInt32)
		}
		if listing == "last" {
			s.Limit = -s.Limit
		}
	}
	s.Kind = p.displayedKind()
	switch {
	case listing != "" && p.accept("where"):
		s.Where = p.nameFilter()
	case listing != "":
	case s.Kind == CalcObject:
		p.expect("on")
		s.Table = p.names.name()
		s.Name = Name{At: at, Name: CalcName(s.Table.Name)}
	default:
		s.Name = p.names.name()
		if p.accept("on") {
			s.Table = p.names.name()
		}
	}
	for p.displayOption(s) {
	}
	return s
}

// abbreviated takes one of some words, or its first three letters or more.
func (p *displayParser) abbreviated(words ...string) string {
	for _, word := range words {
		if p.tok.kind == tokWord && len(p.tok.text) >= min(3, len(word)) && strings.HasPrefix(word, p.tok.text) {
			p.advance()
			return word
		}
	}
	return ""
}

func (p *displayParser) displayedKind() ObjectKind {
	word := p.abbreviated("tables", "views", "indexes", "constraints", "schemas", "procedures", "calc", "keys", "access")
	switch {
	case word == "":
		p.unexpected("a kind of object")
	case word == "calc":
		p.abbreviated("keys")
	case word == "access" && p.abbreviated("modules") != "":
		return AccessModuleObject
	case word == "tables" && (p.at("procedure") || p.at("procedures")):
		word = p.advance().text
	case word == "indexes":
		return IndexObject
	}
	return ObjectKind(strings.ToUpper(strings.TrimSuffix(word, "s")))
}

func (p *displayParser) displayOption(s *Display) bool {
	switch at, word := p.here(), p.abbreviated("as", "verb", "like", "also", "with", "without", "full"); word {
	case "as":
		form := p.abbreviated("syntax", "comments")
		s.Syntax = form == "syntax"
		if form == "" {
			p.unexpected("SYNTAX or COMMENTS")
		}
	case "verb":
		verb := p.abbreviated("create", "drop")
		s.Drop = verb == "drop"
		if verb == "" {
			p.unsupported(at, "this VERB", "the verbs are CREATE and DROP")
		}
	case "like":
		p.unsupported(at, "LIKE RECORD", "inverta describe prints a record's layout")
	case "full":
		s.Parts = Parts{true, true, true, true}
	case "with", "without":
		for part := "-"; part != ""; {
			part = p.abbreviated("all", "none", "details", "history", "columns", "calc", "keys", "indexes", "constraints", "views", "tables")
			for name, shown := range map[string]*bool{"calc": &s.Parts.Calc, "indexes": &s.Parts.Indexes, "constraints": &s.Parts.Constraints, "views": &s.Parts.Views} {
				if part == name || part == "all" || part == "none" {
					*shown = word == "with" && part != "none"
				}
			}
		}
	case "":
		return false
	}
	return true
}

func (p *displayParser) nameFilter() (filter NameFilter) {
	for more := true; more; more = p.accept("or") {
		all := []NameTest{p.nameTest()}
		for p.accept("and") {
			all = append(all, p.nameTest())
		}
		filter = append(filter, all)
	}
	return filter
}

func (p *displayParser) nameTest() NameTest {
	t := NameTest{Not: p.accept("not")}
	enclosed, at := p.accept("("), p.here()
	t.Full = p.abbreviated("full") != ""
	kind := p.abbreviated("schema", "table", "view", "index", "constraint", "procedure", "key")
	if p.abbreviated("name") == "" && kind == "" {
		p.unsupported(at, "this condition of DISPLAY", "test NAME, FULL NAME or SCHEMA NAME, or query the SYSTEM tables")
	}
	t.OfSchema = kind == "schema"
	t.Not = t.Not != p.accept("not")
	t.Operator = p.expectAny("contains", "matches", "is", "eq", "=", "ne", "gt", ">", "lt", "<", "ge", "le")
	t.Not = t.Not != (t.Operator == "is" && p.accept("not"))
	t.Text = p.text("a text")
	if enclosed {
		p.expect(")")
	}
	return t
}
