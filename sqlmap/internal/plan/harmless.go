package plan

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

// isHarmless reports whether e can be computed for rows that the statement would
// not have computed it for: no row can make it fail, and it has no effect.
func isHarmless(e expr.Expr) bool {
	switch e := e.(type) {
	case *expr.Constant, *expr.Param, *expr.Column:
		return true
	case *expr.Compare, *expr.And, *expr.Or, *expr.Not, *expr.IsNull, *expr.InList, *expr.Coalesce, *expr.Case:
		return all(expr.Children(e), isHarmless)
	case *expr.Cast:
		return expr.Uncast(e) != expr.Expr(e) && isHarmless(e.Arg)
	case *expr.Like:
		return isHarmless(e.Arg) && hasPlainPattern(e)
	}
	return false
}

// hasPlainPattern reports whether a pattern is known, and escapes nothing.
func hasPlainPattern(e *expr.Like) bool {
	pattern, known := e.Pattern.(*expr.Constant)
	if !known || e.Escape == nil {
		return known
	}
	escape, known := e.Escape.(*expr.Constant)
	return known && len(escape.Value.Text()) == 1 && !strings.Contains(pattern.Value.Text(), escape.Value.Text())
}
