package plan

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file answers COUNT, GROUP BY, DISTINCT, MIN and MAX from inverted lists.

func mayComeFromLists(c exec.AggregateColumn) bool {
	return c.Call.Filter == nil && (c.Call.Func == expr.Count || c.Call.Func == expr.Min || c.Call.Func == expr.Max)
}

// listed is an input that is exactly the records which a search selects.
type listed struct {
	*planner
	*scan.Records
	file    *file
	renamed substitution
	share   float64 // of the file's records
}

// aggregateFromLists is index-only aggregation. It returns a plan for op that reads no
// record, if there is one that costs less than the usual plan:
//
//	SELECT city, COUNT(*) FROM staff GROUP BY city  →  the values and sizes of the list of CITY
func (p *planner) aggregateFromLists(op *exec.Aggregate, input, usual planned) planned {
	in := listed{planner: p, renamed: substitution{}}
	source := op.Input
	if project, ok := source.(*exec.Project); ok {
		source = project.Input
		for _, d := range project.Columns {
			in.renamed[d.Column.ID] = d.Value
		}
	}
	in.Records, _ = source.(*scan.Records)
	if in.Records == nil || in.Sieved != nil || in.Condition != nil || in.Order != nil || p.IgnoreDescriptors {
		return usual
	}
	if _, byISN := in.Search.(*scan.ISNs); byISN && in.Few {
		return usual // reading a record is the quickest way to learn that its ISN is in use
	}
	in.file = p.fileOf(in.Table)
	in.share = input.rows / in.file.records

	r, ok := in.totals(op.Calls)
	if len(op.Groups) > 0 {
		r, ok = in.grouped(op.Groups[0], op.Calls)
	}
	if !ok || r.cost > usual.cost+slack {
		return usual
	}
	r.rows = usual.rows
	return r
}

// column returns the column of the records that e is, if it is one.
func (in listed) column(e expr.Expr) (scan.Column, bool) {
	e, _ = in.renamed.apply(e)
	return columnIn(in.Columns, e)
}

// countsRecords reports whether a call counts each record once.
func (in listed) countsRecords(c exec.AggregateColumn) bool {
	if c.Call.Func != expr.Count || len(c.Call.Args) == 0 {
		return c.Call.Func == expr.Count
	}
	if constant, ok := c.Call.Args[0].(*expr.Constant); ok {
		return !c.Call.Distinct && !constant.Value.IsNull()
	}
	column, ok := in.column(c.Call.Args[0])
	return ok && column.Source.IsSeqno()
}

func resultOf(c exec.AggregateColumn) *expr.Column { return c.Column }

// histogram returns the values of a column, if a list gives them.
func (in listed) histogram(e expr.Expr, order types.Order) (h *scan.Histogram, values float64, ok bool) {
	column, ok := in.column(e)
	if !ok {
		return nil, 0, false
	}
	list, rest, ok := in.file.listOrder(column.Source, order, in.Search)
	if !ok {
		return nil, 0, false
	}
	h = &scan.Histogram{Table: in.Table, Alias: in.Alias, Order: *list, Search: rest, Value: column.Column}
	return h, in.file.list(column.Source.Field).values, true
}

func (in listed) grouped(group exec.Definition, calls []exec.AggregateColumn) (planned, bool) {
	h, values, ok := in.histogram(group.Value, types.Order{})
	if !ok || !all(calls, in.countsRecords) {
		return planned{}, false
	}
	h.Value, h.Counts = group.Column, mapped(calls, resultOf)
	return planned{op: h, cost: values * valueCost}, true
}

// totals plans calls without GROUP BY. Each gives one row, and those are joined.
func (in listed) totals(calls []exec.AggregateColumn) (r planned, ok bool) {
	counts, others := partition(calls, in.countsRecords)
	var parts []exec.Operator
	if len(counts) > 0 {
		parts = append(parts, &scan.Count{Table: in.Table, Alias: in.Alias, Search: in.Search, Columns: mapped(counts, resultOf)})
	}
	for _, c := range others {
		if c.Call.Func == expr.Count && !c.Call.Distinct {
			return r, false
		}
		h, values, ok := in.histogram(c.Call.Args[0], types.Order{Descending: c.Call.Func == expr.Max})
		if !ok {
			return r, false
		}
		h.Order.Nulls = false
		var input exec.Operator = h
		if c.Call.Func != expr.Count {
			input, values = &exec.Limit{Input: h, Count: expr.NewConstant(types.NewInt(1))}, min(values, 1/in.share)
		}
		c.Call = &expr.Aggregate{Func: c.Call.Func, Args: []expr.Expr{h.Value}, DataType: c.Call.DataType}
		parts = append(parts, &exec.Aggregate{Input: input, Calls: []exec.AggregateColumn{c}})
		r.cost += values * valueCost
	}
	for _, part := range slices.Backward(parts) {
		if r.op != nil {
			part = &exec.LookupJoin{Left: part, Right: r.op}
		}
		r.op = part
	}
	return r, r.op != nil
}
