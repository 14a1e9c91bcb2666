package write

import (
	"errors"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
)

// Deferred is what a transaction has yet to check, and which constraints it puts
// off. The zero value is a transaction's start, and a copy serves as a savepoint.
//
// A check says where a constraint may be broken, not that it is. So one does no
// harm when its change has been undone, or its constraint dropped.
type Deferred struct {
	timings []timing // the last that applies counts
	checks  []deferredCheck
}

// timing is a part of SET CONSTRAINTS.
type timing struct {
	constraint catalog.ID // 0 for all
	deferred   bool
}

type deferredCheck struct {
	constraint *catalog.Constraint
	// A foreign key has suspects, which its parent has given up or its child has taken.
	suspects []key
	ofParent bool
	// A key has the records that have taken a new value.
	records []isn.ISN
}

// DeferTo makes the runs that follow leave their deferred constraints to d.
// Without that, they check all at once.
func (s *Statement) DeferTo(d *Deferred) { s.helpers.deferred = d }

// defers reports whether a constraint is put off. Both may be nil.
func (d *Deferred) defers(k *catalog.Constraint) bool {
	if d == nil || k == nil || !k.Deferrable {
		return false
	}
	for _, t := range slices.Backward(d.timings) {
		if t.constraint == 0 || t.constraint == k.ID {
			return t.deferred
		}
	}
	return k.Deferred
}

// Set says whether some constraints are put off; the ID 0 stands for all.
func (d *Deferred) Set(constraints []catalog.ID, deferred bool) {
	for _, id := range constraints {
		d.timings = append(d.timings, timing{id, deferred})
	}
}

// Check makes the checks that are no longer put off or, with all, every one. It
// leaves d as it is if one fails.
func (d *Deferred) Check(newEnv func() *expr.Env, tx *nucleus.Tx, catalogs *catalog.Cache, all bool) error {
	var due, kept []deferredCheck
	for _, c := range d.checks {
		if all || !d.defers(c.constraint) {
			due = append(due, c)
		} else {
			kept = append(kept, c)
		}
	}
	for len(due) > 0 {
		err := checkLatest(newEnv(), tx, catalogs, due)
		if err == nil {
			break
		}
		if !errors.Is(err, nucleus.FileChanged) { // else it has waited for a definition
			return err
		}
	}
	d.checks = kept
	return nil
}

func checkLatest(env *expr.Env, tx *nucleus.Tx, catalogs *catalog.Cache, due []deferredCheck) error {
	view, err := tx.LatestView()
	if err != nil {
		return err
	}
	defer view.Close()
	cat, err := catalogs.Catalog(view)
	if err != nil {
		return err
	}
	run := exec.NewRun(env, view, exec.Limits{})
	defer run.End()
	for _, c := range merged(due) {
		if err := c.verify(run, tx, cat); err != nil {
			return err
		}
	}
	return nil
}

// merged makes one check of those on the same side of a constraint.
func merged(checks []deferredCheck) (few []deferredCheck) {
	for _, c := range checks {
		at := slices.IndexFunc(few, func(m deferredCheck) bool { return m.constraint.ID == c.constraint.ID && m.ofParent == c.ofParent })
		if at < 0 {
			at, few = len(few), append(few, deferredCheck{constraint: c.constraint, ofParent: c.ofParent})
		}
		few[at].suspects, few[at].records = append(few[at].suspects, c.suspects...), append(few[at].records, c.records...)
	}
	return few
}

func (c deferredCheck) verify(run *exec.Run, tx *nucleus.Tx, cat *catalog.Catalog) error {
	t, k := cat.ConstraintByID(c.constraint.ID)
	if k == nil {
		return nil
	}
	if k.IsKey() {
		g := &guard{catalog: cat, table: t, index: t.Index(k.Index), records: c.records}
		return g.verify(run, tx)
	}
	parent, err := cat.Referenced(k)
	if err != nil {
		return err
	}
	l := newLink(k, t, parent)
	l.targetIsParent = c.ofParent
	for _, suspect := range c.suspects {
		l.suspect(suspect)
	}
	return l.verify(run, tx)
}

// settle verifies a link, or puts that off.
func (s *Statement) settle(l *link) error {
	if d := s.helpers.deferred; len(l.suspectsInOrder) > 0 && d.defers(l.key) {
		d.checks = append(d.checks, deferredCheck{constraint: l.key, suspects: l.suspectsInOrder, ofParent: l.targetIsParent})
		return nil
	}
	return l.verify(s.run, s.tx)
}

// settleGuards verifies the guards of the statement and its referential actions, or puts that off.
func (s *Statement) settleGuards() error {
	for _, g := range s.helpers.guards {
		if d, k := s.helpers.deferred, g.table.KeyOf(g.index); len(g.records) > 0 && d.defers(k) {
			d.checks = append(d.checks, deferredCheck{constraint: k, records: g.records})
		} else if err := g.verify(s.run, s.tx); err != nil {
			return err
		}
	}
	return nil
}
