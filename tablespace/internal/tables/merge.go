package tables

import (
	"bytes"
	"slices"
)

// growth is how many times larger than its newer neighbour each run is kept. It
// bounds the number of runs, and old versions to a third of the store.
const growth = 4

// isSmall reports whether a table or run is so small that it is cheaper to
// rewrite it than to keep it apart.
func (t *Tree) isSmall(size int64) bool { return size < t.limits.Table/16 }

// merge is one step: some tables leave their runs, and what counts of their
// entries goes to one run.
type merge struct {
	inputs []Run  // rewritten
	moved  Run    // taken over as they are
	spared Run    // of the target, in the range of the inputs but with none of their keys
	anchor *Table // of the target; nil only if nothing is written or moved
}

func (m *merge) size() int64 { return slices.Concat(m.inputs...).size() }

// Merge does the next step that the tree is due for, and returns false if there
// is none. With all, it works towards one run without old versions.
func (t *Tree) Merge(all bool, publish Publish) (did bool, written int64, err error) {
	t.merging.Lock()
	defer t.merging.Unlock()
	if err := t.Broken(); err != nil {
		return false, 0, err
	}
	base := t.Current()
	defer base.Release()
	m, cleared, err := t.plan(base, all)
	if err != nil || m == nil {
		return false, 0, err
	}
	w := &runWriter{tree: t}
	defer w.discard()
	if err := t.rewrite(base, m, w); err != nil {
		return false, 0, err
	}
	written = w.written.size()
	err = t.change(w, publish, func(c *Contents) {
		m.applyTo(c, w.written)
		c.Retired = slices.DeleteFunc(slices.Clone(c.Retired), func(prefix []byte) bool { return hasPrefix(cleared, prefix) })
	})
	return err == nil, written, err
}

func hasPrefix(prefixes [][]byte, prefix []byte) bool {
	return slices.ContainsFunc(prefixes, func(p []byte) bool { return bytes.Equal(p, prefix) })
}

// applyTo edits contents, which may have gained newer runs since the plan was made.
func (m *merge) applyTo(c *Contents, written Run) {
	leaving := make(map[*Table]bool)
	for _, table := range slices.Concat(slices.Concat(m.inputs...), m.moved) {
		leaving[table] = true
	}
	for i, run := range c.Runs {
		kept := slices.DeleteFunc(slices.Clone(run), func(table *Table) bool { return leaving[table] })
		if slices.Contains(run, m.anchor) {
			kept = Sorted(slices.Concat(kept, m.moved, written))
		}
		c.Runs[i] = kept
	}
}

// rewrite writes what counts of the inputs.
func (t *Tree) rewrite(base *Set, m *merge, w *runWriter) error {
	if m.anchor == nil || len(m.inputs) == 0 {
		return nil
	}
	if err := t.shelf.Dir.CheckSpace(m.size() + t.limits.Reserve); err != nil {
		return err
	}
	others := Contents{Runs: slices.Clone(base.Runs)}
	(&merge{inputs: m.inputs}).applyTo(&others, nil)

	cursor := base.cursorOver(m.inputs, false)
	defer cursor.Close()
	cursor.withDeleted = true
	spared := m.spared
	for more := cursor.Seek(nil); more; more = cursor.Next() {
		e := cursor.Entry()
		if e.Kind == Deleted && !mayHide(e, others.Runs) {
			continue
		}
		for ; len(spared) > 0 && bytes.Compare(spared[0].First, e.Key) < 0; spared = spared[1:] {
			if err := w.cut(); err != nil {
				return err
			}
		}
		if err := w.add(e); err != nil {
			return err
		}
	}
	if err := cursor.Err(); err != nil {
		return err
	}
	return w.cut()
}

// plan returns the most urgent step, if there is one, and the retired prefixes
// that no table has after it.
func (t *Tree) plan(base *Set, all bool) (m *merge, cleared [][]byte, err error) {
	if len(base.Retired) > 0 {
		m, cleared = planClearing(base)
		if m != nil {
			return m, cleared, nil
		}
	}
	for i := range len(base.Runs) - 1 {
		newer, older := base.Runs[i], base.Runs[i+1]
		if all || t.isSmall(older.size()) || growth*newer.size() > older.size() {
			if m, err = t.planDescent(newer, older); m != nil || err != nil {
				return m, nil, err
			}
		}
	}
	if all {
		return planRenewal(base), nil, nil
	}
	return nil, nil, nil
}

// planClearing drops the tables that have only retired keys, or else rewrites
// one that has some.
func planClearing(base *Set) (m *merge, cleared [][]byte) {
	var whole, partial Run
	for _, prefix := range base.Retired {
		remains := false
		for _, run := range base.Runs {
			for _, table := range run[run.from(prefix):] {
				startsWithin := bytes.HasPrefix(table.First, prefix)
				if !startsWithin && bytes.Compare(table.First, prefix) > 0 {
					break
				}
				if startsWithin && bytes.HasPrefix(table.Last, prefix) {
					whole = append(whole, table)
				} else if table.unsound.Load() || table.hasKeyWith(prefix) {
					remains = true
					partial = append(partial, table)
				}
			}
		}
		if !remains {
			cleared = append(cleared, prefix)
		}
	}
	partial = slices.DeleteFunc(partial, func(table *Table) bool { return table.unsound.Load() })
	switch {
	case len(whole) > 0 || len(partial) == 0 && len(cleared) > 0:
		return &merge{inputs: []Run{whole}}, cleared
	case len(partial) == 0:
		return nil, nil
	}
	return &merge{inputs: []Run{partial[:1]}, anchor: partial[0]}, cleared
}

// firstKeyFrom returns the table's first key at or after a key, or nil.
func (t *Table) firstKeyFrom(key []byte) ([]byte, error) {
	cursor := new(Contents).cursorOver([]Run{{t}}, false)
	defer cursor.Close()
	cursor.withDeleted = true
	if !cursor.Seek(key) {
		return nil, cursor.Err()
	}
	return cursor.Entry().Key, nil
}

// hasKeyWith reports whether a key of the table may start with a prefix.
func (t *Table) hasKeyWith(prefix []byte) bool {
	key, err := t.firstKeyFrom(prefix)
	t.unsound.Store(false) // only the rewrite can tell whether damage matters
	return err != nil || bytes.HasPrefix(key, prefix)
}

// planDescent takes part of a run down to the next older one: all tables that
// fit between those there, or else the one that costs least to merge. Damaged
// tables stay where they are.
func (t *Tree) planDescent(newer, older Run) (*merge, error) {
	isUnsound := func(table *Table) bool { return table.unsound.Load() }
	var moved Run
	var best *Table
	var bestCost float64
	for _, table := range newer {
		met := t.meeting(table, older)
		cost := float64(met.size()) / float64(table.Size)
		switch {
		case len(met) == 0 && (!t.isSmall(table.Size) || len(moved) == 0):
			moved = append(moved, table)
		case isUnsound(table) || slices.ContainsFunc(met, isUnsound):
		case best == nil || cost < bestCost:
			best, bestCost = table, cost
		}
	}
	if len(moved) > 0 {
		return &merge{moved: moved, anchor: older[0]}, nil
	}
	if best == nil {
		return nil, nil
	}
	m := &merge{anchor: older[0]}
	var touched Run
	for _, table := range t.meeting(best, older) {
		key, err := best.firstKeyFrom(table.First)
		if err != nil {
			return nil, err
		}
		if t.isSmall(table.Size) || key != nil && table.covers(key) {
			touched = append(touched, table)
		} else {
			m.spared = append(m.spared, table)
		}
	}
	m.inputs = []Run{{best}, touched}
	return m, nil
}

// meeting returns the tables of a run that overlap a table. If that is small, it
// also meets its small neighbours, so that small tables do not pile up.
func (t *Tree) meeting(table *Table, run Run) Run {
	start := run.from(table.First)
	end := start + len(run.between(table.First, table.Last))
	if t.isSmall(table.Size) && start > 0 && t.isSmall(run[start-1].Size) {
		start--
	}
	if t.isSmall(table.Size) && end < len(run) && t.isSmall(run[end].Size) {
		end++
	}
	return run[start:end]
}

// planRenewal rewrites a table of format 1, which may have old versions, or one
// that a check has found faulty, which succeeds if it can be mended.
func planRenewal(base *Set) *merge {
	for _, table := range base.all() {
		if (table.Oldest == 0 || table.faulty.Load()) && !table.unsound.Load() {
			return &merge{inputs: []Run{{table}}, anchor: table}
		}
	}
	return nil
}
