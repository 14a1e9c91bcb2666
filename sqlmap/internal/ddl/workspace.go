package ddl

import (
	"context"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// workspace is the transaction and the catalog while a statement changes them.
type workspace struct {
	ctx      context.Context
	tx       *nucleus.Tx
	catalogs *catalog.Cache
	edit     *catalog.Edit // nil for a statement that leaves the catalog as it is
	local    *catalog.Local
	event    catalog.Event // the statement, for the history of what it stores
	// cat is the catalog as it was at the start, or at the last reload.
	cat *catalog.Catalog
}

func (w *workspace) put(o catalog.Object) error {
	w.event.Record(o)
	return w.edit.Put(w.ctx, o)
}

// store is put, after which w.cat shows the object.
func (w *workspace) store(o catalog.Object) error {
	if err := w.put(o); err != nil {
		return err
	}
	return w.reload()
}

// grantables returns all relations, with the sequences.
func (w *workspace) grantables() []catalog.Relation {
	all := w.cat.Relations()
	for _, s := range w.cat.Sequences() {
		all = append(all, s)
	}
	return all
}

func (w *workspace) remove(o catalog.Object) error { return w.edit.Remove(w.ctx, o) }

func (w *workspace) setGrants(relation catalog.ID, grants []catalog.Grant) error {
	return w.edit.SetGrants(w.ctx, relation, grants)
}

// dropForeignKey removes a foreign key of another table, whoever owns that.
func (w *workspace) dropForeignKey(ref catalog.Referrer) error {
	return w.amend(ref.Table.QualifiedName, func(t *catalog.Table) {
		t.Constraints = slices.DeleteFunc(t.Constraints, func(k *catalog.Constraint) bool { return k.ID == ref.Key.ID })
	})
}

// amend stores a change to a table that does not concern its file.
func (w *workspace) amend(name catalog.QualifiedName, change func(*catalog.Table)) error {
	table, ok := w.cat.Relation(name).(*catalog.Table)
	if !ok {
		return nil // the statement has dropped it
	}
	cluster := table.Cluster.Clone()
	change(cluster.Table(name))
	if err := w.put(cluster); err != nil {
		return err
	}
	return w.reload()
}

// reload makes w.cat show what the statement has done so far.
func (w *workspace) reload() error {
	cat, err := w.catalogs.Of(w.tx)
	if err == nil {
		w.cat = cat.With(w.local)
	}
	return err
}

// kindOf returns the word by which statements know a relation.
func (w *workspace) kindOf(relation catalog.Relation) syntax.ObjectKind {
	v, is := relation.(*catalog.View)
	_, isSequence := relation.(*catalog.Sequence)
	switch {
	case isSequence:
		return syntax.SequenceObject
	case w.cat.IsSnapshot(relation):
		return syntax.SnapshotObject
	case !is:
		return syntax.TableObject
	case v.Synonym:
		return syntax.SynonymObject
	case v.External != "":
		return syntax.ProcedureObject
	}
	return syntax.ViewObject
}

// tableWithIndex returns the table of a schema that has the index, or nil. A
// named index comes before an implied one.
func (w *workspace) tableWithIndex(schema, name string) (found *catalog.Table) {
	for _, t := range w.tablesIn(schema) {
		if x := t.Index(name); x != nil && (found == nil || !x.Implied) {
			found = t
		}
	}
	return found
}

// tablesIn returns the tables of a schema.
func (w *workspace) tablesIn(schema string) []*catalog.Table {
	var tables []*catalog.Table
	for _, cluster := range w.cat.Clusters() {
		if cluster.Schema == schema {
			tables = append(tables, cluster.Tables...)
		}
	}
	return tables
}

// views returns all views.
func (w *workspace) views() []*catalog.View {
	var views []*catalog.View
	for _, relation := range w.cat.Relations() {
		if v, ok := relation.(*catalog.View); ok {
			views = append(views, v)
		}
	}
	return views
}

// putNote stores a note in the place of any like it.
func (w *workspace) putNote(n catalog.Note) error {
	if old := w.cat.Note(n.Subject, n.Topic, n.Part); old != nil {
		n.ID = old.ID
	}
	if err := w.put(&n); err != nil {
		return err
	}
	return w.reload()
}

func (w *workspace) removeNote(n *catalog.Note) error {
	if err := w.remove(n); err != nil {
		return err
	}
	return w.reload()
}

// othersIn returns the domains and access modules that some owners have in a schema.
func (w *workspace) othersIn(schema string, chosen func(owner string) bool) (objects []catalog.Object) {
	for _, d := range w.cat.Domains() {
		if d.Schema == schema && chosen(d.Owner) {
			objects = append(objects, d)
		}
	}
	for _, m := range w.cat.AccessModules() {
		if m.Schema == schema && chosen(m.Owner) {
			objects = append(objects, m)
		}
	}
	return objects
}

func anyOwner(string) bool { return true }
