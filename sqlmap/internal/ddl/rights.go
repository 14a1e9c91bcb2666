package ddl

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// right is the smallest thing that can be granted: one privilege on one column.
// The empty column stands for the relation itself, and its future columns.
type right struct {
	grantor, grantee string
	privilege        catalog.Privilege
	column           string
}

// rights is the grants on a relation taken apart. It maps each right to whether
// it may be passed on.
type rights map[right]bool

// scope returns the columns that a privilege on a whole relation consists of,
// the empty one first.
func scope(h *catalog.Heading, p catalog.Privilege) []string {
	if p == catalog.Delete || p == catalog.Usage {
		return []string{""}
	}
	return append([]string{""}, h.ColumnNames()...)
}

func rightsOf(h *catalog.Heading, grants []catalog.Grant) rights {
	all := make(rights)
	for _, g := range grants {
		for _, column := range scope(h, g.Privilege) {
			if g.Column == column || column != "" && g.Covers(column) {
				key := right{g.Grantor, g.Grantee, g.Privilege, column}
				all[key] = all[key] || g.Grantable
			}
		}
	}
	return all
}

func (all rights) sorted() []right {
	return slices.SortedFunc(maps.Keys(all), func(a, b right) int {
		return cmp.Or(cmp.Compare(a.grantee, b.grantee), cmp.Compare(a.privilege, b.privilege), cmp.Compare(a.grantor, b.grantor), cmp.Compare(a.column, b.column))
	})
}

// grants is the inverse of rightsOf.
func (all rights) grants(h *catalog.Heading) []catalog.Grant {
	var grants []catalog.Grant
	for _, key := range all.sorted() {
		g := catalog.Grant{Grantor: key.grantor, Grantee: key.grantee, Privilege: key.privilege, Column: key.column, Grantable: all[key]}
		other := key
		if key.column != "" {
			other.column = ""
			if grantable, held := all[other]; held && grantable == g.Grantable {
				continue // the grant on the relation says as much
			}
		} else {
			for _, other.column = range scope(h, key.privilege) {
				if grantable, held := all[other]; !held || grantable != g.Grantable {
					g.Except = append(g.Except, other.column)
				}
			}
		}
		grants = append(grants, g)
	}
	return grants
}

// grantsOn returns grants for a table that has kept only some of the columns
// they were given on. A grant with exceptions does not spread to its other ones.
func grantsOn(grants []catalog.Grant, t *catalog.Table, kept []string) []catalog.Grant {
	var result []catalog.Grant
	for _, g := range grants {
		if len(g.Except) > 0 {
			g.Except = slices.DeleteFunc(t.ColumnNames(), func(name string) bool { return slices.Contains(kept, name) && g.Covers(name) })
		}
		if g.Column == "" || slices.Contains(kept, g.Column) {
			result = append(result, g)
		}
	}
	return result
}

// supported returns the rights on a relation that a chain of grant options
// leads to from a source.
func (gs *grants) supported(relation catalog.Relation, all rights) rights {
	kept := make(rights)
	holders := make(map[right]bool) // who may pass on what; without a grantor
	for grown := true; grown; {
		grown = false
		for key, grantable := range all {
			held := holders[right{"", key.grantor, key.privilege, key.column}] || holders[right{"", catalog.Public, key.privilege, key.column}]
			if _, done := kept[key]; done || !held && !gs.work.cat.IsSource(key.grantor, key.privilege, relation) {
				continue
			}
			kept[key], grown = grantable, true
			if grantable {
				holders[right{"", key.grantee, key.privilege, key.column}] = true
			}
		}
	}
	return kept
}

// settle deals with what has lost its basis after grants on a relation were
// removed: grants passed on, and views, with the grants on them in turn. Under
// cascade they are removed too; otherwise they are an error.
func (gs *grants) settle(at syntax.Node, name catalog.QualifiedName, cascade bool) error {
	if err := gs.work.reload(); err != nil {
		return err
	}
	relation := gs.work.cat.Relation(name)
	if relation == nil {
		return nil
	}
	stillNeeded := func(what string) error {
		return failAt(at, sqlerr.DependentObjects, "the privilege cannot be revoked, because %s depends on it", what).
			WithHint("remove that first, or add CASCADE")
	}
	h := relation.Head()
	all := rightsOf(h, gs.work.cat.Grants(relation))
	if kept := gs.supported(relation, all); len(kept) < len(all) {
		for _, key := range all.sorted() {
			if _, ok := kept[key]; !ok && !cascade {
				return stillNeeded(fmt.Sprintf("the %s privilege that %s granted %s on %s", key.privilege, key.grantor, key.grantee, name))
			}
		}
		if err := gs.work.setGrants(h.ID, kept.grants(h)); err != nil {
			return err
		}
		if err := gs.work.reload(); err != nil {
			return err
		}
	}
	if err := gs.views.followRevoke(at, relation, cascade); err != nil {
		return err
	}
	return each(gs.work.views(), func(v *catalog.View) error {
		use := v.Use(name)
		if use == nil {
			return nil
		}
		denied := func(column string) bool { return !gs.work.cat.Allowed(v.Owner, catalog.Select, relation, column) }
		if _, is := relation.(*catalog.Sequence); is && len(use.Columns) == 0 {
			return nil // a function of it asks for its privilege when it is called
		}
		if denied("") || slices.ContainsFunc(use.Columns, denied) {
			if !cascade {
				return stillNeeded("view " + v.String())
			}
			if err := gs.remover.remove(at, removal{views: []*catalog.View{v}}, true); err != nil {
				return err
			}
		}
		return gs.settle(at, v.QualifiedName, cascade)
	})
}
