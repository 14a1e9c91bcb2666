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
	id       catalog.ID
	part     string // of a note about it
	partName string // of an index
	owner    string
	name     catalog.QualifiedName

	stored catalog.Object // unless it is part of a cluster
}

func (n *resolver) find(o syntax.Object) (subject, error) {
	name := o.Name.Name
	switch o.Kind {
	case syntax.SchemaObject:
		if s := n.work.cat.Schema(name); s != nil && !s.System {
			return subject{id: s.ID, owner: s.Owner, name: catalog.QualifiedName{Schema: name, Name: "*"}, stored: s}, nil
		}
	case syntax.UserObject:
		if u := n.work.cat.User(name); u != nil {
			return subject{id: u.ID, owner: cmp.Or(u.Creator, catalog.DBA), name: catalog.QualifiedName{Schema: name, Name: "*"}, stored: u}, nil
		}
	case syntax.DatabaseObject:
		return subject{id: catalog.StoreID, owner: catalog.DBA, name: catalog.QualifiedName{Schema: name, Name: "*"}}, nil
	case syntax.DomainObject, syntax.TypeObject:
		if d := n.work.cat.Domain(n.schema, o.Name.Schema, name); d != nil {
			return subject{id: d.ID, owner: d.Owner, name: d.QualifiedName, stored: d}, nil
		}
	case syntax.AccessModuleObject:
		if m := n.work.cat.AccessModule(n.newName(o.Name), o.Version); m != nil {
			return subject{id: m.ID, owner: m.Owner, name: m.QualifiedName, stored: m}, nil
		}
	default:
		return n.findInRelation(o)
	}
	return subject{}, failAt(o.Name, sqlerr.UndefinedObject, "there is no %s %s", strings.ToLower(string(o.Kind)), o.Name)
}

func (n *resolver) findInRelation(o syntax.Object) (found subject, err error) {
	missing := failAt(o.Part, sqlerr.UndefinedObject, "there is no %s %s", strings.ToLower(string(o.Kind)), o.Part.Name)
	index := syntax.Name{Name: o.Part.Name}
	// Of an index, "a.b" is first a table and its column, and then a schema and a name.
	if name, dotted := strings.CutPrefix(o.Part.Name, o.Name.Name+"."); dotted && o.Kind == syntax.IndexObject && n.work.cat.Schema(o.Name.Name) != nil &&
		(n.work.tableWithIndex(o.Name.Name, name) != nil || n.work.cat.Relation(n.oldName(o.Name)) == nil) {
		index, o.Name, o.Part.Name = syntax.Name{Schema: o.Name.Name, Name: name}, syntax.Name{}, name
	}
	if o.Name.Name == "" {
		t := n.indexedTable(index)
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
	if stored, is := relation.(catalog.Object); is {
		found.stored = stored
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
	case o.Kind == syntax.KeyObject:
		return found, failAt(o.Name, sqlerr.WrongObjectType, "%s is no procedure, and only those have keys of this kind", h.QualifiedName)
	case o.Kind == syntax.IndexObject && isTable && t.Index(o.Part.Name) != nil:
		found.id, found.partName = t.Index(o.Part.Name).ID, o.Part.Name
	case o.Kind == syntax.ConstraintObject && isTable && t.Constraint(o.Part.Name) != nil:
		found.id = t.Constraint(o.Part.Name).ID
	case o.Part.Name != "":
		return found, missing
	case o.Kind != kind && o.Kind != syntax.TableObject:
		return found, failAt(o.Name, sqlerr.WrongObjectType, "%s is no %s", h.QualifiedName, strings.ToLower(string(o.Kind)))
	}
	return found, nil
}
