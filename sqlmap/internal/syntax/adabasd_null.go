package syntax

import "github.com/invertadb/inverta/sqlmap/internal/expr"

// allowSpecialNull marks the places of a statement's query in which an overflow
// or a division by zero gives the special NULL: its columns and its order.
func allowSpecialNull(body QueryBody) {
	switch b := body.(type) {
	case *Query:
		allowSpecialNull(b.Body)
		for i, key := range b.OrderBy {
			b.OrderBy[i].Expr = orSpecialNull(key.Expr)
		}
	case *SetOperation:
		allowSpecialNull(b.Left)
		allowSpecialNull(b.Right)
	case *Select:
		for i, item := range b.Items {
			b.Items[i].Expr = orSpecialNull(item.Expr)
		}
	}
}

func orSpecialNull(e Expr) Expr {
	switch e.(type) {
	case *Binary, *Unary, *Call:
		return call(At(e.Pos()), "?", markAggregates(e))
	}
	return e
}

// markAggregates lets the special NULL pass through aggregates, which are computed before the rest.
func markAggregates(e Expr) Expr {
	switch e := e.(type) {
	case *Binary:
		e.Left, e.Right = markAggregates(e.Left), markAggregates(e.Right)
	case *Unary:
		e.Operand = markAggregates(e.Operand)
	case *Call:
		if _, is := expr.LookupAggregate(e.Name.Name); is && len(e.Args) == 1 {
			e.Args[0] = orSpecialNull(e.Args[0])
			return call(e.At, "!", e)
		}
		for i, arg := range e.Args {
			e.Args[i] = markAggregates(arg)
		}
	}
	return e
}
