package trials

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fixtures"
	"github.com/invertadb/inverta/internal/faultydisk"
	"github.com/invertadb/inverta/tablespace"
)

// site is the real binary, and a directory with its store.
type site struct {
	binary, root string
	scratch      string
	states       map[uint64]string // digests, by image
}

func (s *site) command(args []string) (*exec.Cmd, *strings.Builder) {
	cmd, output := exec.Command(s.binary, args...), new(strings.Builder)
	cmd.Env = append(os.Environ(), "INVERTA_DB="+filepath.Join(s.root, "store"), "INVERTA_KEY_FILE=")
	cmd.Stdout, cmd.Stderr = output, output
	return cmd, output
}

// state verifies the store in an image, and returns its digest.
func (s *site) state(t *testing.T, image faultydisk.Image) string {
	if state, known := s.states[image.Sum()]; known {
		return state
	}
	image.Lay(t, s.scratch)
	store, err := adabas.Open(filepath.Join(s.scratch, "store"), adabas.ReadOnly())
	if errors.Is(err, tablespace.ErrNoStore) {
		store, err = adabas.OpenMemory()
	}
	check(t, err)
	s.states[image.Sum()] = digest(t, store)
	check(t, store.Close())
	return s.states[image.Sum()]
}

// TestEachSystemCallFails runs commands that each make one atomic change, while
// one create, write, sync, rename, truncate or removal fails. Then the power fails.
func TestEachSystemCallFails(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	inputs := t.TempDir()
	s := &site{binary: filepath.Join(inputs, "inverta"), root: t.TempDir(), scratch: t.TempDir(), states: map[uint64]string{}}
	if output, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", s.binary, "../../cmd/inverta").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	fdt, raw := filepath.Join(inputs, "staff.fdt"), must(os.Create(filepath.Join(inputs, "staff.raw")))
	check(t, errors.Join(os.WriteFile(fdt, []byte(fixtures.StaffFDT), 0o600), fixtures.WriteStaff(raw, 1, 300), raw.Close()))
	sql := func(text string) []string { return []string{"sql", "-c", text} }
	killed := func(t *testing.T) {
		cmd, _ := s.command(sql("DELETE FROM staff WHERE isn = 5"))
		_ = faultydisk.Run(t, cmd, s.root, func(c faultydisk.Call) faultydisk.Verdict { // it reports the kill
			return faultydisk.Verdict{Kill: c.Kind == faultydisk.Sync && filepath.Ext(c.Path) == ".sst"}
		})
	}
	format1 := func(t *testing.T) {
		faultydisk.Take(t, filepath.Join(unpack(t, "testdata/format1-killed.zip"), "plain")).Lay(t, filepath.Join(s.root, "store"))
	}
	for i, c := range []struct {
		name    string
		prepare func(*testing.T)
		args    []string
	}{
		{"Create", nil, sql("CREATE TABLE t (id INTEGER PRIMARY KEY, v VARCHAR(1500))")},
		{"Load", nil, []string{"load", "--file", "7", "--name", "STAFF", "--fdt", fdt, raw.Name()}},
		{"Commit", nil, sql("UPDATE staff SET city = 'ELSEWHERE' WHERE isn < 9")},
		{"LargeCommitAndFirstFold", nil, sql("INSERT INTO t SELECT i, REPEAT('x', 1100) FROM generate_series(1, 4200) g(i)")},
		{"Fold", nil, sql("UPDATE t SET v = 'y' WHERE id % 7 = 0")},
		{"Drop", nil, sql("DROP TABLE t")},
		{"Compaction", nil, []string{"reorder", "--file", "7"}},
		{"Recovery", killed, sql("DELETE FROM staff WHERE isn = 6")},
		{"Conversion", format1, sql("DELETE FROM t WHERE id = 6")},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.prepare != nil {
				c.prepare(t)
			}
			s.failEachCall(t, c.args, i)
		})
	}
}

// failEachCall leaves the store as the command does when nothing fails.
func (s *site) failEachCall(t *testing.T, args []string, first int) {
	start := faultydisk.Take(t, s.root)
	cmd, output := s.command(args)
	if err := cmd.Run(); err != nil {
		t.Fatal(err, output)
	}
	end := faultydisk.Take(t, s.root)
	defer end.Lay(t, s.root)
	states := []string{s.state(t, start), s.state(t, end)}
	stride, trials := scaled(0, 13, 1), 0
	for n, reached := first%stride, true; reached; n += stride {
		for _, errno := range []syscall.Errno{syscall.EIO, syscall.ENOSPC}[:scaled(0, 1, 2)] {
			start.Lay(t, s.root)
			t.Run("", func(t *testing.T) { reached = s.failOneCall(t, args, n, errno, states) })
			trials++
		}
	}
	t.Log(trials, "trials")
}

func (s *site) failOneCall(t *testing.T, args []string, n int, errno syscall.Errno, states []string) (reached bool) {
	disk := faultydisk.NewDisk(t, s.root)
	var failed faultydisk.Call
	cmd, output := s.command(args)
	err := faultydisk.Run(t, cmd, s.root, func(c faultydisk.Call) faultydisk.Verdict {
		if n--; n == -1 {
			failed = c
			return faultydisk.Verdict{Fail: errno}
		}
		disk.Note(c)
		return faultydisk.Verdict{}
	})
	if err == nil {
		states = states[1:]
	} else if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(output.String(), errno.Error()) {
		t.Fatalf("%v at %v: %v: %s", errno, failed, err, output)
	}
	for _, image := range disk.AfterPowerLoss() {
		if !slices.Contains(states, s.state(t, image)) {
			t.Fatalf("%v at %v (%v): a power loss leaves %v, which is not as before or after", errno, failed, err, image.Paths())
		}
	}
	return n < 0
}
