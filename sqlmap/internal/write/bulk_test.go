package write_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
	"github.com/invertadb/inverta/sqlmap/internal/write"
	"github.com/invertadb/inverta/utilities"
)

func TestLargeStatements(t *testing.T) {
	write.CountAllAsLarge(t)
	sqltest.RunScripts(t, "testdata/large/*.sql", sqltest.InMemory)
}

func TestSizeMakesNoDifference(t *testing.T) {
	t.Run("in memory", func(t *testing.T) { sqltest.RunScripts(t, "testdata/either/*.sql", sqltest.InMemory) })
	write.CountAllAsLarge(t)
	t.Run("anew", func(t *testing.T) { sqltest.RunScripts(t, "testdata/either/*.sql", sqltest.InMemory) })
}

// In these, each # becomes a random digit from 1 to 9.
var staffChanges = []string{
	"UPDATE staff SET leave_due = # WHERE grade > #",
	"UPDATE staff SET city = 'CITY#', dept = 'DEPT0#' WHERE MOD(isn, 10) = #",
	"UPDATE staff SET grade = grade + 9# WHERE isn > #00", // overflows part of the way
	"UPDATE staff SET staff_id = '0000000#' WHERE MOD(isn, #00) = 0",
	"UPDATE staff SET staff_id = CAST(#0000000 - isn AS CHAR(8))",
	"UPDATE staff s SET phone = v.make FROM (SELECT staff_id, MIN(make) AS make FROM vehicles GROUP BY 1) v WHERE v.staff_id = s.staff_id",
	"UPDATE staff SET leave_taken = (SELECT COUNT(*) FROM staff_lang l WHERE l.isn = staff.isn) WHERE isn < (SELECT MAX(isn) / # FROM staff)",
	"UPDATE staff_income SET salary = salary + # WHERE pay_year > 199#",
	"UPDATE staff_lang SET lang = 'XX#' WHERE lang_seqno = 1 AND isn IN (SELECT isn FROM staff WHERE grade = #)",
	"UPDATE staff_bonus SET bonus = # WHERE isn < #0 RETURNING isn, income_seqno, bonus_seqno, bonus",
	"DELETE FROM staff WHERE MOD(isn, 2#) = #",
	"DELETE FROM staff WHERE isn = (SELECT MAX(isn) FROM staff) RETURNING staff_id",
	"DELETE FROM staff_lang WHERE MOD(isn + lang_seqno, 1#) = 0",
	"DELETE FROM staff_absence WHERE days = #",
	"INSERT INTO staff (staff_id, surname, grade) SELECT 'N##' || n, 'NEW', # FROM generate_series(1, #00) n",
	"MERGE INTO staff USING (VALUES (#), (1#)) v (n) ON isn = n WHEN MATCHED THEN UPDATE SET city = 'MERGED#'", // stays in memory
	"BEGIN", "BEGIN", "SAVEPOINT s", "ROLLBACK TO SAVEPOINT s", "COMMIT", "COMMIT", "ROLLBACK",
}

const staffSearch = "SELECT city, COUNT(*), SUM(isn) FROM staff WHERE city >= 'CITY' AND dept > 'D' GROUP BY city ORDER BY city"

func randomChanges(seed uint64) (statements []string) {
	random := rand.New(rand.NewPCG(seed, 0))
	for range 50 {
		statements = append(statements, strings.Map(func(r rune) rune {
			if r == '#' {
				return '1' + random.Int32N(9)
			}
			return r
		}, staffChanges[random.IntN(len(staffChanges))]), staffSearch)
	}
	return append(statements, "COMMIT")
}

// outcomes returns what each statement gives. Of an error, that is its SQLSTATE.
func outcomes(s *sqltest.Script, statements []string) (all []string) {
	for _, text := range statements {
		outcome := strings.Join(s.Statement(text), "\n")
		if strings.HasPrefix(outcome, "ERROR") {
			outcome = outcome[:len("ERROR 00000")]
		}
		all = append(all, outcome)
	}
	return all
}

func staffIn(t *testing.T, store *adabas.Store) string {
	if problems, err := store.Verify(t.Context()); err != nil || len(problems) > 0 {
		t.Errorf("verify: %v %q", err, problems)
	}
	var out strings.Builder
	if _, err := utilities.Unload(t.Context(), store, utilities.FileRef{Name: "STAFF"}, &out, utilities.UnloadOptions{}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// The same statements run in memory and by writing the file anew. They must give the
// same answers and records, and the protection log must lead to those too.
func TestWritingAnewEqualsChangingInMemory(t *testing.T) {
	for seed := range uint64(3) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			statements := randomChanges(seed)
			small := sqltest.NewScript(t, adabas.Memory)
			small.Command(`\samples`)
			want := outcomes(small, statements)

			write.CountAllAsLarge(t)
			large := sqltest.NewScript(t, filepath.Join(t.TempDir(), "store"))
			large.Command(`\samples`)
			replayed := logged(t, large.Store)
			for i, got := range outcomes(large, statements) {
				if got != want[i] {
					t.Fatalf("after %q\n%s gives\n%s\nwant\n%s", slices.Compact(statements[:i]), statements[i], got, want[i])
				}
			}
			records := staffIn(t, small.Store)
			if staffIn(t, large.Store) != records {
				t.Error("the records differ")
			}
			if staffIn(t, replayed()) != records {
				t.Error("the records from the log differ")
			}
		})
	}
}

// logged turns on a store's protection log. The function replays it onto a backup of now.
func logged(t *testing.T, store *adabas.Store) func() *adabas.Store {
	dir := filepath.Join(t.TempDir(), "log")
	if err := store.SetProtectionLog(dir); err != nil {
		t.Fatal(err)
	}
	var backup bytes.Buffer
	if _, err := utilities.Backup(t.Context(), store, &backup); err != nil {
		t.Fatal(err)
	}
	return func() *adabas.Store {
		restored := sqltest.NewScript(t, adabas.Memory).Store
		if _, err := (*nucleus.Nucleus)(restored).RestoreWithLog(t.Context(), &backup, false, nucleus.Replay{Dir: dir}); err != nil {
			t.Fatal(err)
		}
		return restored
	}
}
