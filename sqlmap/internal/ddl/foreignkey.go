package ddl

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

var actions = map[syntax.Action]catalog.Action{
	syntax.ActionUnstated: catalog.NoAction,
	syntax.NoAction:       catalog.NoAction,
	syntax.Restrict:       catalog.Restrict,
	syntax.Cascade:        catalog.Cascade,
	syntax.SetNull:        catalog.SetNull,
	syntax.SetDefault:     catalog.SetDefault,
}

// completeForeignKey checks a foreign key that does not make a subtable.
func (d *draft) completeForeignKey(t *catalog.Table, k *catalog.Constraint, def *syntax.Constraint, own []*catalog.Column) error {
	if t.Level > 0 {
		return oneForeignKey(def, t.Name)
	}
	if err := d.mode.lifted(def, "a foreign key outside a cluster"); err != nil {
		return err
	}
	target, name := t, def.References.Table
	if d.tableName(name) != t.QualifiedName {
		var err error
		if target, err = d.names.soundTable(name, false); err != nil {
			return err
		}
		if d.work.cat.IsTemporary(t.Schema) || !d.work.cat.IsShared(target.QualifiedName) {
			return failAt(name, sqlerr.InvalidForeignKey, "no foreign key can lead from or to a temporary table")
		}
	}
	permitted, _ := d.work.cat.Permitted(d.access.user, catalog.MayReference, d.work.cat.SchemaID(target.Schema))
	if target.Level > 0 {
		return failAt(name, sqlerr.InvalidForeignKey, "a foreign key cannot refer to subtable %s from outside, since its occurrences move", target.Name)
	}
	referenced, err := referencedColumns(def, target)
	if err != nil {
		return err
	}
	k.References, k.OnDelete, k.OnUpdate = target.QualifiedName, actions[def.References.OnDelete], actions[def.References.OnUpdate]
	k.SparesDefault = d.mode.DefaultsNeedNoParent && k.OnDelete == catalog.SetDefault
	for i, c := range referenced {
		if err := d.work.cat.Require(d.access.user, catalog.References, target, c.Name); err != nil && !permitted {
			return err
		}
		if !mayRefer(own[i], c) {
			return failAt(def.Columns[i], sqlerr.DatatypeMismatch, "column %s has type %s, and cannot refer to %s of type %s", own[i].Name, own[i].Type, c.Name, c.Type)
		}
		if own[i].NotNull && (k.OnDelete == catalog.SetNull || k.OnUpdate == catalog.SetNull) {
			return failAt(def.Columns[i], sqlerr.InvalidForeignKey, "SET NULL is not possible, since column %s is NOT NULL", own[i].Name)
		}
		k.ReferencedColumns = append(k.ReferencedColumns, c.Name)
	}
	return nil
}

// mayRefer reports whether the types of two columns let one refer to the other.
func mayRefer(own, referenced *catalog.Column) bool {
	a, b := own.Type.Kind, referenced.Type.Kind
	return a == b || a.IsText() && b.IsText() || a.IsExact() && b.IsExact()
}

// referencedColumns returns the key that a foreign key refers to, a column for
// each of its own.
func referencedColumns(def *syntax.Constraint, target *catalog.Table) ([]*catalog.Column, error) {
	names := def.References.Columns
	if len(names) == 0 {
		key := target.PrimaryKey()
		if key == nil {
			return nil, failAt(def, sqlerr.InvalidForeignKey, "%s has no primary key to refer to", target.Name).WithHint("name the columns of a unique constraint")
		}
		for _, name := range key.Columns {
			names = append(names, syntax.Ident{At: def.At, Name: name})
		}
	}
	referenced, err := columns(&target.Heading, names)
	switch {
	case err != nil:
		return nil, err
	case len(names) != len(def.Columns):
		return nil, failAt(def, sqlerr.InvalidForeignKey, "the foreign key (%s) and the key (%s) of %s differ in their number of columns",
			strings.Join(syntax.Names(def.Columns), ", "), strings.Join(syntax.Names(names), ", "), target.Name)
	case target.Key(syntax.Names(names)) == nil && slices.ContainsFunc(target.Constraints, func(k *catalog.Constraint) bool { return k.IsKeyOn(syntax.Names(names)) }):
		return nil, failAt(def, sqlerr.ObjectNotInState, "a foreign key cannot refer to a key of %s that is DEFERRABLE", target.Name)
	case target.Key(syntax.Names(names)) == nil:
		return nil, failAt(def, sqlerr.InvalidForeignKey, "(%s) is neither the primary key of %s nor a unique constraint", strings.Join(syntax.Names(names), ", "), target.Name)
	}
	return referenced, nil
}

// referrersOf returns the foreign keys, nested ones too, that refer to a key of t.
func (d *draft) referrersOf(t *catalog.Table, key *catalog.Constraint) []catalog.Referrer {
	referrers := slices.DeleteFunc(slices.Clone(d.work.cat.Referrers(t)), func(ref catalog.Referrer) bool { return ref.Table.Cluster.ID == t.Cluster.ID })
	for _, own := range t.Cluster.Tables {
		for _, k := range own.Constraints {
			if k.Kind == catalog.ForeignKey && k.References == t.QualifiedName {
				referrers = append(referrers, catalog.Referrer{Table: own, Key: k})
			}
		}
	}
	return slices.DeleteFunc(referrers, func(ref catalog.Referrer) bool { return !key.IsKeyOn(ref.Key.ReferencedColumns) })
}

// dropLink drops the foreign key of a name that refers to a table. The owner of either table may.
func (ts *tables) dropLink(name syntax.Ident, referenced syntax.Name) error {
	t, err := ts.names.table(referenced, false)
	if err != nil {
		return err
	}
	found := slices.DeleteFunc(slices.Clone(ts.work.cat.Referrers(t)), func(ref catalog.Referrer) bool {
		return ref.Key.Name != name.Name || ref.Key.Nested || !ts.access.controls(t.Owner) && !ts.access.controls(ref.Table.Owner)
	})
	switch len(found) {
	case 0:
		return failAt(name, sqlerr.UndefinedObject, "no foreign key %s that user %s may drop refers to %s", name.Name, ts.access.user, t.QualifiedName)
	case 1:
		return ts.work.dropForeignKey(found[0])
	}
	return failAt(name, sqlerr.AmbiguousColumn, "several tables have a foreign key %s to %s", name.Name, t.QualifiedName).WithHint("use ALTER TABLE ... DROP FOREIGN KEY")
}
