package descriptors

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// rig is a list in a store, beside a map that holds the same postings.
type rig struct {
	*testing.T
	List
	store tablespace.Store
	model map[posting]bool
}

type posting struct {
	key        string
	occurrence int
	isn        isn.ISN
}

func (p posting) change(remove bool) Change {
	return Change{Entry{[]byte(p.key), p.occurrence}, p.isn, remove}
}

func newRig(t *testing.T, periodic bool, options fdt.Options) *rig {
	definitions := []fdt.Field{stored(1, "AA", 200, fdt.Alpha, fdt.DE|options)}
	if periodic {
		definitions = []fdt.Field{stored(1, "PE", 0, "", fdt.PE), stored(2, "AA", 200, fdt.Alpha, fdt.DE|options)}
	}
	_, d := define(t, definitions...)
	return &rig{t, List{d, 1}, tablespace.NewMemory(), map[posting]bool{}}
}

func textKey(text string) string { return string(appendTextKey(nil, []byte(text))) }

func (r *rig) snapshot() tablespace.Snapshot {
	snapshot, err := r.store.Snapshot()
	must(r, err)
	return snapshot
}

func (r *rig) apply(changes []Change) *tablespace.Batch {
	slices.SortStableFunc(changes, Change.Compare)
	for _, c := range changes {
		if p := (posting{string(c.Key), c.Occurrence, c.ISN}); c.Remove {
			delete(r.model, p)
		} else {
			r.model[p] = true
		}
	}
	batch := new(tablespace.Batch)
	must(r, r.Apply(r.snapshot(), changes, batch))
	must(r, r.store.Apply(batch))
	return batch
}

// build replaces the list by one that also has the postings.
func (r *rig) build(postings []posting, options BuildOptions) error {
	options.Base, options.BaseReader, options.TempDir = r.Generation, r.snapshot(), r.TempDir()
	r.Generation++
	b := NewBuilder(r.List, options)
	for _, p := range postings {
		must(r, b.Add(p.isn, p.change(false).Entry))
		r.model[p] = true
	}
	err := b.Finish(r.Context(), r.store)
	must(r, b.Close())
	if left, _ := os.ReadDir(options.TempDir); len(left) > 0 {
		r.Errorf("the builder left %v behind", left)
	}
	return err
}

// check compares every way of reading a range with the model.
func (r *rig) check(keys Range, occurrence int, tolerance float64) {
	byKey, all, entries := map[string][]isn.ISN{}, isn.NewSet(), 0
	for p := range r.model {
		if keys.Contains([]byte(p.key)) {
			entries++
			isns := byKey[p.key]
			if occurrence == 0 || p.occurrence == occurrence {
				isns = append(isns, p.isn)
				all.Add(p.isn)
			}
			byKey[p.key] = isns
		}
	}
	snapshot := r.snapshot()
	if found, err := r.Search(snapshot, []Range{keys}, occurrence); err != nil || !found.Equal(all) {
		r.Fatalf("Search(%q, %d) = %v, %v; want %v", keys, occurrence, found, err, all)
	}
	for _, among := range []*isn.Set{isn.NewSet(), isn.NewSet(1, 600, isn.Max), isn.NewSet(all.Min(), all.Max(), all.After(1<<16)), everyNth(all, 37), everyNth(all, 211)} {
		among.Remove(0)
		want := isn.Intersection(all, among)
		if found, err := r.SearchAmong(snapshot, among, []Range{keys}, occurrence); err != nil || !found.Equal(want) {
			r.Fatalf("SearchAmong(%v, %q, %d) = %v, %v; want %v", among, keys, occurrence, found, err, want)
		}
	}
	near := func(got, want int) bool { return float64(max(got-want, want-got)) <= tolerance*float64(want+5) }
	if size, err := r.Estimate(snapshot, keys); err != nil || !near(size.Entries, entries) || !near(size.Values, len(byKey)) {
		r.Fatalf("Estimate(%q) = %v, %v; want %d and %d", keys, size, err, entries, len(byKey))
	}
	order := slices.Sorted(maps.Keys(byKey))
	for _, direction := range []tablespace.Direction{tablespace.Ascending, tablespace.Descending} {
		c := r.Cursor(snapshot, keys, direction)
		for _, key := range order {
			if !c.Next() || string(c.Key()) != key {
				r.Fatalf("in %q, descending %v: at %q, %v; want %q", keys, direction, c.Key(), c.Err(), key)
			}
			want := sortedSet(slices.Clone(byKey[key]))
			count, err1 := c.Count(occurrence)
			set, err2 := c.Set(occurrence)
			listed, err3 := c.AppendISNs(nil, occurrence)
			looked, err4 := r.Lookup(nil, snapshot, c.Key(), occurrence)
			must(r, errors.Join(err1, err2, err3, err4))
			if count != len(want) || !slices.Equal(set.AppendTo(nil), want) || !slices.Equal(listed, want) || !slices.Equal(looked, want) {
				r.Fatalf("key %q: count %d, set %v, listed %v, looked up %v; want %v", key, count, set, listed, looked, want)
			}
			if occurrence != 0 && slices.Contains(c.AppendOccurrences(nil), occurrence) != (count > 0) {
				r.Fatalf("key %q: occurrences %v, count %d in %d", key, c.AppendOccurrences(nil), count, occurrence)
			}
		}
		if first, again := c.Next(), c.Next(); first || again || c.Err() != nil {
			r.Fatalf("in %q: %q, %v after the end", keys, c.Key(), c.Err())
		}
		slices.Reverse(order)
	}
}

func everyNth(set *isn.Set, n int) *isn.Set {
	some := new(isn.Set)
	for isns := range slices.Chunk(set.AppendTo(nil), n) {
		some.Add(isns[len(isns)-1])
	}
	return some
}

func (r *rig) pages() (count int) {
	it := r.snapshot().Iterate(tablespace.PrefixRange(r.Generation.Prefix()), tablespace.Ascending)
	defer it.Close()
	for it.Next() {
		count++
	}
	return count
}

func TestListAgreesWithAMap(t *testing.T) {
	defer func(size int) { pageSize = size }(pageSize)
	defer func(count int) { gatheredISNs = count }(gatheredISNs)
	for seed := range uint64(64) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			gatheredISNs = []int{8, 1 << 20}[seed/8%2]
			pageSize = []int{64, 200, 600, 2048}[seed/2%4]
			exerciseList(newRig(t, seed%2 == 1, 0), rand.New(rand.NewPCG(seed, 4)))
		})
	}
}

func exerciseList(r *rig, random *rand.Rand) {
	occurrence := func() int {
		if !r.Descriptor.Periodic() {
			return 0
		}
		return pick(random, 1, 1, 1, 2, fdt.MaxOccurrences)
	}
	key := func() string {
		rare := fmt.Sprint(random.IntN(3000), strings.Repeat("x", pick(random, 0, 0, 0, 9, 150)))
		return textKey(pick(random, "5", "5", "", fmt.Sprint("name of some length ", random.IntN(20)), rare, rare))
	}
	some := func(n int) (postings []posting) {
		for range n {
			base := pick[isn.ISN](random, 1, 1, 1<<16-300, 5<<16, isn.Max-599)
			postings = append(postings, posting{key(), occurrence(), base + isn.ISN(random.IntN(600))})
		}
		return postings
	}
	var known []posting
	for round := range 24 {
		added, tolerance := some(pick(random, 1, 5, 50, 3000)), 0.35
		known = append(known, added...)
		if round%8 == 3 {
			must(r, r.build(added, BuildOptions{Memory: pick(random, 4<<10, 1<<20)}))
			tolerance = 0
		} else {
			var changes []Change
			for _, p := range added {
				changes = append(changes, p.change(false))
			}
			doomed, share := key(), pick(random, 0, 0, 2, 90)
			for _, p := range known {
				if p.key == doomed && round%4 == 0 || random.IntN(100) < share {
					changes = append(changes, p.change(true))
				}
			}
			r.apply(changes)
		}
		r.check(Range{}, 0, tolerance)
		r.check(Range{Start: []byte(key()), End: []byte(key())}, occurrence(), tolerance)
		r.check(tablespace.PrefixRange([]byte(key())), occurrence(), tolerance)
	}
	var changes []Change
	for p := range r.model {
		changes = append(changes, p.change(true))
	}
	r.apply(changes)
	r.check(Range{}, 0, 0)
	if n := r.pages(); n > 1 {
		r.Errorf("an emptied list keeps %d pages", n)
	}
}

func TestGrowthOneByOne(t *testing.T) {
	r, random := newRig(t, false, 0), rand.New(rand.NewPCG(5, 5))
	for n := range isn.ISN(5000) {
		r.apply([]Change{posting{textKey(fmt.Sprint(random.IntN(1e8))), 0, n + 1}.change(false)})
	}
	r.check(Range{}, 0, 0.2)
	if size, _ := r.store.Size(); int(size) < r.pages()*pageSize/2 {
		t.Errorf("%d pages hold only %d bytes", r.pages(), size)
	}
}

func TestCostDoesNotGrowWithTheList(t *testing.T) {
	for name, key := range map[string]func(isn.ISN) string{
		"coarse": func(n isn.ISN) string { return textKey(fmt.Sprint(n * n % 7)) },
		"unique": func(n isn.ISN) string { return textKey(fmt.Sprint(n * 7919)) },
	} {
		r := newRig(t, false, 0)
		b := NewBuilder(r.List, BuildOptions{Memory: 1 << 20, TempDir: t.TempDir()})
		for n := isn.ISN(1); n <= 300_000; n++ {
			must(t, b.Add(n, Entry{Key: []byte(key(n))}))
		}
		must(t, errors.Join(b.Finish(t.Context(), r.store), b.Close()))
		if batch := r.apply([]Change{posting{key(1), 0, 100_000}.change(false)}); batch.Size() > 16<<10 {
			t.Errorf("%s: one change writes %d bytes", name, batch.Size())
		}
		found, err := r.Search(r.snapshot(), []Range{{}}, 0)
		if must(t, err); found.Len() != 300_000 {
			t.Errorf("%s: %d records", name, found.Len())
		}
	}
}

func TestBuilderReportsDuplicates(t *testing.T) {
	a, b := textKey("a"), textKey("b")
	for _, c := range []struct {
		periodic bool
		options  fdt.Options
		postings []posting
		want     string
	}{
		{false, fdt.UQ, []posting{{a, 0, 9}, {b, 0, 2}, {a, 0, 4}, {b, 0, 2}, {a, 0, 5}}, "a@0:4,5 a@0:4,9 "},
		{true, fdt.UQ, []posting{{a, 1, 1}, {a, 2, 2}, {b, 2, 3}, {b, 2, 4}}, "b@2:3,4 "},
		{true, fdt.UQ | fdt.XI, []posting{{a, 1, 1}, {a, 2, 1}, {b, 2, 3}, {b, 1, 4}}, "b@0:3,4 "},
	} {
		r, got := newRig(t, c.periodic, c.options), ""
		must(t, r.build(c.postings[:1], BuildOptions{}))
		must(t, r.build(c.postings[1:], BuildOptions{Memory: 1, OnDuplicate: func(e *DuplicateError) error {
			got += fmt.Sprintf("%c@%d:%d,%d ", e.Key[0], e.Occurrence, e.First, e.Second)
			return nil
		}}))
		if got != c.want {
			t.Errorf("%v: duplicates %s, want %s", c.options, got, c.want)
		}
		var duplicate *DuplicateError
		if err := r.build(nil, BuildOptions{}); !errors.As(err, &duplicate) || !strings.Contains(err.Error(), "descriptor AA") {
			t.Errorf("%v without OnDuplicate: %v", c.options, err)
		}
	}
}

func TestListErrors(t *testing.T) {
	r := newRig(t, false, 0)
	var postings []posting
	for n := range isn.ISN(2000) {
		postings = append(postings, posting{textKey(fmt.Sprint(n)), 0, n + 1})
	}
	must(t, r.build(postings, BuildOptions{}))
	var batch tablespace.Batch
	if r.Apply(r.snapshot(), []Change{postings[1].change(true), postings[0].change(true)}, &batch) == nil {
		t.Error("unsorted changes were accepted")
	}
	batch.Delete(r.Generation.AppendPageKey(nil, rootPage+2))
	must(t, r.store.Apply(&batch))
	if _, err := r.Search(r.snapshot(), []Range{{}}, 0); !errors.Is(err, tablespace.ErrCorrupt) {
		t.Errorf("Search with a page missing: %v", err)
	}
	if err := r.build(nil, BuildOptions{}); !errors.Is(err, tablespace.ErrCorrupt) {
		t.Errorf("building on a list with a page missing: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := NewBuilder(List{r.Descriptor, 99}, BuildOptions{}).Finish(ctx, r.store); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled build: %v", err)
	}
}

func TestLeafBytes(t *testing.T) {
	r := newRig(t, true, 0)
	must(t, r.build([]posting{{textKey("ab"), 1, 7}, {textKey("ac"), 2, 5}, {textKey("ac"), 2, 300}}, BuildOptions{}))
	got, err := r.snapshot().Get(r.Generation.AppendPageKey(nil, rootPage))
	want, _ := hex.DecodeString("00" + "000900" + "616203000100000007" + "010803" + "6303000200000005" + "02a702" + "00000001" + "0002")
	if err != nil || !bytes.Equal(got, want) {
		t.Errorf("leaf %x, %v; want %x", got, err, want)
	}
}

func TestDuplicatesOfACommonValueAllNameTheFirst(t *testing.T) {
	defer func(count int) { gatheredISNs = count }(gatheredISNs)
	gatheredISNs = 4
	var postings []posting
	for n := range isn.ISN(20) {
		postings = append(postings, posting{textKey("same"), 0, 7 + n<<15})
	}
	seconds := 0
	must(t, newRig(t, false, fdt.UQ).build(postings, BuildOptions{OnDuplicate: func(e *DuplicateError) error {
		seconds++
		if e.First != 7 || e.Second != postings[seconds].isn {
			t.Errorf("duplicate %d is of the ISNs %d and %d", seconds, e.First, e.Second)
		}
		return nil
	}}))
	if seconds != len(postings)-1 {
		t.Errorf("%d duplicates were reported, want %d", seconds, len(postings)-1)
	}
}
