package tablespace_test

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"

	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/tablespace"
)

var (
	creating = tablespace.Options{Create: true}
	reading  = tablespace.Options{ReadOnly: true}
)

func TestPostgresFailures(t *testing.T) {
	server := pgtest.Start(t)
	t.Run("FsyncWarning", func(t *testing.T) { postgresFsyncWarning(t, server.Database(t)) }) // alone, since it takes over the log
	t.Parallel()
	t.Run("AsynchronousCommit", func(t *testing.T) { postgresAsynchronousCommit(t, server) })
	for name, test := range map[string]func(*testing.T, string){
		"NoStaleReads":          postgresNoStaleReads,
		"HoldersLeaseCounts":    postgresHoldersLeaseCounts,
		"LateCommitIsFenced":    postgresLateCommitIsFenced,
		"UnknownCommitStands":   postgresUnknownCommitStands,
		"BackInTime":            postgresBackInTime,
		"Format1":               postgresFormat1,
		"ConversionIsCutOff":    postgresConversionIsCutOff,
		"ConversionBesideADump": postgresConversionBesideADump,
		"CreatedByMany":         postgresCreatedByMany,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, server.Database(t))
		})
	}
}

func postgresNoStaleReads(t *testing.T, location string) {
	link := newRelay(t, location+"&lease=300ms&patience=1s")
	first := openURL(t, link.location, creating)
	mustPutText(t, first, "a", "old")
	cached := snapshotOf(t, first)
	link.gate.Lock()
	mustPutText(t, openURL(t, location, tablespace.Options{}), "a", "new")
	if value, err := cached.Get([]byte("a")); err == nil {
		t.Errorf("a writer that is cut off reads %q", value)
	}
	link.gate.Unlock()
	if value, err := cached.Get([]byte("a")); !errors.Is(err, tablespace.ErrDeposed) {
		t.Errorf("a deposed writer reads %q, %v", value, err)
	}
}

func postgresHoldersLeaseCounts(t *testing.T, location string) {
	holder := openURL(t, location+"&lease=5s", creating)
	if _, err := tablespace.Open(location+"&lease=20ms", tablespace.Options{}); !errors.Is(err, tablespace.ErrLocked) {
		t.Errorf("a challenger with a short lease: %v", err)
	}
	mustPutText(t, holder, "a", "still mine")
}

// The commit is held up on its way for longer than patience, and arrives when it may.
func postgresLateCommitIsFenced(t *testing.T, location string) {
	link := newRelay(t, location+"&lease=1h&patience=1s")
	store := openURL(t, link.location, creating)
	mustPutText(t, store, "a", "acknowledged")
	held := link.holdRequest("late")
	if err := putText(store, "a", "late"); err == nil {
		t.Fatal("a commit that did not arrive was acknowledged")
	}
	mustPutText(t, store, "b", "next")
	held.Done()
	mustPutText(t, store, "c", "last")
	for _, s := range []tablespace.Store{store, openURL(t, location, reading)} {
		for key, want := range map[string]string{"a": "acknowledged", "b": "next", "c": "last"} {
			wantText(t, snapshotOf(t, s), key, want)
		}
	}
}

func postgresUnknownCommitStands(t *testing.T, location string) {
	link := newRelay(t, location+"&lease=1h&patience=1s")
	store := openURL(t, link.location, creating)
	link.stallAnswer.Store(true)
	if err := putText(store, "a", "unknown"); err == nil {
		t.Fatal("a commit without an answer was acknowledged")
	}
	if err := putText(store, "b", "built without it"); err == nil || !strings.Contains(err.Error(), "has taken effect") {
		t.Errorf("the next commit: %v", err)
	}
	if err := store.Close(); err != nil {
		t.Fatal(err)
	}
	now := snapshotOf(t, openURL(t, location, tablespace.Options{}))
	wantText(t, now, "a", "unknown")
	wantText(t, now, "b", "")
}

// forEachTable runs a statement with each table's name in place of %[1]s.
func forEachTable(t *testing.T, location, format string) {
	var script string
	for _, table := range []string{"inverta_store", "inverta_lanes", "inverta_commits", "inverta_values", "inverta_patches"} {
		script += fmt.Sprintf(format, table) + ";"
	}
	pgtest.Exec(t, location, script)
}

func postgresBackInTime(t *testing.T, location string) {
	first := openURL(t, location, creating)
	mustPutText(t, first, "a", "kept")
	forEachTable(t, location, "CREATE TABLE replica_%[1]s AS SELECT * FROM %[1]s")
	mustPutText(t, first, "a", "lost")
	early, late := openURL(t, location, reading), openURL(t, location, reading)
	wantText(t, snapshotOf(t, early), "a", "lost")
	onLostState := snapshotOf(t, late)
	wantText(t, onLostState, "a", "lost")

	forEachTable(t, location, "DELETE FROM %[1]s; INSERT INTO %[1]s SELECT * FROM replica_%[1]s")
	wantText(t, snapshotOf(t, early), "a", "kept")
	if err := putText(first, "b", "built on what is lost"); !errors.Is(err, tablespace.ErrDeposed) {
		t.Errorf("the writer goes on: %v", err)
	}
	_ = first.Close()
	second := openURL(t, location, tablespace.Options{})
	for range 3 { // past the version that the late reader knows
		mustPutText(t, second, "b", "new")
	}
	if value, err := onLostState.Get([]byte("b")); !errors.Is(err, tablespace.ErrSnapshotTooOld) {
		t.Errorf("a snapshot mixes two histories: %q, %v", value, err)
	}
	wantText(t, snapshotOf(t, late), "a", "kept")
	if value, err := onLostState.Get([]byte("a")); err == nil {
		t.Errorf("a snapshot goes on showing %q", value)
	}
}

// A writer and its standby writers may well be started together.
func postgresCreatedByMany(t *testing.T, location string) {
	var processes sync.WaitGroup
	for range 4 {
		processes.Go(func() {
			store, err := tablespace.Open(location, creating)
			if err == nil {
				err = errors.Join(putText(store, "a", "made"), store.Close())
			}
			if err != nil && !errors.Is(err, tablespace.ErrLocked) {
				t.Error(err)
			}
		})
	}
	processes.Wait()
	wantText(t, snapshotOf(t, openURL(t, location, reading)), "a", "made")
}

func postgresFsyncWarning(t *testing.T, location string) {
	var log bytes.Buffer
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.NewTextHandler(&log, nil)))
	openURL(t, location, creating)
	if !strings.Contains(log.String(), "fsync=off") {
		t.Errorf("the log has %q", &log)
	}
}

func postgresAsynchronousCommit(t *testing.T, server *pgtest.Server) {
	location := server.Database(t)
	pgtest.Exec(t, location, "ALTER SYSTEM SET wal_writer_delay = '10s'")
	server.Crash(t)
	server.Resume(t)
	store := openURL(t, location+"&synchronous_commit=off&lease=1h", creating)
	const commits = 5
	for i := range commits {
		mustPutText(t, store, fmt.Sprint("k", i), "v")
	}
	server.Crash(t)
	server.Resume(t)
	now := snapshotOf(t, openURL(t, location, reading))
	for i := range commits {
		wantText(t, now, fmt.Sprint("k", i), "v")
	}
}
