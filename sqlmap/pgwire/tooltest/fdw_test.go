package tooltest

import (
	"fmt"
	"strings"
	"testing"
)

// foreignSchema is a PostgreSQL whose schema "far" has the tables of one of another server.
type foreignSchema struct {
	t    *testing.T
	near *server
}

func importSchema(t *testing.T, near, far *server, schema string) foreignSchema {
	t.Helper()
	near.query(t, fmt.Sprintf(`
		DROP SCHEMA IF EXISTS far CASCADE;
		DROP EXTENSION IF EXISTS postgres_fdw CASCADE;
		CREATE EXTENSION postgres_fdw;
		CREATE SERVER far FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '%s', port '%s', dbname '%s',
			fetch_size '3', batch_size '2', fdw_startup_cost '100000', fdw_tuple_cost '100');
		CREATE USER MAPPING FOR CURRENT_USER SERVER far OPTIONS (user '%s', password '%s');
		CREATE SCHEMA far;
		IMPORT FOREIGN SCHEMA %s FROM SERVER far INTO far;
		CREATE FUNCTION far.here(n numeric) RETURNS numeric LANGUAGE plpgsql AS 'BEGIN RETURN n; END'`,
		far.host, far.port, far.database, far.user, far.password, schema))
	return foreignSchema{t, near}
}

func (f foreignSchema) expect(statements, want string) {
	f.t.Helper()
	if got := f.near.query(f.t, "SET search_path = far; "+statements); got != want {
		f.t.Errorf("%s gives\n%s\nwant\n%s", statements, got, want)
	}
}

// expectSent is expect for a statement that must go to the other server with some words in it.
func (f foreignSchema) expectSent(statement, words, want string) {
	f.t.Helper()
	plan := f.near.query(f.t, "SET search_path = far; EXPLAIN (VERBOSE) "+statement)
	if _, sent, _ := strings.Cut(plan, "Remote SQL:"); !strings.Contains(sent, words) {
		f.t.Errorf("%s sends no %q:\n%s", statement, words, plan)
	}
	f.expect(statement, want)
}

func TestForeignDataWrapper(t *testing.T) {
	near := startPostgreSQL(t)
	if near.query(t, "SELECT name FROM pg_available_extensions WHERE name = 'postgres_fdw'") == "" {
		needFile(t, "postgres_fdw")
	}
	t.Run("own tables", func(t *testing.T) {
		onBoth(t, func(t *testing.T, far *server) { useOwnTables(t, near, far) })
	})
	for _, mode := range []string{"INVERTA", "POSTGRES"} {
		t.Run("Adabas file in mode "+mode, func(t *testing.T) { useAdabasFile(t, near, startInverta(t, mode)) })
	}
}

// The function here() exists only in the near server. It makes that read the rows,
// and then change them one by one, by ctid.

func useOwnTables(t *testing.T, near, far *server) {
	far.query(t, `
		CREATE TABLE ports (id INTEGER PRIMARY KEY, name VARCHAR(12) NOT NULL, opened DATE, deep BOOLEAN);
		CREATE TABLE calls (id BIGINT PRIMARY KEY, port INTEGER REFERENCES ports, fee NUMERIC(8,2), at TIMESTAMP, note TEXT)`)
	f := importSchema(t, near, far, "public")
	f.expect(`SELECT attname, format_type(atttypid, atttypmod), attnotnull FROM pg_attribute WHERE attrelid = 'ports'::regclass AND attnum > 0`,
		"id|integer|t\nname|character varying(12)|t\nopened|date|f\ndeep|boolean|f")
	f.expect(`INSERT INTO ports VALUES (1, 'Kiel', '1895-06-21', true), (2, 'L''Orient', NULL, false), (3, 'Rīga', NULL, NULL)`, "")
	f.expect(`INSERT INTO calls SELECT n, 1 + n % 2, n * 1.5, timestamp '2025-03-01' + n * interval '90 min', E'a\\b' FROM generate_series(1, 7) n`, "")
	f.expect(`INSERT INTO ports VALUES (3, 'again'), (4, 'Oslo') ON CONFLICT DO NOTHING RETURNING name`, "Oslo")

	f.expectSent(`SELECT * FROM ports WHERE name LIKE 'L''%' OR opened < '1900-01-01' ORDER BY id`, "WHERE", "1|Kiel|1895-06-21|t\n2|L'Orient||f")
	f.expectSent(`SELECT at, note FROM calls WHERE id IN (2, 99) AND at > '2025-03-01 01:00' ORDER BY id LIMIT 1`, "ANY", `2025-03-01 03:00:00|a\b`)
	f.expectSent(`SELECT p.name, c.fee FROM ports p JOIN calls c ON c.port = p.id WHERE c.id = 3`, "INNER JOIN", "L'Orient|4.50")
	f.expectSent(`SELECT p.id, COUNT(c.id), SUM(c.fee) FROM ports p LEFT JOIN calls c ON c.port = p.id GROUP BY p.id HAVING p.id < 4 ORDER BY 1`,
		"GROUP BY", "1|3|18.00\n2|4|24.00\n3|0|")

	f.expectSent(`UPDATE calls SET fee = fee * 2 WHERE id = 1 RETURNING fee`, "UPDATE", "3.00")
	f.expectSent(`UPDATE calls SET fee = here(fee) + 1 WHERE id > 5 RETURNING id, fee`, "ctid = $1", "6|10.00\n7|11.50")
	f.expectSent(`UPDATE calls c SET note = p.name FROM ports p WHERE p.id = c.port AND c.id = 2 RETURNING c.note`, "FROM", "Kiel")
	f.expectSent(`DELETE FROM calls WHERE here(id) < 5`, "ctid = $1", "")
	f.expectSent(`DELETE FROM ports WHERE id = 4`, "DELETE", "")
	f.expect(`BEGIN; SAVEPOINT s; DELETE FROM calls; ROLLBACK TO s; COMMIT; ANALYZE calls`, "")
	if got, want := far.query(t, "SELECT id, fee FROM calls ORDER BY id; SELECT COUNT(*) FROM ports"), "5|7.50\n6|10.00\n7|11.50\n3"; got != want {
		t.Errorf("the far server is left with\n%s\nwant\n%s", got, want)
	}
	f.expect(`TRUNCATE calls; SELECT COUNT(*) FROM calls`, "0")
}

func useAdabasFile(t *testing.T, near, far *server) {
	f := importSchema(t, near, far, "dba")
	for _, table := range []string{"staff", "staff_lang", "staff_income", "staff_bonus"} {
		f.expect("SELECT * FROM "+table, far.query(t, "SELECT * FROM dba."+table))
	}
	const totals = `SELECT s.isn, COUNT(*), SUM(i.salary) FROM %[1]sstaff s JOIN %[1]sstaff_income i ON i.isn = s.isn GROUP BY s.isn ORDER BY 1`
	f.expectSent(fmt.Sprintf(totals, ""), "GROUP BY", far.query(t, fmt.Sprintf(totals, "dba.")))

	far.query(t, "DELETE FROM dba.staff_income WHERE isn = 1")
	f.expect(`INSERT INTO staff_income (isn, income_seqno, pay_year, currency, salary) SELECT 1, n, 2020 + n, 'EUR', 100 * n FROM generate_series(1, 6) n`, "")
	f.expect(`INSERT INTO staff_bonus (isn, income_seqno, bonus_seqno, bonus) SELECT 1, 6, n, n FROM generate_series(1, 5) n`, "")

	// Each DELETE of one row moves the later ones down, while the near server has their addresses.
	f.expect(`BEGIN;
		DELETE FROM staff_income WHERE isn = 1 AND here(salary) IN (100, 200, 400);
		DELETE FROM staff_bonus WHERE isn = 1 AND here(bonus) IN (1, 2, 4);
		UPDATE staff_income SET salary = here(salary) + 1 WHERE isn = 1 AND pay_year > 2023;
		UPDATE staff SET city = 'KIEL' WHERE here(isn) = 1;
		DELETE FROM staff WHERE here(isn) = 2;
		COMMIT`, "")
	got := far.query(t, `
		SELECT income_seqno, salary FROM dba.staff_income WHERE isn = 1;
		SELECT income_seqno, bonus_seqno, bonus FROM dba.staff_bonus WHERE isn = 1;
		SELECT isn, city FROM dba.staff WHERE isn < 3`)
	if want := "1|300.00\n2|501.00\n3|601.00\n3|1|3.00\n3|2|5.00\n1|KIEL"; got != want {
		t.Errorf("the file is left with\n%s\nwant\n%s", got, want)
	}
}
