package precompile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
)

// The compiler carries out REPLACE and the REPLACING of a COPY. This file does so
// as far as it takes to know the declarations that come of them.

// replacement is one change of a text.
type replacement struct {
	old      *regexp.Regexp
	template string
}

func spelling(words []cobolWord) (text string) {
	for _, w := range words {
		text += w.written + " "
	}
	return text
}

var replacementPhrase = lazy.Regexp(`(?i)(LEADING |TRAILING )?(?:==(.*?)==|(\S+)) BY (?:==(.*?)==|(\S+))`)

func replacementsIn(phrase []cobolWord) (all []replacement) {
	for _, m := range replacementPhrase().FindAllStringSubmatch(spelling(phrase), -1) {
		old, before, after := strings.TrimSpace(m[2]+m[3]), `(^|[^\w-])`, `($|[^\w-])`
		side := strings.ToUpper(m[1])
		if side == "TRAILING " || strings.ContainsAny(old, ":(") {
			before = "()"
		}
		if side == "LEADING " || strings.ContainsAny(old, ":)") {
			after = "()"
		}
		pattern, err := regexp.Compile("(?i)" + before + strings.ReplaceAll(regexp.QuoteMeta(old), " ", `\s+`) + after)
		if err == nil && old != "" {
			all = append(all, replacement{pattern, "${1}" + strings.TrimSpace(m[4]+m[5]) + "${2}"})
		}
	}
	return all
}

// replacedLine returns some code after all changes.
func replacedLine(code string, all []replacement) cobolLine {
	for _, r := range all {
		code = r.old.ReplaceAllString(code, r.template)
	}
	return cobolLine{text: code, format: freeFormat, end: len(code)}
}

// applyReplacing makes the changes of a REPLACING phrase, within each line.
func (r *cobolReader) applyReplacing(phrase []cobolWord) {
	all := replacementsIn(phrase)
	for i, line := range r.lines {
		r.lines[i] = replacedLine(line.code(), all)
	}
}

// noteReplace takes the words after a REPLACE.
func (l *cobolLanguage) noteReplace(words []cobolWord) {
	switch {
	case len(words) == 0:
	case words[0].text == "OFF":
		l.replaces = nil
	case words[0].text == "LAST":
		l.replaces = l.replaces[:max(len(l.replaces)-1, 0)]
	case words[0].text == "ALSO":
		l.replaces = append(l.replaces, replacementsIn(words[1:]))
	default:
		l.replaces = [][]replacement{replacementsIn(words)}
	}
}

// afterReplace returns an entry as the compiler will see it.
func (l *cobolLanguage) afterReplace(entry []cobolWord) []cobolWord {
	if len(l.replaces) == 0 {
		return entry
	}
	s := cobolScanner{lines: []cobolLine{replacedLine(spelling(entry), slices.Concat(l.replaces...))}}
	if replaced := s.sentence(); replaced != nil {
		return replaced
	}
	return entry
}
