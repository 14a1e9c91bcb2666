package plan

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
)

// reading is the plan for a nest while it is made. Its steps are its own copies,
// each with the conditions that it is the first to have the columns for.
type reading struct {
	*planner
	want    request
	file    *file
	steps   []*step
	columns columnSet // of all steps
	// after holds the conditions on what a left join gives.
	after []expr.Expr
	// searched holds the conditions that the search has made use of.
	searched []expr.Expr
}

func (p *planner) read(n *nest, want request) planned {
	r := &reading{planner: p, want: want, file: n.file}
	for _, s := range n.steps {
		own := *s
		own.on, own.columns = slices.Clone(s.on), slices.Clone(s.columns)
		if s.within != nil {
			own.within = r.steps[slices.Index(n.steps, s.within)]
		}
		r.steps, r.columns = append(r.steps, &own), r.columns.with(s.ids()...)
	}
	for _, e := range want.where {
		p.poll()
		r.place(e)
	}
	if want.asSet {
		r.introduceSemiJoins()
	}

	root := r.steps[0]
	records := &scan.Records{Table: root.table, Alias: root.alias}
	result := planned{op: records, rows: r.file.records}
	if !p.IgnoreDescriptors {
		result = r.search(records)
	}
	found := result.rows
	result.rows *= p.selectivity(without(root.on, r.searched))
	if !p.IgnoreDescriptors && !records.Few {
		r.sieve(records)
	}
	r.connect(records, &result, found)
	return p.filter(result, r.after)
}

// sieve moves the comparisons of single fields with fixed values out of the
// root's conditions, so that they are tested on the codes of segments.
func (r *reading) sieve(records *scan.Records) {
	root := r.steps[0]
	var sieved []expr.Expr
	for _, x := range r.restrictions(root.on) {
		if x.step == nil && x.CanSieve() && exec.Shareable(x.values()...) {
			records.Sieves = append(records.Sieves, x.Restriction)
			records.Fields = append(records.Fields, x.Column.Field)
			sieved = append(sieved, x.conditions...)
			if records.AutoIndex == nil && r.want.repeated {
				records.AutoIndex = r.autoIndex(x)
			}
		}
	}
	records.Sieved, root.on = r.condition(sieved), without(root.on, sieved)
}

// autoIndex is automatic indexing. A scan that runs for each outer row may index
// the column that it compares with an outer value:
//
//	(SELECT b FROM u WHERE u.k = t.k LIMIT 1)  →  some scans of u, then look-ups in a hash table of u.k
func (r *reading) autoIndex(x *restriction) *scan.AutoIndex {
	for _, e := range x.conditions {
		own, other, isKey := keyOf(e, r.columns)
		column, bare := columnIn(r.steps[0].columns, own)
		if isKey && bare && len(expr.Columns(other)) > 0 {
			return &scan.AutoIndex{Column: column, Value: other}
		}
	}
	return nil
}

func (r *reading) place(e expr.Expr) {
	read := columnSet{}.reading(e)
	for i, s := range slices.Backward(r.steps) {
		switch {
		case i > 0 && !read.hasAny(s.ids()):
			continue
		case s.kind == exec.Left:
			r.after = append(r.after, e)
		default:
			s.on = append(s.on, e)
		}
		return
	}
}

// neededAfter returns the columns that are read above a step.
func (r *reading) neededAfter(s *step) columnSet {
	need := r.want.need.reading(r.after...)
	for _, later := range r.steps[slices.Index(r.steps, s)+1:] {
		need = need.reading(later.on...)
	}
	return need
}

func (r *reading) hasStepWithin(s *step) bool {
	return slices.ContainsFunc(r.steps, func(other *step) bool { return other.within == s })
}

// introduceSemiJoins makes a semi join of each inner step that only repeats rows:
//
//	SELECT DISTINCT name FROM staff JOIN staff_lang USING (isn)
//	→  SELECT DISTINCT name FROM staff SEMI JOIN staff_lang USING (isn)
func (r *reading) introduceSemiJoins() {
	for _, s := range r.steps[1:] {
		if s.kind == exec.Inner && !r.hasStepWithin(s) && !r.neededAfter(s).hasAny(s.ids()) {
			s.kind = exec.Semi
		}
	}
}

// hidden returns a column of a step that a later step needs to find its place.
func (r *reading) hidden(s *step, source *catalog.Column) *expr.Column {
	for _, c := range s.columns {
		if c.Source == source {
			return c.Column
		}
	}
	column := r.newColumn(&expr.Column{Name: source.Name, DataType: source.Type})
	s.columns = append(s.columns, scan.Column{Column: column, Source: source})
	return column
}

// connect completes the operator that reads so many records, and puts a walk
// above it for each further step.
func (r *reading) connect(records *scan.Records, result *planned, found float64) {
	root := r.steps[0]
	walks := make([]*scan.Walk, len(r.steps))
	needs := make([]columnSet, len(r.steps))
	var places []expr.Expr
	for i, s := range slices.Backward(r.steps) {
		needs[i] = r.neededAfter(s).reading(places...)
		if s == root {
			break
		}
		w := &scan.Walk{Kind: s.kind, Table: s.table, Alias: s.alias, Condition: r.condition(s.on)}
		w.Record = r.hidden(root, scan.Record)
		places = append(places, w.Record)
		if s.within != nil {
			w.PE, w.Occurrence = r.hidden(s.within, catalog.Seqno(1)), r.hidden(s.within, scan.Occurrence)
			places = append(places, w.PE, w.Occurrence)
		}
		walks[i] = w
	}

	var available []*expr.Column
	for i, s := range r.steps {
		read := needs[i].reading(s.on...)
		columns := filtered(s.columns, func(c scan.Column) bool { return read.has(c.Column.ID) })
		for _, c := range columns {
			available = append(available, c.Column)
			if c.Source.Field != nil {
				records.Fields = append(records.Fields, c.Source.Field)
			}
			if c.Source.Shape != nil {
				records.Fields = append(records.Fields, c.Source.Shape)
			}
		}
		available = needs[i].pick(available)
		if s == root {
			records.Columns, records.Condition, records.Result = columns, r.condition(s.on), slices.Clone(available)
			continue
		}
		records.Fields = append(records.Fields, s.table.Lists...)
		if s.table.Group != nil {
			records.Fields = append(records.Fields, s.table.Group)
		}
		w := walks[i]
		w.Input, w.Columns, w.Result = result.op, columns, slices.Clone(available)
		rows := rowsPerParent(s)
		*result = result.below(w, rows*walkCost)
		result.rows *= r.walkedRows(s, rows)
	}
	if len(records.Fields) > 0 || records.Few {
		result.cost += r.file.reading(found)
	}
	if len(r.want.order) > 0 && !r.IgnoreDescriptors {
		r.order(records, result, found)
	}
}

func rowsPerParent(s *step) float64 {
	levels := s.table.Level
	if s.within != nil {
		levels--
	}
	return math.Pow(occurrences, float64(levels))
}

// walkedRows estimates the rows that a step makes of one, given those it finds.
func (r *reading) walkedRows(s *step, found float64) float64 {
	matches := found * r.selectivity(without(s.on, r.searched))
	if slices.ContainsFunc(s.on, func(e expr.Expr) bool { return slices.Contains(r.searched, e) }) {
		matches /= found // each record has such a row, and seldom more
	}
	switch s.kind {
	case exec.Left:
		return math.Max(matches, 1)
	case exec.Semi:
		return math.Min(matches, 1)
	case exec.Anti:
		return otherShare
	}
	return matches
}
