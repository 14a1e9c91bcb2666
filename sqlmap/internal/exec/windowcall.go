package exec

import (
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// windowCall computes one window function for the rows of a chunk.
type windowCall struct {
	call      *expr.Window
	args      evaluators
	aggregate *slidingAggregate // nil unless the call is an aggregate
	frames    []span
	result    *types.Vector
}

func newWindowCall(call *expr.Window, input []*expr.Column) *windowCall {
	c := &windowCall{call: call, args: compile(call.Args, input), result: types.NewVector(call.DataType)}
	if call.Aggregate != nil {
		c.aggregate = newSlidingAggregate(call.Aggregate, input)
	}
	return c
}

func (c *windowCall) compute(run *Run, rows *chunk) (err error) {
	c.result.Reset()
	if f := c.call.Func; f == expr.WindowAggregate || f >= expr.FirstValue {
		if c.frames, err = appendFrames(c.frames[:0], run, c.call.Frame, rows); err != nil {
			return err
		}
	}
	if c.aggregate != nil {
		return c.aggregate.compute(run, rows.rows, c.frames, c.result)
	}
	args, err := c.args.eval(run, rows.rows)
	if err != nil {
		return err
	}
	for i, end := range rows.partitions[1:] {
		partition := span{rows.partitions[i], end}
		for row := partition.start; row < end; row++ {
			var value types.Value
			if len(args.Cols) == 0 {
				value = ranking(c.call.Func, rows, partition, row)
			} else if value, err = c.pick(args.Cols, partition, row); err != nil {
				return err
			}
			c.result.Append(value)
		}
	}
	return nil
}

func ranking(f expr.WindowFunc, rows *chunk, partition span, row int) types.Value {
	group := rows.peerGroup[row]
	before := rows.peers[group] - partition.start
	switch f {
	case expr.RowNumber:
		return types.NewInt(int64(row - partition.start + 1))
	case expr.Rank:
		return types.NewInt(int64(before + 1))
	case expr.DenseRank:
		return types.NewInt(int64(group - rows.peerGroup[partition.start] + 1))
	case expr.PercentRank:
		return types.NewFloat(float64(before) / float64(max(partition.len()-1, 1)))
	}
	return types.NewFloat(float64(rows.peers[group+1]-partition.start) / float64(partition.len()))
}

// pick computes the functions that have arguments.
func (c *windowCall) pick(args []*types.Vector, partition span, row int) (types.Value, error) {
	f := c.call.Func
	n := types.NewInt(1)
	if f == expr.Ntile {
		n = args[0].Value(partition.start)
	} else if len(args) > 1 {
		n = args[1].Value(row)
	}
	switch {
	case n.IsNull():
		return types.Null, nil
	case f == expr.Lag || f == expr.Lead:
		offset := int(max(min(n.Int(), int64(partition.len())), -int64(partition.len())))
		if f == expr.Lag {
			offset = -offset
		}
		if other := row + offset; other >= partition.start && other < partition.end {
			return args[0].Value(other), nil
		}
		return args[2].Value(row), nil
	case n.Int() < 1:
		return types.Null, sqlerr.New(sqlerr.InvalidParameterValue, "%s needs a number above 0, not %s", f, n)
	case f == expr.Ntile:
		return types.NewInt(bucket(int64(row-partition.start), int64(partition.len()), n.Int())), nil
	case n.Int() > int64(c.frames[row].len()):
		return types.Null, nil
	case f == expr.LastValue:
		return args[0].Value(c.frames[row].end - 1), nil
	}
	return args[0].Value(c.frames[row].start + int(n.Int()) - 1), nil
}

// bucket numbers from 1 the bucket of a row, where the first buckets take the
// rows that are left over.
func bucket(row, rows, buckets int64) int64 {
	size, larger := rows/buckets, rows%buckets
	if row < larger*(size+1) {
		return row/(size+1) + 1
	}
	return (row-larger)/size + 1
}

// slidingAggregate aggregates over frames whose ends never move backward, in
// time linear in the rows. It takes the frames in runs that all reach a pivot,
// the end of the first: each is the rows from its start to the pivot, summed
// backward, and those from the pivot to its end, summed forward.
type slidingAggregate struct {
	call    *aggregateCall   // its accumulator has one group, the running sum
	results expr.Accumulator // a group for each row
	piece   *types.Batch
	zeros   []int32
	target  [1]int32
}

func newSlidingAggregate(call *expr.Aggregate, input []*expr.Column) *slidingAggregate {
	return &slidingAggregate{call: newAggregateCall(call, input), results: call.NewAccumulator()}
}

func (a *slidingAggregate) compute(run *Run, rows *types.Batch, frames []span, dst *types.Vector) error {
	call := a.call.call
	if call.Distinct || len(call.OrderBy) > 0 {
		return sqlerr.New(sqlerr.FeatureNotSupported, "%s cannot have DISTINCT or ORDER BY as a window function", call.Func)
	}
	if a.piece == nil {
		a.piece = types.NewBatch(rows.Types())
	}
	a.results.Reset()
	a.results.Grow(rows.Len)
	for first := 0; first < len(frames); {
		pivot, end := frames[first].end, first+1
		if call.Func == expr.StringAgg || call.Func == expr.ArrayAgg {
			pivot = frames[first].start // it depends on the order, so it only runs forward
		}
		for end < len(frames) && frames[end].start <= pivot && frames[end].end >= pivot {
			end++
		}
		if err := a.sweep(run, rows, frames[first:end], first, pivot); err != nil {
			return err
		}
		first = end
	}
	return a.results.Result(dst, 0, rows.Len)
}

// sweep computes the frames of the rows from first on, which all reach pivot.
func (a *slidingAggregate) sweep(run *Run, rows *types.Batch, frames []span, first, pivot int) error {
	a.restart()
	for i, reached := len(frames)-1, pivot; i >= 0; i-- {
		if err := a.extend(run, rows, span{frames[i].start, reached}, first+i); err != nil {
			return err
		}
		reached = frames[i].start
	}
	a.restart()
	for i, reached := 0, pivot; i < len(frames); i++ {
		if err := a.extend(run, rows, span{reached, frames[i].end}, first+i); err != nil {
			return err
		}
		reached = frames[i].end
	}
	return run.Err()
}

func (a *slidingAggregate) restart() {
	a.call.accumulator.Reset()
	a.call.accumulator.Grow(1)
}

// extend adds more rows to the running sum, and that to the result of a row.
func (a *slidingAggregate) extend(run *Run, rows *types.Batch, more span, row int) error {
	for ; more.len() > 0; more.start += a.piece.Len {
		a.piece.Reset()
		a.piece.AppendRange(rows, more.start, min(more.end, more.start+types.BatchSize))
		a.zeros = repeated(a.zeros, 0, a.piece.Len-len(a.zeros))
		if err := a.call.add(run, a.piece, a.zeros[:a.piece.Len]); err != nil {
			return err
		}
	}
	a.target[0] = int32(row)
	if err := a.results.Merge(a.call.accumulator, a.target[:]); err != nil {
		return err
	}
	return run.Env.Keep(a.call.accumulator.Size())
}
