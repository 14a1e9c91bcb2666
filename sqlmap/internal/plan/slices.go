package plan

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

func mapped[From, To any](items []From, f func(From) To) []To {
	result := make([]To, len(items))
	for i, item := range items {
		result[i] = f(item)
	}
	return result
}

func partition[T any](items []T, test func(T) bool) (passed, failed []T) {
	for _, item := range items {
		if test(item) {
			passed = append(passed, item)
		} else {
			failed = append(failed, item)
		}
	}
	return passed, failed
}

func filtered[T any](items []T, test func(T) bool) []T {
	passed, _ := partition(items, test)
	return passed
}

func all[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

// without returns the conditions that are not among the others.
func without(conditions, others []expr.Expr) []expr.Expr {
	const longestSearched = 32
	if len(conditions) > longestSearched && len(others) > longestSearched {
		excluded := make(map[expr.Expr]bool, len(others))
		for _, e := range others {
			excluded[e] = true
		}
		return filtered(conditions, func(e expr.Expr) bool { return !excluded[e] })
	}
	return filtered(conditions, func(e expr.Expr) bool { return !slices.Contains(others, e) })
}
