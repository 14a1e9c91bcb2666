package syntax

import (
	"regexp"
	"slices"
	"strings"
)

// NameFilter is the WHERE of a DISPLAY that lists objects. It ignores case.
type NameFilter func(schema, name string) bool

func (p *parser) nameFilter() NameFilter {
	var alternatives [][]NameFilter
	for more := true; more; more = p.accept("or") {
		all := []NameFilter{p.nameTerm()}
		for p.accept("and") {
			all = append(all, p.nameTerm())
		}
		alternatives = append(alternatives, all)
	}
	return func(schema, name string) bool {
		fails := func(f NameFilter) bool { return !f(schema, name) }
		return slices.ContainsFunc(alternatives, func(all []NameFilter) bool { return !slices.ContainsFunc(all, fails) })
	}
}

func (p *parser) nameTerm() NameFilter {
	negated := p.accept("not")
	enclosed, at := p.accept("("), p.here()
	full := p.abbreviated("full") != ""
	kind := p.abbreviated("schema", "table", "view", "index", "constraint", "procedure", "key")
	if p.abbreviated("name") == "" && kind == "" {
		p.unsupported(at, "this condition of DISPLAY", "test NAME, FULL NAME or SCHEMA NAME, or query the SYSTEM tables")
	}
	test := p.nameTest()
	if enclosed {
		p.expect(")")
	}
	return func(schema, name string) bool {
		if schema != "" && kind == "schema" {
			name = schema
		} else if schema != "" && full {
			name = schema + "." + name
		}
		return test(strings.ToLower(name)) != negated
	}
}

// In a mask, * stands for any character, @ for a letter and # for a digit.
var maskCharacters = strings.NewReplacer(`\*`, ".", "@", `\pL`, "#", `\d`)

// nameComparisons has the results of strings.Compare that each operator accepts.
var nameComparisons = map[string][]int{
	"is": {0}, "eq": {0}, "=": {0}, "ne": {-1, 1}, "gt": {1}, ">": {1}, "lt": {-1}, "<": {-1}, "ge": {0, 1}, "le": {-1, 0},
}

func (p *parser) nameTest() func(string) bool {
	negated := p.accept("not")
	operator := p.expectAny("contains", "matches", "is", "eq", "=", "ne", "gt", ">", "lt", "<", "ge", "le")
	negated = negated != (operator == "is" && p.accept("not"))
	at, text := p.here(), strings.ToLower(p.text("a text"))
	test := func(name string) bool { return slices.Contains(nameComparisons[operator], strings.Compare(name, text)) }
	switch operator {
	case "contains":
		test = func(name string) bool { return strings.Contains(name, text) }
	case "matches":
		mask, err := regexp.Compile("^" + maskCharacters.Replace(regexp.QuoteMeta(text)))
		if err != nil {
			p.fail(at, "the mask cannot be used: %v", err)
		}
		test = func(name string) bool { return mask.MatchString(name + strings.Repeat(" ", len(text))) }
	}
	return func(name string) bool { return test(name) != negated }
}
