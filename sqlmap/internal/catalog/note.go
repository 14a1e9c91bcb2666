package catalog

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// Note is something kept with another object, and only as long as that exists.
type Note struct {
	ID      ID     `json:"id"`
	Subject ID     `json:"subject"`
	Topic   string `json:"topic"`
	Part    string `json:"part,omitempty"` // tells notes of one topic apart
	Source
	DefaultSchema string `json:"defaultSchema,omitempty"`
}

// The topics of notes. Any other is the keyword of a clause that has no effect,
// and whose text is kept to be shown.
const (
	Comment     = "comment"      // Part is a column's [Column.Identity]
	Snapshot    = "snapshot"     // the query that fills the table
	SnapshotLog = "snapshot log" // without text
	Permit      = "permit"       // Part is from PermitPart; the text is Grantable or empty
	Grantable   = "grantable"
)

// Identity returns what a column keeps when it is renamed.
func (c *Column) Identity() string { return cmp.Or(c.ShortName, c.Name) }

// Exists reports whether an object has a record of its own, or needs none.
func (c *Catalog) Exists(id ID) bool {
	return c.records[id] != 0 || id == dbaUserID || id == dbaSchemaID
}

// Notes returns all notes, by ID.
func (c *Catalog) Notes() []*Note { return c.notes }

// Note returns a note, or nil.
func (c *Catalog) Note(subject ID, topic, part string) *Note {
	at := slices.IndexFunc(c.notes, func(n *Note) bool { return n.Subject == subject && n.Topic == topic && n.Part == part })
	if at < 0 {
		return nil
	}
	return c.notes[at]
}

// NoteText returns the text of a note, or "".
func (c *Catalog) NoteText(subject ID, topic, part string) string {
	return cmp.Or(c.Note(subject, topic, part), &Note{}).Text
}

// IsSnapshot reports whether a relation is a table that only its query fills.
func (c *Catalog) IsSnapshot(r Relation) bool { return c.Note(r.Head().ID, Snapshot, "") != nil }

// RefuseSnapshot returns the error for changing the rows of a snapshot, and nil for any other relation.
func (c *Catalog) RefuseSnapshot(r Relation) error {
	if c.IsSnapshot(r) {
		return sqlerr.New(sqlerr.WrongObjectType, "snapshot %s is read-only", r.Head().QualifiedName).WithHint("REFRESH SNAPSHOT brings it up to date")
	}
	return nil
}

// PermitPart names a privilege that is not one on rows, such as ALTER, and its grantee.
func (c *Catalog) PermitPart(privilege, grantee string) string {
	return fmt.Sprint(privilege, " ", cmp.Or(c.User(grantee), &User{}).ID)
}

// Permitted reports whether a user was granted a privilege on any of some
// objects, and whether the user may pass it on.
func (c *Catalog) Permitted(user, privilege string, subjects ...ID) (permitted, grantable bool) {
	for _, subject := range subjects {
		for _, grantee := range []string{user, Public} {
			if n := c.Note(subject, Permit, c.PermitPart(privilege, grantee)); n != nil {
				permitted, grantable = true, grantable || n.Text == Grantable
			}
		}
	}
	return permitted, grantable
}

// Domain is a type with a default and a check. Its text is a column definition
// without the name; a column takes a copy.
type Domain struct {
	ID ID `json:"id"`
	QualifiedName
	Owner string `json:"owner"`
	Source
}

// Column returns the definition of a column that has the domain.
func (d *Domain) Column(name string) (*syntax.ColumnDef, error) {
	mode, err := dialect.Lookup(d.Mode)
	if err != nil {
		return nil, err
	}
	def, err := syntax.ParseDomain(d.Text, mode, d.Name, name)
	if err != nil {
		return nil, err
	}
	if def.Default != nil {
		def.Default.Mode = d.Mode
	}
	for _, k := range def.Constraints {
		k.Mode = d.Mode
	}
	return def, nil
}

// AccessModule is a named set of the modules of persistent statements.
type AccessModule struct {
	ID ID `json:"id"`
	QualifiedName
	Owner   string   `json:"owner"`
	Version int      `json:"version"`
	Modules []string `json:"modules"`
	// DefaultSchema, if set, takes the place of the statements' own.
	DefaultSchema string `json:"defaultSchema,omitempty"`
	ReadOnly      bool   `json:"readOnly,omitempty"`
}

// Domains returns all domains, by ID.
func (c *Catalog) Domains() []*Domain { return c.domains }

// Domain returns the domain that a statement means by a name, or nil.
func (c *Catalog) Domain(defaultSchema, schema, name string) *Domain {
	for _, in := range c.SearchPath(defaultSchema, schema) {
		if at := slices.IndexFunc(c.domains, func(d *Domain) bool { return d.QualifiedName == QualifiedName{in, name} }); at >= 0 {
			return c.domains[at]
		}
	}
	return nil
}

// AccessModules returns all access modules, by ID.
func (c *Catalog) AccessModules() []*AccessModule { return c.accessModules }

// AccessModule returns a version of an access module, for 0 the highest, or nil.
func (c *Catalog) AccessModule(name QualifiedName, version int) (found *AccessModule) {
	for _, m := range c.accessModules {
		if m.QualifiedName == name && (m.Version == version || version == 0 && (found == nil || m.Version > found.Version)) {
			found = m
		}
	}
	return found
}

// SchemaID returns the ID of a schema, or 0.
func (c *Catalog) SchemaID(name string) ID { return cmp.Or(c.Schema(name), &Schema{}).ID }
