package plan

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// restriction gathers the conditions on one column of a step.
type restriction struct {
	scan.Restriction
	step *step // nil for a value of the whole record
	// conditions holds those that the tests express, or the one that Like does.
	conditions []expr.Expr
}

func restrict(c *catalog.Column, table *catalog.Table) scan.Restriction {
	if c.IsSeqno() {
		return scan.RestrictISN()
	}
	parallel := c.Field.Has(fdt.MU) && len(table.Lists) > 1
	return scan.Restriction{Column: c, Codec: scan.CodecOf(c), Unlisted: c.Suppressed() || c.IsRotated() || parallel}
}

func (x *restriction) isISN() bool { return x.Column == scan.RestrictISN().Column }

// values returns the expressions that the column is compared with.
func (x *restriction) values() []expr.Expr {
	if x.Like != nil {
		return filtered([]expr.Expr{x.Like.Pattern, x.Like.Escape}, func(e expr.Expr) bool { return e != nil })
	}
	var values []expr.Expr
	for _, test := range x.Tests {
		values = append(values, test.Values...)
	}
	return values
}

// sharesRow reports whether two restrictions concern one PE occurrence and MU
// value, as far as they concern any, so that one entry of a list can meet both.
func (x *restriction) sharesRow(other *restriction) bool {
	inside := func(a, b *step) bool { return b == nil || a == b || a != nil && a.within == b }
	a, b := x.Column, other.Column
	switch {
	case x == other:
		return true
	case a.Field == b.Field, a.Field.Periodic() != nil && b.Field.Periodic() != nil && a.Rotated.PE != b.Rotated.PE:
		return false
	}
	return inside(x.step, other.step) || inside(other.step, x.step)
}

// restrictions finds what conditions ask of single columns. For each column the
// tests make one restriction, and each LIKE another.
func (r *reading) restrictions(conditions []expr.Expr) (found []*restriction) {
	for _, e := range conditions {
		r.poll()
		subject, tests, like := dissect(e, r.columns)
		x := r.restrictionOn(subject)
		if x == nil {
			continue
		}
		x.Tests, x.Like, x.conditions = tests, like, []expr.Expr{e}
		usable := func(v expr.Expr) bool {
			return !r.columns.hasAny(expr.Columns(v)) && !expr.IsVolatile(v) && x.Codec.Searchable(v.Type())
		}
		if !all(x.values(), usable) {
			continue
		}
		i := slices.IndexFunc(found, func(y *restriction) bool {
			return y.step == x.step && y.Column == x.Column && y.Like == nil && like == nil
		})
		if i < 0 {
			found = append(found, x)
		} else {
			found[i].Tests, found[i].conditions = append(found[i].Tests, tests...), append(found[i].conditions, e)
		}
	}
	return found
}

// restrictionOn returns a restriction without tests, or nil if e is not a column
// that a search could be about.
func (r *reading) restrictionOn(e expr.Expr) *restriction {
	c, ok := locate(r.steps, e)
	switch {
	case !ok, c.step.kind == exec.Left, c.Source.Type.Kind.IsComposite():
		return nil
	case c.Source.IsSeqno() && c.Source.Level > 0, !c.Source.IsSeqno() && scan.BlursNull(c.Source):
		return nil
	}
	x := &restriction{Restriction: restrict(c.Source, c.step.table)}
	if c.Source.Level > 0 {
		x.step = c.step
	}
	return x
}

// dissect splits a condition into its subject and what it asks of that. No
// condition that it knows is true of NULL. The subject is nil for others.
func dissect(e expr.Expr, own columnSet) (subject expr.Expr, _ []scan.Test, _ *expr.Like) {
	one := func(op expr.CompareOp, v expr.Expr) scan.Test { return scan.Test{Op: op, Values: []expr.Expr{v}} }
	switch e := e.(type) {
	case *expr.Column:
		return e, []scan.Test{one(expr.Eq, expr.NewConstant(types.NewBool(true)))}, nil
	case *expr.Compare:
		switch {
		case e.Op >= expr.Distinct:
		case own.hasAny(expr.Columns(e.Left)):
			return expr.Uncast(e.Left), []scan.Test{one(e.Op, e.Right)}, nil
		default:
			return expr.Uncast(e.Right), []scan.Test{one(e.Op.Flip(), e.Left)}, nil
		}
	case *expr.InList:
		return expr.Uncast(e.Arg), []scan.Test{{Op: expr.Eq, Values: e.List}}, nil
	case *expr.IsNull:
		if e.Negated {
			return e.Arg, nil, nil
		}
	case *expr.Like:
		if !e.IgnoreCase {
			return e.Arg, nil, e
		}
	case *expr.Not:
		const mostExcluded = 32 // their intervals take quadratic time to intersect
		if in, ok := e.Arg.(*expr.InList); ok && len(in.List) <= mostExcluded {
			return expr.Uncast(in.Arg), mapped(in.List, func(v expr.Expr) scan.Test { return one(expr.Ne, v) }), nil
		}
		if flag, ok := e.Arg.(*expr.Column); ok {
			return flag, []scan.Test{one(expr.Eq, expr.NewConstant(types.NewBool(false)))}, nil
		}
	}
	return nil, nil, nil
}
