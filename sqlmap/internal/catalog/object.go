package catalog

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

const (
	// DBA names the user who may do anything, and the schema of the generated
	// tables, where unqualified names are looked for second.
	DBA = "dba"
	// Public is the grantee that stands for every user.
	Public = "public"
	// PublicSchema is made when it is first needed, as a [Schema] that is Shared.
	PublicSchema = "public"
)

// ID identifies an object for as long as it exists, and is never used again.
// It may need all its bits; [ID.OID] is a shorter number.
type ID uint64

// The ranges of IDs. The others below firstStoredID are those of system schemas,
// and of a wire protocol's own objects.
const (
	dbaUserID        ID = 10
	dbaSchemaID      ID = 2200
	firstStoredID    ID = 16384
	firstGeneratedID ID = 1 << 31
)

// QualifiedName is the name of an object in a schema.
type QualifiedName struct {
	Schema string `json:"schema"`
	Name   string `json:"name"`
}

// String returns the name for messages, as in "dba.staff".
func (n QualifiedName) String() string { return n.Schema + "." + n.Name }

// Relation is a *Table, a *View, a *Virtual or a *Sequence.
type Relation interface {
	Head() *Heading
}

// Heading is what all relations have.
type Heading struct {
	ID ID `json:"id"`
	QualifiedName
	// Owner is at first the owner of the schema or, in a shared one, whoever made the relation.
	Owner   string    `json:"owner"`
	Columns []*Column `json:"columns"`
	History History   `json:"history,omitzero"`
}

// Head returns h, which makes every type that embeds a Heading a Relation.
func (h *Heading) Head() *Heading { return h }

// Column returns the column of that name, or nil.
func (h *Heading) Column(name string) *Column {
	if i := h.ColumnIndex(name); i >= 0 {
		return h.Columns[i]
	}
	return nil
}

// ColumnIndex returns the position of a column, counted from 0, or -1.
func (h *Heading) ColumnIndex(name string) int {
	return slices.IndexFunc(h.Columns, func(c *Column) bool { return c.Name == name })
}

// ColumnNames returns the names of the columns, in order.
func (h *Heading) ColumnNames() []string {
	names := make([]string, len(h.Columns))
	for i, c := range h.Columns {
		names[i] = c.Name
	}
	return names
}

// FindColumn is Column with an error, which suggests a near name.
func (h *Heading) FindColumn(name string) (*Column, error) {
	if c := h.Column(name); c != nil {
		return c, nil
	}
	return nil, sqlerr.New(sqlerr.UndefinedColumn, "%s has no column %q", h.QualifiedName, name).
		WithSuggestion(name, h.ColumnNames())
}

// Source is SQL text that is parsed again on each use, in the mode in which it
// was written.
type Source struct {
	Text string `json:"text"`
	Mode string `json:"mode"` // the name of a dialect
	// Zone is that in which its constants without an offset are instants.
	Zone string `json:"zone,omitempty"`
}

// Expr parses the text as an expression.
func (s Source) Expr() (syntax.Expr, error) {
	mode, err := dialect.Lookup(s.Mode)
	if err != nil {
		return nil, err
	}
	return syntax.ParseExpr(s.Text, mode)
}

// View is a stored query. Its Columns have a name and a type only. The query
// runs with the privileges of the Owner, which are checked on each use.
type View struct {
	Heading
	Query Source `json:"query"`
	// DefaultSchema and then Path are where the query's unqualified names were looked for.
	DefaultSchema string   `json:"defaultSchema"`
	Path          []string `json:"path,omitempty"`
	// Uses lists the relations that the query names directly.
	Uses []Use `json:"uses,omitempty"`
	// CheckOption refuses a write through the view of a row that it would not show.
	CheckOption bool `json:"checkOption,omitempty"`
	// LocalCheck limits CheckOption to the view's own condition; the views that it
	// uses are then checked only if they have the option themselves.
	LocalCheck bool `json:"localCheck,omitempty"`
	// Updatable tells whether the query allows writes through the view.
	Updatable bool `json:"updatable,omitempty"`
	// Joins marks a view that is not Updatable, but is changed table by table along foreign keys.
	Joins bool `json:"joins,omitempty"`
	// Lacked lists the privileges to change its table that the owner did not have on making it.
	Lacked []Privilege `json:"lacked,omitempty"`

	// Two kinds of view have no query. A Synonym is another name for the one
	// relation that it uses, and has no columns. A procedure gets its rows from the
	// Go function registered as External, and its columns are its parameters too.
	Synonym  bool   `json:"synonym,omitempty"`
	External string `json:"external,omitempty"`
	// ManyRows tells a table procedure from one that gives a single row.
	ManyRows bool `json:"manyRows,omitempty"`
}

// Use is a view's dependency on a relation.
type Use struct {
	QualifiedName
	// Columns lists the columns that the query names, or that a * stood for.
	Columns []string `json:"columns,omitempty"`
}

// Use returns the view's dependency on a relation, or nil.
func (v *View) Use(relation QualifiedName) *Use {
	for i := range v.Uses {
		if v.Uses[i].QualifiedName == relation {
			return &v.Uses[i]
		}
	}
	return nil
}

// Sees reports whether the query may see a column of a relation. Hiding the
// others keeps the meaning of its * and its names when columns are added.
func (v *View) Sees(relation QualifiedName, column string) bool {
	use := v.Use(relation)
	return use != nil && slices.Contains(use.Columns, column)
}

// Schema holds relations, which at first belong to its owner unless it is Shared.
type Schema struct {
	ID      ID      `json:"id"`
	Name    string  `json:"name"`
	Owner   string  `json:"owner"`
	History History `json:"history,omitzero"`
	// Implicit marks a schema that came into being with its owner's first
	// table, and goes with the owner.
	Implicit bool `json:"implicit,omitempty"`
	// Shared lets every user create things in it, which then belong to that user.
	Shared bool `json:"shared,omitempty"`
	// Temporary marks the schema of a connection's temporary tables.
	Temporary bool `json:"temporary,omitempty"`
	// System marks the schemas of virtual tables, which cannot be changed.
	System bool `json:"-"`
}

// Database gives a database number a name.
type Database struct {
	ID     ID     `json:"id"`
	Name   string `json:"name"`
	Number int    `json:"number"`
}

// Tablespace holds the attributes for the file of a table or cluster that is
// yet to be created or, with an empty Name, the defaults of a schema.
type Tablespace struct {
	ID ID `json:"id"`
	QualifiedName
	Attributes []Attribute `json:"attributes"`
}

// Attribute is a tablespace attribute, such as MAXISN with the value "300".
type Attribute struct {
	Name  string `json:"name"`
	Value string `json:"value,omitempty"`
}

// HasEffect reports whether the attribute means something here. The others
// describe disk geometry, and are only kept.
func (a Attribute) HasEffect() bool {
	return slices.Contains([]string{"DATABASE", "FILE", "FILENAME", "MAXISN", "MAXRECL", "ISNREUSE", "REUSE"}, a.Name)
}

// Statement is a persistent prepared statement. Anyone may run it, with their
// own privileges; only its owner and the DBA may replace or remove it.
type Statement struct {
	ID        ID     `json:"id"`
	Module    string `json:"module"`
	Procedure string `json:"procedure"`
	Version   []byte `json:"version,omitempty"`
	Owner     string `json:"owner"`
	Source
	// DefaultSchema and then Path are where unqualified names are looked for.
	DefaultSchema string   `json:"defaultSchema"`
	Path          []string `json:"path,omitempty"`
	// PreparedOn has the relations that it used at first, by their qualified names, in the modes that ask.
	PreparedOn map[string]ID `json:"preparedOn,omitempty"`
}
