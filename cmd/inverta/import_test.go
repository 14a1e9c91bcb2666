package main

import (
	"bufio"
	"bytes"
	"cmp"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
)

func runImport(t *testing.T, store string, args ...string) string {
	t.Helper()
	var table, said bytes.Buffer
	cmd := exec.Command("inverta", append([]string{"import", "--db", store, "--format", "csv"}, args...)...)
	cmd.Stdout, cmd.Stderr = &table, &said
	if err := cmd.Run(); err != nil {
		var faults []string
		for line := range strings.Lines(said.String()) {
			if !strings.Contains(line, ": loaded ") && !strings.HasPrefix(line, "warning") {
				faults = append(faults, line)
			}
		}
		t.Errorf("import: %v\n%s", err, strings.Join(faults, ""))
	}
	for line := range strings.Lines(table.String()) {
		if strings.Contains(line, "unpaired") {
			t.Error(line)
		}
	}
	return table.String()
}

func totalsOf(reader nucleus.Reader) (totals siteTotals) {
	table := reader.File().Table
	for c := reader.Scan(nucleus.Scan{}); c.Next(); {
		totals.records++
		for i, f := range table.Elementary() {
			for _, v := range c.Record().Values(f) {
				n, _ := v.Int64()
				switch {
				case i == 1 && string(v) == "MÜLLER":
					totals.umlauts++
				case i == 2:
					totals.amounts += n
				case f.Has(fdt.MU):
					totals.tags++
				case f.Periodic() != nil:
					totals.hours += n
				case i == 3:
					totals.serials += n
				}
			}
		}
	}
	return totals
}

// expectSite fails unless the store has exactly the files of the site.
func expectSite(t *testing.T, store string, files []siteFile) {
	t.Helper()
	view, err := nucleustest.OpenDir(t, store).View()
	if err != nil {
		t.Fatal(err)
	}
	defer view.Close()
	byName := make(map[string]*nucleus.File)
	for _, f := range view.Files() {
		if f.Database != nucleus.SystemDatabase {
			byName[fdt.FoldName(f.Name)] = f
		}
	}
	if len(byName) != len(files) {
		t.Errorf("the store has %d files, and the site %d", len(byName), len(files))
	}
	for _, want := range files {
		f := byName[fdt.FoldName(want.name)]
		if f == nil {
			t.Errorf("no file is named %s", want.name)
			continue
		}
		reader, _ := view.Reader(f)
		if got := totalsOf(reader); got != want.totals || f.Number != cmp.Or(want.number, f.Number) {
			t.Errorf("%v has %+v, want file %d with %+v", f, got, want.number, want.totals)
		}
	}
}

func TestSiteOf200FilesImportsWithOneCommand(t *testing.T) {
	t.Parallel()
	seeds := uint64(1)
	if os.Getenv("INVERTA_LONG") != "" {
		seeds = 5
	}
	for seed := range seeds {
		dir, store := t.TempDir(), filepath.Join(t.TempDir(), "db")
		files := generateSite(t, dir, seed, 200)
		runImport(t, store, dir)
		expectSite(t, store, files)
	}
}

func TestKilledImportGoesOn(t *testing.T) {
	t.Parallel()
	dir, store := t.TempDir(), filepath.Join(t.TempDir(), "db")
	files, plan := generateSite(t, dir, 7, 30), filepath.Join(dir, "plan.yaml")
	runImport(t, store, dir, "--plan", plan)
	random, killed := rand.New(rand.NewPCG(1, 0)), 0
	for range 8 {
		cmd := exec.Command("inverta", "import", "--db", store, plan)
		said, err := cmd.StderrPipe()
		if err = cmp.Or(err, cmd.Start()); err != nil {
			t.Fatal(err)
		}
		if bufio.NewScanner(said).Scan() { // a load has ended, and the next begins
			time.Sleep(time.Duration(random.IntN(5000)) * time.Microsecond)
		}
		_ = cmd.Process.Kill() // it may have ended
		if cmd.Wait() != nil {
			killed++
		}
	}
	if killed == 0 {
		t.Error("no run was cut short")
	}
	runImport(t, store, dir) // the folder gives the same loads as its plan
	if table := runImport(t, store, plan); strings.Count(table, ",already loaded\n") != strings.Count(table, "\n")-1 {
		t.Errorf("a further run did something:\n%s", table)
	}
	expectSite(t, store, files)
}
