package plan

import (
	"cmp"
	"slices"
)

// The bounds of the search for a join order.
const (
	// worthSearching is the cost of the greedy plan from which a better one may
	// save more time than it takes to find.
	worthSearching = 2_000_000
	mostSearched   = 12 // inputs
	beamWidth      = 16 // chains of each length that are carried on
)

// searchOrders is dynamic programming over the sets of inputs. It finds the orders
// in which a join that gives more rows comes first, because it makes a later one cheap:
//
//	regions JOIN suppliers JOIN lines JOIN (a few orders)  →  (a few orders) JOIN lines JOIN ...
func (r *region) searchOrders(chains []chain, want request) planned {
	// A chain's rows have yet to be joined to something.
	weight := func(c chain) float64 { return c.cost + c.rows*hashCost }
	for len(chains[0].inputs) > 0 {
		var longer []chain
		for _, c := range chains {
			for _, in := range r.choices(c) {
				extended := r.extend(c, in, want.need)
				i := slices.IndexFunc(longer, func(other chain) bool { return slices.Equal(other.inputs, extended.inputs) })
				if i < 0 {
					longer = append(longer, extended)
				} else if weight(extended) < weight(longer[i]) {
					longer[i] = extended
				}
			}
		}
		slices.SortStableFunc(longer, func(a, b chain) int { return cmp.Compare(weight(a), weight(b)) })
		chains = longer[:min(len(longer), beamWidth)]
	}
	return r.complete(chains[0], want)
}

// choices returns the inputs that a condition joins to the chain or, if there is
// none, the one that is best multiplied with it.
func (r *region) choices(c chain) []*input {
	linked := filtered(c.inputs, func(in *input) bool {
		on, ready := c.linksTo(in)
		return ready && len(on) > 0
	})
	if len(linked) == 0 {
		return []*input{r.next(c)}
	}
	return linked
}
