// Package display answers DISPLAY and PUNCH with the statements that make an object again.
package display

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// object is something that can be displayed.
type object struct {
	name  catalog.QualifiedName
	table catalog.QualifiedName // what an index, a constraint or a key is on
	// guards are the IDs on which the DISPLAY privilege counts.
	guards []catalog.ID
	owner  string

	create []string
	drop   string
}

type displayer struct {
	bind.Env
	parts syntax.Parts
}

// Lines returns a statement on each line, or that statement as a comment.
func Lines(env bind.Env, s *syntax.Display) (lines []string, err error) {
	d := displayer{env, s.Parts}
	objects := d.objects(s.Kind)
	if s.Name.Name == "" {
		objects = slices.DeleteFunc(objects, func(o object) bool { return !d.permitted(o) || !passes(s.Where, o.name) })
		if s.Limit > 0 {
			objects = objects[:min(s.Limit, len(objects))]
		} else if s.Limit < 0 {
			objects = objects[max(len(objects)+s.Limit, 0):]
		}
	} else if objects, err = d.named(objects, s); err != nil {
		return nil, err
	}
	for _, o := range objects {
		if s.Drop {
			o.create = []string{o.drop}
		}
		for _, statement := range o.create {
			if !s.Syntax {
				statement = "*+ " + strings.ReplaceAll(statement, "\n", "\n*+ ")
			}
			lines = append(lines, statement+";")
		}
	}
	return lines, nil
}

func (d displayer) named(objects []object, s *syntax.Display) ([]object, error) {
	on := d.Catalog.Qualify(d.Schema, s.Table.Schema, s.Table.Name)
	for _, schema := range d.Catalog.SearchPath(d.Schema, s.Name.Schema) {
		found := slices.DeleteFunc(slices.Clone(objects), func(o object) bool {
			if s.Table.Name != "" {
				return o.name.Name != s.Name.Name || o.table != on
			}
			return o.name.Name != s.Name.Name || o.name.Schema != schema && s.Kind != syntax.SchemaObject
		})
		if len(found) > 0 && slices.ContainsFunc(found, func(o object) bool { return !d.permitted(o) }) {
			return nil, sqlerr.New(sqlerr.InsufficientPrivilege, "user %s has no DISPLAY privilege on %s", d.User, s.Name).At(s.Name.Pos())
		} else if len(found) > 0 {
			return found, nil
		}
	}
	return nil, sqlerr.New(sqlerr.UndefinedObject, "there is no %s %s", strings.ToLower(string(s.Kind)), s.Name).At(s.Name.Pos())
}

func (d displayer) permitted(o object) bool {
	granted, _ := d.Catalog.Permitted(d.User, catalog.MayDisplay, append(o.guards, d.Catalog.SchemaID(o.name.Schema))...)
	return granted || catalog.Controls(d.User, o.owner)
}

func (d displayer) objects(kind syntax.ObjectKind) (all []object) {
	switch kind {
	case syntax.SchemaObject:
		return d.schemas()
	case syntax.AccessModuleObject:
		return d.accessModules()
	}
	for _, r := range d.Catalog.Relations() {
		var within []object
		switch r := r.(type) {
		case *catalog.Table:
			within = d.ofTable(r, kind)
		case *catalog.View:
			within = d.ofView(r, kind)
		}
		for _, o := range within {
			h := r.Head()
			o.name.Schema, o.table, o.owner, o.guards = h.Schema, h.QualifiedName, h.Owner, []catalog.ID{h.ID}
			all = append(all, o)
		}
	}
	return all
}

func newObject(name, drop string, create ...string) object {
	return object{name: catalog.QualifiedName{Name: name}, create: create, drop: drop}
}
