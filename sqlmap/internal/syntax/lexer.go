package syntax

import (
	"fmt"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

type tokenKind uint8

// The kinds of token, with what token.text holds for each.
const (
	tokEnd      tokenKind = iota
	tokWord               // in lower case
	tokSymbol             // an operator or punctuation mark
	tokQuoted             // what "..." means
	tokString             // what a string means
	tokBits               // what stands in the quotes of Y'...' or B'...'
	tokHex                // likewise for H'...' and X'...'
	tokNumber             // as written, in lower case
	tokMarker             // "" for ?, the digits for $n
	tokVariable           // the name after the colon, in lower case
	tokInvalid            // what is wrong
	tokUnclosed           // likewise, for a token that more text could complete
)

type token struct {
	kind       tokenKind
	text       string
	start, end int // byte offsets
}

// is reports whether t is the keyword or symbol s.
func (t token) is(s string) bool {
	return t.text == s && (t.kind == tokWord || t.kind == tokSymbol)
}

// lexer cuts text into tokens. It never fails and always advances; a copy of it
// looks ahead.
type lexer struct {
	mainframe bool // #, @ and $ are letters
	text      string
	offset    int
}

func (l *lexer) next() token {
	if closed := l.skipBlanks(); !closed {
		start := l.offset
		l.offset = len(l.text)
		return token{tokUnclosed, "the comment has no closing */", start, l.offset}
	}
	start := l.offset
	kind, text := l.scan()
	return token{kind, text, start, l.offset}
}

// at returns the byte that lies ahead by the given distance, or 0 past the end.
func (l *lexer) at(ahead int) byte {
	if l.offset+ahead < len(l.text) {
		return l.text[l.offset+ahead]
	}
	return 0
}

// skipBlanks passes blanks and comments. It stops before a comment that is
// not closed, and then returns false.
func (l *lexer) skipBlanks() bool {
	for l.offset < len(l.text) {
		switch c := l.text[l.offset]; {
		case c == ' ' || c >= '\t' && c <= '\r':
			l.offset++
		case c == '-' && l.at(1) == '-':
			for l.offset < len(l.text) && l.text[l.offset] != '\n' && l.text[l.offset] != '\r' {
				l.offset++
			}
		case c == '/' && l.at(1) == '*':
			if !l.skipComment() {
				return false
			}
		case c >= utf8.RuneSelf:
			r, size := utf8.DecodeRuneInString(l.text[l.offset:])
			if !unicode.IsSpace(r) && r != '\uFEFF' {
				return true
			}
			l.offset += size
		default:
			return true
		}
	}
	return true
}

// skipComment passes a bracketed comment; such comments nest.
func (l *lexer) skipComment() bool {
	depth := 0
	for i := l.offset; i+1 < len(l.text); i++ {
		switch l.text[i : i+2] {
		case "/*":
			depth++
			i++
		case "*/":
			i++
			depth--
			if depth == 0 {
				l.offset = i + 1
				return true
			}
		}
	}
	return false
}

func (l *lexer) scan() (tokenKind, string) {
	if l.offset == len(l.text) {
		return tokEnd, ""
	}
	c := l.at(0)
	switch {
	case isDigit(c) || c == '.' && isDigit(l.at(1)):
		return tokNumber, strings.ToLower(l.number())
	case c == '\'':
		return l.quoted(tokString)
	case c == '"':
		return l.quoted(tokQuoted)
	case c == '$' && (!l.mainframe || isDigit(l.at(1))):
		return l.dollar()
	case c == '?':
		l.offset++
		return tokMarker, ""
	case c == ':' && l.letterAt(1) > 0:
		return tokVariable, l.variable()
	case l.letterAt(0) == 0:
		return l.symbol()
	case l.at(1) == '\'':
		if kind, ok := stringPrefixes[c|0x20]; ok {
			l.offset++
			if c|0x20 == 'e' {
				return l.escaped()
			}
			return l.quoted(kind)
		}
	}
	return tokWord, fold(l.word())
}

var stringPrefixes = map[byte]tokenKind{
	'y': tokBits, 'b': tokBits, 'h': tokHex, 'x': tokHex, 'n': tokString, 'g': tokString, 'e': tokString,
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// letterAt returns the size of the letter or underscore that lies ahead by the
// given distance, or 0 if there is none.
func (l *lexer) letterAt(ahead int) int {
	c := l.at(ahead)
	if c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' || l.mainframe && (c == '#' || c == '@' || c == '$') {
		return 1
	}
	if c >= utf8.RuneSelf {
		if r, size := utf8.DecodeRuneInString(l.text[l.offset+ahead:]); unicode.IsLetter(r) || unicode.IsMark(r) {
			return size
		}
	}
	return 0
}

func (l *lexer) word() string {
	start := l.offset
	for {
		if size := l.letterAt(0); size > 0 {
			l.offset += size
		} else if c := l.at(0); isDigit(c) || c == '$' {
			l.offset++
		} else {
			return l.text[start:l.offset]
		}
	}
}

// variable scans :name or :structure.element.
func (l *lexer) variable() string {
	start := l.offset + 1
	for ok := true; ok; ok = l.at(0) == '.' && l.letterAt(1) > 0 {
		l.offset++
		l.word()
	}
	return fold(l.text[start:l.offset])
}

// keywords maps upper-case keywords to lower case, which saves an allocation
// for most words that are not in lower case already.
var keywords = sync.OnceValue(func() map[string]string {
	words := map[string]string{"LIMIT": "limit", "OFFSET": "offset"}
	for word := range dialect.Adabas.Reserved {
		words[strings.ToUpper(word)] = word
	}
	return words
})

func fold(word string) string {
	if c := word[0]; c >= 'A' && c <= 'Z' {
		if lower, ok := keywords()[word]; ok {
			return lower
		}
	}
	return strings.ToLower(word)
}

func (l *lexer) digits() {
	for isDigit(l.at(0)) {
		l.offset++
	}
}

func (l *lexer) number() string {
	start := l.offset
	l.digits()
	if l.at(0) == '.' {
		l.offset++
		l.digits()
	}
	if l.at(0)|0x20 == 'e' {
		skip := 1
		if l.at(1) == '+' || l.at(1) == '-' {
			skip++
		}
		if isDigit(l.at(skip)) {
			l.offset += skip
			l.digits()
		}
	}
	return l.text[start:l.offset]
}

// operators are the symbols of more than one character, longest first.
var operators = []string{
	"!~~*", "!~~", "!~*", "~~*", "<=", ">=", "<>", "!=", "^=", "~=", "~<", "~>", "||", "::", "<<", ">>", "!~", "~*", "~~",
	"->>", "->", "#>>", "#>", "@>", "<@", "&&",
}

func (l *lexer) symbol() (tokenKind, string) {
	rest := l.text[l.offset:]
	if after, negated := strings.CutPrefix(rest, "¬"); negated && strings.IndexAny(after, "=<>") == 0 {
		l.offset += len("¬=")
		return tokSymbol, "~" + after[:1]
	}
	if c := rest[0]; c == ',' || c == '(' || c == ')' { // by far the commonest
		l.offset++
		return tokSymbol, rest[:1]
	}
	for _, op := range operators {
		if rest[0] == op[0] && strings.HasPrefix(rest, op) && (op != "<@" || !l.mainframe) {
			l.offset += len(op)
			return tokSymbol, op
		}
	}
	switch rest[0] {
	case '<', '>':
		if l.skipToEquals() {
			return tokSymbol, rest[:1] + "="
		}
	case '!', '^', '~', '|', ':', ';', '.', '=', '+', '-', '*', '/', '%', '[', ']', '&', '#':
	default:
		r, size := utf8.DecodeRuneInString(rest)
		l.offset += size
		return tokInvalid, fmt.Sprintf("the character %q has no meaning here", r)
	}
	l.offset++
	return tokSymbol, rest[:1]
}

// skipToEquals passes the character at hand, blanks and "=", if that is what comes.
// The Adabas SQL Server manual's examples write "< =".
func (l *lexer) skipToEquals() bool {
	after := *l
	after.offset++
	after.skipBlanks()
	if after.at(0) != '=' {
		return false
	}
	l.offset = after.offset + 1
	return true
}
