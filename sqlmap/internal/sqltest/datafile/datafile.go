// Package datafile reads tests of SQL that are written as data files.
//
// An input is a line that starts with a backslash, or else goes on to a line that
// ends in a semicolon. The lines with ">" after it are what it must give. With
// INVERTA_UPDATE set those are rewritten, to be reviewed.
package datafile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// EachFile runs a subtest for each file that matches a pattern.
func EachFile(t *testing.T, pattern string, test func(t *testing.T, path string)) {
	paths, err := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("no file matches %s: %v", pattern, err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), func(t *testing.T) { test(t, path) })
	}
}

// Case is an input of a data file.
type Case struct {
	Line  int
	Input string
	Want  []string // with their ">"

	before []string // the comments and blank lines that precede it
}

// Read returns the cases of a data file. The last has no input.
func Read(t testing.TB, path string) (cases []Case) {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n")
	var c Case
	for i := 0; i < len(lines); {
		start := i
		i++
		if lines[start] == "" || strings.HasPrefix(lines[start], "--") {
			c.before = append(c.before, lines[start])
			continue
		}
		for lines[start][0] != '\\' && !strings.HasSuffix(lines[i-1], ";") && i < len(lines) {
			i++
		}
		c.Line, c.Input = start+1, strings.Join(lines[start:i], "\n")
		for ; i < len(lines) && strings.HasPrefix(lines[i], ">"); i++ {
			c.Want = append(c.Want, lines[i])
		}
		cases, c = append(cases, c), Case{}
	}
	return append(cases, c)
}

// Compare passes each input of a data file to run, and checks the lines that it returns.
func Compare(t *testing.T, path string, run func(input string) []string) {
	update := os.Getenv("INVERTA_UPDATE") != ""
	var rewritten []string
	for _, c := range Read(t, path) {
		rewritten = append(rewritten, c.before...)
		if c.Input == "" {
			continue
		}
		got := run(c.Input)
		for i := range got {
			got[i] = strings.TrimRight("> "+strings.ReplaceAll(got[i], "\n", `\n`), " ")
		}
		rewritten = append(append(rewritten, c.Input), got...)
		if !slices.Equal(got, c.Want) && !update {
			t.Errorf("%s:%d: %s\ngot:\n%s\nwant:\n%s", path, c.Line, c.Input, strings.Join(got, "\n"), strings.Join(c.Want, "\n"))
		}
	}
	if update {
		if err := os.WriteFile(path, []byte(strings.Join(rewritten, "\n")), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}
