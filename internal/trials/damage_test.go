package trials

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/faultydisk"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/tablespace"
	"github.com/invertadb/inverta/utilities"
)

// questions read the records, a list of unique values, a coarse list and a count.
var questions = []string{
	"SELECT id, tag, v FROM t ORDER BY id",
	"SELECT v FROM t WHERE id IN (1, 150, 300, 777)",
	"SELECT tag, COUNT(*) FROM t GROUP BY tag ORDER BY tag",
	"SELECT COUNT(*) FROM t",
}

// specimens returns a store as a close leaves it and as a kill does, with the answers of each.
func specimens(t *testing.T, key []byte) (images []faultydisk.Image, answers [][]string) {
	dir := t.TempDir()
	for _, script := range []string{
		"CREATE TABLE t (id INTEGER PRIMARY KEY, tag INTEGER, v VARCHAR(99)); CREATE INDEX by_tag ON t (tag); " +
			"INSERT INTO t SELECT i, i % 7, MD5(CAST(i AS VARCHAR(9))) || MD5(CAST(-i AS VARCHAR(9))) FROM generate_series(1, 300) g(i)",
		"UPDATE t SET v = 'changed' WHERE id = 150; DELETE FROM t WHERE id = 1; INSERT INTO t VALUES (777, 3, 'last')",
	} {
		store := must(adabas.Open(dir, adabas.EncryptionKey(key)))
		must(runSQL(store, script))
		var given []string
		for _, question := range questions {
			given = append(given, must(runSQL(store, question)))
		}
		if len(images) == 0 { // so that the later changes amend a segment
			check(t, must(store.Files())[0].Reorder(ctx))
			check(t, store.Close())
		}
		images, answers = append(images, faultydisk.Take(t, dir)), append(answers, given)
		check(t, store.Close())
	}
	return images, answers
}

func TestDamagedStoreAnswersRightOrNamesTheFile(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(3, 3)), t.TempDir()
	outcomes := map[string]int{}
	for _, key := range [][]byte{nil, bytes.Repeat([]byte{9}, 16)} {
		images, answers := specimens(t, key)
		for trial := range scaled(10, 100, 5000) {
			image, harm := images[trial%2].Harmed(random)
			image.Lay(t, dir)
			outcome := "right"
			for _, err := range ask(dir, key, answers[trial%2]) {
				if err == nil {
					continue
				}
				outcome = "error"
				if !errors.Is(err, tablespace.ErrCorrupt) && !errors.Is(err, tablespace.ErrNewerFormat) || !strings.Contains(err.Error(), harm.Path) {
					t.Fatalf("%v: %v", harm, err)
				}
			}
			outcomes[outcome]++
			if trial%scaled(1, 1, 5) == 0 {
				outcomes[salvageOutcome(t, dir, key, answers[trial%2][0], harm)]++
			}
			if faultydisk.Take(t, dir).Sum() != image.Sum() {
				t.Fatalf("%v, and reading has changed the store", harm)
			}
		}
	}
	t.Log(outcomes)
}

// ask returns an error for each question or backup that fails or is wrong.
func ask(dir string, key []byte, answers []string) (errs []error) {
	store, err := adabas.Open(dir, adabas.EncryptionKey(key))
	if err != nil {
		return []error{err}
	}
	compare := func(store *adabas.Store, i int) {
		got, err := runSQL(store, questions[i])
		if err == nil && got != answers[i] {
			err = fmt.Errorf("%s is answered wrongly", questions[i])
		}
		errs = append(errs, err)
	}
	for i := range questions {
		compare(store, i)
	}
	var backup bytes.Buffer
	if err = store.Backup(ctx, &backup); err == nil {
		restored := must(adabas.OpenMemory())
		must(0, restored.Restore(ctx, must(nucleus.DecryptBackup(&backup, key))))
		compare(restored, 0)
		must(0, restored.Close())
	}
	return append(errs, err, store.Close())
}

// salvageOutcome demands all rows, or else a list of losses beyond the damaged file itself.
func salvageOutcome(t *testing.T, dir string, key []byte, rows string, harm faultydisk.Harm) string {
	n := must(nucleus.OpenMemory())
	defer func() { check(t, n.Close()) }()
	salvaged, err := n.Salvage(ctx, dir, key)
	if errors.Is(err, tablespace.ErrNewerFormat) || err != nil && harm.Path == "KEYREGISTRY" {
		return "not salvaged"
	} else if err != nil {
		t.Fatalf("%v, and a salvage gives %v", harm, err)
	}
	if got, _ := runSQL((*adabas.Store)(n), questions[0]); got == rows {
		return "salvaged whole"
	}
	if !slices.ContainsFunc(salvaged.Losses, func(loss string) bool {
		return !strings.Contains(loss, dir) || strings.Contains(loss, "the commits there are lost")
	}) {
		t.Fatalf("%v, and a salvage loses rows with the report %q", harm, salvaged.Losses)
	}
	return "salvaged in part"
}

// TestMissingBlockIsDamage removes a block below the nucleus, as a failed compaction of format 1 did.
func TestMissingBlockIsDamage(t *testing.T) {
	for _, deletion := range []string{"SELECT 1", "DELETE FROM t WHERE id BETWEEN 60 AND 140"} {
		below := tablespace.NewMemory()
		store := openOn(t, below)
		must(runSQL(store, "CREATE TABLE t (id INTEGER PRIMARY KEY, v INTEGER); INSERT INTO t SELECT i, i FROM generate_series(1, 200) g(i); "+deletion))
		snapshot := must(below.Snapshot())
		it := snapshot.Iterate(tablespace.PrefixRange([]byte("g")), tablespace.Ascending)
		var batch tablespace.Batch
		for it.Next() {
			if bytes.HasSuffix(it.Key(), []byte("b\x00\x00\x00\x05")) {
				batch.Delete(bytes.Clone(it.Key()))
			}
		}
		it.Close()
		check(t, below.Apply(&batch))
		must(runSQL(store, "UPDATE t SET v = 0 WHERE id = 1")) // so that the nucleus takes a new snapshot

		_, queryErr := runSQL(store, "SELECT SUM(v) FROM t")
		_, changeErr := runSQL(store, "UPDATE t SET v = 0 WHERE id = 170")
		file := must(store.Files())[0]
		for i, err := range []error{queryErr, changeErr, store.Backup(ctx, new(bytes.Buffer)), file.Reorder(ctx)} {
			if !errors.Is(err, tablespace.ErrCorrupt) {
				t.Errorf("after %s, call %d gives %v", deletion, i, err)
			}
		}
		if problems := strings.Join(must(store.Verify(ctx)), "\n"); problems == "" || strings.Contains(problems, "reorder") {
			t.Errorf("verify says: %s", problems)
		}
	}
}

func TestBackupIsVerifiedWithoutAStore(t *testing.T) {
	store := inMemory(t)
	fillWithEverything(t, store)
	var backup bytes.Buffer
	want := must(utilities.Backup(ctx, store, &backup))
	if got, err := utilities.VerifyBackup(ctx, utilities.Input{Reader: bytes.NewReader(backup.Bytes())}); err != nil || got != want {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	backup.Bytes()[backup.Len()/2] ^= 1
	if _, err := utilities.VerifyBackup(ctx, utilities.Input{Reader: &backup}); err == nil {
		t.Error("a flipped bit passes")
	}
}

func TestReadOnlyHandle(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "store")
	if _, err := adabas.Open(dir, adabas.ReadOnly()); !errors.Is(err, tablespace.ErrNoStore) {
		t.Errorf("opening a missing store: %v", err)
	}
	writer := must(adabas.Open(dir))
	must(runSQL(writer, "CREATE TABLE t (id INTEGER); INSERT INTO t VALUES (1)"))
	check(t, writer.Close())
	before := faultydisk.Take(t, dir).Sum()

	reader := must(adabas.Open(dir, adabas.ReadOnly()))
	defer func() { check(t, reader.Close()) }()
	refuses := func() {
		for _, statement := range []string{"INSERT INTO t VALUES (2)", "DROP TABLE t", "CREATE TABLE u (id INTEGER)"} {
			if _, err := runSQL(reader, statement); stateOf(err) != "25006" {
				t.Errorf("%s gives %v", statement, err)
			}
		}
		if err := reader.Compact(); !errors.Is(err, tablespace.ErrReadOnly) {
			t.Errorf("Compact gives %v", err)
		}
	}
	refuses()
	other := must(tablespace.Open(dir, tablespace.Options{ReadOnly: true})) // as another process would
	if _, err := adabas.Open(dir); !errors.Is(err, tablespace.ErrLocked) {
		t.Errorf("a writer beside another process: %v", err)
	}
	check(t, other.Close())
	if faultydisk.Take(t, dir).Sum() != before {
		t.Error("the store has changed")
	}
	writer = must(adabas.Open(dir))
	must(runSQL(writer, "INSERT INTO t VALUES (2)"))
	check(t, writer.Close())
	refuses()
	if got := must(runSQL(reader, "SELECT SUM(id) FROM t")); got != "3" {
		t.Errorf("beside a writer of its own process, the reader sees %s", got)
	}
}
