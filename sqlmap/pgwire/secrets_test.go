package pgwire_test

import (
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/invertadb/inverta/sqlmap/pgwire"
)

func allText(t *testing.T, conn *pgx.Conn, query string) string {
	t.Helper()
	rows, _ := conn.Query(t.Context(), query)
	lines, err := pgx.CollectRows(rows, pgx.RowTo[string])
	check(t, err)
	return strings.Join(lines, "\n")
}

func TestExplainKeepsTheDefinitionOfAGrantedView(t *testing.T) {
	s := serve(t, pgwire.Options{})
	dba, clerk := s.connect(t, "dba"), s.connect(t, "clerk")
	run(t, dba, `CREATE TABLE payroll (id INTEGER PRIMARY KEY, bonus INTEGER);
		CREATE VIEW inner_view AS SELECT id FROM payroll WHERE bonus < 4711;
		CREATE VIEW shown AS SELECT id FROM inner_view;
		GRANT SELECT, INSERT, UPDATE, DELETE ON shown TO clerk; GRANT SELECT ON yacht TO clerk`)
	for _, statement := range []string{
		"SELECT * FROM dba.shown", "ANALYZE SELECT * FROM dba.shown", "SELECT 1 FROM dba.yacht WHERE yacht_id IN (SELECT id FROM dba.shown)",
		"UPDATE dba.shown SET id = 2", "DELETE FROM dba.shown", "INSERT INTO dba.shown VALUES (1)",
	} {
		if plan := allText(t, dba, "EXPLAIN "+statement); !strings.Contains(plan, "payroll") {
			t.Errorf("the owner's plan of %s lacks the table:\n%s", statement, plan)
		}
		plan := allText(t, clerk, "EXPLAIN "+statement)
		for _, secret := range []string{"payroll", "bonus", "4711", "inner_view"} {
			if strings.Contains(plan, secret) {
				t.Errorf("the plan of %s shows %s:\n%s", statement, secret, plan)
			}
		}
	}
	if plan := allText(t, clerk, "EXPLAIN SELECT * FROM dba.yacht"); !strings.Contains(plan, "yacht") {
		t.Errorf("the plan of a granted table is %s", plan)
	}
}

func TestCatalogKeepsWhatConcernsHiddenColumns(t *testing.T) {
	s := serve(t, pgwire.Options{})
	dba, clerk := s.connect(t, "dba"), s.connect(t, "clerk")
	run(t, dba, `CREATE TABLE vault (n INTEGER PRIMARY KEY);
		CREATE TABLE payroll (id INTEGER PRIMARY KEY CHECK (id > 17), bonus INTEGER UNIQUE CHECK (bonus < 4711), n INTEGER REFERENCES vault (n));
		CREATE INDEX by_both ON payroll (id, bonus);
		GRANT SELECT (id, n) ON payroll TO clerk`)
	const ofPayroll = "SELECT oid::text FROM pg_constraint WHERE conrelid = 'payroll'::regclass UNION SELECT indexrelid::text FROM pg_index WHERE indrelid = 'payroll'::regclass"
	numbers := "(VALUES (" + strings.ReplaceAll(allText(t, dba, ofPayroll), "\n", "), (") + ")) AS numbers (n)"
	listing := `SELECT COALESCE(pg_get_constraintdef(n), '') || COALESCE(pg_get_indexdef(n), '') FROM ` + numbers + `
		UNION ALL SELECT indexdef FROM pg_indexes WHERE tablename = 'payroll' UNION ALL SELECT conname FROM pg_constraint
		UNION ALL SELECT attname FROM pg_attribute UNION ALL SELECT relname FROM pg_class`
	owners, clerks := allText(t, dba, listing), allText(t, clerk, listing)
	for word, open := range map[string]bool{"id > 17": true, "PRIMARY KEY (id)": true, "bonus": false, "4711": false, "vault": false, "by_both": false} {
		if !strings.Contains(owners, word) || strings.Contains(clerks, word) != open {
			t.Errorf("%s should be shown to the owner, and to the clerk: %t. The clerk sees:\n%s", word, open, clerks)
		}
	}
}
