package plan

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

// request is what a consumer asks of a node. The plan must apply where and give
// the node's columns that are in need; the rest is advice.
type request struct {
	where []expr.Expr // conjuncts, none of them volatile
	need  columnSet

	// order is the order into which the consumer will sort the rows, unless the
	// plan gives them so.
	order []expr.SortKey
	// limit is what the consumer will keep of the rows, once they are in order.
	limit *logical.Limit
	// asSet says that it does not matter how often a row comes.
	asSet bool
	// fromLists says that the consumer can do without the records, if a search
	// meets every condition.
	fromLists bool
	// repeated says that the plan will run for each row of another.
	repeated bool
}

// plain returns a request for all rows in any order, with the given columns.
func (r request) plain(need columnSet) request { return request{need: need, repeated: r.repeated} }

// leaving returns the request for an input whose rows the given conditions will
// then thin out.
func (r request) leaving(conditions []expr.Expr) request {
	if len(conditions) > 0 {
		r.need, r.limit, r.fromLists = r.need.reading(conditions...), nil, false
		r.asSet = r.asSet && !slices.ContainsFunc(conditions, expr.IsVolatile)
	}
	return r
}

// wantedRows estimates the rows that the consumer will read.
func (r request) wantedRows() float64 {
	const guess = 100 // for a parameter
	if r.limit == nil || r.limit.Count == nil {
		return math.Inf(1)
	}
	rows := 0.0
	for _, e := range []expr.Expr{r.limit.Count, r.limit.Offset} {
		switch c, constant := e.(*expr.Constant); {
		case constant && !c.Value.IsNull():
			rows += c.Value.Float()
		case e != nil:
			rows += guess
		}
	}
	return max(rows, 1)
}

// planned is an operator with what is known or guessed about it.
type planned struct {
	op   exec.Operator
	rows float64
	cost float64 // in about nanoseconds
	// sorted says that the rows have the request's order, and limited that its
	// limit has been applied.
	sorted, limited bool
}

// below returns the plan with an operator on top that spends perRow on each
// input row and keeps their order.
func (r planned) below(op exec.Operator, perRow float64) planned {
	r.op = op
	r.cost += r.rows * perRow
	return r
}
