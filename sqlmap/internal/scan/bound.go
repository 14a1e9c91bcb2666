package scan

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var _ exec.Bounded = (*recordStream)(nil)

// Bound makes a sieve of the last value that can still be among the first rows
// of a sort. So ORDER BY with LIMIT decodes hardly any record.
func (s *recordStream) Bound(column expr.ColumnID, order types.Order, last types.Value) {
	i := slices.IndexFunc(s.Columns, func(c Column) bool { return c.Column.ID == column })
	if i < 0 || s.Columns[i].Source.Field == nil || s.values != nil || !exec.Shareable(s.Condition) {
		return
	}
	c := s.Columns[i].Source
	r := Restriction{Column: c, Codec: CodecOf(c)}
	hasTwoNulls := c.EmptyIsNull && c.Field.Has(fdt.NC) // of which a sieve can admit only the absent one
	if !r.CanSieve() || !r.Codec.Ordered() || BlursNull(c) || hasTwoNulls || s.Columns[i].Column.Type().Collation != nil {
		return
	}
	op := expr.Le
	if order.Descending {
		op = expr.Ge
	}
	if intervals, exact := r.Codec.Intervals(op, last); exact {
		r.setFilter(&s.bound, intervals, order.NullsFirst)
	}
}
