package plan

import "github.com/invertadb/inverta/sqlmap/internal/expr"

// deriveFilters returns what the ORs among some links imply for a unit alone:
//
//	(t.a = 1 AND u.b = 2) OR (t.a = 3 AND u.b = 4)  →  t.a = 1 OR t.a = 3
//
// The links stay, to be tested when the units are joined.
func (r *region) deriveFilters(links []link, u *unit) (derived []expr.Expr) {
	for _, l := range links {
		or, ok := l.condition.(*expr.Or)
		if !ok || !u.columns.hasAny(l.columns) || expr.IsVolatile(or) {
			continue
		}
		if filter := r.impliedBy(or, u); filter != nil {
			derived = append(derived, r.conjuncts(filter)...)
			// The rows that reach the OR have passed the filter.
			r.shares[or] = min(r.share(or)/r.share(filter), 1)
		}
	}
	return derived
}

// impliedBy returns nil if some alternative asks nothing of the unit alone.
func (r *region) impliedBy(or *expr.Or, u *unit) expr.Expr {
	alternatives := make([]expr.Expr, len(or.Args))
	for i, alternative := range or.Args {
		r.poll()
		alternatives[i] = expr.Conjoin(filtered(expr.Conjuncts(alternative), func(e expr.Expr) bool {
			read := expr.Columns(e)
			return len(read) > 0 && u.columns.hasAll(read) && isHarmless(e)
		})...)
		if alternatives[i] == nil {
			return nil
		}
	}
	return expr.Disjoin(alternatives...)
}
