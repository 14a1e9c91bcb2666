package session_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

// Random transactions of definitions and changes must agree with a simpler
// thing: the statements that were not undone, each committed by itself.
func TestTransactionsAgreeWithTheirReplay(t *testing.T) {
	seeds := 12
	if os.Getenv("INVERTA_LONG") != "" {
		seeds = 200
	}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { compareWithReplay(t, rand.New(rand.NewPCG(uint64(seed), 0))) })
	}
}

func compareWithReplay(t *testing.T, random *rand.Rand) {
	s := sqltest.NewScript(t, adabas.Memory)
	s.Command(`\session other`)
	s.Must("SET SQLMODE POSTGRES")
	s.Command(`\session first`)
	s.Must("SET SQLMODE POSTGRES", "SET abort_on_error = off")
	var kept, history []string
	for range 4 {
		committed, savepoints := len(kept), []int(nil)
		begin := "BEGIN ISOLATION LEVEL " + []string{"READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"}[random.IntN(3)]
		run := func(text string) bool {
			history = append(history, text)
			return !slices.ContainsFunc(s.Statement(text), func(line string) bool { return strings.HasPrefix(line, "ERROR") })
		}
		expect := func(statements []string) {
			t.Helper()
			if got, want := contents(s), replay(t, statements); got != want {
				t.Fatalf("after\n%s;\ngot:\n%s\nwant:\n%s", strings.Join(history, ";\n"), got, want)
			}
		}
		run(begin)
		for range 25 {
			switch choice := random.IntN(10); {
			case choice == 0:
				run(fmt.Sprint("SAVEPOINT s", len(savepoints)))
				savepoints = append(savepoints, len(kept))
			case choice == 1 && len(savepoints) > 0:
				at := random.IntN(len(savepoints))
				run(fmt.Sprint("ROLLBACK TO s", at))
				kept, savepoints = kept[:savepoints[at]], savepoints[:at+1]
			default:
				if text := randomStatement(random); run(text) {
					kept = append(kept, text)
				}
			}
		}
		expect(kept)
		s.Command(`\session other`)
		expect(kept[:committed])
		s.Command(`\session first`)
		if random.IntN(3) == 0 {
			run("ROLLBACK")
			kept = kept[:committed]
		} else {
			run("COMMIT")
		}
		expect(kept)
	}
	if problems, err := s.Store.Verify(t.Context()); err != nil || len(problems) > 0 {
		t.Errorf("verify: %v %q", err, problems)
	}
	if open := (*nucleus.Nucleus)(s.Store).Activity(); open != (nucleus.Activity{Users: 1}) {
		t.Errorf("left open: %+v", open)
	}
}

func randomStatement(random *rand.Rand) string {
	forms := []string{
		"CREATE TABLE {t} (k INT PRIMARY KEY, a INT)",
		"CREATE TABLE {t} (k INT PRIMARY KEY, a INT, b VARCHAR(4) DEFAULT 'b')",
		"CREATE TABLE {t} (k INT PRIMARY KEY, a INT REFERENCES {t} ON DELETE CASCADE)",
		"CREATE TABLE {t} AS SELECT * FROM {t}",
		"DROP TABLE {t} CASCADE",
		"TRUNCATE {t} CASCADE",
		"ALTER TABLE {t} RENAME TO {t}",
		"ALTER TABLE {t} ADD COLUMN b VARCHAR(4) DEFAULT '{n}'",
		"ALTER TABLE {t} DROP COLUMN b CASCADE",
		"ALTER TABLE {t} ALTER b TYPE VARCHAR(1{n})",
		"ALTER TABLE {t} ALTER a SET NOT NULL",
		"ALTER TABLE {t} ADD CHECK (a <> {n})",
		"CREATE INDEX x{n} ON {t} (a)",
		"CREATE UNIQUE INDEX x{n} ON {t} (a, k)",
		"DROP INDEX x{n}",
		"CREATE OR REPLACE VIEW v AS SELECT k, a FROM {t} WHERE a > {n}",
		"GRANT SELECT ON {t} TO PUBLIC",
		"INSERT INTO {t} (k, a) VALUES ({n}, {n})",
		"INSERT INTO {t} (k, a) VALUES ({n}, {n}), (1{n}, {n})",
		"INSERT INTO {t} (k, a) VALUES (2{n}, NULL)",
		"INSERT INTO {t} (k, a) SELECT k + 3{n}, a FROM {t}",
		"UPDATE {t} SET a = {n} WHERE a < {n}",
		"DELETE FROM {t} WHERE a = {n}",
	}
	text := forms[random.IntN(len(forms))]
	for strings.Contains(text, "{") {
		text = strings.Replace(text, "{t}", fmt.Sprint("t", random.IntN(3)), 1)
		text = strings.Replace(text, "{n}", fmt.Sprint(random.IntN(5)), 1)
	}
	return text
}

func replay(t *testing.T, statements []string) string {
	s := sqltest.NewScript(t, adabas.Memory)
	s.Must("SET SQLMODE POSTGRES")
	s.Must(statements...)
	return contents(s)
}

func contents(s *sqltest.Script) string {
	lines := slices.Concat(
		s.Statement("SELECT table_name, column_name, is_nullable, character_maximum_length FROM information_schema.columns WHERE table_schema = 'public' ORDER BY 1, 2"),
		s.Statement("SELECT table_name, constraint_name FROM information_schema.table_constraints ORDER BY 1, 2"),
		s.Statement("SELECT table_name FROM information_schema.table_privileges WHERE grantee <> 'dba' AND table_schema = 'public' ORDER BY 1"))
	for _, name := range []string{"t0", "t1", "t2", "v"} {
		lines = slices.Concat(lines, s.Statement("SELECT * FROM "+name+" ORDER BY k, a"), s.Statement("SELECT k FROM "+name+" WHERE a = 2 ORDER BY k"))
	}
	return strings.Join(lines, "\n")
}
