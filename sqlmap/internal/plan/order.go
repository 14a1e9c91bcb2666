package plan

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// order gives the records the request's interesting order where that is free, or
// where a limit makes it worth following a list:
//
//	ORDER BY name LIMIT 10  →  the first ten records of the list of NAME
//
// The search finds so many records.
func (r *reading) order(records *scan.Records, result *planned, found float64) {
	keys := r.want.order
	first, ok := columnIn(r.steps[0].columns, keys[0].Expr)
	if !ok {
		return
	}
	wanted := math.Min(r.want.wantedRows()/math.Max(result.rows, 1), 1) // the share of the rows
	if first.Source.IsSeqno() {
		result.sorted = r.walksInOrder(keys[1:])
		if result.sorted {
			records.Descending = keys[0].Descending
			result.cost *= wanted
		}
		return
	}
	if r.want.limit == nil || r.want.limit.Count == nil || records.Few {
		return
	}
	list, rest, ok := r.file.listOrder(first.Source, keys[0].Order, records.Search)
	if !ok {
		return
	}
	size := r.file.list(first.Source.Field)
	sorted := len(keys) == 1 || r.isISN(keys[1]) && r.walksInOrder(keys[2:])
	if !sorted {
		// The rest of the order is left to a sort, which needs all records of the last value.
		if len(r.after) > 0 || !all(r.steps[1:], func(s *step) bool { return s.kind == exec.Left }) {
			return
		}
		list.Enough = r.values(filtered([]expr.Expr{r.want.limit.Count, r.want.limit.Offset}, func(e expr.Expr) bool { return e != nil }))
		wanted = math.Min(wanted+1/size.values, 1)
	}
	cost := seekCost + wanted*(size.values*valueCost+size.entries*testCost+found*fetchCost)
	if cost <= result.cost+result.rows*rankCost+slack {
		records.Order, records.Search, result.sorted, result.cost = list, rest, sorted, cost
	}
}

func (r *reading) isISN(key expr.SortKey) bool {
	c, ok := columnIn(r.steps[0].columns, key.Expr)
	return ok && c.Source.IsSeqno() && !key.Descending
}

// walksInOrder reports whether the rows of one record come in the order of the keys.
func (r *reading) walksInOrder(keys []expr.SortKey) bool {
	for _, s := range filtered(r.steps[1:], (*step).pairs) {
		level := 1
		if s.within != nil {
			level = 2
		}
		for ; level <= s.table.Level; level++ {
			if len(keys) == 0 {
				return true
			}
			if c, ok := columnIn(s.columns, keys[0].Expr); !ok || !c.Source.IsSeqno() || c.Source.Level != level || keys[0].Descending {
				return false
			}
			keys = keys[1:]
		}
	}
	// Further keys may belong to tables that are joined later.
	return len(keys) == 0
}

// listOrder returns the order of a column's list, if that is the column's own.
// It takes over the part of a search that is about the same list, and returns the rest.
func (f *file) listOrder(c *catalog.Column, order types.Order, search scan.Search) (_ *scan.Order, rest scan.Search, ok bool) {
	d := f.descriptor(c.Field)
	if d == nil || d.Repeats() || !d.Faithful() || scan.BlursNull(c) || !scan.CodecOf(c).Ordered() {
		return nil, nil, false
	}
	searches, several := search.(scan.Intersection)
	if !several && search != nil {
		searches = scan.Intersection{search}
	}
	for i, s := range searches {
		if term, ok := s.(*scan.Term); ok && term.Descriptor == d && term.Parts[0].Column == c && !term.Rechecked {
			if others := slices.Delete(slices.Clone(searches), i, i+1); len(others) > 0 {
				rest = others
			}
			return &scan.Order{Values: term, Order: order}, rest, true
		}
	}
	whole := &scan.Term{Descriptor: d, Parts: []scan.Restriction{restrict(c, nil)}}
	return &scan.Order{Values: whole, Order: order, Nulls: c.EmptyIsNull || len(d.Omissions()) > 0}, search, whole.AlwaysExact()
}
