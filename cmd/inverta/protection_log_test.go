//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/invertadb/inverta/internal/pgtest"
)

func runInverta(t *testing.T, args ...string) string {
	t.Helper()
	var complaints strings.Builder
	cmd := exec.Command("inverta", args...)
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%q: %v\n%s", args, err, &complaints)
	}
	return string(output)
}

// followChanges returns a function that waits for the key of the next new record.
func followChanges(t *testing.T, args ...string) (next func() int) {
	cmd := exec.Command("inverta", append([]string{"changes", "--follow"}, args...)...)
	output, err := cmd.StdoutPipe()
	if err != nil || cmd.Start() != nil {
		t.Fatal("cannot start to follow", err)
	}
	limit := time.AfterFunc(2*time.Minute, func() { _ = cmd.Process.Kill() })
	t.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		if err := cmd.Wait(); err != nil {
			t.Errorf("following ends with %v", err)
		}
		limit.Stop()
	})
	lines := bufio.NewScanner(output)
	return func() int {
		var change struct{ After struct{ K int } }
		if !lines.Scan() || json.Unmarshal(lines.Bytes(), &change) != nil {
			t.Fatalf("the next change is %q", lines.Text())
		}
		return change.After.K
	}
}

// A reader follows the log of a server, also when that is killed and another takes
// over. In a database, the second is paused and wakes up after it has been deposed.
func TestChangesAreFollowedAcrossServers(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	for _, kind := range []string{"directory", "database"} {
		t.Run(kind, func(t *testing.T) {
			dir := t.TempDir()
			location, log, backup := filepath.Join(dir, "store"), filepath.Join(dir, "log"), filepath.Join(dir, "backup")
			if kind == "database" {
				location = pgtest.Start(t).Database(t) + "&lease=1s"
			}
			runInverta(t, "sql", "--db", location, "-c", "CREATE TABLE t (k INTEGER PRIMARY KEY)")
			runInverta(t, "backup", "--db", location, "--protection-log", log, "-o", backup)
			first := startServer(t, location)
			first.eventually("INSERT INTO t VALUES (1)")
			next := followChanges(t, "--db", location)
			want := func(key int) {
				t.Helper()
				if got := next(); got != key {
					t.Fatalf("the next change has key %d, want %d", got, key)
				}
			}
			want(1)

			second := startServer(t, location, "--standby")
			_ = first.Process.Kill()
			second.eventually("INSERT INTO t VALUES (2)")
			want(2)

			deposed := second.connect()
			if _, err := deposed.Exec(t.Context(), "BEGIN; INSERT INTO t VALUES (99)"); err != nil {
				t.Fatal(err)
			}
			_ = second.Process.Signal(map[string]syscall.Signal{"directory": syscall.SIGKILL, "database": syscall.SIGSTOP}[kind])
			third := startServer(t, location, "--standby")
			third.eventually("INSERT INTO t VALUES (3)")
			_ = second.Process.Signal(syscall.SIGCONT)
			if _, err := deposed.Exec(t.Context(), "COMMIT"); err == nil {
				t.Error("a deposed writer has committed")
			}
			third.eventually("INSERT INTO t VALUES (4)")
			want(3)
			want(4)

			restored := filepath.Join(dir, "restored")
			runInverta(t, "restore", "--db", restored, backup, "--protection-log", log)
			if got := runInverta(t, "sql", "--db", restored, "--format", "csv", "-c", "SELECT k FROM t ORDER BY k"); got != "k\n1\n2\n3\n4\n" {
				t.Errorf("the restored store has %q", got)
			}
		})
	}
}

// While a server has a store, other commands know of its log only from a note.
func TestTheLogOfAServedStore(t *testing.T) {
	t.Chdir(t.TempDir())
	wantComplaint := func(words string, args ...string) {
		t.Helper()
		if output, _ := exec.Command("inverta", args...).CombinedOutput(); !strings.Contains(string(output), words) {
			t.Errorf("%q prints %q, and not %q", args, output, words)
		}
	}
	runInverta(t, "sql", "--db", "store", "--protection-log", "log", "-c", "CREATE TABLE t (k INTEGER)")
	runInverta(t, "backup", "--db", "store", "-o", "backup")
	if err := errors.Join(os.CopyFS("twin", os.DirFS("store")), os.CopyFS("archive", os.DirFS("log"))); err != nil {
		t.Fatal(err)
	}
	startServer(t, "twin").eventually("SELECT 1")
	wantComplaint("is a copy of", "protection-log", "--db", "twin", "--prune", "backup")

	startServer(t, "store").eventually("INSERT INTO t VALUES (1)")
	wantComplaint("may have been later commits", "restore", "--db", "restored", "backup", "--protection-log", "archive")
}

func TestMomentsAreInUTCUnlessTheyHaveAZone(t *testing.T) {
	want := time.Date(2024, 5, 17, 12, 30, 0, 0, time.UTC)
	for text, later := range map[string]time.Duration{
		"2024-05-17 12:30:00": 0, "2024-05-17 12:30": 0, "2024-05-17t12:30:00z": 0, "2024-05-17 12:30:00 UTC": 0,
		"2024-05-17T14:30:00.25+02:00": 250 * time.Millisecond, "2024-05-17 14:30:00.000001+02": time.Microsecond,
	} {
		if got, valid := parseMoment(text); !valid || !got.Equal(want.Add(later)) {
			t.Errorf("%s is read as %v", text, got)
		}
	}
	for _, text := range []string{"", "2024-05-17", "2024-02-30 12:00:00", "2024-05-17 12:30:00 CET", "0001-01-01 00:00:00"} {
		if _, valid := parseMoment(text); valid {
			t.Errorf("%q is accepted", text)
		}
	}
}
