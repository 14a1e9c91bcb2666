// Package display answers DISPLAY and PUNCH with the statements that make an object again.
package display

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// object is something that can be displayed.
type object struct {
	name catalog.QualifiedName
	id   catalog.ID // on which, or on whose schema, the DISPLAY privilege counts
	// relation is the object itself, or what an index, a constraint or a key is on.
	relation catalog.Relation
	owner    string
	history  catalog.History

	// What only some kinds have.
	area       catalog.Area
	version    int
	references []catalog.QualifiedName

	// title follows the verb of a DISPLAY of it.
	title         string
	create, alter []string
	drop          string
	// parts returns the objects that are shown with it. It may be nil.
	parts func() []object
}

type displayer struct {
	bind.Env
	*syntax.Display
}

// Lines returns a statement on each line, or that statement as a comment.
func Lines(env bind.Env, s *syntax.Display) (lines []string, err error) {
	d := displayer{env, s}
	if s.Verb == "alter" && slices.Contains([]syntax.ObjectKind{syntax.CalcObject, syntax.ConstraintObject, syntax.KeyObject}, s.Kind) {
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "no statement alters a key or a constraint").WithHint("use VERB DROP and VERB CREATE")
	}
	objects := d.objects(s.Kind)
	if s.Name.Name == "" {
		objects, err = d.listed(objects)
	} else {
		objects, err = d.named(objects)
	}
	if err != nil {
		return nil, err
	}
	for _, o := range objects {
		lines = append(lines, d.lines(o)...)
	}
	return lines, nil
}

func (d displayer) lines(o object) (lines []string) {
	texts := d.statements
	if d.Record {
		texts = d.record
	}
	for _, text := range texts(o) {
		if !d.Syntax {
			text = "*+ " + strings.ReplaceAll(text, "\n", "\n*+ ")
		}
		lines = append(lines, text)
	}
	mark := "*+ "
	if d.Syntax {
		mark = "-- "
	}
	for _, remark := range d.remarks(o) {
		lines = append(lines, mark+strings.NewReplacer("\n", " ", "\r", " ").Replace(remark))
	}
	return lines
}

// statements returns those with the verb that was asked for.
func (d displayer) statements(o object) (all []string) {
	switch d.Verb {
	case "":
		all = slices.Clone(o.create)
		if o.parts != nil {
			for _, part := range o.parts() {
				all = append(all, part.create...)
			}
		}
	case "alter":
		all = slices.Clone(o.alter)
	case "drop":
		all = []string{o.drop}
	default:
		all = []string{strings.ToUpper(d.Verb) + " " + o.title}
	}
	for i := range all {
		all[i] += ";"
	}
	return all
}

// remarks returns what was asked for of an object, and no statement can say.
func (d displayer) remarks(o object) (all []string) {
	add := func(what string, e catalog.Event) {
		if e.Known() && d.With.Has(syntax.HistoryParts) {
			all = append(all, fmt.Sprintf("%s %s BY %s", what, e.At().Format(time.DateTime), syntax.QuoteName(e.User)))
		}
	}
	add("CREATED", o.history.Created)
	add("LAST UPDATED", o.history.Altered)
	if d.Kind == syntax.AccessModuleObject && d.With.Has(syntax.TableParts) {
		for _, name := range o.references {
			all = append(all, "USES "+full(name))
		}
	}
	return all
}

// listed returns the objects that DISPLAY ALL, FIRST or LAST chooses.
func (d displayer) listed(objects []object) ([]object, error) {
	if err := d.checkFilter(); err != nil {
		return nil, err
	}
	objects = slices.DeleteFunc(objects, func(o object) bool {
		// PROCEDURES lists both kinds, and TABLE PROCEDURES only that one.
		otherKind := d.ManyRows && !o.relation.(*catalog.View).ManyRows
		return otherKind || !d.permitted(o) || !d.passes(o)
	})
	switch {
	case d.Limit > 0:
		return objects[:min(d.Limit, len(objects))], nil
	case d.Limit < 0:
		return objects[max(len(objects)+d.Limit, 0):], nil
	}
	return objects, nil
}

func (d displayer) named(objects []object) ([]object, error) {
	on := d.Catalog.Qualify(d.Schema, d.Table.Schema, d.Table.Name)
	for _, schema := range d.Catalog.SearchPath(d.Schema, d.Name.Schema) {
		found := d.ofVersion(slices.DeleteFunc(slices.Clone(objects), func(o object) bool {
			if d.Table.Name != "" {
				return o.name.Name != d.Name.Name || o.relation == nil || o.relation.Head().QualifiedName != on
			}
			return o.name.Name != d.Name.Name || o.name.Schema != schema && d.Kind != syntax.SchemaObject
		}))
		if slices.ContainsFunc(found, func(o object) bool { return !d.permitted(o) }) {
			return nil, sqlerr.New(sqlerr.InsufficientPrivilege, "user %s has no DISPLAY privilege on %s", d.User, d.Name).At(d.Name.Pos())
		}
		if len(found) > 0 {
			return found, nil
		}
	}
	missing := strings.ToLower(string(d.Kind)) + " " + d.Name.String()
	if d.Version > 0 {
		missing = fmt.Sprint("version ", d.Version, " of ", missing)
	}
	return nil, sqlerr.New(sqlerr.UndefinedObject, "there is no %s", missing).At(d.Name.Pos())
}

// ofVersion returns the one of some access modules that the statement chooses, if it does.
func (d displayer) ofVersion(objects []object) []object {
	byVersion := func(a, b object) int { return cmp.Compare(a.version, b.version) }
	switch {
	case d.Version == 0 || len(objects) == 0:
		return objects
	case d.Version == syntax.HighestVersion:
		return []object{slices.MaxFunc(objects, byVersion)}
	case d.Version == syntax.LowestVersion:
		return []object{slices.MinFunc(objects, byVersion)}
	}
	return slices.DeleteFunc(objects, func(o object) bool { return o.version != d.Version })
}

func (d displayer) permitted(o object) bool {
	granted, _ := d.Catalog.Permitted(d.User, catalog.MayDisplay, o.id, d.Catalog.SchemaID(o.name.Schema))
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
		all = append(all, d.within(r, kind)...)
	}
	return all
}

// within returns the objects of a kind that a relation is or has.
func (d displayer) within(r catalog.Relation, kind syntax.ObjectKind) (all []object) {
	switch r := r.(type) {
	case *catalog.Table:
		all = d.ofTable(r, kind)
	case *catalog.View:
		all = d.ofView(r, kind)
	}
	h := r.Head()
	for i := range all {
		o := &all[i]
		o.name.Schema, o.relation, o.owner, o.id = h.Schema, r, h.Owner, h.ID
	}
	return all
}

// partKinds is in an order in which the objects can be made.
var partKinds = []struct {
	part syntax.Parts
	kind syntax.ObjectKind
}{
	{syntax.TableParts, syntax.TableObject},
	{syntax.CalcKeyParts, syntax.CalcObject},
	{syntax.IndexParts, syntax.IndexObject},
	{syntax.ConstraintParts, syntax.ConstraintObject},
	{syntax.ProcedureParts, syntax.ProcedureObject},
	{syntax.KeyParts, syntax.KeyObject},
	{syntax.ViewParts, syntax.ViewObject},
}

// partsOf returns the objects of some relations, as far as they are of the possible
// parts, were asked for and may be shown.
func (d displayer) partsOf(relations []catalog.Relation, possible syntax.Parts) (all []object) {
	for _, k := range partKinds {
		if !(d.With & possible).Has(k.part) {
			continue
		}
		for _, r := range relations {
			all = append(all, d.within(r, k.kind)...)
		}
	}
	return slices.DeleteFunc(all, func(o object) bool { return !d.permitted(o) })
}

// relationsWhere returns some relations, in the order in which they were made.
func (d displayer) relationsWhere(chosen func(catalog.Relation) bool) (all []catalog.Relation) {
	for _, r := range d.Catalog.Relations() {
		if chosen(r) {
			all = append(all, r)
		}
	}
	slices.SortFunc(all, func(a, b catalog.Relation) int { return cmp.Compare(a.Head().ID, b.Head().ID) })
	return all
}

func newObject(name, title, drop string, create ...string) object {
	return object{name: catalog.QualifiedName{Name: name}, title: title, create: create, drop: drop}
}
