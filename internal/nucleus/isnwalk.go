package nucleus

import "github.com/invertadb/inverta/isn"

// Runs gives the ISNs of a set a few thousand at a time. A slice of them all
// could take 32 times the memory of the set. The zero Runs has none.
type Runs struct{ walk isnWalk }

// RunsOf returns the runs of a set, which must not change meanwhile.
func RunsOf(set *isn.Set, descending bool) Runs {
	return Runs{isnWalk{first: 1, last: isn.Max, set: set, descending: descending}}
}

// Next returns the next ISNs, which are valid until the next call, or none at the end.
func (r *Runs) Next() []isn.ISN {
	w := &r.walk
	if w.set == nil || w.first > w.last {
		return nil
	}
	w.takeRun()
	return w.run
}

// isnWalk gives the ISNs from first to last, or those of them that a set has.
type isnWalk struct {
	first, last isn.ISN // what is left
	set         *isn.Set
	descending  bool

	// Entering a set costs more than a step in it, so ISNs are taken in runs,
	// which grow so that a short walk stays cheap.
	run   []isn.ISN
	taken int
}

// next returns the next ISN, or 0 at the end.
func (w *isnWalk) next() isn.ISN {
	switch {
	case w.taken < len(w.run):
		w.taken++
		return w.run[w.taken-1]
	case w.first > w.last:
		return 0
	case w.set != nil:
		w.takeRun()
		return w.next()
	case w.descending:
		w.last--
		return w.last + 1
	}
	w.first++
	return w.first - 1
}

func (w *isnWalk) takeRun() {
	const shortest, longest = 8, 4096
	size := min(max(4*len(w.run), shortest), longest)
	if cap(w.run) < size {
		w.run = make([]isn.ISN, size)
	}
	w.run, w.taken = w.run[:0], 0
	isns := w.set.From(w.first)
	if w.descending {
		isns = w.set.DownFrom(w.last)
	}
	for id := range isns {
		if id < w.first || id > w.last {
			break
		}
		w.run = append(w.run, id)
		if len(w.run) < size {
			continue
		}
		if w.descending {
			w.last = id - 1
		} else {
			w.first = id + 1
		}
		return
	}
	w.first, w.last = 1, 0
}
