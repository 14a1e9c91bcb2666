package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/sqlmap/embedded"
)

var modeComment = regexp.MustCompile(`^.*--mode (\w+)`)

// precompile returns the path of the program that comes of a source, whose first line may name a mode.
func precompile(t *testing.T, source string, store *adabas.Store) string {
	t.Helper()
	options, extension := embedded.Options{Language: "c"}, ".c"
	if filepath.Ext(source) == ".cbl" {
		options.Language, extension = "cobol", ".cob"
	}
	if mode := modeComment.FindStringSubmatch(readText(t, source)); mode != nil {
		options.Mode = mode[1]
	}
	if store != nil {
		options.Check, options.Store = true, func() (*adabas.Store, error) { return store, nil }
	}
	program, err := embedded.Precompile(source, options)
	if err != nil {
		t.Fatal(err)
	}
	return writeText(t, "precompiled"+extension, program.Text)
}

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func writeText(t *testing.T, name, text string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// storeFor makes a store, runs the statement in a file if that exists, and lets use see the open store.
func storeFor(t *testing.T, script string, use func(*adabas.Store)) (dir string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "sql.db")
	store, err := adabas.Open(dir, adabas.NoSync())
	if err != nil {
		t.Fatal(err)
	}
	session, err := sqlmap.NewSession(store, sqlmap.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if text, missing := os.ReadFile(script); missing == nil {
		_, err = session.Exec(t.Context(), string(text))
	}
	session.Close()
	use(store)
	if err := errors.Join(err, store.Close()); err != nil {
		t.Fatal(err)
	}
	return dir
}

// Each program in testdata/sql prints its .out file, whichever way it reaches the data.
func TestEmbeddedPrograms(t *testing.T) {
	outputs, _ := filepath.Glob("testdata/sql/*.out")
	if len(outputs) == 0 {
		t.Fatal("there are no programs")
	}
	for _, output := range outputs {
		base := strings.TrimSuffix(output, ".out")
		t.Run(filepath.Base(base), func(t *testing.T) {
			source := base + ".pc"
			if _, err := os.Stat(source); err != nil {
				source = base + ".cbl"
			}
			var precompiled string
			dir := storeFor(t, base+".sql", func(store *adabas.Store) {
				if strings.Contains(readText(t, source), "INCLUDE TABLE") {
					precompiled = precompile(t, source, store)
				} else {
					precompiled = precompile(t, source, nil)
				}
			})
			program, want := compile(t, precompiled, "-I", "testdata/sql"), readText(t, output)
			served := serve(t, storeFor(t, base+".sql", func(*adabas.Store) {}))
			for _, setting := range []string{"INVERTA_DB=" + dir, "INVERTA_SERVER=" + served.postgres} {
				if got := run(t, setting, program); got != want {
					t.Errorf("with %s it printed\n%s\nwant\n%s", setting, got, want)
				}
			}
		})
	}
}

func TestEmbeddedExamples(t *testing.T) {
	needLibrary(t, "cobc")
	languages := compile(t, precompile(t, "../../examples/languages.pc", nil))
	upkeep := compile(t, precompile(t, "../../examples/upkeep.cbl", nil))
	bothWays(t, func(t *testing.T, setting string) {
		if got := run(t, setting, languages); !strings.Contains(got, "\nFRE 4\n") {
			t.Errorf("the C program printed\n%s", got)
		}
		if got := run(t, setting, upkeep); got != "DELTAIR   2020    948.76\n" {
			t.Errorf("the COBOL program printed\n%s", got)
		}
	})
}

const (
	openingUnit = `EXEC SQL DECLARE crew CURSOR FOR SELECT n FROM crew ORDER BY n;
void open_crew(void)
{
	EXEC SQL CREATE TABLE crew (n INTEGER);
	EXEC SQL COMMIT;
	EXEC SQL INSERT INTO crew VALUES (7);
	EXEC SQL OPEN crew;
}`
	fetchingUnit = `/* --mode INVERTA */
#include <stdio.h>
void open_crew(void);
int main(void)
{
	int n;
	open_crew();
	printf("%ld", sqlca.sqlcode);
	EXEC SQL FETCH crew INTO :n;
	printf(" %ld %d", sqlca.sqlcode, n);
	return 0;
}`
)

// The units of a program share its session, and its end rolls back what is open.
func TestEmbeddedUnits(t *testing.T) {
	opening := precompile(t, writeText(t, "opening.pc", openingUnit), nil)
	program := compile(t, precompile(t, writeText(t, "fetching.pc", fetchingUnit), nil), opening)
	dir := filepath.Join(t.TempDir(), "new.db")
	if got := run(t, "INVERTA_DB="+dir, program); got != "0 0 7" {
		t.Errorf("the program printed %q", got)
	}
	store, err := adabas.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	session, err := sqlmap.NewSession(store, sqlmap.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	if rows, err := session.Exec(t.Context(), "SELECT * FROM crew"); rows != 0 || err != nil {
		t.Errorf("%d rows were kept without COMMIT: %v", rows, err)
	}
}

func TestCompilersNameTheSourceLine(t *testing.T) {
	for _, c := range []struct {
		name, text string
		command    []string
	}{
		{"line.pc", "EXEC SQL INCLUDE SQLCA;\nint main(void) {\n EXEC SQL\n  COMMIT\n  WORK;\n\n return nonsense;\n}\n", []string{"gcc", "-I", "include"}},
		{"line.cbl", "       PROGRAM-ID. P. DATA DIVISION. WORKING-STORAGE SECTION.\n           EXEC SQL INCLUDE SQLCA END-EXEC.\n" +
			"       PROCEDURE DIVISION.\n           EXEC SQL\n           COMMIT END-EXEC\n      * a comment\n           DISPLAY NONSENSE.\n", []string{"cobc"}},
	} {
		needLibrary(t, c.command[0])
		args := append(c.command[1:], "-fsyntax-only", precompile(t, writeText(t, c.name, c.text), nil))
		if out, _ := exec.CommandContext(t.Context(), c.command[0], args...).CombinedOutput(); !strings.Contains(string(out), c.name+":7:") {
			t.Errorf("%s says\n%s", c.command[0], out)
		}
	}
}

// The copybook serves programs that are not precompiled, but are passed an SQLCA.
func TestCopybookIsThePrecompilers(t *testing.T) {
	if readText(t, "include/SQLCA.cpy") != readText(t, "../../sqlmap/embedded/internal/precompile/SQLCA.cpy") {
		t.Error("the two files SQLCA.cpy differ")
	}
}

const forkingProgram = `#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>
int main(void)
{
	EXEC SQL CREATE TABLE t (n INTEGER);
	if (fork() == 0) {
		alarm(20);
		EXEC SQL COMMIT;
		printf("%ld %s", sqlca.sqlcode, sqlca.sqlstate);
		return 0;
	}
	wait(NULL);
	EXEC SQL COMMIT;
	printf(" %ld", sqlca.sqlcode);
	return 0;
}`

func TestChildOfForkRunsNoSQL(t *testing.T) {
	program := compile(t, precompile(t, writeText(t, "fork.pc", forkingProgram), nil))
	if got := run(t, "INVERTA_DB="+filepath.Join(t.TempDir(), "new.db"), program); got != "-1 08003 0" {
		t.Errorf("the program printed %q", got)
	}
}

func TestOtherByteOrderStopsTheProgram(t *testing.T) {
	program := compile(t, precompile(t, "../../examples/upkeep.cbl", nil), "-fbinary-byteorder=native")
	cmd := exec.CommandContext(t.Context(), program)
	cmd.Env = []string{"LD_LIBRARY_PATH=" + libraryDir, "INVERTA_DB=" + t.TempDir()}
	if out, err := cmd.CombinedOutput(); err == nil || !strings.Contains(string(out), "-fbinary-byteorder") {
		t.Errorf("the program ended with %v, and printed %q", err, out)
	}
}
