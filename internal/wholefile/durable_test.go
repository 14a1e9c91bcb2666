package wholefile_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/invertadb/inverta/internal/wholefile"
	"github.com/invertadb/inverta/internal/wholefile/powerloss"
	"github.com/invertadb/inverta/tablespace"
)

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func write(path string) (warning string, err error) {
	f, err := wholefile.Create(path)
	if err != nil {
		return "", err
	}
	defer f.Discard()
	fmt.Fprint(f, "output")
	return f.Warning, f.Commit()
}

func TestCommitSurvivesPowerLoss(t *testing.T) {
	disk := powerloss.Watch(t)
	path := filepath.Join(disk.Root, "new", "newer", "out")
	disk.BeforeSync = func() {
		if _, err := os.Stat(path); err == nil && !disk.HasContents(path) {
			t.Error("the file has its name before its contents are safe")
		}
	}
	check(t, wholefile.MakeDirectory(filepath.Dir(path)))
	for range 2 { // the second replaces the first
		if _, err := write(path); err != nil || !disk.Keeps(path) {
			t.Errorf("a power loss would take the file; error %v", err)
		}
	}
}

func TestFailedSyncFailsCommit(t *testing.T) {
	defer func(sync func(*os.File) error) { wholefile.Sync = sync }(wholefile.Sync)
	for failing := range 2 {
		calls := 0
		wholefile.Sync = func(*os.File) error {
			if calls++; calls == failing+1 {
				return errors.New("I/O error")
			}
			return nil
		}
		if _, err := write(filepath.Join(t.TempDir(), "out")); err == nil {
			t.Errorf("sync %d failed unnoticed", failing+1)
		}
	}
}

func TestOutputKeepsOutOfAStore(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need a privilege")
	}
	t.Chdir(t.TempDir())
	store, err := tablespace.Open("store", tablespace.Options{Create: true})
	check(t, err)
	check(t, store.Close(), os.Mkdir("store/sub", 0o700), os.Symlink("store", "alias"), os.Symlink("store/sub", "deep"),
		os.Symlink("store/INVERTA", "link"), os.Link("store/INVERTA", "hard"),
		os.WriteFile("moved", nil, 0o600), os.Symlink("../moved", "store/moved"))
	refused := []string{
		"store/000999.sst", "store/1.vlog", "store/1.mem", "store/SERVER", "store/MANIFEST-REWRITE", "store/CONTENTS.new", "store/JOURNAL2",
		"store/sub/out", "alias/LOCK", "deep/../DISCARD", "deep/out", "link", "store/moved", "./store/../store/CLOSED",
	}
	own, _ := filepath.Glob("store/[A-Z0-9]*")
	for _, path := range append(refused, own...) {
		if _, err := write(path); err == nil || !strings.Contains(err.Error(), "could damage the store") {
			t.Errorf("%s: got %v, want a refusal", path, err)
		}
	}
	for _, err := range []error{wholefile.CheckApart("hard", "store"), wholefile.CheckApart("moved", "store"), wholefile.CheckDirectory("alias/a/b")} {
		if err == nil {
			t.Error("a place in the store is accepted")
		}
	}
	for path, warned := range map[string]bool{"store/monday.backup": true, "alias/tuesday.backup": true, "store/../MANIFEST": false} {
		if warning, err := write(path); err != nil || (warning != "") != warned {
			t.Errorf("%s: warning %q, error %v", path, warning, err)
		}
	}
	store, err = tablespace.Open("store", tablespace.Options{})
	check(t, err)
	check(t, store.Check(), store.Close())
}
