package bind

import (
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// likeOperators says of each spelling of LIKE whether it ignores case.
var likeOperators = map[string]bool{"~~": false, "!~~": false, "~~*": true, "!~~*": true}

// match binds an operator that matches a text, with ANY, ALL or OPERATOR(). Only PostgreSQL
// has LIKE in those forms, so its backslash escapes in every mode.
func (b *exprBinder) match(op string, text, pattern expr.Expr) expr.Expr {
	ignoresCase, isLike := likeOperators[op]
	if !isLike {
		return must(b.build.Call(op, text, pattern))
	}
	return b.predicates.not(op[0] == '!', must(b.build.BackslashLike(text, pattern, ignoresCase)))
}

// againstPatterns binds ANY or ALL with an operator that matches a text, as
//
//	TRUE = ANY (SELECT text LIKE pattern FROM patterns)
func (b *exprBinder) againstPatterns(kind expr.SubqueryKind, node *syntax.Quantified, s *scope) expr.Expr {
	text := b.expr(node.Left, s)
	var patterns logical.Node
	if node.Query != nil {
		patterns = b.queries.query(node.Query, s, wishes{}).node
	} else {
		patterns = b.elementsOf(must(b.build.AsArray(b.expr(node.Array, s), types.TextType)))
	}
	if len(patterns.Output()) != 1 {
		fail(sqlerr.SyntaxError, "the subquery must have one column of patterns")
	}
	match := must(b.build.Condition(b.match(node.Op, text, patterns.Output()[0])))
	matches := &logical.Project{Input: patterns, Columns: []logical.Definition{{Column: b.newColumn("match", types.BooleanType), Value: match}}}
	return b.subqueries.againstQuery(kind, expr.Eq, []expr.Expr{expr.True}, matches)
}
