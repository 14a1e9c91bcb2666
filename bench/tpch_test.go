package main

import (
	"os/exec"
	"slices"
	"testing"

	"github.com/invertadb/inverta/bench/tpch"
)

func TestDecisionSupportAgreesWithSQLite(t *testing.T) {
	if _, err := exec.LookPath("sqlite3"); err != nil {
		t.Skip("the program sqlite3 is not installed")
	}
	dir = t.TempDir()
	run("go", "build", "-C", "..", "-o", path("inverta"), "./cmd/inverta")
	w := openWarehouse(120_000)
	ours, theirs := openInverta(w.path("store")), opened(t, w.openSQLite())
	defer ours.close()
	for i, query := range tpch.Queries(w.lineItems) {
		got, want := cellsOf(ours.DB, query), cellsOf(theirs, tpch.SQLiteQueries(w.lineItems)[i])
		if !slices.EqualFunc(got, want, cell.agrees) {
			t.Errorf("Q%d gives\n%v\nand in SQLite\n%v", i+1, got, want)
		}
		if len(want) == 0 || want[0].text == "<nil>" {
			t.Errorf("Q%d finds nothing at this size", i+1)
		}
	}
}
