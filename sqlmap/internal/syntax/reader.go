package syntax

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// reader has the one token at hand, and what belongs to a statement's text as a
// whole. Its methods, and those of the parts of the parser that share it, report
// an error by a panic with a failure, which parse turns back into the error.
type reader struct {
	dialect *dialect.Dialect
	grammar *dialect.Grammar
	lexer   lexer
	tok     token
	lastEnd int // of the token before tok

	depth   int // of the node being parsed
	deepest int // the greatest depth in the innermost chain so far

	params   []string
	named    map[string]int // indexes into params
	numbered bool           // params are $n
	written  map[int]bool   // the indexes of those
	into     *Select        // has the statement's INTO clause
	targets  []HostVariable // of that clause
	array    *Bulk          // in the place of that clause

	ignored         []string // clauses that have no effect
	warnings        []*sqlerr.Error
	ignoresRollback At   // where the IGNORE ROLLBACK of a new table stands, or 0
	defining        bool // the statement gives names

	schemas        map[string]string // those that stand in the place of others
	lowered, twins []string          // as in Parsed
	mentioned      []Name            // that FROM or a change names
}

func (p *reader) here() At { return At(p.tok.start + 1) }

// source returns the text from start to the end of the last token taken.
func (p *reader) source(start At) string { return p.lexer.text[start-1 : p.lastEnd] }

// storedSource returns the text from start on, for the catalog to keep.
func (p *reader) storedSource(start At, what string) string {
	if len(p.params) > 0 {
		p.fail(start, "%s cannot use parameters or host variables", what)
	}
	return strings.Clone(p.source(start))
}

// startsLine reports whether a line ends between the last token and the one at
// hand. Only the standard's rule for continuing a string asks that.
func (p *reader) startsLine() bool {
	return strings.ContainsAny(p.lexer.text[p.lastEnd:p.tok.start], "\r\n")
}

// advance takes the token at hand and returns it.
func (p *reader) advance() token {
	taken := p.tok
	p.lastEnd, p.tok = taken.end, p.lexer.next()
	if p.tok.kind >= tokInvalid {
		p.fail(p.here(), "%s", p.tok.text)
	}
	return taken
}

// peek returns the token after the one at hand.
func (p *reader) peek() token {
	l := p.lexer
	return l.next()
}

// keyword returns the word at hand, or "" for any other token.
func (p *reader) keyword() string {
	if p.tok.kind != tokWord {
		return ""
	}
	return p.tok.text
}

// at reports whether the given keywords or symbols come next.
func (p *reader) at(first string, more ...string) bool {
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

func (p *reader) atEnd() bool { return p.tok.ends() }

// ends reports whether t comes after the last token of a statement.
func (t token) ends() bool { return t.kind == tokEnd || t.is(";") }

// accept takes the given keywords or symbols if they all come next.
func (p *reader) accept(first string, more ...string) bool {
	if !p.at(first, more...) {
		return false
	}
	for range 1 + len(more) {
		p.advance()
	}
	return true
}

// acceptAny takes one of the choices and returns it, or returns "".
func (p *reader) acceptAny(choices ...string) string {
	for _, choice := range choices {
		if p.accept(choice) {
			return choice
		}
	}
	return ""
}

func (p *reader) expect(sequence ...string) {
	for _, s := range sequence {
		if !p.accept(s) {
			p.expectAny(s)
		}
	}
}

func (p *reader) expectAny(choices ...string) string {
	taken := p.acceptAny(choices...)
	if taken == "" {
		shown := make([]string, len(choices))
		for i, choice := range choices {
			shown[i] = strings.ToUpper(choice)
			if shown[i] == choice {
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

// isName reports whether t is a name in some place: a word that the grammar
// itself does not need, or a quoted name.
func (p *reader) isName(t token) bool {
	return t.kind == tokWord && !dialect.Inverta.Reserved[t.text] || t.kind == tokQuoted && !p.dialect.DoubleQuotedStrings
}

// isString reports whether t is a string in an expression.
func (p *reader) isString(t token) bool {
	return t.kind == tokString || t.kind == tokQuoted && p.dialect.DoubleQuotedStrings
}

// operandFollows tells an unreserved operator word from an alias of that name.
func (p *reader) operandFollows() bool {
	next := p.peek()
	return next.kind != tokEnd && !next.is(",") && !next.is(")") && !next.is(";") && !next.is("from")
}

// integer parses a whole number from low to high; what names it in errors.
func (p *reader) integer(what string, low, high int) int { return p.integerOr(0, what, low, high) }

// integerOr is integer, with a variety for the error.
func (p *reader) integerOr(variety sqlerr.Variety, what string, low, high int) int {
	if p.tok.kind != tokNumber {
		p.unexpected(what)
	}
	n, err := strconv.Atoi(p.tok.text)
	if err != nil || n < low || n > high {
		p.raise(p.here(), variety.Of(sqlerr.New(sqlerr.InvalidParameterValue,
			"%s must be a whole number from %d to %d, not %.40s", what, low, high, p.tok.text)))
	}
	p.advance()
	return n
}

// text parses a string where nothing else can stand, so that any quotes do.
func (p *reader) text(what string) string {
	if p.tok.kind != tokString && p.tok.kind != tokQuoted {
		p.unexpected(what + " in quotes")
	}
	return p.advance().text
}

// atBulk tells BULK before an array from a name of that spelling.
func (p *reader) atBulk() bool {
	return p.grammar.Additions && p.at("bulk") && p.peek().kind == tokVariable
}

// refuseBuffer fails if a descriptor area comes next, which would describe the host variable before it.
func (p *reader) refuseBuffer() {
	l := p.look()
	l.skipAny("using")
	l.skipAny("sql")
	if l.is("descriptor") {
		p.unsupported(p.here(), "a buffer with a descriptor area outside a precompiler", "list the host variables, or use inverta precompile")
	}
}

func (p *reader) ifExists() bool { return p.accept("if", "exists") }

func (p *reader) ifNotExists() bool { return p.accept("if", "not", "exists") }

// ignore notes that what was taken from start on has no effect, and returns its text.
func (p *reader) ignore(start At) string {
	p.ignored = append(p.ignored, p.source(start))
	return p.source(start)
}

func (p *reader) raise(at At, err *sqlerr.Error) { panic(failure{err.At(at.Pos())}) }

func (p *reader) fail(at At, format string, args ...any) {
	p.raise(at, sqlerr.New(sqlerr.SyntaxError, format, args...))
}

func (p *reader) unsupported(at At, what, hint string) {
	p.raise(at, sqlerr.New(sqlerr.FeatureNotSupported, "%s is not supported", what).WithHint("%s", hint))
}

// unexpected fails at the token at hand, which may misspell one of the keywords.
func (p *reader) unexpected(wanted string, keywords ...string) {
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
func (p *reader) require(at At, f dialect.Feature) {
	if err := p.dialect.Require(f, at.Pos()); err != nil {
		panic(failure{err})
	}
}

// nonstandard fails in a mode that keeps to the Adabas SQL Server manual's ANSI subset.
func (p *reader) nonstandard(at At, what string) { p.require(at, dialect.Extension.Feature(what)) }

// maxWarnings limits those of one text.
const maxWarnings = 20

// object warns of something that the mode's manual forbids.
func (p *reader) object(at At, what string) {
	if len(p.warnings) < maxWarnings {
		p.warnings = sqlerr.AppendNew(p.warnings, p.dialect.Objection(what).At(at.Pos()))
	}
}

// objectIf is object for what only Adabas D forbids.
func (p *reader) objectIf(forbidden bool, at At, what string) {
	if forbidden && p.dialect.WarnsOfForbidden {
		p.object(at, what)
	}
}

// limitation is object for what only the Adabas SQL Server manual forbids.
func (p *reader) limitation(at At, what string) {
	if p.dialect.KeepsToManual() {
		p.object(at, what)
	}
}

// enter starts a chain of left-associative operators one level down, and
// returns what leave needs to end it.
func (p *reader) enter() (outer int) {
	p.depth++
	outer, p.deepest = p.deepest, p.depth-1
	p.link()
	return outer
}

// link notes that all of the chain so far becomes the operand of a new node.
func (p *reader) link() {
	p.deepest++
	if p.deepest > MaxDepth {
		p.raise(p.here(), sqlerr.New(sqlerr.StatementTooComplex, "the statement nests more than %d levels deep", MaxDepth))
	}
}

func (p *reader) leave(outer int) {
	p.depth--
	p.deepest = max(p.deepest, outer)
}

func (p *reader) checkListLength(n int) {
	if n > MaxListLength {
		p.raise(p.here(), sqlerr.New(sqlerr.ProgramLimitExceeded, "the list has more than %d items", MaxListLength))
	}
}

// list parses items separated by commas.
func list[T any](p *reader, item func() T) []T {
	items := []T{item()}
	for p.accept(",") {
		items = append(items, item())
		p.checkListLength(len(items))
	}
	return items
}

// enclosed parses a list in parentheses.
func enclosed[T any](p *reader, item func() T) []T {
	p.expect("(")
	items := list(p, item)
	p.endList()
	return items
}

func (p *reader) endList() {
	if !p.accept(")") {
		p.expectAny(",", ")")
	}
}

// elements parses a list in parentheses that, as in the Adabas SQL Server manual's examples, may
// end with a comma.
func (p *reader) elements(element func()) {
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
