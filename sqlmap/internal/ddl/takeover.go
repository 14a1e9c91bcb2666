package ddl

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// takeOver hands what hangs on generated tables to the saved description that
// has replaced them. Grants go to the table of the same name, on the columns that
// show the same fields; views and foreign keys must find what they use.
func (d *draft) takeOver(at syntax.Node, generated *catalog.Cluster) error {
	if err := d.work.remove(generated); err != nil {
		return err
	}
	for _, old := range generated.Tables {
		t := d.cluster.Table(old.QualifiedName)
		var kept []string
		for _, c := range old.Columns {
			if t != nil && t.Column(c.Name) != nil && t.Column(c.Name).SameSource(c) {
				kept = append(kept, c.Name)
			}
		}
		if err := d.checkStillServed(at, old, t, kept); err != nil {
			return err
		}
		grants := d.work.cat.Grants(old)
		if err := d.work.setGrants(old.ID, nil); err != nil {
			return err
		}
		if t != nil {
			if err := d.work.setGrants(t.ID, grantsOn(grants, t, kept)); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkStillServed fails if something needs more of a generated table than the
// kept columns of t, which may be nil, or if a rule of the table would be lost.
func (d *draft) checkStillServed(at syntax.Node, old, t *catalog.Table, kept []string) error {
	lost := func(name string) bool { return !slices.Contains(kept, name) }
	fail := func(dependent string) error {
		return failAt(at, sqlerr.DependentObjects, "the description would replace the generated table %s, but %s depends on what it leaves out", old.QualifiedName, dependent).
			WithHint("drop that first, or give the described tables other names")
	}
	for _, v := range d.work.views() {
		if use := v.Use(old.QualifiedName); use != nil && (t == nil || slices.ContainsFunc(use.Columns, lost)) {
			return fail("view " + v.String())
		}
	}
	for _, ref := range d.work.cat.Referrers(old) {
		if slices.ContainsFunc(ref.Key.ReferencedColumns, lost) || t.Key(ref.Key.ReferencedColumns) == nil {
			return fail("constraint " + ref.Key.Name)
		}
	}
	for _, k := range old.Constraints {
		if isEnforcedBySQL(k) && (t == nil || !slices.ContainsFunc(t.Constraints, func(n *catalog.Constraint) bool { return n.SQL() == k.SQL() })) {
			return fail("constraint " + k.Name)
		}
	}
	return nil
}
