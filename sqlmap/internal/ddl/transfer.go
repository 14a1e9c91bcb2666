package ddl

import (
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
	for _, relation := range ss.work.cat.Relations() {
		if relation.Head().Schema == schema.Name && ss.work.kindOf(relation) != syntax.TableObject && ss.access.user != catalog.DBA {
			return ss.access.requireDBA(s, "transfer a schema that has more than tables")
		}
	}
	return ss.work.giveSchema(&schema, to)
}

// giveSchema gives a user what the owner of a schema has in it, with the schema.
func (w *workspace) giveSchema(schema *catalog.Schema, to string) error {
	if err := w.giveContents(schema.Name, schema.Owner, to); err != nil {
		return err
	}
	given := *schema
	given.Owner, given.Implicit = to, false
	return w.store(&given)
}

// giveContents gives a user all that another owns in a schema.
func (w *workspace) giveContents(schema, from, to string) error {
	for _, relation := range w.grantables() {
		if now := w.cat.Relation(relation.Head().QualifiedName); now != nil && now.Head().Schema == schema && now.Head().Owner == from {
			if err := w.give(now, to); err != nil {
				return err
			}
		}
	}
	return each(w.othersIn(schema, func(owner string) bool { return owner == from }), func(o catalog.Object) error {
		switch o := o.(type) {
		case *catalog.Domain:
			d := *o
			d.Owner = to
			return w.put(&d)
		default:
			m := *o.(*catalog.AccessModule)
			m.Owner = to
			return w.put(&m)
		}
	})
}
