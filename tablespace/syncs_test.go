package tablespace

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var syncCall = regexp.MustCompile(`(Dir\(filepath.Dir\(child\)\)|\b\w+)\.Sync\(\)|volume\.SyncData\(w\.file\)`)

// TestEverySyncIsNeeded turns off each sync in the source in turn, and demands
// that the tests of power loss then fail.
func TestEverySyncIsNeeded(t *testing.T) {
	if os.Getenv("INVERTA_LONG") == "" {
		t.Skip("runs with INVERTA_LONG, since it compiles the package for each sync")
	}
	paths, err := filepath.Glob("internal/*/*.go")
	must(t, err)
	tried := 0
	for _, path := range append(paths, "directory.go") {
		source, err := os.ReadFile(path)
		must(t, err)
		for _, at := range syncCall.FindAllIndex(source, -1) {
			if strings.HasSuffix(path, "sync_other.go") {
				continue // not compiled on Linux
			}
			call, line := string(source[at[0]:at[1]]), 1+strings.Count(string(source[:at[0]]), "\n")
			off := "func() error { _ = func() error { return " + call + " }; return nil }()"
			output, err := runWith(t, path, string(source[:at[0]])+off+string(source[at[1]:]))
			if err == nil || !strings.Contains(output, "a power loss leaves") {
				t.Errorf("%s:%d: no test misses %s\n%s", path, line, call, output)
			}
			tried++
		}
	}
	t.Log(tried, "syncs")
	if tried < 10 {
		t.Errorf("only %d syncs were found", tried)
	}
}

// runWith runs the tests of power loss with another text for one source file.
func runWith(t *testing.T, path, source string) (string, error) {
	dir := t.TempDir()
	original, err := filepath.Abs(path)
	must(t, err)
	replacement, overlay := filepath.Join(dir, "source.go"), filepath.Join(dir, "overlay.json")
	text, err := json.Marshal(map[string]map[string]string{"Replace": {original: replacement}})
	must(t, err)
	must(t, os.WriteFile(replacement, []byte(source), 0o600))
	must(t, os.WriteFile(overlay, text, 0o600))
	cmd := exec.Command("go", "test", "-vet=off", "-failfast", "-overlay", overlay, "-run", "^TestPowerLoss", ".")
	cmd.Env = append(os.Environ(), "INVERTA_LONG=")
	output, err := cmd.CombinedOutput()
	return string(output), err
}
