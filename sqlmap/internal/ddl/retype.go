package ddl

import (
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/declare"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
	"github.com/invertadb/inverta/sqlmap/internal/write"
)

// This file changes the type of a column by rewriting its file. The field keeps its
// short name and its place, and each record its ISN. The new records lie in a
// generation of their own until the transaction commits.

const anotherColumn = "add a new column, and fill it with UPDATE"

// onlyCasts reports whether the USING of a change, if it has one, is the column itself or a cast of it.
func onlyCasts(s *syntax.AlterType) bool {
	value := s.Using
	if cast, is := value.(*syntax.Cast); is {
		value = cast.Operand
	}
	column, is := value.(*syntax.ColumnRef)
	return s.Using == nil || is && column.Name == s.Column.Name
}

// keepsValues reports whether a change of type asks for nothing but that.
func (m mode) keepsValues(s *syntax.AlterType) bool {
	if s.Using != nil && s.Type.Digits > 0 { // it asks for rounding
		return false
	}
	cast, is := s.Using.(*syntax.Cast)
	if !is {
		return onlyCasts(s)
	}
	to := declare.Type(cast.Type, m.Dialect)
	if cast.Type.Array {
		to = types.ArrayOf(to)
	}
	return onlyCasts(s) && to == declare.Type(s.Type, m.Dialect)
}

// retype gives a column the type that a field of the given form stores.
func (d *draft) retype(t *catalog.Table, c *catalog.Column, s *syntax.AlterType, form fdt.Field) error {
	if err := d.mode.lifted(s, "this change of type"); err != nil {
		return err
	}
	if err := d.access.requireFile(s, d.file); err != nil {
		return err
	}
	to := declare.ColumnType(s.Type, d.mode.Dialect)
	if c.IsArray() || to.Kind == types.Array {
		return failAt(s, sqlerr.FeatureNotSupported, "column %s of %s cannot get this type, because an array has a field of another shape", c.Name, t.QualifiedName).
			WithHint(anotherColumn)
	}
	if err := d.checkRetypable(s, t, c); err != nil {
		return err
	}
	if to.Kind.IsJSON() && c.Field.Has(fdt.DE) {
		return failAt(s, sqlerr.FeatureNotSupported, "column %s has an index, which %s cannot have", c.Name, to).WithHint("drop the index first")
	}
	old := d.work.cat.Relation(t.QualifiedName).(*catalog.Table)
	using := s.Using
	if using == nil {
		using = &syntax.ColumnRef{Name: c.Name}
	}
	value, err := bind.Using(d.names.bindEnv(d.access.user), old, c.Name, to, using)
	if err != nil && s.Using == nil {
		return sqlerr.From(err).WithHint("say how with USING, as in USING CAST(%s AS %s)", syntax.QuoteName(c.Name), to)
	} else if err != nil {
		return err
	}
	reform(d.fields.field(c.ShortName), form, to)
	d.setType(c.ShortName, to)
	if err := d.resliceIndexes(c.ShortName); err != nil {
		return err
	}
	var retyping *write.Retyping
	err = d.rewrite(s, func() nucleus.Converter {
		retyping = write.NewRetyping(d.rows.newEnv(), old, old.Column(c.Name), c, value, onlyCasts(s))
		return retyping.Convert
	})
	if err != nil {
		return err
	}
	refilled := to.Filled && old.Column(c.Name).Type.Filled // more zeros or fewer make no other value
	if retyping.Changed > 0 && !refilled {
		const format = "as %s, column %s of %s %s %d of its values, such as %s"
		if s.Using == nil && d.cluster.Origin != catalog.Created {
			return failAt(s, sqlerr.DataException, format, to, c.Name, t.QualifiedName, "would change", retyping.Changed, retyping.Example).
				WithHint("SQL has not made this file; if that is wanted, say so with USING CAST(%s AS %s)", syntax.QuoteName(c.Name), to)
		}
		if s.Using == nil && d.mode.WarnsOfForbidden { // the original only widens
			return failAt(s, sqlerr.DataException, format, to, c.Name, t.QualifiedName, "would change", retyping.Changed, retyping.Example).
				WithHint("if that is wanted, UPDATE the values first")
		}
		d.report.warn(sqlerr.WarningRounding, format, to, c.Name, t.QualifiedName, "has changed", retyping.Changed, retyping.Example)
	}
	if err := d.retypeIdentity(s, c); err != nil {
		return err
	}
	if err := d.save(s); err != nil {
		return err
	}
	return d.revalidate(s, t, c)
}

// reform gives a field the form of another type. It keeps its names and its other options.
func reform(f *fdt.Field, form fdt.Field, to types.Type) {
	f.Format, f.Length, f.Mask, f.Scale, f.Natural = form.Format, form.Length, form.Mask, form.Scale, form.Natural
	f.Options = f.Options&^(fdt.LA|fdt.LB|fdt.NB|fdt.NV|fdt.TR|fdt.TZ|fdt.HF) | form.Options
	if f.Format.IsText() && to.Kind != types.Char && f.Has(fdt.NC) {
		f.Options |= fdt.NB
	}
	if f.Has(fdt.LA | fdt.LB) {
		f.Options &^= fdt.FI
		if f.Has(fdt.DE) && !f.Has(fdt.UQ) {
			f.Options |= fdt.TR
		}
	}
}

// rewrite gives the file the draft's definitions. It calls start once the draft's columns are linked to those.
func (d *draft) rewrite(at syntax.Node, start func() nucleus.Converter) error {
	table, err := d.newTable(at)
	if err != nil {
		return err
	}
	planned := *d.file
	planned.Table = table
	if err := d.cluster.Link(&planned); err != nil {
		return failAt(at, sqlerr.InvalidTableDefinition, "%v", err)
	}
	d.file, err = d.work.tx.Rewrite(d.work.ctx, d.file, planned.Definition, start())
	return err
}

// checkRetypable fails if anything relies on how a column's field is stored, or on its type.
func (d *draft) checkRetypable(at syntax.Node, t *catalog.Table, c *catalog.Column) error {
	refuse := func(reason string, args ...any) *sqlerr.Error {
		return failAt(at, sqlerr.FeatureNotSupported, "column %s of %s cannot get this type, because %s", c.Name, t.QualifiedName, fmt.Sprintf(reason, args...))
	}
	switch {
	case c.IsRotated():
		return refuse("it is only one occurrence of its field").WithHint(anotherColumn)
	case c.Field.System != "":
		return refuse("it is a system field").WithHint(anotherColumn)
	case len(d.file.Views) > 0 || d.file.Copybook != "":
		return refuse("the file's DDMs or its copybook describe its field").WithHint(anotherColumn)
	}
	for _, derived := range d.fields {
		if slices.ContainsFunc(derived.Parts, func(p fdt.Part) bool { return p.Name == c.ShortName }) && !d.follows(derived.Name, c) {
			return refuse("%s is derived from the bytes of its field", derived.Name).WithHint("drop that index, and create it again afterwards")
		}
	}
	for _, cluster := range append(d.others(), d.cluster) {
		for _, table := range cluster.Tables {
			for _, same := range table.Columns {
				if same.ShortName != c.ShortName {
					continue
				}
				if cluster != d.cluster && d.work.cat.IsStored(cluster) {
					return refuse("%s shows the same field", table.QualifiedName).WithHint("drop that description first")
				}
				if i := slices.IndexFunc(d.work.views(), func(v *catalog.View) bool {
					return v.Sees(table.QualifiedName, same.Name) && (table != t || !follows(v))
				}); i >= 0 {
					return refuse("view %s uses it", d.work.views()[i].QualifiedName).WithHint("drop the view, and create it again afterwards")
				}
			}
		}
	}
	return nil
}

// follows reports whether a superdescriptor is an index that SQL has made, with a column as a whole part.
func (d *draft) follows(descriptor string, c *catalog.Column) bool {
	for _, t := range d.cluster.Tables {
		for _, x := range t.Indexes {
			inPart := func(p catalog.IndexPart) bool { return p.From > 0 && t.Column(p.Column).ShortName == c.ShortName }
			if x.ShortName == descriptor && !x.Implied && d.cluster.Origin != catalog.Described && len(x.Parts) > 1 && !slices.ContainsFunc(x.Parts, inPart) {
				return true
			}
		}
	}
	return false
}

// revalidate checks a column's default and every rule about it, now that it has new values.
func (d *draft) revalidate(at syntax.Node, t *catalog.Table, c *catalog.Column) error {
	if c.Default.Text != "" {
		if err := d.checkStored(c.Default.Source, func(env bind.Env, e syntax.Expr) error { return bind.Default(env, c, e) }); err != nil {
			return failAt(at, sqlerr.DatatypeMismatch, "the default %s of column %s does not fit %s", c.Default.Text, c.Name, c.Type).WithHint("DROP DEFAULT first")
		}
	}
	if err := d.checkConditions(t); err != nil {
		return sqlerr.From(err).At(at.Pos())
	}
	for _, x := range t.AllIndexes() {
		if x.Uses(c.Name) {
			if err := d.rows.validateIndex(at, t, x); err != nil {
				return err
			}
		}
	}
	rules := slices.DeleteFunc(slices.Clone(d.work.cat.Referrers(t)), func(ref catalog.Referrer) bool { return !slices.Contains(ref.Key.ReferencedColumns, c.Name) })
	for _, k := range t.Constraints {
		if isEnforcedBySQL(k) && slices.Contains(k.Columns, c.Name) {
			rules = append(rules, catalog.Referrer{Table: t, Key: k})
		}
	}
	return each(rules, func(rule catalog.Referrer) error {
		k := *rule.Key
		for i, name := range k.ReferencedColumns {
			referenced, err := d.work.cat.Referenced(&k)
			if err != nil {
				return err
			}
			if !mayRefer(rule.Table.Column(k.Columns[i]), referenced.Column(name)) {
				return failAt(at, sqlerr.DatatypeMismatch, "foreign key %s would join columns whose types do not go together", k.Name)
			}
		}
		return d.rows.validate(at, rule.Table, &k)
	})
}
