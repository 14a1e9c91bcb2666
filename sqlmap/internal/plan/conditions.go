package plan

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

// conjuncts normalises a condition: it folds constants, factors each OR, and splits
// the result at AND, so that each part can move, join or search by itself.
func (p *planner) conjuncts(e expr.Expr) (split []expr.Expr) {
	if e == nil {
		return nil
	}
	for _, conjunct := range expr.Conjuncts(expr.Fold(p.Dialect, e)) {
		if or, ok := conjunct.(*expr.Or); ok && !expr.IsVolatile(or) {
			split = append(split, p.factorOr(or)...)
		} else {
			split = append(split, conjunct)
		}
	}
	return split
}

// factorOr takes common factors out of a disjunction:
//
//	(a = b AND x) OR (a = b AND y)  →  a = b AND (x OR y)
func (p *planner) factorOr(or *expr.Or) []expr.Expr {
	alternatives := mapped(or.Args, expr.Conjuncts)
	common := filtered(alternatives[0], func(e expr.Expr) bool {
		return all(alternatives[1:], func(other []expr.Expr) bool { return p.containsEqual(other, e) })
	})
	if len(common) == 0 {
		return []expr.Expr{or}
	}
	rest := mapped(alternatives, func(conjuncts []expr.Expr) expr.Expr {
		return expr.Conjoin(filtered(conjuncts, func(e expr.Expr) bool { return !p.containsEqual(common, e) })...)
	})
	if slices.Contains(rest, nil) {
		return common
	}
	return append(common, expr.Disjoin(rest...))
}

func (p *planner) containsEqual(exprs []expr.Expr, e expr.Expr) bool {
	p.poll()
	return slices.ContainsFunc(exprs, func(other expr.Expr) bool { return expr.Equal(e, other) })
}

// isNever reports whether a condition is the constant FALSE or NULL.
func isNever(e expr.Expr) bool {
	c, ok := e.(*expr.Constant)
	return ok && !c.Value.Bool()
}

// rejectsNull reports whether a condition cannot be true when all the columns are NULL.
func rejectsNull(e expr.Expr, columns columnSet) bool {
	rejects := func(e expr.Expr) bool { return rejectsNull(e, columns) }
	switch e := e.(type) {
	case *expr.And:
		return slices.ContainsFunc(e.Args, rejects)
	case *expr.Or:
		return all(e.Args, rejects)
	case *expr.IsNull:
		return e.Negated && becomesNull(e.Arg, columns)
	}
	return becomesNull(e, columns)
}

// becomesNull reports whether e is NULL when all the columns are.
func becomesNull(e expr.Expr, columns columnSet) bool {
	switch e := e.(type) {
	case *expr.Column:
		return columns.has(e.ID)
	case *expr.InList:
		return becomesNull(e.Arg, columns)
	case *expr.Compare:
		if e.Op >= expr.Distinct {
			return false
		}
	case *expr.Arith, *expr.Cast, *expr.Not, *expr.Like:
	default:
		return false
	}
	return slices.ContainsFunc(expr.Children(e), func(operand expr.Expr) bool { return becomesNull(operand, columns) })
}

// equated returns the two sides of an equality.
func equated(e expr.Expr) (left, right expr.Expr, ok bool) {
	if c, ok := e.(*expr.Compare); ok && c.Op == expr.Eq {
		return c.Left, c.Right, true
	}
	return nil, nil, false
}

// substitution gives the values of columns that a node defines.
type substitution map[expr.ColumnID]expr.Expr

// maxSubstituted bounds the nodes of a substituted expression, which could
// otherwise double with each derived table that it passes.
const maxSubstituted = 500

// apply returns e in terms of the node's input, and whether that computes the
// same at no greater cost.
func (s substitution) apply(e expr.Expr) (_ expr.Expr, ok bool) {
	ok = true
	grown := 0
	e = expr.Replace(e, func(e expr.Expr) expr.Expr {
		switch e := e.(type) {
		case *expr.Subquery:
			ok = ok && all(e.Outer, s.keeps)
		case *expr.Column:
			if value := s[e.ID]; value != nil {
				grown += size(value) - 1
				ok = ok && !expr.IsVolatile(value) && !expr.HasSubquery(value)
				return value
			}
		}
		return nil
	})
	return e, ok && (grown == 0 || size(e) <= maxSubstituted)
}

func (s substitution) keeps(id expr.ColumnID) bool {
	same, ok := s[id].(*expr.Column)
	return s[id] == nil || ok && same.ID == id
}

// split returns the conditions that apply can move below the node, as they
// read there, and those that must stay above it.
func (s substitution) split(conditions []expr.Expr) (below, above []expr.Expr) {
	for _, e := range conditions {
		if moved, ok := s.apply(e); ok {
			below = append(below, moved)
		} else {
			above = append(above, e)
		}
	}
	return below, above
}

// keys returns sort keys as they read below the node, or none if one cannot.
func (s substitution) keys(keys []expr.SortKey) []expr.SortKey {
	moved := slices.Clone(keys)
	for i, key := range keys {
		var ok bool
		if moved[i].Expr, ok = s.apply(key.Expr); !ok {
			return nil
		}
	}
	return moved
}

func size(e expr.Expr) (nodes int) {
	expr.Walk(e, func(expr.Expr) bool { nodes++; return true })
	return nodes
}
