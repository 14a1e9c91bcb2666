package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// In a mode with the special NULL, an overflow or a division by zero in the
// columns or the order of a statement's own query gives that value and no error.
// The binder marks those places in a copy of the tree, with two nodes of its own.
type (
	// rescued gives the special NULL where its expression fails in that way.
	rescued struct{ syntax.Expr }
	// unrescued turns the special NULL back into that failure.
	unrescued struct{ syntax.Expr }
)

// allowSpecialNull returns a copy of a query with the places marked.
func allowSpecialNull(body syntax.QueryBody) syntax.QueryBody {
	switch body := body.(type) {
	case *syntax.Query:
		q := *body
		q.Body, q.OrderBy = allowSpecialNull(q.Body), slices.Clone(q.OrderBy)
		for i, key := range q.OrderBy {
			q.OrderBy[i].Expr = rescue(key.Expr)
		}
		return &q
	case *syntax.SetOperation:
		operation := *body
		operation.Left, operation.Right = allowSpecialNull(body.Left), allowSpecialNull(body.Right)
		return &operation
	case *syntax.Select:
		s := *body
		s.Items = slices.Clone(s.Items)
		for i, item := range s.Items {
			s.Items[i].Expr = rescue(item.Expr)
		}
		return &s
	}
	return body
}

func rescue(e syntax.Expr) syntax.Expr {
	switch e.(type) {
	case *syntax.Binary, *syntax.Unary, *syntax.Call:
		return &rescued{markAggregates(e)}
	}
	return e
}

// markAggregates lets the special NULL pass through aggregates, which are computed before the rest.
func markAggregates(e syntax.Expr) syntax.Expr {
	switch e := e.(type) {
	case *syntax.Binary:
		marked := *e
		marked.Left, marked.Right = markAggregates(e.Left), markAggregates(e.Right)
		return &marked
	case *syntax.Unary:
		marked := *e
		marked.Operand = markAggregates(e.Operand)
		return &marked
	case *syntax.Call:
		marked := *e
		marked.Args = slices.Clone(e.Args)
		if _, is := expr.LookupAggregate(e.Name.Name); is && len(e.Args) == 1 {
			marked.Args[0] = rescue(e.Args[0])
			return &unrescued{&marked}
		}
		for i, arg := range e.Args {
			marked.Args[i] = markAggregates(arg)
		}
		return &marked
	}
	return e
}
