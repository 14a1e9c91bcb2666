package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestImportOfPartsGoesOnOnceMended(t *testing.T) {
	t.Parallel()
	dir, store := t.TempDir(), filepath.Join(t.TempDir(), "db")
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	expect := func(says, keys string, args ...string) {
		t.Helper()
		said, err := exec.Command("inverta", append([]string{"import", "--db", store, dir}, args...)...).CombinedOutput()
		if !strings.Contains(string(said), says) || (err == nil) != strings.HasPrefix(says, "imported 3 of 3") {
			t.Errorf("import %v: %v, without %q in\n%s", args, err, says, said)
		}
		rows, err := exec.Command("inverta", "sql", "--db", store, "--format", "csv", "-c", "SELECT k FROM a ORDER BY isn").Output()
		if got := strings.Join(strings.Fields(string(rows)), " "); err != nil || got != keys {
			t.Errorf("after import %v the file has %q, %v; want %q", args, got, err, keys)
		}
	}
	write("a.fdt", "1,AA,5,A ; K\n")
	write("a.part1.csv", "K\none\n")
	write("a.part2.csv", "K\n\"two\n")
	write("a.part3.csv", "K\nthree\n")
	expect("it must wait for a.part2.csv", "k one")
	write("a.part2.csv", "K\ntwo\n")
	expect("imported 3 of 3", "k one two three")
	write("a.part2.csv", "K\nTWO\n")
	expect("give --replace", "k one two three")
	expect("imported 3 of 3", "k one TWO three", "--replace")
	if table := runImport(t, store, dir, "--replace"); strings.Count(table, "already loaded") != 3 {
		t.Errorf("a further run did something:\n%s", table)
	}
}
