package ddl

import (
	"cmp"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// subject is the object that a statement names.
type subject struct {
	id    catalog.ID
	part  string // of a note about it
	owner string
	name  catalog.QualifiedName

	stored catalog.Object // unless it is part of a cluster
}

func (n *resolver) find(o syntax.Object) (subject, error) {
	name := o.Name.Name
	switch o.Kind {
	case syntax.SchemaObject:
		if s := n.work.cat.Schema(name); s != nil && !s.System {
			return subject{s.ID, "", s.Owner, catalog.QualifiedName{Schema: name, Name: "*"}, s}, nil
		}
	case syntax.UserObject:
		if u := n.work.cat.User(name); u != nil {
			return subject{u.ID, "", cmp.Or(u.Creator, catalog.DBA), catalog.QualifiedName{Schema: name, Name: "*"}, u}, nil
		}
	case syntax.DomainObject:
		if d := n.work.cat.Domain(n.schema, o.Name.Schema, name); d != nil {
			return subject{d.ID, "", d.Owner, d.QualifiedName, d}, nil
		}
	case syntax.AccessModuleObject:
		if m := n.work.cat.AccessModule(n.newName(o.Name), o.Version); m != nil {
			return subject{m.ID, "", m.Owner, m.QualifiedName, m}, nil
		}
	default:
		return n.findInRelation(o)
	}
	return subject{}, failAt(o.Name, sqlerr.UndefinedObject, "there is no %s %s", strings.ToLower(string(o.Kind)), o.Name)
}

func (n *resolver) findInRelation(o syntax.Object) (found subject, err error) {
	missing := failAt(o.Part, sqlerr.UndefinedObject, "there is no %s %s", strings.ToLower(string(o.Kind)), o.Part.Name)
	if o.Name.Name == "" {
		t := n.indexedTable(syntax.Name{Name: o.Part.Name})
		if t == nil {
			return found, missing
		}
		o.Name = tableRef(t.QualifiedName).Name
	}
	relation, err := n.relation(o.Name, false)
	if err != nil {
		return found, err
	}
	if o.Kind != syntax.SynonymObject {
		relation = n.work.cat.Target(relation)
	}
	h := relation.Head()
	found = subject{id: h.ID, owner: h.Owner, name: h.QualifiedName}
	t, isTable := relation.(*catalog.Table)
	if v, is := relation.(*catalog.View); is {
		found.stored = v
	} else if !isTable {
		return found, failAt(o.Name, sqlerr.WrongObjectType, "the system view %s cannot be changed", h.Name)
	}
	switch kind := n.work.kindOf(relation); {
	case o.Kind == syntax.ColumnObject:
		c, err := column(h, o.Part)
		if err != nil {
			return found, err
		}
		found.part = c.Identity()
	case o.Kind == syntax.KeyObject && kind == syntax.ProcedureObject:
		found.part = o.Part.Name
	case o.Kind == syntax.IndexObject && isTable && t.Index(o.Part.Name) != nil:
		found.id = t.Index(o.Part.Name).ID
	case o.Kind == syntax.ConstraintObject && isTable && t.Constraint(o.Part.Name) != nil:
		found.id = t.Constraint(o.Part.Name).ID
	case o.Part.Name != "":
		return found, missing
	case o.Kind != kind && o.Kind != syntax.TableObject:
		return found, failAt(o.Name, sqlerr.WrongObjectType, "%s is no %s", h.QualifiedName, strings.ToLower(string(o.Kind)))
	}
	return found, nil
}
