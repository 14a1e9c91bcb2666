package plan

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// decorrelateAggregates makes a unit of each subquery in the region's conditions
// that aggregates the rows which equalities tie to the region:
//
//	FROM t WHERE a > (SELECT AVG(b) FROM u WHERE u.k = t.k)
//	→  FROM t LEFT JOIN (SELECT k, AVG(b) AS m FROM u GROUP BY k) g ON g.k = t.k WHERE a > m
//
// That computes groups which no row asks for, so nothing in the subquery may be
// able to fail. It also makes the condition wait for the join, so the condition
// must not be the guard of a later one.
func (r *region) decorrelateAggregates() {
	r.where = slices.Clone(r.where)
	for i, e := range slices.Backward(r.where) {
		if expr.HasSubquery(e) && !expr.IsVolatile(e) {
			r.where[i] = expr.Replace(e, func(e expr.Expr) expr.Expr {
				if sub, ok := e.(*expr.Subquery); ok && sub.Kind == expr.Scalar && len(r.units) < mostFlattened {
					return r.decorrelate(sub)
				}
				return nil
			})
		}
		if !isHarmless(r.where[i]) {
			return
		}
	}
}

// decorrelate returns the value of a subquery in terms of a new unit, or nil.
func (r *region) decorrelate(sub *expr.Subquery) expr.Expr {
	r.poll()
	node, having, results := r.pullUpPredicates(sub.Query)
	total, ok := node.(*logical.Aggregate)
	if !ok || len(total.Groups) > 0 || len(having) > 0 || expr.HasSubquery(results[0]) || results[0].Type() != sub.DataType {
		return nil
	}
	grouped, on := r.groupByCorrelation(total)
	if grouped == nil {
		return nil
	}
	values := substitution{}
	for _, c := range total.Calls {
		column := r.newColumn(c.Column)
		grouped.Calls = append(grouped.Calls, logical.AggregateColumn{Column: column, Call: c.Call})
		values[c.Column.ID] = column
		if c.Call.Func == expr.Count { // of a group that does not exist
			zero := &expr.Constant{Value: types.FromInt(column.DataType, 0), DataType: column.DataType}
			values[c.Column.ID] = &expr.Coalesce{Args: []expr.Expr{column, zero}, DataType: column.DataType}
		}
	}
	result, ok := values.apply(results[0])
	if !ok || len(logical.Outer(grouped)) > 0 || !cannotFailToAggregate(grouped) {
		return nil
	}
	r.addUnit(exec.Left, grouped, on)
	return result
}

// groupByCorrelation returns the input of an aggregation, grouped by what it compares
// with the region's columns, and the conditions that pick a row's group.
func (r *region) groupByCorrelation(total *logical.Aggregate) (grouped *logical.Aggregate, on []expr.Expr) {
	filter, ok := total.Input.(*logical.Filter)
	if !ok {
		return nil, nil
	}
	inner := setOf(filter.Input.Output())
	local, correlated := partition(r.conjuncts(filter.Condition), func(e expr.Expr) bool { return inner.hasAll(expr.Columns(e)) })
	grouped = &logical.Aggregate{Input: filter.Input}
	if len(local) > 0 {
		grouped.Input = &logical.Filter{Input: filter.Input, Condition: expr.Conjoin(local...)}
	}
	for _, e := range correlated {
		own, other, isKey := keyOf(e, inner)
		if !isKey || !isHarmless(other) || !all(expr.Columns(other), r.provides) {
			return nil, nil
		}
		group := r.newColumn(&expr.Column{Name: own.String(), DataType: own.Type()})
		grouped.Groups = append(grouped.Groups, logical.Definition{Column: group, Value: own})
		on = append(on, &expr.Compare{Op: expr.Eq, Left: group, Right: other})
	}
	if len(on) == 0 {
		return nil, nil
	}
	return grouped, on
}

// cannotFailToAggregate reports whether no rows of the tables can make an aggregation fail.
func cannotFailToAggregate(grouped *logical.Aggregate) bool {
	safe := all(grouped.Calls, func(c logical.AggregateColumn) bool { return cannotOverflow(c.Call) })
	logical.Walk(grouped, func(n logical.Node) {
		switch n.(type) {
		case *logical.Scan, *logical.Filter, *logical.Project, *logical.Join:
		default:
			safe = safe && n == logical.Node(grouped)
		}
	}, func(e expr.Expr) { safe = safe && isHarmless(e) })
	return safe
}

func cannotOverflow(call *expr.Aggregate) bool {
	const countDigits = 9
	if call.Func != expr.Sum && call.Func != expr.Avg {
		return call.Func == expr.Count || call.Func == expr.Min || call.Func == expr.Max
	}
	switch from, to := call.Args[0].Type(), call.DataType; {
	case !from.Kind.IsExact() || from.IsFree():
		return false
	case call.Func == expr.Avg || to.IsFree():
		return true
	case from.Kind.IsInteger():
		return from.Kind < types.BigInt && to.Kind == types.BigInt
	default:
		return to.Precision >= from.Precision+countDigits
	}
}
