package main

import (
	"os/exec"
	"slices"
	"strings"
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
	// So few orders have none as large as Q18 asks for.
	smaller := strings.NewReplacer("SUM(l_quantity) > 300", "SUM(l_quantity) > 250").Replace
	for i, query := range tpch.Queries(w.lineItems) {
		got, want := cellsOf(ours.DB, smaller(query)), cellsOf(theirs, smaller(tpch.SQLiteQueries(w.lineItems)[i]))
		if !slices.EqualFunc(got, want, cell.agrees) {
			t.Errorf("Q%d gives\n%v\nand in SQLite\n%v", i+1, got, want)
		}
		if len(want) == 0 || want[0].text == "<nil>" {
			t.Errorf("Q%d finds nothing at this size", i+1)
		}
	}
}
