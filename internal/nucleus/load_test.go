package nucleus_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// loadRow is a record of a loadBench: two unique values and a note.
type loadRow struct {
	id               isn.ISN
	key, other, note string
}

type loadBench struct {
	t    *testing.T
	n    *nucleus.Nucleus
	file *nucleus.File
}

const loadFDT = "1,AA,8,A,DE,UQ,NU\n1,AB,8,A,DE,UQ,NU\n1,AC,8,A,DE,NU"

// fillerISN is the first ISN of the records that only give a file its size.
const fillerISN = 1000

func newLoadBench(t *testing.T, n *nucleus.Nucleus, number int, definition string, filler int, rows ...loadRow) loadBench {
	b := loadBench{t: t, n: n}
	err := n.Update(context.Background(), func(tx *nucleus.Tx) (err error) {
		b.file, err = tx.Define(context.Background(), nucleus.Definition{Database: 1, Number: number, Table: fdt.MustParse(definition)})
		return err
	})
	for i := range filler {
		rows = append(rows, loadRow{isn.ISN(fillerISN + i), fmt.Sprint("f", i), fmt.Sprint("f", i), ""})
	}
	if _, _, loadErr := b.load(nucleus.LoadOptions{}, false, rows...); err != nil || loadErr != nil {
		t.Fatal(err, loadErr)
	}
	return b
}

// load returns the numbers of the rejected records, if it is to reject any.
func (b loadBench) load(options nucleus.LoadOptions, rejecting bool, rows ...loadRow) (rejected []int64, replaced int, err error) {
	if rejecting {
		options.Reject = func(_ fdt.Compressed, reason *nucleus.Error) error {
			rejected = append(rejected, reason.Position.Record)
			return nil
		}
	}
	err = b.n.Update(context.Background(), func(tx *nucleus.Tx) error {
		var loader *nucleus.Loader
		count, err := tx.Load(context.Background(), b.file, options, func(l *nucleus.Loader) error {
			loader = l
			for i, row := range rows {
				record := b.file.Table.NewRecord()
				for k, text := range []string{row.key, row.other, row.note} {
					record.Set(b.file.Table.Elementary()[k], fdt.At{}, fdt.Value(text))
				}
				if err := l.Add(record.Compress(nil), row.id, nucleus.Position{Record: int64(i + 1)}); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		if replaced = loader.Replaced(); count != len(rows)-len(rejected) {
			b.t.Errorf("loaded %d of %d records, with %d rejected", count, len(rows), len(rejected))
		}
		return nil
	})
	slices.Sort(rejected)
	return rejected, replaced, err
}

// rows returns the records below the filler, and those after it.
func (b loadBench) rows() (rows []loadRow) {
	view, err := b.n.View()
	if err != nil {
		b.t.Fatal(err)
	}
	defer view.Close()
	reader, _ := view.Reader(b.file)
	for c := reader.Scan(nucleus.Scan{}); c.Next(); {
		text := func(i int) string {
			value, _ := c.Record().Value(b.file.Table.Elementary()[i], fdt.At{})
			return string(value)
		}
		if !strings.HasPrefix(text(0), "f") {
			rows = append(rows, loadRow{c.ISN(), text(0), text(1), text(2)})
		}
	}
	return rows
}

// bothWays runs a test on a file that a load builds anew, and on one that it changes in place.
func bothWays(t *testing.T, test func(t *testing.T, filler int)) {
	t.Run("anew", func(t *testing.T) { test(t, 0) })
	t.Run("in place", func(t *testing.T) { test(t, 400) })
}

func TestMergeOutcomes(t *testing.T) {
	present := []loadRow{{1, "a", "x", "old"}, {2, "b", "y", "old"}, {3, "c", "z", "old"}}
	for name, c := range map[string]struct {
		merge, byKey bool
		input, want  []loadRow
		rejected     []int64
		replaced     int
	}{
		"append refuses ISNs and values in use": {
			input:    []loadRow{{2, "d", "", ""}, {4, "a", "", ""}, {5, "e", "w", ""}, {6, "g", "w", ""}, {7, "g", "", ""}},
			rejected: []int64{1, 2, 4}, want: append(slices.Clone(present), loadRow{5, "e", "w", ""}, loadRow{7, "g", "", ""}),
		},
		"by ISN": {
			merge: true, input: []loadRow{{9, "n", "", "new"}, {2, "b", "q", "new"}, {2, "b", "r", "twice"}},
			rejected: []int64{3}, replaced: 1, want: []loadRow{present[0], {2, "b", "q", "new"}, present[2], {9, "n", "", "new"}},
		},
		"by key, which keeps the file's ISN": {
			merge: true, byKey: true, input: []loadRow{{7, "c", "z", "new"}, {1, "n", "", "other's"}, {8, "m", "", "new"}},
			rejected: []int64{2}, replaced: 1, want: []loadRow{present[0], present[1], {3, "c", "z", "new"}, {8, "m", "", "new"}},
		},
		"values swap": {
			merge: true, input: []loadRow{{1, "b", "y", "new"}, {2, "a", "x", "new"}},
			replaced: 2, want: []loadRow{{1, "b", "y", "new"}, {2, "a", "x", "new"}, present[2]},
		},
		"a value stays with its record": {
			merge: true, input: []loadRow{{8, "a", "", "new"}, {1, "a", "q", "new"}},
			rejected: []int64{1}, replaced: 1, want: []loadRow{{1, "a", "q", "new"}, present[1], present[2]},
		},
		"an original that comes back takes its value back": {
			merge: true, input: []loadRow{{8, "b", "", "new"}, {2, "a", "", "new"}, {1, "c", "", "new"}},
			rejected: []int64{1, 2, 3}, want: present,
		},
	} {
		t.Run(name, func(t *testing.T) {
			bothWays(t, func(t *testing.T, filler int) {
				b := newLoadBench(t, nucleustest.Open(t), 1, loadFDT, filler, present...)
				options := nucleus.LoadOptions{Merge: c.merge}
				if c.byKey {
					options.Key = b.file.Table.Short("AA")
				}
				if len(c.rejected) > 0 {
					if _, _, err := b.load(options, false, c.input...); err == nil || !slices.Equal(b.rows(), present) {
						t.Errorf("without rejects: error %v, and the file has %v", err, b.rows())
					}
				}
				rejected, replaced, err := b.load(options, true, c.input...)
				if err != nil || !slices.Equal(rejected, c.rejected) || replaced != c.replaced || !slices.Equal(b.rows(), c.want) {
					t.Errorf("rejected %v, replaced %d, error %v, and the file has %v", rejected, replaced, err, b.rows())
				}
			})
		})
	}
}

func TestMergeKeepsReferences(t *testing.T) {
	bothWays(t, func(t *testing.T, filler int) {
		n := nucleustest.Open(t)
		primary := newLoadBench(t, n, 1, loadFDT, filler, loadRow{1, "a", "", ""}, loadRow{2, "b", "", ""})
		foreign := newLoadBench(t, n, 2, loadFDT+"\nR1=REFINT(AC,1,AA/DX,UX)", filler, loadRow{1, "k", "", "a"})
		merge := nucleus.LoadOptions{Merge: true}
		if rejected, _, err := primary.load(merge, true, loadRow{1, "c", "", ""}, loadRow{2, "d", "", ""}); err != nil || !slices.Equal(rejected, []int64{1}) {
			t.Errorf("primary: rejected %v, error %v", rejected, err)
		}
		if rejected, _, err := foreign.load(merge, true, loadRow{1, "k", "", "b"}, loadRow{2, "l", "", "d"}); err != nil || !slices.Equal(rejected, []int64{1}) {
			t.Errorf("foreign: rejected %v, error %v", rejected, err)
		}
		if got, want := foreign.rows(), []loadRow{{1, "k", "", "a"}, {2, "l", "", "d"}}; !slices.Equal(got, want) {
			t.Errorf("the foreign file has %v", got)
		}
	})
}

func TestMergeNeedsAUniqueKey(t *testing.T) {
	b := newLoadBench(t, nucleustest.Open(t), 1, loadFDT, 0)
	if _, _, err := b.load(nucleus.LoadOptions{Merge: true, Key: b.file.Table.Short("AC")}, false); !errors.Is(err, nucleus.NotDescriptor) {
		t.Errorf("got %v", err)
	}
}

// The two ways must agree, and the file must have each accepted record and
// every other that it had. The store's verification checks the unique values.
func TestRandomMergesAgreeBothWays(t *testing.T) {
	for seed := range uint64(20) {
		random, n := rand.New(rand.NewPCG(seed, 0)), nucleustest.Open(t)
		small, large := newLoadBench(t, n, 1, loadFDT, 0), newLoadBench(t, n, 2, loadFDT, 200)
		model := make(map[isn.ISN]loadRow)
		for round := range 8 {
			var input []loadRow
			for range 8 {
				input = append(input, loadRow{isn.ISN(1 + random.IntN(12)), fmt.Sprint(random.IntN(20)), fmt.Sprint(random.IntN(20)), fmt.Sprint(round)})
			}
			options := nucleus.LoadOptions{Merge: round%4 != 3}
			rejected, _, err := small.load(options, true, input...)
			rejectedInPlace, _, errInPlace := large.load(options, true, input...)
			for i, row := range input {
				if !slices.Contains(rejected, int64(i+1)) {
					model[row.id] = row
				}
			}
			want := slices.SortedFunc(maps.Values(model), func(a, b loadRow) int { return int(a.id) - int(b.id) })
			if err != nil || errInPlace != nil || !slices.Equal(rejected, rejectedInPlace) || !slices.Equal(small.rows(), want) || !slices.Equal(large.rows(), want) {
				t.Fatalf("seed %d, round %d: rejected %v and %v; errors %v and %v\n%v\n%v\n%v", seed, round, rejected, rejectedInPlace, err, errInPlace, small.rows(), large.rows(), want)
			}
		}
	}
}

// meteredStore counts the bytes written.
type meteredStore struct {
	tablespace.Store
	written atomic.Int64
}

func (s *meteredStore) Apply(b *tablespace.Batch) error {
	s.written.Add(int64(b.Size()))
	return s.Store.Apply(b)
}

func (s *meteredStore) Stage(b *tablespace.Batch) error {
	s.written.Add(int64(b.Size()))
	return s.Store.Stage(b)
}

func TestAppendWritesOnlyWhatItAdds(t *testing.T) {
	store := &meteredStore{Store: tablespace.NewMemory()}
	n, err := nucleus.OpenStore(store)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = n.Close() }()
	b := newLoadBench(t, n, 1, loadFDT, 30_000)
	whole := store.written.Swap(0)
	options := nucleus.LoadOptions{Merge: true, Key: b.file.Table.Short("AA")}
	if _, replaced, err := b.load(options, false, loadRow{0, "new", "new", ""}, loadRow{0, "f77", "changed", ""}); err != nil || replaced != 1 {
		t.Fatal(replaced, err)
	}
	if written := store.written.Load(); written > whole/20 {
		t.Errorf("two records wrote %d bytes, and the whole file %d", written, whole)
	}
	nucleustest.Verify(t, n)
}
