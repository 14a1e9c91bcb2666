package ddl

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// renaming is a new name that a relation, or one of its columns, has been given.
type renaming struct {
	old, now   catalog.QualifiedName
	column, to string // column is "" if the relation itself was renamed
}

// applyTo returns the dependencies of a view under the new name.
func (n renaming) applyTo(uses []catalog.Use) []catalog.Use {
	uses = slices.Clone(uses)
	for i, use := range uses {
		if use.QualifiedName == n.old {
			uses[i] = catalog.Use{QualifiedName: n.now, Columns: slices.Clone(use.Columns)}
			if at := slices.Index(use.Columns, n.column); at >= 0 {
				uses[i].Columns[at] = n.to
			}
		}
	}
	return uses
}

// followRename puts a new name into the views and synonyms that use the old one.
// It fails unless each view then reads exactly what it did before.
func (vs *views) followRename(at syntax.Node, n renaming) error {
	refuse := func(v *catalog.View) error {
		return failAt(at, sqlerr.DependentObjects, "view %s cannot follow the new name, since its text would change its meaning", v.QualifiedName).
			WithHint("drop the view, and create it again afterwards")
	}
	if err := vs.work.reload(); err != nil {
		return err
	}
	var changed []*catalog.View
	for _, old := range vs.work.views() {
		if old.Use(n.old) == nil || n.column != "" && !old.Sees(n.old, n.column) {
			continue
		}
		v := *old
		v.Uses = n.applyTo(v.Uses)
		if !v.Synonym {
			mode, err := dialect.Lookup(v.Query.Mode)
			if err != nil {
				return err
			}
			v.Query.Text = syntax.RespellSequences(v.Query.Text, mode, func(name syntax.Name) syntax.Name {
				if old.Qualify(name.Schema, name.Name) == n.old {
					return tableRef(n.now).Name
				}
				return name
			})
			// An empty text, for a name that cannot be replaced, fails the check below.
			v.Query.Text, changed = syntax.Respell(v.Query.Text, mode, cmp.Or(n.column, n.old.Name), n.to), append(changed, &v)
		}
		if err := vs.work.put(&v); err != nil {
			return err
		}
	}
	if err := vs.work.reload(); err != nil {
		return err
	}
	err := each(changed, func(v *catalog.View) error {
		bound, err := bind.Stored(vs.names.bindEnv(v.Owner), v)
		if err != nil || len(bound.Results) != len(v.Columns) || !reflect.DeepEqual(bound.Uses, v.Uses) {
			return refuse(v)
		}
		return nil
	})
	if err == nil && n.column != "" {
		err = vs.followColumnName(at, n)
	}
	if err != nil {
		return err
	}
	return vs.followInSnapshots(n)
}

// followInSnapshots puts a new name into the queries of snapshots that no longer run without it.
func (vs *views) followInSnapshots(n renaming) error {
	return each(vs.work.cat.Relations(), func(r catalog.Relation) error {
		old := vs.work.cat.Note(r.Head().ID, catalog.Snapshot, "")
		if old == nil {
			return nil
		}
		runs := func(note *catalog.Note) bool {
			query, as, err := vs.names.snapshotQuery(note, r.Head().Owner)
			if err == nil {
				_, err = bind.View(as, query)
			}
			return err == nil
		}
		mode, err := dialect.Lookup(old.Mode)
		if err != nil || runs(old) {
			return err
		}
		note := *old
		note.Text = syntax.Respell(old.Text, mode, cmp.Or(n.column, n.old.Name), n.to)
		if !runs(&note) {
			return nil
		}
		return vs.work.putNote(note)
	})
}
