package tooltest

import (
	"slices"
	"testing"
)

// startTwins returns Inverta with no mode set, and a PostgreSQL with a copy of its
// sample files. Both have the tables of shopSchema, and are used as dba.
func startTwins(t *testing.T) (ours, theirs *server) {
	t.Helper()
	pgDump := needProgram(t, "pg_dump")
	ours, theirs = startInverta(t, ""), startPostgreSQL(t)
	theirs.query(t, "CREATE USER dba SUPERUSER; ALTER USER dba SET jit = off")
	theirs.user = ours.user
	psql(t, theirs, ours.run(t, "", pgDump))
	ours.query(t, shopSchema)
	theirs.query(t, shopSchema)
	return ours, theirs
}

// expectSameLines compares what the two servers have given, in any order.
func expectSameLines(t *testing.T, what string, ours, theirs []string) {
	t.Helper()
	if len(theirs) == 0 || theirs[0] == "" && len(theirs) == 1 {
		t.Errorf("%s: PostgreSQL gives nothing to compare", what)
	}
	if slices.Equal(slices.Sorted(slices.Values(ours)), slices.Sorted(slices.Values(theirs))) {
		return
	}
	without := func(lines, others []string) []string {
		rest := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
		return rest[:min(len(rest), 5)]
	}
	t.Errorf("%s: %d lines, and on PostgreSQL %d\nonly here:  %q\nonly there: %q", what, len(ours), len(theirs), without(ours, theirs), without(theirs, ours))
}
