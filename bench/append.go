package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/invertadb/inverta/fixtures"
)

// appending compares loads into a file that has records with the load of that
// file. Each is a whole process, and starts from a copy of the same store.
func appending() {
	raw := writeRaw(*records)
	whole := measure("", 1, func(int) string { output(loadCommand(path("base"), raw)); return "" })[0]
	printHeader("Work", "Time", "Of the whole load", "For a record, against the whole load")
	printRow(fmt.Sprint("Load ", *records, " records"), whole.String(), "100%", "1x")

	for _, n := range []int{10, *records / 1000, *records / 100, *records / 20, *records / 4} {
		report := func(work string, took sample) {
			share := took.median() / whole.median()
			perRecord := share * float64(*records) / float64(n)
			printRow(fmt.Sprint(work, " ", n), took.String(), fmt.Sprintf("%.3g%%", 100*share), fmt.Sprintf("%.3gx", perRecord))
		}
		report("Append", loadIntoCopy(writeOthers(n, func(i int) int { return *records + i })))
		report("Merge by key", loadIntoCopy("--merge", "--key", "STAFF-ID", writeOthers(n, func(i int) int { return i * (*records / n) })))
	}
}

// writeOthers writes n people who differ from those of the file, under the keys that index chooses.
func writeOthers(n int, index func(int) int) string {
	out, done := create("others.raw")
	defer done()
	i := 0
	for p := range fixtures.Staff(seed+1, n) {
		p.ID = fixtures.StaffID(index(i))
		must(out.Write(p.AppendRaw(nil)))
		i++
	}
	return path("others.raw")
}

func loadIntoCopy(args ...string) (took sample) {
	for range *runs {
		check(os.RemoveAll(path("copy")))
		run("cp", "-a", path("base"), path("copy"))
		run("sync")
		took = append(took, seconds(func() {
			run(path("inverta"), append([]string{"load", "--db", path("copy"), "--file", "1"}, args...)...)
		}))
	}
	slices.Sort(took)
	return took
}
