package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// In a mode with the special NULL, an overflow or a division by zero in the
// columns or the order of a statement's own query gives that value and no error.
// The binder marks those places in a copy of the tree, with nodes of its own.
type (
	// rescued gives the special NULL where its expression fails in that way.
	rescued struct{ syntax.Expr }
	// unrescued turns the special NULL back into that failure.
	unrescued struct{ syntax.Expr }
	// voided gives NULL in the place of the special NULL.
	voided struct{ syntax.Expr }
)

// allowSpecialNull returns a copy of a query with the places marked.
func allowSpecialNull(body syntax.QueryBody) syntax.QueryBody {
	switch body := body.(type) {
	case *syntax.Query:
		q := *body
		q.Body, q.OrderBy = allowSpecialNull(q.Body), slices.Clone(q.OrderBy)
		for i, key := range q.OrderBy {
			q.OrderBy[i].Expr = markerFor(q.Body).rescue(key.Expr)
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
			s.Items[i].Expr = markerFor(body).rescue(item.Expr)
		}
		return &s
	}
	return body
}

// marker marks the expressions of one query. Those of a grouped one must still be found in its GROUP BY.
type marker struct{ grouped bool }

func markerFor(body syntax.QueryBody) marker {
	s, is := body.(*syntax.Select)
	return marker{grouped: is && len(s.GroupBy) > 0}
}

func (m marker) rescue(e syntax.Expr) syntax.Expr {
	switch e.(type) {
	case *syntax.Binary, *syntax.Unary, *syntax.Call:
		return &rescued{m.markAggregates(e)}
	}
	return e
}

// markAggregates lets the special NULL pass through aggregates, which are computed before the rest.
func (m marker) markAggregates(e syntax.Expr) syntax.Expr {
	switch e := e.(type) {
	case *syntax.Binary:
		marked := *e
		marked.Left, marked.Right = m.markAggregates(e.Left), m.markAggregates(e.Right)
		return &marked
	case *syntax.Unary:
		marked := *e
		marked.Operand = m.markAggregates(e.Operand)
		return &marked
	case *syntax.Call:
		marked := *e
		marked.Args = slices.Clone(e.Args)
		if _, is := expr.LookupAggregate(e.Name.Name); is && len(e.Args) == 1 {
			return m.markAggregate(&marked)
		}
		for i, arg := range e.Args {
			marked.Args[i] = m.markAggregates(arg)
			if passesOverSpecialNull(e, i) && (!m.grouped || hasAggregate(marked.Args[i])) {
				marked.Args[i] = &voided{marked.Args[i]}
			}
		}
		return m.markCall(e, &marked)
	}
	return e
}

// markAggregate makes the result the special NULL if that is among the values.
func (m marker) markAggregate(call *syntax.Call) syntax.Expr {
	name, value := call.Name.Name, call.Args[0]
	call.Args[0] = m.rescue(value)
	if name != "min" && name != "count" || !mayBeSpecial(value) {
		return &unrescued{call}
	}
	// These two would not notice it, but the greatest value does.
	greatest := *call
	greatest.Name.Name = "max"
	var result syntax.Expr = call
	if name == "count" {
		result = asDecimal(call)
	}
	noticed := &syntax.Is{Operand: &unrescued{&greatest}, Test: "null"}
	return &unrescued{&syntax.Case{Whens: []syntax.When{{Condition: noticed, Result: result}}, Else: result}}
}

// markCall serves the functions whose result is not of the type of an argument that may be the special NULL.
func (m marker) markCall(written, marked *syntax.Call) syntax.Expr {
	if len(written.Args) == 0 || !mayBeSpecial(written.Args[0]) {
		return marked
	}
	switch name := written.Name.Name; {
	case name == "sign" || name == "length":
		return asDecimal(marked)
	case name == "decode" && !m.grouped: // it equals nothing that is searched for
		marked.Args[0] = &rescued{marked.Args[0]}
	}
	return marked
}

// asDecimal gives an integer a type that has room for the special NULL.
func asDecimal(e syntax.Expr) syntax.Expr {
	return &syntax.Cast{Operand: e, Type: syntax.TypeName{Type: types.DecimalType(18, 0), Sized: true}}
}

// mayBeSpecial reports whether arithmetic divides, or has a FIXED that may overflow.
func mayBeSpecial(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Binary:
		_, computes := arithmetic[e.Op]
		return e.Op == "/" || e.Op == "div" || e.Op == "mod" || computes && (mayBeSpecial(e.Left) || mayBeSpecial(e.Right))
	case *syntax.Unary:
		return e.Op != "not" && mayBeSpecial(e.Operand)
	case *syntax.Call:
		return e.Name.Name == "fixed" || keepsSpecialNull[e.Name.Name] && slices.ContainsFunc(e.Args, mayBeSpecial)
	}
	return false
}

var keepsSpecialNull = dialect.NewWords("abs ceil floor noround round trunc")

// passesOverSpecialNull reports whether a function takes the special NULL for NULL in a computed argument.
func passesOverSpecialNull(call *syntax.Call, argument int) bool {
	switch call.Args[argument].(type) {
	case *syntax.Binary, *syntax.Call:
		name := call.Name.Name
		return name == "greatest" || name == "least" || name == "value" && argument < len(call.Args)-1
	}
	return false
}

// hasAggregate reports whether marked arithmetic has an aggregate for an operand.
func hasAggregate(e syntax.Expr) bool {
	if operation, is := e.(*syntax.Binary); is {
		return hasAggregate(operation.Left) || hasAggregate(operation.Right)
	}
	_, is := e.(*unrescued)
	return is
}
