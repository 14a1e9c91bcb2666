package write

import (
	"slices"
	"strconv"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// link is a foreign key between master tables, as one side of it changes. A
// table that refers to itself has two.
type link struct {
	key             *catalog.Constraint
	parent, child   *search
	targetIsParent  bool
	changes         []keyChange // not yet acted on
	suspects        map[string]bool
	spared          key   // needs no parent
	suspectsInOrder []key // keys that a child may have without a parent
}

// key is the values of a foreign key's columns, or of those it refers to.
type key []types.Value

// keyChange is a key that a parent has given up; to is nil if the row was deleted.
type keyChange struct{ from, to key }

func newLink(k *catalog.Constraint, child, parent *catalog.Table) *link {
	l := &link{key: k, child: &search{table: child}, parent: &search{table: parent}}
	for i, name := range k.Columns {
		l.child.columns = append(l.child.columns, child.Column(name))
		l.parent.columns = append(l.parent.columns, parent.Column(k.ReferencedColumns[i]))
	}
	return l
}

// own returns the columns that the link has in the statement's target.
func (l *link) own() []*catalog.Column {
	if l.targetIsParent {
		return l.parent.columns
	}
	return l.child.columns
}

// planLinks adds the foreign keys of the target, and if asked those that refer
// to it, that a change to the given columns concerns.
func (p *preparation) planLinks(changed []*catalog.Column, referrers bool) {
	for _, k := range p.table.Constraints {
		if k.Kind != catalog.ForeignKey || k.Nested {
			continue
		}
		parent, err := p.helpers.catalog.Referenced(k)
		p.note(err)
		if err == nil {
			p.addLink(newLink(k, p.table, parent), changed)
		}
	}
	if referrers {
		p.planReferrers(changed)
	}
}

func (p *preparation) planReferrers(changed []*catalog.Column) {
	for _, r := range p.helpers.catalog.Referrers(p.table) {
		if r.Table.Cluster.Problem == nil {
			l := newLink(r.Key, r.Table, p.table)
			l.targetIsParent = true
			p.addLink(l, changed)
		}
	}
}

func (p *preparation) addLink(l *link, changed []*catalog.Column) {
	if slices.ContainsFunc(l.own(), func(c *catalog.Column) bool { return slices.Contains(changed, c) }) {
		l.spared = bind.SparedKey(p.helpers.catalog, l.child.table, l.key)
		p.links = append(p.links, l)
	}
}

func (s *Statement) linkedColumns() []*catalog.Column {
	var columns []*catalog.Column
	for _, l := range s.links {
		columns = append(columns, l.own()...)
	}
	return columns
}

// keysIn returns the key that a row has for each link.
func (s *Statement) keysIn(row *image) []key {
	var keys []key
	for _, l := range s.links {
		keys = append(keys, row.values(l.own()))
	}
	return keys
}

// noteKeys records how a row's keys changed. A row that is new has none before,
// and one that is deleted none after.
func (s *Statement) noteKeys(before, after []key) {
	for i, l := range s.links {
		var from, to key
		if before != nil {
			from = before[i]
		}
		if after != nil {
			to = after[i]
		}
		switch {
		case from.equals(to):
		case l.targetIsParent && from.refers():
			l.changes = append(l.changes, keyChange{from, to})
			l.suspect(from)
		case !l.targetIsParent && to.refers():
			l.suspect(to)
		}
	}
}

// refers reports whether there is a key, and it has no NULL.
func (k key) refers() bool { return k != nil && !slices.ContainsFunc(k, types.Value.IsNull) }

func (l *link) suspect(k key) {
	if k.equals(l.spared) {
		return
	}
	name := l.nameOf(k)
	if l.suspects == nil {
		l.suspects = map[string]bool{}
	}
	if !l.suspects[name] {
		l.suspects[name], l.suspectsInOrder = true, append(l.suspectsInOrder, k)
	}
}

// nameOf returns a name that both sides give to equal keys of the constraint.
func (l *link) nameOf(k key) string { return keyName(l.key.ID, k) }

// keyName returns the name under which a key of a constraint or an index is held.
func keyName(of catalog.ID, k key) string {
	name := strconv.AppendUint(nil, uint64(of), 10)
	for _, v := range k {
		name = append(name, 0)
		switch {
		case v.Kind().IsExact():
			name = append(name, v.TrimZeros(0).String()...)
		case v.Kind().IsText():
			name = append(name, types.TrimBlanks(v.String())...)
		default: // equal values may be spelt differently, as an instant is in two zones
			one := types.NewVector(v.Type())
			one.Append(v)
			name = types.AppendRowKey(name, []*types.Vector{one}, 0)
		}
	}
	return string(name)
}

func (l *link) reset() { l.changes, l.suspects, l.suspectsInOrder = nil, nil, nil }
