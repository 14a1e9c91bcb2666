package trials

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/invertadb/inverta/fixtures"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities"
	"github.com/invertadb/inverta/utilities/format"
)

func TestLimits(t *testing.T) {
	s := newSession(t, inMemory(t))
	s.do("CREATE TABLE t (a INTEGER); INSERT INTO t VALUES (1); CREATE VIEW v0 AS SELECT a FROM t")
	var err error
	for depth := 1; err == nil && depth < 1000; depth++ {
		_, err = s.try(fmt.Sprintf("CREATE VIEW v%d AS SELECT a FROM v%d", depth, depth-1))
	}
	if stateOf(err) != "54001" {
		t.Errorf("a deep view gives %v", err)
	}
	doubling := "WITH w0 AS (SELECT a FROM t)"
	for i := range 40 {
		doubling += fmt.Sprintf(", w%d AS (SELECT x.a FROM w%d x, w%[2]d y)", i+1, i)
	}
	joined := "SELECT 1 FROM t"
	for i := range 10_000 {
		joined += fmt.Sprint(", t t", i)
	}
	repeat := strings.Repeat
	for name, c := range map[string]struct{ statement, outcome string }{
		"a long statement":      {"SELECT '" + repeat("x", 65<<20) + "'", "54000"},
		"parentheses":           {"SELECT " + repeat("(", 1e5) + "1" + repeat(")", 1e5), "54001"},
		"subqueries":            {repeat("SELECT (", 1e4) + "1" + repeat(")", 1e4), "54001"},
		"negations":             {"SELECT " + repeat("NOT ", 1e5) + "TRUE", "54001"},
		"a long sum":            {"SELECT a" + repeat("+a", 1e6) + " FROM t", "54001"},
		"unions":                {"SELECT 1" + repeat(" UNION SELECT 1", 1e5), "54001"},
		"joined tables":         {joined, "54001"},
		"a long IN list":        {"SELECT a FROM t WHERE a IN (1" + repeat(",2", 5e4) + ")", "1"},
		"too long an IN list":   {"SELECT a FROM t WHERE a IN (1" + repeat(",2", 2e6) + ")", "54000"},
		"endless recursion":     {"WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT COUNT(*) FROM n", "54000"},
		"a huge text":           {"SELECT repeat('x', 2000000000)", "54000"},
		"a huge number":         {"SELECT CAST('1e999999999' AS DECIMAL)", "22003"},
		"doubling WITH queries": {doubling + " SELECT a FROM w40", "1"},
		"a backtracking LIKE":   {"SELECT repeat('a', 20000) LIKE '" + repeat("%a", 500) + "%b'", "false"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got, err := s.try(c.statement)
		if err != nil {
			got = stateOf(err)
		}
		runtime.ReadMemStats(&after)
		if spent := (after.TotalAlloc - before.TotalAlloc) >> 20; got != c.outcome || spent > 512 {
			t.Errorf("%s gives %.40s (%.100v) for %d MiB, want %s", name, got, err, spent, c.outcome)
		}
	}
}

func TestLargeWorkSpills(t *testing.T) {
	store := inMemory(t)
	check(t, workload(scaled(5_000, 30_000, 30_000))[0].run(store))
	roomy, cramped := newSession(t, store), newSession(t, store)
	cramped.do("SET work_mem = '64kB'; SET enable_descriptors = off")
	for _, query := range []string{
		"SELECT isn FROM staff ORDER BY phone, isn", "SELECT phone, COUNT(*), MAX(surname) FROM staff GROUP BY phone ORDER BY 1",
		"SELECT SUM(a.isn * b.grade) FROM staff a JOIN staff b ON a.phone = b.phone", "SELECT COUNT(DISTINCT salary) FROM staff_income",
	} {
		if roomy.do(query) != cramped.do(query) {
			t.Errorf("%s has another result with little memory", query)
		}
	}
}

func FuzzSQL(f *testing.F) {
	for _, path := range must(filepath.Glob("../../sqlmap/conformance/testdata/scripts/*.sql")) {
		mode := uint8(0)
		for i, name := range sqlmap.Modes() {
			if strings.HasPrefix(filepath.Base(path), strings.ToLower(name)) {
				mode = uint8(i)
			}
		}
		for line := range strings.Lines(string(must(os.ReadFile(path)))) {
			if strings.HasSuffix(line, ";\n") {
				f.Add(line, mode)
			}
		}
	}
	samples := inMemory(f)
	check(f, utilities.LoadSamples(ctx, samples, 20))
	must(runSQL(samples, "CREATE TABLE t (k INTEGER PRIMARY KEY, v VARCHAR(10), n INTEGER); INSERT INTO t VALUES (1, 'a', NULL)"))
	var backup bytes.Buffer
	check(f, samples.Backup(ctx, &backup))
	f.Fuzz(func(t *testing.T, text string, mode uint8) {
		if strings.Contains(strings.ToLower(text), "backup") {
			t.Skip("it would write a file")
		}
		store := samples // which a lone query leaves as it is
		if !strings.HasPrefix(text, "SELECT ") || strings.Contains(strings.TrimRight(text, ";\n"), ";") {
			store = inMemory(t)
			check(t, store.Restore(ctx, bytes.NewReader(backup.Bytes())))
		}
		s := must(sqlmap.NewSession(store, sqlmap.Options{Mode: sqlmap.Modes()[int(mode)%len(sqlmap.Modes())]}))
		defer s.Close()
		limited, cancel := context.WithTimeout(ctx, time.Second)
		defer cancel()
		if _, err := s.Exec(limited, text); strings.HasPrefix(stateOf(err), "XX") {
			t.Errorf("an internal error: %v", err)
		}
	})
}

func FuzzDefinitions(f *testing.F) {
	for _, path := range must(filepath.Glob("../../fdt/testdata/*.*")) {
		f.Add(must(os.ReadFile(path)))
	}
	f.Add([]byte(fixtures.StaffFDT))
	f.Add([]byte("name = CREW\nmaxisn = 100\nreuse = (isn, ds)"))
	f.Fuzz(func(t *testing.T, text []byte) {
		input := func() utilities.Input { return utilities.Input{Reader: bytes.NewReader(text)} }
		plain := func() utilities.Input { return utilities.Input{Reader: strings.NewReader("1,AA,8,A")} }
		for _, sources := range []utilities.DefinitionSources{{FDT: input()}, {DDM: input()}, {FDT: plain(), DDM: input()}, {FDT: plain(), FDU: input()}} {
			d, err := utilities.ReadDefinition(sources)
			if err != nil {
				continue
			}
			printed := d.Table().String()
			again, err := utilities.ReadDefinition(utilities.DefinitionSources{FDT: utilities.Input{Reader: strings.NewReader(printed)}})
			if err != nil || again.Table().String() != printed {
				t.Errorf("the printed FDT does not read back: %v\n%s", err, printed)
			}
		}
	})
}

func FuzzRecords(f *testing.F) {
	choices := []format.Options{{Format: format.JSON}, {Format: format.JSONL}, {Format: format.YAML}, {Format: format.CSV}}
	for _, structure := range format.Structures() {
		choices = append(choices, format.Options{Format: format.Raw, Raw: format.RawOptions{Structure: structure}},
			format.Options{Format: format.Raw, Raw: format.RawOptions{Structure: structure, Mainframe: true, UserISN: true, CountBytes: 4}})
	}
	store, staff := inMemory(f), utilities.FileRef{Number: 1}
	check(f, workload(2)[0].run(store))
	for i, options := range choices {
		var data bytes.Buffer
		must(utilities.Unload(ctx, store, staff, &data, utilities.UnloadOptions{Options: options}))
		f.Add(data.Bytes(), uint8(i))
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		before := digest(t, store)
		_, err := utilities.Load(ctx, store, staff, utilities.Input{Reader: bytes.NewReader(data)}, utilities.LoadOptions{Options: choices[int(choice)%len(choices)], Replace: true})
		if digest(t, store) != before && err != nil {
			t.Errorf("a failed load has changed the store: %v", err)
		}
	})
}

func FuzzBackup(f *testing.F) {
	source := inMemory(f)
	check(f, workload(2)[0].run(source))
	var backup bytes.Buffer
	check(f, source.Backup(ctx, &backup))
	f.Add(backup.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		store := inMemory(t)
		if err := store.Restore(ctx, bytes.NewReader(data)); err != nil && len(must(store.Files())) > 0 {
			t.Errorf("a failed restore has left files: %v", err)
		}
	})
}
