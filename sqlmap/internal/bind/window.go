package bind

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func (b *callBinder) window(node *syntax.Call, s *scope) expr.Expr {
	k := s.block
	if k == nil || s.clause != "" {
		fail(sqlerr.WindowingError, "a window function cannot stand in %s", s.clause)
	} else if k.windowless != "" {
		fail(sqlerr.WindowingError, "a window function cannot stand in %s", cmp.Or(s.clause, k.windowless))
	}
	k.windowless = "another window function"
	defer func() { k.windowless = "" }()

	var call *expr.Window
	if f, is := aggregateOf(node.Name.Name); is {
		call = b.aggregateCall(f, node, s).Over()
	} else if f, is := expr.LookupWindow(node.Name.Name); is && !node.Distinct && node.Filter == nil && node.OrderBy == nil {
		call = must(b.build.Window(f, b.expressions.exprs(node.Args, s)))
	} else {
		fail(sqlerr.WrongObjectType, "%s cannot be used with OVER in this way", node.Name.Name)
	}
	spec := inherit(*node.Over, k.Windows)
	w := &logical.Window{Order: b.queries.sortKeys(spec.OrderBy, s, nil)}
	for _, e := range b.expressions.exprs(spec.Partition, s) {
		w.Partition = append(w.Partition, b.build.Settle(e))
	}
	if spec.Frame != nil {
		call.Frame = b.frame(spec.Frame, w.Order)
	}
	same := func(other *logical.Window) bool {
		return slices.EqualFunc(other.Partition, w.Partition, expr.Equal) && expr.EqualKeys(other.Order, w.Order)
	}
	if at := slices.IndexFunc(k.windows, same); at >= 0 {
		w = k.windows[at]
	} else {
		k.windows = append(k.windows, w)
	}
	c := b.newColumn(call.String(), call.DataType)
	w.Calls = append(w.Calls, logical.WindowColumn{Column: c, Call: call})
	return c
}

// inherit completes a window with the named one that it builds on.
func inherit(w syntax.Window, named []syntax.NamedWindow) syntax.Window {
	if w.Base.Name == "" {
		return w
	}
	at := slices.IndexFunc(named, func(n syntax.NamedWindow) bool { return n.Name == w.Base.Name })
	if at < 0 {
		fail(sqlerr.UndefinedObject, "there is no window %s", w.Base.Name)
	}
	base := inherit(*named[at].Window, named[:at])
	if w.Partition != nil || w.OrderBy != nil && base.OrderBy != nil || w.Frame != nil && base.Frame != nil {
		fail(sqlerr.WindowingError, "a window can add to %s, but not replace what it says", w.Base.Name)
	}
	base.OrderBy, base.Frame = slices.Concat(base.OrderBy, w.OrderBy), cmp.Or(w.Frame, base.Frame)
	return base
}

func (b *callBinder) frame(node *syntax.Frame, order []expr.SortKey) expr.Frame {
	b.at(node)
	if node.Start.Kind > node.End.Kind || node.Start.Kind == syntax.UnboundedFollowing || node.End.Kind == syntax.UnboundedPreceding {
		fail(sqlerr.WindowingError, "the frame ends before it starts")
	}
	bound := func(end syntax.Bound) expr.FrameBound {
		bound := expr.FrameBound{Kind: expr.BoundKind(end.Kind)}
		if end.Offset == nil {
			return bound
		}
		t := types.BigIntType
		switch {
		case node.Unit != syntax.FrameRange:
		case len(order) != 1:
			fail(sqlerr.WindowingError, "RANGE with an offset needs exactly one key in ORDER BY")
		case order[0].Expr.Type().Kind.IsFloat():
			t = types.DoubleType
		case order[0].Expr.Type().Kind.IsExact():
			t = types.FreeDecimalType
		case !order[0].Expr.Type().Kind.IsDateTime() && order[0].Expr.Type() != types.IntervalType:
			fail(sqlerr.WindowingError, "RANGE with an offset needs a number, a date or a time in ORDER BY")
		default:
			t = types.IntervalType
		}
		offset := b.expressions.expr(end.Offset, &scope{clause: "a frame"})
		if t == types.IntervalType && offset.Type().Kind.IsInteger() && order[0].Expr.Type().Kind == types.Date {
			t = types.BigIntType
		}
		bound.Offset = must(b.build.Coerce(offset, t))
		return bound
	}
	return expr.Frame{Mode: expr.FrameMode(node.Unit), Start: bound(node.Start), End: bound(node.End)}
}
