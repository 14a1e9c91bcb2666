package scan

import (
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Walk joins each row of its input to the rows that a subtable has in the same
// record, or in the same PE occurrence. It keeps the order of its input, and
// within one input row that of the occurrences.
type Walk struct {
	Kind  exec.JoinKind // Inner, Left, Semi or Anti
	Input exec.Operator // a *Records or a *Walk
	Table *catalog.Table
	Alias string
	// Record is a column of Input. So are PE and Occurrence, which are set to
	// stay within one occurrence. A row without one has no match.
	Record, PE, Occurrence *expr.Column

	Columns   []Column  // those of Table that Condition or Result need
	Condition expr.Expr // may be nil
	Result    []*expr.Column
}

func (w *Walk) Output() []*expr.Column { return w.Result }

func (w *Walk) Describe() exec.Description {
	title := "Walk " + tableName(w.Table, w.Alias) + " inside each record"
	if w.Occurrence != nil {
		title = "Walk " + tableName(w.Table, w.Alias) + " inside each occurrence"
	}
	title += map[exec.JoinKind]string{exec.Left: " (left join)", exec.Semi: " (exists)", exec.Anti: " (not exists)"}[w.Kind]
	return exec.Description{
		Title:   title,
		Details: filterDetail(nil, w.Condition),
		Inputs:  []exec.Operator{w.Input},
		Exprs:   []expr.Expr{w.Condition},
	}
}

func (w *Walk) NewStream() exec.Stream { return w.over(w.Input.NewStream()) }

func (w *Walk) over(input exec.Stream) exec.Stream {
	inputs, own := w.Input.Output(), outputOf(w.Columns)
	layout := exec.Layout(slices.Concat(inputs, own))
	s := &walkStream{
		Walk:     w,
		input:    input.(carrier),
		expander: newExpander(w.Table),
		columns:  newColumnReader(w.Table, w.Columns),
		pairs:    types.NewBatch(exec.Types(slices.Concat(inputs, own))),
		width:    len(inputs),
	}
	for i, c := range []*expr.Column{w.Record, w.PE, w.Occurrence} {
		if c != nil {
			s.place[i] = slices.Index(layout, c.ID)
		}
	}
	if w.Condition != nil {
		s.condition = expr.Compile(w.Condition, layout)
		for _, id := range expr.Columns(w.Condition) {
			if i := slices.Index(layout[:s.width], id); i >= 0 {
				s.tested = append(s.tested, i)
			}
		}
	}
	s.joined = types.NewBatch(exec.Types(w.Result))
	for _, c := range w.Result {
		s.results = append(s.results, slices.Index(layout, c.ID))
	}
	s.out.Cols = slices.Clone(s.joined.Cols)
	return s
}

// carrier is a stream whose hidden columns are places in a batch of records.
type carrier interface {
	exec.Stream
	// records returns the batch for the rows that Next gave last.
	records() *nucleus.Batch
}

type walkStream struct {
	*Walk
	run       *exec.Run
	input     carrier
	expander  *expander
	columns   *columnReader
	condition *expr.Evaluator

	// pairs has the input's columns, of which only the tested ones are filled,
	// and then the table's. place, tested and results are positions in it.
	pairs           *types.Batch
	width           int
	place           [3]int
	tested, results []int

	batch      *types.Batch // of the input
	next       int          // its first row not yet walked
	mark       int          // of the batch of records, when that input came
	stride     int          // the input rows to walk at a time
	from       rows
	found      *rows
	parents    []int32 // the input row of each found row
	left, mine []int32 // the input row and the found row of each result
	joined     *types.Batch
	out        types.Batch
}

func (s *walkStream) Open(run *exec.Run) error {
	s.run, s.batch, s.stride = run, nil, firstBatch
	return s.input.Open(run)
}

func (s *walkStream) Close() {
	s.run, s.batch = nil, nil
	s.input.Close()
}

func (s *walkStream) records() *nucleus.Batch { return s.input.records() }

func (s *walkStream) Split() *exec.Parts { return exec.SplitThrough(s.input, s.over, s.Condition) }

func (s *walkStream) Next() (*types.Batch, error) {
	for {
		if s.batch == nil || s.next == s.batch.Len {
			batch, err := s.input.Next()
			if batch == nil {
				return nil, err
			}
			s.batch, s.next, s.mark = batch, 0, s.records().Mark()
		}
		first := s.next
		if err := s.expand(); err != nil {
			return nil, err
		}
		matches, err := s.match()
		if err != nil {
			return nil, err
		}
		if left, mine := s.pair(first, matches); len(left) > 0 {
			return s.assemble(left, mine), nil
		}
	}
}

// expand finds the rows inside the next input rows. It takes as many of those
// as would have filled a batch the last time.
func (s *walkStream) expand() (err error) {
	first := s.next
	s.next = min(first+s.stride, s.batch.Len)
	s.take(first, s.next)
	s.records().Forget(s.mark)
	if s.found, err = s.expander.expand(s.records(), &s.from); err != nil {
		return err
	}
	s.parents = resized(s.parents, s.found.len())
	for i, parent := range s.found.parents {
		s.parents[i] = parent + int32(first)
	}
	s.stride = max(min((s.next-first)*types.BatchSize/max(len(s.parents), 1), 4*s.stride, types.BatchSize), 1)
	return nil
}

// take makes some input rows the ones to expand.
func (s *walkStream) take(first, end int) {
	from, cols := &s.from, s.batch.Cols
	from.parents, from.gathered = nil, from.gathered[:0]
	from.holders = resized(from.holders, end-first)
	convert(from.holders, cols[s.place[0]].Ints[first:end])
	if s.Occurrence == nil {
		return
	}
	from.pe, from.occurrences = resized(from.pe, end-first), resized(from.occurrences, end-first)
	convert(from.pe, cols[s.place[1]].Ints[first:end])
	occurrences := cols[s.place[2]]
	convert(from.occurrences, occurrences.Ints[first:end])
	for i := first; i < end && occurrences.MayHaveNulls(); i++ {
		if occurrences.IsNull(i) {
			from.holders[i-first], from.occurrences[i-first] = nucleus.Nowhere, nucleus.Nowhere
		}
	}
}

// match decodes the found rows and returns those that meet the condition.
func (s *walkStream) match() ([]int32, error) {
	if err := s.run.Err(); err != nil {
		return nil, err
	}
	s.pairs.Len = len(s.parents)
	if err := s.columns.read(s.run.Env, s.pairs.Cols[s.width:], s.records(), s.found); err != nil {
		return nil, err
	}
	if s.condition == nil || s.pairs.Len == 0 {
		return expr.AllRows(s.pairs.Len), nil
	}
	for _, i := range s.tested {
		s.pairs.Cols[i].Reset()
		s.pairs.Cols[i].Gather(s.batch.Cols[i], s.parents)
	}
	return s.condition.Filter(s.run.Env, s.pairs)
}

// pair returns the input row and the found row (or -1) of each result, for the
// input rows from first up to the next one to walk.
func (s *walkStream) pair(first int, matches []int32) (left, mine []int32) {
	if s.Kind == exec.Inner && len(matches) == len(s.parents) {
		return s.parents, matches
	}
	s.left, s.mine = s.left[:0], s.mine[:0]
	for parent := int32(first); parent < int32(s.next); parent++ {
		matched := false
		for ; len(matches) > 0 && s.parents[matches[0]] == parent; matches = matches[1:] {
			if s.Kind == exec.Inner || s.Kind == exec.Left || s.Kind == exec.Semi && !matched {
				s.left, s.mine = append(s.left, parent), append(s.mine, matches[0])
			}
			matched = true
		}
		if !matched && (s.Kind == exec.Left || s.Kind == exec.Anti) {
			s.left, s.mine = append(s.left, parent), append(s.mine, -1)
		}
	}
	return s.left, s.mine
}

func (s *walkStream) assemble(left, mine []int32) *types.Batch {
	everyRow := s.Kind == exec.Inner && len(mine) == s.pairs.Len
	s.joined.Reset()
	for i, at := range s.results {
		s.out.Cols[i] = s.joined.Cols[i]
		switch {
		case at < s.width:
			s.out.Cols[i].Gather(s.batch.Cols[at], left)
		case everyRow:
			s.out.Cols[i] = s.pairs.Cols[at]
		default:
			s.out.Cols[i].Gather(s.pairs.Cols[at], mine)
		}
	}
	s.out.Len = len(left)
	return &s.out
}
