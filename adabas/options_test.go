package adabas_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/invertadb/inverta/adabas"
)

func TestRepeatableReadKeepsItsSnapshot(t *testing.T) {
	b := newBench(t, "1,AA,1,A,DE")
	b.add(fields{"AA": "a"})
	steady := b.another(adabas.RepeatableRead())
	b.expect(steady.find("AA = 'a'"), "[1]")
	b.check(b.set(1, "AA", "b"))
	b.commit()
	b.expect(steady.find("AA = 'a'"), "[1]")
	b.refuses(adabas.ErrBackedOut, steady.set(1, "AA", "c"))
	steady.session.BackOut()
	b.expect(steady.find("AA = 'b'"), "[1]")
}

func TestSerializableNoticesAPhantom(t *testing.T) {
	b := newBench(t, "1,AA,1,A,DE")
	strict := b.another(adabas.Serializable())
	b.expect(strict.find("AA = 'a'"), "[]")
	b.check(second(strict.tryAdd(fields{"AA": "a"})))
	b.add(fields{"AA": "a"})
	b.refuses(adabas.ErrBackedOut, strict.session.Commit(b.Context()))
	b.expect(len(b.find("AA = 'a'")), "1")
}

func TestIdentityFillsSystemFields(t *testing.T) {
	b := newBench(t, "1,AA,1,A%1,AB,0,A,SY=SESSIONID%1,AC,8,A,SY=SESSIONUSER%1,AD,8,A,SY=JOBNAME").another(adabas.Identity("s7", "clerk", "NIGHTLY"))
	b.add(fields{"AA": "a"})
	b.expect(b.find("AB = 's7' AND AC = 'clerk' AND AD = 'NIGHTLY'"), "[1]")
}

func TestRegisteredCollationOrders(t *testing.T) {
	adabas.RegisterCollation(7, func(dst, text []byte) []byte {
		dst = append(dst, text...)
		slices.Reverse(dst[len(dst)-len(text):])
		return dst
	})
	b := newBench(t, "1,AA,2,W%CO=COLLATING(AA,7)")
	b.add(fields{"AA": "az"}, fields{"AA": "ya"}, fields{"AA": "mm"})
	b.expect(isnsOf(b.session.ReadLogical(b.Context(), b.file, "CO", adabas.Range{})), "[2 3 1]")
}

func TestStoreOptions(t *testing.T) {
	dir, key := t.TempDir(), adabas.EncryptionKey(bytes.Repeat([]byte{7}, 32))
	b := benchOn(t, must(adabas.Open(dir, key, adabas.NoSync(), adabas.CacheSize(1<<20))), "1,AA,1,A")
	b.add(fields{"AA": "a"})
	b.check(b.store.Close())
	b.refuses(adabas.ErrUnavailable, second(adabas.Open(dir)))

	b.store = must(adabas.Open(dir, key))
	defer func() { b.check(b.store.Close()) }()
	b.file = must(b.store.Files())[0]
	b.expect(b.another().find("AA = 'a'"), "[1]")
}
