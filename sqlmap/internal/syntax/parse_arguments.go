package syntax

import (
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// argumentParser parses parameters, host variables and the values of options.
type argumentParser struct {
	*reader
	names *nameParser
}

// param parses ?, $n or :name.
func (p *argumentParser) param() *Param {
	param := &Param{expression: expression{p.here()}, Index: len(p.params)}
	t := p.advance()
	numbered := t.kind == tokMarker && t.text != ""
	if len(p.params) > 0 && numbered != p.numbered {
		p.fail(param.At, "parameters such as $1 cannot be mixed with ? or :name")
	}
	p.numbered = numbered
	switch {
	case numbered:
		n, err := strconv.Atoi(t.text)
		if err != nil || n == 0 || n > MaxParams {
			p.raise(param.At, sqlerr.New(sqlerr.UndefinedParameter, "parameters are numbered from $1 to $%d", MaxParams))
		}
		param.Index = n - 1
		if p.written == nil {
			p.written = map[int]bool{}
		}
		p.written[param.Index] = true
	case t.kind == tokVariable:
		param.Name = p.variableName(t)
		if index, ok := p.named[t.text]; ok {
			param.Index = index
		} else if p.named == nil {
			p.named = map[string]int{}
		}
		p.named[t.text] = param.Index
	}
	if param.Index >= MaxParams {
		p.raise(param.At, sqlerr.New(sqlerr.ProgramLimitExceeded, "the statement has more than %d parameters", MaxParams))
	}
	for len(p.params) <= param.Index {
		p.params = append(p.params, param.Name)
	}
	return param
}

func (p *argumentParser) variableName(t token) string {
	if strings.Contains(t.text, ".") {
		p.nonstandard(At(t.start+1), "an element of a host structure")
	}
	return t.text
}

// variable parses :name where it is not a parameter.
func (p *argumentParser) variable() string {
	if p.tok.kind != tokVariable {
		p.unexpected("a host variable such as :name")
	}
	return p.variableName(p.advance())
}

// acceptIndicator reports whether an indicator variable is at hand, having
// taken its optional keyword.
func (p *argumentParser) acceptIndicator() bool {
	if p.at("indicator") && p.peek().kind == tokVariable {
		p.advance()
	}
	return p.tok.kind == tokVariable
}

func (p *argumentParser) hostVariable() HostVariable {
	v := HostVariable{At: p.here()}
	v.Name = p.variable()
	if p.acceptIndicator() {
		v.Indicator = p.variable()
	}
	return v
}

// specifier parses a name, a string or a host variable.
func (p *argumentParser) specifier() *Specifier {
	s := &Specifier{At: p.here()}
	switch {
	case p.tok.kind == tokVariable || p.tok.kind == tokMarker:
		s.Variable = p.param()
	case p.tok.kind == tokString || p.tok.kind == tokQuoted:
		s.Text = p.advance().text
	case p.isName(p.tok):
		s.Text = p.names.label().Name
	default:
		p.unexpected("a name or a host variable")
	}
	return s
}

// extendedName parses the name of a cursor or a statement. All are known throughout
// the connection, whether LOCAL or GLOBAL comes first.
func (p *argumentParser) extendedName() *Specifier {
	if p.grammar.Additions && p.atScope() {
		p.advance()
	}
	return p.specifier()
}

// atScope tells LOCAL and GLOBAL before a name from a name of that spelling.
func (p *argumentParser) atScope() bool {
	if !p.at("local") && !p.at("global") {
		return false
	}
	next := p.peek()
	return next.kind == tokString || next.kind == tokVariable || p.isName(next) && !afterName[next.text]
}

// afterName has the words that are not reserved, and can follow the name of a cursor or a statement.
var afterName = dialect.NewWords("bulk cursor returning")

func (p *argumentParser) specifierOrDefault() *Specifier {
	if p.accept("default") {
		return nil
	}
	return p.specifier()
}

// optionValue parses a word, a string or a number.
func (p *argumentParser) optionValue() string {
	if sign := p.acceptAny("-", "+"); sign != "" {
		if p.tok.kind != tokNumber {
			p.unexpected("a number")
		}
		return sign + p.advance().text
	}
	switch p.tok.kind {
	case tokWord, tokString, tokQuoted, tokNumber:
	default:
		p.unexpected("a value")
	}
	return p.advance().text
}

// option parses a name with an optional = and any values, which may be a list
// in parentheses.
func (p *argumentParser) option() Option {
	o := Option{At: p.here()}
	if p.accept("no") {
		o.Name, o.Values = p.names.label().Name, []string{"no"}
		return o
	}
	o.Name = p.names.label().Name
	assigned := p.accept("=")
	switch {
	case p.at("("):
		o.Values = enclosed(p.reader, p.optionValue)
	case p.accept("*"):
		o.Values = []string{"*"}
	case assigned || !p.at(",") && !p.at(")"):
		number := p.tok.kind == tokNumber
		o.Values = []string{p.optionValue()}
		if number && p.tok.kind == tokWord {
			o.Values = append(o.Values, p.advance().text)
		}
	}
	return o
}

func (p *argumentParser) options() (options []Option) {
	p.elements(func() { options = append(options, p.option()) })
	return options
}
