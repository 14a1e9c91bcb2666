package tablespace

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"github.com/invertadb/inverta/internal/faultydisk"
)

func badgerOptions(dir string, key []byte) badger.Options {
	return badger.DefaultOptions(dir).WithLogger(nil).WithCompression(options.None).WithNumCompactors(0).
		WithMemTableSize(1 << 20).WithValueLogFileSize(1 << 20).WithValueThreshold(350).
		WithEncryptionKey(key).WithBlockCacheSize(1 << 20).WithIndexCacheSize(1 << 20)
}

// writeFormat1 has Badger write some steps of a script as format 1 did, in two
// sessions. If killed, the last step is in the journal, and the next partly in Badger.
func writeFormat1(t *testing.T, dir string, key []byte, s *script, steps int, killed bool) {
	live := t.TempDir()
	db, err := badger.OpenManaged(badgerOptions(live, key))
	must(t, err)
	version := uint64(0)
	commit := func(writes ...Write) {
		p, txn := new(part), db.NewTransactionAt(version, true)
		p.fill(writes)
		for i, key := range p.keys {
			if p.frames[i] == nil {
				must(t, txn.Delete(key))
			} else {
				must(t, txn.Set(key, p.frames[i]))
			}
		}
		version++
		must(t, txn.CommitAt(version, nil))
	}
	var journal []byte
	for n, st := range s.steps[:steps] {
		if n == steps/2 {
			must(t, db.Close())
			db, err = badger.OpenManaged(badgerOptions(live, key))
			must(t, err)
		}
		if killed && n == steps-1 {
			journal = append(format1Entry(nil), format1Entry(appendWrites(nil, st.applied.writes))...)
			break
		}
		commit(append(st.staged.writes, st.applied.writes...)...)
	}
	if killed {
		commit(Write{Key: []byte(unfinishedKey), Value: binary.BigEndian.AppendUint64(nil, version)}, Write{Key: []byte("R-unfinished")})
		commit(Write{Key: []byte("R1"), Value: []byte("unfinished")}, Write{Kind: WriteDelete, Key: []byte("R2")})
		must(t, os.WriteFile(filepath.Join(live, "JOURNAL"), journal, 0o600))
	} else {
		must(t, db.Close())
	}
	must(t, os.WriteFile(filepath.Join(live, formatFile), fmt.Appendf(nil, formatText, 1), 0o600))
	faultydisk.Take(t, live).Lay(t, dir)
	must(t, db.Close())
}

func format1Entry(payload []byte) []byte {
	entry := binary.BigEndian.AppendUint32([]byte("any mark"), uint32(len(payload)))
	sum := crc32.Update(crc32.Checksum(entry, castagnoli), castagnoli, payload)
	return append(binary.BigEndian.AppendUint32(entry, sum), payload...)
}

func TestFormat1IsReadAsItIsAndConvertedByAWrite(t *testing.T) {
	t.Parallel()
	s := newScript(2, 30)
	for _, c := range []struct {
		key    []byte
		killed bool
	}{{nil, false}, {nil, true}, {testKey, false}, {testKey, true}} {
		dir, o := t.TempDir(), Options{EncryptionKey: c.key}
		writeFormat1(t, dir, c.key, s, 16, c.killed)
		before := faultydisk.Take(t, dir).Sum()
		store, err := openDisk(dir, o, tinySizes)
		must(t, err)
		if n, err := s.reached(store); n != 16 || err != nil {
			t.Fatalf("%+v: step %d, %v", c, n, err)
		}
		must(t, errors.Join(store.Check(), store.Close()))
		if faultydisk.Take(t, dir).Sum() != before {
			t.Errorf("%+v: reading has changed the store", c)
		}
		must(t, s.play(dir, o, func(int) {}))
		store, err = openDisk(dir, o, tinySizes)
		must(t, err)
		must(t, store.Compact())
		if n, err := s.reached(store); n != 30 || err != nil || store.old != nil {
			t.Fatalf("%+v, converted: step %d, %v", c, n, err)
		}
		must(t, errors.Join(store.Check(), store.Close()))
		for _, name := range faultydisk.Take(t, dir).Paths() {
			if !strings.HasSuffix(name, ".sst") && !strings.Contains("INVERTA MANIFEST KEYREGISTRY", name) {
				t.Errorf("%+v: %s is left", c, name)
			}
		}
	}
}

func TestDamageThatBadgerWouldDeleteIsReported(t *testing.T) {
	t.Parallel()
	edit := func(pattern string, change func([]byte) []byte) func(string) {
		return func(dir string) {
			paths, _ := filepath.Glob(filepath.Join(dir, pattern))
			data, err := os.ReadFile(paths[0])
			must(t, errors.Join(err, os.WriteFile(paths[0], change(data), 0o600)))
		}
	}
	cut := func(data []byte) []byte { return data[:len(data)-1] }
	flipAt := func(share float64) func([]byte) []byte {
		return func(data []byte) []byte {
			data[20+int(share*float64(len(bytes.TrimRight(data, "\x00"))-21))] ^= 1
			return data
		}
	}
	for _, c := range []struct {
		killed bool
		file   string
		change func([]byte) []byte
	}{
		{false, "MANIFEST", cut},
		{false, "MANIFEST", flipAt(1)},
		{false, "MANIFEST", func(data []byte) []byte { return data[:8] }},
		{true, "MANIFEST", cut},
		{false, "*.sst", cut},
		{false, "*.sst", flipAt(0.3)},
		{false, "000001.vlog", func(data []byte) []byte { return data[:20] }},
		{true, "*.mem", flipAt(0)},
		{true, "*.mem", flipAt(0.5)},
		{true, "*.mem", func(data []byte) []byte { return append(make([]byte, 4096), data[4096:]...) }},
		{true, "*.mem", func(data []byte) []byte { return data[:len(bytes.TrimRight(data, "\x00"))/2] }},
	} {
		for _, key := range [][]byte{nil, testKey} {
			dir := t.TempDir()
			writeFormat1(t, dir, key, newScript(2, 30), 16, c.killed)
			edit(c.file, c.change)(dir)
			before := faultydisk.Take(t, dir).Sum()
			store, err := Open(dir, Options{EncryptionKey: key})
			if err == nil {
				_, err = contents(store)
				must(t, store.Close())
			}
			if !errors.Is(err, ErrCorrupt) || !strings.Contains(err.Error(), strings.TrimLeft(c.file, "*")) {
				t.Errorf("damage to %s (killed: %v) gives %v", c.file, c.killed, err)
			}
			if faultydisk.Take(t, dir).Sum() != before {
				t.Errorf("damage to %s: opening has changed the store", c.file)
			}
		}
	}
}

func TestBadgerOpensAClosedStore(t *testing.T) {
	t.Parallel()
	s := newScript(3, 40)
	for _, key := range [][]byte{nil, testKey} {
		dir := t.TempDir()
		must(t, s.play(dir, Options{EncryptionKey: key}, func(int) {}))
		db, err := badger.OpenManaged(badgerOptions(dir, key))
		must(t, err)
		got := map[string]string{}
		it := db.NewTransactionAt(db.MaxVersion(), false).NewIterator(badger.IteratorOptions{})
		for it.Rewind(); it.Valid(); it.Next() {
			must(t, it.Item().Value(func(frame []byte) error {
				value, err := unframe(nil, it.Item().Key(), frame)
				got[string(it.Item().Key())] = string(value)
				return err
			}))
		}
		it.Close()
		must(t, db.Close())
		if !maps.Equal(got, s.states[40]) {
			t.Errorf("Badger reads %d keys of %d", len(got), len(s.states[40]))
		}
	}
}
