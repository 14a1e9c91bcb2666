package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// noteName checks a name against the rules of the mode's manual. Quoted tells
// that it may have any characters.
func (p *reader) noteName(name Ident, quoted bool) {
	if p.dialect.Lengths.Any == 0 {
		return
	}
	p.noteLength(name, p.dialect.Lengths.Any)
	if p.defining && !quoted && !isPlainName(name.Name, p.dialect.MainframeNames) {
		p.object(name.At, "the name "+name.Name)
	}
}

// noteLength warns of a name with more than so many characters, unless that is 0.
// Only a definition gets the warning, and not each statement that uses the name.
func (p *reader) noteLength(name Ident, most int) {
	if p.defining && most > 0 && utf8.RuneCountInString(name.Name) > most {
		p.object(name.At, fmt.Sprintf("a name of more than %d characters, such as %s", most, name.Name))
	}
}

// isPlainName reports whether a name is a letter with any letters, digits and underscores after it.
func isPlainName(name string, mainframe bool) bool {
	for i, c := range name {
		isLetter := c >= 'a' && c <= 'z' || mainframe && strings.ContainsRune("#@$", c)
		if !isLetter && (i == 0 || c != '_' && (c < '0' || c > '9')) {
			return false
		}
	}
	return true
}

// noteRepeated warns of a name that a list has twice.
func noteRepeated[T Node](p *reader, names []T, text func(T) string) {
	seen := make(map[string]bool)
	for _, name := range names {
		if seen[text(name)] {
			p.limitation(At(name.Pos()), "naming "+text(name)+" twice")
		}
		seen[text(name)] = true
	}
}
