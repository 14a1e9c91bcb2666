package pgcatalog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
)

// directory has the objects of one catalog as PostgreSQL would have them, with
// their OIDs. It is the same for all users.
type directory struct {
	classes     []*class // each table before its indexes
	byOID       map[uint32]*class
	byName      map[catalog.QualifiedName]*class
	clipped     map[catalog.QualifiedName]bool // the names, as far as PostgreSQL keeps them
	byID        map[catalog.ID]*class
	constraints map[uint32]*constraint
	comments    map[commented]string
	domains     []*pgType
	enumArrays  []*pgType
}

func (d *directory) countClasses() (rows, keys int) { return len(d.classes), len(d.classes) }

// countColumns counts the relations as if all were as wide as the one that a column is likely to be in.
func (d *directory) countColumns() (rows, keys int) {
	squares := 1
	for _, k := range d.classes {
		rows += len(k.columns)
		squares += len(k.columns) * len(k.columns)
	}
	return rows, 1 + rows*rows/squares
}

// class is a row of pg_class: a relation, or an index of one.
type class struct {
	catalog.QualifiedName
	oid      uint32
	id       catalog.ID
	relation catalog.Relation
	table    *catalog.Table // the relation, if it is one
	view     *catalog.View  // likewise
	columns  []*catalog.Column

	indexes     []*class
	constraints []*constraint

	// Only an index has these.
	index *catalog.Index
	of    *class
	key   *constraint // that it keeps, if any
}

// constraint is a row of pg_constraint.
type constraint struct {
	*catalog.Constraint
	oid    uint32
	name   string
	of     *class
	index  *class // that keeps a key
	domain uint32 // the OID of the one that has the check; "of" then has only its name
}

// commented is what a comment is on: an object, or a column of it.
type commented struct {
	id   catalog.ID
	part string
}

func newDirectory(c *catalog.Catalog) *directory {
	d := &directory{
		byOID: map[uint32]*class{}, byName: map[catalog.QualifiedName]*class{}, byID: map[catalog.ID]*class{},
		constraints: map[uint32]*constraint{}, comments: map[commented]string{}, clipped: map[catalog.QualifiedName]bool{},
	}
	var relations []*class
	for _, r := range c.AllRelations() {
		if v, is := r.(*catalog.View); !is || v.External == "" { // a procedure has no query to show
			relations = append(relations, d.addRelation(r, c.Target(r).Head().Columns))
		}
	}
	for _, s := range c.Sequences() {
		relations = append(relations, d.addRelation(s, catalog.SequenceColumns()))
	}
	for _, k := range relations {
		if k.table != nil {
			d.addKeysAndIndexes(k)
		}
		d.classes = append(append(d.classes, k), k.indexes...)
	}
	for _, stored := range c.Domains() {
		d.addDomain(stored)
	}
	for _, note := range c.Notes() {
		if note.Topic == catalog.Comment {
			d.comments[commented{note.Subject, note.Part}] = note.Text
		}
	}
	return d
}

// freeOID returns the OID of an ID or, in the rare case that another has it, the next.
func freeOID[T any](id catalog.ID, taken map[uint32]*T) uint32 {
	oid := id.OID()
	for taken[oid] != nil {
		oid = catalog.NextOID(oid)
	}
	return oid
}

func (d *directory) add(k *class) *class {
	k.oid = freeOID(k.id, d.byOID)
	d.byOID[k.oid], d.byName[k.QualifiedName], d.byID[k.id] = k, k, k
	d.clipped[catalog.QualifiedName{Schema: k.Schema, Name: clip(k.Name, maxName)}] = true
	return k
}

func (d *directory) addRelation(r catalog.Relation, columns []*catalog.Column) *class {
	k := &class{QualifiedName: r.Head().QualifiedName, id: r.Head().ID, relation: r, columns: columns}
	k.table, _ = r.(*catalog.Table)
	k.view, _ = r.(*catalog.View)
	return d.add(k)
}

// maxName is the bytes that PostgreSQL keeps of a name.
const maxName = 63

func clip(name string, length int) string {
	return strings.ToValidUTF8(name[:min(len(name), length)], "")
}

// addIndex numbers the name of an index if PostgreSQL would take it for that of
// another, or of a relation. There they share the names of a schema.
func (d *directory) addIndex(of *class, x *catalog.Index, name string) *class {
	isTaken := func(name string) bool {
		return d.clipped[catalog.QualifiedName{Schema: of.Schema, Name: clip(name, maxName)}]
	}
	if isTaken(name) {
		name = catalog.FreeName(clip(name, maxName-len("_99999")), isTaken)
	}
	k := &class{QualifiedName: catalog.QualifiedName{Schema: of.Schema, Name: name}, id: x.ID, relation: of.relation, table: of.table, index: x, of: of}
	of.indexes = append(of.indexes, k)
	return d.add(k)
}

// addKeysAndIndexes gives each key an index of its own name, also one that a SEQNO
// keeps. What only comes with an index, its uniqueness or its limit, is no constraint.
func (d *directory) addKeysAndIndexes(of *class) {
	plain := of.table.AllIndexes()
	for _, k := range of.table.Constraints {
		if k.OfIndex || k.Implied {
			continue
		}
		shown := &constraint{Constraint: k, oid: freeOID(k.ID, d.constraints), name: k.Name, of: of}
		d.constraints[shown.oid], of.constraints = shown, append(of.constraints, shown)
		if !k.IsKey() {
			continue
		}
		x := &catalog.Index{ID: k.ID, Parts: mapped(k.Columns, func(name string) catalog.IndexPart { return catalog.IndexPart{Column: name} })}
		if at := slices.IndexFunc(plain, func(x *catalog.Index) bool { return x.Name == k.Index }); at >= 0 {
			x.ID, x.Descriptor = plain[at].ID, plain[at].Descriptor
			plain = slices.Delete(plain, at, at+1)
		}
		shown.index = d.addIndex(of, x, k.Name)
		shown.index.key, shown.name = shown, shown.index.Name
	}
	for _, x := range plain {
		d.addIndex(of, x, x.Name)
	}
}

// kind returns the letter that relkind has.
func (k *class) kind() string {
	switch r := k.relation.(type) {
	case *catalog.Sequence:
		return "S"
	case *catalog.Virtual:
		if r.IsTable {
			return "r"
		}
	case *catalog.Table:
		if k.index != nil {
			return "i"
		}
		return "r"
	}
	return "v"
}

func (k *class) isIndex() bool { return k.index != nil }

func (k *class) isOfKind(kind string) bool { return k.kind() == kind }

func (k *class) owner() string { return k.relation.Head().Owner }

// position returns the attnum of a column, or 0.
func (k *class) position(column string) int {
	return 1 + slices.IndexFunc(k.columns, func(c *catalog.Column) bool { return c.Name == column })
}

func (k *class) positions(columns []string) []int { return mapped(columns, k.position) }

// oidOf returns the OID of what may be nil.
func oidOf(k *class) uint32 { return cmp.Or(k, &class{}).oid }
