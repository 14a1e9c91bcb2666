package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// mover gives objects other names, owners and schemas.
type mover struct {
	work   *workspace
	names  *resolver
	access *authority
	report *report
	tables *tables
	views  *views
}

func (mv *mover) alterObject(s *syntax.AlterObject) error {
	found, err := mv.names.find(s.Object)
	if err != nil {
		return mv.report.skipIfMissing(s.IfExists, err)
	}
	if err := mv.access.requireOwner(s.Object.Name, found.owner, found.name); err != nil {
		return err
	}
	if d, is := found.stored.(*catalog.Domain); is {
		return mv.alterType(s, *d)
	}
	relation := mv.work.cat.Relation(found.name)
	switch schema, _ := found.stored.(*catalog.Schema); {
	case s.Owner.Name != "" || s.ToCurrentUser:
		return mv.changeOwner(s, found)
	case s.Object.Kind == syntax.IndexObject && s.Name.Name != "":
		return mv.tables.alter(s, relation.(*catalog.Table), func(d *draft, t *catalog.Table) error {
			return d.renameIndex(t, t.Index(found.partName), s.Name)
		})
	case schema != nil && s.Name.Name != "":
		return mv.renameSchema(*schema, s.Name)
	case relation == nil || s.Object.Kind == syntax.IndexObject:
		return failAt(s, sqlerr.FeatureNotSupported, "this cannot be done to the %s", strings.ToLower(string(s.Object.Kind)))
	case s.Name.Name != "":
		return mv.move(s.Name, relation, catalog.QualifiedName{Schema: found.name.Schema, Name: s.Name.Name})
	}
	return mv.changeSchema(s.Schema, relation)
}

func (mv *mover) alterType(s *syntax.AlterObject, d catalog.Domain) (err error) {
	switch {
	case s.Owner.Name != "" || s.ToCurrentUser:
		d.Owner = cmp.Or(s.Owner.Name, mv.access.user)
		err = mv.access.requireMember(s.Owner, d.Owner)
	case s.Name.Name != "" && d.Enum:
		d.Name = s.Name.Name
		err = checkTypeName(s.Name, mv.work.cat, d.QualifiedName)
	default:
		err = failAt(s, sqlerr.FeatureNotSupported, "a type keeps its schema, and a domain its name too")
	}
	if err != nil {
		return err
	}
	return mv.work.put(&d)
}

// renameOther runs an ALTER TABLE that only renames a view or a sequence, and reports whether it was one.
func (mv *mover) renameOther(s *syntax.AlterTable) (was bool, err error) {
	if len(s.Changes) != 1 {
		return false, nil
	}
	rename, is := s.Changes[0].(*syntax.Rename)
	relation := mv.work.cat.Relation(mv.names.oldName(s.Name))
	if !is || rename.Column.Name != "" || relation == nil {
		return false, nil
	}
	kind := mv.work.kindOf(relation)
	if kind != syntax.ViewObject && kind != syntax.SequenceObject {
		return false, nil
	}
	return true, mv.alterObject(&syntax.AlterObject{Object: syntax.Object{Kind: kind, Name: s.Name}, Name: rename.To})
}

// move gives a relation a new qualified name. A table takes its sequences along to another schema.
func (mv *mover) move(at syntax.Ident, relation catalog.Relation, to catalog.QualifiedName) (err error) {
	old := relation.Head().QualifiedName
	if mv.work.cat.Relation(to) != nil {
		return nameTaken(at, to)
	}
	if to.Schema != old.Schema {
		if i := slices.IndexFunc(mv.work.views(), func(v *catalog.View) bool { return v.Use(old) != nil }); i >= 0 {
			return failAt(at, sqlerr.DependentObjects, "%s cannot move to another schema, because view %s uses it", old, mv.work.views()[i].QualifiedName).
				WithHint("drop the view, and create it again afterwards")
		}
	}
	switch r := relation.(type) {
	case *catalog.Table:
		return mv.moveTable(at, r, to.Schema)
	case *catalog.Sequence:
		err = mv.moveSequence(r, to)
	case *catalog.View:
		moved := *r
		moved.QualifiedName = to
		err = mv.work.put(&moved)
	}
	if err != nil {
		return err
	}
	return mv.views.followRename(at, renaming{old: old, now: to, to: to.Name})
}

func (mv *mover) moveSequence(s *catalog.Sequence, to catalog.QualifiedName) error {
	moved := *s
	moved.QualifiedName = to
	if err := mv.work.store(&moved); err != nil {
		return err
	}
	return mv.work.eachDrawer(s, func(_ *catalog.Table, c *catalog.Column) error {
		c.Default.Text = respellSequences(c.Default.Source, func(name syntax.Name) catalog.QualifiedName {
			if qualified(name) == s.QualifiedName {
				return to
			}
			return qualified(name)
		})
		return nil
	})
}

func (mv *mover) moveTable(at syntax.Ident, table *catalog.Table, schema string) error {
	if !table.Cluster.Standalone || table.Cluster.Origin == catalog.Generated || table.Cluster.Problem != nil || mv.work.cat.IsSnapshot(table) {
		return failAt(at, sqlerr.FeatureNotSupported, "%s cannot move to another schema: only a table can that was created alone, or described so", table.QualifiedName)
	}
	for _, x := range table.AllIndexes() {
		if !x.Implied && mv.work.tableWithIndex(schema, x.Name) != nil {
			return failAt(at, sqlerr.DuplicateTable, "schema %s has an index named %s already", schema, x.Name)
		}
	}
	err := mv.tables.alter(at, table, func(d *draft, t *catalog.Table) error {
		return d.renameTable(t, schema, syntax.Ident{At: at.At, Name: t.Name})
	})
	if err != nil {
		return err
	}
	return each(mv.work.ownedSequences(table), func(s *catalog.Sequence) error {
		return mv.move(at, s, catalog.QualifiedName{Schema: schema, Name: s.Name})
	})
}

func (mv *mover) changeSchema(to syntax.Ident, relation catalog.Relation) error {
	h := relation.Head()
	if s, is := relation.(*catalog.Sequence); is && s.OwnedBy.Table != 0 || mv.work.cat.IsTemporary(h.Schema) {
		return failAt(to, sqlerr.FeatureNotSupported, "%s is temporary or belongs to a column, and cannot move to another schema", h.QualifiedName)
	}
	if _, err := mv.access.schemaFor(to, to.Name); err != nil || to.Name == h.Schema {
		return err
	}
	return mv.move(to, relation, catalog.QualifiedName{Schema: to.Name, Name: h.Name})
}

// renameSchema renames a schema that has nothing but tables and sequences.
func (mv *mover) renameSchema(schema catalog.Schema, to syntax.Ident) error {
	old := schema.Name
	kept := len(mv.work.othersIn(old, anyOwner)) > 0 ||
		slices.ContainsFunc(mv.work.views(), func(v *catalog.View) bool { return v.Schema == old }) ||
		slices.ContainsFunc(mv.work.cat.Tablespaces(), func(t *catalog.Tablespace) bool { return t.Schema == old })
	switch {
	case mv.work.cat.Schema(to.Name) != nil:
		return failAt(to, sqlerr.DuplicateSchema, "schema %s exists already", to.Name)
	case old == catalog.DBA || schema.Shared || schema.Temporary || to.Name == catalog.PublicSchema:
		return failAt(to, sqlerr.FeatureNotSupported, "the schemas dba and public keep their names")
	case kept:
		return failAt(to, sqlerr.DependentObjects, "schema %s cannot be renamed while it has views, types or tablespaces", old)
	}
	if err := mv.access.requireSchemaMaker(to); err != nil {
		return err
	}
	schema.Name, schema.Implicit = to.Name, false
	if err := mv.work.store(&schema); err != nil {
		return err
	}
	return each(mv.work.grantables(), func(r catalog.Relation) error {
		h := r.Head()
		if now := mv.work.cat.Relation(h.QualifiedName); h.Schema == old && now != nil { // a sequence may have gone with its table
			return mv.move(to, now, catalog.QualifiedName{Schema: to.Name, Name: h.Name})
		}
		return nil
	})
}

// changeOwner gives an object to a role of which the user is a member.
func (mv *mover) changeOwner(s *syntax.AlterObject, found subject) error {
	to := cmp.Or(s.Owner.Name, mv.access.user)
	if err := mv.access.requireMember(s.Owner, to); err != nil || to == found.owner {
		return err
	}
	refuse := func(reason string) error {
		return failAt(s, sqlerr.FeatureNotSupported, "%s cannot change its owner: %s", cmp.Or(s.Object.Part.Name, s.Object.Name.Name), reason)
	}
	relation := mv.work.cat.Relation(found.name)
	sequence, _ := relation.(*catalog.Sequence)
	table, _ := relation.(*catalog.Table)
	switch schema, _ := found.stored.(*catalog.Schema); {
	case schema != nil && schema.Name != catalog.DBA && !schema.Temporary:
		given := *schema
		given.Owner, given.Implicit = to, false
		return mv.work.put(&given)
	case relation == nil || table != nil && table.Cluster.Origin == catalog.Generated:
		return refuse("it is always the DBA's")
	case s.Object.Kind == syntax.IndexObject || sequence != nil && sequence.OwnedBy.Table != 0:
		return refuse("it has that of its table")
	}
	return mv.work.give(relation, to)
}

// give makes a user the owner of a relation: for a table, of its cluster and its sequences.
func (w *workspace) give(relation catalog.Relation, to string) error {
	given := []catalog.Relation{relation}
	var stored catalog.Object
	switch r := relation.(type) {
	case *catalog.View:
		v := *r
		v.Owner, stored = to, &v
	case *catalog.Sequence:
		s := *r
		s.Owner, stored = to, &s
	case *catalog.Table:
		if err := each(w.ownedSequences(r.Cluster.Tables...), func(s *catalog.Sequence) error { return w.give(s, to) }); err != nil {
			return err
		}
		cluster := r.Cluster.Clone()
		cluster.Owner, stored, given = to, cluster, nil
		for i, t := range cluster.Tables {
			t.Owner, given = to, append(given, r.Cluster.Tables[i])
		}
	}
	for _, r := range given {
		grants := slices.Clone(w.cat.Grants(r))
		for i := range grants {
			if grants[i].Grantor == r.Head().Owner {
				grants[i].Grantor = to
			}
		}
		if err := w.setGrants(r.Head().ID, grants); err != nil {
			return err
		}
	}
	return w.store(stored)
}
