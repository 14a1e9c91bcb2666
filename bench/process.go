package main

import (
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// newProcesses times queries as users of an archive run them: each starts the
// program, which has nothing in its own cache. The files are in the system's.
func (c *comparison) newProcesses(store string) {
	lookUp := query{name: "Look-up by key", sql: fmt.Sprintf("SELECT surname FROM staff WHERE staff_id = '%s'", key(1, *records))}
	printHeader("As a new process", "Inverta", "sqlite3", "Ratio", "Inverta's memory", "sqlite3's")
	for _, q := range []query{filtering, summing, lookUp} {
		if !wanted("process " + q.name) {
			continue
		}
		ours := []string{path("inverta"), "sql", "--db", store, "--format", "csv", "-c", q.sql}
		theirs := []string{"sqlite3", "-csv", "-header", path("sqlite.db"), q.sql}
		s := measure(q.name, 3, running(ours), running(theirs))
		ratio := s[1].median() / s[0].median()
		printRow(q.name, s[0].String(), s[1].String(), times(ratio), peakMemory(ours), peakMemory(theirs))
		c.outcomes = append(c.outcomes, outcome{q.name + ", as a new process", ratio})
	}
}

// running returns work whose result is the rows of a program's CSV, with money in cents.
func running(command []string) work {
	return func(int) string {
		_, rows, _ := strings.Cut(run(command[0], command[1:]...), "\n")
		return strings.NewReplacer(".", "", "\r", "").Replace(rows)
	}
}

// peakMemory goes through GNU time, since a child of this process starts with its peak.
func peakMemory(command []string) string {
	output(exec.Command("time", append([]string{"-f", "%M", "-o", path("memory")}, command...)...))
	kibibytes := must(strconv.ParseFloat(strings.TrimSpace(string(must(os.ReadFile(path("memory"))))), 64))
	return fmt.Sprintf("%.0f MB", kibibytes*1024/1e6)
}
