package syntax

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// To us "a" and A are one name, and to Adabas D two. Where a table needs both, the
// first becomes a [dialect.Twin], and the statements about that table are spelt anew.

// noteTwins finds the columns of a new table that need a twin.
func (p *reader) noteTwins(columns []*ColumnDef) {
	if p.lowered == nil {
		return
	}
	lowered, others := dialect.Words{}, dialect.Words{}
	for _, c := range columns {
		if strings.HasPrefix(p.lexer.text[c.At-1:], `"`+c.Name+`"`) {
			lowered[c.Name] = true
		} else {
			others[c.Name] = true
		}
		if lowered[c.Name] && others[c.Name] {
			p.twins = append(p.twins, c.Name)
		}
	}
}

// NamesIn returns all that could be a name in a text, in lower case too.
func NamesIn(text string, d *dialect.Dialect) dialect.Words {
	names, l := dialect.Words{}, lexer{text: text, mainframe: d.MainframeNames}
	for t := l.next(); t.kind != tokEnd; t = l.next() {
		if t.kind == tokWord || t.kind == tokQuoted {
			names[t.text], names[strings.ToLower(t.text)] = true, true
		}
	}
	return names
}

// SpellTwins returns a text with the twins of some names, wherever those stand in quotes.
func SpellTwins(text string, d *dialect.Dialect, names []string) string {
	var spelt strings.Builder
	l, copied := lexer{text: text, mainframe: d.MainframeNames}, 0
	for t := l.next(); t.kind != tokEnd; t = l.next() {
		if t.kind == tokQuoted && slices.Contains(names, t.text) {
			spelt.WriteString(text[copied:t.start] + QuoteName(dialect.Twin(t.text)))
			copied = t.end
		}
	}
	return spelt.String() + text[copied:]
}
