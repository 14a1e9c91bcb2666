package copybook

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A word is a COBOL word, a picture, a literal with its quotes, or the period
// that ends an entry.
type word struct {
	text string
	line int
}

const period = "."

// lineError is a fault in a line of the copybook.
type lineError struct {
	line int
	err  error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.err) }
func (e *lineError) Unwrap() error { return e.err }

func faultAt(line int, format string, args ...any) error {
	return &lineError{line, fmt.Errorf(format, args...)}
}

// A sourceFormat says which columns of a line are COBOL.
type sourceFormat int

const (
	fixedFormat    sourceFormat = iota // 8 to 72, after a sequence number and an indicator
	variableFormat                     // 8 to the end
	freeFormat                         // all
)

const indicatorColumn, lastFixedColumn = 6, 72

// parseAnyFormat reads the entries in the first format that makes sense of them.
// Sequence numbers are no COBOL, so a format that takes more of each line can
// only succeed where it is the right one. If none does, the fault is that of the
// format that got furthest.
func parseAnyFormat(text string) (records []*item, warnings []string, err error) {
	var furthest *lineError
	for _, format := range []sourceFormat{freeFormat, variableFormat, fixedFormat} {
		words, err := wordsOf(text, format)
		if err == nil {
			records, warnings, err = parseEntries(words)
		}
		fault, inLine := errors.AsType[*lineError](err)
		if !inLine {
			return records, warnings, err
		}
		if furthest == nil || fault.line > furthest.line {
			furthest = fault
		}
	}
	return nil, nil, furthest
}

func wordsOf(text string, format sourceFormat) (words []word, err error) {
	open := false // the last word is a literal without its closing quote
	for i, line := range strings.Split(text, "\n") {
		indicator, code := format.cut(line)
		code = strings.TrimSpace(code)
		switch {
		case code == "", strings.ContainsRune("*/$Dd", indicator), isDirective(code):
			continue
		case indicator == '-' && len(words) > 0:
			if open {
				code = code[1:] // the quote that resumes the literal
			}
			code, words = words[len(words)-1].text+code, words[:len(words)-1]
		case indicator != ' ':
			return nil, faultAt(i+1, "column 7 has %q, and not a blank or the * of a comment", indicator)
		case open:
			return nil, faultAt(words[len(words)-1].line, "the literal has no closing quote")
		}
		words, open = appendWords(words, code, i+1)
	}
	if open {
		return nil, faultAt(words[len(words)-1].line, "the literal has no closing quote")
	}
	return words, nil
}

// cut returns the indicator of a line and its code.
func (f sourceFormat) cut(line string) (indicator rune, code string) {
	if f == freeFormat {
		if first := strings.TrimSpace(line) + " "; first[0] == '*' || first[0] == '/' {
			return '*', ""
		}
		return ' ', line
	}
	var columns []rune
	for _, r := range line {
		if r != '\t' {
			columns = append(columns, r)
			continue
		}
		const tabStop = 8
		columns = append(columns, slices.Repeat([]rune{' '}, tabStop-len(columns)%tabStop)...)
	}
	if len(columns) <= indicatorColumn {
		return ' ', ""
	}
	if f == fixedFormat {
		columns = columns[:min(len(columns), lastFixedColumn)]
	}
	return columns[indicatorColumn], string(columns[indicatorColumn+1:])
}

// isDirective reports whether a line only addresses the compiler or its listing.
func isDirective(code string) bool {
	first, _, _ := strings.Cut(strings.ToUpper(strings.TrimSuffix(code, period)), " ")
	return slices.Contains([]string{"EJECT", "SKIP1", "SKIP2", "SKIP3", "$SET", ">>SOURCE"}, first)
}

// appendWords splits a line. It reports whether that ends inside a literal.
func appendWords(words []word, code string, line int) (all []word, open bool) {
	for code = strings.TrimSpace(code); code != "" && !strings.HasPrefix(code, "*>"); code = strings.TrimSpace(code) {
		var quote rune
		end := strings.IndexFunc(code+" ", func(r rune) bool {
			if r == quote {
				quote = 0
			} else if quote == 0 && (r == '\'' || r == '"') {
				quote = r
			}
			return quote == 0 && unicode.IsSpace(r)
		})
		if end < 0 {
			return append(words, word{code, line}), true
		}
		text, ends := strings.CutSuffix(code[:end], period)
		if !ends {
			text = strings.TrimRight(text, ",;")
		}
		if text != "" {
			words = append(words, word{strings.ToUpper(text), line})
		}
		if ends {
			words = append(words, word{period, line})
		}
		code = code[end:]
	}
	return words, false
}
