package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Limits of a statement.
const (
	MaxLength     = 16 << 20 // in bytes
	MaxDepth      = 2000     // of the tree; each operator in a chain counts, except AND and OR
	MaxListLength = 250_000  // of any list: IN values, VALUES rows, ORed conditions
	MaxNameLength = 128      // in characters
	MaxParams     = 65535
)

// Parse parses one statement, which may end with a semicolon.
func Parse(text string, d *dialect.Dialect) (*Parsed, error) {
	return parse(text, d, func(p *parser) *Parsed {
		parsed := &Parsed{Text: text}
		for p.accept(";") {
		}
		if p.tok.kind != tokEnd {
			parsed.Statement = p.statement()
		}
		if p.accept(";") {
			for p.accept(";") {
			}
			if p.tok.kind != tokEnd {
				p.fail(p.here(), "only one statement can stand here")
			}
		}
		parsed.Params, parsed.Ignored = p.params, p.ignored
		return parsed
	})
}

// ParseExpr parses an expression, such as the text of a default or a check.
func ParseExpr(text string, d *dialect.Dialect) (Expr, error) {
	return parse(text, d, (*parser).expr)
}

// ParseName parses the name of a table, with or without its schema.
func ParseName(text string, d *dialect.Dialect) (Name, error) { return parse(text, d, (*parser).name) }

// ParseQuery parses a query, such as the text of a view.
func ParseQuery(text string, d *dialect.Dialect) (*Query, error) {
	return parse(text, d, (*parser).query)
}

// parser descends recursively with one token at hand. Its methods report an
// error by a panic with a failure, which parse turns back into the error.
type parser struct {
	dialect *dialect.Dialect
	grammar *grammar
	lexer   lexer
	tok     token
	lastEnd int // of the token before tok

	depth   int // of the node being parsed
	deepest int // the greatest depth in the innermost chain so far

	params   []string
	named    map[string]int // indexes into params
	numbered bool           // params are $n
	into     *Select        // has the statement's INTO clause
	targets  []HostVariable // of that clause

	ignored []string // clauses that have no effect
}

type failure struct{ err error }

func parse[T any](text string, d *dialect.Dialect, rule func(*parser) T) (result T, err error) {
	if err := checkText(text); err != nil {
		return result, err
	}
	defer func() {
		if r := recover(); r != nil {
			f, ok := r.(failure)
			if !ok {
				panic(r)
			}
			err = f.err
		}
	}()
	p := &parser{dialect: d, grammar: grammarOf(d), lexer: lexer{text: text, mainframe: d.MainframeNames}}
	p.advance()
	parsed := rule(p)
	if p.tok.kind != tokEnd {
		p.unexpected("the end of the statement", clauseWords...)
	}
	if p.into != nil {
		p.fail(p.targets[0].At, "INTO can stand only in the first SELECT of a statement that is a query")
	}
	return parsed, nil
}

var clauseWords = []string{"from", "where", "group", "having", "order", "limit", "union", "join", "values", "returning"}

func tooLong() *sqlerr.Error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "the statement is longer than %d MB", MaxLength>>20)
}

func checkText(text string) error {
	if len(text) > MaxLength {
		return tooLong().WithHint("split it, or pass long values as parameters")
	}
	if utf8.ValidString(text) {
		return nil
	}
	offset := 0
	for {
		r, size := utf8.DecodeRuneInString(text[offset:])
		if r == utf8.RuneError && size <= 1 {
			return sqlerr.New(sqlerr.CharacterNotInRepertoire, "the byte 0x%02X is not UTF-8", text[offset]).
				WithHint("convert the statement to UTF-8").At(sqlerr.Pos(offset + 1))
		}
		offset += size
	}
}

func (p *parser) here() At { return At(p.tok.start + 1) }

// source returns the text from start to the end of the last token taken.
func (p *parser) source(start At) string { return p.lexer.text[start-1 : p.lastEnd] }

// advance takes the token at hand and returns it.
func (p *parser) advance() token {
	taken := p.tok
	p.lastEnd, p.tok = taken.end, p.lexer.next()
	if p.tok.kind >= tokInvalid {
		p.fail(p.here(), "%s", p.tok.text)
	}
	return taken
}

// peek returns the token after the one at hand.
func (p *parser) peek() token {
	l := p.lexer
	return l.next()
}

// at reports whether the given keywords or symbols come next.
func (p *parser) at(first string, more ...string) bool {
	if !p.tok.is(first) {
		return false
	}
	l := p.lexer
	for _, s := range more {
		if !l.next().is(s) {
			return false
		}
	}
	return true
}

// accept takes the given keywords or symbols if they all come next.
func (p *parser) accept(first string, more ...string) bool {
	if !p.at(first, more...) {
		return false
	}
	for range 1 + len(more) {
		p.advance()
	}
	return true
}

// acceptAny takes one of the choices and returns it, or returns "".
func (p *parser) acceptAny(choices ...string) string {
	for _, choice := range choices {
		if p.accept(choice) {
			return choice
		}
	}
	return ""
}

func (p *parser) expect(sequence ...string) {
	for _, s := range sequence {
		if !p.accept(s) {
			p.expectAny(s)
		}
	}
}

func (p *parser) expectAny(choices ...string) string {
	taken := p.acceptAny(choices...)
	if taken == "" {
		shown := make([]string, len(choices))
		for i, choice := range choices {
			if shown[i] = strings.ToUpper(choice); shown[i] == choice {
				shown[i] = strconv.Quote(choice)
			}
		}
		wanted := shown[len(shown)-1]
		if len(shown) > 1 {
			wanted = strings.Join(shown[:len(shown)-1], ", ") + " or " + wanted
		}
		p.unexpected(wanted)
	}
	return taken
}

func (p *parser) raise(at At, err *sqlerr.Error) { panic(failure{err.At(at.Pos())}) }

func (p *parser) fail(at At, format string, args ...any) {
	p.raise(at, sqlerr.New(sqlerr.SyntaxError, format, args...))
}

func (p *parser) unsupported(at At, what, hint string) {
	p.raise(at, sqlerr.New(sqlerr.FeatureNotSupported, "%s is not supported", what).WithHint("%s", hint))
}

// unexpected fails at the token at hand, which may misspell one of the keywords.
func (p *parser) unexpected(wanted string, keywords ...string) {
	found := "the end of the statement"
	switch p.tok.kind {
	case tokEnd:
	case tokString:
		found = "a string" // which may be a password
	default:
		found = fmt.Sprintf("%.40q", p.lexer.text[p.tok.start:p.tok.end])
	}
	err := sqlerr.New(sqlerr.SyntaxError, "syntax error at %s: expected %s", found, wanted)
	if near := sqlerr.Nearest(p.tok.text, keywords); near != "" && p.tok.kind == tokWord {
		err = err.WithHint("did you mean %s?", strings.ToUpper(near))
	}
	p.raise(p.here(), err)
}

// require fails unless the mode allows the feature.
func (p *parser) require(at At, f dialect.Feature) {
	if err := p.dialect.Require(f, at.Pos()); err != nil {
		panic(failure{err})
	}
}

// nonstandard fails in a mode that keeps to the manual's ANSI subset.
func (p *parser) nonstandard(at At, what string) { p.require(at, dialect.Extension.Feature(what)) }

// enter starts a chain of left-associative operators one level down, and
// returns what leave needs to end it.
func (p *parser) enter() (outer int) {
	p.depth++
	outer, p.deepest = p.deepest, p.depth-1
	p.link()
	return outer
}

// link notes that all of the chain so far becomes the operand of a new node.
func (p *parser) link() {
	if p.deepest++; p.deepest > MaxDepth {
		p.raise(p.here(), sqlerr.New(sqlerr.StatementTooComplex, "the statement nests more than %d levels deep", MaxDepth))
	}
}

func (p *parser) leave(outer int) {
	p.depth--
	p.deepest = max(p.deepest, outer)
}

func (p *parser) checkListLength(n int) {
	if n > MaxListLength {
		p.raise(p.here(), sqlerr.New(sqlerr.ProgramLimitExceeded, "the list has more than %d items", MaxListLength))
	}
}

// list parses items separated by commas.
func list[T any](p *parser, item func() T) []T {
	items := []T{item()}
	for p.accept(",") {
		items = append(items, item())
		p.checkListLength(len(items))
	}
	return items
}

// enclosed parses a list in parentheses.
func enclosed[T any](p *parser, item func() T) []T {
	p.expect("(")
	items := list(p, item)
	p.endList()
	return items
}

func (p *parser) endList() {
	if !p.accept(")") {
		p.expectAny(",", ")")
	}
}

// elements parses a list in parentheses that, as in the manual's examples, may
// end with a comma.
func (p *parser) elements(element func()) {
	p.expect("(")
	for n := 1; ; n++ {
		element()
		p.checkListLength(n)
		if !p.accept(",") || p.at(")") {
			break
		}
	}
	p.endList()
}

// integer parses a whole number from low to high; what names it in errors.
func (p *parser) integer(what string, low, high int) int {
	if p.tok.kind != tokNumber {
		p.unexpected(what)
	}
	n, err := strconv.Atoi(p.tok.text)
	if err != nil || n < low || n > high {
		p.raise(p.here(), sqlerr.New(sqlerr.InvalidParameterValue,
			"%s must be a whole number from %d to %d, not %.40s", what, low, high, p.tok.text))
	}
	p.advance()
	return n
}
