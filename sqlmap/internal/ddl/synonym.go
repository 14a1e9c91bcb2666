package ddl

import (
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

func (vs *views) createSynonym(s *syntax.CreateSynonym) error {
	target, err := vs.names.relation(s.Target, false)
	if err != nil {
		return err
	}
	target = vs.work.cat.Target(target)
	if !vs.work.cat.Visible(vs.access.user, target, "") {
		return vs.work.cat.Require(vs.access.user, catalog.Select, target, "")
	}
	v := &catalog.View{Synonym: true, Uses: []catalog.Use{{QualifiedName: target.Head().QualifiedName}}}
	if err := vs.names.requireShared(s.Target, v.Uses); err != nil {
		return err
	}
	if v.Heading, err = vs.access.claim(s.Name); err != nil {
		return err
	}
	return vs.work.put(v)
}

// renameView renames a view or a synonym.
func (vs *views) renameView(s *syntax.RenameView) error {
	found, err := vs.access.own(s.Object)
	if err != nil {
		return err
	}
	v := *found.stored.(*catalog.View)
	v.Name = s.To.Name
	if vs.work.cat.Relation(v.QualifiedName) != nil {
		return nameTaken(s.To, v.QualifiedName)
	}
	if err := vs.work.put(&v); err != nil {
		return err
	}
	return vs.followRename(s.To, renaming{old: found.name, now: v.QualifiedName, to: v.Name})
}
