package execute

import (
	"cmp"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// statesInUse returns the SQLSTATEs that sqlmap declares, and names somewhere else too.
func statesInUse(t *testing.T) (states []sqlerr.State) {
	var source strings.Builder
	root := os.DirFS("../../..")
	err := fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		text, err := fs.ReadFile(root, path)
		source.Write(text)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	declaration := regexp.MustCompile(`(\w+) +(?:sqlerr\.)?State = "(\w{5})"`)
	for line := range strings.Lines(source.String()) {
		if !strings.Contains(line, "State = ") {
			continue
		}
		if match := declaration.FindStringSubmatch(line); match != nil && strings.Count(source.String(), match[1]) > 1 {
			states = append(states, sqlerr.State(match[2]))
		}
	}
	return states
}

// The test is here because this package sees the codes of both the engine and embedded SQL.
func TestPageHasJustTheStatesInUse(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/errors.md")
	if err != nil {
		t.Fatal(err)
	}
	documented := map[sqlerr.State]string{}
	for _, row := range regexp.MustCompile(`(?m)^\| (\w{5}) \| (-?\d{1,4}) \|`).FindAllStringSubmatch(string(page), -1) {
		documented[sqlerr.State(row[1])] = row[2]
	}
	states := statesInUse(t)
	for _, state := range states {
		if code := strconv.Itoa(cmp.Or(codes[state], state.Code())); documented[state] != code {
			t.Errorf("docs/errors.md lacks SQLSTATE %s with SQLCODE %s", state, code)
		}
		other := dialect.IDMS.Report(sqlerr.New(state, "failed"), false).State
		if other != state && !regexp.MustCompile(`(?m)^\| `+string(other)+` \| [\w, ]*`+string(state)).Match(page) {
			t.Errorf("docs/errors.md does not say that %s is %s in mode IDMS", state, other)
		}
	}
	for state := range documented {
		if !slices.Contains(states, state) {
			t.Errorf("docs/errors.md has SQLSTATE %s, which the source lacks", state)
		}
	}
}
