package pgcatalog_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/sqlmap/internal/sqltest"
)

func TestScripts(t *testing.T) {
	sqltest.RunScripts(t, "testdata/*.sql", sqltest.InMemory)
	sqltest.RunScripts(t, "testdata/postgres/*.sql", sqltest.InMemory)
}

func TestPostgreSQLAgrees(t *testing.T) { sqltest.AskPostgreSQL(t, "testdata/postgres/*.sql") }

// TestHasAllThatPostgreSQLLists asks both for lists of texts. Ours may be longer.
func TestHasAllThatPostgreSQLLists(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	conn, err := pgx.Connect(t.Context(), pgtest.Start(t).Database(t))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close(t.Context()) }()
	const columns = ` FROM pg_class c JOIN pg_attribute a ON attrelid = c.oid AND attnum > 0 JOIN pg_type t ON t.oid = atttypid
		WHERE relkind IN ('r', 'v') AND attname <> 'stxdexpr' AND relnamespace = `
	ours := sqltest.NewScript(t, sqltest.InMemory(t))
	for _, query := range []string{
		`SELECT concat_ws(' ', relname, relkind, attnum, attname, typname, attnotnull::text)` + columns + `'pg_catalog'::regnamespace`,
		`SELECT concat_ws(' ', relname, attname, coalesce(nullif(typbasetype, 0), t.oid)::regtype)` + columns + `'information_schema'::regnamespace`,
		`SELECT concat_ws(' ', oid, relname) FROM pg_class WHERE relkind = 'r' AND oid < 10000`,
		`SELECT concat_ws(' ', oid, typname, format_type(oid, NULL), typlen, typbyval::text, typtype, typcategory, typispreferred::text, typdelim,
			typelem, typarray, typinput, typoutput, typreceive, typsend, typalign, typstorage, typcollation)
			FROM pg_type t WHERE oid < 10000 AND typtype <> 'c' AND typname NOT IN ('_pg_type', '_pg_attribute', '_pg_proc', '_pg_class')`,
		`SELECT concat_ws(' ', rngtypid, rngsubtype, rngmultitypid, rngsubopc) FROM pg_range`,
		`SELECT word FROM pg_get_keywords() WHERE catcode <> 'U'`,
	} {
		rows, _ := conn.Query(t.Context(), query)
		wanted, err := pgx.CollectRows(rows, pgx.RowTo[string])
		if err != nil || len(wanted) == 0 {
			t.Fatalf("%s: %d rows, %v", query, len(wanted), err)
		}
		got := ours.Statement(query)
		if missing := slices.DeleteFunc(wanted, func(line string) bool { return slices.Contains(got, line) }); len(missing) > 0 {
			t.Errorf("%s\nlacks %d rows, such as %q; it starts with %q", query, len(missing), missing[:min(len(missing), 8)], got[:min(len(got), 1)])
		}
	}
}

func TestEveryRelationCanBeRead(t *testing.T) {
	s := sqltest.NewScript(t, sqltest.InMemory(t))
	s.Command(`\samples`)
	s.Must("CREATE USER ann", "CREATE VIEW v AS SELECT surname FROM staff", "GRANT SELECT ON v TO ann")
	names := s.Statement("SELECT oid::regclass FROM pg_class WHERE oid < 16384")
	if len(names) < 230 {
		t.Fatalf("the system relations are %q", names)
	}
	for _, name := range names {
		s.Must("SELECT * FROM " + name)
	}
	s.Command(`\session ann ann`)
	for _, name := range names {
		restricted := strings.HasPrefix(name, "dba_schema.") || name == "pg_authid" || name == "pg_shadow"
		all := strings.Join(s.Statement("SELECT * FROM "+name), "\n")
		if strings.HasPrefix(all, "ERROR") != restricted || strings.Contains(all, "staff") {
			t.Errorf("to a user with one view, %s shows %.300s", name, all)
		}
	}
}
