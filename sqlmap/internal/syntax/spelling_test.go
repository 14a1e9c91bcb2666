package syntax

import (
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest/datafile"
)

// scriptStatements returns the statements of all data files of the SQL layer.
func scriptStatements(t *testing.T) (statements []string) {
	for _, pattern := range []string{"../../conformance/testdata/scripts/*.sql", "../*/testdata/*.sql"} {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			for _, c := range datafile.Read(t, path) {
				if c.Input != "" && c.Input[0] != '\\' {
					statements = append(statements, c.Input)
				}
			}
		}
	}
	if len(statements) < 1000 {
		t.Fatalf("found only %d statements", len(statements))
	}
	return statements
}

// TestSpellingChangesNoTree writes each statement again with other white space,
// comments and letter case, and parses both in every mode.
func TestSpellingChangesNoTree(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	statements := scriptStatements(t)
	for _, name := range dialect.Names() {
		mode, _ := dialect.Lookup(name)
		for _, text := range statements {
			want := outcomeOrState(text, mode)
			for _, gap := range []string{"\t", "\n", "/**/", ""} {
				again := respell(text, mode, gap, random)
				if got := outcomeOrState(again, mode); got != want {
					t.Fatalf("in mode %s,\n%s\ngives %s\nbut\n%s\ngives %s", name, text, want, again, got)
				}
			}
		}
	}
}

// outcomeOrState leaves out the message of an error, which quotes the text.
func outcomeOrState(text string, mode *dialect.Dialect) string {
	result := outcome(text, mode)
	if strings.HasPrefix(result, "ERROR") {
		result, _, _ = strings.Cut(result, ":")
	}
	return result
}

var gaps = []string{" ", "   ", "\t", "\n", "\r\n", "\f", "\u00a0", " -- restrict\n", " /* cascade /* ; */ */", ""}

// respell puts a gap between the tokens of a text, or random ones if that is "",
// and gives the words a random case.
func respell(text string, mode *dialect.Dialect, gap string, random *rand.Rand) string {
	var spelt strings.Builder
	var last token
	for _, t := range tokensOf(text, mode) {
		if t.kind >= tokInvalid {
			return text
		}
		source, between := text[t.start:t.end], gap
		if gap == "" {
			between = gaps[random.IntN(len(gaps))]
		}
		switch {
		case last.kind == tokString && t.kind == tokString, last.kind == tokNumber && last.end == t.start:
			between = text[last.end:t.start] // a string may go on, and 1a is no two tokens
		case between == "" && !last.is(",") && !last.is("(") && !t.is(",") && !t.is(")"):
			between = " "
		}
		switch {
		case last.is("password"): // it keeps its case
		case t.kind == tokWord || t.kind == tokNumber || t.kind == tokVariable:
			source = randomCase(source, random)
		case t.is("<=") || t.is(">="):
			source = t.text[:1] + between + "="
		}
		spelt.WriteString(between + source)
		last = t
	}
	return spelt.String() + gap
}

func randomCase(word string, random *rand.Rand) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf && random.IntN(2) == 0 {
			return unicode.ToUpper(r)
		}
		return unicode.ToLower(r)
	}, word)
}

// TestDamagedStatementsNeverPanic drops, doubles and replaces tokens.
func TestDamagedStatementsNeverPanic(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	statements := scriptStatements(t)
	for _, name := range dialect.Names() {
		mode, _ := dialect.Lookup(name)
		for _, text := range statements {
			damaged := damage(text, statements[random.IntN(len(statements))], mode, random)
			parsed, err := Parse(damaged, mode)
			if err == nil && parsed.Statement == nil && strings.Trim(canonical(damaged, mode), "<; >") != "" {
				t.Errorf("in mode %s, %s is taken for no statement", name, damaged)
			}
		}
	}
}

// damage changes a text at one token, perhaps with one from another text.
func damage(text, other string, mode *dialect.Dialect, random *rand.Rand) string {
	own, others := tokensOf(text, mode), tokensOf(other, mode)
	t, o := own[random.IntN(len(own))], others[random.IntN(len(others))]
	word := " " + other[o.start:o.end] + " "
	return []string{
		text[:t.start] + text[t.end:],
		text[:t.start] + word + text[t.end:],
		text[:t.start] + word + text[t.start:],
		text[:t.end],
	}[random.IntN(4)]
}
