package plan

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

// columnSet is a set of column IDs, which never changes.
type columnSet []uint64

func setOf(columns []*expr.Column) columnSet { return columnSet{}.with(exec.Layout(columns)...) }

func (s columnSet) has(id expr.ColumnID) bool {
	return int(id/64) < len(s) && s[id/64]&(1<<(id%64)) != 0
}

func (s columnSet) hasAny(ids []expr.ColumnID) bool { return slices.ContainsFunc(ids, s.has) }

func (s columnSet) hasAll(ids []expr.ColumnID) bool {
	return !slices.ContainsFunc(ids, func(id expr.ColumnID) bool { return !s.has(id) })
}

func (s columnSet) with(ids ...expr.ColumnID) columnSet {
	if s.hasAll(ids) {
		return s
	}
	wider := make(columnSet, max(len(s), int(slices.Max(ids))/64+1))
	copy(wider, s)
	for _, id := range ids {
		wider[id/64] |= 1 << (id % 64)
	}
	return wider
}

// reading adds the columns that the expressions read.
func (s columnSet) reading(exprs ...expr.Expr) columnSet { return s.with(expr.Columns(exprs...)...) }

// pick returns the columns that are in the set. The result is not nil, which
// to an operator would mean all.
func (s columnSet) pick(columns []*expr.Column) []*expr.Column {
	return append([]*expr.Column{}, filtered(columns, func(c *expr.Column) bool { return s.has(c.ID) })...)
}

// among returns the IDs that are in the set.
func (s columnSet) among(ids []expr.ColumnID) []expr.ColumnID { return filtered(ids, s.has) }
