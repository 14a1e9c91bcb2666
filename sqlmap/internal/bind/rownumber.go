package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// rowNumber binds the ROWNO of a select list, which is a window function.
func (b *callBinder) rowNumber(s *scope) expr.Expr {
	if s.block != nil && s.block.rowNumber != nil && s.clause == "" {
		return s.block.rowNumber
	}
	number := b.window(&syntax.Call{Name: syntax.Name{Name: "row_number"}, Over: &syntax.Window{}}, s)
	s.block.rowNumber = number.(*expr.Column)
	return number
}

// numberInOrder makes ROWNO count the rows as ORDER BY leaves them, as FETCH POS does.
func (b *selectBinder) numberInOrder(k *block) {
	if k.rowNumber == nil || k.order == nil {
		return
	}
	var keys []expr.Expr
	for _, key := range k.order {
		keys = append(keys, key.Expr)
	}
	if slices.Contains(expr.Columns(keys...), k.rowNumber.ID) {
		b.object("ordering by ROWNO")
		return
	}
	if len(k.windows) == 1 && len(k.windows[0].Calls) == 1 && !k.Distinct && !slices.ContainsFunc(keys, expr.IsVolatile) {
		k.windows[0].Order, k.order = k.order, []expr.SortKey{{Expr: k.rowNumber}}
	}
}
