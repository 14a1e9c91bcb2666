package bind

import (
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// gathered stands for the argument that a Gathering gives its base function.
type gathered struct {
	syntax.Expr // for the position
	by          *expr.Gathering
	args        []syntax.Expr
}

// gathering binds a call as one of the function's base, and finishes the result of that.
func (b *callBinder) gathering(g *expr.Gathering, node *syntax.Call, s *scope) expr.Expr {
	switch {
	case node.Star || len(node.Args) != g.Arguments:
		fail(sqlerr.UndefinedFunction, "%s does not take %d arguments", g.Name, len(node.Args))
	case g.Ordered && (len(node.OrderBy) != 1 || node.Distinct):
		fail(sqlerr.WrongObjectType, "%s needs WITHIN GROUP (ORDER BY ...) with one key, and takes no DISTINCT", g.Name)
	case g.Ordered && node.Over != nil:
		fail(sqlerr.FeatureNotSupported, "%s cannot be used with OVER", g.Name)
	}
	argument, base := &gathered{Expr: node, by: g, args: node.Args}, *node
	var direct []expr.Expr
	if g.Ordered {
		argument.args, direct = []syntax.Expr{node.OrderBy[0].Expr}, b.expressions.exprs(node.Args, s)
	}
	base.Args = []syntax.Expr{argument}
	if node.Over != nil {
		return must(g.Finish(&b.build, []expr.Expr{b.window(&base, s)}))
	}
	return must(g.Finish(&b.build, append([]expr.Expr{b.aggregate(g.Base(), &base, s)}, direct...)))
}

// aggregateOf returns the function that runs over the rows for a call with a name.
func aggregateOf(name string) (expr.AggregateFunc, bool) {
	if g := expr.LookupGathering(name); g != nil {
		return g.Base(), true
	}
	return expr.LookupAggregate(name)
}
