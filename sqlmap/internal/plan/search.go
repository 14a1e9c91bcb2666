package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
)

// fewRecords is how many records are still best looked up without a set.
const fewRecords = 32

// candidate is a search that selects at least the records which give the nest a row.
type candidate struct {
	search scan.Search
	share  float64 // of the file's records that it selects
	cost   float64
	covers []expr.Expr // the conditions that it was made of
	// exact says that each selected record has a row that meets those conditions,
	// and equivalent that it also selects every record with such a row.
	exact, equivalent bool
	// finds is a step in which each record of an exact search has that row.
	finds *step
	// replaces is a semi or anti join whose work the search does entirely.
	replaces *step
	// few says that it looks up a handful of records; unique, by a unique key.
	few, unique bool
}

func (c candidate) sameAnswer(other candidate) bool {
	return c.equivalent && other.equivalent && c.finds == other.finds && c.replaces == other.replaces && c.unique == other.unique &&
		len(c.covers) == len(other.covers) && len(without(c.covers, other.covers)) == 0
}

// search is access path selection. It chooses the lists to search, and removes the
// conditions and steps that this makes needless:
//
//	city = 'DERBY' AND grade > 7  →  search the list of CITY, and filter on grade
//
// The result counts the records found.
func (r *reading) search(records *scan.Records) planned {
	var conditions []expr.Expr
	var candidates []candidate
	for _, s := range r.steps {
		switch s.kind {
		case exec.Inner, exec.Semi:
			conditions = append(conditions, s.on...)
		case exec.Anti:
			candidates = append(candidates, r.excluding(s)...)
		}
	}
	for _, c := range r.candidates(conditions) {
		if s := c.finds; s != nil && s.kind == exec.Semi && r.answers(c, s) {
			c.replaces = s
		}
		candidates = append(candidates, c)
	}

	chosen := r.choose(candidates, r.want.fromLists || !r.needsFields())
	if len(chosen) == 0 {
		return planned{op: records, rows: r.file.records}
	}
	root := r.steps[0]
	for _, c := range chosen {
		r.searched = append(r.searched, c.covers...)
		if c.exact {
			root.on = without(root.on, c.covers)
		}
		r.steps = filtered(r.steps, func(s *step) bool { return s != c.replaces })
	}
	both := intersect(chosen)
	records.Search, records.Few = both.search, both.few
	return planned{op: records, rows: math.Max(both.share*r.file.records, 1), cost: both.cost}
}

// needsFields reports whether the consumer wants anything but ISNs.
func (r *reading) needsFields() bool {
	return slices.ContainsFunc(r.steps, func(s *step) bool {
		return slices.ContainsFunc(s.columns, func(c scan.Column) bool {
			return r.want.need.has(c.Column.ID) && (c.Source.Field != nil || c.Source.Level > 0)
		})
	})
}

// answers reports whether a search tells exactly which records have a match in a step.
func (r *reading) answers(c candidate, s *step) bool {
	// The match must not depend on the row of another step.
	own := columnSet{}.with(s.ids()...).with(r.steps[0].ids()...)
	return c.exact && c.finds == s && s.within == nil && len(without(s.on, c.covers)) == 0 &&
		own.hasAll(r.columns.among(expr.Columns(s.on...)))
}

// excluding returns the searches that do the work of an anti join.
func (r *reading) excluding(s *step) (found []candidate) {
	for _, c := range r.candidates(s.on) {
		if c.equivalent && r.answers(c, s) {
			c = complement(c)
			c.replaces = s
			found = append(found, c)
		}
	}
	return found
}

func complement(c candidate) candidate {
	return candidate{
		search: scan.Complement{Of: c.search}, share: math.Max(1-c.share, equalityShare), cost: c.cost + seekCost,
		covers: c.covers, exact: true, equivalent: true,
	}
}

// candidates returns the searches that conjuncts allow.
func (r *reading) candidates(conditions []expr.Expr) []candidate {
	found := r.termsFor(r.restrictions(conditions))
	for _, e := range conditions {
		switch e := e.(type) {
		case *expr.Or:
			if c, ok := r.union(e); ok {
				found = append(found, c)
			}
		case *expr.IsNull:
			if e.Negated {
				continue
			}
			for _, c := range r.termsFor(r.restrictions([]expr.Expr{expr.Negate(e)})) {
				if c.equivalent && r.concernsRecord(e) {
					c = complement(c)
					c.covers = []expr.Expr{e}
					found = append(found, c)
				}
			}
		}
	}
	return found
}

// concernsRecord reports whether a condition reads only the first step.
func (r *reading) concernsRecord(e expr.Expr) bool {
	return columnSet{}.with(r.steps[0].ids()...).hasAll(r.columns.among(expr.Columns(e)))
}

// union returns a search for an OR, if each alternative has one.
func (r *reading) union(or *expr.Or) (u candidate, ok bool) {
	u = candidate{covers: []expr.Expr{or}, exact: true, equivalent: true}
	var searches scan.Union
	for i, alternative := range or.Args {
		conjuncts := expr.Conjuncts(alternative)
		chosen := r.choose(r.candidates(conjuncts), true)
		if len(chosen) == 0 {
			return u, false
		}
		c := intersect(chosen)
		// Two lists may each find another row of a record.
		whole := len(without(conjuncts, c.covers)) == 0 && (len(chosen) == 1 || r.concernsRecord(alternative))
		u.exact, u.equivalent = u.exact && c.exact && whole, u.equivalent && c.equivalent && whole
		if i == 0 {
			u.finds = c.finds
		} else if c.finds != u.finds {
			u.finds = nil
		}
		searches = append(searches, c.search)
		u.share, u.cost = u.share+c.share*(1-u.share), u.cost+c.cost
	}
	u.search = searches
	return u, true
}

// choose picks the candidates that cost less than they save, narrowest first. If
// eager, it takes any that answers a condition, to spare the records altogether.
func (r *reading) choose(candidates []candidate, eager bool) (chosen []candidate) {
	rank := func(c candidate) int {
		if c.unique {
			return 0
		}
		return 1
	}
	// Two lists that give the same answer differ only in cost, whatever their estimated shares.
	candidates = filtered(candidates, func(c candidate) bool {
		r.poll()
		return !slices.ContainsFunc(candidates, func(other candidate) bool { return other.cost < c.cost && other.sameAnswer(c) })
	})
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.share, b.share),
			cmp.Compare(len(b.covers), len(a.covers)), cmp.Compare(a.cost, b.cost))
	})
	records := r.file.records
	var covered, answered []expr.Expr
	for _, c := range candidates {
		r.poll()
		saving := r.file.reading(records) - r.file.reading(records*c.share)
		if !r.want.repeated {
			saving += slack
		}
		pays := len(without(c.covers, covered)) > 0 && (c.cost <= saving || c.few && len(chosen) == 0)
		if !pays && (!eager || !c.exact || len(without(c.covers, answered)) == 0 || c.cost > r.file.reading(r.file.records)+slack) {
			continue
		}
		chosen, records = append(chosen, c), records*c.share
		if c.unique {
			break
		}
		covered = append(covered, c.covers...)
		if c.exact {
			answered = append(answered, c.covers...)
		}
	}
	return chosen
}

func intersect(chosen []candidate) candidate {
	if len(chosen) == 1 {
		return chosen[0]
	}
	both := candidate{share: 1, exact: true, equivalent: true}
	var searches scan.Intersection
	for _, c := range chosen {
		searches, both.covers = append(searches, c.search), append(both.covers, c.covers...)
		both.share, both.cost = both.share*c.share, both.cost+c.cost
		both.exact, both.equivalent = both.exact && c.exact, both.equivalent && c.equivalent
	}
	both.search = searches
	return both
}
