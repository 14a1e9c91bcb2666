package ddl

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// transfer gives a schema and all that is in it to another user. Views and
// snapshots then read with that user's privileges, so only the DBA may pass those on.
func (ss *schemas) transfer(s *syntax.Transfer) error {
	found, err := ss.access.own(syntax.Object{Kind: syntax.SchemaObject, Name: syntax.Name{At: s.Schema.At, Name: s.Schema.Name}})
	if err != nil {
		return err
	}
	schema, to := *found.stored.(*catalog.Schema), s.To.Name
	switch {
	case schema.Name == catalog.DBA || schema.Temporary || schema.Shared:
		return failAt(s.Schema, sqlerr.InsufficientPrivilege, "schema %s cannot change its owner", schema.Name)
	case ss.work.cat.User(to) == nil:
		return noUser(s.To, to)
	}
	schema.Owner, schema.Implicit = to, false
	changed := []catalog.Object{&schema}
	for _, relation := range ss.work.cat.Relations() {
		if relation.Head().Schema != schema.Name {
			continue
		}
		if ss.work.kindOf(relation) != syntax.TableObject && ss.access.user != catalog.DBA {
			return ss.access.requireDBA(s, "transfer a schema that has more than tables")
		}
		changed = append(changed, ownedBy(relation, to)...)
		grants := slices.Clone(ss.work.cat.Grants(relation))
		for i := range grants {
			if grants[i].Grantor == found.owner {
				grants[i].Grantor = to
			}
		}
		if err := ss.work.setGrants(relation.Head().ID, grants); err != nil {
			return err
		}
	}
	for _, o := range ss.work.othersIn(schema.Name, anyOwner) {
		switch o := o.(type) {
		case *catalog.Domain:
			d := *o
			d.Owner, changed = to, append(changed, &d)
		case *catalog.AccessModule:
			m := *o
			m.Owner, changed = to, append(changed, &m)
		}
	}
	return each(changed, func(o catalog.Object) error { return ss.work.put(o) })
}

// ownedBy returns what must be stored for a relation to have another owner.
func ownedBy(relation catalog.Relation, owner string) []catalog.Object {
	if v, is := relation.(*catalog.View); is {
		owned := *v
		owned.Owner = owner
		return []catalog.Object{&owned}
	}
	cluster := relation.(*catalog.Table).Cluster.Clone()
	cluster.Owner = owner
	for _, t := range cluster.Tables {
		t.Owner = owner
	}
	return []catalog.Object{cluster}
}
