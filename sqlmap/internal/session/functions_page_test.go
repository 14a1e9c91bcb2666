package session_test

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

func readText(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// documentedFunctions returns the modes that the page gives each function, in order.
func documentedFunctions(t *testing.T) map[string][]string {
	table := regexp.MustCompile(`(?m)^\| Function \|.*\n.*\n((?:\|.*\n)+)`)
	span := regexp.MustCompile("`(\\w+)[^`]*`")
	documented := map[string][]string{}
	for _, rows := range table.FindAllStringSubmatch(readText(t, "../../../docs/sql-functions.md"), -1) {
		for row := range strings.Lines(rows[1]) {
			cells := strings.Split(row, " | ")
			modes := dialect.Names()
			if len(cells) == 4 {
				only := strings.HasPrefix(cells[3], "Only")
				modes = slices.DeleteFunc(modes, func(mode string) bool { return strings.Contains(cells[3], "`"+mode+"`") != only })
			}
			for _, name := range span.FindAllStringSubmatch(cells[0], -1) {
				documented[name[1]] = slices.Compact(slices.Sorted(slices.Values(append(documented[name[1]], modes...))))
			}
		}
	}
	return documented
}

// stringsInSource returns the strings that could name a function in the packages that
// add some to those of expr. Names that bind and pgcatalog put together are tested there.
func stringsInSource(t *testing.T) map[string]bool {
	name := regexp.MustCompile(`"([a-z_][a-z_0-9]*)"`)
	found := map[string]bool{}
	for _, pattern := range []string{"*.go", "../bind/*.go", "../pgcatalog/*.go"} {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			for _, match := range name.FindAllStringSubmatch(readText(t, path), -1) {
				found[match[1]] = true
			}
		}
	}
	return found
}

func TestPageHasJustTheFunctionsThatExist(t *testing.T) {
	existing := map[string][]string{}
	allModes := slices.Sorted(slices.Values(dialect.Names()))
	for _, name := range allModes {
		mode, _ := dialect.Lookup(name)
		for _, function := range slices.Compact(expr.FunctionNames(mode)) {
			existing[function] = append(existing[function], name)
		}
	}

	// The other functions are in no list, and in every mode.
	s := sqltest.NewScript(t, adabas.Memory)
	documented := documentedFunctions(t)
	for _, name := range slices.AppendSeq(slices.Collect(maps.Keys(documented)), maps.Keys(stringsInSource(t))) {
		knows := func(start string) bool {
			answer := strings.Join(s.Statement(start+` "`+name+`"()`), "")
			return !strings.Contains(answer, "there is no")
		}
		if existing[name] == nil && (knows("SELECT") || knows("SELECT * FROM")) {
			existing[name] = allModes
		}
	}

	for name, modes := range existing {
		if !slices.Equal(documented[name], modes) {
			t.Errorf("%s exists in the modes %v, and docs/sql-functions.md has it for %v", name, modes, documented[name])
		}
	}
	for name := range documented {
		if existing[name] == nil {
			t.Errorf("docs/sql-functions.md has %s, which does not exist", name)
		}
	}
}
