package exec

import (
	"fmt"
	"iter"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (o *Values) Output() []*expr.Column { return o.Columns }

func (o *Values) Describe() Description {
	title := fmt.Sprintf("Values (%d rows)", len(o.Rows))
	if len(o.Rows) == 1 {
		title = "Values (1 row)"
	}
	return Description{Title: title, Exprs: slices.Concat(o.Rows...)}
}

func (o *Values) NewStream() Stream {
	return &valuesStream{rows: o.Rows, out: types.NewBatch(Types(o.Columns))}
}

type valuesStream struct {
	rows [][]expr.Expr
	run  *Run
	next int
	out  *types.Batch
}

func (s *valuesStream) Open(run *Run) error {
	s.run, s.next = run, 0
	return nil
}

func (s *valuesStream) Next() (*types.Batch, error) {
	if s.next == len(s.rows) {
		return nil, nil
	}
	s.out.Reset()
	for ; s.next < len(s.rows) && s.out.Len < types.BatchSize; s.next++ {
		for i, e := range s.rows[s.next] {
			value, err := expr.Evaluate(s.run.Env, e)
			if err != nil {
				return nil, err
			}
			s.out.Cols[i].Append(value)
		}
		s.out.Len++
	}
	return s.out, s.run.Err()
}

func (s *valuesStream) Close() {}

func (o *Generate) Output() []*expr.Column { return o.Columns }

func (o *Generate) Describe() Description {
	return Description{Title: o.Title, Exprs: o.Args, Serial: true}
}

func (o *Generate) NewStream() Stream {
	return &generateStream{op: o, args: compile(o.Args, nil), out: types.NewBatch(Types(o.Columns))}
}

// generateStream runs the function as a coroutine, so that it does no more work
// than is read.
type generateStream struct {
	op   *Generate
	args evaluators
	out  *types.Batch
	run  *Run
	pull func() (error, bool)
	stop func()
}

func (s *generateStream) Open(run *Run) error {
	args, err := s.args.eval(run, oneRow)
	if err != nil {
		return err
	}
	values := args.Row(nil, 0)
	s.run = run
	s.pull, s.stop = iter.Pull(func(pause func(error) bool) {
		err := s.op.Rows(run, values, func(row []types.Value) bool {
			s.out.Append(row...)
			return s.out.Len < types.BatchSize || pause(nil)
		})
		if err != nil {
			pause(err)
		}
	})
	return nil
}

func (s *generateStream) Next() (*types.Batch, error) {
	s.out.Reset()
	if err, _ := s.pull(); err != nil || s.out.Len == 0 {
		return nil, err
	}
	return s.out, s.run.Err()
}

func (s *generateStream) Close() {
	if s.stop != nil {
		s.stop()
		s.stop = nil
	}
}
