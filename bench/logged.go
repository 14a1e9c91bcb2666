package main

import (
	"fmt"
	"os"
	"sync"
)

// logged compares two stores of the same records, one with a protection log. The
// log is on the same disk as the stores.
func logged() {
	const commits = 4000
	raw := writeRaw(*records)
	loads := measure("", 1,
		func(int) string { output(loadCommand(path("plain"), raw)); return "" },
		func(int) string {
			check(os.RemoveAll(path("log")))
			cmd := loadCommand(path("logged"), raw)
			cmd.Args = append(cmd.Args, "--protection-log", path("log"))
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
	for round, count := range []int{1, writers} {
		base := round * (*runs + 1) * commits // so that the keys are new
		compare := func(name string, workOn func(inverta) work) {
			took := measure(name, 1, sharedAmong(count, commits, base, workOn(plain)), sharedAmong(count, commits, base, workOn(logged)))
			report(fmt.Sprintf("%d %s, %d at a time", commits, name, count), took)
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
	report(fmt.Sprint("Restore, and replay ", 4*(*runs+1)*commits, " commits"), measure("", 1, restoring(), restoring("--protection-log", path("log"))))
}

// sharedAmong returns work that is so many commits, which some writers share.
func sharedAmong(writers, commits, base int, commit work) work {
	return func(n int) string {
		var group sync.WaitGroup
		for writer := range writers {
			group.Go(func() {
				for i := writer; i < commits; i += writers {
					commit(base + n*commits + i)
				}
			})
		}
		group.Wait()
		return ""
	}
}
