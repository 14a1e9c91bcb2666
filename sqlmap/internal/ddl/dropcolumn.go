package ddl

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

func (m mode) dropsDependents(s *syntax.DropColumn) bool {
	return s.Cascade || s.Listed && m.DropCascades && !s.Restrict
}

func (d *draft) dropColumn(t *catalog.Table, s *syntax.DropColumn) error {
	c, err := t.FindColumn(s.Column.Name)
	if err != nil {
		return d.report.skipIf(s.IfExists, sqlerr.From(err).At(s.Column.Pos()))
	}
	what := "column " + c.Name + " of " + t.String()
	if key := t.ParentKey(); key != nil && slices.Contains(key.Columns, c.Name) {
		return failAt(s.Column, sqlerr.DependentObjects, "%s ties it to its parent, and cannot be dropped", what)
	}
	cascade := d.mode.dropsDependents(s)
	if err := d.remover.dropViews(s.Column, what, cascade, func(v *catalog.View) bool { return v.Sees(t.QualifiedName, c.Name) }); err != nil {
		return err
	}
	for _, k := range slices.Backward(slices.Clone(t.Constraints)) {
		if slices.Contains(k.Columns, c.Name) {
			if err := d.removeConstraint(s.Column, t, k, cascade); err != nil {
				return err
			}
		}
	}
	// A description only stops showing the field.
	dropsField := !c.IsSeqno() && d.cluster.Origin != catalog.Described
	for _, x := range t.AllIndexes() {
		if slices.Contains(x.ColumnNames(), c.Name) {
			forgetIndex(t, x)
		} else if x.Uses(c.Name) {
			d.removeIndex(t, x)
		}
	}
	t.Columns = slices.DeleteFunc(t.Columns, func(other *catalog.Column) bool { return other == c })
	if err := d.checkRows(s.Column, t); err != nil {
		return err
	}
	if dropsField {
		if err := d.dropField(s.Column, c.ShortName); err != nil {
			return err
		}
		d.fields.remove(c.ShapeName)
	}
	if err := d.dropOwned(s.Column, t, c, cascade); err != nil {
		return err
	}
	return d.work.setGrants(t.ID, grantsOn(d.work.cat.Grants(t), t, t.ColumnNames()))
}

func (d *draft) dropField(at syntax.Node, short string) error {
	for _, cluster := range d.others() {
		for _, t := range cluster.Tables {
			if slices.ContainsFunc(t.Columns, func(c *catalog.Column) bool { return c.ShortName == short }) {
				return failAt(at, sqlerr.DependentObjects, "%s shows the same field", t.QualifiedName).WithHint("drop the column there first")
			}
		}
	}
	d.fields.remove(short)
	return nil
}
