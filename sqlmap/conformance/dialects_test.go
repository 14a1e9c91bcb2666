package conformance

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

func init() {
	sqlmap.RegisterProcedure("double", func(_ context.Context, args []any, yield func([]any) bool) error {
		n, given := args[0].(int64)
		if !given {
			return errors.New("it needs a number")
		}
		for yield([]any{n, 2 * n}) { // a plain procedure is stopped after one row
		}
		return nil
	})
	sqlmap.RegisterProcedure("upto", func(_ context.Context, args []any, yield func([]any) bool) error {
		last, _ := args[0].(int64)
		for n := int64(1); n <= last && yield(append([]any{last, n}, args[2:]...)); n++ {
		}
		return nil
	})
}

func idmsSession(t *testing.T, statements ...string) *sqltest.Script {
	s := sqltest.NewScript(t, adabas.Memory)
	s.Must("SET SQLMODE IDMS")
	s.Must(statements...)
	return s
}

func TestBulkInsert(t *testing.T) {
	s := idmsSession(t, "CREATE TABLE t (k INTEGER NOT NULL, v INTEGER)", "CREATE UNIQUE CALC ON t (k)", "INSERT INTO t VALUES (1, 20)")
	array := [][]any{{7, nil}, {1, 0}, {8, 80}, {9, 90}}
	_, err := s.Session.Exec(t.Context(), "INSERT INTO t BULK :a", array)
	if e, _ := errors.AsType[*sqlmap.Error](err); e == nil || e.State != "23501" || e.SQLCode() != -4 {
		t.Errorf("a duplicate key gave %v", err)
	}
	if n, err := s.Session.Exec(t.Context(), "INSERT INTO t (k, v) BULK :a START :first ROWS :n", array, 3, 2); n != 2 || err != nil {
		t.Errorf("stored %d rows: %v", n, err)
	}
	for _, text := range []string{"INSERT INTO t BULK :a START 4 ROWS 2", "INSERT INTO t (k) BULK :a"} {
		if _, err := s.Session.Exec(t.Context(), text, array); err == nil {
			t.Errorf("%s was accepted", text)
		}
	}
	if got := s.Statement("SELECT * FROM t ORDER BY k"); !slices.Equal(got, []string{"1 | 20", "8 | 80", "9 | 90"}) {
		t.Errorf("the table has %q", got)
	}
}

func TestBulkExecute(t *testing.T) {
	s := idmsSession(t, "CREATE TABLE t (k INTEGER NOT NULL, v INTEGER, w CHAR(1))", "PREPARE p FROM 'INSERT INTO t (w, v, k) VALUES (''x'', ?, ?)'",
		"PREPARE d FROM 'DELETE FROM t WHERE k = ? AND v = ?'")
	array := [][]any{{10, nil}, {20, 2}, {30, 3}}
	for _, text := range []string{"EXECUTE p USING BULK :a START 2 ROWS 3", "EXECUTE p USING BULK :a", "EXECUTE d USING BULK :a"} {
		if _, err := s.Session.Exec(t.Context(), text, array); err == nil {
			t.Errorf("%s was accepted", text)
		}
	}
	if n, err := s.Session.Exec(t.Context(), "EXECUTE p USING BULK :a START :first", array, 2); n != 2 || err != nil {
		t.Errorf("stored %d rows: %v", n, err)
	}
	if got := s.Statement("SELECT * FROM t ORDER BY k"); !slices.Equal(got, []string{"2 | 20 | x", "3 | 30 | x"}) {
		t.Errorf("the table has %q", got)
	}
}

func TestDisplayMakesObjectsAgain(t *testing.T) {
	s := idmsSession(t, "CREATE SCHEMA s DEFAULT AREA seg.a",
		`CREATE TABLE s.p (k INTEGER NOT NULL PRIMARY KEY, "odd ""name""; --" VARCHAR(9) DEFAULT 'it''s', b BINARY(3), u UNSIGNED DECIMAL(5,2)) IN seg.a ESTIMATED ROWS 9`,
		"CREATE TABLE s.c (k INTEGER, n LONGINT NOT NULL WITH DEFAULT, d DATE WITH DEFAULT, CHECK (n < 9))",
		"CREATE UNIQUE CALC ON s.c (k, n)", "CREATE INDEX i ON s.c (d DESC) COMPRESSED",
		"CREATE CONSTRAINT pc s.c (k) REFERENCES s.p (k) LINKED CLUSTERED ORDER BY (d DESC) UNIQUE",
		"CREATE VIEW s.v AS SELECT k FROM s.c WHERE n > 1 WITH CHECK OPTION",
		"CREATE TABLE PROCEDURE s.u (last INTEGER WITH DEFAULT, n INTEGER) EXTERNAL NAME upto ESTIMATED ROWS 5", "CREATE UNIQUE KEY uk ON s.u (last)")
	displayed := func(s *sqltest.Script) (all []string) {
		for _, what := range []string{"SCHEMA s", "TABLE s.p", "TABLE s.c WITH ALL", "TABLE PROCEDURE s.u", "KEY uk ON s.u"} {
			all = append(all, s.Statement("DISPLAY "+what+" AS SYNTAX")...)
		}
		return all
	}
	again := idmsSession(t, displayed(s)...)
	if first, second := displayed(s), displayed(again); !slices.Equal(first, second) || len(first) != 9 {
		t.Errorf("displayed\n%s\nand then\n%s", strings.Join(first, "\n"), strings.Join(second, "\n"))
	}
	for _, table := range []string{"table", "column", "index", "indexkey", "constraint", "constkey", "orderkey", "viewdep"} {
		if want, got := s.Statement(`SELECT * FROM system."`+table+`"`), again.Statement(`SELECT * FROM system."`+table+`"`); !slices.Equal(want, got) || len(got) == 0 {
			t.Errorf("SYSTEM.%s has %q, and had %q", table, got, want)
		}
	}
}

func TestTemporaryTablesEndWithTheSession(t *testing.T) {
	s := idmsSession(t, "SET SQLMODE INVERTA", "CREATE TEMP TABLE t AS SELECT 1 AS a")
	const count = "SELECT COUNT(*) FROM dba_schema.files"
	before := s.Statement(count)
	s.Session.Close()
	s.Command(`\session second`)
	if after := s.Statement(count); before[0] != "1" || after[0] != "0" {
		t.Errorf("%s files with the session, %s without", before, after)
	}
}

func TestNextStampAscends(t *testing.T) {
	s := idmsSession(t, "SET SQLMODE ADABAS_D", "NEXT STAMP INTO :a", "NEXT STAMP INTO :b")
	if got := s.Statement("SELECT 1 FROM dual WHERE CAST(:a AS BINARY(64)) < CAST(:b AS BINARY(64))"); got[0] != "1" {
		t.Errorf("the second stamp is not the higher: %q", got)
	}
}
