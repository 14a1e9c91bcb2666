package precompile

import (
	"fmt"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
)

// cLanguage reads and writes C.
type cLanguage struct {
	unit   *unit
	scope  *cScope
	blocks []*cScope // the scope before each open brace
}

// The output starts with these. The second is for a program that has no SQLCODE of its own.
const (
	cHeader  = "#include \"inverta_sql.h\""
	cSQLCODE = "\n#define SQLCODE sqlca.sqlcode"
)

var cOwnSQLCODE = lazy.Regexp(`#\s*define\s+SQLCODE\b`)

func (l *cLanguage) extensions() []string { return []string{"", ".h", ".pc"} }

func (l *cLanguage) read(src source) {
	if l.unit.pieces == nil {
		l.unit.copy(cHeader + cSQLCODE)
	}
	if cOwnSQLCODE().MatchString(src.text) {
		l.unit.pieces[0].code = cHeader
	}
	l.resumeAt(src.place)
	p := &cParser{language: l, file: src.file, tokens: l.scan(src), edits: make(map[int]string)}
	copied, parsed := 0, 0 // a byte of the text, and a token
	var parameters []cDeclaration
	for i, t := range p.tokens {
		if i >= parsed && t.text != "{" && p.startsStatement(i) {
			parsed, parameters = p.declaration(i)
		}
		edit, edited := p.edits[i]
		if edited || t.text == "" {
			l.unit.copy(src.text[copied:t.start] + edit)
			copied = t.end
		}
		switch {
		case t.text == "":
			l.embedded(place{src.file, t.line}, t, strings.Count(src.text[t.start:t.end], "\n"))
		case t.text == "{":
			l.blocks = append(l.blocks, l.scope)
			for _, parameter := range parameters {
				l.declare(parameter)
			}
			parameters = nil
		case t.text == "}" && len(l.blocks) > 0:
			l.scope, l.blocks = l.blocks[len(l.blocks)-1], l.blocks[:len(l.blocks)-1]
		}
	}
	l.unit.copy(src.text[copied:])
}

// embedded passes on a statement that took so many line ends, and keeps the lines after it in their places.
func (l *cLanguage) embedded(at place, t cToken, lineEnds int) {
	s := &statement{place: at, tokens: t.sql, scope: l.scope, executable: len(l.blocks) > 0}
	if s.executable {
		s.idle = ";"
	}
	l.unit.add(s)
	if t.sql.At(0).Is("include") {
		l.resumeAt(at)
	}
	l.unit.copy(strings.Repeat("\n", lineEnds))
}

func (l *cLanguage) resumeAt(at place) {
	l.unit.copy(fmt.Sprintf("\n#line %d %s\n", at.line, cString(at.file)))
}

func (l *cLanguage) declare(d cDeclaration) {
	if d.name == "SQLCODE" {
		l.unit.pieces[0].code = cHeader
	}
	d.inSection = l.unit.section != nil
	l.scope = &cScope{d, l.scope}
}
