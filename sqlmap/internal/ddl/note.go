package ddl

import (
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// notes keeps the comments on objects, and the clauses that are only shown.
type notes struct {
	work   *workspace
	access *authority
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
