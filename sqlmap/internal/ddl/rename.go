package ddl

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// eachReferrer lets change amend every foreign key that refers to t.
func (d *draft) eachReferrer(t *catalog.Table, change func(*catalog.Constraint)) error {
	name := t.QualifiedName
	amendKeys := func(t *catalog.Table) {
		for _, k := range t.Constraints {
			if k.Kind == catalog.ForeignKey && k.References == name {
				change(k)
			}
		}
	}
	for _, own := range d.cluster.Tables {
		amendKeys(own)
	}
	return each(d.work.cat.Referrers(t), func(ref catalog.Referrer) error {
		if ref.Table.Cluster.ID == d.cluster.ID {
			return nil
		}
		return d.work.amend(ref.Table.QualifiedName, amendKeys)
	})
}

// checkConditions fails if a check of t names something by what it was called.
func (d *draft) checkConditions(at syntax.Node, t *catalog.Table) error {
	return each(t.Constraints, func(k *catalog.Constraint) error {
		if k.Kind != catalog.Check || k.Implied {
			return nil
		}
		condition, err := k.Condition.Expr()
		if err != nil {
			return err
		}
		env, err := d.names.inMode(k.Condition.Mode)
		if err != nil {
			return err
		}
		if _, err := bind.Check(env, t, condition); err != nil {
			return failAt(at, sqlerr.DependentObjects, "constraint %s uses the old name", k.Name).WithHint("drop the constraint, and add it again afterwards")
		}
		return nil
	})
}

func (d *draft) renameTable(t *catalog.Table, to syntax.Ident) error {
	old, name := t.QualifiedName, catalog.QualifiedName{Schema: t.Schema, Name: to.Name}
	if d.work.cat.Relation(name) != nil {
		return nameTaken(to, name)
	}

	if err := d.eachReferrer(t, func(k *catalog.Constraint) { k.References = name }); err != nil {
		return err
	}
	t.QualifiedName = name
	if calc := t.Index(syntax.CalcName(old.Name)); calc != nil {
		for _, k := range t.Constraints {
			if k.Index == calc.Name {
				k.Name, k.Index = syntax.CalcName(name.Name), syntax.CalcName(name.Name)
			}
		}
		calc.Name = syntax.CalcName(name.Name)
	}
	if err := d.checkConditions(to, t); err != nil {
		return err
	}
	if d.cluster.QualifiedName != old || t.Level > 0 {
		return nil
	}
	d.cluster.QualifiedName = name
	if d.cluster.Origin != catalog.Created || d.file.Name != usualFileName(old) {
		return nil
	}
	view, err := d.work.tx.View()
	if err != nil {
		return err
	}
	defer view.Close()
	definition := d.file.Definition
	definition.Name = freeFileName(view, definition.Database, name)
	d.file, err = d.work.tx.Alter(d.work.ctx, d.file, definition)
	return err
}

func (d *draft) renameColumn(t *catalog.Table, s *syntax.Rename) error {
	c, err := column(&t.Heading, s.Column)
	if err != nil {
		return err
	}
	old := c.Name
	if t.Column(s.To.Name) != nil {
		return failAt(s.To, sqlerr.DuplicateColumn, "%s has a column %s already", t.QualifiedName, s.To.Name)
	}

	rename := func(name *string) {
		if *name == old {
			*name = s.To.Name
		}
	}
	renameIn := func(names []string) {
		for i := range names {
			rename(&names[i])
		}
	}
	c.Name = s.To.Name
	if err := d.checkConditions(s.Column, t); err != nil {
		return err
	}
	for _, x := range t.Indexes {
		for i := range x.Parts {
			rename(&x.Parts[i].Column)
		}
	}
	for _, k := range t.Constraints {
		renameIn(k.Columns)
	}
	if f := d.fields.field(c.ShortName); d.cluster.Origin == catalog.Created && isData(t, c) && f.LongName == old {
		f.LongName = d.fields.longName(c.Name, t.Name+"_"+c.Name)
	}
	grants := slices.Clone(d.work.cat.Grants(t))
	for i := range grants {
		grants[i].Except = slices.Clone(grants[i].Except)
		rename(&grants[i].Column)
		renameIn(grants[i].Except)
	}
	if err := d.work.setGrants(t.ID, grants); err != nil {
		return err
	}
	return d.eachReferrer(t, func(k *catalog.Constraint) { renameIn(k.ReferencedColumns) })
}
