// Bench measures Inverta against SQLite, DuckDB and PostgreSQL in one run, and
// prints the tables of docs/performance.md. It needs a C compiler, and the
// programs sqlite3, GNU time, pgbench and initdb.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"
)

var (
	records     = flag.Int("records", 1_000_000, "staff records to generate")
	hugeRecords = flag.Int("huge", 100_000_000, "staff records for the part huge, which is not among the default parts")
	runs        = flag.Int("runs", 5, "timed runs of each piece of work")
	parts       = flag.String("parts", "compare,pgbench,remote,churn,append,logged,export,scale,tpch,pages", "what to measure")
	only        = flag.String("only", "", "in the comparison, only the rows that match this `pattern`")
	keep        = flag.String("dir", "", "work in this `directory`, and reuse the stores in it")
	chart       = flag.String("chart", "", "write the comparison as an SVG chart to this `file`")
	profile     = flag.String("cpuprofile", "", "write a CPU profile to this `file`")

	ctx = context.Background()
	dir string
)

func main() {
	flag.Parse()
	dir = *keep
	if dir == "" {
		dir = must(os.MkdirTemp("", "inverta-bench"))
		defer func() { check(os.RemoveAll(dir)) }()
	}
	check(os.MkdirAll(dir, 0o700))
	dir = must(filepath.Abs(dir))
	run("go", "build", "-C", "..", "-o", path("inverta"), "./cmd/inverta")
	if *profile != "" {
		check(pprof.StartCPUProfile(must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	fmt.Printf("%d records, %d cores, %s, %s/%s\n", *records, runtime.NumCPU(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	known := map[string]func(){"compare": compare, "pgbench": pgbench, "remote": remote, "churn": churn, "append": appending, "logged": logged, "export": exporting, "scale": scale, "huge": huge, "tpch": decisionSupport, "pages": pages}
	for part := range strings.SplitSeq(*parts, ",") {
		if known[part] == nil {
			log.Panicf("there is no part %q", part)
		}
		known[part]()
	}
}

func wanted(name string) bool { return regexp.MustCompile("(?i)" + *only).MatchString(name) }

func path(name string) string { return filepath.Join(dir, name) }

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}

// A benchmark has no use for a result after an error, so it ends there.
func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func run(program string, args ...string) string { return output(exec.Command(program, args...)) }

func output(cmd *exec.Cmd) string {
	text, err := cmd.CombinedOutput()
	if err != nil {
		log.Panicf("%v: %v\n%s", slices.Clip(cmd.Args[:min(len(cmd.Args), 3)]), err, text)
	}
	return string(text)
}
