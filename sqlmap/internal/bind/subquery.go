package bind

import (
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// subqueryBinder binds queries inside expressions.
type subqueryBinder struct {
	*binding
	expressions *exprBinder
	named       *namedBinder
	queries     *queryBinder
}

// subquery returns EXISTS or a scalar subquery.
func (b *subqueryBinder) subquery(kind expr.SubqueryKind, node logical.Node) expr.Expr {
	return b.checkSubquery(must(b.build.Subquery(kind, node, logical.Outer(node))))
}

// againstQuery returns a comparison with ANY or ALL rows of a query.
func (b *subqueryBinder) againstQuery(kind expr.SubqueryKind, op expr.CompareOp, left []expr.Expr, node logical.Node) expr.Expr {
	return b.checkSubquery(must(b.build.Quantified(kind, op, left, node, logical.Outer(node))))
}

// checkSubquery says how often a subquery runs. One that reads no outer column
// runs once in a statement, volatile or not.
func (b *subqueryBinder) checkSubquery(e *expr.Subquery) expr.Expr {
	b.budget.poll()
	if rounds := b.reuse.roundsRead(e.Query); rounds != nil {
		check(sqlerr.New(sqlerr.InvalidRecursion, "the recursive query %s cannot name itself in a subquery", rounds[0].Name).
			WithHint("join it in FROM instead"))
	}
	e.Volatile = len(e.Outer) > 0 && logical.IsVolatile(e.Query)
	return e
}

// rowOfSubquery binds a subquery that stands for a row of some width, as a scalar
// subquery for each column. InTurn promises that for each outer row the columns
// are evaluated in order, before any of the next row.
func (b *subqueryBinder) rowOfSubquery(node *syntax.Subquery, width int, s *scope, inTurn bool) []expr.Expr {
	if width == 1 {
		return []expr.Expr{b.expressions.expr(node, s)}
	}
	q := b.named.newNamedQuery("row", func() *result { return b.queries.query(node.Query, s, wishes{}) })
	if len(q.bound.columns) != width {
		failCount("the subquery has %d columns, and %d are needed", len(q.bound.columns), width)
	}
	// All columns must come from one run of a volatile query.
	volatile, correlated := logical.HasVolatile(q.bound.node), len(logical.Outer(q.bound.node)) > 0
	if volatile && correlated && !inTurn {
		check(sqlerr.New(sqlerr.FeatureNotSupported, "a row subquery that is volatile and reads outer columns cannot stand here").
			WithHint("compare with IN or ANY"))
	}
	if volatile || q.tables > smallQuery {
		b.named.share(q)
	}
	values := make([]expr.Expr, width)
	for i := range values {
		rows := b.named.read(q).node
		rows = keeping(rows, rows.Output()[i:i+1])
		if q.shared != nil && (i == 0 || !volatile) {
			rows = &logical.With{Common: q.shared, Input: rows}
		}
		values[i] = b.subquery(expr.Scalar, rows)
	}
	return values
}
