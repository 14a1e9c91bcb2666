package trials

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/faultydisk"
	"github.com/invertadb/inverta/internal/nucleus"
)

// archiveWithDoubt returns a copy of the log as a kill leaves it between the writing
// of a commit to the log and to the store. The site is then as it was before.
func (s loggedSite) archiveWithDoubt(t *testing.T) string {
	before, archive := faultydisk.Take(t, s.root), t.TempDir()
	store := must(adabas.Open(s.store))
	check(t, insertNote(store, 1))
	check(t, errors.Join(os.CopyFS(archive, os.DirFS(s.log)), store.Close()))
	before.Lay(t, s.root)

	const unconfirmed = 0x3F
	open := must(filepath.Glob(filepath.Join(archive, "*.open")))[0]
	data := must(os.ReadFile(open))
	data[len(data)-1] = unconfirmed
	check(t, os.WriteFile(open, data, 0o600))
	return archive
}

func TestACommitInDoubtIsNotRestoredInSilence(t *testing.T) {
	s := newLoggedSite(t)
	archive := s.archiveWithDoubt(t)
	restore := func(until uint64) (nucleus.Replayed, error) {
		store := must(adabas.OpenMemory())
		defer func() { check(t, store.Close()) }()
		return core(store).RestoreWithLog(ctx, bytes.NewReader(s.backup), false, nucleus.Replay{Dir: archive, UntilPosition: until})
	}

	// The store never had that commit, and has given its position to another.
	check(t, errors.Join(commitIn(s.store), commitIn(s.store)))
	if got := must(restore(0)); got.Records != 0 || !strings.Contains(strings.Join(got.Warnings, ";"), "has reached") {
		t.Errorf("with the store, %d records are restored, with the warnings %q", got.Records, got.Warnings)
	}

	check(t, os.RemoveAll(s.store))
	if got := must(restore(0)); got.Records != 1 || len(got.Warnings) != 1 {
		t.Errorf("without the store, %d records are restored, with the warnings %q", got.Records, got.Warnings)
	}
	_, err := restore(99)
	wantError(t, err, "does not reach position 99")
}

func TestAMomentJustBeforeAnUnloggedBackupIsRefused(t *testing.T) {
	store, log := onDisk(t), filepath.Join(t.TempDir(), "log")
	must(runSQL(store, "CREATE TABLE notes (n INTEGER, note TEXT)"))
	moment := time.Now().Add(-time.Microsecond)
	check(t, insertNote(store, 1))
	backup := backupOf(store)
	check(t, store.SetProtectionLog(log))
	_, err := replayed(t, backup, nucleus.Replay{Dir: log, UntilTime: moment})
	wantError(t, err, "is before the backup")
}
