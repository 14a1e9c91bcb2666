package ddl

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// notes keeps the comments on objects, and the clauses that are only shown.
type notes struct {
	work   *workspace
	access *authority
	report *report
}

func (ns *notes) annotate(s *syntax.Annotate) (command string, err error) {
	command = "ALTER " + string(s.Object.Kind)
	if s.Topic == catalog.Comment {
		command = "COMMENT"
	}
	found, err := ns.access.own(s.Object)
	if err != nil {
		return command, err
	}
	if s.Key != nil {
		ns.checkKey(s.Key, ns.work.cat.Relation(found.name))
	}
	old, isKey := ns.work.cat.Note(found.id, s.Topic, found.part), s.Object.Kind == syntax.KeyObject
	switch {
	case isKey && s.Text != "" && old != nil:
		err = failAt(s.Object.Part, sqlerr.DuplicateObject, "%s has a key %s already", found.name, found.part)
	case s.Text != "":
		err = ns.work.putNote(catalog.Note{Subject: found.id, Topic: s.Topic, Part: found.part, Source: catalog.Source{Text: s.Text}})
	case old != nil:
		err = ns.work.removeNote(old)
	case isKey:
		err = failAt(s.Object.Part, sqlerr.UndefinedObject, "%s has no key %s", found.name, found.part)
	}
	return command, err
}

// checkKey only warns, since a key has no effect.
func (ns *notes) checkKey(key *syntax.ProcedureKey, procedure catalog.Relation) {
	v, is := procedure.(*catalog.View)
	if !is {
		return
	}
	object := func(what string) { ns.report.Warnings = append(ns.report.Warnings, ns.access.mode.Objection(what)) }
	names := syntax.Names(key.Parameters)
	for i, name := range names {
		switch {
		case v.Column(name) == nil:
			object("a key on " + name + ", which is no parameter of " + v.Name)
		case slices.Contains(names[:i], name):
			object("naming " + name + " twice")
		}
	}
	isPrimary := func(k catalog.ProcedureKey) bool { return k.Kind == "PRIMARY" }
	if key.Kind == "PRIMARY" && slices.ContainsFunc(ns.work.cat.ProcedureKeys(v), isPrimary) {
		object("a second primary key")
	}
}
