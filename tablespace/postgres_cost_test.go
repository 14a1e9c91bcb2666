package tablespace_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/invertadb/inverta/internal/pgtest"
	"github.com/invertadb/inverta/tablespace"
)

func noise(seed, size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8)}).Read(data)
	return data
}

func segmentKey(number, item int) string {
	key := binary.BigEndian.AppendUint32(append(tablespace.Generation(1).Prefix(), 'c'), uint32(number))
	return string(binary.BigEndian.AppendUint16(key, uint16(item)))
}

func putAll(t *testing.T, store tablespace.Store, values map[string]string) {
	t.Helper()
	var batch tablespace.Batch
	for key, value := range values {
		if value == "" {
			batch.Delete([]byte(key))
		} else {
			batch.Put([]byte(key), []byte(value))
		}
	}
	if err := store.Apply(&batch); err != nil {
		t.Fatal(err)
	}
}

// The first round trip logs in. A writer then checks the format, takes the lease and
// finds the latest commit; a reader does the first and the last of these.
func postgresOpenTakesFewRoundTrips(t *testing.T, location string) {
	first := openURL(t, location, creating)
	mustPutText(t, first, "a", "1")
	if err := first.Close(); err != nil {
		t.Fatal(err)
	}
	for want, options := range map[int64]tablespace.Options{4: {}, 3: reading} {
		link := newRelay(t, location+"&lease=1h")
		snapshotOf(t, openURL(t, link.location, options))
		if got := link.requests.Load(); got != want {
			t.Errorf("opening with %+v took %d round trips, want %d", options, got, want)
		}
	}
}

// A scan reads 4 of the 12 items of each segment.
func postgresScanTakesFewRoundTrips(t *testing.T, location string) {
	const segments, items, size = 500, 12, 500
	values := map[string]string{}
	for n := range segments * items {
		values[segmentKey(n/items, n%items)] = string(noise(n, size))
	}
	putAll(t, openURL(t, location, creating), values)
	for name, segmentAt := range map[string]func(step int) int{
		"ascending":   func(step int) int { return step },
		"descending":  func(step int) int { return segments - 1 - step },
		"two workers": func(step int) int { return step/8*8 + step%2*4 + step%8/2 },
		"two halves":  func(step int) int { return step%2*segments/2 + step/2 },
	} {
		link := newRelay(t, location+"&pool_max_conns=1")
		snapshot := snapshotOf(t, openURL(t, link.location, reading))
		for step := range segments {
			for _, item := range []int{0, 1, 5, 9} {
				key := segmentKey(segmentAt(step), item)
				wantText(t, snapshot, key, values[key])
			}
		}
		if requests := link.requests.Load(); requests > 24 {
			t.Errorf("%s: %d values took %d round trips", name, 4*segments, requests)
		}
	}
}

// Some items are missing, deleted, patched, or far larger than their neighbours.
func postgresReadsAheadRightly(t *testing.T, location string) {
	const segments = 300
	writer := openURL(t, location, creating)
	first, second := map[string]string{}, map[string]string{}
	for n := range 2 * segments {
		key := segmentKey(n/2, n%2)
		if n%7 != 6 {
			first[key] = string(noise(n, 100))
		}
		switch n % 50 {
		case 21, 22:
			second[key] = ""
		case 30, 31:
			second[key] = first[key] + "more"
		case 41:
			second[key] = string(noise(n, 30<<10))
		}
	}
	putAll(t, writer, first)
	reader := openURL(t, location, reading)
	before := snapshotOf(t, reader)
	putAll(t, writer, second)
	both := maps.Clone(first)
	maps.Copy(both, second)
	var scans sync.WaitGroup
	for snapshot, want := range map[tablespace.Snapshot]map[string]string{before: first, snapshotOf(t, reader): both} {
		for range 2 {
			scans.Go(func() {
				for n := range 2*segments + 20 {
					key := segmentKey(n/2, n%2)
					if got, err := snapshot.Get([]byte(key)); string(got) != want[key] || (want[key] == "") != errors.Is(err, tablespace.ErrNotFound) {
						t.Errorf("key %x has %d bytes, %v; want %d", key, len(got), err, len(want[key]))
					}
				}
			})
		}
	}
	scans.Wait()
}

// The amendments of a segment, its item 0, are patched, and share a statement with items that never are.
func postgresReadsAheadPatches(t *testing.T, location string) {
	const segments, items = 100, 3
	writer, values := openURL(t, location, creating), map[string]string{}
	for n := range segments * items {
		values[segmentKey(n/items, n%items)] = string(noise(n, 300))
	}
	putAll(t, writer, values)
	amended := map[string]string{}
	for n := range segments {
		amended[segmentKey(n, 0)] = values[segmentKey(n, 0)] + "amended"
	}
	putAll(t, writer, amended)
	if patches := pgtest.Number(t, location, "SELECT count(*) FROM inverta_patches"); patches != segments {
		t.Fatalf("%d values were patched", patches)
	}
	maps.Copy(values, amended)
	for _, mode := range []string{"cache_statement", "exec", "simple_protocol"} { // the last two suit any pooler
		snapshot := snapshotOf(t, openURL(t, location+"&default_query_exec_mode="+mode, reading))
		for n := range segments * items {
			key := segmentKey(n/items, items-1-n%items)
			wantText(t, snapshot, key, values[key])
		}
	}
}

// Each commit changes a counter, and a few bytes of a page.
func postgresCommitsAreSpreadAndSmall(t *testing.T, location string) {
	const commits = 640
	store := openURL(t, location+"&lease=1h", creating)
	pgtest.Exec(t, location, `CREATE TABLE updates (which TEXT);
		CREATE FUNCTION note() RETURNS TRIGGER LANGUAGE plpgsql AS $$
			BEGIN INSERT INTO updates VALUES (TG_TABLE_NAME || split_part(NEW::TEXT, ',', 1)); RETURN NEW; END $$;
		CREATE TRIGGER note AFTER UPDATE ON inverta_store FOR EACH ROW EXECUTE FUNCTION note();
		CREATE TRIGGER note AFTER UPDATE ON inverta_lanes FOR EACH ROW EXECUTE FUNCTION note()`)
	page := noise(0, 4000)
	for n := range commits {
		copy(page[n*6:], noise(n, 6))
		putAll(t, store, map[string]string{"count": fmt.Sprint(n), "page": string(page)})
	}
	atMost := func(limit int64, what, query string) {
		t.Helper()
		if got := pgtest.Number(t, location, query); got > limit {
			t.Errorf("after %d commits, %s: %d", commits, what, got)
		}
	}
	atMost(commits/8, "updates of one row", "SELECT max(n) FROM (SELECT count(*) AS n FROM updates GROUP BY which) AS u")
	atMost(commits/8, "values of one key", "SELECT count(*) FROM inverta_values WHERE key = 'count'")
	for _, table := range []string{"inverta_commits", "inverta_patches"} {
		atMost(commits/8, "commits near the end of "+table, `SELECT count(DISTINCT version) FROM (
			SELECT version, spot, max(spot) OVER (ORDER BY version) AS top FROM `+table+`) AS r WHERE spot = top AND version > 64`)
	}
	atMost(1000, "bytes retained for each", fmt.Sprintf(`SELECT sum(pg_total_relation_size(oid))::BIGINT / %d
		FROM pg_class WHERE relname IN ('inverta_values', 'inverta_patches', 'inverta_commits')`, commits))

	var batch tablespace.Batch
	batch.Delete([]byte("count"))
	batch.Retire([]byte("p"))
	if err := errors.Join(store.Apply(&batch), store.Compact()); err != nil {
		t.Fatal(err)
	}
	atMost(1, "rows left of an empty store",
		"SELECT (SELECT count(*) FROM inverta_values) + (SELECT count(*) FROM inverta_patches) + (SELECT count(*) FROM inverta_commits)")
}

// The writer sees its patches only in its cache, so other processes must read them.
func postgresPatchesAgreeWithAMap(t *testing.T, location string) {
	random := rand.New(rand.NewPCG(3, 4))
	keys := strings.Fields("a b c d")
	writer, follower := openURL(t, location, creating), openURL(t, location, reading)
	uncached := openURL(t, location, tablespace.Options{ReadOnly: true, CacheSize: 1})
	model, earlier, past := map[string]string{}, map[string]string{}, snapshotOf(t, uncached)
	for round := range 300 {
		key := keys[random.IntN(len(keys))]
		value := []byte(model[key])
		switch at := random.IntN(len(value) + 1); {
		case random.IntN(60) == 0:
			value = nil
		case len(value) == 0:
			value = noise(round, 1000)
		default:
			value = slices.Insert(value, at, noise(round, 5)...)
			_, _ = readText(t, writer, key) // as a user of the store would
		}
		model[key] = string(value)
		putAll(t, writer, map[string]string{key: string(value)})
		wantText(t, past, key, earlier[key])
		switch round % 50 {
		case 20:
			if err := writer.Close(); err != nil {
				t.Fatal(err)
			}
			writer = openURL(t, location, tablespace.Options{})
		case 40:
			if err := writer.Compact(); err != nil {
				t.Fatal(err)
			}
		}
		if round%10 == 0 {
			earlier, past = maps.Clone(model), snapshotOf(t, uncached)
		}
		wantText(t, snapshotOf(t, follower), key, model[key])
		it := snapshotOf(t, uncached).Iterate(tablespace.PrefixRange([]byte(key)), round%2 == 0)
		if found := it.Next(); found != (value != nil) || found && !bytes.Equal(it.Value(), value) {
			t.Fatalf("round %d: a walk finds %v, %v", round, found, it.Err())
		}
		it.Close()
	}
}

// readText reads a key, and keeps no snapshot open.
func readText(t *testing.T, store tablespace.Store, key string) (string, error) {
	t.Helper()
	snapshot, err := store.Snapshot()
	if err != nil {
		return "", err
	}
	defer snapshot.Close()
	value, err := snapshot.Get([]byte(key))
	return string(value), err
}

func postgresMissingPatch(t *testing.T, location string) {
	writer, value := openURL(t, location, creating), noise(0, 500)
	for n := range 3 {
		value[100*n]++
		mustPutText(t, writer, "a", string(value))
	}
	pgtest.Exec(t, location, "DELETE FROM inverta_patches WHERE version = 2")
	if _, err := readText(t, openURL(t, location, reading), "a"); !errors.Is(err, tablespace.ErrCorrupt) {
		t.Errorf("a value without one of its patches: %v", err)
	}
}

func postgresAbsenceIsCached(t *testing.T, location string) {
	writer := openURL(t, location, creating)
	mustPutText(t, writer, "a", "1")
	link := newRelay(t, location)
	reader := openURL(t, link.location, reading)
	before := snapshotOf(t, reader)
	for range 100 {
		wantText(t, before, "b", "")
		wantText(t, snapshotOf(t, writer), "b", "")
	}
	if requests := link.requests.Load(); requests > 20 {
		t.Errorf("a key that does not exist took %d round trips", requests)
	}
	mustPutText(t, writer, "b", "2")
	wantText(t, snapshotOf(t, writer), "b", "2")
	wantText(t, snapshotOf(t, reader), "b", "2")
	wantText(t, before, "b", "")
}
