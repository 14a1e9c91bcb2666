package plan

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
)

// nest is scans of one file whose rows meet only within a record. Its first
// step reads the records, and each further one joins rows from inside them.
type nest struct {
	file  *file
	steps []*step
}

type step struct {
	kind    exec.JoinKind
	table   *catalog.Table
	alias   string
	columns []scan.Column
	on      []expr.Expr // none if Inner
	// within is the earlier step whose PE occurrence this one stays in, or nil.
	within *step
}

func (s *step) ids() []expr.ColumnID {
	return mapped(s.columns, func(c scan.Column) expr.ColumnID { return c.Column.ID })
}

// pairs reports whether the step's rows become part of the result.
func (s *step) pairs() bool { return s.kind == exec.Inner || s.kind == exec.Left }

func (p *planner) newNest(s *logical.Scan) *nest {
	n := &nest{file: p.fileOf(s.Table)}
	for _, c := range s.Columns {
		p.origins[c.Column.ID] = origin{n.file, c.Source}
	}
	if s.Table.Level == 0 {
		n.steps = []*step{{table: s.Table, alias: s.Alias, columns: s.Columns}}
		return n
	}
	ofRecord, ofRow := partition(s.Columns, func(c scan.Column) bool { return c.Source.Level == 0 })
	n.steps = []*step{{table: s.Table.Cluster.Master(), columns: ofRecord}, {table: s.Table, alias: s.Alias, columns: ofRow}}
	return n
}

func columnIn(columns []scan.Column, e expr.Expr) (scan.Column, bool) {
	if wanted, ok := e.(*expr.Column); ok {
		for _, c := range columns {
			if c.Column.ID == wanted.ID {
				return c, true
			}
		}
	}
	return scan.Column{}, false
}

// located is a column of a step.
type located struct {
	scan.Column
	step *step
}

// locate finds the column that e is among some steps.
func locate(steps []*step, e expr.Expr) (located, bool) {
	for _, s := range steps {
		if c, ok := columnIn(s.columns, e); ok {
			return located{c, s}, true
		}
	}
	return located{}, false
}

// selfJoinPredicate is an equality between columns of two sets of steps that have
// one source, such as staff.isn = staff_income.isn.
type selfJoinPredicate struct {
	condition   expr.Expr
	left, right located
}

func selfJoinPredicates(conditions []expr.Expr, left, right []*step) (found []selfJoinPredicate) {
	for _, e := range conditions {
		a, b, ok := equated(e)
		if _, isLeft := locate(left, a); ok && !isLeft {
			a, b = b, a
		}
		l, isLeft := locate(left, a)
		r, isRight := locate(right, b)
		if isLeft && isRight && l.Source.SameSource(r.Source) && l.Source.Type == r.Source.Type && l.Source.EmptyIsNull == r.Source.EmptyIsNull {
			found = append(found, selfJoinPredicate{e, l, r})
		}
	}
	return found
}

// sameRecord returns predicates that only the rows of one record can meet, or none.
func (f *file) sameRecord(all []selfJoinPredicate) []selfJoinPredicate {
	all = filtered(all, func(t selfJoinPredicate) bool { return t.left.Source.Level == 0 && !t.left.Source.IsRotated() })
	if slices.ContainsFunc(all, func(t selfJoinPredicate) bool { return t.left.Source.IsSeqno() }) {
		return all
	}
	// The list of a unique descriptor leaves out empty values, which may then repeat.
	listed := func(parent *fdt.Field) bool {
		return slices.ContainsFunc(all, func(t selfJoinPredicate) bool {
			c := t.left.Source
			return c.Field == parent && (c.EmptyIsNull || !c.Suppressed()) && scan.CodecOf(c).Ordered()
		})
	}
	for _, d := range f.descriptors {
		if d.Unique() && !d.Repeats() && !slices.ContainsFunc(d.Omissions(), omitsSlice) &&
			!slices.ContainsFunc(d.Parents(), func(parent *fdt.Field) bool { return !listed(parent) }) {
			return all
		}
	}
	return nil
}

func omitsSlice(o descriptors.Omission) bool { return o.Reason == descriptors.OmitsEmptySlice }

// dropJoinPredicates removes conditions that hold by construction, but for their refusal of NULL.
func dropJoinPredicates(conditions []expr.Expr, met []selfJoinPredicate, within *step) []expr.Expr {
	conditions = without(conditions, mapped(met, func(t selfJoinPredicate) expr.Expr { return t.condition }))
	for _, t := range met {
		if c := t.left; !c.Source.NotNull && !c.Source.IsSeqno() || c.step.kind == exec.Left && c.step != within {
			conditions = append(conditions, &expr.IsNull{Arg: c.Column.Column, Negated: true})
		}
	}
	return conditions
}

// eliminateSelfJoins merges the units that conditions keep within one record. A master
// table and its subtables are one file, so their join on its key needs no second read:
//
//	staff JOIN staff_income USING (isn)  →  read staff, and walk INCOME in each record
func (r *region) eliminateSelfJoins() {
	for i := 0; i < len(r.units); i++ {
		host := r.units[i]
		for j := i + 1; host.isInnerNest() && j < len(r.units); j++ {
			r.poll()
			if r.merge(host, r.units[j]) {
				r.units, j = slices.Delete(r.units, j, j+1), i
			}
		}
	}
	hosts := filtered(r.units, (*unit).isInnerNest)
	for _, host := range hosts {
		steps := host.nest.steps
		slices.SortStableFunc(steps[1:], func(a, b *step) int { return cmp.Compare(a.table.Level, b.table.Level) })
		for i, s := range steps {
			r.where = eliminateOccurrenceJoin(s, steps[:i], r.where)
		}
	}
	r.units = filtered(r.units, func(u *unit) bool {
		return !slices.ContainsFunc(hosts, func(host *unit) bool { return r.attach(host, u) })
	})
}

func (u *unit) isInnerNest() bool { return u.kind == exec.Inner && u.nest != nil }

// merge moves the steps of an inner unit into the host, if they share their records.
func (r *region) merge(host, u *unit) bool {
	if !u.isInnerNest() || u.nest.file != host.nest.file {
		return false
	}
	met := host.nest.file.sameRecord(selfJoinPredicates(r.where, host.nest.steps, u.nest.steps))
	if len(met) == 0 {
		return false
	}
	r.where = dropJoinPredicates(r.where, met, nil)
	root, other := host.nest.steps[0], u.nest.steps[0]
	root.columns, root.alias = slices.Concat(root.columns, other.columns), cmp.Or(root.alias, other.alias)
	host.nest.steps = append(host.nest.steps, u.nest.steps[1:]...)
	for _, s := range u.nest.steps {
		host.columns = host.columns.with(s.ids()...)
	}
	return true
}

// attach makes a step of the host out of an outer, semi or anti join that needs
// nothing but the host's record.
func (r *region) attach(host, u *unit) bool {
	r.poll()
	if u.kind == exec.Inner || u.nest == nil || u.nest.file != host.nest.file {
		return false
	}
	if !all(filtered(expr.Columns(u.on...), r.provides), func(id expr.ColumnID) bool { return host.columns.has(id) || u.columns.has(id) }) {
		return false
	}
	source := u.node.(*logical.Scan)
	s := &step{kind: u.kind, table: source.Table, alias: source.Alias, columns: source.Columns}
	met := host.nest.file.sameRecord(selfJoinPredicates(u.on, host.nest.steps, []*step{s}))
	if len(met) == 0 {
		return false
	}
	s.on = eliminateOccurrenceJoin(s, host.nest.steps, u.on)
	s.on = dropJoinPredicates(s.on, met, s.within)
	host.nest.steps, host.columns = append(host.nest.steps, s), host.columns.with(s.ids()...)
	return true
}

// eliminateOccurrenceJoin keeps a step within the PE occurrence of an earlier one, if
// a condition asks for that, and returns the other conditions:
//
//	income JOIN bonus USING (isn, income_seqno)  →  walk BONUS in each occurrence of INCOME
func eliminateOccurrenceJoin(s *step, earlier []*step, conditions []expr.Expr) []expr.Expr {
	for _, t := range selfJoinPredicates(conditions, earlier, []*step{s}) {
		if c := t.left; s.table.Group != nil && c.step.table.Group == s.table.Group && c.Source.IsSeqno() && c.Source.Level == 1 {
			s.within = c.step
			return without(conditions, []expr.Expr{t.condition})
		}
	}
	return conditions
}
