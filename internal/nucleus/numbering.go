package nucleus

import (
	"slices"
	"sync"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// An occurrence's number falls when an earlier one is removed. A transaction that
// hands out addresses of occurrences needs numbers that stay. It gets those that the
// occurrences would have if, from some state on, each removal had left a gap.

// KeepNumbers makes the state of a view the one from which the transaction's later
// views count gaps, unless there is one already.
func (tx *Tx) KeepNumbers(from *View) {
	if !tx.KeepsNumbers() {
		tx.numbered = &numberingStart{from.state.removals}
	}
}

// KeepsNumbers reports whether KeepNumbers has been called.
func (tx *Tx) KeepsNumbers() bool { return tx.numbered != nil }

type numberingStart struct{ log *removalLog }

// numbering is what a view needs for LastingPlace.
type numbering struct {
	start     *numberingStart // nil if only the transaction's own removals count
	read      sync.Once
	committed map[recordName][]*removal
}

type recordName struct {
	file uint64
	isn  isn.ISN
}

// LastingPlace is where an occurrence would be if nothing had moved down.
type LastingPlace struct {
	fdt.At
	// Predecessors rises whenever the record's ISN passes to another.
	Predecessors int
	// Untraceable tells that the record has changed in a way that leaves At unknown.
	Untraceable bool
}

// LastingPlace returns that of an occurrence which the view shows. One without a Field
// stands for the record. InStep is for a value beside those of other MU fields: the loss
// of a list's last values then leaves no gap, since its neighbours keep the place.
func (v *View) LastingPlace(f *File, id isn.ISN, o Occurrence, inStep bool) LastingPlace {
	var place LastingPlace
	for _, r := range slices.Backward(v.removalsFrom(f, id)) {
		switch {
		case r.field == "" && !r.vague:
			place.Predecessors++
		case o.Field == nil:
		case r.field == "":
			place.Untraceable = true
		case r.field == o.Field.Name && o.Field.Has(fdt.MU):
			if r.at.PE == o.At.PE && (!inStep || !r.last) {
				place.leaveGap(&o.At.MU, r.at.MU, r.vague)
			}
		case r.field == o.Field.Name, o.Field.Periodic() != nil && r.field == o.Field.Periodic().Name:
			place.leaveGap(&o.At.PE, r.at.PE, r.vague)
		}
	}
	place.At = o.At
	return place
}

// leaveGap gives a number the value that it had before a removal.
func (p *LastingPlace) leaveGap(number *int, removed int, vague bool) {
	if *number >= removed {
		*number++
		p.Untraceable = p.Untraceable || vague
	}
}

// removalsFrom returns those that count for a record, oldest first.
func (v *View) removalsFrom(f *File, id isn.ISN) (all []*removal) {
	n := &v.numbering
	n.read.Do(func() {
		if n.start == nil {
			return
		}
		n.committed = map[recordName][]*removal{}
		for log := n.start.log; log != v.state.removals; log = log.next {
			log.removals.Scan(func(r *removal) bool {
				name := recordName{r.file, r.isn}
				n.committed[name] = append(n.committed[name], r)
				return true
			})
		}
	})
	for _, record := range [...]isn.ISN{0, id} {
		all = append(all, n.committed[recordName{f.ID, record}]...)
		if v.changes != nil {
			eachRemoval(v.changes.removals, f.ID, record, record, func(r *removal) { all = append(all, r) })
		}
	}
	return slices.DeleteFunc(all, func(r *removal) bool { return r.spares(id) })
}
