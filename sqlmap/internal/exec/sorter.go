package exec

import (
	"bytes"
	"cmp"
	"container/heap"
	"encoding/binary"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// sorter is a stable sort in bounded memory. It compares rows by byte keys, and
// when memory is short writes a sorted run to disk, with the keys in a last column.
type sorter struct {
	orders []types.Order
	memory reservation
	// bound is how many of the first rows will be read; later ones may be dropped.
	bound     int64
	cutoff    []byte        // if not nil, bound rows with keys up to this one have come
	cutoffRow []types.Value // the last of those
	trims     int           // how often the cutoff has moved
	// inTurn tells that its inputs are successive parts of one, so that the cutoff outlasts each.
	inTurn bool

	rows    *types.Batch
	keys    []byte
	entries []sortEntry
	runs    []*spillFile

	merge  *merger // once the input has ended, if there are runs
	served int     // otherwise, the entries passed on
	picked []int32
	out    *types.Batch
}

type sortEntry struct {
	prefix    uint64 // the first bytes of the key, which decide most comparisons
	start     int
	size, row int32
}

const (
	sortEntrySize = 24
	// maxRuns is the number of files at which they are merged into one.
	maxRuns = 64
)

func newSorter(columns []types.Type, orders []types.Order) *sorter {
	return &sorter{orders: orders, bound: noLimit, rows: types.NewBatch(columns), out: types.NewBatch(columns)}
}

func (s *sorter) open(run *Run) { s.memory.run = run }

func (s *sorter) key(e sortEntry) []byte { return s.keys[e.start : e.start+int(e.size)] }

// add takes the rows of b, with a key vector for each of the sorter's orders.
func (s *sorter) add(b *types.Batch, keys []*types.Vector) error {
	s.picked = s.picked[:0]
	before := len(s.keys)
	for row := range b.Len {
		if s.cutoff != nil && keys[0].StartsPast(row, s.orders[0], s.cutoff) {
			continue
		}
		start := len(s.keys)
		if !s.appendKey(keys, row) {
			s.keys = s.keys[:start]
			continue
		}
		if len(s.keys)-before > maxBatchBytes {
			return errLongRows
		}
		var prefix [8]byte
		copy(prefix[:], s.keys[start:])
		s.entries = append(s.entries, sortEntry{
			prefix: binary.BigEndian.Uint64(prefix[:]), start: start, size: int32(len(s.keys) - start), row: int32(len(s.entries)),
		})
		s.picked = append(s.picked, int32(row))
	}
	if len(s.picked) == 0 {
		return nil
	}
	s.rows.Gather(b, s.picked)
	s.memory.grow(len(s.keys) - before + len(s.picked)*(sortEntrySize+b.Size()/b.Len))
	if int64(len(s.entries)/2) > s.bound {
		s.trim()
	}
	if len(s.entries) >= types.BatchSize && s.memory.exceeded() {
		return s.spill()
	}
	return nil
}

// appendKey adds a row's key, and reports false as soon as it proves past the cutoff.
func (s *sorter) appendKey(keys []*types.Vector, row int) bool {
	start := len(s.keys)
	for i, order := range s.orders {
		s.keys = keys[i].AppendKey(s.keys, row, order)
		if s.cutoff != nil && bytes.Compare(s.keys[start:], s.cutoff) >= 0 {
			return false
		}
	}
	return true
}

// sort leaves any order once the run is cancelled, which Next then reports.
func (s *sorter) sort() {
	const betweenPolls = 1 << 16
	compared, cancelled := 0, false
	slices.SortFunc(s.entries, func(a, b sortEntry) int {
		compared++
		if compared%betweenPolls == 0 {
			cancelled = s.memory.run.Err() != nil
		}
		if cancelled {
			return 0
		}
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		if c := bytes.Compare(s.key(a), s.key(b)); c != 0 {
			return c
		}
		return cmp.Compare(a.row, b.row)
	})
	s.entries = s.entries[:min(int64(len(s.entries)), s.bound)]
}

// trim drops all but the first bound rows.
func (s *sorter) trim() {
	s.sort()
	s.fill(s.entries)
	s.rows, s.out = s.out, s.rows
	var keys []byte
	for i, e := range s.entries {
		s.entries[i].start, s.entries[i].row = len(keys), int32(i)
		keys = append(keys, s.key(e)...)
	}
	s.keys = keys
	s.cutoff = append(s.cutoff[:0], s.key(s.entries[len(s.entries)-1])...)
	s.cutoffRow = s.rows.Row(s.cutoffRow[:0], len(s.entries)-1)
	s.trims++
	s.memory.release()
	s.memory.grow(len(keys) + len(s.entries)*sortEntrySize + s.rows.Size())
}

// fill puts the rows of entries in s.out.
func (s *sorter) fill(entries []sortEntry) {
	s.picked = s.picked[:0]
	for _, e := range entries {
		s.picked = append(s.picked, e.row)
	}
	s.out.Reset()
	s.out.Gather(s.rows, s.picked)
}

func (s *sorter) runTypes() []types.Type { return append(s.rows.Types(), types.BinaryType(0)) }

func (s *sorter) spill() error {
	s.sort()
	file := newSpillFile(s.memory.run, s.runTypes())
	s.runs = append(s.runs, file)
	keys := types.NewVector(types.BinaryType(0))
	for entries := range slices.Chunk(s.entries, types.BatchSize) {
		s.fill(entries)
		keys.Reset()
		for _, e := range entries {
			keys.AppendBytes(s.key(e))
		}
		if err := file.write(&types.Batch{Cols: append(slices.Clip(s.out.Cols), keys), Len: s.out.Len}); err != nil {
			return err
		}
	}
	s.memory.release()
	s.forget(false)
	if len(s.runs) < maxRuns {
		return nil
	}
	runs, all := s.runs, newSpillFile(s.memory.run, s.runTypes())
	s.runs = []*spillFile{all}
	defer closeFiles(runs)
	merge, err := newMerger(runs, s.runTypes())
	if err != nil {
		return err
	}
	return drain(merge, all.write)
}

func (s *sorter) forget(large bool) {
	s.rows = emptied(s.rows, large)
	s.keys, s.entries = s.keys[:0], s.entries[:0]
	if large {
		s.keys, s.entries, s.out = nil, nil, emptied(s.out, true)
	}
}

// finish ends the input.
func (s *sorter) finish() (err error) {
	if len(s.runs) == 0 {
		s.sort()
		return nil
	}
	if err := s.spill(); err != nil {
		return err
	}
	s.forget(true)
	s.merge, err = newMerger(s.runs, s.runTypes())
	return err
}

// Next returns the rows in order, after finish.
func (s *sorter) Next() (*types.Batch, error) {
	if s.merge != nil {
		b, err := s.merge.Next()
		if b == nil || err != nil {
			return nil, err
		}
		return &types.Batch{Cols: b.Cols[:len(b.Cols)-1], Len: b.Len}, nil
	}
	if s.served == len(s.entries) {
		return nil, nil
	}
	s.fill(s.entries[s.served:min(s.served+types.BatchSize, len(s.entries))])
	s.served += s.out.Len
	return s.out, s.memory.run.Err()
}

func (s *sorter) close() {
	closeFiles(s.runs)
	s.forget(s.memory.release() || len(s.runs) > 0)
	s.runs, s.merge, s.served = nil, nil, 0
	if !s.inTurn {
		s.cutoff = nil
	}
}

func closeFiles(files []*spillFile) {
	for _, file := range files {
		file.close()
	}
}

// merger merges sorted runs; of equal keys, that of the earlier run comes first.
type merger struct {
	heads runHeap
	out   *types.Batch
}

type runHead struct {
	file  *spillFile
	order int
	batch *types.Batch
	row   int
}

func (h *runHead) key() string { return h.batch.Cols[len(h.batch.Cols)-1].Strings[h.row] }

func newMerger(runs []*spillFile, columns []types.Type) (*merger, error) {
	m := &merger{out: types.NewBatch(columns)}
	for i, file := range runs {
		b, err := file.Next()
		if err != nil {
			return nil, err
		}
		if b != nil {
			m.heads = append(m.heads, &runHead{file: file, order: i, batch: b})
		}
	}
	heap.Init(&m.heads)
	return m, nil
}

func (m *merger) Next() (_ *types.Batch, err error) {
	if len(m.heads) == 0 {
		return nil, nil
	}
	m.out.Reset()
	for len(m.heads) > 0 && m.out.Len < types.BatchSize {
		head := m.heads[0]
		m.out.AppendRow(head.batch, head.row)
		head.row++
		if head.row == head.batch.Len {
			head.row = 0
			if head.batch, err = head.file.Next(); err != nil {
				return nil, err
			}
		}
		if head.batch == nil {
			heap.Pop(&m.heads)
		} else {
			heap.Fix(&m.heads, 0)
		}
	}
	return m.out, nil
}

type runHeap []*runHead

func (h runHeap) Len() int      { return len(h) }
func (h runHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *runHeap) Push(x any)   { *h = append(*h, x.(*runHead)) }

func (h runHeap) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(h[i].key(), h[j].key()), h[i].order-h[j].order) < 0
}

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
