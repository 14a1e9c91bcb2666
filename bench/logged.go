package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
)

// logged compares two stores of the same records, one with a protection log. The
// log is on the same disk as the stores.
func logged() {
	const commits = 4000
	raw := writeRaw(*records)
	// Each load has a new log, so that removing the last one is not timed.
	logOf := func(load int) string { return filepath.Join(path("logs"), strconv.Itoa(load)) }
	check(os.RemoveAll(path("logs")))
	loads := measure("", 1,
		func(int) string { output(loadCommand(path("plain"), raw)); return "" },
		func(n int) string {
			cmd := loadCommand(path("logged"), raw)
			cmd.Args = append(cmd.Args, "--protection-log", logOf(n))
			output(cmd)
			return ""
		})
	printHeader("Work", "Without a log", "With a log", "Rate with the log")
	report := func(name string, took []sample) {
		printRow(name, took[0].String(), took[1].String(), fmt.Sprintf("%.0f%%", 100*took[0].median()/took[1].median()))
	}
	report(fmt.Sprint("Load ", *records, " records"), loads)

	run(path("inverta"), "backup", "--db", path("logged"), "-o", path("logged.backup"))
	plain, logged := openInverta(path("plain")), openInverta(path("logged"))
	defer plain.close()
	defer logged.close()
	for round, t := range []turns{{commits: commits, length: 50, writers: 1}, {commits: commits, length: 160, writers: writers}} {
		base := round * (*runs + 1) * commits // so that the keys are new
		compare := func(name string, workOn func(inverta) work) {
			took := t.measure(base, workOn(plain), workOn(logged))
			report(fmt.Sprintf("%d %s, %d at a time", commits, name, t.writers), took)
		}
		compare("inserts", func(i inverta) work { return func(n int) string { i.insert(newcomer(n)); return "" } })
		compare("updates", func(i inverta) work { return updating(i.DB, *records) })
	}

	restoring := func(args ...string) work {
		return func(int) string {
			check(os.RemoveAll(path("restored")))
			run(path("inverta"), append([]string{"restore", "--db", path("restored"), path("logged.backup")}, args...)...)
			return ""
		}
	}
	report(fmt.Sprint("Restore, and replay ", 4*(*runs+1)*commits, " commits"), measure("", 1, restoring(), restoring("--protection-log", logOf(*runs))))
}

// turns is a run of commits that two stores make in short turns, so that the noise
// of the machine falls on both alike. So does the background work of either.
//
// The turns must stay well below the pause after which a store counts as idle.
// Otherwise it would fold its changes early, and in the time of the other.
type turns struct {
	commits int // in a run, on each store
	length  int // the commits of one turn
	writers int // how many share them
}

// measure returns a sample for each store. It numbers the commits from base on,
// and does not time the first run.
func (t turns) measure(base int, first, second work) []sample {
	samples := make([]sample, 2)
	t.run(base, first, second)
	for run := 1; run <= *runs; run++ {
		for i, took := range t.run(base+run*t.commits, first, second) {
			samples[i] = append(samples[i], took)
			slices.Sort(samples[i])
		}
	}
	return samples
}

// run returns the seconds that each store took in all its turns. Each leads every other time.
func (t turns) run(base int, first, second work) (took [2]float64) {
	stores := [2]work{first, second}
	for turn := range t.commits / t.length {
		for _, i := range [2]int{turn % 2, 1 - turn%2} {
			took[i] += seconds(func() { t.take(base+turn*t.length, stores[i]) })
		}
	}
	return took
}

func (t turns) take(base int, commit work) {
	var group sync.WaitGroup
	for writer := range t.writers {
		group.Go(func() {
			for i := writer; i < t.length; i += t.writers {
				commit(base + i)
			}
		})
	}
	group.Wait()
}
