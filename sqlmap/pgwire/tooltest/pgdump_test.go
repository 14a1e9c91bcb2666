package tooltest

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestDumpRestoresIntoPostgreSQL(t *testing.T) {
	pgDump, pgRestore := needProgram(t, "pg_dump"), needProgram(t, "pg_restore")
	ours, theirs := startInverta(t, ""), startPostgreSQL(t)
	ours.query(t, shopSchema)
	theirs.query(t, "CREATE USER dba; CREATE USER clerk")
	archive := filepath.Join(t.TempDir(), "dump")

	for form, restore := range map[string]func(){
		"plain": func() { psql(t, theirs, ours.run(t, "", pgDump)) },
		"schema, then rows as INSERT": func() {
			psql(t, theirs, ours.run(t, "", pgDump, "--schema-only"))
			psql(t, theirs, ours.run(t, "", pgDump, "--data-only", "--rows-per-insert=500"))
		},
		"custom": func() {
			ours.run(t, "", pgDump, "--format=custom", "--file="+archive)
			theirs.run(t, "", pgRestore, "--exit-on-error", "--dbname="+theirs.database, archive)
		},
		"directory, by several jobs": func() {
			ours.run(t, "", pgDump, "--format=directory", "--jobs=3", "--file="+archive+".d")
			theirs.run(t, "", pgRestore, "--exit-on-error", "--dbname="+theirs.database, archive+".d")
		},
	} {
		restore()
		expectSameContents(t, form, ours, theirs)
		theirs.query(t, "DROP SCHEMA dba, shop CASCADE")
	}
}

// expectSameContents compares the definitions, and the rows of every table and view.
func expectSameContents(t *testing.T, form string, ours, theirs *server) {
	t.Helper()
	const inDump = " IN ('dba'::regnamespace, 'shop'::regnamespace)"
	const relations = "SELECT oid::regclass::text FROM pg_class WHERE relkind IN ('r', 'v') AND relnamespace" + inDump
	queries := []string{
		relations,
		"SELECT attrelid::regclass, attname, format_type(atttypid, atttypmod), attnotnull, attidentity, attacl, col_description(attrelid, attnum) " +
			"FROM pg_attribute JOIN pg_class c ON c.oid = attrelid WHERE attnum > 0 AND relkind = 'r' AND relnamespace" + inDump,
		"SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE contype <> 'c' AND connamespace" + inDump,
		"SELECT * FROM pg_sequences",
		"SELECT relname, relkind, relacl, obj_description(oid, 'pg_class') FROM pg_class WHERE relnamespace" + inDump,
	}
	sorted := func(s *server, query string) []string {
		return slices.Sorted(strings.SplitSeq(s.query(t, "SET search_path = pg_catalog; SET timezone = 'UTC'; "+query), "\n"))
	}
	names := sorted(ours, relations)
	if !slices.Contains(names, "dba.staff_bonus") || !slices.Contains(names, "shop.a_few") {
		t.Fatalf("the relations are %q", names)
	}
	for _, name := range names {
		queries = append(queries, "SELECT * FROM "+name)
	}
	for _, query := range queries {
		want, got := sorted(ours, query), sorted(theirs, query)
		if !slices.Equal(got, want) {
			lost := slices.DeleteFunc(slices.Clone(want), func(line string) bool { return slices.Contains(got, line) })
			t.Errorf("%s: %s gives %d rows for %d, and lacks %.300q", form, query, len(got), len(want), lost[:min(len(lost), 5)])
		}
	}
}
