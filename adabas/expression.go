package adabas

import (
	"context"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// Expression returns the criteria that a text describes, such as
//
//	CITY = 'DERBY' AND (LANG IN ('FRE', 'GER') OR SALARY(1) >= ?)
//
// A condition is a field name, perhaps with a PE occurrence in parentheses, and
//
//	= <> != < <= > >= value    also EQ NE LT LE GT GE
//	= value THRU value
//	[NOT] BETWEEN value AND value
//	[NOT] IN (value, ...)
//	[NOT] LIKE 'prefix%'
//	IS [NOT] NULL
//
// Conditions are joined by NOT, AND (or BUT), OR and parentheses. A value is text
// in single or double quotes, a number, X'hex', TRUE, FALSE, or ? for the next of
// the args, which are never read as syntax. Dates are text in ISO form.
//
// A malformed text fails with [ErrSearchSyntax] when the criteria are used.
func Expression(text string, args ...any) Criteria { return expression{parseExpression(text, args)} }

type expression struct{ Criteria }

// FindIn lets the utilities search in a state that they have chosen.
func (e expression) FindIn(ctx context.Context, file nucleus.Reader) (*isn.Set, error) {
	r := reading{Reader: file, version: &version{File: file.File()}, session: new(Session)}
	criteria, err := e.resolve(r)
	if err != nil {
		return nil, r.version.locate(err, 0)
	}
	return file.Find(ctx, criteria)
}

// ResolveFor lets the utilities test records that are not stored yet.
func (e expression) ResolveFor(file *nucleus.File) (nucleus.Criteria, error) {
	return e.resolve(reading{version: &version{File: file}, session: new(Session)})
}

func parseExpression(text string, args []any) Criteria {
	p := &parser{text: text, args: args}
	p.advance()
	criteria := p.disjunction(0)
	switch {
	case p.token != "":
		p.fail("AND, OR or the end")
	case len(p.args) > 0 && p.problem == "":
		p.problem = fmt.Sprintf("%d arguments have no ? in the text", len(p.args))
	}
	if p.problem == "" {
		return criteria
	}
	return resolver(func(reading) (nucleus.Criteria, error) {
		return nil, failure(ErrSearchSyntax, "search expression: %s", p.problem)
	})
}

const maxNesting = 200

var (
	tokenPattern = lazy.Regexp(`^(?s:[xX]?'(?:[^']|'')*'|"(?:[^"]|"")*"|` +
		`[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[\pL_#@$&][\pL\pN_#@$&/-]*|<>|[<>!]=|.)`)
	numberPattern = lazy.Regexp(`^[-+]?\.?\d`)
	namePattern   = lazy.Regexp(`^[\pL_#@$&][^']*$`)

	comparisons = map[string]func(Term, any) Criteria{
		"<>": Term.Ne, "!=": Term.Ne, "NE": Term.Ne, "<": Term.Lt, "LT": Term.Lt, "<=": Term.Le, "LE": Term.Le,
		">": Term.Gt, "GT": Term.Gt, ">=": Term.Ge, "GE": Term.Ge,
	}
)

// parser notes the first problem, and from then on sees the end of the text.
type parser struct {
	text    string
	at      int    // the offset of token
	token   string // empty at the end
	args    []any
	problem string
}

func (p *parser) advance() (passed string) {
	passed = p.token
	if p.problem == "" {
		rest := strings.TrimLeftFunc(p.text[p.at+len(passed):], unicode.IsSpace)
		p.at, p.token = len(p.text)-len(rest), tokenPattern().FindString(rest)
	}
	return passed
}

func (p *parser) fail(expected string) {
	if p.problem != "" {
		return
	}
	found := fmt.Sprintf("%.40q", p.token)
	switch p.token {
	case "":
		found = "the end"
	case "'", `"`:
		found = "a quote that is not closed"
	}
	column := utf8.RuneCountInString(p.text[:p.at]) + 1
	p.problem, p.token = fmt.Sprintf("at column %d: expected %s, found %s", column, expected, found), ""
}

func (p *parser) accept(word string) bool {
	found := strings.EqualFold(p.token, word)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(word string) {
	if !p.accept(word) {
		p.fail(word)
	}
}

func (p *parser) disjunction(depth int) Criteria {
	members := []Criteria{p.conjunction(depth)}
	for p.accept("OR") {
		members = append(members, p.conjunction(depth))
	}
	if len(members) == 1 {
		return members[0]
	}
	return Or(members...)
}

func (p *parser) conjunction(depth int) Criteria {
	members := []Criteria{p.factor(depth)}
	for p.accept("AND") || p.accept("BUT") {
		members = append(members, p.factor(depth))
	}
	if len(members) == 1 {
		return members[0]
	}
	return And(members...)
}

func (p *parser) factor(depth int) Criteria {
	switch {
	case depth > maxNesting:
		p.fail(fmt.Sprintf("at most %d levels of nesting", maxNesting))
	case p.accept("NOT"):
		return Not(p.factor(depth + 1))
	case p.accept("("):
		inner := p.disjunction(depth + 1)
		p.expect(")")
		return inner
	case namePattern().MatchString(p.token):
		return p.condition(p.term())
	}
	p.fail("a field name")
	return nil
}

func (p *parser) term() Term {
	term := Field(p.advance())
	if p.accept("(") {
		n, err := strconv.Atoi(p.token)
		if err != nil || n < 1 {
			p.fail("a PE occurrence from 1")
		}
		p.advance()
		p.expect(")")
		term = term.Occurrence(n)
	}
	return term
}

func (p *parser) condition(term Term) Criteria {
	if compare := comparisons[strings.ToUpper(p.token)]; compare != nil {
		p.advance()
		return compare(term, p.value())
	}
	switch {
	case p.accept("=") || p.accept("EQ"):
		value := p.value()
		if p.accept("THRU") {
			return term.Between(value, p.value())
		}
		return term.Eq(value)
	case p.accept("IS"):
		criteria := term.IsNull()
		if p.accept("NOT") {
			criteria = Not(criteria)
		}
		p.expect("NULL")
		return criteria
	case p.accept("NOT"):
		return Not(p.membership(term, "BETWEEN, IN or LIKE"))
	}
	return p.membership(term, "a comparison, BETWEEN, IN, LIKE or IS")
}

func (p *parser) membership(term Term, expected string) Criteria {
	switch {
	case p.accept("BETWEEN"):
		low := p.value()
		p.expect("AND")
		return term.Between(low, p.value())
	case p.accept("IN"):
		p.expect("(")
		values := []any{p.value()}
		for p.accept(",") {
			values = append(values, p.value())
		}
		p.expect(")")
		return term.In(values...)
	case p.accept("LIKE"):
		before := *p
		pattern, _ := p.value().(string)
		prefix, open := strings.CutSuffix(pattern, "%")
		if !open || strings.ContainsAny(prefix, "%_") {
			*p = before
			p.fail("a pattern whose only wildcard is a % at its end")
		}
		return term.HasPrefix(prefix)
	}
	p.fail(expected)
	return nil
}

func (p *parser) value() any {
	switch token := p.token; {
	case p.accept("TRUE"):
		return true
	case p.accept("FALSE"):
		return false
	case token == "?" && len(p.args) == 0:
		p.fail("an argument for each ?")
	case p.accept("?"):
		arg := p.args[0]
		p.args = p.args[1:]
		return arg
	case numberPattern().MatchString(token):
		return p.advance() // as text, so that a text field sees the digits as written
	case len(token) > 1 && (token[0] == '\'' || token[0] == '"'):
		p.advance()
		return strings.ReplaceAll(token[1:len(token)-1], token[:1]+token[:1], token[:1])
	case len(token) > 2 && token[1] == '\'':
		b, err := hex.DecodeString(token[2 : len(token)-1])
		if err != nil {
			p.fail("pairs of hexadecimal digits")
		}
		p.advance()
		return b
	}
	p.fail("a number or text in quotes")
	return nil
}
