package ddl

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

var constraintKinds = map[syntax.ConstraintKind]catalog.ConstraintKind{
	syntax.PrimaryKey: catalog.PrimaryKey, syntax.Unique: catalog.Unique, syntax.ForeignKey: catalog.ForeignKey, syntax.Check: catalog.Check,
}

func (d *draft) addConstraint(t *catalog.Table, def *syntax.Constraint) error {
	if def.Index.Name != "" {
		return d.keyOnIndex(t, def)
	}
	own, err := columns(&t.Heading, def.Columns)
	if err != nil {
		return err
	}
	k := &catalog.Constraint{
		Kind: constraintKinds[def.Kind], Columns: syntax.Names(def.Columns),
		Deferrable: def.Deferrable, Deferred: def.Deferred, NotValid: def.NotValid && t.ID != 0,
	}
	if k.Kind == catalog.Check && d.mode.PostgresNames { // it is named after the column that it reads
		if err := d.completeCheck(t, k, def); err != nil {
			return sqlerr.Locate(err, def.Pos())
		}
	}
	if k.Name, err = d.constraintName(t, k, def.Name, def.OfType); err != nil {
		return err
	}
	switch k.Kind {
	case catalog.ForeignKey:
		err = d.completeForeignKey(t, k, def, own)
	case catalog.Check:
		err = d.completeCheck(t, k, def)
	default:
		err = d.completeKey(t, k, def, own)
	}
	t.Constraints = append(t.Constraints, k)
	return sqlerr.Locate(err, def.Pos())
}

func (d *draft) completeCheck(t *catalog.Table, k *catalog.Constraint, def *syntax.Constraint) error {
	env, err := d.names.inMode(def.Mode)
	if err == nil {
		k.Condition = catalog.Source{Text: def.CheckText, Mode: env.Dialect.Name}.WrittenAt(d.names.now())
		k.Columns, err = bind.Check(env, t, def.Check)
	}
	return err
}

func (d *draft) dropChecks(t *catalog.Table, at syntax.Node) error {
	before := len(t.Constraints)
	t.Constraints = slices.DeleteFunc(t.Constraints, func(k *catalog.Constraint) bool {
		return k.Kind == catalog.Check && !k.Implied && !strings.Contains(k.Name, catalog.UnsignedMark)
	})
	if len(t.Constraints) == before {
		return failAt(at, sqlerr.UndefinedObject, "%s has no check", t.QualifiedName)
	}
	return nil
}

// completeKey checks a primary key or unique constraint, and gives it an index
// unless a SEQNO makes it unique.
func (d *draft) completeKey(t *catalog.Table, k *catalog.Constraint, def *syntax.Constraint, own []*catalog.Column) error {
	if k.Kind == catalog.PrimaryKey && t.PrimaryKey() != nil {
		return sqlerr.New(sqlerr.InvalidTableDefinition, "table %s has a primary key already", t.Name)
	}
	if other := t.Key(k.Columns); other != nil && !other.Implied {
		if err := d.mode.lifted(def, "a second key on the same columns"); err != nil {
			return err
		}
	}
	if k.Deferrable && (t.Level > 0 || hasOwnSeqno(t, own)) {
		return sqlerr.New(sqlerr.FeatureNotSupported, "a key with a SEQNO cannot be deferred")
	}
	if t.Level > 0 {
		return checkSubtableKey(def, t, own)
	}
	if err := each(own, func(c *catalog.Column) error { return d.checkKeyColumn(def, c, k.Kind == catalog.PrimaryKey) }); err != nil {
		return err
	}
	if hasOwnSeqno(t, own) {
		return nil
	}
	index := &syntax.IndexDef{At: def.At, Kind: syntax.UniqueIndex, ShortName: def.ShortName, Checked: k.Deferrable}
	for _, name := range def.Columns {
		index.Parts = append(index.Parts, syntax.IndexPart{Column: name})
	}
	// An index that the table declares on the same columns defines the key.
	i := slices.IndexFunc(t.Indexes, func(x *catalog.Index) bool {
		return x.ID == 0 && !x.Implied && !x.Unique && !x.Checked && x.Where.Text == "" && !x.HasRanges() && slices.Equal(x.ColumnNames(), k.Columns)
	})
	var err error
	if i >= 0 {
		index.Name.Name = t.Indexes[i].Name
		t.Indexes = slices.Delete(t.Indexes, i, i+1)
	} else if index.Name.Name, err = d.name(indexNames, syntax.Ident{}, k.Name); err != nil {
		return err
	}
	k.Index = index.Name.Name
	_, err = d.newIndex(t, index)
	return err
}

// checkKeyColumn refuses the attributes under which a unique descriptor would
// not mean what the constraint says.
func (d *draft) checkKeyColumn(at syntax.Node, c *catalog.Column, primary bool) error {
	if c.IsSeqno() {
		return nil
	}
	invalid := func(rule string) error {
		return failAt(at, sqlerr.InvalidColumnDefinition, "column %s cannot be in a key: %s", c.Name, rule)
	}
	switch f := d.fields.field(c.ShortName); {
	case c.IsArray():
		return invalid("it is an array")
	case f.Has(fdt.NU) && primary:
		return invalid("a primary key cannot have SUPPRESSION")
	case f.Has(fdt.NU) && c.NotNull:
		return invalid("with NOT NULL SUPPRESSION, its empty value could repeat")
	case !f.Has(fdt.NU|fdt.NC) && !c.NotNull:
		return invalid("with NULL DEFAULT ADABAS, only one row could be NULL")
	case !c.NotNull:
		return d.mode.Require(dialect.Extension.Feature("UNIQUE without NOT NULL"), at.Pos())
	}
	return nil
}

func (d *draft) dropConstraint(t *catalog.Table, s *syntax.DropConstraint) error {
	if c := t.NotNullColumn(s.Name.Name); c != nil {
		return d.alterNull(t, syntax.Ident{At: s.Name.At, Name: c.Name}, false)
	}
	k, what := t.Constraint(s.Name.Name), "constraint "+s.Name.Name
	if s.Name.Name == "" {
		k, what = t.PrimaryKey(), "primary key"
	}
	switch {
	case k == nil:
		return d.report.skipIf(s.IfExists, failAt(s, sqlerr.UndefinedObject, "%s has no %s", t.QualifiedName, what))
	case k.Nested:
		return failAt(s, sqlerr.DependentObjects, "constraint %s makes %s a subtable, and cannot be dropped", k.Name, t.Name)
	case k.Kind == catalog.Check && k.Implied:
		return failAt(s, sqlerr.DependentObjects, "constraint %s belongs to the unique index %s", k.Name, k.Index)
	}
	if err := d.removeConstraint(s, t, k, s.Cascade); err != nil {
		return err
	}
	if link := t.Index(syntax.LinkName(k.Name)); link != nil {
		if err := d.dropIndex(s, t, link, s.Cascade); err != nil {
			return err
		}
	}
	if x := t.Index(k.Index); x != nil && s.KeepingIndex {
		x.Unique, x.Checked = false, false
		if x.Implied {
			x.ID, x.Implied = 0, false
		}
		d.trimDescriptor(x.ShortName)
	} else if x != nil {
		d.removeIndex(t, x)
	}
	return nil
}

// removeConstraint removes a constraint but not its index. If it is the only key
// on its columns, the foreign keys that refer to it must go too.
func (d *draft) removeConstraint(at syntax.Node, t *catalog.Table, k *catalog.Constraint, cascade bool) error {
	t.Constraints = slices.DeleteFunc(t.Constraints, func(other *catalog.Constraint) bool { return other == k })
	if !k.IsKey() || t.Key(k.Columns) != nil {
		return nil
	}
	for _, ref := range d.referrersOf(t, k) {
		var err error
		switch {
		case ref.Key.Nested:
			err = failAt(at, sqlerr.DependentObjects, "subtable %s refers to constraint %s, which therefore cannot be dropped", ref.Table.Name, k.Name)
		case !cascade:
			err = dependent(at, "constraint "+k.Name, "constraint "+ref.Key.Name+" of "+ref.Table.String())
		case ref.Table.Cluster == d.cluster:
			err = d.removeConstraint(at, ref.Table, ref.Key, cascade)
		default:
			err = d.work.dropForeignKey(ref)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
