package ddl

import (
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// This file changes the constraints and indexes that a table keeps.

func namedConstraint(t *catalog.Table, name syntax.Ident) (*catalog.Constraint, error) {
	if k := t.Constraint(name.Name); k != nil {
		return k, nil
	}
	return nil, failAt(name, sqlerr.UndefinedObject, "%s has no constraint %s", t.QualifiedName, name.Name)
}

// renameConstraint renames a constraint, and a key's index with it.
func (d *draft) renameConstraint(t *catalog.Table, s *syntax.RenameConstraint) (err error) {
	if c := t.NotNullColumn(s.Name.Name); c != nil {
		c.NotNullName, err = d.name(constraintNames, s.To, "")
		return err
	}
	k, err := namedConstraint(t, s.Name)
	switch {
	case err != nil:
		return err
	case k.IsKey() && k.Index != "":
		return d.renameIndex(t, t.Index(k.Index), s.To)
	case k.Implied || t.Index(syntax.LinkName(k.Name)) != nil:
		return failAt(s.Name, sqlerr.DependentObjects, "constraint %s is tied to an index by its name", k.Name)
	}
	k.Name, err = d.constraintName(t, k, s.To, false)
	return err
}

// renameIndex renames an index, and the key that it keeps.
func (d *draft) renameIndex(t *catalog.Table, x *catalog.Index, to syntax.Ident) (err error) {
	if x.Implied {
		if err := d.keepImplied(t, x.ShortName); err != nil {
			return err
		}
	}
	k := t.KeyOf(x)
	if k != nil {
		k.Name = ""
		if k.Name, err = d.constraintName(t, k, to, false); err != nil {
			return err
		}
		k.Index = k.Name
	}
	x.Name, err = d.name(indexNames, to, "")
	return err
}

// keyOnIndex makes a key of a unique index.
func (d *draft) keyOnIndex(t *catalog.Table, def *syntax.Constraint) error {
	x := t.Index(def.Index.Name)
	if x == nil {
		return failAt(def.Index, sqlerr.UndefinedObject, "%s has no index %s", t.QualifiedName, def.Index.Name)
	}
	k := t.KeyOf(x)
	switch {
	case k == nil:
		return failAt(def.Index, sqlerr.WrongObjectType, "index %s does not by itself keep whole columns unique in all rows", x.Name)
	case !k.OfIndex:
		return failAt(def.Index, sqlerr.ObjectNotInState, "index %s belongs to constraint %s already", x.Name, k.Name)
	case def.Deferrable:
		return failAt(def, sqlerr.FeatureNotSupported, "a key USING INDEX cannot be deferred").WithHint("name its columns instead")
	case def.Kind == syntax.PrimaryKey && t.PrimaryKey() != nil:
		return failAt(def, sqlerr.InvalidTableDefinition, "table %s has a primary key already", t.Name)
	}
	if err := d.keepImplied(t, x.ShortName); err != nil {
		return err
	}
	if def.Name.Name != "" && def.Name.Name != x.Name {
		if err := d.renameIndex(t, x, def.Name); err != nil {
			return err
		}
	}
	k.Kind, k.OfIndex = constraintKinds[def.Kind], false
	if k.Kind != catalog.PrimaryKey {
		return nil
	}
	return each(k.Columns, func(name string) error {
		if err := d.alterNull(t, syntax.Ident{At: def.At, Name: name}, true); err != nil {
			return err
		}
		return d.checkKeyColumn(def, t.Column(name), true)
	})
}

func (d *draft) validateConstraint(t *catalog.Table, s *syntax.ValidateConstraint) error {
	k, err := namedConstraint(t, s.Name)
	switch {
	case err != nil:
		return err
	case k.IsKey():
		return failAt(s.Name, sqlerr.WrongObjectType, "constraint %s is neither a check nor a foreign key", k.Name)
	}
	k.NotValid = false
	return d.rows.validate(s, t, k)
}

func alterTiming(t *catalog.Table, s *syntax.AlterTiming) error {
	k, err := namedConstraint(t, s.Name)
	switch {
	case err != nil:
		return err
	case k.Kind != catalog.ForeignKey || k.Nested:
		return failAt(s.Name, sqlerr.WrongObjectType, "constraint %s is not a foreign key between master tables", k.Name)
	}
	k.Deferrable, k.Deferred = s.Timing.Deferrable, s.Timing.Deferred
	return nil
}
