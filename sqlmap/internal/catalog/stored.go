package catalog

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// The catalog is file 1 of the system database, defined by the first statement
// that changes it. Each record is one object: field KI names its kind, and DO
// is its JSON. The record with ISN 1 is the header, whose hold lets one
// transaction at a time change the catalog.
const (
	systemFileNumber         = 1
	headerISN        isn.ISN = 1
	kindField                = "KI"
	documentField            = "DO"

	// formatVersion rises when an older release would misread the records.
	formatVersion = 2
)

func systemFileDefinition() (nucleus.Definition, error) {
	table, err := fdt.New([]fdt.Field{
		{Level: 1, Name: kindField, LongName: "KIND", Format: fdt.Alpha, Length: 16},
		{Level: 1, Name: documentField, LongName: "DOCUMENT", Format: fdt.Wide, Options: fdt.LB},
	})
	return nucleus.Definition{Database: nucleus.SystemDatabase, Number: systemFileNumber, Name: "SQL-CATALOG", Table: table}, err
}

// Object is what the catalog stores: a *Cluster, *View, *Schema, *User,
// *Database, *Tablespace, *Statement, *Note, *Permit, *Domain, *AccessModule,
// *Sequence, *DefaultGrant or *Restriction.
type Object interface {
	// identity returns the kind that the record names, and the object's ID field.
	identity() (kind string, id *ID)
}

type header struct {
	Format int `json:"format"`
	NextID ID  `json:"nextID"`
}

func (*header) identity() (string, *ID)         { return "header", new(ID) }
func (c *Cluster) identity() (string, *ID)      { return "cluster", &c.ID }
func (v *View) identity() (string, *ID)         { return "view", &v.ID }
func (s *Schema) identity() (string, *ID)       { return "schema", &s.ID }
func (u *User) identity() (string, *ID)         { return "user", &u.ID }
func (d *Database) identity() (string, *ID)     { return "database", &d.ID }
func (t *Tablespace) identity() (string, *ID)   { return "tablespace", &t.ID }
func (s *Statement) identity() (string, *ID)    { return "statement", &s.ID }
func (n *Note) identity() (string, *ID)         { return "note", &n.ID }
func (p *Permit) identity() (string, *ID)       { return "permit", &p.ID }
func (d *Domain) identity() (string, *ID)       { return "domain", &d.ID }
func (m *AccessModule) identity() (string, *ID) { return "access module", &m.ID }
func (s *Sequence) identity() (string, *ID)     { return "sequence", &s.ID }
func (g *DefaultGrant) identity() (string, *ID) { return "default grant", &g.ID }
func (r *Restriction) identity() (string, *ID)  { return "restriction", &r.ID }
func (g *grantList) identity() (string, *ID)    { return "grants", &g.ID }

// newObject returns an empty object of a kind, or nil if there is no such kind.
func newObject(kind string) Object {
	for _, o := range []Object{
		new(header), new(Cluster), new(View), new(Schema), new(User),
		new(Database), new(Tablespace), new(Statement), new(grantList), new(Note), new(Permit), new(Domain), new(AccessModule),
		new(Sequence), new(DefaultGrant), new(Restriction),
	} {
		if k, _ := o.identity(); k == kind {
			return o
		}
	}
	return nil
}

func encode(file *nucleus.File, o Object) (*fdt.Record, error) {
	if cluster, ok := o.(*Cluster); ok {
		cluster = cluster.Clone()
		for _, t := range cluster.Tables {
			t.Indexes = slices.DeleteFunc(t.Indexes, func(x *Index) bool { return x.Implied })
			t.Constraints = slices.DeleteFunc(t.Constraints, func(k *Constraint) bool { return k.Implied })
		}
		o = cluster
	}
	document, err := json.Marshal(o)
	if err != nil {
		return nil, err
	}
	kind, _ := o.identity()
	record := file.Table.NewRecord()
	record.Set(file.Table.Short(kindField), fdt.At{}, fdt.Value(kind))
	record.Set(file.Table.Short(documentField), fdt.At{}, document)
	return record, nil
}

// entry is a decoded record of the system file.
type entry struct {
	isn      isn.ISN
	document []byte
	object   Object
}

// readEntries returns the records of the system file in ISN order. It decodes
// only those that differ from the known ones, which are in ISN order too.
func readEntries(view *nucleus.View, known []*entry) ([]*entry, error) {
	file, err := view.File(nucleus.SystemDatabase, systemFileNumber)
	if errors.Is(err, nucleus.InvalidFile) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	reader, err := view.Reader(file)
	if err != nil {
		return nil, err
	}
	documents := file.Table.Short(documentField)
	entries := make([]*entry, 0, reader.Count())
	cursor := reader.Scan(nucleus.Scan{})
	for cursor.Next() {
		id := cursor.ISN()
		document, _ := cursor.Record().Value(documents, fdt.At{})
		for len(known) > 0 && known[0].isn < id {
			known = known[1:]
		}
		if len(known) > 0 && known[0].isn == id && bytes.Equal(known[0].document, document) {
			entries = append(entries, known[0])
			continue
		}
		object, err := decodeRecord(file, id, cursor.Record())
		if err != nil {
			return nil, err
		}
		entries = append(entries, &entry{isn: id, document: document, object: object})
	}
	return entries, cursor.Err()
}

func decodeRecord(file *nucleus.File, id isn.ISN, record fdt.Compressed) (Object, error) {
	kind, _ := record.Value(file.Table.Short(kindField), fdt.At{})
	document, _ := record.Value(file.Table.Short(documentField), fdt.At{})
	object := newObject(string(kind))
	if object == nil {
		return nil, damaged(id, errors.New("its kind is unknown"))
	}
	if err := json.Unmarshal(document, object); err != nil {
		return nil, damaged(id, err)
	}
	switch o := object.(type) {
	case *header:
		if o.Format > formatVersion {
			return nil, sqlerr.New(sqlerr.FeatureNotSupported, "the SQL catalog has format %d, and this release reads up to %d", o.Format, formatVersion).
				WithHint("use a newer release")
		}
	case *Cluster:
		if len(o.Tables) == 0 {
			return nil, damaged(id, errors.New("the cluster has no table"))
		}
	case *Note:
		if o.Topic == permitTopic {
			permit, err := permitInNote(o)
			if err != nil {
				return nil, damaged(id, err)
			}
			return permit, nil
		}
	}
	return object, nil
}

func damaged(id isn.ISN, cause error) error {
	return sqlerr.New(sqlerr.DataCorrupted, "record %d of the SQL catalog cannot be read: %v", id, cause).WithHint("restore a backup")
}
