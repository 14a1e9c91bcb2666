package syntax

import (
	"cmp"
	"math"
	"slices"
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
	p.displayedKind(s)
	switch {
	case listing != "" && p.abbreviated("where") != "":
		s.Where = p.filter()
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
	if s.Kind == AccessModuleObject && listing == "" {
		s.Version = p.version()
	}
	for p.displayOption(s) {
	}
	return s
}

// abbreviates reports whether t is a word, or its first three letters or more.
func (t token) abbreviates(word string) bool {
	return t.kind == tokWord && len(t.text) >= min(3, len(word)) && strings.HasPrefix(word, t.text)
}

// abbreviated takes one of some words, in full or not.
func (p *displayParser) abbreviated(words ...string) string {
	for _, word := range words {
		if p.tok.abbreviates(word) {
			p.advance()
			return word
		}
	}
	return ""
}

func (p *displayParser) displayedKind(s *Display) {
	word := p.abbreviated("tables", "views", "indexes", "constraints", "schemas", "procedures", "calc", "keys", "access", "am")
	if word == "" && p.accept("ams") {
		word = "am"
	}
	switch word {
	case "":
		p.unexpected("a kind of object")
	case "calc":
		p.abbreviated("keys")
	case "access", "am":
		if word == "access" && p.abbreviated("modules") == "" {
			p.unexpected("MODULE")
		}
		p.accept("is")
		word = string(AccessModuleObject)
	case "tables":
		if p.atProcedure() {
			p.advance()
			word, s.ManyRows = "procedures", true
		}
	case "indexes":
		word = "index"
	}
	s.Kind = ObjectKind(strings.ToUpper(strings.TrimSuffix(word, "s")))
}

// atProcedure tells the second word of TABLE PROCEDURE from a table with a name such as PROC.
func (p *displayParser) atProcedure() bool {
	if p.at("procedure") || p.at("procedures") {
		return true
	}
	next := p.peek()
	isOption := slices.ContainsFunc(displayOptions, next.abbreviates)
	return p.tok.abbreviates("procedures") && p.isName(next) && !isOption
}

// version parses the optional VERSION of an access module.
func (p *displayParser) version() int {
	if !p.acceptVersion() {
		return 0
	}
	switch p.abbreviated("highest", "lowest") {
	case "highest":
		return HighestVersion
	case "lowest":
		return LowestVersion
	}
	return p.integer("the version", 1, math.MaxInt16)
}

// acceptVersion takes VERSION, of which one letter is enough. VER before a verb is VERB.
func (p *displayParser) acceptVersion() bool {
	if p.tok.kind != tokWord || !strings.HasPrefix("version", p.tok.text) || slices.ContainsFunc(displayVerbs, p.peek().abbreviates) {
		return false
	}
	p.advance()
	return true
}

var (
	displayOptions = []string{"as", "verb", "like", "also", "with", "without", "full", "all", "syntax"}
	displayVerbs   = []string{"create", "alter", "display", "drop", "punch"}
)

func (p *displayParser) displayOption(s *Display) bool {
	switch word := p.abbreviated(displayOptions...); word {
	case "as":
		s.Syntax = p.expectAbbreviated("syntax", "comments") == "syntax"
	case "syntax":
		s.Syntax = true
	case "verb":
		s.Verb = strings.TrimPrefix(p.expectAbbreviated(displayVerbs...), "create")
	case "like":
		if s.Kind != TableObject && s.Kind != ViewObject {
			p.fail(s.At, "only a table or a view can be shown LIKE RECORD")
		}
		p.expectAbbreviated("record")
		s.Record = true
	case "full", "all":
		s.choose(AllParts, true)
	case "with", "without":
		for p.part(s, word == "with") {
			p.accept(",")
		}
	case "":
		return false
	}
	return true
}

func (p *displayParser) expectAbbreviated(words ...string) string {
	if word := p.abbreviated(words...); word != "" {
		return word
	}
	return p.expectAny(words...)
}

func (s *Display) choose(parts Parts, shown bool) {
	if shown {
		s.With, s.Without = s.With|parts, s.Without&^parts
	} else {
		s.With, s.Without = s.With&^parts, s.Without|parts
	}
}

var partsByWord = map[string]Parts{
	"all": AllParts, "calc": CalcKeyParts, "columns": ColumnParts, "constraints": ConstraintParts, "details": DetailParts,
	"elements": ColumnParts, "history": HistoryParts, "indexes": IndexParts, "indicators": IndicatorParts, "keys": KeyParts,
	"procedures": ProcedureParts, "tables": TableParts, "views": ViewParts,
}

// part parses one of those after WITH or WITHOUT, and reports whether there was one.
func (p *displayParser) part(s *Display, shown bool) bool {
	start := p.here()
	ofRecord := p.abbreviated("null", "record") != ""
	if ofRecord && p.abbreviated("synonyms") != "" || p.accept("synonyms") {
		p.ignore(start) // a record has no other names
		return true
	}
	word := p.abbreviated("all", "none", "calc", "columns", "constraints", "details", "elements", "history",
		"indexes", "indicators", "keys", "procedures", "tables", "views")
	switch {
	case word == "" && ofRecord:
		p.unexpected("INDICATORS, ELEMENTS or SYNONYMS")
	case word == "none":
		word, shown = "all", false
	case word == "calc":
		p.abbreviated("keys")
	case word == "tables" && p.abbreviated("procedures") != "":
		word = "procedures"
	}
	s.choose(partsByWord[word], shown)
	return word != ""
}

func (p *displayParser) filter() (filter Filter) {
	for more := true; more; more = p.accept("or") {
		all := []FilterTest{p.filterTest()}
		for p.accept("and") {
			all = append(all, p.filterTest())
		}
		filter = append(filter, all)
	}
	return filter
}

func (p *displayParser) filterTest() FilterTest {
	t := FilterTest{Not: p.accept("not")}
	enclosed := p.accept("(")
	t.At, t.Left = p.here(), p.filterOperand()
	t.Not = t.Not != p.accept("not")
	t.Operator = "contains"
	if !p.accept("contain") {
		t.Operator = p.expectAny("contains", "matches", "is", "eq", "=", "ne", "gt", ">", "lt", "<", "ge", "le")
	}
	t.Not = t.Not != (t.Operator == "is" && p.accept("not"))
	t.Right = p.filterOperand()
	if enclosed {
		p.expect(")")
	}
	return t
}

// filterWords make up the keywords of a filter. Of two with the same start, an abbreviation means the first.
var filterWords = strings.Fields(`name last by full schema table view index constraint procedure key calc access module am
	date month day year created updated prepared revised compiled referenced referencing area segment external
	type dictname dbname node nodename nonsql default`)

func (p *displayParser) filterOperand() FilterOperand {
	if p.tok.kind == tokString || p.tok.kind == tokQuoted || p.tok.kind == tokNumber {
		return FilterOperand{Text: p.advance().text}
	}
	start := p.here()
	var words []string
	for {
		word := p.abbreviated(filterWords...)
		if word == "" && p.acceptVersion() {
			word = "version"
		}
		if word == "" {
			break
		}
		if word != "name" && word != "last" && word != "by" {
			words = append(words, word)
		}
	}
	if p.here() == start {
		p.unexpected("a text, a number or a keyword such as NAME")
	}
	return FilterOperand{Keyword: cmp.Or(strings.Join(words, " "), "name")}
}
