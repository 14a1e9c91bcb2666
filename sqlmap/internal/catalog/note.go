package catalog

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Note is something kept with another object, and only as long as that exists.
type Note struct {
	ID      ID     `json:"id"`
	Subject ID     `json:"subject"`
	Topic   string `json:"topic"`
	Part    string `json:"part,omitempty"` // tells notes of one topic apart
	Source
	// DefaultSchema and Path are where the unqualified names of a query are looked for.
	DefaultSchema string   `json:"defaultSchema,omitempty"`
	Path          []string `json:"path,omitempty"`
	// Columns has the names that a snapshot has taken from its query, if it has none of its own.
	Columns []string `json:"columns,omitempty"`
}

// The topics of notes. Any other is the keyword of a clause that has no effect,
// and whose text is kept to be shown.
const (
	Comment     = "comment"      // Part is a column's [Column.Identity]
	Snapshot    = "snapshot"     // the query that fills the table
	SnapshotLog = "snapshot log" // without text
)

// Identity returns what a column keeps when it is renamed.
func (c *Column) Identity() string { return cmp.Or(c.ShortName, c.Name) }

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
