package trials

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/tablespace"
	"github.com/invertadb/inverta/utilities"
)

// format2Keys has the key for each folder of testdata/format2.zip. A folder holds
// the outcome of testdata/format2.sql in each form that it can rest in:
//
//	closed/   a store that was closed
//	killed/   the files of that store while it was open, with commits in its journal
//	backup    a backup of it
//	start     an earlier backup, and
//	log/      the protection log from there on
var format2Keys = map[string][]byte{"plain": nil, "encrypted": []byte("0123456789abcdef0123456789abcdef")}

// scriptLines returns those of a file that are neither empty nor comments.
func scriptLines(text, comment string) (lines []string) {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, comment) {
			lines = append(lines, line)
		}
	}
	return lines
}

func runScript(t *testing.T, store *adabas.Store, script string) {
	t.Helper()
	for _, line := range scriptLines(script, "--") {
		if _, err := runSQL(store, line); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
	}
}

func backUpTo(t *testing.T, store *adabas.Store, path string) {
	var backup bytes.Buffer
	check(t, store.Backup(ctx, &backup))
	check(t, os.WriteFile(path, backup.Bytes(), 0o600))
}

func makeFormat2Folder(t *testing.T, dir string, key []byte) {
	script := string(must(os.ReadFile("testdata/format2.sql")))
	later := strings.Index(script, "-- LATER")
	closed := filepath.Join(dir, "closed")

	store := must(adabas.Open(closed, adabas.EncryptionKey(key)))
	runScript(t, store, script[:later])
	check(t, must(utilities.OpenFile(store, utilities.FileRef{Name: "calls"})).Reorder(ctx))
	check(t, errors.Join(store.Compact(), store.Close()))

	store = must(adabas.Open(closed, adabas.EncryptionKey(key)))
	check(t, store.SetProtectionLog(filepath.Join(dir, "log")))
	backUpTo(t, store, filepath.Join(dir, "start"))
	runScript(t, store, script[later:])
	check(t, store.SetProtectionLog("")) // or the unpacked stores would write to that path
	check(t, os.CopyFS(filepath.Join(dir, "killed"), os.DirFS(closed)))
	backUpTo(t, store, filepath.Join(dir, "backup"))
	check(t, store.Close())
}

func expectFormat2Answers(t *testing.T, store *adabas.Store) {
	t.Helper()
	digest(t, store)
	for _, line := range scriptLines(string(must(os.ReadFile("testdata/format2-answers.txt"))), "#") {
		question, want, _ := strings.Cut(line, " => ")
		got, err := runSQL(store, question)
		if err != nil {
			got = stateOf(err)
		}
		if got != want {
			t.Errorf("%s\ngives %s, %v\nwant  %s", question, got, err, want)
		}
	}
	digest(t, store)
}

func expectFormat2Changes(t *testing.T, log string, key []byte) {
	port := func(r *adabas.Record) string {
		if r == nil {
			return "none"
		}
		var call struct{ Port string }
		check(t, r.Decode(&call))
		return call.Port
	}
	var got []string
	for change, err := range adabas.ReadChanges(ctx, log, adabas.ChangeOptions{Key: key}) {
		check(t, err)
		if change.FileName == "calls" {
			got = append(got, fmt.Sprint(change.ISN, " ", port(change.Before), ">", port(change.After)))
		}
	}
	if want := []string{"3 Kiel>Hull", "4100 >Hull", "6 Kiel>none", "4201 none>Kiel", "1 Åbo>Åbo"}; !slices.Equal(got, want) {
		t.Errorf("the changes of calls are %q, want %q", got, want)
	}
}

// expectEveryFormOfRecords fails if the fixture has less to show than it should.
func expectEveryFormOfRecords(t *testing.T, dir string, key []byte) {
	store := must(tablespace.Open(dir, tablespace.Options{ReadOnly: true, EncryptionKey: key}))
	defer func() { check(t, store.Close()) }()
	snapshot := must(store.Snapshot())
	defer snapshot.Close()
	keys := snapshot.Iterate(tablespace.PrefixRange([]byte("g")), tablespace.Ascending)
	defer keys.Close()
	found := make(map[byte]bool)
	for keys.Next() {
		found[keys.Key()[len("g1234")]] = true
	}
	check(t, keys.Err())
	for tag, form := range map[byte]string{'c': "segment", 'b': "block", 'l': "long value", 'p': "page of a list"} {
		if !found[tag] {
			t.Errorf("the store has no %s", form)
		}
	}
}

func TestFormat2IsRead(t *testing.T) {
	root := unpack(t, "testdata/format2.zip")
	for folder, key := range format2Keys {
		dir := filepath.Join(root, folder)
		for _, form := range []string{"closed", "killed"} {
			t.Run(folder+" "+form, func(t *testing.T) {
				path := filepath.Join(dir, form)
				if _, err := os.Stat(filepath.Join(path, "JOURNAL")); (err == nil) != (form == "killed") {
					t.Errorf("looking for a journal gives %v", err)
				}
				expectEveryFormOfRecords(t, path, key)
				store := must(adabas.Open(path, adabas.MustExist(), adabas.EncryptionKey(key)))
				expectFormat2Answers(t, store)
				check(t, store.Close())
			})
		}
		t.Run(folder+" backup", func(t *testing.T) {
			backup := must(os.ReadFile(filepath.Join(dir, "backup")))
			if bytes.Contains(backup, []byte("Alma")) != (key == nil) {
				t.Error("the backup is not encrypted as its store is")
			}
			store := inMemory(t)
			check(t, store.Restore(ctx, must(utilities.DecryptBackup(bytes.NewReader(backup), key))))
			expectFormat2Answers(t, store)
		})
		t.Run(folder+" log", func(t *testing.T) {
			log, store := filepath.Join(dir, "log"), inMemory(t)
			start := must(utilities.DecryptBackup(bytes.NewReader(must(os.ReadFile(filepath.Join(dir, "start")))), key))
			must((*nucleus.Nucleus)(store).RestoreWithLog(ctx, start, false, nucleus.Replay{Dir: log, Key: key}))
			expectFormat2Answers(t, store)
			expectFormat2Changes(t, log, key)
		})
	}
}
