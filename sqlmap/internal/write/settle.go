package write

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/plan"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// A child that takes a key holds its name shared, and a parent that gives one up
// holds it exclusively. Each then looks at the latest state, whatever the
// isolation level, so of two such transactions the later sees what the earlier did.

// maxRounds bounds a cascade, which rules that form a cycle could keep going.
const maxRounds = 1_000_000

// helpers is what a statement shares with the statements that carry out its
// referential actions.
type helpers struct {
	catalog  *catalog.Catalog
	actions  []*Statement // and the parts of the statement, whose links are settled alike
	byText   map[string]*Statement
	guards   []*guard // of them all
	deferred *Deferred
}

func newHelpers(cat *catalog.Catalog) *helpers {
	return &helpers{catalog: cat, byText: map[string]*Statement{}}
}

// settleLinks takes the referential actions, round by round, and then makes sure
// that no child is left without its parent.
func (s *Statement) settleLinks() error {
	if len(s.links)+len(s.parts) == 0 {
		return nil
	}
	for range maxRounds {
		links := slices.Clone(s.links)
		for _, action := range s.helpers.actions {
			links = append(links, action.links...)
		}
		if !slices.ContainsFunc(links, func(l *link) bool { return len(l.changes) > 0 }) {
			return s.eachLink(links, s.settle)
		}
		if err := s.eachLink(links, s.act); err != nil {
			return err
		}
	}
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "the referential actions do not end after %d rounds", maxRounds)
}

func (s *Statement) eachLink(links []*link, visit func(*link) error) error {
	for _, l := range links {
		if err := visit(l); err != nil {
			return err
		}
	}
	return nil
}

// act applies a link's rules to the children of the keys that were given up.
// All are found in one view, so that a child follows only its own parent when
// one key takes the place of another.
func (s *Statement) act(l *link) error {
	changes := l.changes
	l.changes = nil
	if len(changes) == 0 {
		return nil
	}
	for _, c := range changes {
		if err := s.tx.HoldName(s.run.Env.Context, l.parent.table.File, l.nameOf(c.from), true); err != nil {
			return err
		}
	}
	view, err := s.tx.LatestView()
	if err != nil {
		return err
	}
	defer view.Close()
	for _, c := range changes {
		if err := s.follow(l, c, view); err != nil {
			return err
		}
	}
	return nil
}

func (s *Statement) follow(l *link, c keyChange, view *nucleus.View) error {
	rule := l.key.OnUpdate
	if c.to == nil {
		rule = l.key.OnDelete
	}
	if rule == catalog.NoAction || rule == "" {
		return nil
	}
	child, err := l.child.first(s.run, view, c.from)
	if err != nil || child == 0 {
		return err
	}
	if rule == catalog.Restrict {
		return l.violation(c.from)
	}
	action, err := s.helpers.action(l.actionText(rule, c.to == nil), view)
	if err != nil {
		return err
	}
	args := c.from
	if rule == catalog.Cascade {
		args = slices.Concat(c.from, c.to)
	}
	run := s.run.Nested(view, args)
	defer run.End()
	action.job = job{run: run, tx: s.tx}
	defer func() { action.job = job{} }()
	return action.change.apply()
}

// actionText returns the statement that applies a rule to the children of a
// key. Its parameters are the old key, and for CASCADE on update the new one.
func (l *link) actionText(rule catalog.Action, deleted bool) string {
	var where, set []string
	for i, c := range l.child.columns {
		name, value := syntax.QuoteName(c.Name), fmt.Sprintf("$%d", len(l.child.columns)+i+1)
		switch rule {
		case catalog.SetNull:
			value = "NULL"
		case catalog.SetDefault:
			value = "DEFAULT"
		}
		where, set = append(where, fmt.Sprintf("%s = $%d", name, i+1)), append(set, name+" = "+value)
	}
	table := syntax.Name{Schema: l.child.table.Schema, Name: l.child.table.Name}.String()
	if rule == catalog.Cascade && deleted {
		return "DELETE FROM " + table + " WHERE " + strings.Join(where, " AND ")
	}
	return "UPDATE " + table + " SET " + strings.Join(set, ", ") + " WHERE " + strings.Join(where, " AND ")
}

// action returns a prepared referential action. It needs no privilege of the user.
func (h *helpers) action(text string, view *nucleus.View) (*Statement, error) {
	if s := h.byText[text]; s != nil {
		return s, nil
	}
	parsed, err := syntax.Parse(text, dialect.Inverta)
	if err != nil {
		return nil, err
	}
	env := bind.Env{Catalog: h.catalog, User: catalog.DBA, Schema: catalog.DBA, Dialect: dialect.Inverta}
	bound, err := bind.Statement(env, parsed.Statement, bind.Options{Params: len(parsed.Params)})
	if err != nil {
		return nil, err
	}
	s, err := prepare(bound, h, plan.Options{View: view, Dialect: dialect.Inverta})
	if err != nil {
		return nil, err
	}
	h.byText[text], h.actions = s, append(h.actions, s)
	return s, nil
}

// verify fails if a child has one of a link's suspect keys, and no parent does.
func (l *link) verify(run *exec.Run, tx *nucleus.Tx) error {
	if len(l.suspectsInOrder) == 0 {
		return nil
	}
	for _, k := range l.suspectsInOrder {
		if err := tx.HoldName(run.Env.Context, l.parent.table.File, l.nameOf(k), false); err != nil {
			return err
		}
	}
	view, err := tx.LatestView()
	if err != nil {
		return err
	}
	defer view.Close()
	for _, k := range l.suspectsInOrder {
		parent, err := l.parent.first(run, view, k)
		if err != nil {
			return err
		}
		if parent != 0 {
			continue
		}
		child, err := l.child.first(run, view, k)
		if err != nil {
			return err
		}
		if child != 0 {
			return l.violation(k)
		}
	}
	return nil
}

func (l *link) violation(k key) error {
	return l.child.table.BlameConstraint(l.key.Name, l.describeViolation(k))
}

func (l *link) describeViolation(k key) *sqlerr.Error {
	parent, child := l.parent.table.Name, l.child.table.Name
	if l.targetIsParent {
		return sqlerr.New(sqlerr.ForeignKeyViolation, "%s still refers to the row of %s with %s, by foreign key %q",
			child, parent, describeKey(l.parent.columns, k), l.key.Name).WithHint("delete or change those rows of %s first", child)
	}
	return sqlerr.New(sqlerr.ForeignKeyViolation, "%s has no row with %s, to which foreign key %q of %s refers",
		parent, describeKey(l.parent.columns, k), l.key.Name, child)
}
