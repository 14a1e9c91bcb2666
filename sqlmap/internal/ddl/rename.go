package ddl

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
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

// checkStored parses stored text, and lets check bind it in its mode.
func (d *draft) checkStored(source catalog.Source, check func(bind.Env, syntax.Expr) error) error {
	e, err := source.Expr()
	if err != nil {
		return err
	}
	env, err := d.names.inMode(source.Mode)
	if err != nil {
		return err
	}
	return check(env, e)
}

// checkConditions fails unless the checks and indexes of t still read the columns that they did.
func (d *draft) checkConditions(t *catalog.Table) error {
	compare := func(name string, before, now []string, err error) error {
		if err == nil && !slices.Equal(before, now) {
			err = sqlerr.New(sqlerr.DependentObjects, "it would read other columns")
		}
		if err == nil {
			return nil
		}
		e := sqlerr.From(err)
		return sqlerr.New(e.State, "%s would no longer fit %s: %s", name, t.QualifiedName, e.Message).WithHint("drop it, and add it again afterwards")
	}
	for _, x := range t.AllIndexes() {
		key, err := bind.Index(d.work.cat, t, x)
		if err := compare("index "+x.Name, x.Reads, key.Reads, err); err != nil {
			return err
		}
	}
	return each(t.Constraints, func(k *catalog.Constraint) error {
		if k.Kind != catalog.Check || k.Implied {
			return nil
		}
		var read []string
		err := d.checkStored(k.Condition, func(env bind.Env, e syntax.Expr) (err error) {
			read, err = bind.Check(env, t, e)
			return err
		})
		return compare("constraint "+k.Name, k.Columns, read, err)
	})
}

// followName puts a new name into the checks and indexes of t, and fails if that changes their meaning.
func (d *draft) followName(to syntax.Ident, t *catalog.Table, old string, concerns func(reads []string) bool) error {
	respell := func(source *catalog.Source) {
		if mode, err := dialect.Lookup(source.Mode); err == nil { // otherwise there is no text
			source.Text = cmp.Or(syntax.Respell(source.Text, mode, old, to.Name), source.Text)
		}
	}
	for _, k := range t.Constraints {
		if concerns(k.Columns) {
			respell(&k.Condition)
		}
	}
	for _, x := range t.AllIndexes() {
		for i := 0; i < len(x.Parts) && concerns(x.Reads); i++ {
			respell(&x.Parts[i].Expression)
		}
		if concerns(x.Reads) {
			respell(&x.Where)
		}
	}
	if err := d.checkConditions(t); err != nil {
		e := sqlerr.From(err)
		return failAt(to, sqlerr.DependentObjects, "%s", e.Message).WithHint("%s", e.Hint)
	}
	return nil
}

// renameTable gives a table another name, or moves it to another schema.
func (d *draft) renameTable(t *catalog.Table, schema string, to syntax.Ident) error {
	old, name := t.QualifiedName, catalog.QualifiedName{Schema: schema, Name: to.Name}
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
	if d.checkConditions(t) != nil { // some name their columns with the table
		if err := d.followName(to, t, old.Name, func([]string) bool { return true }); err != nil {
			return err
		}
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
	for _, x := range t.AllIndexes() {
		renameIn(x.Reads)
		for i := range x.Parts {
			rename(&x.Parts[i].Column)
		}
	}
	for _, k := range t.Constraints {
		renameIn(k.Columns)
	}
	if err := d.followName(s.To, t, old, func(reads []string) bool { return slices.Contains(reads, c.Name) }); err != nil {
		return err
	}
	if f := d.fields.field(c.ShortName); d.cluster.Origin == catalog.Created && isData(t, c) && f.LongName == old {
		f.LongName = d.fields.longName(c.Name, t.Name+"_"+c.Name)
	}
	if err := d.work.setGrants(t.ID, renamedGrants(d.work.cat.Grants(t), old, c.Name)); err != nil {
		return err
	}
	return d.eachReferrer(t, func(k *catalog.Constraint) { renameIn(k.ReferencedColumns) })
}

// renamedGrants returns a copy of some grants in which a column has another name.
func renamedGrants(grants []catalog.Grant, old, name string) []catalog.Grant {
	grants = slices.Clone(grants)
	for i := range grants {
		g := &grants[i]
		if g.Column == old {
			g.Column = name
		}
		if at := slices.Index(g.Except, old); at >= 0 {
			g.Except = slices.Clone(g.Except)
			g.Except[at] = name
		}
	}
	return grants
}
