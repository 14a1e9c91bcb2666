package ddl

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// authority decides what the user who runs a statement may change.
type authority struct {
	work  *workspace
	names *resolver
	mode  mode

	user, login string
	// actsFor is an owner who has granted the privilege to run this statement.
	actsFor string
	// temporary lets the statement create a table in the connection's own schema.
	temporary bool
}

func (a *authority) requireAdministrator(at syntax.Node, action string) error {
	if a.work.cat.HasClass(a.user, catalog.Administrator) {
		return nil
	}
	return a.requireDBA(at, action)
}

func (a *authority) requireCreator(at syntax.Node, u *catalog.User) error {
	if a.user != catalog.DBA && (u.Creator != a.user || u.Class == catalog.Administrator) {
		return failAt(at, sqlerr.InsufficientPrivilege, "%s is managed by %s", u.Name, cmp.Or(u.Creator, catalog.DBA))
	}
	return nil
}

// own is find for an object that the user may change.
func (a *authority) own(o syntax.Object) (subject, error) {
	found, err := a.names.find(o)
	if err != nil {
		return found, err
	}
	return found, a.requireOwner(o.Name, found.owner, found.name)
}

// claim returns the heading of a new relation, whose name must be free.
func (a *authority) claim(name syntax.Name) (h catalog.Heading, err error) {
	h.QualifiedName = a.names.newName(name)
	schema, err := a.schemaFor(name, h.Schema)
	if err != nil {
		return h, err
	}
	h.Owner = schema.Owner
	if a.work.cat.Relation(h.QualifiedName) != nil {
		return h, nameTaken(name, h.QualifiedName)
	}
	return h, nil
}

func (a *authority) requireDBA(at syntax.Node, action string) error {
	if a.user != catalog.DBA {
		return failAt(at, sqlerr.InsufficientPrivilege, "only the DBA may %s", action)
	}
	return nil
}

// requireMember fails unless a role exists, and the user may act as it.
func (a *authority) requireMember(at syntax.Node, role string) error {
	switch {
	case a.work.cat.User(role) == nil:
		return noUser(at, role)
	case a.user != catalog.DBA && !a.work.cat.IsMember(a.user, role):
		return failAt(at, sqlerr.InsufficientPrivilege, "user %s is not a member of role %s", a.user, role)
	}
	return nil
}

// requireSchemaMaker fails unless the user has the CREATE privilege on the database.
func (a *authority) requireSchemaMaker(at syntax.Node) error {
	if permitted, _ := a.work.cat.Permitted(a.user, catalog.MayCreate, catalog.StoreID); permitted {
		return nil
	}
	return a.requireDBA(at, "create a schema")
}

func (a *authority) controls(owner string) bool {
	return a.work.cat.Controls(a.user, owner) || owner == a.actsFor
}

func (a *authority) requireOwner(at syntax.Node, owner string, object fmt.Stringer) error {
	if !a.controls(owner) {
		return failAt(at, sqlerr.InsufficientPrivilege, "%s belongs to %s; user %s may not change it", object, owner, a.user)
	}
	return nil
}

// requireFile fails unless the user may describe, alter and drop a file. That
// is the DBA, and the owner of the table that the file was made for.
func (a *authority) requireFile(at syntax.Node, file *nucleus.File) error {
	madeIt := func(c *catalog.Cluster) bool { return c.Origin == catalog.Created && a.controls(c.Owner) }
	if a.controls(catalog.DBA) || slices.ContainsFunc(a.work.cat.ClustersOn(file.ID), madeIt) {
		return nil
	}
	return failAt(at, sqlerr.InsufficientPrivilege, "file %d does not belong to user %s", file.Number, a.user).
		WithHint("only its owner and the DBA may describe or change it")
}

// schemaFor returns the schema of that name, in which the user may create
// things, with the owner that those get. A user's own schema is made when it is
// first needed.
func (a *authority) schemaFor(at syntax.Node, name string) (*catalog.Schema, error) {
	if err := a.provideShared(name); err != nil {
		return nil, err
	}
	if a.temporary && !a.work.cat.Admits(a.user, catalog.MayTemp, catalog.StoreID) {
		return nil, failAt(at, sqlerr.InsufficientPrivilege, "user %s has no TEMPORARY privilege", a.user)
	}
	schema := a.work.cat.Schema(name)
	switch temporary := a.work.cat.IsTemporary(name); {
	case temporary != a.temporary || schema != nil && schema.Temporary != temporary:
		return nil, failAt(at, sqlerr.InvalidSchemaName, "only CREATE TEMPORARY TABLE makes things in the schema TEMP")
	case schema == nil && !temporary && (a.work.cat.User(name) == nil || !catalog.Controls(a.user, name) ||
		!a.mode.Allows(implicitSchema)):
		return nil, noSchema(at, name).WithHint("the DBA makes one with CREATE SCHEMA")
	case schema == nil:
		schema = &catalog.Schema{Name: name, Owner: name, Implicit: true}
		if temporary {
			schema.Owner, schema.Temporary = a.user, true
		}
		if err := a.work.put(schema); err != nil {
			return nil, err
		}
		return schema, a.work.reload()
	case schema.System:
		return nil, failAt(at, sqlerr.InsufficientPrivilege, "the system schema %s cannot be changed", name)
	case a.keepsOwn(schema):
		own := *schema
		own.Owner = a.user
		return &own, nil
	case !a.controls(schema.Owner):
		return nil, failAt(at, sqlerr.InsufficientPrivilege, "schema %s belongs to %s; user %s may not change it", name, schema.Owner, a.user)
	}
	return schema, nil
}

// keepsOwn reports whether the user may create things in a schema that then belong to the user.
func (a *authority) keepsOwn(schema *catalog.Schema) bool {
	cat := a.work.cat
	if schema.Shared {
		return cat.Admits(a.user, catalog.MayCreate, schema.ID)
	}
	permitted, _ := cat.Permitted(a.user, catalog.MayCreate, schema.ID)
	return permitted && a.mode.PrivateSchemas && !cat.Controls(a.user, schema.Owner)
}

// usePermit lets the user act for an owner who has granted what the statement needs.
func (a *authority) usePermit(statement syntax.Definition) {
	if len(a.work.cat.Permits()) == 0 {
		return
	}
	o, privileges := a.permitNeeded(statement)
	if privileges == nil {
		return
	}
	found, err := a.names.find(o)
	if err != nil {
		return // the statement reports it
	}
	for _, privilege := range privileges {
		if permitted, _ := a.work.cat.Permitted(a.user, privilege, found.id, a.work.cat.SchemaID(found.name.Schema)); permitted {
			a.actsFor = found.owner
		}
	}
}

// oneOf is privileges of which any will do.
type oneOf []catalog.DefinitionPrivilege

// permitNeeded returns the privileges of which one allows a statement, and what
// they are on. None allows showing a file's fields, or replacing a view, since
// that would reach the owner's data.
func (a *authority) permitNeeded(statement syntax.Definition) (o syntax.Object, privileges oneOf) {
	create := func(name syntax.Name) (syntax.Object, oneOf) {
		return syntax.Object{Kind: syntax.SchemaObject, Name: syntax.Name{Name: a.names.newName(name).Schema}}, oneOf{catalog.MayCreate}
	}
	table := func(name syntax.Name) syntax.Object { return syntax.Object{Kind: syntax.TableObject, Name: name} }
	switch s := statement.(type) {
	case *syntax.CreateTable:
		if !s.Description {
			return create(s.Name)
		}
	case *syntax.CreateView:
		if !s.OrReplace {
			return create(s.Name)
		}
	case *syntax.AccessModule:
		if !s.Alter {
			return create(s.Object.Name)
		}
		return s.Object, oneOf{catalog.MayAlter}
	case *syntax.CreateIndex:
		return table(s.Table), oneOf{catalog.MayAlter, catalog.MayIndex}
	case *syntax.AlterTable:
		if !slices.ContainsFunc(s.Changes, showsField) {
			return table(s.Name), oneOf{catalog.MayAlter}
		}
	case *syntax.Annotate:
		if s.Object.Kind == syntax.TableObject || s.Object.Kind == syntax.SchemaObject {
			return s.Object, oneOf{catalog.MayAlter}
		}
	case *syntax.Drop:
		if s.Kind == syntax.IndexObject && s.On.Name != "" {
			return table(s.On), oneOf{catalog.MayAlter, catalog.MayIndex}
		} else if (s.Kind == syntax.TableObject || s.Kind == syntax.ViewObject) && len(s.Names) == 1 {
			return table(s.Names[0]), oneOf{catalog.MayDrop}
		}
	case *syntax.DropObject:
		if s.Object.Kind == syntax.ConstraintObject {
			return table(s.Object.Name), oneOf{catalog.MayAlter}
		}
		return s.Object, oneOf{catalog.MayDrop}
	}
	return o, nil
}

func showsField(change syntax.Alteration) bool {
	add, is := change.(*syntax.AddColumn)
	return is && add.Column.ShortName != nil
}
