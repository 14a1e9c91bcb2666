package tablespace

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *diskStore {
	t.Helper()
	store, err := Open(dir, Options{Create: true})
	must(t, err)
	t.Cleanup(func() { must(t, store.Close()) })
	return store.(*diskStore)
}

func numbered(n int) []byte { return binary.BigEndian.AppendUint32([]byte("k"), uint32(n)) }

// noise returns a batch of keys whose values start with a tag and do not compress.
func noise(tag byte, keys, size int) *Batch {
	random := rand.NewChaCha8([32]byte{tag})
	batch := new(Batch)
	for n := range keys {
		value := make([]byte, size)
		_, _ = random.Read(value)
		value[0] = tag
		batch.Put(numbered(n), value)
	}
	return batch
}

// tags counts the values by their first byte.
func tags(store Store) (map[byte]int, error) {
	snapshot, err := store.Snapshot()
	if err != nil {
		return nil, err
	}
	defer snapshot.Close()
	it := snapshot.Iterate(Range{}, Ascending)
	defer it.Close()
	counts := map[byte]int{}
	for it.Next() {
		counts[it.Value()[0]]++
	}
	return counts, it.Err()
}

func wantTags(t *testing.T, store Store, tag byte, count int) {
	t.Helper()
	if got, err := tags(store); err != nil || len(got) > 1 || got[tag] != count {
		t.Fatalf("the store has %v, %v; want %d of tag %d", got, err, count, tag)
	}
}

func TestOpenErrors(t *testing.T) {
	root := t.TempDir()
	made := func(name string, change func(dir string) error) string {
		dir := filepath.Join(root, name)
		store := open(t, dir)
		must(t, store.Apply(noise(1, 10, 10)))
		must(t, store.Close())
		must(t, open(t, dir).Close())
		must(t, change(dir))
		return dir
	}
	write := func(name, text string) func(string) error {
		return func(dir string) error { return os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600) }
	}
	must(t, write("file", "text")(root))
	missing := filepath.Join(root, "missing")
	for _, c := range []struct {
		dir     string
		options Options
		want    error
	}{
		{missing, Options{}, ErrNoStore},
		{t.TempDir(), Options{}, ErrNoStore},
		{root, Options{Create: true}, ErrNotAStore},
		{filepath.Join(root, "file"), Options{Create: true}, ErrNotAStore},
		{string(open(t, t.TempDir()).dir), Options{}, ErrLocked},
		{made("newer", write(formatFile, "Inverta store, format 3\n")), Options{}, ErrNewerFormat},
		{made("garbled", write(formatFile, "Inv")), Options{}, ErrCorrupt},
		{made("plain", write("note", "")), Options{EncryptionKey: make([]byte, 16)}, ErrWrongKey},
		{made("lost", func(dir string) error { return os.Remove(filepath.Join(dir, "MANIFEST")) }), Options{}, ErrCorrupt},
		{made("cut", func(dir string) error { return os.Truncate(filepath.Join(dir, "MANIFEST"), 20) }), Options{}, ErrCorrupt},
		{made("unmarked", func(dir string) error { return os.Remove(filepath.Join(dir, formatFile)) }), Options{Create: true}, ErrCorrupt},
		{made("stale", write("000002.sst", "")), Options{}, ErrCorrupt},
		{made("tableless", func(dir string) error { return os.Remove(filepath.Join(dir, "000001.sst")) }), Options{}, ErrCorrupt},
	} {
		if _, err := Open(c.dir, c.options); !errors.Is(err, c.want) {
			t.Errorf("Open(%s) = %v, want %v", c.dir, err, c.want)
		}
	}
	if _, err := os.Stat(missing); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("opening a missing store left something behind: %v", err)
	}
}

func TestOpenAfterInterruptedStart(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{creatingFile, "MANIFEST", "KEYREGISTRY"} {
		must(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	store := open(t, dir)
	must(t, store.Apply(noise(1, 3, 3)))
	must(t, store.Close())
	wantTags(t, open(t, dir), 1, 3)
}

func TestFilesArePrivateAndEncrypted(t *testing.T) {
	dir, secret := t.TempDir(), []byte("a value that must not be readable")
	store, err := Open(dir, Options{Create: true, EncryptionKey: make([]byte, 16)})
	must(t, err)
	var batch Batch
	batch.Put([]byte("k"), secret)
	must(t, store.Apply(&batch))
	for range 2 { // in the journal, and then in a table
		files, err := store.(*diskStore).dir.Files()
		must(t, err)
		for name, info := range files {
			data, err := os.ReadFile(filepath.Join(dir, name))
			must(t, err)
			if bytes.Contains(data, secret) || info.Mode().Perm()&0o077 != 0 && runtime.GOOS != "windows" {
				t.Errorf("%s has mode %v, or holds plain text", name, info.Mode())
			}
		}
		must(t, store.Close())
	}
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrWrongKey) {
		t.Errorf("Open without the key: %v", err)
	}
}

const killedDirVariable = "INVERTA_TEST_KILLED_STORE"

// TestKilledWriter kills a process that rewrites every key, again and again.
func TestKilledWriter(t *testing.T) {
	t.Parallel()
	const keys = 4000
	if dir := os.Getenv(killedDirVariable); dir != "" {
		store := open(t, dir)
		for tag := byte(1); tag < 100; tag++ {
			must(t, store.Apply(noise(tag, keys, 1000)))
			fmt.Println(tag)
		}
		return
	}
	dir := t.TempDir()
	for round := range 4 {
		child := exec.Command(os.Args[0], "-test.run=^TestKilledWriter$")
		child.Env = append(os.Environ(), killedDirVariable+"="+dir)
		out, err := child.StdoutPipe()
		must(t, errors.Join(err, child.Start()))
		acknowledged := 0
		for lines := bufio.NewScanner(out); lines.Scan(); {
			if tag, err := strconv.Atoi(lines.Text()); err == nil {
				acknowledged = tag
			}
			if acknowledged == 2 {
				time.Sleep(time.Duration(3+4*round) * time.Millisecond)
				must(t, child.Process.Kill())
			}
		}
		_ = child.Wait() // reports the kill
		store := open(t, dir)
		got, err := tags(store)
		if tag := byte(acknowledged); err != nil || got[tag] != keys && got[tag+1] != keys {
			t.Fatalf("after batch %d was acknowledged, the store has %v, %v", tag, got, err)
		}
		must(t, store.Close())
	}
}

func TestFullDiskRefusesAndRecovers(t *testing.T) {
	store := open(t, t.TempDir())
	store.options.MinFreeSpace = 1 << 60
	if err := store.Apply(noise(1, 1, 1)); !errors.Is(err, ErrNoSpace) {
		t.Fatalf("Apply on a full disk: %v", err)
	}
	wantTags(t, store, 1, 0)
	store.options.MinFreeSpace = defaultMinFreeSpace
	must(t, store.Apply(noise(1, 1, 1)))
	wantTags(t, store, 1, 1)
}

func TestRetiredSpaceComesBack(t *testing.T) {
	dir := t.TempDir()
	store := open(t, dir)
	must(t, errors.Join(store.Stage(noise(1, 5000, 4000)), store.Close()))
	store = open(t, dir)
	var batch Batch
	batch.Retire([]byte("k"))
	must(t, errors.Join(store.Apply(&batch), store.Close()))
	store = open(t, dir)
	wantTags(t, store, 1, 0)
	must(t, store.Compact())
	if size, err := store.Size(); err != nil || size > 2<<20 {
		t.Errorf("%d bytes are left of 20 MB retired; %v", size, err)
	}
}

func TestShortLivedProcessesLeaveFewTables(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for tag := range byte(16) {
		store := open(t, dir)
		must(t, errors.Join(store.Apply(noise(tag, 5, 5)), store.Close()))
	}
	if paths, _ := filepath.Glob(filepath.Join(dir, "*.sst")); len(paths) != 1 {
		t.Errorf("the tables are %v", paths)
	}
}

func TestFrameBytes(t *testing.T) {
	for value, want := range map[string]string{
		"v":                                     "c30395e40076",
		string(bytes.Repeat([]byte("ab"), 100)): "4bb2eed101c80104616211021500b6",
	} {
		frame, _ := hex.DecodeString(want)
		if got := appendFrame(nil, []byte("k"), []byte(value)); got[checksumSize] != frame[checksumSize] {
			t.Errorf("frame %x, want %s", got, want)
		}
		if got, err := unframe(nil, []byte("k"), frame); err != nil || string(got) != value {
			t.Errorf("unframe(%s) = %q, %v", want, got, err)
		}
		if _, err := unframe(nil, []byte("j"), frame); !errors.Is(err, ErrCorrupt) {
			t.Errorf("a frame under another key: %v", err)
		}
	}
}
