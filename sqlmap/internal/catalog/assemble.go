package catalog

import (
	"cmp"
	"slices"
	"sync"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// DefaultDatabase is the database number meant where a statement names none.
const DefaultDatabase = 1

// assembly is a catalog with the work that went into it, which the next one
// reuses where its inputs are the same.
type assembly struct {
	catalog *Catalog
	entries []*entry
	linked  map[linkage]*Cluster
}

// linkage is what a linked cluster is made from. Either part may be nil.
type linkage struct {
	stored *Cluster
	file   *nucleus.File
	view   int
}

// generatedKey names a generated cluster.
type generatedKey struct {
	fileID uint64
	view   int
}

// assemble builds the catalog of the stored objects and the files.
func assemble(entries []*entry, files []*nucleus.File, system []*SystemSchema, previous *assembly) *assembly {
	c := &Catalog{
		users:       map[string]*User{DBA: {ID: dbaUserID, Name: DBA}},
		schemas:     map[string]*Schema{DBA: {ID: dbaSchemaID, Name: DBA, Owner: DBA}},
		databases:   make(map[string]*Database),
		relations:   make(map[QualifiedName]Relation, len(entries)),
		sequences:   make(map[QualifiedName]*Sequence),
		tablespaces: make(map[QualifiedName]*Tablespace),
		statements:  make(map[[2]string]*Statement),
		grants:      make(map[ID]*grantList),
		referrers:   make(map[QualifiedName][]Referrer),
		records:     make(map[ID]isn.ISN, len(entries)),
	}
	a := &assembly{catalog: c, entries: entries, linked: make(map[linkage]*Cluster, len(files))}
	numbered := make(map[[2]int]*nucleus.File, len(files))
	for _, f := range files {
		if f.Database != nucleus.SystemDatabase {
			numbered[[2]int{f.Database, f.Number}], c.files = f, append(c.files, f)
		}
	}
	altered := make(map[generatedKey]*Cluster)
	for _, e := range entries {
		_, id := e.object.identity()
		c.records[*id] = e.isn
		switch cluster, ok := e.object.(*Cluster); {
		case !ok:
			c.addObject(e.object)
		case cluster.Origin == Generated:
			altered[generatedKey{cluster.FileID, cluster.View}] = cluster
		default:
			key := linkage{stored: cluster, file: numbered[[2]int{cluster.Database, cluster.FileNumber}]}
			a.linked[key] = previous.linked[key]
			if a.linked[key] == nil {
				a.linked[key] = cluster.linked(key.file)
			}
			c.addCluster(a.linked[key])
		}
	}
	for _, s := range system {
		c.schemas[s.Name] = &s.Schema
	}
	c.system, c.derived = system, new(sync.Map)
	a.addGenerated(altered, previous)
	return a
}

func (c *Catalog) addObject(object Object) {
	switch o := object.(type) {
	case *View:
		c.relations[o.QualifiedName] = o
	case *Sequence:
		c.sequences[o.QualifiedName] = o
	case *Restriction:
		c.restrictions = append(c.restrictions, o)
	case *DefaultGrant:
		c.defaultGrants = append(c.defaultGrants, o)
	case *Schema:
		c.schemas[o.Name] = o
	case *User:
		c.users[o.Name] = o
	case *Database:
		c.databases[o.Name] = o
	case *Tablespace:
		c.tablespaces[o.QualifiedName] = o
	case *Statement:
		c.statements[[2]string{o.Module, o.Procedure}] = o
	case *Note:
		c.notes = append(c.notes, o)
	case *Permit:
		c.permits = append(c.permits, o)
	case *Domain:
		c.domains = append(c.domains, o)
	case *AccessModule:
		c.accessModules = append(c.accessModules, o)
	case *grantList:
		c.grants[o.Relation] = o
	}
}

func (c *Catalog) addCluster(cluster *Cluster) {
	c.clusters = append(c.clusters, cluster)
	for _, t := range cluster.Tables {
		c.relations[t.QualifiedName] = t
		for _, key := range t.Constraints {
			if key.Kind == ForeignKey && !key.Nested && cluster.Problem == nil {
				c.referrers[key.References] = append(c.referrers[key.References], Referrer{t, key})
			}
		}
	}
}

// addGenerated adds the generated tables. Where names collide, those that a
// statement has altered keep theirs, then those that show a whole file, and
// then those of the older file.
func (a *assembly) addGenerated(altered map[generatedKey]*Cluster, previous *assembly) {
	c := a.catalog
	var keys []linkage
	for _, file := range slices.DeleteFunc(c.Files(), func(f *nucleus.File) bool { return f.MadeBySQL }) {
		for _, view := range generatedViews(file) {
			keys = append(keys, linkage{altered[generatedKey{file.ID, view}], file, view})
		}
	}
	rank := func(key linkage) int {
		if key.stored != nil {
			return 0
		}
		return 1 + min(key.view, 1)
	}
	slices.SortStableFunc(keys, func(k, l linkage) int { return cmp.Or(rank(k)-rank(l), cmp.Compare(k.file.ID, l.file.ID)) })
	for _, key := range keys {
		file := key.file
		cluster := previous.linked[key]
		if cluster == nil {
			cluster = generate(file, key.view, key.stored, func(string) bool { return false })
		}
		a.linked[key] = cluster
		if c.hasNameOf(cluster) {
			cluster = generate(file, key.view, key.stored, c.takenFrom(file))
		}
		if !c.hasNameOf(cluster) {
			c.addCluster(cluster)
		}
	}
}

// hasNameOf reports whether a relation has the name of a table of the cluster.
func (c *Catalog) hasNameOf(cluster *Cluster) bool {
	return slices.ContainsFunc(cluster.Tables, func(t *Table) bool { return c.relations[t.QualifiedName] != nil })
}

// takenFrom returns the test for names that the generated tables of a file must
// avoid. A description of the file itself is not avoided: it replaces them.
func (c *Catalog) takenFrom(file *nucleus.File) func(table string) bool {
	return func(name string) bool {
		r := c.relations[QualifiedName{DBA, name}]
		t, isTable := r.(*Table)
		return r != nil && (!isTable || t.Cluster.Database != file.Database || t.Cluster.FileNumber != file.Number || t.Cluster.Origin != Described)
	}
}
