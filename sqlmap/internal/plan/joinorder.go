package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

// input is a unit as the ordering of joins sees it.
type input struct {
	*unit
	want  request // with the conditions that concern the unit alone
	alone planned
	// links holds the other conditions of an outer, semi or anti join.
	links []link
	// lateral holds the columns of other units without which it cannot be read.
	lateral []expr.ColumnID
	// fixed says that its rows stay the same throughout a run.
	fixed bool
}

// link is a condition between units.
type link struct {
	condition expr.Expr
	columns   []expr.ColumnID // those of the region that it reads
}

func conditionOf(l link) expr.Expr { return l.condition }

// chain is a join of some inputs, which the others are joined to one by one.
type chain struct {
	planned
	has    columnSet
	fixed  bool
	listed bool     // one of its inputs [listsInOrder]
	inputs []*input // not yet joined
	links  []link   // not yet applied
}

// everyStart is the number of inputs up to which each is tried as the first.
const everyStart = 6

// orderJoins plans the region. It takes more trouble over one that will run long.
func (r *region) orderJoins(want request) planned {
	if len(r.units) == 1 {
		return r.buildUnit(r.units[0], want)
	}
	inputs, links := r.inputs(want)
	best := r.orderGreedily(inputs, links, want)
	if best.cost < worthSearching || r.IgnoreDescriptors {
		return best
	}
	if r.sampleInputs(inputs) {
		best = r.orderGreedily(inputs, links, want)
	}
	if len(inputs) > 2 && len(inputs) <= mostSearched {
		chains := mapped(filtered(inputs, (*input).canStart), func(first *input) chain { return startChain(first, inputs, links) })
		best = cheaper(best, r.searchOrders(chains, want))
	}
	return best
}

// orderGreedily is greedy join ordering. From a first input it always adds the one that
// gives the fewest rows:
//
//	FROM a, c, b WHERE a.x = b.x AND b.y = c.y  →  (a JOIN b) JOIN c, with no product of a and c
func (r *region) orderGreedily(inputs []*input, links []link, want request) (best planned) {
	starts := filtered(inputs, (*input).canStart)
	if len(inputs) > everyStart {
		starts = []*input{slices.MinFunc(starts, func(a, b *input) int { return cmp.Compare(a.alone.rows, b.alone.rows) })}
	}
	for _, first := range starts {
		c := startChain(first, inputs, links)
		best = cheaper(best, r.complete(c, want))
		best = cheaper(best, r.completeInOrder(c, first, want))
	}
	return best
}

// cheaper chooses between two plans, of which one may have no operator.
func cheaper(best, candidate planned) planned {
	if candidate.op != nil && (best.op == nil || candidate.cost < best.cost) {
		return candidate
	}
	return best
}

func (in *input) canStart() bool {
	return len(in.lateral) == 0 && (in.kind == exec.Inner || in.keys() != nil)
}

func startChain(first *input, inputs []*input, links []link) chain {
	c := chain{planned: first.alone, has: first.columns, fixed: first.fixed, listed: listsInOrder(first.node), links: links}
	c.inputs = filtered(inputs, func(in *input) bool { return in != first })
	if first.kind == exec.Semi {
		// A semi join is an inner join to the different keys.
		c.planned = shaped(c.planned, first.keys())
		c.planned, c.links = c.below(&exec.Distinct{Input: c.op}, hashCost), slices.Concat(first.links, links)
	}
	c.sorted = false
	return c
}

// inputs gives each unit its own conditions, and returns the rest as links.
func (r *region) inputs(want request) (inputs []*input, links []link) {
	links = mapped(want.where, r.link)
	read := slices.Clone(want.where)
	for _, u := range r.units {
		r.poll()
		in := &input{unit: u, lateral: filtered(u.outer, r.provides)}
		isOwn := func(l link) bool { return u.columns.hasAll(l.columns) && !expr.IsVolatile(l.condition) }
		var own []link
		if u.kind == exec.Inner {
			own, links = partition(links, isOwn)
			read = without(read, mapped(own, conditionOf))
		} else {
			own, in.links = partition(mapped(u.on, r.link), isOwn)
			read = append(read, mapped(in.links, conditionOf)...)
		}
		in.want = request{where: mapped(own, conditionOf), repeated: want.repeated || len(in.lateral) > 0}
		switch {
		case r.IgnoreDescriptors:
		case u.kind == exec.Inner:
			in.want.where = append(in.want.where, r.deriveFilters(links, u)...)
		default:
			in.want.where = append(in.want.where, r.deriveFilters(in.links, u)...)
		}
		in.want.asSet = want.asSet || u.kind == exec.Semi || u.kind == exec.Anti
		in.fixed = in.isFixed()
		want.need = want.need.with(in.lateral...)
		inputs = append(inputs, in)
	}
	need := want.need.reading(read...)
	for _, in := range inputs {
		in.want.need = need
		in.alone = r.buildUnit(in.unit, in.want)
	}
	return inputs, links
}

func (r *region) link(e expr.Expr) link { return link{e, filtered(expr.Columns(e), r.provides)} }

func (in *input) isFixed() bool {
	conditions, columns := in.want.where, in.columns
	fixed := len(in.outer) == 0
	if in.nest != nil {
		for _, s := range in.nest.steps {
			conditions, columns = slices.Concat(conditions, s.on), columns.with(s.ids()...)
		}
	} else {
		logical.Walk(in.node, func(n logical.Node) {
			_, reads := n.(*logical.CommonScan)
			fixed = fixed && !reads
		}, func(e expr.Expr) { fixed = fixed && exec.Shareable(e) })
		fixed = fixed && !logical.IsVolatile(in.node)
	}
	return fixed && exec.Shareable(conditions...) && columns.hasAll(expr.Columns(conditions...))
}

// keys returns the columns by which a semi join's unit is joined, if equalities
// on them are all that its links ask.
func (in *input) keys() (keys []*expr.Column) {
	if in.kind != exec.Semi {
		return nil
	}
	for _, l := range in.links {
		own, _, ok := keyOf(l.condition, in.columns)
		key, isColumn := own.(*expr.Column)
		if !ok || !isColumn {
			return nil
		}
		if !setOf(keys).has(key.ID) {
			keys = append(keys, key)
		}
	}
	return keys
}

// complete joins the remaining inputs. It counts the cost of the sort that follows.
func (r *region) complete(c chain, want request) planned {
	for len(c.inputs) > 0 {
		c = r.extend(c, r.next(c), want.need)
	}
	if len(want.order) > 0 && !c.sorted {
		c.cost += c.rows * rankCost
	}
	return c.planned
}

// completeInOrder is complete for a LIMIT that can stop early, because the first
// input comes in order and look-ups keep that. It gives no operator otherwise.
func (r *region) completeInOrder(c chain, first *input, want request) planned {
	if len(want.order) == 0 || want.limit == nil || first.kind != exec.Inner || first.nest == nil {
		return planned{}
	}
	ordered := first.want
	ordered.order, ordered.limit = want.order, want.limit
	c.planned = r.buildUnit(first.unit, ordered)
	if !c.sorted {
		return planned{}
	}
	// The first input's cost allows for the limit already.
	start := c.cost
	result := r.complete(c, want)
	if !result.sorted {
		return planned{}
	}
	result.cost = start + (result.cost-start)*math.Min(want.wantedRows()/result.rows, 1)
	return result
}

// applicable splits links into those that can be applied once the input has
// been joined to the chain, and the rest.
func (c chain) applicable(links []link, in *input) (now, later []link) {
	return partition(links, func(l link) bool {
		return all(l.columns, func(id expr.ColumnID) bool { return c.has.has(id) || in.columns.has(id) })
	})
}

// linksTo returns the conditions by which an input would be joined to the chain,
// and whether it can be joined yet.
func (c chain) linksTo(in *input) (on []link, ready bool) {
	if _, missing := c.applicable(in.links, in); len(missing) > 0 || !c.has.hasAll(in.lateral) {
		return nil, false
	}
	if in.kind != exec.Inner {
		return in.links, true
	}
	on, _ = c.applicable(c.links, in)
	return on, true
}

// next chooses the input to join next. A product without a condition is the last resort.
func (r *region) next(c chain) (best *input) {
	bestRows, bestLinked := math.Inf(1), false
	for _, in := range c.inputs {
		r.poll()
		on, ready := c.linksTo(in)
		if !ready {
			continue
		}
		rows, linked := r.joinedRows(c, in, on), len(on) > 0 || in.alone.rows <= 1
		if best == nil || linked && !bestLinked || linked == bestLinked && rows < bestRows {
			best, bestRows, bestLinked = in, rows, linked
		}
	}
	return best
}

// matches estimates the rows of an input that meet the conditions, for each row of the chain.
func (r *region) matches(c chain, in *input, on []link) float64 {
	matches := in.alone.rows
	shares := map[[2]*file]float64{} // of the equalities so far between two files
	for _, l := range on {
		left, right, ok := equated(l.condition)
		if !ok {
			matches *= r.share(l.condition)
			continue
		}
		// Unless a list knows better, one side is taken for a key.
		share := r.equalShare(1/max(c.rows, in.alone.rows, 1), left, right)
		if in.columns.hasAny(expr.Columns(left)) {
			left, right = right, left
		}
		files := [2]*file{r.fileBehind(left), r.fileBehind(right)}
		if earlier, composite := shares[files]; composite && files[0] != nil && files[1] != nil {
			// Together they are at most a key of the smaller file.
			matches /= earlier
			share = max(earlier*share, min(earlier, share, 1/min(files[0].records, files[1].records)))
		}
		shares[files] = share
		matches *= share
	}
	return matches
}

func (r *region) joinedRows(c chain, in *input, on []link) float64 {
	matches := r.matches(c, in, on)
	switch in.kind {
	case exec.Left:
		matches = math.Max(matches, 1)
	case exec.Semi:
		matches = math.Min(matches, 1)
	case exec.Anti:
		matches = otherShare
	}
	const least, most = 0.1, 1e30
	return min(max(c.rows*matches, least), most)
}
