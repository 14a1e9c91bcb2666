package exec

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (o *Sort) Output() []*expr.Column { return o.Input.Output() }

func (o *Sort) Describe() Description {
	return Description{Title: "Sort " + expr.JoinKeys(o.Keys), Inputs: []Operator{o.Input}, Exprs: mapped(o.Keys, keyExpr)}
}

func (o *Sort) NewStream() Stream { return o.over(o.Input.NewStream()) }

func (o *Sort) over(input Stream) *sortStream {
	columns := o.Input.Output()
	exprs := mapped(o.Keys, keyExpr)
	return &sortStream{
		op: o, input: gatherStream{input: input}, shareable: Shareable(exprs...),
		keys: compile(exprs, columns), sorter: newSorter(Types(columns), mapped(o.Keys, keyOrder)),
	}
}

func (o *TopN) Output() []*expr.Column { return o.Input.Output() }

func (o *TopN) Describe() Description {
	return Description{
		Title:  "Top " + describeLimit(o.Count, o.Offset) + " by " + expr.JoinKeys(o.Keys),
		Inputs: []Operator{o.Input}, Exprs: append(mapped(o.Keys, keyExpr), o.Count, o.Offset),
	}
}

func (o *TopN) NewStream() Stream {
	sorted := (&Sort{Input: o.Input, Keys: o.Keys}).over(o.Input.NewStream())
	return &limitStream{
		count: o.Count, offset: o.Offset, input: sorted, bound: &sorted.sorter.bound, out: types.NewBatch(Types(o.Output())),
	}
}

type sortStream struct {
	op        *Sort
	input     gatherStream
	shareable bool
	keys      evaluators
	sorter    *sorter
}

func (s *sortStream) Open(run *Run) error {
	s.sorter.open(run)
	defer s.input.Close()
	if err := s.input.input.Open(run); err != nil {
		return err
	}
	parts := split(run, s.input.input)
	if bound := s.sorter.bound; bound <= types.BatchSize && s.shareable {
		// Only the first rows of a part can be among the first of all.
		parts = parts.through(func(part Stream) Stream {
			top := s.op.over(part)
			top.sorter.bound, top.sorter.inTurn = bound, true
			return top
		})
	}
	s.input.start(run, parts)
	bounded, _ := s.input.input.(Bounded)
	if parts != nil {
		bounded = nil
	}
	s.passBound(bounded)
	err := drain(&s.input, func(b *types.Batch) error {
		keys, err := s.keys.eval(run, b)
		if err != nil {
			return err
		}
		trims := s.sorter.trims
		err = s.sorter.add(b, keys.Cols)
		if s.sorter.trims != trims {
			s.passBound(bounded)
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.sorter.finish()
}

// Bounded is an open stream that may leave out the rows which a consumer has no use for.
type Bounded interface {
	// Bound tells that, until the stream is closed, no row is needed in which a
	// column comes after a value that is not NULL.
	Bound(column expr.ColumnID, order types.Order, last types.Value)
}

// passBound tells the input the first key of the last row that the sorter would keep.
func (s *sortStream) passBound(input Bounded) {
	if input == nil || s.sorter.cutoff == nil {
		return
	}
	column, plain := s.op.Keys[0].Expr.(*expr.Column)
	if !plain {
		return
	}
	at := slices.Index(Layout(s.op.Input.Output()), column.ID)
	if at >= 0 && !s.sorter.cutoffRow[at].IsNull() {
		input.Bound(column.ID, s.op.Keys[0].Order, s.sorter.cutoffRow[at])
	}
}

func (s *sortStream) Next() (*types.Batch, error) { return s.sorter.Next() }

func (s *sortStream) Close() { s.sorter.close() }
