package precompile

import (
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
)

// A cobolFormat says which columns of a line are COBOL. It is the word that >>SOURCE takes.
type cobolFormat string

const (
	fixedFormat    cobolFormat = "FIXED"    // 8 to 72, after a sequence number and an indicator
	variableFormat cobolFormat = "VARIABLE" // 8 to the end
	freeFormat     cobolFormat = "FREE"     // all
)

const indicatorOffset, fixedWidth, cardWidth = 6, 72, 80

// cobolLine is a line of a source.
type cobolLine struct {
	text       string
	format     cobolFormat
	start, end int // of its code, which a comment or a directive has none of
	continues  bool
}

func (l cobolLine) code() string { return l.text[l.start:l.end] }

var (
	formatDirective = lazy.Regexp(`(?i)^[\d\s]*(?:>>\s*SOURCE\s+(?:FORMAT\s+)?(?:IS\s+)?|(?:\$|>>\s*)SET\s.*SOURCE-?FORMAT\s*["'(])(FIXED|FREE|VARIABLE)`)
	freeComment     = lazy.Regexp(`^\s*\*>`)
)

// cobolLines cuts a text into lines. Without a format given, their look decides.
func cobolLines(text string, format cobolFormat) (lines []cobolLine) {
	texts := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	if format == "" {
		format = guessFormat(texts)
	}
	for _, text := range texts {
		line := cobolLine{text: text, format: format, end: len(text)}
		if format != freeFormat {
			line.text = withoutTabs(text)
			line.start, line.end = min(len(line.text), indicatorOffset+1), len(line.text)
		}
		if format == fixedFormat {
			line.end = min(line.end, fixedWidth)
		}
		indicator := " "
		if line.start > indicatorOffset {
			indicator = line.text[indicatorOffset:line.start]
		}
		line.continues = indicator == "-"
		if directive := formatDirective().FindStringSubmatch(line.text); directive != nil {
			format, line.end = cobolFormat(strings.ToUpper(directive[1])), line.start
		}
		if code := strings.TrimSpace(line.code()); strings.Contains("*/Dd$", indicator) || strings.HasPrefix(code, ">>") {
			line.end = line.start
		}
		lines = append(lines, line)
	}
	return lines
}

func withoutTabs(text string) string {
	const tabStop = 8
	for tab := strings.IndexByte(text, '\t'); tab >= 0; tab = strings.IndexByte(text, '\t') {
		text = text[:tab] + strings.Repeat(" ", tabStop-tab%tabStop) + text[tab+1:]
	}
	return text
}

// guessFormat looks at the lines before any directive. Where they could be in
// either format, only code beyond column 72 tells the two apart.
func guessFormat(lines []string) cobolFormat {
	usesMargin, overruns := false, false
	for _, line := range lines {
		line = strings.TrimRight(withoutTabs(line), " ")
		if formatDirective().MatchString(line) {
			if strings.Index(line, ">>") < indicatorOffset && strings.IndexByte(line, '$') != indicatorOffset {
				return freeFormat
			}
			break
		}
		margin := (line + "       ")[:indicatorOffset+1]
		switch indicator := margin[indicatorOffset]; {
		case freeComment().MatchString(line) && strings.TrimSpace(margin[:indicatorOffset]) == "":
		case !strings.ContainsRune(" */-Dd$", rune(indicator)), freeComment().MatchString(line), startsWithLevel().MatchString(line):
			return freeFormat
		default:
			usesMargin = usesMargin || strings.TrimSpace(margin) != ""
			overruns = overruns || indicator == ' ' && overrunsMargin(line)
		}
	}
	if overruns && !usesMargin {
		return freeFormat
	}
	return fixedFormat
}

// startsWithLevel matches an entry that starts in the columns of the sequence number.
var startsWithLevel = lazy.Regexp(`^ {0,4}(?:01|77) +[A-Za-z]|^ {1,4}\d\d +[A-Za-z].* PIC`)

// looksLikeCode matches punctuation, and the words with which a statement would be valid if they were left out.
var looksLikeCode = lazy.Regexp(`[.,:()'"=<>]|(?i)(?:^| )(?:AND|OR|NOT|DESC|DISTINCT|ALL|WHERE|UNION)(?: |$)`)

// overrunsMargin reports whether what a line has beyond column 72 looks like code, and not like a card's label.
func overrunsMargin(line string) bool {
	if len(line) <= fixedWidth {
		return false
	}
	label := line[fixedWidth:]
	return len(line) > cardWidth || looksLikeCode().MatchString(label) || len(line) < cardWidth && (label[0] == ' ' || line[fixedWidth-1] != ' ')
}
