package trials

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/faultydisk"
	"github.com/invertadb/inverta/internal/nucleus"
)

// loggedSite is a directory with a store and its log, and a backup from when the log began.
type loggedSite struct {
	root, store, log string
	backup           []byte
}

func newLoggedSite(t *testing.T) loggedSite {
	s := loggedSite{root: t.TempDir()}
	s.store, s.log = filepath.Join(s.root, "store"), filepath.Join(s.root, "log")
	store := must(adabas.Open(s.store))
	must(runSQL(store, "CREATE TABLE pairs (k VARCHAR(20), half INTEGER, PRIMARY KEY (k, half)); CREATE TABLE notes (n INTEGER, note TEXT)"))
	check(t, store.SetProtectionLog(s.log))
	s.backup = backupOf(store)
	check(t, store.Close())
	return s
}

func (s loggedSite) replay(t *testing.T) string {
	t.Helper()
	restored, err := replayed(t, s.backup, nucleus.Replay{Dir: s.log})
	check(t, err)
	return restored
}

// inspect only reads the store.
func (s loggedSite) inspect(t *testing.T) (all string, records int) {
	store := must(adabas.Open(s.store, adabas.ReadOnly()))
	defer func() { check(t, store.Close()) }()
	return contents(store), len(recordsOf(store))
}

// changesInCopy counts what a reader would be shown that has only the log.
func (s loggedSite) changesInCopy(t *testing.T) (count int, err error) {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS(s.log)))
	for _, err := range adabas.ReadChanges(ctx, dir, adabas.ChangeOptions{}) {
		if err != nil {
			return count, err
		}
		count++
	}
	return count, nil
}

// checkAgreement takes a site whose writer has ended, having only inserted. It
// returns the number of records.
func (s loggedSite) checkAgreement(t *testing.T, restoreFirst bool) int {
	t.Helper()
	before := faultydisk.Take(t, s.store).Sum()
	var restored string
	if restoreFirst {
		restored = s.replay(t)
	}
	stored, records := s.inspect(t)
	if faultydisk.Take(t, s.store).Sum() != before {
		t.Fatal("reading has changed the store")
	}
	// From here on the log must do without the store.
	check(t, os.Rename(s.store, s.store+".away"))
	if restoreFirst && restored != stored || s.replay(t) != stored {
		t.Fatal("the backup and the log do not make the store")
	}
	if shown, err := s.changesInCopy(t); err != nil || shown != records {
		t.Fatalf("the log has %d changes, and the store %d records: %v", shown, records, err)
	}
	check(t, os.Rename(s.store+".away", s.store))
	return records
}

func TestLogHasExactlyTheCommitsOfAKilledStore(t *testing.T) {
	s, random, acknowledged := newLoggedSite(t), rand.New(rand.NewPCG(3, 3)), 0
	for round := 0; round < scaled(1, 4, 300) || acknowledged == 0; round++ {
		if round%10 == 9 {
			s, acknowledged = newLoggedSite(t), 0 // or checking it would take ever longer
		}
		acknowledged += len(killAfter(t, time.Duration(60+random.IntN(100))*time.Millisecond, s.store, fmt.Sprint("write ", round)))
		if records := s.checkAgreement(t, round%2 == 0); records < 2*acknowledged {
			t.Fatalf("%d records are left of %d acknowledged pairs", records, acknowledged)
		}
	}
}

// runLoggedScript prints a line for each commit that succeeds. The second needs a bulk file.
func runLoggedScript(store *adabas.Store) int {
	for n, size := range []int{1, 300_000, 1} {
		if _, err := runSQL(store, fmt.Sprintf("INSERT INTO notes VALUES (%d, REPEAT('x', %d))", n, size)); err == nil {
			fmt.Println("committed")
		}
	}
	must(0, store.Close())
	return 0
}

// TestLogSurvivesEachSystemCall kills a writer before each call in turn, or makes
// that call fail. After a failure the power fails too.
func TestLogSurvivesEachSystemCall(t *testing.T) {
	if testing.Short() {
		t.Skip("runs without -short")
	}
	s := newLoggedSite(t)
	start, stride := faultydisk.Take(t, s.root), scaled(0, 7, 1)
	for i, verdict := range []faultydisk.Verdict{{Kill: true}, {Fail: syscall.ENOSPC}, {Fail: syscall.EIO}}[:scaled(0, 2, 3)] {
		for n, reached := i*3%stride, true; reached; n += stride {
			start.Lay(t, s.root)
			reached = false
			t.Run("", func(t *testing.T) { reached = s.harmOneCall(t, n, verdict) })
		}
	}
}

func (s loggedSite) harmOneCall(t *testing.T, n int, verdict faultydisk.Verdict) (reached bool) {
	disk := faultydisk.NewDisk(t, s.root)
	cmd, output := exec.Command(os.Args[0]), new(strings.Builder)
	cmd.Env, cmd.Stdout = append(os.Environ(), "TRIAL_STORE="+s.store, "TRIAL_TASK=logged"), output
	err := faultydisk.Run(t, cmd, s.root, func(c faultydisk.Call) faultydisk.Verdict {
		if n--; n == -1 {
			t.Log(verdict, "at", c)
			return verdict
		}
		disk.Note(c)
		return faultydisk.Verdict{}
	})
	acknowledged := strings.Count(output.String(), "committed")
	if !verdict.Kill && err != nil || n >= 0 && acknowledged != 3 {
		t.Fatalf("%d commits: %v", acknowledged, err)
	}
	images := []faultydisk.Image{faultydisk.Take(t, s.root)}
	if !verdict.Kill {
		lost := disk.AfterPowerLoss()
		images = append(images, lost[:min(len(lost), scaled(0, 2, 20))]...)
	}
	for i, image := range images {
		image.Lay(t, s.root)
		check(t, os.Rename(s.store, s.store+".away"))
		shown, _ := s.changesInCopy(t) // after a power loss, the end of the open file may be damaged
		check(t, os.Rename(s.store+".away", s.store))
		if records := s.checkAgreement(t, i%2 == 0); records < acknowledged || records < shown {
			t.Fatalf("the store has %d records, of %d that were acknowledged and %d that the log showed", records, acknowledged, shown)
		}
	}
	store := must(adabas.Open(s.store))
	must(runSQL(store, "INSERT INTO notes VALUES (9, 'later')"))
	check(t, store.Close())
	s.checkAgreement(t, true)
	if left := must(filepath.Glob(filepath.Join(s.log, "*.pending"))); len(left) > 0 {
		t.Errorf("the next writer leaves %q", left)
	}
	return n < 0
}
