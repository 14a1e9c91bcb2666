package records

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/segment"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

const generation tablespace.Generation = 4

// file is a generation beside a map of what it should have.
type file struct {
	*testing.T
	random  *rand.Rand
	table   *fdt.Table
	store   tablespace.Store
	cache   *Cache
	builder segment.Builder
	model   map[isn.ISN]fdt.Compressed
}

func newFile(t *testing.T, seed uint64) *file {
	definition := "1,AA,4,F\n1,PA,PE\n2,PB,9,A,MU\n"
	for c := 'A'; c < 'L'; c++ {
		definition += fmt.Sprintf("1,L%c,0,A,LA,NU\n", c)
	}
	table, err := fdt.Parse(definition)
	f := &file{T: t, random: rand.New(rand.NewPCG(seed, 2)), table: table, store: tablespace.NewMemory(), cache: NewCache(nil), model: map[isn.ISN]fdt.Compressed{}}
	f.cache.limit = 200 << 10
	f.must(err)
	return f
}

func (f *file) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

// record is mostly small. Some have long fields, a long rest, or one too long for a segment.
func (f *file) record(odd int) fdt.Compressed {
	r := f.table.NewRecord()
	r.Set(f.table.Short("AA"), fdt.At{}, fdt.AppendInt(nil, f.random.Int64N(1000)))
	for pe := range f.random.IntN(3) {
		r.Set(f.table.Short("PB"), fdt.At{PE: pe + 1, MU: 1}, fmt.Append(nil, "v", f.random.IntN(50)))
	}
	if f.random.IntN(odd) == 0 {
		size := []int{1900, 3000}[f.random.IntN(2)]
		for _, field := range f.table.Slots()[2:][:[]int{1, 2, 11}[f.random.IntN(3)]] {
			r.Set(field, fdt.At{}, bytes.Repeat([]byte{byte('a' + f.random.IntN(2))}, size))
		}
	}
	return r.Compress(nil)
}

func (f *file) reader() *Reader {
	snapshot, err := f.store.Snapshot()
	f.must(err)
	f.Cleanup(snapshot.Close)
	tally, err := ReadTally(snapshot, generation.TallyKey())
	f.must(err)
	r := NewReader(snapshot, generation, tally, f.cache)
	return &r
}

func (f *file) write(work func(*Writer) error) error {
	var batch tablespace.Batch
	w, err := NewWriter(f.reader().snapshot, generation, &batch)
	f.must(err)
	if err := work(w); err != nil {
		return err
	}
	f.must(errors.Join(w.Finish(), f.store.Apply(&batch)))
	return nil
}

func (f *file) fill(first, last isn.ISN) {
	var changes []Change
	odd := []int{40, 1 << 30}[f.random.IntN(2)]
	for id := first; id <= last; id += isn.ISN(1 + f.random.IntN(3)/2) {
		f.model[id] = f.record(odd)
		changes = append(changes, Change{ISN: id, Exists: true, New: f.model[id]})
	}
	f.must(f.write(func(w *Writer) error { return w.Fill(changes, false, f.table, &f.builder) }))
}

// change stores, updates and deletes records near the ends of ranges.
func (f *file) change(count int) {
	ids := new(isn.Set)
	for range count {
		around := []isn.ISN{150, segment.Size, 2 * segment.Size, 70 * segment.Size, isn.Max - 149}[min(f.random.IntN(5), f.random.IntN(6))]
		ids.Add(around - 149 + isn.ISN(f.random.IntN(299)))
	}
	f.must(f.write(func(w *Writer) error {
		for id := range ids.All() {
			c := Change{ISN: id, Exists: f.random.IntN(4) > 0}
			c.Old, c.Existed = f.model[id]
			if delete(f.model, id); c.Exists {
				c.New = f.record(10)
				f.model[id] = c.New
			}
			f.must(w.Write(c))
		}
		return nil
	}))
}

// fold lets other changes come between the preparation of folds and their writing.
func (f *file) fold() {
	r := f.reader()
	numbers, err := r.Unsegmented(2)
	f.must(err)
	backlogs, err := r.Backlogs()
	f.must(err)
	if len(backlogs) > 0 {
		numbers = slices.Insert(numbers, 0, backlogs[f.random.IntN(len(backlogs))].Range)
	}
	var folds []*Fold
	for _, number := range numbers {
		fold, err := r.PrepareFold(number, f.table, &f.builder)
		f.must(err)
		folds = append(folds, fold)
	}
	f.change(f.random.IntN(2) * 150)
	f.must(f.write(func(w *Writer) error {
		for _, fold := range folds {
			if err := w.Fold(fold); !errors.Is(err, ErrFoldOutdated) {
				f.must(err)
			}
		}
		return nil
	}))
}

func (f *file) check(r *Reader, model map[isn.ISN]fdt.Compressed) Survey {
	ids, largeBytes := slices.Sorted(maps.Keys(model)), 0
	var b Batch
	for _, span := range [][2]isn.ISN{{1, 3 * segment.Size}, {69 * segment.Size, 71 * segment.Size}, {isn.Max - 400, isn.Max}} {
		f.must(r.Collect(&b, span[0], span[1], []int{1, 2}))
	}
	values, spans := make([]fdt.Value, len(b.Records)), make([]Span, len(b.Records))
	f.must(errors.Join(b.Values(values, f.table.Short("LA"), b.Records), b.Spans(spans, f.table.Short("PA"), b.Records)))
	if len(b.Records) != len(ids) || r.tally.Count != len(ids) {
		f.Fatalf("a batch has %d records and the tally %d; want %d", len(b.Records), r.tally.Count, len(ids))
	}
	for i, id := range ids {
		got, found, err := r.Read(id, nil)
		long, _ := model[id].Slot(2)
		occurrences := model[id].List(f.table.Short("PA"), 0)
		if err != nil || !found || !bytes.Equal(got, model[id]) || b.ISN(b.Records[i]) != id || !bytes.Equal(values[i], long) || spans[i].Count != occurrences.Len() {
			f.Fatalf("ISN %d reads otherwise: %v, %v", id, found, err)
		}
		rest, apart := got.Detach(maxInline)
		if len(rest) > maxInline && (rangeOf(id) >= r.tally.Segmented || r.amendments.formOf(offsetOf(id)) == inBlock) {
			largeBytes += len(rest)
		}
		for _, value := range apart {
			largeBytes += len(value.Body)
		}
	}
	survey, err := r.Survey()
	if err != nil || !survey.ISNs.Equal(isn.NewSet(ids...)) || survey.LargeValueBytes != int64(largeBytes) {
		f.Fatalf("a survey finds %d records and %d bytes apart, %v; want %d and %d", survey.ISNs.Len(), survey.LargeValueBytes, err, len(ids), largeBytes)
	}
	return survey
}

func TestChangesAndFoldsAgainstAModel(t *testing.T) {
	mixtures := 0
	for seed := range uint64(8) {
		f := newFile(t, seed)
		if seed%2 == 0 {
			f.fill(segment.Size, segment.Size+300)
			f.fill(1, 200)
		}
		for range 25 {
			earlier, model := f.reader(), maps.Clone(f.model)
			if f.random.IntN(2) == 0 {
				f.change(1 + f.random.IntN(400))
			} else {
				f.fold()
			}
			if survey := f.check(f.reader(), f.model); survey.Blocks > 0 && survey.Segments > 0 {
				mixtures++
			}
			f.check(earlier, model)
		}
	}
	if mixtures < 100 {
		t.Errorf("only %d states had both blocks and segments", mixtures)
	}
}

func TestEachMissingKeyIsDamage(t *testing.T) {
	f := newFile(t, 1)
	f.fill(1, 900)
	f.change(20)
	it := f.reader().snapshot.Iterate(tablespace.PrefixRange(generation.Prefix()), tablespace.Ascending)
	defer it.Close()
	for it.Next() {
		key, value := bytes.Clone(it.Key()), bytes.Clone(it.Value())
		if tag := key[len(generation.Prefix())]; tag == 't' || tag == 'i' || bytes.HasSuffix(key, []byte{0xFF, 0xFF}) && tag == 'c' {
			continue
		}
		var without, with tablespace.Batch
		without.Delete(key)
		with.Put(key, value)
		f.must(f.store.Apply(&without))
		f.cache = NewCache(nil)
		r, failures := f.reader(), 0
		for id, want := range f.model {
			if got, _, err := r.Read(id, nil); errors.Is(err, tablespace.ErrCorrupt) {
				failures++
			} else if !bytes.Equal(got, want) {
				t.Fatalf("without key %x, ISN %d reads otherwise: %v", key, id, err)
			}
		}
		if failures == 0 {
			t.Errorf("nothing misses key %x", key)
		}
		f.must(f.store.Apply(&with))
	}
}

func TestScanLeavesHotSegmentsInTheCache(t *testing.T) {
	f := newFile(t, 1)
	const ranges = 40
	for number := range uint32(ranges) {
		f.fill(isnAt(number, 1), isnAt(number, 2000))
	}
	_, _, err := f.reader().Read(isnAt(7, 1), nil)
	f.must(err)
	for range 3 {
		r := f.reader()
		r.Scanning = true
		for number := range uint32(ranges) {
			_, _, err := r.Read(isnAt(number, 1), nil)
			f.must(err)
		}
	}
	if hot := f.cache.byName[segmentName{generation, 7, 1}]; hot == nil || f.cache.size > f.cache.limit || len(f.cache.entries) > ranges/2 {
		t.Errorf("the cache has %d segments in %d bytes, and the hot one is %v", len(f.cache.entries), f.cache.size, hot)
	}
}

// Batches whose keys do not overlap become tables that no merge has to rewrite.
func TestTheBatchesOfALoadAscend(t *testing.T) {
	f := newFile(t, 1)
	var batch tablespace.Batch
	w, err := NewWriter(f.reader().snapshot, generation, &batch)
	f.must(err)
	var highest []byte
	for chunk := range isn.ISN(4) {
		var changes []Change
		for offset := range isn.ISN(minSegment) {
			changes = append(changes, Change{ISN: chunk<<chunkBits + 1 + offset, Exists: true, New: f.record(1 << 30)})
		}
		f.must(w.Fill(changes, true, f.table, &f.builder))
		var keys [][]byte
		for write := range batch.Writes() {
			keys = append(keys, write.Key)
		}
		slices.SortFunc(keys, bytes.Compare)
		if bytes.Compare(keys[0], highest) <= 0 {
			t.Errorf("batch %d starts at key %x, and an earlier one had %x", chunk, keys[0], highest)
		}
		highest = keys[len(keys)-1]
		batch.Reset()
	}
}
