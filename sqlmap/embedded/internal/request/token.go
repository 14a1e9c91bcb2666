package request

import (
	"regexp"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
)

// TokenKind is as much of SQL's lexical rules as it takes to find host variables.
type TokenKind uint8

// The kinds of token.
const (
	End    TokenKind = iota
	Word             // a keyword, a name or a number
	Quoted           // in apostrophes, quotation marks or dollar signs
	Host             // a reference to a host variable, with its colon
	Symbol
)

// Token is a piece of a statement.
type Token struct {
	Kind TokenKind
	Text string
	// Space is what separates it from the token before: nothing, a blank, or
	// a line feed for each line that ends in between.
	Space string
}

// Is reports whether the token is one of some symbols or keywords, which are in lower case.
func (t Token) Is(words ...string) bool {
	return (t.Kind == Word || t.Kind == Symbol) && slices.Contains(words, strings.ToLower(t.Text))
}

// IsString reports whether the token is in plain apostrophes.
func (t Token) IsString() bool { return t.Kind == Quoted && t.Text[0] == '\'' }

// Tokens is a statement, or a part of one.
type Tokens []Token

// At returns a token, which is of the kind End outside the list.
func (all Tokens) At(i int) Token {
	if i < 0 || i >= len(all) {
		return Token{}
	}
	return all[i]
}

// Index returns where some keywords first follow each other, or -1.
func (all Tokens) Index(words ...string) int {
	for i := range all {
		if all.Have(i, words...) {
			return i
		}
	}
	return -1
}

// Have reports whether some keywords start at a position.
func (all Tokens) Have(at int, words ...string) bool {
	for i, word := range words {
		if !all.At(at + i).Is(word) {
			return false
		}
	}
	return true
}

// String returns the text without its comments, on the lines that it had.
func (all Tokens) String() string {
	var text strings.Builder
	for _, t := range all {
		text.WriteString(t.Space + t.Text)
	}
	return text.String()
}

// OneLine returns the text with a blank for every line end outside quotes.
func (all Tokens) OneLine() string {
	var text strings.Builder
	for i, t := range all {
		if i > 0 && t.Space != "" {
			text.WriteByte(' ')
		}
		text.WriteString(t.Text)
	}
	return text.String()
}

var (
	spacePattern  = lazy.Regexp(`^(?:[\s\p{Zs}]+|--.*|/\*(?s:.*?)\*/)+`)
	quotedPattern = lazy.Regexp(`^(?:[eE]'(?:[^'\\]|\\(?s:.)|'')*'|(?:'[^']*')+|(?:"[^"]*")+|\$\$(?s:.*?)\$\$)`)
	wordPattern   = lazy.Regexp(`^[\pL\pM\d_$#@]+`)
)

// Scan cuts a statement into tokens. The pattern matches a reference to a host
// variable at the start of a text.
func Scan(text string, reference *regexp.Regexp) (all Tokens) {
	for text != "" {
		t, size := Next(text, reference)
		if t.Kind != End {
			all = append(all, t)
		}
		text = text[size:]
	}
	return all
}

// Next returns the first token of a text, and the bytes that it takes with the space before it.
func Next(text string, reference *regexp.Regexp) (t Token, size int) {
	space := spacePattern().FindString(text)
	t.Space, text = strings.Repeat("\n", strings.Count(space, "\n")), text[len(space):]
	if t.Space == "" && space != "" {
		t.Space = " "
	}
	switch quoted, word := quotedPattern().FindString(text), wordPattern().FindString(text); {
	case text == "":
	case quoted != "":
		t.Kind, t.Text = Quoted, quoted
	case word != "":
		t.Kind, t.Text = Word, word
	case strings.HasPrefix(text, "::"):
		t.Kind, t.Text = Symbol, "::"
	case reference.MatchString(text):
		t.Kind, t.Text = Host, reference.FindString(text)
	default:
		t.Kind, t.Text = Symbol, text[:1]
	}
	return t, len(space) + len(t.Text)
}
