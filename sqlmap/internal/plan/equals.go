package plan

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Values can be equal and yet differ in form: 'a' and 'a ', 1.0 and 1.00, 0 and
// -0, or 30 days and a month. GROUP BY, DISTINCT, PARTITION BY and the set
// operations take such values for one. An expression that can tell them apart
// must therefore not move below those.

// hasOneForm reports whether equal values of a column are the same in all respects.
func hasOneForm(c *expr.Column) bool {
	switch t := c.DataType; {
	case t.Kind.IsDecimal():
		return t.Precision > 0
	default:
		return t.Kind == types.Boolean || t.Kind.IsInteger() || t.Kind.IsDateTime()
	}
}

// treatsEqualsAlike reports whether e gives the same result for all rows that
// are equal in some columns.
func treatsEqualsAlike(e expr.Expr, columns columnSet) bool {
	alike := func(e expr.Expr) bool { return treatsEqualsAlike(e, columns) }
	compared := func(e expr.Expr) bool { return comparesEqualsAlike(e, columns) }
	switch e := e.(type) {
	case *expr.Column:
		return !columns.has(e.ID) || hasOneForm(e)
	case *expr.Compare, *expr.InList, *expr.IsNull:
		return all(expr.Children(e), compared)
	case *expr.Like:
		if ignoresPadding(e) {
			return compared(e.Arg)
		}
	case *expr.Subquery:
		return all(e.Left, compared) && all(e.Outer, func(id expr.ColumnID) bool { return !columns.has(id) })
	}
	return all(expr.Children(e), alike)
}

// comparesEqualsAlike is treatsEqualsAlike for an operand that is only compared.
func comparesEqualsAlike(e expr.Expr, columns columnSet) bool {
	_, isColumn := expr.Uncast(e).(*expr.Column)
	return isColumn || treatsEqualsAlike(e, columns)
}

// ignoresPadding reports whether blanks at the end of a text cannot decide a LIKE.
func ignoresPadding(e *expr.Like) bool {
	pattern, known := e.Pattern.(*expr.Constant)
	if !known || pattern.Value.IsNull() {
		return false
	}
	if escape, known := e.Escape.(*expr.Constant); e.Escape != nil && (!known || escape.Value.Text() != `\`) {
		return false
	}
	text := pattern.Value.Text()
	return strings.HasSuffix(text, "%") && !strings.ContainsAny(text, ` _\`)
}
