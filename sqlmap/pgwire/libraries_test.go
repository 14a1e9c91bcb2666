package pgwire_test

import (
	"bytes"
	"errors"
	"net/netip"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/sqlmap/pgwire"
)

// These tests pin what the libraries of package tooltest count on, for machines that lack them.

func violationOf(t *testing.T, err error) *pgconn.PgError {
	t.Helper()
	e, is := errors.AsType[*pgconn.PgError](err)
	if !is {
		t.Fatalf("the error is %v", err)
	}
	return e
}

func TestADuplicateHasItsKeyInTheDetail(t *testing.T) {
	conn := serve(t, pgwire.Options{Mode: "POSTGRES"}).connect(t, "dba")
	run(t, conn, `CREATE TABLE quay (n INT PRIMARY KEY, name TEXT, day DATE, UNIQUE (n, day)); CREATE UNIQUE INDEX ON quay (lower(name));
		CREATE TABLE mooring (name VARCHAR(9), day DATE, UNIQUE (name, day));
		INSERT INTO quay VALUES (1, 'East', NULL), (2, 'West', NULL); INSERT INTO mooring VALUES ('a', '2025-03-01')`)
	for statement, want := range map[string]string{
		"INSERT INTO quay VALUES (1)":               "Key (n)=(1) already exists.",
		"UPDATE quay SET n = 2 WHERE n = 1":         "Key (n)=(2) already exists.",
		"INSERT INTO quay VALUES (3, 'EAST')":       "Key (lower(name))=(east) already exists.",
		"INSERT INTO mooring SELECT * FROM mooring": "Key (name, day)=(a, 2025-03-01) already exists.",
	} {
		if e := violationOf(t, failure(conn.Exec(t.Context(), statement))); e.Detail != want || e.ConstraintName == "" {
			t.Errorf("%s violates %q with the detail %q, want %q", statement, e.ConstraintName, e.Detail, want)
		}
	}
}

func TestAChangedResultNamesTheRoutineThatDriversKnow(t *testing.T) {
	conn := serve(t, pgwire.Options{Mode: "POSTGRES"}).connect(t, "dba")
	run(t, conn, "CREATE TABLE quay (n INT)")
	run(t, conn, "SELECT * FROM quay WHERE n = $1", 1)
	run(t, conn, "ALTER TABLE quay ADD name TEXT")
	if e := violationOf(t, failure(conn.Exec(t.Context(), "SELECT * FROM quay WHERE n = $1", 1))); e.Routine != "RevalidateCachedQuery" {
		t.Errorf("%v has the routine %q", e, e.Routine)
	}
}

func TestTypesThatClientsLookUp(t *testing.T) {
	conn := serve(t, pgwire.Options{}).connect(t, "dba")
	run(t, conn, "CREATE TYPE wind AS ENUM ('calm', 'gale'); CREATE TABLE watch (wind wind, radio inet); INSERT INTO watch VALUES ('gale', '192.0.2.1/24')")
	lookup, err := conn.Prepare(t.Context(), "", "SELECT typname FROM pg_type WHERE oid = ANY ($1::oid[])")
	check(t, err)
	if lookup.ParamOIDs[0] != pgtype.OIDArrayOID {
		t.Errorf("an oid[] is described as type %d", lookup.ParamOIDs[0])
	}
	kinds, err := conn.Prepare(t.Context(), "", `WITH RECURSIVE tree AS (SELECT typtype, typelem, typtype AS path FROM pg_type
		UNION SELECT e.typtype, e.typelem, path || e.typtype FROM tree JOIN pg_type e ON e.oid = tree.typelem) SELECT typtype, path FROM tree`)
	check(t, err)
	if kinds.Fields[0].DataTypeOID != pgtype.QCharOID || kinds.Fields[1].DataTypeOID != pgtype.TextOID {
		t.Errorf("a recursive query has the columns %+v", kinds.Fields)
	}
	var wind uint32
	check(t, conn.QueryRow(t.Context(), "SELECT 'wind'::regtype::oid").Scan(&wind))
	result := conn.PgConn().ExecParams(t.Context(), "SELECT wind FROM watch WHERE wind > $1", [][]byte{[]byte("calm")}, []uint32{wind}, []int16{1}, nil).Read()
	check(t, result.Err)
	if len(result.Rows) != 1 || result.FieldDescriptions[0].DataTypeOID != wind {
		t.Errorf("the result is %+v, and the type %d", result, wind)
	}
	radio := netip.MustParsePrefix("192.0.2.1/24")
	expectValue(t, conn, radio, "SELECT radio FROM watch WHERE radio = $1", radio)
}

func TestAGuardedInsertGivesItsViolationAsAResult(t *testing.T) {
	conn := serve(t, pgwire.Options{}).connect(t, "dba")
	run(t, conn, "CREATE TABLE quay (n INT PRIMARY KEY, name TEXT NOT NULL)")
	insert := func(values string) (row string, err error) {
		results, err := conn.PgConn().Exec(t.Context(), `CREATE OR REPLACE FUNCTION pg_temp.testfunc(OUT response "quay", OUT sequelize_caught_exception text) `+
			`RETURNS RECORD AS $f$ BEGIN INSERT INTO "quay" VALUES `+values+` RETURNING * INTO response; EXCEPTION WHEN unique_violation THEN `+
			`GET STACKED DIAGNOSTICS sequelize_caught_exception = PG_EXCEPTION_DETAIL; END $f$ LANGUAGE plpgsql; `+
			`SELECT (testfunc.response)."name", testfunc.sequelize_caught_exception FROM pg_temp.testfunc(); DROP FUNCTION IF EXISTS pg_temp.testfunc();`).ReadAll()
		for _, result := range results {
			for _, cells := range result.Rows {
				row += string(cells[0]) + "|" + string(cells[1])
			}
		}
		return row, err
	}
	run(t, conn, "BEGIN")
	for _, want := range []string{"a; b|", "|Key (n)=(1) already exists."} {
		if got, err := insert("(1, 'a; b')"); got != want || err != nil {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
	run(t, conn, "COMMIT")
	if got, err := insert("(1, 'c')"); got != "|Key (n)=(1) already exists." || err != nil {
		t.Errorf("outside a transaction got %q and %v", got, err)
	}
	_, err := insert("(2, NULL)")
	expectState(t, "23502", err)
	expectValue(t, conn, int64(1), "SELECT COUNT(*) FROM quay")
}

func TestAGuardedInsertMayBeSpeltInManyWays(t *testing.T) {
	const key = "Key (n)=(1) already exists."
	cases := []struct{ name, before, table, conflict, columns, first, second string }{
		{"no quotes", "", "quay", "", "(testfunc.response).n, (testfunc.response).Name", "1|a|", "||" + key},
		{"a schema", "", `dba."quay"`, "", `(testfunc.response)."n"`, "1|", "|" + key},
		{"all columns", "", "quay", "", "(testfunc.response).*", "1|a|", "||" + key},
		{"after a SET", "SET search_path to dba;", "quay", "", "(testfunc.response).n", "1|", "|" + key},
		{"duplicates are ignored", "", "quay", " ON CONFLICT DO NOTHING", "(testfunc.response).n", "1|", "|"},
	}
	conn := serve(t, pgwire.Options{}).connect(t, "dba")
	run(t, conn, "CREATE TABLE quay (n INT PRIMARY KEY, name TEXT)")
	for _, c := range cases {
		run(t, conn, "BEGIN")
		for _, want := range []string{c.first, c.second} {
			results, err := conn.PgConn().Exec(t.Context(), c.before+`CREATE OR REPLACE FUNCTION pg_temp.testfunc(OUT response `+c.table+
				`, OUT sequelize_caught_exception text) RETURNS RECORD AS $f$ BEGIN INSERT INTO quay VALUES (1, 'a')`+c.conflict+
				` RETURNING * INTO response; EXCEPTION WHEN unique_violation THEN GET STACKED DIAGNOSTICS sequelize_caught_exception = PG_EXCEPTION_DETAIL; `+
				`END $f$ LANGUAGE plpgsql; SELECT `+c.columns+`, testfunc.sequelize_caught_exception FROM pg_temp.testfunc(); `+
				`DROP FUNCTION IF EXISTS pg_temp.testfunc();`).ReadAll()
			var got []string
			for _, result := range results {
				for _, cells := range result.Rows {
					got = append(got, string(bytes.Join(cells, []byte("|"))))
				}
			}
			if len(got) != 1 || got[0] != want || err != nil {
				t.Errorf("%s: got %q and %v, want %q", c.name, got, err, want)
			}
		}
		run(t, conn, "ROLLBACK")
	}
}
