package main

import (
	"os"
	"os/exec"
	"slices"
)

// exporting compares the exports and the profile of a file with its load. Each
// is a whole process, and they take turns.
func exporting() {
	const mostRuns = 3 // since each takes seconds
	raw, store, out := writeRaw(*records), path("exported"), path("export")
	onFile := func(args ...string) *exec.Cmd {
		check(os.RemoveAll(out))
		return exec.Command(path("inverta"), append(args, "--db", store, "--file", "1")...)
	}
	works := []struct {
		name               string
		command            func() *exec.Cmd
		elapsed, processor sample
	}{
		{name: "Load", command: func() *exec.Cmd { return loadCommand(store, raw) }},
		{name: "Export to Parquet", command: func() *exec.Cmd { return onFile("export", "--to", "parquet", "--out", out) }},
		{name: "Export to CSV", command: func() *exec.Cmd { return onFile("export", "--to", "csv", "--out", out) }},
		{name: "Profile", command: func() *exec.Cmd { return onFile("profile") }},
	}
	for range min(*runs, mostRuns) {
		for i := range works {
			w := &works[i]
			cmd := w.command()
			w.elapsed = append(w.elapsed, seconds(func() { output(cmd) }))
			w.processor = append(w.processor, (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds())
			slices.Sort(w.elapsed)
			slices.Sort(w.processor)
		}
	}
	check(os.RemoveAll(store))

	load := works[0]
	against := func(own, loads sample) string { return times(own.median() / loads.median()) }
	printHeader("Work, as a new process", "Time", "Against the load", "Processor time", "Against the load")
	for _, w := range works {
		printRow(w.name, w.elapsed.String(), against(w.elapsed, load.elapsed), w.processor.String(), against(w.processor, load.processor))
	}
}
