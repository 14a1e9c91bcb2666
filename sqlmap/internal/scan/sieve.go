package scan

import (
	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

// CanSieve reports whether a restriction can be tested on the codes of a
// segment, before any value is decoded.
func (r Restriction) CanSieve() bool {
	f := r.Column.Field
	return r.Like == nil && r.Column != isnColumn && !r.Column.IsRotated() && !f.Has(fdt.MU) && f.Periodic() == nil
}

// sieve sets a filter to admit what the restriction does.
func (r Restriction) sieve(env *expr.Env, filter *nucleus.Filter) error {
	intervals, err := r.intervals(env)
	if err == nil {
		r.setFilter(filter, intervals, false)
	}
	return err
}

// setFilter sets a filter to admit some values of the column, and perhaps NULL.
func (r Restriction) setFilter(filter *nucleus.Filter, intervals []descriptors.Interval, null bool) {
	field, absent := r.Column.Field, null
	if !r.Column.EmptyIsNull && !field.Has(fdt.NC) {
		absent = len(valueOrder{field}.intersect(intervals, onlyEmpty)) > 0
	}
	filter.Set(field, intervals, absent)
}
