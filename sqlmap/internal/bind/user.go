package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// In the modes of the Adabas SQL Server manual, USER is in upper case. The catalog has
// names in lower case, as CURRENT_USER shows them, and so may columns that were filled
// from USER in another mode. A test for equality with USER therefore takes either spelling.

func (b *binding) isUserRegister(node syntax.Expr) bool {
	call, is := node.(*syntax.Call)
	return is && call.IsUser && b.Dialect.KeepsToManual()
}

// userRegister gives the user in upper case, unless quotes have given the name capitals of its own.
func (b *binding) userRegister() expr.Expr {
	user := must(b.build.Call("current_user"))
	plain := must(b.build.Compare(expr.Eq, user, must(b.build.Call("lower", user))))
	return must(b.build.Case(nil, []expr.Expr{plain}, []expr.Expr{must(b.build.Call("upper", user))}, user))
}

// asCurrentUser returns CURRENT_USER for the register USER, and any other node as it is.
func (b *binding) asCurrentUser(node syntax.Expr) syntax.Expr {
	if !b.isUserRegister(node) {
		return node
	}
	call := *node.(*syntax.Call)
	call.IsUser = false
	return &call
}

// orCurrentUser extends a bound predicate that tests USER for equality to the other spelling.
func (b *predicateBinder) orCurrentUser(bound expr.Expr, node syntax.Expr, s *scope) expr.Expr {
	if !b.Dialect.KeepsToManual() {
		return bound
	}
	other, negative := b.withCurrentUser(node)
	switch {
	case other == nil:
		return bound
	case negative:
		return must(b.build.And(bound, b.predicate(other, s)))
	}
	return must(b.build.Or(bound, b.predicate(other, s)))
}

// withCurrentUser returns such a test with CURRENT_USER in the place of USER, or nil
// for any other node. Negative tells that it asks for a difference.
func (b *predicateBinder) withCurrentUser(node syntax.Expr) (_ syntax.Expr, negative bool) {
	switch node := node.(type) {
	case *syntax.Binary:
		if (node.Op == "=" || node.Op == "<>") && (b.isUserRegister(node.Left) || b.isUserRegister(node.Right)) {
			other := *node
			other.Left, other.Right = b.asCurrentUser(node.Left), b.asCurrentUser(node.Right)
			return &other, node.Op == "<>"
		}
	case *syntax.Quantified:
		if (node.Op == "=" || node.Op == "<>") && b.isUserRegister(node.Left) {
			other := *node
			other.Left = b.asCurrentUser(node.Left)
			return &other, node.Op == "<>"
		}
	case *syntax.In:
		if b.isUserRegister(node.Operand) || slices.ContainsFunc(node.List, b.isUserRegister) {
			other := *node
			other.Operand, other.List = b.asCurrentUser(node.Operand), slices.Clone(node.List)
			for i, item := range node.List {
				other.List[i] = b.asCurrentUser(item)
			}
			return &other, node.Not
		}
	}
	return nil, false
}
