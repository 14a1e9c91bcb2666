package trials

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/tablespace"
)

// awaitFolds waits until the first file has so many segments, and at most so many blocks.
func awaitFolds(t *testing.T, store *adabas.Store, segments, blocks int) {
	t.Helper()
	var sizes nucleus.Sizes
	for end := time.Now().Add(2 * time.Minute); time.Now().Before(end); time.Sleep(50 * time.Millisecond) {
		if sizes = nucleustest.Sizes(t, (*nucleus.Nucleus)(store))[0]; sizes.Segments == segments && sizes.Blocks <= blocks {
			return
		}
	}
	t.Fatalf("the file stays in %d segments and %d blocks", sizes.Segments, sizes.Blocks)
}

func TestFoldsBesideWritersAndReaders(t *testing.T) {
	store := must(adabas.Open(t.TempDir(), adabas.NoSync()))
	defer func() { check(t, store.Close()) }()
	must(runSQL(store, "CREATE TABLE t (id INTEGER PRIMARY KEY, v INTEGER); INSERT INTO t SELECT i, 0 FROM generate_series(1, 8191) g(i)"))
	var group sync.WaitGroup
	for writer := range 2 {
		group.Go(func() {
			for round := range scaled(20, 60, 2000) {
				first := writer*4000 + round*397%3800
				// Each transaction keeps the sum at zero, and the count as it is.
				must(runSQL(store, fmt.Sprintf("BEGIN; UPDATE t SET v = v + 1 WHERE id BETWEEN %d + 1 AND %[1]d + 50; "+
					"UPDATE t SET v = v - 1 WHERE id BETWEEN %[1]d + 101 AND %[1]d + 150; COMMIT", first)))
				if got := must(runSQL(store, "SELECT SUM(v) + COUNT(v) FROM t WHERE v > -99999")); got != "8191" {
					t.Errorf("round %d of writer %d sees %s", round, writer, got)
				}
			}
		})
	}
	group.Wait()
	awaitFolds(t, store, 2, 32)
	digest(t, store)
	must(runSQL(store, "DELETE FROM t"))
	for end := time.Now().Add(2 * time.Minute); nucleustest.Sizes(t, (*nucleus.Nucleus)(store))[0].RecordBytes > 1000; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatal("deleted records keep their room")
		}
	}
}

func TestFormat1BecomesSegments(t *testing.T) {
	store := must(adabas.Open(filepath.Join(unpack(t, "testdata/format1-killed.zip"), "plain")))
	defer func() { check(t, store.Close()) }()
	const summary = "SELECT COUNT(*), SUM(id) FROM t WHERE id < 100000"
	before := must(runSQL(store, summary))
	must(runSQL(store, "INSERT INTO t (id) SELECT i FROM generate_series(100000, 104200) g(i)"))
	awaitFolds(t, store, 1, 128)
	if after := must(runSQL(store, summary)); after != before {
		t.Errorf("%s, and before %s", after, before)
	}
	digest(t, store)
}

func TestSalvageKeepsTheOtherFieldsOfADamagedSegment(t *testing.T) {
	dir := t.TempDir()
	store := must(adabas.Open(dir))
	must(runSQL(store, "CREATE TABLE t (id INTEGER, v VARCHAR(40) NOT NULL, w VARCHAR(40)); "+
		"INSERT INTO t SELECT i, 'v' || MD5(CAST(i AS VARCHAR(9))), 'w' || MD5(CAST(-i AS VARCHAR(9))) FROM generate_series(1, 500) g(i)"))
	check(t, must(store.Files())[0].Reorder(ctx))
	must(runSQL(store, "UPDATE t SET w = 'changed' WHERE id = 7; DELETE FROM t WHERE id = 8"))
	want := must(runSQL(store, "SELECT id, w FROM t ORDER BY id"))
	sought := []byte(must(runSQL(store, "SELECT v FROM t ORDER BY v LIMIT 1 OFFSET 250"))[8:])
	check(t, store.Compact())
	check(t, store.Close())
	for _, path := range must(filepath.Glob(filepath.Join(dir, "*.sst"))) {
		if data := must(os.ReadFile(path)); bytes.Contains(data, sought) {
			data[bytes.Index(data, sought)] ^= 0xFF
			check(t, os.WriteFile(path, data, 0o600))
		}
	}
	n := nucleustest.Open(t) // which verifies the new store in the end
	salvaged := must(n.Salvage(ctx, dir, nil))
	lacking := func(loss string) bool { return strings.Contains(loss, "498 of its records lack the value of") }
	if got := must(runSQL((*adabas.Store)(n), "SELECT id, w FROM t ORDER BY id")); got != want || !slices.ContainsFunc(salvaged.Losses, lacking) {
		t.Errorf("%.80s; losses: %q", got, salvaged.Losses)
	}
}

func TestSalvageTakesTheSpareHeaderOfASegment(t *testing.T) {
	below := tablespace.NewMemory()
	dir := t.TempDir()
	store := openOn(t, below)
	must(runSQL(store, "CREATE TABLE t (id INTEGER); INSERT INTO t SELECT i * i FROM generate_series(1, 500) g(i)"))
	check(t, must(store.Files())[0].Reorder(ctx))
	var withoutHeader tablespace.Batch
	it := must(below.Snapshot()).Iterate(tablespace.Range{}, tablespace.Ascending)
	for it.Next() {
		if !bytes.HasSuffix(it.Key(), []byte("c\x00\x00\x00\x00\x00\x01")) {
			withoutHeader.Put(bytes.Clone(it.Key()), bytes.Clone(it.Value()))
		}
	}
	it.Close()
	disk := must(tablespace.Open(dir, tablespace.Options{Create: true}))
	check(t, errors.Join(disk.Apply(&withoutHeader), disk.Close()))
	n := nucleustest.Open(t)
	must(n.Salvage(ctx, dir, nil))
	if got := must(runSQL((*adabas.Store)(n), "SELECT SUM(id) FROM t")); got != "41791750" {
		t.Errorf("the sum is %s", got)
	}
}

func TestLargeValuesDoNotKeepARangeInBlocks(t *testing.T) {
	store := inMemory(t)
	file := must(store.Define(ctx, adabas.Definition{Name: "F", Table: fdt.MustParse("1,AA,0,A,LB,NU")}))
	must(runSQL(store, "INSERT INTO f (aa) SELECT REPEAT('x', CASE WHEN i < 35 THEN 1100000 ELSE 1 END) FROM generate_series(1, 100) g(i)"))
	check(t, file.Reorder(ctx))
	if sizes := nucleustest.Sizes(t, (*nucleus.Nucleus)(store))[0]; sizes.Segments != 1 || sizes.Blocks != 0 {
		t.Errorf("%d segments and %d blocks", sizes.Segments, sizes.Blocks)
	}
}

func TestSortWithLimitOnSegments(t *testing.T) {
	store := inMemory(t)
	must(runSQL(store, "CREATE TABLE t (id INTEGER, n INTEGER, code VARCHAR(5), day DATE, tag VARCHAR(3)); INSERT INTO t SELECT i, NULLIF(i * 7919 % 2003 - 1000, 5), "+
		"CAST(10000 + i * 31 % 997 AS VARCHAR(5)), CASE WHEN i % 3001 > 0 THEN DATE '2000-01-01' + i * 13 % 4001 END, SUBSTR('aa a b', 1 + i % 6, 3) FROM generate_series(1, 40000) g(i)"))
	check(t, must(store.Files())[0].Reorder(ctx))
	must(runSQL(store, "UPDATE t SET n = 5000, code = '', day = NULL WHERE id = 39000"))
	for _, key := range []string{"n", "code", "day", "tag"} {
		for _, order := range []string{"", " DESC", " NULLS FIRST", " DESC NULLS LAST"} {
			const query = "SELECT id, %[1]s FROM t ORDER BY %[2]s%[3]s, id DESC LIMIT 40"
			want := must(runSQL(store, fmt.Sprintf(query, key, "COALESCE("+key+", "+key+")", order)))
			if got := must(runSQL(store, fmt.Sprintf(query, key, key, order))); got != want {
				t.Errorf("by %s%s: %.100s; want %.100s", key, order, got, want)
			}
		}
		const query = "SELECT MIN(id), COUNT(*) FROM t GROUP BY %s ORDER BY 1"
		if must(runSQL(store, fmt.Sprintf(query, key))) != must(runSQL(store, fmt.Sprintf(query, key+", id * 0"))) {
			t.Errorf("the groups by %s differ", key)
		}
	}
}
