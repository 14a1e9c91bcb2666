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

// dropOrphanedNotes removes the notes on objects and columns that are gone.
func (ns *notes) dropOrphanedNotes() error {
	if len(ns.work.cat.Notes()) == 0 {
		return nil
	}
	if err := ns.work.reload(); err != nil {
		return err
	}
	headings := make(map[catalog.ID]*catalog.Heading) // with nil for the parts of tables
	for _, relation := range ns.work.cat.Relations() {
		headings[relation.Head().ID] = relation.Head()
		if t, is := relation.(*catalog.Table); is {
			for _, x := range t.Indexes {
				headings[x.ID] = nil
			}
			for _, k := range t.Constraints {
				headings[k.ID] = nil
			}
		}
	}
	return each(ns.work.cat.Notes(), func(n *catalog.Note) error {
		h, exists := headings[n.Subject]
		if h != nil && n.Topic == catalog.Comment && n.Part != "" {
			exists = slices.ContainsFunc(h.Columns, func(c *catalog.Column) bool { return c.Identity() == n.Part })
		} else if !exists {
			exists = ns.work.cat.Exists(n.Subject)
		}
		if exists {
			return nil
		}
		return ns.work.remove(n)
	})
}
