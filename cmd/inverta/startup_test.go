package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Every command waits for what the packages do before main. The bytes that they
// allocate stand for that work, and do not depend on the machine.
func TestPackagesDoLittleBeforeMain(t *testing.T) {
	const (
		module = "github.com/invertadb/inverta/"
		most   = 384 << 10
	)
	cmd := exec.Command("inverta", "help")
	cmd.Env = append(os.Environ(), "GODEBUG=inittrace=1")
	trace, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, trace)
	}
	var total int
	var account strings.Builder
	for line := range strings.Lines(string(trace)) {
		var name string
		var start, clock float64
		var bytes int
		_, err := fmt.Sscanf(line, "init %s @%g ms, %g ms clock, %d bytes", &name, &start, &clock, &bytes)
		name, ours := strings.CutPrefix(name, module)
		// This package and pgtest have variables that only the tests bring in.
		if err != nil || !ours || name == "cmd/inverta" || name == "internal/pgtest" {
			continue
		}
		total += bytes
		fmt.Fprintf(&account, "%8d %s\n", bytes, name)
	}
	if total == 0 {
		t.Fatalf("the trace names none of our packages:\n%s", trace)
	}
	if total > most {
		t.Errorf("our packages allocate %d bytes before main, want at most %d; use lazy.Regexp or sync.OnceValue:\n%s", total, most, &account)
	}
}
