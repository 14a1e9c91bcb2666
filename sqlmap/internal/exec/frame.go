package exec

import (
	"sort"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// span is the rows from start up to, but not including, end.
type span struct{ start, end int }

func (s span) len() int { return s.end - s.start }

// appendFrames appends the frame of each row. From row to row, neither the start
// nor the end of a frame moves backward, and no frame ends before it starts.
func appendFrames(frames []span, run *Run, frame expr.Frame, rows *chunk) ([]span, error) {
	start, err := newEdge(run, frame.Mode, frame.Start, 0)
	if err != nil {
		return nil, err
	}
	end, err := newEdge(run, frame.Mode, frame.End, 1)
	if err != nil {
		return nil, err
	}
	for i, next := range rows.partitions[1:] {
		partition := span{rows.partitions[i], next}
		for row := partition.start; row < next; row++ {
			var s span
			if s.start, err = start.locate(rows, partition, row); err != nil {
				return nil, err
			}
			if s.end, err = end.locate(rows, partition, row); err != nil {
				return nil, err
			}
			frames = append(frames, span{s.start, max(s.start, s.end)})
		}
	}
	return frames, nil
}

// edge is a bound of a frame with its offset evaluated.
type edge struct {
	env    *expr.Env
	mode   expr.FrameMode
	kind   expr.BoundKind
	offset types.Value
	past   int // 1 for the end of a frame, which lies past its last row; else 0
}

func newEdge(run *Run, mode expr.FrameMode, bound expr.FrameBound, past int) (e edge, err error) {
	e = edge{env: run.Env, mode: mode, kind: bound.Kind, past: past}
	if bound.Offset == nil {
		return e, nil
	}
	if e.offset, err = expr.Evaluate(run.Env, bound.Offset); err != nil {
		return e, err
	}
	zero := types.NewInt(0)
	if e.offset.Kind() == types.Interval {
		zero = types.NewInterval(0, 0)
	}
	if e.offset.IsNull() || types.Compare(e.offset, zero) < 0 {
		return e, sqlerr.New(sqlerr.InvalidFrameOffset, "the offset of a window frame must be 0 or more, not %s", e.offset)
	}
	return e, nil
}

func (e edge) locate(rows *chunk, partition span, row int) (int, error) {
	switch e.kind {
	case expr.UnboundedPreceding:
		return partition.start, nil
	case expr.UnboundedFollowing:
		return partition.end, nil
	}
	group := rows.peerGroup[row]
	switch {
	case e.mode == expr.FrameRows:
		return e.step(row, partition), nil
	case e.mode == expr.FrameGroups:
		return rows.peers[e.step(group, span{rows.peerGroup[partition.start], rows.peerGroup[partition.end-1] + 1})], nil
	case e.kind == expr.CurrentRow || rows.key.IsNull(row):
		return rows.peers[group+e.past], nil
	}
	target, err := expr.ShiftIn(e.env, rows.key.Value(row), e.offset, (e.kind == expr.Preceding) != rows.order.Descending)
	if err != nil {
		return 0, err
	}
	return partition.start + sort.Search(partition.len(), func(i int) bool {
		value := rows.key.Value(partition.start + i)
		if value.IsNull() {
			return !rows.order.NullsFirst
		}
		order := types.Compare(value, target)
		if rows.order.Descending {
			order = -order
		}
		return order >= e.past
	}), nil
}

// step counts the offset from a position, and stays within limits.
func (e edge) step(from int, limits span) int {
	offset := int(min(e.offset.Int(), int64(limits.len()))) // 0 for CURRENT ROW
	if e.kind == expr.Preceding {
		offset = -offset
	}
	return min(max(from+offset+e.past, limits.start), limits.end)
}
