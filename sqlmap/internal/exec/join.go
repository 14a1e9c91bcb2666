package exec

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (k JoinKind) String() string {
	return [...]string{"join", "left join", "right join", "full join", "semi join", "anti join", "right semi join", "right anti join"}[k]
}

// pairs reports whether the join's rows have two halves.
func (k JoinKind) pairs() bool { return k < Semi }

// KeepsLeft reports whether left rows without a match are kept.
func (k JoinKind) KeepsLeft() bool { return k == Left || k == Full || k == Anti }

// marksRight reports whether some right rows are given at the end, by whether they
// have found a match.
func (k JoinKind) marksRight() bool { return k == Right || k == Full || k >= RightSemi }

func joinOutput(kind JoinKind, left, right Operator, columns []*expr.Column) []*expr.Column {
	switch {
	case columns != nil:
		return columns
	case kind.pairs():
		return slices.Concat(left.Output(), right.Output())
	case kind.marksRight():
		return right.Output()
	}
	return left.Output()
}

// noRow stands for the missing half of a joined row.
const noRow = -1

// pairing builds a batch from rows of a join's two sides.
type pairing struct {
	fromLeft, fromRight []columnCopy
	out                 *types.Batch
}

type columnCopy struct{ from, to int }

func newPairing(columns, left, right []*expr.Column) pairing {
	p := pairing{out: types.NewBatch(Types(columns))}
	for to, c := range columns {
		if from := position(left, c.ID); from >= 0 {
			p.fromLeft = append(p.fromLeft, columnCopy{from, to})
		} else {
			p.fromRight = append(p.fromRight, columnCopy{position(right, c.ID), to})
		}
	}
	return p
}

// build returns the pairs of the listed rows, valid until the next call.
func (p *pairing) build(left *types.Batch, leftRows []int32, right *types.Batch, rightRows []int32) *types.Batch {
	p.out.Reset()
	for _, c := range p.fromLeft {
		p.out.Cols[c.to].Gather(left.Cols[c.from], leftRows)
	}
	for _, c := range p.fromRight {
		p.out.Cols[c.to].Gather(right.Cols[c.from], rightRows)
	}
	p.out.Len = len(leftRows)
	return p.out
}

func (o *LookupJoin) Output() []*expr.Column { return joinOutput(o.Kind, o.Left, o.Right, o.Columns) }

func (o *LookupJoin) Describe() Description {
	return Description{Title: "Look-up " + o.Kind.String(), Inputs: []Operator{o.Left, o.Right}}
}

func (o *LookupJoin) NewStream() Stream { return o.over(o.Left.NewStream()) }

func (o *LookupJoin) over(input Stream) Stream {
	left, right := o.Left.Output(), o.Right.Output()
	return &lookupStream{
		op: o, left: input, right: o.Right.NewStream(), shareable: SelfContained(o.Right),
		outer:   mapped(o.Outer, func(id expr.ColumnID) int { return position(left, id) }),
		pairing: newPairing(o.Output(), left, right), found: types.NewBatch(Types(right)),
	}
}

type lookupStream struct {
	op          *LookupJoin
	left, right Stream
	shareable   bool
	outer       []int // the position of each outer column in the left batches
	pairing     pairing
	run         *Run

	batch            *types.Batch // of the left side
	row              int          // in batch
	reading, matched bool         // the right side is open for that row; it has given a row

	found               *types.Batch // right rows for the next output
	leftRows, rightRows []int32
}

func (s *lookupStream) Open(run *Run) error {
	s.run, s.batch, s.reading = run, nil, false
	return s.left.Open(run)
}

func (s *lookupStream) Next() (_ *types.Batch, err error) {
	s.found.Reset()
	s.leftRows, s.rightRows = s.leftRows[:0], s.rightRows[:0]
	for len(s.leftRows) == 0 {
		if s.batch == nil || s.row == s.batch.Len {
			if s.batch, err = s.left.Next(); s.batch == nil || err != nil {
				return nil, err
			}
			s.row = 0
		}
		for s.row < s.batch.Len && len(s.leftRows) < types.BatchSize {
			if err := s.step(); err != nil {
				return nil, err
			}
		}
	}
	return s.pairing.build(s.batch, s.leftRows, s.found, s.rightRows), nil
}

// step reads matches of the present left row until the output is full, and moves
// to the next row once they end.
func (s *lookupStream) step() error {
	// Set them also when resuming: whoever read the last output may have changed them.
	for i, id := range s.op.Outer {
		s.run.Env.SetOuter(id, s.batch.Cols[s.outer[i]].Value(s.row))
	}
	if !s.reading {
		s.reading, s.matched = true, false
		if err := s.right.Open(s.run); err != nil {
			return err
		}
	}
	kind := s.op.Kind
	for {
		b, err := s.right.Next()
		if err != nil {
			return err
		}
		s.matched = s.matched || b != nil
		if b == nil || !kind.pairs() {
			break
		}
		for i := range b.Len {
			s.add(int32(s.found.Len + i))
		}
		s.found.AppendBatch(b)
		if len(s.leftRows) >= types.BatchSize {
			return nil
		}
	}
	if s.matched && kind == Semi || !s.matched && kind.KeepsLeft() {
		s.add(noRow)
	}
	s.right.Close()
	s.reading = false
	s.row++
	return nil
}

func (s *lookupStream) add(rightRow int32) {
	s.leftRows, s.rightRows = append(s.leftRows, int32(s.row)), append(s.rightRows, rightRow)
}

func (s *lookupStream) Close() {
	s.right.Close()
	s.left.Close()
}

func (s *lookupStream) Split() *Parts {
	if !s.shareable {
		return nil
	}
	return SplitThrough(s.left, s.op.over)
}
