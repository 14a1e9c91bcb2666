package ddl

import (
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// removal is what a statement drops, before its dependents are counted.
type removal struct {
	views     []*catalog.View
	clusters  []*catalog.Cluster
	files     []*nucleus.File
	sequences []*catalog.Sequence
	others    []catalog.Object // on which nothing depends
}

// remover drops relations and schemas, with what depends on them.
type remover struct {
	work   *workspace
	names  *resolver
	access *authority
}

func (m *removal) addCluster(c *catalog.Cluster, withFile bool) {
	if !slices.Contains(m.clusters, c) {
		m.clusters = append(m.clusters, c)
	}
	if file := c.Master().File; withFile && c.Problem == nil && !slices.Contains(m.files, file) {
		m.files = append(m.files, file)
	}
}

func (m *removal) addSequences(sequences ...*catalog.Sequence) {
	for _, s := range sequences {
		if !slices.Contains(m.sequences, s) {
			m.sequences = append(m.sequences, s)
		}
	}
}

func (rm *remover) dropRelations(s *syntax.Drop) error {
	var m removal
	err := each(s.Names, func(name syntax.Name) error {
		if s.Kind == syntax.ViewObject {
			return rm.planDropView(&m, s, name)
		}
		return rm.planDropCluster(&m, s, name)
	})
	if err != nil {
		return err
	}
	return rm.remove(s, m, s.Cascade)
}

func (rm *remover) planDropView(m *removal, s *syntax.Drop, name syntax.Name) error {
	relation, err := rm.names.relation(name, s.IfExists)
	if relation == nil {
		return err
	}
	v, ok := relation.(*catalog.View)
	if !ok || v.Query.Text == "" {
		return failAt(name, sqlerr.WrongObjectType, "%s is not a view that was created", relation.Head().QualifiedName)
	}
	m.views = append(m.views, v)
	return rm.access.requireOwner(name, v.Owner, v.QualifiedName)
}

func (rm *remover) planDropCluster(m *removal, s *syntax.Drop, name syntax.Name) error {
	whole := s.Kind == syntax.ClusterObject || s.Kind == syntax.ClusterDescriptionObject
	withFile := s.Kind == syntax.TableObject || s.Kind == syntax.ClusterObject
	var cluster *catalog.Cluster
	if whole {
		cluster = rm.names.clusterNamed(name)
	}
	if v, is := rm.work.cat.Relation(rm.names.oldName(name)).(*catalog.View); cluster == nil && is && v.Synonym {
		return failAt(name, sqlerr.WrongObjectType, "%s is a synonym", v.QualifiedName).WithHint("use DROP SYNONYM, or name the table itself")
	}
	if cluster == nil {
		t, err := rm.names.table(name, s.IfExists)
		if t == nil {
			return err
		}
		cluster = t.Cluster
		if t.Level > 0 || !whole && !cluster.Standalone {
			return failAt(name, sqlerr.WrongObjectType, "%s is part of cluster %s, and cannot be dropped alone", t.QualifiedName, cluster.QualifiedName).
				WithHint("DROP CLUSTER drops all its tables and their data; DROP CLUSTER DESCRIPTION keeps the data")
		}
	}
	if err := rm.access.requireOwner(name, cluster.Owner, cluster.QualifiedName); err != nil {
		return err
	}
	if !withFile && cluster.Origin == catalog.Generated && !rm.work.cat.IsStored(cluster) {
		return failAt(name, sqlerr.WrongObjectType, "%s is generated from its file, and has no description to drop", cluster.QualifiedName).
			WithHint("a description with the same names replaces it")
	}
	m.addCluster(cluster, withFile)
	if withFile && cluster.Problem == nil {
		return rm.access.requireFile(name, cluster.Master().File)
	}
	return nil
}

func dependent(at syntax.Node, object, other string) error {
	return failAt(at, sqlerr.DependentObjects, "%s cannot be dropped, because %s depends on it", object, other).
		WithHint("drop that first, or add CASCADE")
}

// remove carries out a removal. Whatever depends on it goes too under cascade,
// and otherwise stops it.
func (rm *remover) remove(at syntax.Node, m removal, cascade bool) error {
	for _, file := range m.files {
		for _, c := range rm.work.cat.ClustersOn(file.ID) {
			if !cascade && !slices.Contains(m.clusters, c) {
				return dependent(at, file.String(), string(c.Origin)+" table "+c.Master().String())
			}
			m.addCluster(c, false)
		}
	}
	var gone []catalog.Relation
	var referrers []catalog.Referrer
	for _, v := range m.views {
		gone = append(gone, v)
	}
	for _, c := range m.clusters {
		for _, t := range c.Tables {
			gone, referrers = append(gone, t), append(referrers, rm.work.cat.Referrers(t)...)
		}
		m.addSequences(rm.work.ownedSequences(c.Tables...)...)
	}
	for _, s := range m.sequences {
		gone = append(gone, s)
	}
	referrers = slices.DeleteFunc(referrers, func(ref catalog.Referrer) bool { return slices.Contains(m.clusters, ref.Table.Cluster) })
	if len(referrers) > 0 && !cascade {
		ref := referrers[0]
		return dependent(at, ref.Key.References.String(), "constraint "+ref.Key.Name+" of "+ref.Table.String())
	}
	if err := rm.removeRelations(at, gone, cascade); err != nil {
		return err
	}
	if err := each(m.clusters, func(c *catalog.Cluster) error { return rm.work.remove(c) }); err != nil {
		return err
	}
	if err := each(m.files, func(f *nucleus.File) error { return rm.work.tx.Drop(rm.work.ctx, f) }); err != nil {
		return err
	}
	if err := each(m.others, rm.work.remove); err != nil {
		return err
	}
	if err := each(m.sequences, func(s *catalog.Sequence) error { return rm.removeSequence(at, s, cascade) }); err != nil {
		return err
	}
	return each(referrers, rm.work.dropForeignKey)
}

// removeSequence removes a sequence and, under cascade, the defaults that draw from it.
func (rm *remover) removeSequence(at syntax.Node, s *catalog.Sequence, cascade bool) error {
	if err := rm.work.remove(s); err != nil {
		return err
	}
	if err := rm.work.reload(); err != nil {
		return err
	}
	return rm.work.eachDrawer(s, func(t *catalog.Table, c *catalog.Column) error {
		if !cascade {
			return dependent(at, "sequence "+s.String(), "the default of column "+c.Name+" of "+t.String())
		}
		c.Default, c.Generated = catalog.Default{}, ""
		return nil
	})
}

// removeRelations removes the grants on the relations, those of them that are
// views, and under cascade the views that use any.
func (rm *remover) removeRelations(at syntax.Node, gone []catalog.Relation, cascade bool) error {
	views := rm.work.views()
	for i := 0; i < len(gone); i++ {
		h := gone[i].Head()
		for _, v := range views {
			if v.Use(h.QualifiedName) == nil || slices.Contains(gone, catalog.Relation(v)) {
				continue
			}
			if !cascade && !v.Synonym {
				return dependent(at, h.String(), "view "+v.String())
			}
			gone = append(gone, v)
		}
		if v, ok := gone[i].(*catalog.View); ok {
			if err := rm.work.remove(v); err != nil {
				return err
			}
		}
		if err := rm.work.setGrants(h.ID, nil); err != nil {
			return err
		}
	}
	return nil
}

// dropViews drops, under cascade, the views that depend on an object.
func (rm *remover) dropViews(at syntax.Node, object string, cascade bool, depends func(*catalog.View) bool) error {
	views := slices.DeleteFunc(rm.work.views(), func(v *catalog.View) bool { return !depends(v) })
	if len(views) > 0 && !cascade {
		return dependent(at, object, "view "+views[0].String())
	}
	return rm.remove(at, removal{views: views}, cascade)
}

// removeSchema removes a schema, and under cascade what is in it.
func (rm *remover) removeSchema(at syntax.Node, schema *catalog.Schema, cascade bool) error {
	if err := rm.removeContents(at, "schema "+schema.Name, schema.Name, anyOwner, cascade); err != nil {
		return err
	}
	for _, space := range rm.work.cat.Tablespaces() {
		if space.Schema != schema.Name {
			continue
		}
		if !cascade {
			return dependent(at, "schema "+schema.Name, tablespaceTitle(space.QualifiedName))
		}
		if err := rm.work.remove(space); err != nil {
			return err
		}
	}
	return rm.work.remove(schema)
}

// removeContents removes, under cascade, what some owners have in a schema, as
// an object goes that it depends on. Files that they only describe are kept.
func (rm *remover) removeContents(at syntax.Node, object, schema string, chosen func(owner string) bool, cascade bool) error {
	var m removal
	if contents := rm.addContents(&m, schema, chosen); len(contents) > 0 && !cascade {
		return dependent(at, object, contents[0])
	}
	return rm.remove(at, m, cascade)
}

// addContents adds what some owners have in a schema to a removal, and returns that in words.
func (rm *remover) addContents(m *removal, schema string, chosen func(owner string) bool) (contents []string) {
	for _, t := range rm.work.tablesIn(schema) {
		if chosen(t.Owner) {
			m.addCluster(t.Cluster, t.Cluster.Origin == catalog.Created)
			contents = append(contents, "table "+t.Name)
		}
	}
	for _, v := range rm.work.views() {
		if v.Schema == schema && chosen(v.Owner) {
			m.views, contents = append(m.views, v), append(contents, "view "+v.Name)
		}
	}
	for _, s := range rm.work.cat.Sequences() {
		if s.Schema == schema && chosen(s.Owner) {
			m.sequences, contents = append(m.sequences, s), append(contents, "sequence "+s.Name)
		}
	}
	if others := rm.work.othersIn(schema, chosen); len(others) > 0 {
		m.others, contents = append(m.others, others...), append(contents, "a domain or an access module")
	}
	return contents
}

// removeGuests removes, under cascade, what a user owns in the schemas of others.
func (rm *remover) removeGuests(at syntax.Node, user string, cascade bool) error {
	return each(rm.work.cat.Schemas(), func(schema *catalog.Schema) error {
		if schema.Owner == user || schema.System {
			return nil
		}
		if err := rm.removeContents(at, "user "+user, schema.Name, func(owner string) bool { return owner == user }, cascade); err != nil {
			return err
		}
		return rm.work.reload()
	})
}

// cascades reports whether a DROP takes the objects that depend on its own with it.
func (m mode) cascades(s *syntax.Drop) bool {
	byDefault := m.DropCascades && s.Kind != syntax.SchemaObject && s.On.Name == ""
	return s.Cascade || byDefault && !s.Restrict
}
