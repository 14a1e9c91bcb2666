package trials

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/faultydisk"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/backupfile"
	"github.com/invertadb/inverta/utilities"
)

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want an error with %q", err, words)
	}
}

func insertNote(store *adabas.Store, n int) error {
	_, err := runSQL(store, fmt.Sprintf("INSERT INTO notes VALUES (%d, 'note')", n))
	return err
}

// commitIn opens a store for one commit.
func commitIn(dir string) error {
	store := must(adabas.Open(dir))
	return errors.Join(insertNote(store, 0), store.Close())
}

func TestACopyOfAStoreLeavesTheLogAlone(t *testing.T) {
	s := newLoggedSite(t)
	twin := filepath.Join(s.root, "twin")
	check(t, os.CopyFS(twin, os.DirFS(s.store)))
	old, log := faultydisk.Take(t, s.store), faultydisk.Take(t, s.log).Sum()

	wantError(t, commitIn(twin), "is a copy of")
	store := must(adabas.Open(twin))
	wantError(t, store.SetProtectionLog(s.log), "log of another store")
	check(t, store.SetProtectionLog(filepath.Join(s.root, "twin log")))
	check(t, errors.Join(insertNote(store, 1), store.Close()))
	if faultydisk.Take(t, s.log).Sum() != log {
		t.Error("the copy has changed the log of the original")
	}

	// An earlier copy is put in the place of the original.
	check(t, commitIn(s.store))
	old.Lay(t, s.store)
	log = faultydisk.Take(t, s.log).Sum()
	wantError(t, commitIn(s.store), "commits that the store lacks")
	if faultydisk.Take(t, s.log).Sum() != log {
		t.Error("the earlier copy has changed the log")
	}
}

func TestCommitsStopWhileTheLogIsAway(t *testing.T) {
	s := newLoggedSite(t)
	store := must(adabas.Open(s.store))
	check(t, insertNote(store, 1))
	check(t, os.Rename(s.log, s.log+".away"))
	wantError(t, insertNote(store, 2), "is missing")
	check(t, os.Rename(s.log+".away", s.log))
	check(t, errors.Join(insertNote(store, 3), store.Close()))
	if records := s.checkAgreement(t, true); records != 2 {
		t.Errorf("the store has %d records", records)
	}
}

func TestRemovingAllOfTheLogDoesNotStopTheStore(t *testing.T) {
	s := newLoggedSite(t)
	store := must(adabas.Open(s.store))
	check(t, insertNote(store, 1))
	late := backupOf(store)
	for _, path := range must(filepath.Glob(filepath.Join(s.log, "*"))) {
		check(t, os.Remove(path))
	}
	check(t, errors.Join(insertNote(store, 2), store.Close()))
	_, err := replayed(t, s.backup, nucleus.Replay{Dir: s.log})
	wantError(t, err, "gap")
	s.backup = late
	if stored, _ := s.inspect(t); s.replay(t) != stored {
		t.Error("the later backup and the log do not make the store")
	}
}

// Each backup is made beside writers, and is either refused or right.
func TestLogIsTurnedOnAndMovedBesideWriters(t *testing.T) {
	s := newLoggedSite(t)
	store := must(adabas.Open(s.store))
	check(t, store.SetProtectionLog(""))
	var writers sync.WaitGroup
	var stop atomic.Bool
	for writer := range 4 {
		writers.Go(func() {
			for !stop.Load() {
				must(0, insertNote(store, writer))
			}
		})
	}
	early := backupOf(store)
	check(t, insertNote(store, -1))
	racing := backupOf(store)
	first, second := filepath.Join(s.root, "first"), filepath.Join(s.root, "second")
	check(t, store.SetProtectionLog(first))
	s.backup = backupOf(store)
	check(t, errors.Join(insertNote(store, -2), store.SetProtectionLog(second), insertNote(store, -3)))
	stop.Store(true)
	writers.Wait()
	check(t, store.Close())

	s.log = second
	check(t, os.CopyFS(second, os.DirFS(first)))
	stored, _ := s.inspect(t)
	if s.replay(t) != stored {
		t.Error("the backup and both parts of the log do not make the store")
	}
	_, err := replayed(t, early, nucleus.Replay{Dir: second})
	wantError(t, err, "kept no protection log")
	if restored, err := replayed(t, racing, nucleus.Replay{Dir: second}); err == nil && restored != stored {
		t.Error("a backup from before the log is accepted, and commits are missing")
	}
}

func TestABackupWithoutAPlaceTakesNoLog(t *testing.T) {
	var backup bytes.Buffer
	w := backupfile.NewWriter(&backup)
	check(t, errors.Join(w.Write(backupfile.Item{Kind: 'S'}), w.Close()))
	_, err := replayed(t, backup.Bytes(), nucleus.Replay{Dir: newLoggedSite(t).log})
	wantError(t, err, "by a release that had none")
}

// The log of the workload has loads, large transactions and restores, in bulk files.
func TestLogOfBulkWork(t *testing.T) {
	store, log := onDisk(t), filepath.Join(t.TempDir(), "log")
	empty := backupOf(store)
	check(t, store.SetProtectionLog(log))
	steps := append(workload(5000), step{"long record", func(store *adabas.Store) error {
		_, err := runSQL(store, "CREATE TABLE long (v TEXT); INSERT INTO long VALUES (REPEAT('0123456789', 900000))")
		return err
	}})
	records, since := recordSet{}, uint64(0)
	for i, s := range steps {
		check(t, s.run(store))
		changes := 0
		check(t, nucleus.ReadChanges(ctx, must(core(store).LogStatus()).Log, nucleus.FeedOptions{Since: since}, func(c nucleus.Change) error {
			changes++
			return records.apply(c)
		}))
		if s.kind == "invert" && changes > 0 || len(records) != len(recordsOf(store)) {
			t.Fatalf("step %d (%s) shows %d changes, which leave %d records", i, s.kind, changes, len(records))
		}
		since = positionOf(store)
		if i == 6 || i == len(steps)-1 {
			if restored, err := replayed(t, empty, nucleus.Replay{Dir: log}); err != nil || restored != contents(store) {
				t.Fatalf("the replay up to step %d differs: %v", i, err)
			}
		}
	}
}

func TestFollowingTheChangesInGo(t *testing.T) {
	s := newLoggedSite(t)
	store := must(adabas.Open(s.store))
	defer func() { check(t, store.Close()) }()
	const commits = 30
	following, stop := context.WithCancel(ctx)
	defer stop()
	var writer sync.WaitGroup
	defer writer.Wait()
	writer.Go(func() {
		for n := range commits {
			must(0, insertNote(store, n))
		}
		must(runSQL(store, "ALTER TABLE notes ADD extra INTEGER; UPDATE notes SET extra = 7 WHERE n = 3"))
	})
	var seen []adabas.Change
	for c, err := range store.Changes(following, adabas.ChangeOptions{Follow: true}) {
		if len(seen) > commits {
			wantError(t, err, "canceled")
			break
		}
		check(t, err)
		if seen = append(seen, c); len(seen) > commits {
			stop()
		}
	}
	for i, c := range seen[:commits] {
		if c.Before != nil || c.After.Get("n").String() != fmt.Sprint(i) || c.After.File().Table().Lookup("extra") != nil || !c.Time.Before(seen[i+1].Time) {
			t.Fatalf("change %d is %+v", i, c)
		}
	}
	if last := seen[commits]; !last.Before.Get("extra").IsNull() || last.After.Get("extra").String() != "7" || last.ISN != 4 {
		t.Errorf("the update is %v to %v", last.Before, last.After)
	}

	// The same record is spelt as an unload spells it.
	var feed, unloaded bytes.Buffer
	must(utilities.WriteChanges(ctx, &feed, utilities.ChangesOptions{Store: s.store, Since: seen[commits-1].Position}))
	must(utilities.Unload(ctx, store, utilities.FileRef{Name: "notes"}, &unloaded, utilities.UnloadOptions{From: "4", To: "4"}))
	if want := `"after":` + strings.TrimSpace(unloaded.String()) + "}\n"; !strings.HasSuffix(feed.String(), want) {
		t.Errorf("%s does not end with %s", &feed, want)
	}
}

func TestAFullFileOfTheLogIsClosed(t *testing.T) {
	s := newLoggedSite(t)
	store := must(adabas.Open(s.store, adabas.NoSync()))
	defer func() { check(t, store.Close()) }()
	for range 70 {
		must(runSQL(store, "INSERT INTO notes VALUES (1, REPEAT('x', 250000))"))
	}
	closed := must(filepath.Glob(filepath.Join(s.log, "*.plog")))
	if len(closed) != 1 || s.replay(t) != contents(store) {
		t.Fatalf("the closed files are %q, or the replay differs", closed)
	}
	check(t, os.Remove(closed[0]))
	if shown, err := s.changesInCopy(t); shown != 2 || err != nil {
		t.Errorf("the open file alone shows %d changes: %v", shown, err)
	}
}
