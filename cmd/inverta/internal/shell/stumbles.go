package shell

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap"
)

// This file helps at the places where people who come from Natural, psql or MySQL stumble.

// isQuoted reports whether text ends inside a string, a quoted name or a comment.
func isQuoted(text string) bool {
	return sqlmap.Incomplete(text+";") || !sqlmap.Incomplete(text+" word")
}

var quitCommand = lazy.Regexp(`(?m)\\q(uit)?[ \t\r;]*$`)

// cutQuit looks for a \q that ends a line of SQL, and returns what stands before it.
func cutQuit(text string) (before string, found bool) {
	for _, at := range quitCommand().FindAllStringIndex(text, -1) {
		if !isQuoted(text[:at[0]]) {
			return text[:at[0]], true
		}
	}
	return text, false
}

// wayOut returns advice if the last line of an unfinished statement looks like an
// attempt to leave it.
func wayOut(statement, line string) string {
	switch line = strings.ToLower(strings.TrimSpace(line)); {
	case !slices.Contains([]string{`\q`, "quit", "exit", "help"}, line):
		return ""
	case isQuoted(statement):
		return "A quote or a comment is still open. Ctrl-C drops the statement, and Ctrl-D quits."
	}
	return `A statement is still open. A semicolon runs it, Ctrl-C drops it, and \q quits.`
}

var hyphenated = lazy.Regexp(`\pL[\pL\d_]*(-[\pL\d_]+)+`)

// hyphenHint returns advice if an error points into a name like FIRST-NAME that
// stands for a known one.
func (r *Runner) hyphenHint(text string, e *sqlmap.Error) string {
	offset := int(e.Pos) - 1
	if offset < 0 || !strings.HasPrefix(e.SQLState(), "42") {
		return ""
	}
	for _, at := range hyphenated().FindAllStringIndex(text, -1) {
		written := text[at[0]:at[1]]
		name := strings.ToLower(strings.ReplaceAll(written, "-", "_"))
		if offset < at[0] || offset >= at[1] {
			continue
		}
		if place := r.placeOf(name); place != "" {
			return fmt.Sprintf("write %s for %s; it is %s", sqlmap.QuoteName(name), written, place)
		}
	}
	return ""
}

// placeOf says what has a name, or returns "" if no table or column does.
func (r *Runner) placeOf(name string) string {
	tables, _ := r.Session.Tables() // without them there is no advice
	var owners []string
	for _, t := range tables {
		if t.Name == name {
			return "a table"
		}
		for _, c := range t.Columns {
			if c.Name == name && !t.System {
				owners = append(owners, sqlmap.QuoteName(t.Name))
			}
		}
	}
	if owners == nil {
		return ""
	}
	return "a column of " + strings.Join(owners[:min(len(owners), 3)], " and ")
}

// wholeStatement matches a statement, in any case, after lines of comment.
func wholeStatement(pattern string) func() *regexp.Regexp {
	return lazy.Regexp(`(?i)^(?:\s*--.*\n)*\s*` + strings.ReplaceAll(pattern, " ", `\s+`) + `\s*;?\s*$`)
}

var (
	showTables    = wholeStatement(`show (?:full )?tables`)
	showColumns   = wholeStatement(`(?:show (?:full )?columns (?:from|in)|desc) ([^\s;]+)`)
	describeTable = wholeStatement(`describe ([^\s;]+)`)
)

// listAsOtherShells answers SHOW TABLES, SHOW COLUMNS and DESC, which are no SQL
// of any mode, and reports whether the text is one of them.
func (r *Runner) listAsOtherShells(text string) (bool, error) {
	if showTables().MatchString(text) {
		return true, r.list(func(*sqlmap.Table) bool { return true })
	}
	if match := showColumns().FindStringSubmatch(text); match != nil {
		return true, r.describe(match[1])
	}
	return false, nil
}

// describeHint returns advice for a failed DESCRIBE of a table. In SQL, that word is for prepared statements.
func (r *Runner) describeHint(text string) string {
	match := describeTable().FindStringSubmatch(text)
	if match == nil {
		return ""
	}
	if _, err := r.Session.Table(match[1]); err != nil {
		return ""
	}
	return "SHOW COLUMNS FROM " + match[1] + " describes the table"
}
