// Package request reads the statements that a precompiled program passes to the library.
//
// Such a statement is as the programmer wrote it, with four differences. Host
// variables are numbers, as in :1, and a structure is the list of its members. The
// array of BULK is the list of its first row, in parentheses. An OPEN follows the
// DECLARE of its cursor and a semicolon, if that was not run in its own place. A
// statement with the name of a cursor or a prepared statement may follow the word UNIT,
// a word for its compilation unit, some names that this defines, and a semicolon.
//
// Compiled programs hold this form, so whatever was once valid must stay so.
package request

import (
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Ref is a host variable and its indicator. They count from 1, and 0 is none.
type Ref struct{ Value, Indicator int }

// Role is what a gap in a statement stands for.
type Role uint8

// The roles.
const (
	Parameter Role = iota
	Name           // of a cursor or a prepared statement
	NewName        // likewise, and one is made up if the variable is blank
	Version        // of a persistent statement
	SQL            // the text of a statement that is not persistent
)

// Part is a stretch of SQL, and the gap that follows it, if any. That has a host
// variable, or else a name or a string as it was written.
type Part struct {
	Text    string
	Ref     Ref
	Written Token
	Role    Role
}

// Template is a statement for the SQL engine, with gaps for host variables. Its
// lines are those of the text that it came from.
type Template []Part

// Rows says where the values of one or more rows lie: in a list of variables, at
// the addresses in a descriptor, or in a buffer that a descriptor lays out.
type Rows struct {
	List               []Ref
	Descriptor, Buffer int
	Bulk               bool
	Start, Count       int // the variables of START and ROWS
}

// Description asks for the parameters or the columns of a prepared statement.
type Description struct {
	Statement  Template // a DESCRIBE
	Descriptor int
}

// Request is one statement, taken apart.
type Request struct {
	Verb      string // its first word, in lower case
	Statement Template
	// Source has values that the statement still lacks; see [Request.SourceClause].
	Source *Rows
	// Target takes the rows that the statement returns.
	Target       *Rows
	Descriptions []Description
	// DeclaresQuery marks the DECLARE of a static cursor.
	DeclaresQuery bool
	// Discard is the DEALLOCATE of what a PREPARE replaces.
	Discard Template
	// Unit is where the statement stands. It is empty if its names are GLOBAL.
	Unit Unit
}

// Unit is a compilation unit, with some names of its own cursors and statements.
type Unit struct {
	ID    string
	Names []string
}

var numbered = lazy.Regexp(`^:[1-9]\d{0,5}`)

// Parse returns the requests of one call. It checks only the clauses that the SQL engine will not see.
func Parse(text string) ([]Request, error) {
	var requests []Request
	var unit Unit
	for tokens := Scan(text, numbered()); len(tokens) > 0; {
		end := slices.IndexFunc(tokens, func(t Token) bool { return t.Is(";") })
		if end < 0 {
			end = len(tokens)
		}
		statement := tokens[:end]
		tokens = tokens[min(end+1, len(tokens)):]
		if statement.At(0).Is("unit") && len(statement) > 1 && len(tokens) > 0 {
			unit = Unit{statement[1].Text, strings.Fields(statement[2:].String())}
			continue
		}
		statement, global := withoutScopes(statement)
		r, err := parseOne(statement)
		if err != nil {
			return nil, err
		}
		if !global {
			r.Unit = unit
		}
		requests = append(requests, r)
	}
	return requests, nil
}

// withoutScopes drops LOCAL and GLOBAL before a name.
func withoutScopes(tokens Tokens) (kept Tokens, global bool) {
	for i, t := range tokens {
		next := tokens.At(i + 1)
		named := next.Kind == Host || next.Kind == Quoted || next.Kind == Word && tokens.Have(i-2, "current", "of")
		if !t.Is("local", "global") || !named || tokens.At(i-1).Is("set") {
			kept = append(kept, t)
		} else if t.Is("global") {
			global = true
		}
	}
	return kept, global
}

func parseOne(tokens Tokens) (r Request, err error) {
	r.Verb = strings.ToLower(tokens.At(0).Text)
	r.DeclaresQuery = DeclaresQuery(tokens)
	if r.Verb == "prepare" && roleAt(tokens, 1) == NewName {
		r.Discard = templateOf(Tokens{{Word, "DEALLOCATE", ""}, {Word, "PREPARE", " "}, tokens.At(1)})
	}
	switch r.Verb {
	case "describe", "prepare":
		tokens, err = r.takeDescriptions(tokens)
	case "open", "execute", "insert":
		tokens, err = r.takeSource(tokens)
	default:
		tokens, err = r.takeTarget(tokens)
	}
	r.Statement = templateOf(tokens)
	return r, err
}

// DeclaresQuery reports whether a statement declares a cursor for a query, and not for a prepared statement.
func DeclaresQuery(tokens Tokens) bool {
	return tokens.At(0).Is("declare") && tokens.At(tokens.Index("for")+1).Is("select", "with", "values", "table", "(")
}

// SourceClause returns what completes the statement, for a row of so many values from its Source.
func (r *Request) SourceClause(width int) string {
	markers := strings.TrimPrefix(strings.Repeat(", ?", width), ", ")
	switch {
	case r.Verb == "insert":
		return " VALUES (" + markers + ")"
	case width == 0:
		return ""
	}
	return " USING " + markers
}

func templateOf(tokens Tokens) (template Template) {
	var text strings.Builder
	for i := 0; i < len(tokens); i++ {
		t, role := tokens[i], roleAt(tokens, i)
		text.WriteString(t.Space)
		switch {
		case t.Kind == Host:
			part := Part{Text: text.String(), Role: role}
			part.Ref, i = refAt(tokens, i)
			template = append(template, part)
			text.Reset()
		case t.Kind != Symbol && role != Parameter && role != Version:
			if role != SQL && t.IsString() {
				t.Text = strings.ToLower(t.Text) // as the name in a variable is
			}
			template = append(template, Part{Text: text.String(), Written: t, Role: role})
			text.Reset()
		default:
			text.WriteString(t.Text)
		}
	}
	if text.Len() > 0 {
		template = append(template, Part{Text: text.String()})
	}
	return template
}

func number(t Token) int {
	n, _ := strconv.Atoi(t.Text[1:]) // the pattern admits only digits
	return n
}

// refAt reads a host variable and any indicator, and returns the position of their last token.
func refAt(tokens Tokens, i int) (ref Ref, last int) {
	ref.Value = number(tokens[i])
	next := i + 1
	if tokens.At(next).Is("indicator") {
		next++
	}
	if tokens.At(next).Kind != Host {
		return ref, i
	}
	ref.Indicator = number(tokens[next])
	return ref, next
}

// NamesIn returns the names of cursors and prepared statements that a statement
// has as words, in lower case, and those of them that it defines.
func NamesIn(tokens Tokens) (all, defined []string) {
	for i, t := range tokens {
		role := roleAt(tokens, i)
		if t.Kind == Word && (role == Name || role == NewName) {
			all = append(all, strings.ToLower(t.Text))
		}
		if t.Kind == Word && role == NewName && !tokens.At(i+1).Is("external", "statement", "table") {
			defined = append(defined, strings.ToLower(t.Text))
		}
	}
	return all, defined
}

// roleAt returns what a host variable, a name or a string would stand for at a position.
func roleAt(tokens Tokens, i int) Role {
	verb, before, after := tokens.At(0), tokens.At(i-1), tokens.At(i+1)
	switch {
	case tokens.At(i).Is("all", "immediate", "input", "module", "output", "select", "table", "values", "with"), i == 0:
		return Parameter
	case verb.Is("prepare", "execute") && before.Is("from", "immediate") && tokens.Index("module") != 1 && tokens.Index("as") < 0:
		return SQL
	case i == 1 && (verb.Is("prepare", "declare", "allocate") || verb.Is("open") && after.Is("cursor")):
		return NewName
	case i == 1 && verb.Is("open", "close", "execute", "describe"),
		i == 1 && verb.Is("deallocate") && after.Kind == End,
		i == 2 && verb.Is("describe", "deallocate") && before.Is("input", "output", "prepare"),
		tokens.Have(i-2, "current", "of"),
		before.Is("for") && verb.Is("declare", "allocate", "open") && tokens.Index("for") == i-1:
		return Name
	case verb.Is("fetch") && endsCursor(tokens, i) && !before.Is("pos", "absolute", "relative"):
		return Name
	case before.Is("version") && tokens.Index("module") >= 0:
		return Version
	}
	return Parameter
}

// endsCursor reports whether a position is the last before the target of a FETCH, or the empty token in its place.
func endsCursor(tokens Tokens, i int) bool {
	target := slices.IndexFunc(tokens, func(t Token) bool { return t.Kind == End || t.Is("into", "using", "bulk") })
	return i == target-1 || target < 0 && i == len(tokens)-1
}

func unexpected(t Token, wanted string) error {
	if t.Kind == End {
		return sqlerr.New(sqlerr.SyntaxError, "expected %s, but the statement ends", wanted)
	}
	if t.Kind == Host {
		return sqlerr.New(sqlerr.SyntaxError, "expected %s, but found a host variable", wanted)
	}
	return sqlerr.New(sqlerr.SyntaxError, "expected %s, but found %s", wanted, t.Text)
}
