package tablespace

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invertadb/inverta/internal/faultydisk"
)

// history returns a store after each of four sessions, of which only the first is closed.
func history(t *testing.T) (images []faultydisk.Image, states []map[string]string) {
	dir := t.TempDir()
	for session := range 4 {
		store := open(t, dir)
		var batch Batch
		batch.Put(numbered(session), []byte("value"))
		must(t, store.Apply(&batch))
		state, err := contents(store)
		must(t, err)
		if session == 0 {
			must(t, store.Close())
		}
		store.writeMu.Lock()
		if session > 0 {
			store.stopMerger()
		}
		images, states = append(images, faultydisk.Take(t, dir)), append(states, state)
		if session > 0 {
			store.startMerger()
		}
		store.writeMu.Unlock()
		must(t, store.Close())
		images[session].Lay(t, dir)
	}
	return images, states
}

func salvaged(t *testing.T, dir string) (map[string]string, error) {
	store, err := Open(dir, Options{Salvage: true})
	must(t, err)
	defer func() { must(t, store.Close()) }()
	got, err := contents(store)
	must(t, err)
	return got, store.Check()
}

func TestFileFromAnEarlierCopyIsDamage(t *testing.T) {
	images, states := history(t)
	dir := t.TempDir()
	for later := range images {
		for earlier := range later {
			for _, name := range []string{"MANIFEST", "JOURNAL"} {
				mixed := maps.Clone(images[later])
				if mixed[name] = images[earlier][name]; mixed[name] == nil {
					continue
				}
				mixed.Lay(t, dir)
				if store, err := Open(dir, Options{}); !errors.Is(err, ErrCorrupt) || !strings.Contains(err.Error(), name) {
					must(t, store.Close())
					t.Fatalf("%s of session %d in session %d: %v", name, earlier, later, err)
				}
				got, report := salvaged(t, dir)
				if report == nil || name == "MANIFEST" && !maps.Equal(got, states[later]) {
					t.Errorf("%s of session %d in session %d: a salvage finds %d keys and reports %v", name, earlier, later, len(got), report)
				}
			}
		}
	}
}

func TestZeroedJournalIsDamage(t *testing.T) {
	images, _ := history(t)
	for half := range 2 {
		dir := t.TempDir()
		images[1].Lay(t, dir)
		data, err := os.ReadFile(filepath.Join(dir, "JOURNAL"))
		must(t, err)
		clear(data[half*len(data)/2:][:4096])
		must(t, os.WriteFile(filepath.Join(dir, "JOURNAL"), data, 0o600))
		if _, err := Open(dir, Options{}); !errors.Is(err, ErrCorrupt) {
			t.Errorf("half %d: %v", half, err)
		}
	}
}

// TestSalvageWithoutManifestAtAnyMoment covers flushes of which only some tables were written.
func TestSalvageWithoutManifestAtAnyMoment(t *testing.T) {
	dir, scratch := t.TempDir(), t.TempDir()
	store, err := openDisk(dir, Options{Create: true, NoSync: true}, sizes{pass: 64 << 10, entry: 32 << 10, table: 4 << 10})
	must(t, err)
	must(t, store.Apply(noise(1, 20, 1000)))
	want, err := contents(store)
	must(t, err)
	before := faultydisk.Take(t, dir)
	must(t, store.Close())
	after := faultydisk.Take(t, dir)
	delete(before, "MANIFEST")
	tables := 0
	for _, name := range after.Paths() {
		if filepath.Ext(name) != ".sst" {
			continue
		}
		tables++
		before[name] = after[name]
		before.Lay(t, scratch)
		if got, _ := salvaged(t, scratch); !maps.Equal(got, want) {
			t.Errorf("with the tables up to %s, a salvage finds %d keys of %d", name, len(got), len(want))
		}
	}
	if tables < 3 {
		t.Errorf("the flush wrote only %d tables", tables)
	}
}

func TestStoreIsNotCreatedAsAFileOfAnother(t *testing.T) {
	dir := t.TempDir()
	must(t, open(t, dir).Close())
	for _, name := range []string{"JOURNAL", "MANIFEST.new", "000007.sst"} {
		if _, err := Open(filepath.Join(dir, name, "below"), Options{Create: true}); !errors.Is(err, ErrNotAStore) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
