package plan

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
)

// mostCombinations bounds the keys that IN lists on a superdescriptor's parents
// multiply to.
const mostCombinations = 1000

// termsFor returns the searches of single lists that restrictions allow.
func (r *reading) termsFor(restrictions []*restriction) (found []candidate) {
	onISN, onFields := partition(restrictions, (*restriction).isISN)
	for _, x := range onISN {
		if len(x.Tests) > 0 && all(x.values(), cannotFail) {
			found = append(found, r.byISN(x))
		}
	}
	for _, first := range onFields {
		r.poll()
		for _, d := range r.file.descriptors {
			if d.Parents()[0] != first.Column.Field {
				continue
			}
			parts := leadingParts(d, first, onFields)
			if witnessed, ok := listsAll(d, parts, onFields); ok && len(parts) > 0 {
				if c, ok := r.byTerm(d, parts); ok {
					c.equivalent = c.equivalent && !witnessed
					found = append(found, c)
				}
			}
		}
	}
	return found
}

// leadingParts chooses restrictions for as many of a descriptor's parents as
// possible: points on each but the last.
func leadingParts(d *descriptors.Descriptor, first *restriction, restrictions []*restriction) (parts []*restriction) {
	combinations := 1
	for i, parent := range d.Parents() {
		var best *restriction
		for _, x := range restrictions {
			if x.Column.Field == parent && (i > 0 || x == first) && all(parts, x.sharesRow) && (best == nil || x.Points() > 0) {
				best = x
			}
		}
		if best == nil || i > 0 && combinations*best.Points() > mostCombinations {
			break
		}
		// Only a slice from the start is in the order of the whole value.
		if best.Points() == 0 && d.Field().Kind != fdt.Stored && (d.Field().Parts[i].From > 1 || len(best.values()) == 0) {
			break
		}
		parts, combinations = append(parts, best), combinations*best.Points()
		if combinations == 0 {
			break
		}
	}
	return parts
}

// listsAll reports whether the list has every record that meets the restrictions,
// as far as the parents outside parts decide that, and whether this is so only
// because other restrictions witness to those parents having values.
func listsAll(d *descriptors.Descriptor, parts, restrictions []*restriction) (witnessed, ok bool) {
	used := slices.Clone(parts)
	for _, o := range d.Omissions() {
		concerns := func(x *restriction) bool { return x.Column.Field == o.Parent || x.Column.Field.Periodic() == o.Parent }
		if slices.ContainsFunc(parts, concerns) {
			continue // the term itself knows whether it asks for what is omitted
		}
		i := slices.IndexFunc(restrictions, func(x *restriction) bool {
			return concerns(x) && all(used, x.sharesRow) && (o.Reason == descriptors.OmitsNull || !x.HidesEmpty())
		})
		if i < 0 {
			return false, false
		}
		used = append(used, restrictions[i])
	}
	return len(used) > len(parts), true
}

func (r *reading) byTerm(d *descriptors.Descriptor, parts []*restriction) (c candidate, useful bool) {
	term := &scan.Term{Descriptor: d}
	var values []expr.Expr
	for _, x := range parts {
		term.Parts, values = append(term.Parts, r.runnable(x.Restriction)), append(values, x.values()...)
		term.Occurrence = max(term.Occurrence, x.Column.Rotated.PE)
		c.covers = append(c.covers, without(x.conditions, c.covers)...)
		if x.step != nil && x.Column.Level == x.step.table.Level {
			c.finds = x.step
		}
	}
	term.Text = expr.Conjoin(c.covers...).String()
	c.search, c.unique = term, d.Unique() && term.IsPoint() && !d.Periodic()

	var size listSize
	if all(values, isConstant) {
		keys, complete, err := term.Keys(r.constants)
		if err != nil || !complete || !keys.Exact && selectsAll(keys) {
			return c, false
		}
		c.exact, size = keys.Exact, r.measureKeys(term, keys.Ranges)
	} else {
		c.exact, size = term.AlwaysExact() && all(values, cannotFail), r.guessKeys(term)
	}
	// A list does not tell the position of an MU value.
	c.exact = c.exact && !slices.ContainsFunc(parts, func(x *restriction) bool { return x.Column.Rotated.MU > 0 })
	c.equivalent, term.Rechecked = c.exact, !c.exact
	c.share = math.Min(size.entries/r.file.records, 1)
	c.cost = seekCost + size.values*valueCost + size.entries*postingCost
	c.few = term.IsPoint() && size.entries <= fewRecords
	c.unique = c.unique && c.few
	return c, true
}

// runnable returns the restriction with its subqueries planned.
func (p *planner) runnable(x scan.Restriction) scan.Restriction {
	x.Tests = mapped(x.Tests, func(t scan.Test) scan.Test { return scan.Test{Op: t.Op, Values: p.values(t.Values)} })
	if x.Like != nil {
		x.Like = p.value(x.Like).(*expr.Like)
	}
	return x
}

func selectsAll(keys descriptors.Selection) bool {
	return len(keys.Ranges) == 1 && len(keys.Ranges[0].Start) == 0 && len(keys.Ranges[0].End) == 0
}

func isConstant(e expr.Expr) bool {
	_, ok := e.(*expr.Constant)
	return ok
}

// cannotFail reports whether computing e fails only if the statement's arguments
// are of the wrong type, so that it does no harm to compute it before any row
// has asked for it.
func cannotFail(e expr.Expr) bool {
	switch e := e.(type) {
	case *expr.Constant, *expr.Param, *expr.Column:
		return true
	case *expr.Cast:
		return (e.Rules == expr.Lossless || expr.Uncast(e) != e) && cannotFail(e.Arg)
	case *expr.Call:
		return e.Func.Infallible && all(e.Args, cannotFail)
	}
	return false
}

func (r *reading) measureKeys(term *scan.Term, ranges []descriptors.Range) listSize {
	const mostRanges = 16
	switch d := term.Descriptor; {
	case len(ranges) == 0:
		return listSize{}
	case d.Unique() && term.IsPoint(), len(ranges) > mostRanges:
		return r.guessKeys(term)
	default:
		return r.file.measure(d.Field(), ranges...)
	}
}

// guessKeys estimates a term's part of the list without knowing its values.
func (r *reading) guessKeys(term *scan.Term) listSize {
	d := term.Descriptor
	points, fixed, share := 1.0, 0.0, 1.0
	for _, part := range term.Parts {
		switch {
		case part.Points() > 0:
			points, fixed = points*float64(part.Points()), fixed+1
		case part.Like != nil:
			share = equalityShare
		default:
			share = rangeGuess(part)
		}
	}
	if d.Unique() && term.IsPoint() {
		return listSize{points, points}
	}
	// Each parent is taken to contribute the same factor to the number of values.
	list := r.file.list(d.Field())
	share *= math.Min(points/math.Pow(list.values, fixed/float64(len(d.Parents()))), 1)
	return listSize{list.entries * share, list.values * share}
}

// rangeGuess takes a range with two ends to be narrow.
func rangeGuess(x scan.Restriction) float64 {
	bounds := filtered(x.Tests, func(t scan.Test) bool { return t.Op != expr.Ne })
	return [...]float64{1, rangeShare, equalityShare}[min(len(bounds), 2)]
}

func (r *reading) byISN(x *restriction) candidate {
	search := &scan.ISNs{Restriction: x.Restriction, Text: expr.Conjoin(x.conditions...).String()}
	c := candidate{search: search, covers: x.conditions, exact: true, equivalent: true}
	if points := float64(x.Points()); points > 0 {
		c.share, c.few, c.unique = math.Min(points/r.file.records, 1), true, true
	} else {
		c.share, c.cost = rangeGuess(x.Restriction), seekCost
	}
	return c
}
