package expr

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// WindowFunc is a function that can be applied to a window.
type WindowFunc uint8

// The window functions, with their arguments. Counts and offsets are BIGINT.
const (
	WindowAggregate WindowFunc = iota // Window.Aggregate over the frame
	RowNumber
	Rank
	DenseRank
	PercentRank
	CumeDist
	Ntile      // buckets
	Lag        // value, offset, default: always all three
	Lead       // likewise
	FirstValue // value
	LastValue  // value
	NthValue   // value, n
)

var windowNames = []string{
	"", "row_number", "rank", "dense_rank", "percent_rank", "cume_dist", "ntile",
	"lag", "lead", "first_value", "last_value", "nth_value",
}

func (f WindowFunc) String() string { return windowNames[f] }

// LookupWindow returns the window function, other than an aggregate, with a
// lower-case name.
func LookupWindow(name string) (WindowFunc, bool) {
	i := slices.Index(windowNames, name)
	return WindowFunc(max(i, 0)), i > 0
}

// FrameMode is the unit in which a frame's offsets count.
type FrameMode uint8

// The modes of a frame.
const (
	FrameRange FrameMode = iota
	FrameRows
	FrameGroups
)

// BoundKind says where a frame starts or ends.
type BoundKind uint8

// The bounds, from first to last.
const (
	UnboundedPreceding BoundKind = iota
	Preceding
	CurrentRow
	Following
	UnboundedFollowing
)

// FrameBound is one end of a frame.
type FrameBound struct {
	Kind BoundKind
	// Offset belongs to Preceding and Following, and reads no column. It is a
	// BIGINT, or under FrameRange something that Shift adds to the sort key.
	Offset Expr
}

// Frame is the part of its partition that a row's window function sees.
type Frame struct {
	Mode       FrameMode
	Start, End FrameBound
}

// DefaultFrame reaches from the start of the partition to the row's last peer.
var DefaultFrame = Frame{End: FrameBound{Kind: CurrentRow}}

// Window is a call of a window function, without the partitioning and the order
// that it may share with others. Like an Aggregate, it is not an Expr.
type Window struct {
	Func      WindowFunc
	Args      []Expr
	Aggregate *Aggregate // for WindowAggregate, which has no Args
	Frame     Frame
	DataType  types.Type
}

// Over returns the aggregate as a window function with the default frame.
func (a *Aggregate) Over() *Window {
	return &Window{Aggregate: a, Frame: DefaultFrame, DataType: a.DataType}
}

// Window returns a call of f, which is not WindowAggregate, with the default frame.
func (b *Builder) Window(f WindowFunc, args []Expr) (*Window, error) {
	least, most := 0, 0
	switch f {
	case Ntile, FirstValue, LastValue:
		least, most = 1, 1
	case Lag, Lead:
		least, most = 1, 3
	case NthValue:
		least, most = 2, 2
	}
	if len(args) < least || len(args) > most {
		return nil, sqlerr.New(sqlerr.UndefinedFunction, "%s does not take %s", f, countOf(len(args), "argument"))
	}
	w := &Window{Func: f, Args: slices.Clone(args), Frame: DefaultFrame, DataType: types.BigIntType}
	var err error
	switch f {
	case PercentRank, CumeDist:
		w.DataType = types.DoubleType
	case Ntile:
		w.Args[0], err = b.Coerce(args[0], types.BigIntType)
	case Lag, Lead:
		w.Args = append(w.Args, []Expr{nil, NewConstant(types.NewInt(1)), NewNull(types.UnknownType)}[len(args):]...)
		values, _, err := b.Unify(b.Settle(w.Args[0]), w.Args[2])
		if err != nil {
			return nil, err
		}
		w.Args[0], w.Args[2] = values[0], values[1]
	}
	if f >= Lag {
		w.Args[0] = b.Settle(w.Args[0])
		w.DataType = w.Args[0].Type()
		if len(w.Args) > 1 {
			w.Args[1], err = b.Coerce(w.Args[1], types.BigIntType)
		}
	}
	return w, err
}

// Exprs returns every expression of the call, the frame's offsets included.
func (w *Window) Exprs() []Expr {
	return collect(func(f func(Expr) Expr) { w.Map(f) })
}

// Map returns a copy of the call with f applied to each of its expressions.
func (w *Window) Map(f func(Expr) Expr) *Window {
	m, mapped := &mapper{f: f}, *w
	mapped.Args = m.all(w.Args)
	if w.Aggregate != nil {
		mapped.Aggregate = w.Aggregate.Map(f)
	}
	mapped.Frame.Start.Offset, mapped.Frame.End.Offset = m.one(w.Frame.Start.Offset), m.one(w.Frame.End.Offset)
	return &mapped
}

// String prints the call without its window.
func (w *Window) String() string {
	if w.Aggregate != nil {
		return w.Aggregate.String()
	}
	return w.Func.String() + "(" + Join(w.Args) + ")"
}
