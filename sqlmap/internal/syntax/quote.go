package syntax

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// QuoteName returns name as it must be written in the default mode: as it is
// where that reads back the same, and otherwise in double quotes.
func QuoteName(name string) string {
	plain := name != "" && !dialect.Inverta.Reserved[name] && !elementWords[name]
	for i, c := range []byte(name) {
		plain = plain && (c >= 'a' && c <= 'z' || c == '_' || i > 0 && c >= '0' && c <= '9')
	}
	if plain {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// elementWords are not reserved, but may be read as keywords where a table's
// name or one of its elements starts.
var elementWords = dialect.NewWords("description if index uqindex")

// QuoteString returns the string literal for text.
func QuoteString(text string) string {
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}

// Respell returns a text with one name in the place of another, wherever that
// stands. It returns "" if the text has the new name already, or a natural
// join, since the names could then meet others.
func Respell(text string, d *dialect.Dialect, old, name string) string {
	var spelt strings.Builder
	l, copied := lexer{text: text, mainframe: d.MainframeNames}, 0
	for t := l.next(); t.kind != tokEnd; t = l.next() {
		switch {
		case t.kind != tokWord && (t.kind != tokQuoted || d.DoubleQuotedStrings):
		case t.text == name || t.is("natural"):
			return ""
		case t.text == old:
			spelt.WriteString(text[copied:t.start] + QuoteName(name))
			copied = t.end
		}
	}
	return spelt.String() + text[copied:]
}

// SelectList is the text of a plain SELECT, cut around the items of its list.
type SelectList struct {
	Before string
	Items  []string
	After  string
}

// With returns the text with other items.
func (s SelectList) With(items ...string) string {
	return s.Before + " " + strings.Join(items, ", ") + " " + s.After
}

// SplitSelect cuts the text of a query. It reports false unless that is a single
// SELECT with a FROM, in which nothing refers to an item by its position.
func SplitSelect(text string, d *dialect.Dialect) (list SelectList, plain bool) {
	q, err := ParseQuery(text, d)
	if err != nil {
		return list, false
	}
	body, is := q.Body.(*Select)
	isPosition := func(e Expr) bool { _, is := e.(*Literal); return is }
	if !is || q.OrderBy != nil || body.DistinctOn != nil || slices.ContainsFunc(body.GroupBy, isPosition) {
		return list, false
	}
	l := lookahead{rest: lexer{text: text, mainframe: d.MainframeNames}}
	l.skip()
	if !l.skipAny("select") {
		return list, false
	}
	l.skipAny("distinct", "all")
	list.Before = text[:l.start]
	for start := l.start; l.kind != tokEnd; {
		switch {
		case l.is("("):
			l.skipEnclosed()
		case l.is(","):
			list.Items = append(list.Items, text[start:l.skip().start])
			start = l.start
		case l.is("from"):
			list.Items, list.After = append(list.Items, text[start:l.start]), text[l.start:]
			return list, len(list.Items) == len(body.Items)
		default:
			l.skip()
		}
	}
	return list, false
}
