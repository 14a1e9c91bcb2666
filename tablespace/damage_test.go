package tablespace

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/invertadb/inverta/internal/faultydisk"
)

// killedAt returns what a kill leaves after some steps of a script.
func killedAt(t *testing.T, s *script, steps int, key []byte) faultydisk.Image {
	dir := t.TempDir()
	store, err := openDisk(dir, Options{Create: true, NoSync: true, EncryptionKey: key}, tinySizes)
	must(t, err)
	for _, st := range s.steps[:steps] {
		must(t, st.run(store))
	}
	must(t, store.awaitFlush())
	store.stopMerger()
	image := faultydisk.Take(t, dir)
	store.startMerger()
	must(t, store.Close())
	return image
}

func TestDamageGivesTheRightAnswerOrNamesTheFile(t *testing.T) {
	t.Parallel()
	const steps = 25
	s, random, dir := newScript(4, steps), rand.New(rand.NewPCG(1, 1)), t.TempDir()
	outcomes := map[string]int{}
	for _, key := range [][]byte{nil, testKey} {
		sound := killedAt(t, s, steps, key)
		for range scaled(30, 150, 5000) {
			image, harm := sound.Harmed(random)
			image.Lay(t, dir)
			store, err := openDisk(dir, Options{Create: true, EncryptionKey: key}, tinySizes)
			n := 0
			if err == nil {
				n, err = s.reached(store)
				if checked := store.Check(); checked == nil && harm.Path != "JOURNAL" {
					t.Fatalf("%v, and Check finds nothing", harm)
				}
				must(t, store.Close())
			}
			switch {
			case err == nil && n == steps:
				outcomes["right"]++
			case (errors.Is(err, ErrCorrupt) || errors.Is(err, ErrNewerFormat)) && strings.Contains(err.Error(), harm.Path):
				outcomes["named"]++
			default:
				t.Fatalf("%v: step %d, %v", harm, n, err)
			}
			if faultydisk.Take(t, dir).Sum() != image.Sum() {
				t.Fatalf("%v, and opening has changed the store", harm)
			}
			if !errors.Is(err, ErrNewerFormat) && harm.Path != "KEYREGISTRY" {
				checkSalvage(t, dir, key, s.states[steps], harm)
			}
		}
	}
	t.Log(outcomes)
}

// checkSalvage demands each key as it was, unless the salvage says that it may not be.
func checkSalvage(t *testing.T, dir string, key []byte, want map[string]string, harm faultydisk.Harm) {
	store, err := openDisk(dir, Options{Salvage: true, EncryptionKey: key}, tinySizes)
	if err != nil {
		t.Fatalf("%v, and a salvage cannot begin: %v", harm, err)
	}
	defer func() { must(t, store.Close()) }()
	got, err := contents(store)
	if err != nil {
		t.Fatalf("%v, and a salvage cannot read: %v", harm, err)
	}
	if report := store.Check(); report != nil && strings.Contains(report.Error(), "the commits there are lost") {
		return
	}
	snapshot, err := store.Snapshot()
	must(t, err)
	defer snapshot.Close()
	for k, v := range want {
		if found, has := got[k]; (!has || found != v) && !snapshot.(*diskSnapshot).Doubts([]byte(k)) {
			t.Fatalf("%v, and a salvage has no doubt about the wrong key %q", harm, k)
		}
	}
}

// TestEveryByteOfAJournal covers its last commit too, which must not pass for a torn one.
func TestEveryByteOfAJournal(t *testing.T) {
	t.Parallel()
	s, dir := newScript(5, 1), t.TempDir()
	killedAt(t, s, 1, nil).Lay(t, dir)
	path := filepath.Join(dir, "JOURNAL")
	data, err := os.ReadFile(path)
	must(t, err)
	start, end := len(data)-len(bytes.TrimLeft(data, "\x00")), len(bytes.TrimRight(data, "\x00"))
	for at := start; at < end; at += scaled(7, 3, 1) {
		flipped := bytes.Clone(data)
		flipped[at] ^= 1 << (at % 8)
		for _, damaged := range [][]byte{flipped, data[:at]} {
			must(t, os.Remove(path)) // ext4 would send a file that is overwritten to the disk at once
			must(t, os.WriteFile(path, damaged, 0o600))
			store, err := Open(dir, Options{})
			n := 0
			if err == nil {
				n, err = s.reached(store)
				must(t, store.Close())
			}
			if n != 1 && !errors.Is(err, ErrCorrupt) {
				t.Fatalf("damage at byte %d of %d: step %d, %v", at, len(damaged), n, err)
			}
		}
	}
}

// harmedTable returns a store of one table, with some bits flipped in the middle of value 50.
func harmedTable(t *testing.T, bits byte) (dir string, batch *Batch) {
	dir, batch = t.TempDir(), noise(1, 100, 1000)
	store := open(t, dir)
	must(t, errors.Join(store.Apply(batch), store.Close()))
	path := filepath.Join(dir, "000001.sst")
	data, err := os.ReadFile(path)
	must(t, err)
	data[bytes.Index(data, batch.writes[50].Value)+500] ^= bits
	must(t, os.WriteFile(path, data, 0o600))
	return dir, batch
}

func TestFlippedByteIsReportedAndNeverMergedAway(t *testing.T) {
	dir, batch := harmedTable(t, 0xFF)
	store := open(t, dir)
	must(t, store.Apply(noise(1, 3, 1000)))
	compactErr := store.Compact()
	snapshot, err := store.Snapshot()
	must(t, err)
	defer snapshot.Close()
	_, getErr := snapshot.Get(numbered(50))
	_, walkErr := tags(store)
	if compactErr != nil && !errors.Is(compactErr, ErrCorrupt) {
		t.Error(compactErr)
	}
	for i, err := range []error{getErr, walkErr, store.Check()} {
		if !errors.Is(err, ErrCorrupt) {
			t.Errorf("read %d of a damaged value: %v", i, err)
		}
	}
	if value, err := snapshot.Get(numbered(60)); err != nil || !bytes.Equal(value, batch.writes[60].Value) {
		t.Errorf("a value in another block: %v", err)
	}
}

func TestFlippedBitIsMended(t *testing.T) {
	dir, _ := harmedTable(t, 0x20)
	store := open(t, dir)
	wantTags(t, store, 1, 100)
	if err := store.Check(); !errors.Is(err, ErrCorrupt) {
		t.Errorf("Check gives %v", err)
	}
	must(t, store.Compact())
	must(t, store.Check())
	wantTags(t, store, 1, 100)
}

func TestSalvageReadsATableWithoutItsIndex(t *testing.T) {
	dir, _ := harmedTable(t, 0xFF)
	must(t, os.Truncate(filepath.Join(dir, "000001.sst"), 90_000))
	must(t, os.Remove(filepath.Join(dir, "MANIFEST")))
	store, err := Open(dir, Options{Salvage: true})
	must(t, err)
	defer func() { must(t, store.Close()) }()
	if got, err := tags(store); err != nil || got[1] < 80 || got[1] > 85 {
		t.Errorf("%v, %v; want all blocks but the flipped one and those cut off", got, err)
	}
}

func TestTableCutWhileOpenIsAnError(t *testing.T) {
	dir, _ := harmedTable(t, 0)
	snapshot, err := open(t, dir).Snapshot()
	must(t, err)
	defer snapshot.Close()
	_, err = snapshot.Get(numbered(1))
	must(t, err)
	if err := os.Truncate(filepath.Join(dir, "000001.sst"), 100); err != nil {
		t.Skip("this system does not cut a mapped file:", err)
	}
	if _, err := snapshot.Get(numbered(90)); !errors.Is(err, ErrCorrupt) {
		t.Errorf("reading a page that is gone: %v", err)
	}
}

// TestDamageAmongRetiredKeysHarmsNothing is the way out of a damaged list: building it anew.
func TestDamageAmongRetiredKeysHarmsNothing(t *testing.T) {
	dir, batch := t.TempDir(), noise(1, 100, 1000)
	retired := noise(2, 100, 1000)
	for n, w := range retired.writes {
		batch.Put(Generation(1).AppendBlockKey(nil, uint32(n)), w.Value)
	}
	batch.Put([]byte("Cfirst"), []byte{1})
	store := open(t, dir)
	must(t, errors.Join(store.Apply(batch), store.Close()))
	sound := faultydisk.Take(t, dir)
	for _, n := range []int{9, 10, 11, 12, 50, 90} {
		sound.Lay(t, dir)
		data, err := os.ReadFile(filepath.Join(dir, "000001.sst"))
		must(t, err)
		data[bytes.Index(data, retired.writes[n].Value)+500] ^= 0xFF
		must(t, os.WriteFile(filepath.Join(dir, "000001.sst"), data, 0o600))
		store = open(t, dir)
		_, _ = tags(store) // which meets the damage
		var retirement Batch
		retirement.Retire(Generation(1).Prefix())
		must(t, store.Apply(&retirement))
		wantTags(t, store, 1, 101)
		must(t, errors.Join(store.Compact(), store.Check(), store.Close()))
	}
}

func TestIndexDamagedWhileOpenGivesNoWrongAnswer(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the index stays in the mapped file there")
	}
	dir, batch := harmedTable(t, 0)
	snapshot, err := open(t, dir).Snapshot()
	must(t, err)
	defer snapshot.Close()
	_, err = snapshot.Get(numbered(1))
	must(t, err)
	path := filepath.Join(dir, "000001.sst")
	data, err := os.ReadFile(path)
	must(t, err)
	index := bytes.Index(data, batch.writes[99].Value) + 1100
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	must(t, err)
	_, err = file.WriteAt(make([]byte, len(data)-index), int64(index))
	must(t, errors.Join(err, file.Close()))
	if value, err := snapshot.Get(numbered(50)); err != nil || !bytes.Equal(value, batch.writes[50].Value) {
		t.Errorf("a sound block cannot be read: %v", err)
	}
}
